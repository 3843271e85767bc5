//! Hopes that the program keeps its arrays and its variables apart, as nearly all do.
//!
//! An address that is not computed from a letter is taken to be in the heap, which no later pass
//! needs to suspect of being a variable. `floor` decides where the heap starts.
//!
//! **Invariant:** the address of a place in the heap has passed a guard, or is a constant there.

use std::collections::HashSet;

use crate::analysis::addresses::Addresses;
use crate::ir::{Hope, Op, Place, Program, Range, Requirement, Space, Var, rewrite, walk};

pub(super) fn run(program: &mut Program) -> bool {
    let layout = program.layout;
    if layout.globals_end >= layout.cells {
        return false;
    }
    let is_computed = |place: &Place| place.space == Space::Memory && place.letter.is_none();
    let addresses = Addresses::infer(program, layout.globals_end);
    let pointers = program.ids().map(|id| {
        let mut pointers: HashSet<Var> = HashSet::new();
        walk(&program[id].body, &mut |statement| {
            statement.op.each_place(|place| {
                if is_computed(place) && !addresses.of(id, &place.address).lettered {
                    pointers.extend(place.address.as_var());
                }
            });
        });
        pointers
    });
    let pointers: Vec<_> = pointers.collect();

    let (heap, mut changed) = (Range::new(layout.globals_end, layout.cells - 1), false);
    for (function, pointers) in program.functions.iter_mut().zip(pointers) {
        let is_pointer = |var: Option<Var>| var.is_some_and(|var| pointers.contains(&var));
        rewrite(&mut function.body, &mut |mut statement, block| {
            statement.op.each_place_mut(|place| {
                let is_literal = place.address.as_int().is_some_and(|address| heap.has(address));
                if is_computed(place) && (is_literal || is_pointer(place.address.as_var())) {
                    (place.space, changed) = (Space::Heap, true);
                }
            });
            statement.op = match statement.op {
                Op::Check(mut test, _) if is_pointer(test.result) => {
                    test.requirement = Requirement::Within(heap);
                    Op::Guard(test, Hope::Heap)
                }
                other => other,
            };
            block.push(statement);
        });
    }
    if changed {
        program.layout.floor = heap.low;
    }
    changed
}
