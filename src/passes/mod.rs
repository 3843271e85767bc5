//! The optimiser: passes from IR to IR, with a folder for each goal.
//!
//! Start at [`pipeline`], which lists them in the order that they run.

mod calls;
mod cleanup;
mod guards;
mod manager;
mod memory;
mod numbers;
mod parameters;
mod pipeline;
mod readability;
mod stack;
#[cfg(test)]
mod tests;

pub(crate) use manager::Manager;
pub(crate) use pipeline::Pipeline;
pub(crate) use readability::Syntax;

use crate::ir::Program;

pub(crate) fn optimise(program: &mut Program, pipeline: Pipeline) {
    Manager::new(program).optimise(pipeline);
}

/// Makes an optimised program ready to print. `Err` is the first rule of the IR that it breaks.
pub(crate) fn finish(program: &mut Program, syntax: Syntax) -> Result<(), String> {
    Manager::new(program).finish(syntax)
}
