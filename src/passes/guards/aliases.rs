//! Speculates that the program keeps its arrays and its variables apart, as nearly all do.
//!
//! ```text
//! t = check 500 + i in memory;  memory[t] = 1    →    t = guard 500 + i in the heap;  heap[t] = 1
//! ```
//!
//! An address that is not computed from a letter is taken to be in the heap, and no later pass need
//! suspect it of being a variable. Every such address passes a guard, even a literal one: until
//! `heap_base` has run, nothing is known to be in the heap. Nor may a variable whose value matters
//! vanish from the code before then, or the base could be placed below it.

use std::collections::HashSet;

use crate::analysis::addresses::Addresses;
use crate::ir::{Op, Place, Program, Reason, Requirement, Space, Var, rewrite, walk_places};

pub(super) fn run(program: &mut Program) -> bool {
    let (heap, mut changed) = (program.layout.heap(), false);
    let is_computed = |place: &Place| place.space == Space::Memory && place.letter.is_none();
    let addresses = Addresses::infer(program, heap.low);
    let pointers = program.per_function(|id| {
        let mut pointers: HashSet<Var> = HashSet::new();
        walk_places(&program[id].body, &mut |place| {
            if is_computed(place)
                && !heap.is_empty()
                && !addresses.of(id, &place.address).is_lettered()
            {
                pointers.extend(place.address.as_var());
            }
        });
        pointers
    });

    for (function, pointers) in program.functions.iter_mut().zip(pointers) {
        let is_pointer = |var: Option<Var>| var.is_some_and(|var| pointers.contains(&var));
        function.edit(|body, function| {
            rewrite(body, &mut |mut statement, block| {
                statement.op.each_place_mut(|place| {
                    let is_literal =
                        place.address.as_int().is_some_and(|address| heap.has(address));
                    if is_computed(place) && (is_literal || is_pointer(place.address.as_var())) {
                        (place.space, changed) = (Space::Heap, true);
                        if is_literal {
                            let (test, address) =
                                function.test(place.address.take(), Requirement::InHeap);
                            block.push(Op::Guard(test, Reason::Heap).at(statement.at));
                            place.address = address;
                        }
                    }
                });
                statement.op = match statement.op {
                    Op::Check(mut test, _) if is_pointer(test.result) => {
                        test.requirement = Requirement::InHeap;
                        Op::Guard(test, Reason::Heap)
                    }
                    other => other,
                };
                block.push(statement);
            });
        });
    }
    changed
}
