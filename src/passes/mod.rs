//! The optimiser: passes from IR to IR, and the order they run in.

mod by_reference;
mod by_value;
mod cache;
mod coalesce;
mod combine;
mod commit;
mod dead_code;
mod floor;
mod forward;
mod frames;
mod hoist;
mod inline;
mod manager;
mod name;
mod outline;
mod polish;
mod prologue;
mod promote;
mod prune;
mod recursion;
mod separate;
mod simplify;
mod specialise;
mod stack_values;
#[cfg(test)]
mod tests;
mod tidy;
mod whole;

use crate::ir::{Function, Program};
use manager::Fact::*;
use manager::{Fact, Manager, Pass};

/// The transformations that the translation of a program can be given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pipeline {
    /// Only what it takes for the output to compile quickly and without warnings.
    Plain,
    /// Only what brings the output closer to what a person would write.
    Readable,
    /// Everything that can be proved right.
    General,
    /// That, and what is right for as long as its guards pass.
    Fast,
    /// As far as deciding how each parameter is passed.
    #[cfg(feature = "ide")]
    Parameters,
}

pub(crate) fn run(pipeline: Pipeline, program: &mut Program) {
    Manager::new().run(&pipeline.passes(), program);
}

/// Shows `observe` the program after each pass, and whether it is right as it stands.
#[cfg(test)]
pub(crate) fn run_observed(
    pipeline: Pipeline,
    program: &mut Program,
    mut observe: impl FnMut(&'static str, &Program, bool),
) {
    let mut manager = Manager::new();
    for pass in pipeline.passes() {
        manager.run(&[pass], program);
        observe(pass.name, program, manager.facts.contains(&Floor));
    }
}

impl Pipeline {
    fn passes(self) -> Vec<Pass> {
        let start = [OUTLINE_EARLY, STACK_VALUES, CLEAN, NAME];
        let merge = [OUTLINE, SPECIALISE, INLINE, STACK_VALUES, CLEAN, NAME];
        let end = [COMMIT, PRUNE, POLISH];
        let stages: &[&[Pass]] = match self {
            Self::Plain => &[&[TIDY, OUTLINE, PRUNE_PLAIN]],
            #[cfg(feature = "ide")]
            Self::Parameters => &[&start, &[BY_VALUE, PROLOGUE]],
            Self::Readable => &[
                &start,
                &[BY_VALUE, BY_VALUE_WITH_RANGES, BY_REFERENCE, PROLOGUE],
                &[OUTLINE, INLINE_CONTROL, STACK_VALUES, CLEAN, NAME],
                &[FRAMES, PROMOTE, COMMIT_READABLY, PRUNE, POLISH],
            ],
            Self::General => &[
                &start,
                &[BY_VALUE, PROLOGUE],
                &merge,
                &[FRAMES, SIMPLIFY, PROMOTE, SIMPLIFY, CACHE, SIMPLIFY],
                &[PROVE_WHOLE, SIMPLIFY, RECURSION],
                &end,
            ],
            Self::Fast => &[
                &start,
                &[SEPARATE, BY_VALUE, PROLOGUE],
                &merge,
                &[SEPARATE, FRAMES, FLOOR, SIMPLIFY, PROMOTE, SIMPLIFY],
                &[HOPE_WHOLE, PROVE_WHOLE, SIMPLIFY, HOIST, SIMPLIFY, RECURSION, COMBINE],
                &end,
            ],
        };
        stages.concat()
    }
}

/// A pass that needs expressions to be total, and leaves their ranges out of date.
const fn pass(name: &'static str, run: fn(&mut Program) -> bool) -> Pass {
    Pass { name, run, needs: &[Total], gives: &[], spoils: &[Ranges] }
}

impl Pass {
    const fn needs(self, needs: &'static [Fact]) -> Self {
        Self { needs, ..self }
    }

    const fn gives(self, gives: &'static [Fact]) -> Self {
        Self { gives, ..self }
    }

    const fn spoils(self, spoils: &'static [Fact]) -> Self {
        Self { spoils, ..self }
    }
}

const TIDY: Pass = pass("tidy", |program| each_function(program, tidy::run));
const CLEAN: Pass = pass("clean", clean_all);
const NAME: Pass = pass("name", |program| name::run(program, program.layout.cells));
const OUTLINE_EARLY: Pass = pass("outline early", outline::run_early);
const OUTLINE: Pass = pass("outline", outline::run);
const STACK_VALUES: Pass = pass("stack values", stack_values::run).gives(&[Shapes]);
const SEPARATE: Pass =
    pass("separate", separate::run).needs(&[Total, Shapes]).spoils(&[Ranges, Floor]);
const BY_VALUE: Pass = pass("by value", by_value::run).needs(&[Total, Shapes, Effects]);
const BY_VALUE_WITH_RANGES: Pass = BY_VALUE.needs(&[Total, Shapes, Effects, Ranges]);
const BY_REFERENCE: Pass = pass("by reference", by_reference::run).needs(&[Total, Shapes, Effects]);
const PROLOGUE: Pass =
    pass("prologue", prologue::run).needs(&[Total, Shapes, Effects]).spoils(&[Ranges, Effects]);
const SPECIALISE: Pass =
    pass("specialise", specialise::run).needs(&[Total, Shapes]).spoils(&[Ranges, Effects, Frames]);
const INLINE: Pass = Pass { name: "inline", run: inline::for_speed, ..SPECIALISE };
const INLINE_CONTROL: Pass = Pass { run: inline::control_structures, ..INLINE };
const FRAMES: Pass = pass("frames", frames::run)
    .needs(&[Total, SteadyFrames])
    .gives(&[Frames])
    .spoils(&[Ranges, Effects]);
const FLOOR: Pass =
    pass("floor", floor::run).needs(&[Total, SteadyFrames, Frames, Ranges]).gives(&[Floor]);
const SIMPLIFY: Pass = pass("simplify", simplify::run).needs(&[Total, Floor, Ranges]);
const PROMOTE: Pass = pass("promote", promote::run)
    .needs(&[Total, SteadyFrames, Frames, Floor, Ranges])
    .gives(&[Promoted]);
const CACHE: Pass = pass("cache", cache::run).needs(&[Total, SteadyFrames, Promoted, Ranges]);
const PROVE_WHOLE: Pass = pass("prove whole", whole::prove).needs(&[Total, Promoted, Ranges]);
const HOPE_WHOLE: Pass = Pass { name: "hope whole", run: whole::hope, ..PROVE_WHOLE };
const HOIST: Pass = pass("hoist", hoist::run).needs(&[Total, Promoted, Ranges]);
const COMBINE: Pass = Pass { name: "combine", run: combine::run, ..HOIST };
const RECURSION: Pass =
    pass("recursion", recursion::run).needs(&[Total, Promoted]).spoils(&[Ranges, SteadyFrames]);
const COMMIT: Pass =
    pass("commit", commit::for_speed).needs(&[Total, Floor, Ranges]).spoils(&[Total]);
const COMMIT_READABLY: Pass = Pass { run: commit::readably, ..COMMIT };
const PRUNE: Pass = pass("prune", |program| prune::run(program, clean)).needs(&[]).spoils(&[]);
const PRUNE_PLAIN: Pass = Pass { run: |program| prune::run(program, tidy::run), ..PRUNE };
const POLISH: Pass = Pass { name: "polish", run: polish::run, ..PRUNE };

fn each_function(program: &mut Program, change: impl FnMut(&mut Function)) -> bool {
    program.functions.iter_mut().for_each(change);
    true
}

/// Moves nothing upwards, so it keeps every range true and may run at any stage.
fn clean(function: &mut Function) {
    tidy::run(function);
    forward::run(function);
    dead_code::run(function);
    forward::run(function);
    tidy::run(function);
    dead_code::run(function);
}

fn clean_all(program: &mut Program) -> bool {
    each_function(program, clean)
}
