//! Follows pointers to variables that have been kept in memory, where ranges lose sight of them.
//!
//! ```text
//! memory[p] = x    →    if p >= 26 { heap[guard p in the heap] = x }
//!                       else if p == 2 { C = x } else if p == 12 { M = x } else { restart }
//! ```
//!
//! The variables are those whose addresses may have flowed there. Each is then accessed by name, so
//! that they and all others can leave memory.

use std::collections::HashMap;

use crate::analysis::addresses::{Addresses, Provenance};
use crate::ir::*;
use crate::operators::Comparison;
use crate::syntax::Position;

const MOST_TARGETS: u32 = 8;

pub(super) fn run(program: &mut Program) -> bool {
    let (layout, mut targets) = (program.layout, program.per_function(|_| HashMap::new()));
    let addresses = Addresses::infer(program, layout.globals_end);
    for (id, place) in
        program.places().filter(|(_, at)| at.space == Space::Memory && at.letter.is_none())
    {
        let Provenance { variables, was_stored, .. } = addresses.of(id, &place.address);
        let are_few =
            variables & Provenance::OTHER_VARIABLE == 0 && variables.count_ones() <= MOST_TARGETS;
        if was_stored && are_few && !layout.heap().is_empty() {
            targets[id].extend(place.address.as_var().zip(Some(variables)));
        }
    }
    for (function, targets) in program.functions.iter_mut().zip(&targets) {
        let targets_of = |place: &Place| {
            targets.get(&place.address.as_var().filter(|_| place.space == Space::Memory)?).copied()
        };
        function.edit(|body, function| {
            rewrite(body, &mut |Statement { mut op, at }, block| {
                op.each_expr_mut(|expr| {
                    expr.walk_mut(&mut |inner| {
                        let Some((place, targets)) =
                            inner.as_load().and_then(|at| Some((at, targets_of(at)?)))
                        else {
                            return;
                        };
                        let value = function.temporary(layout.cell);
                        let fetch = |place| Op::Assign(value, Expr::load(place, layout.cell));
                        block.push(dispatch(&place.address, targets, fetch, function, layout, at));
                        *inner = function.read(value);
                    });
                });
                match op {
                    Op::Store(place, value) if let Some(targets) = targets_of(&place) => {
                        let stored = function.temporary(layout.cell);
                        let store = |place| Op::Store(place, Expr::var(stored, layout.cell));
                        block.push(Op::Assign(stored, value).at(at));
                        block.push(dispatch(&place.address, targets, store, function, layout, at));
                    }
                    _ => block.push(op.at(at)),
                }
            });
        });
    }
    targets.iter().any(|targets| !targets.is_empty())
}

fn dispatch(
    pointer: &Expr,
    targets: u64,
    access: impl Fn(Place) -> Op,
    function: &mut Function,
    layout: Layout,
    at: Position,
) -> Statement {
    let branch = |comparison, address, then: Vec<Op>, otherwise| {
        let (condition, then) =
            (pointer.clone().compare(comparison, Expr::int(address)), then.into_iter());
        Op::If { condition, then: then.map(|op| op.at(at)).collect(), otherwise: vec![otherwise] }
            .at(at)
    };
    let addresses =
        (layout.origin..layout.globals_end).rev().filter(|address| targets >> address & 1 == 1);
    let by_name = addresses.fold(Op::Restart(Reason::Pointer).at(at), |otherwise, address| {
        let variable = Place::variable(layout.letter_of(Cell::Fixed(address)), Expr::int(address));
        branch(Comparison::Equal, address, vec![access(variable)], otherwise)
    });
    let (test, address) = function.test(pointer.clone(), Requirement::InHeap);
    let in_heap =
        vec![Op::Guard(test, Reason::Heap), access(Place::computed(Space::Heap, address))];
    branch(Comparison::GreaterOrEqual, layout.globals_end, in_heap, by_name)
}
