//! The optimiser: passes from IR to IR, with a folder for each goal.
//!
//! Start at [`pipeline`], which lists them in the order that they run.

mod calls;
mod cleanup;
mod closing;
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
pub(crate) use pipeline::{Pipeline, Turn};
pub(crate) use readability::Syntax;
