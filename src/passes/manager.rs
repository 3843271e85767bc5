//! Runs passes. It infers ranges for those that need them, cleans up after those that ask, and in
//! debug builds verifies the IR after each.

use crate::analysis::ranges::{self, Ranges};
use crate::ir::{Function, Program, Stage, verify};

#[derive(Clone, Copy)]
pub(super) struct Pass {
    pub name: &'static str,
    run: Run,
    /// The latest stage that it can work on, which is also the one that it leaves.
    stage: Stage,
    is_cleaned_up: bool,
    keeps_ranges: bool,
    most_runs: usize,
}

/// Each returns `false` only if it changed nothing; the ranges are then kept, and nothing is
/// cleaned up. `true` is always safe.
#[derive(Clone, Copy)]
enum Run {
    Program(fn(&mut Program) -> bool),
    WithRanges(fn(&mut Program, &Ranges) -> bool),
    EachFunction(fn(&mut Function) -> bool),
}

impl Pass {
    const fn of(name: &'static str, run: Run) -> Self {
        let (stage, is_cleaned_up, keeps_ranges) = (Stage::Total, false, false);
        Self { name, run, stage, is_cleaned_up, keeps_ranges, most_runs: 1 }
    }

    pub const fn new(name: &'static str, run: fn(&mut Program) -> bool) -> Self {
        Self::of(name, Run::Program(run))
    }

    pub const fn with_ranges(name: &'static str, run: fn(&mut Program, &Ranges) -> bool) -> Self {
        Self::of(name, Run::WithRanges(run))
    }

    pub const fn on_each_function(name: &'static str, run: fn(&mut Function) -> bool) -> Self {
        Self::of(name, Run::EachFunction(run))
    }

    pub const fn at(self, stage: Stage) -> Self {
        Self { stage, ..self }
    }

    /// The pipeline's clean-ups follow whenever it has changed something.
    pub const fn cleaned_up(self) -> Self {
        Self { is_cleaned_up: true, ..self }
    }

    /// It moves no expression up, and changes the value of none, so the next pass can use the
    /// same table of ranges.
    pub const fn keeping_ranges(self) -> Self {
        Self { keeps_ranges: true, ..self }
    }

    /// It runs until it changes nothing, but at most this often.
    pub const fn repeated(self, most_runs: usize) -> Self {
        Self { most_runs, ..self }
    }
}

/// Is shown the name of the latest pass and the program, with its ranges if they are fresh.
type Watcher<'a> = &'a mut dyn FnMut(&'static str, &Program, Option<&Ranges>);

pub(crate) struct Manager<'a> {
    pub(super) program: &'a mut Program,
    ranges: Option<Ranges>,
    pub watcher: Option<Watcher<'a>>,
}

impl<'a> Manager<'a> {
    pub fn new(program: &'a mut Program) -> Self {
        Self { program, ranges: None, watcher: None }
    }

    pub(super) fn run(&mut self, passes: &[Pass], clean_ups: &[fn(&mut Program)]) {
        for pass in passes {
            assert!(pass.stage >= self.program.stage, "the pass `{}` comes too late", pass.name);
            self.program.stage = pass.stage;
            for _ in 0..pass.most_runs {
                if !self.apply(pass) {
                    break;
                }
                self.ranges.take_if(|_| !pass.keeps_ranges);
                self.inspect(pass.name);
                if pass.is_cleaned_up {
                    clean_ups.iter().for_each(|clean_up| clean_up(self.program));
                    self.inspect("the clean-ups");
                }
            }
        }
    }

    fn apply(&mut self, pass: &Pass) -> bool {
        match pass.run {
            Run::Program(run) => run(self.program),
            Run::EachFunction(run) => {
                self.program.functions.iter_mut().map(run).fold(false, |a, b| a | b)
            }
            Run::WithRanges(run) => {
                let ranges = self.ranges.get_or_insert_with(|| {
                    let ranges = ranges::infer(self.program);
                    self.watcher
                        .iter_mut()
                        .for_each(|watch| watch("the range analysis", self.program, Some(&ranges)));
                    ranges
                });
                run(self.program, ranges)
            }
        }
    }

    fn inspect(&mut self, name: &'static str) {
        if (cfg!(debug_assertions) || self.watcher.is_some())
            && let Err(complaint) = verify(self.program)
        {
            panic!("after {name}, {complaint}");
        }
        self.watcher.iter_mut().for_each(|watch| watch(name, self.program, None));
    }
}
