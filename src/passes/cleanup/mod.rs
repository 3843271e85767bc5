//! Removes what other passes leave behind.
//!
//! The functions here are the clean-ups, which the manager runs after any pass that asks for them.
//! They move nothing up, so they keep every range true, at any stage before the last.

mod constants;
mod control_flow;
mod copies;
mod dead_code;
pub(super) mod forward;
mod identities;
mod share;
mod unused;
mod variables;

use super::manager::Pass;
use crate::analysis::effects::Effects;
use crate::ir::{Function, Layout, Program, Stage};
pub(super) use unused::unused_functions;
pub(super) use variables::name_variables;

/// Does nothing but ask for the clean-ups.
pub(super) const NOW: Pass = Pass::new("clean up", |_| true).cleaned_up();
/// Values that ranges know become constants, and tests that cannot pass become failures.
pub(super) const PROPAGATE_CONSTANTS: Pass =
    Pass::with_ranges("propagate constants", constants::run).cleaned_up();
/// Parameters that are never read go, and so do their arguments.
pub(super) const UNUSED_PARAMETERS: Pass = Pass::new("unused parameters", unused::parameters)
    .at(Stage::Committed)
    .cleaned_up()
    .repeated(usize::MAX);
/// A function that never needs its frame is not told it.
pub(super) const UNUSED_FRAMES_AND_STATICS: Pass =
    Pass::new("unused frames and statics", unused::frames_and_statics).at(Stage::Committed);
/// Temporaries that are never in use together become one.
pub(super) const SHARE: Pass =
    Pass::on_each_function("share temporaries", share::run).at(Stage::Printable);

pub(super) fn each_function(program: &mut Program) {
    let may_drop_variables = !program.awaits_its_heap();
    for each in &mut program.functions {
        function(each, program.layout);
        while may_drop_variables && identities::run(each) {
            function(each, program.layout);
        }
    }
}

/// Each step can open the way for the others. Twice round leaves little undone.
pub(super) fn function(function: &mut Function, layout: Layout) {
    let forward = |function: &mut Function| {
        copies::run(function);
        forward::run(function, &Effects::unknown(layout));
    };
    control_flow::run(function);
    forward(function);
    dead_code::run(function);
    forward(function);
    control_flow::run(function);
    dead_code::run(function);
}

pub(super) fn control_flow_only(program: &mut Program) {
    program.functions.iter_mut().for_each(control_flow::run);
}
