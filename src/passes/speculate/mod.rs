//! Gives a loop a second copy that handles only the usual case: Mouse-2002's variables hold whole
//! numbers of modest size, and computed addresses miss the promoted variables. Range analysis can
//! then show in that copy what it cannot in general, such as that integers will do.
//!
//! ```text
//! loop
//!     block general
//!         break general unless the variables qualify
//!         loop                          the copy, on variables of its own
//!             hand back and break general unless they still qualify
//!             body
//!     body                              one round of the original, then try again
//! ```
//!
//! **Invariant:** the copy is left for the original only before anything that could be seen has
//! happened in the current round, and with the variables as they were when that round began.

mod cleared;
mod copy;
mod plan;

use std::collections::BTreeSet;

use super::dead_code;
use crate::analysis::ranges;
use crate::ir::{Function, FunctionId, Label, Op, Program, Statement, size, walk};
use plan::{Plan, cost};

const LARGEST_LOOP: usize = 600;
/// Each round may go one loop deeper, and analyses the whole program twice.
const ROUNDS: usize = 3;

pub(super) fn run(program: &mut Program) {
    let mut pending: Vec<_> = program.ids().map(|id| outermost_loops(&program[id].body)).collect();
    let cells = program.layout.cells;
    let mut budget = 3000 + program.size() / 16;
    for _ in 0..ROUNDS {
        if pending.iter().all(BTreeSet::is_empty) {
            break;
        }
        ranges::annotate(program);
        let mut plans: Vec<(FunctionId, Plan)> = Vec::new();
        for id in program.ids() {
            let labels = std::mem::take(&mut pending[id.0]);
            plans.extend(
                make_plans(&mut program[id], labels, &mut budget)
                    .into_iter()
                    .map(|plan| (id, plan)),
            );
        }
        if plans.is_empty() {
            break;
        }

        // Whether a copy pays is judged by making it and analysing it.
        let mut trial = program.clone();
        let copies: Vec<_> =
            plans.iter().map(|(id, plan)| copy::insert(&mut trial[*id], plan, cells)).collect();
        ranges::annotate(&trial);
        for ((id, plan), copy) in plans.into_iter().zip(copies) {
            let pays =
                cost(loop_body(&trial[id], copy)) <= cost(loop_body(&program[id], plan.label)) / 2;
            let kept = if pays { copy::insert(&mut program[id], &plan, cells) } else { plan.label };
            pending[id.0].extend(outermost_loops(loop_body(&program[id], kept)));
        }
        program.functions.iter_mut().for_each(dead_code::run);
    }
}

/// Plans for these loops or, where one has none, for the loops in it.
fn make_plans(function: &mut Function, labels: BTreeSet<Label>, budget: &mut usize) -> Vec<Plan> {
    let live = dead_code::live_at_loops(function);
    let (mut plans, mut pending) = (Vec::new(), Vec::from_iter(labels));
    while let Some(label) = pending.pop() {
        let body = loop_body(function, label);
        let affordable = size(body) <= LARGEST_LOOP.min(*budget);
        match affordable.then(|| Plan::new(function, label, body, &live)).flatten() {
            Some(plan) => {
                *budget -= size(body);
                plans.push(plan);
            }
            None => pending.extend(outermost_loops(body)),
        }
    }
    plans
}

fn outermost_loops(block: &[Statement]) -> BTreeSet<Label> {
    let loops = block.iter().flat_map(|statement| match &statement.op {
        Op::Loop(label, _) => vec![*label],
        Op::If { rare: true, otherwise, .. } => Vec::from_iter(outermost_loops(otherwise)),
        op => op.blocks().flat_map(|inner| outermost_loops(inner)).collect(),
    });
    loops.collect()
}

fn loop_body(function: &Function, label: Label) -> &[Statement] {
    let mut found: &[Statement] = &[];
    walk(&function.body, &mut |statement| match &statement.op {
        Op::Loop(own, body) if *own == label => found = body,
        _ => {}
    });
    found
}
