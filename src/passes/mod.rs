//! The optimiser: passes from IR to IR, and the order they run in.

mod by_value;
mod dead_code;
mod forward;
mod frames;
mod hoist;
mod inline;
mod outline;
mod prologue;
mod promote;
mod prune;
mod recursion;
mod simplify;
mod specialise;
mod speculate;
mod stack_values;
#[cfg(test)]
mod tests;
mod tidy;
mod whole;

use crate::analysis::ranges;
use crate::ir::{Function, Program, Type};

pub(crate) type Pass = (&'static str, fn(&mut Program));

/// Decides how each parameter is passed. `check --explain` reports the state after these.
pub(crate) const PARAMETERS: &[Pass] = &[
    ("outline early", outline::run_early),
    ("stack values", stack_values::run),
    ("clean", clean_all),
    ("by value", pass_by_value),
    ("prologue", prologue::run),
];

const REST: &[Pass] = &[
    ("outline", outline::run),
    ("specialise", |program| {
        specialise::run(program);
        prune::functions(program);
    }),
    ("inline", |program| {
        inline::run(program);
        prune::functions(program);
    }),
    ("stack values again", |program| {
        stack_values::run(program);
        clean_all(program);
    }),
    ("frames", |program| {
        frames::run(program);
        clean_all(program);
    }),
    ("simplify", simplify_all),
    ("promote", |program| {
        ranges::annotate(program);
        promote::run(program);
        clean_all(program);
    }),
    ("simplify again", simplify_all),
    ("hoist", hoist_all),
    ("speculate", |program| {
        speculate::run(program);
        simplify_all(program);
    }),
    ("whole", |program| {
        if program.layout.cell == Type::Real {
            whole::run(program);
            clean_all(program);
            simplify_all(program);
            hoist_all(program);
        }
    }),
    ("prune", |program| {
        prune_parameters(program);
        // The back ends size memory by the ranges of addresses.
        ranges::annotate(program);
    }),
    ("recursion", |program| {
        recursion::run(program);
        prune_parameters(program);
    }),
    ("merge results", |program| program.functions.iter_mut().for_each(forward::merge_results)),
];

/// Only what it takes for the output to compile quickly and without warnings.
const PLAIN: &[Pass] = &[
    ("tidy", |program| program.functions.iter_mut().for_each(tidy::run)),
    ("outline", outline::run),
    ("prune", |program| while prune::parameters(program) {}),
];

pub(crate) fn pipeline(optimise: bool) -> Vec<Pass> {
    if optimise { [PARAMETERS, REST].concat() } else { PLAIN.to_vec() }
}

pub(crate) fn run(program: &mut Program, optimise: bool) {
    for (_, pass) in pipeline(optimise) {
        pass(program);
    }
    prune::functions(program);
    prune::frames(program);
}

fn clean(function: &mut Function) {
    tidy::run(function);
    forward::run(function);
    dead_code::run(function);
    forward::run(function);
    tidy::run(function);
    dead_code::run(function);
}

fn clean_all(program: &mut Program) {
    program.functions.iter_mut().for_each(clean);
}

/// Each round can settle one more parameter that may fail; real macros have few.
fn pass_by_value(program: &mut Program) {
    for _ in 0..8 {
        if !by_value::run(program) {
            break;
        }
        clean_all(program);
    }
}

fn prune_parameters(program: &mut Program) {
    while prune::parameters(program) {
        clean_all(program);
    }
}

fn hoist_all(program: &mut Program) {
    hoist::run(program);
    simplify_all(program);
}

fn simplify_all(program: &mut Program) {
    ranges::annotate(program);
    program.functions.iter_mut().for_each(simplify::run);
    clean_all(program);
    prune::functions(program);
}
