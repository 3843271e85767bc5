//! Runs passes in order, holding each to what it says it needs and spoils.

use std::collections::BTreeSet;

use crate::analysis::ranges;
use crate::ir::{Licence, Program, verify};

/// Something that is true of a program between two passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fact {
    /// Every expression carries its range. The manager sees to this one itself.
    Ranges,
    /// Values with a fixed place on the stack are in variables, and every slot has its shape.
    Shapes,
    /// Each function is one macro or parameter as written, which is what effects describe.
    Effects,
    /// Each function knows the frames that it can run at.
    Frames,
    /// The frame of every call is a constant or a constant distance from the caller's.
    SteadyFrames,
    /// Variables are in memory only where they have to be.
    Promoted,
    /// No heap is waiting for its floor, so ranges tell heap and variables apart truthfully.
    Floor,
    /// No operator relies on a range, so an expression may be evaluated anywhere.
    Total,
}

#[derive(Clone, Copy)]
pub(super) struct Pass {
    pub name: &'static str,
    /// Tells whether it changed anything.
    pub run: fn(&mut Program) -> bool,
    pub needs: &'static [Fact],
    pub gives: &'static [Fact],
    pub spoils: &'static [Fact],
}

#[derive(Clone)]
pub(super) struct Manager {
    pub facts: BTreeSet<Fact>,
}

impl Manager {
    /// For a program that has just been lowered.
    pub fn new() -> Self {
        Self { facts: [Fact::Effects, Fact::SteadyFrames, Fact::Floor, Fact::Total].into() }
    }

    pub fn run(&mut self, passes: &[Pass], program: &mut Program) {
        for pass in passes {
            if pass.needs.contains(&Fact::Ranges) && self.facts.insert(Fact::Ranges) {
                ranges::annotate(program);
            }
            if let Some(missing) = pass.needs.iter().find(|fact| !self.facts.contains(fact)) {
                panic!(
                    "the pass `{}` needs {missing:?}, which does not hold where it runs",
                    pass.name
                );
            }
            if (pass.run)(program) {
                self.facts.retain(|fact| !pass.spoils.contains(fact));
                if pass.spoils.contains(&Fact::Ranges) {
                    ranges::forget(program);
                }
            }
            self.facts.extend(pass.gives);
            let total = self.facts.contains(&Fact::Total);
            let licence = if total { Licence::Tests } else { Licence::TestsAndRanges };
            if cfg!(debug_assertions)
                && let Err(complaint) = verify(program, licence)
            {
                panic!("after the pass `{}`, {complaint}", pass.name);
            }
        }
    }
}
