//! Recognises the variable behind an address that has turned out to be constant, as the `1%` of
//! `1% :` does once a call is inlined.
//!
//! **Invariant:** a variable's cell is in memory, and below the heap, at every frame it can have.

use std::collections::HashSet;

use crate::ir::{Cell, Program, Range, Space, Spelling, walk, walk_mut};

/// Names cells below `end`, and tells whether there were any.
pub(super) fn run(program: &mut Program, end: i64) -> bool {
    let (layout, mut named, mut changed) = (program.layout, HashSet::new(), false);
    for function in &program.functions {
        walk(&function.body, &mut |statement| {
            statement.op.each_place(|place| named.extend(place.cell()))
        });
    }
    for function in &mut program.functions {
        let frames = function.frames;
        walk_mut(&mut function.body, &mut |statement| {
            statement.op.each_place_mut(|place| {
                let unnamed = place.letter.is_none() && place.space == Space::Memory;
                let Some(cell) = place.address.as_cell().filter(|_| unnamed) else { return };
                // Any other literal is more likely to be an element of an array.
                let is_variable = place.address.spelling == Spelling::Letter
                    || !matches!(cell, Cell::Fixed(address) if address >= layout.globals_end)
                    || named.contains(&cell);
                if is_variable && cell.extent(frames).is_within(Range::new(layout.origin, end - 1))
                {
                    (place.letter, changed) = (Some(layout.letter_of(cell)), true);
                }
            });
        });
    }
    changed
}
