//! Recognises the variable behind an address that has turned out to be constant, as the `1%` of
//! `1% :` does once a call is inlined.
//!
//! ```text
//! memory[frame + 2] = 7    →    c = 7, where c is still in memory
//! ```
//!
//! A variable's cell is in memory, and below the heap, at every frame that it can have. A
//! static is no longer in its cell.

use crate::ir::{Cell, Program, Range, Space, Spelling, walk_mut};

pub(in crate::passes) fn name_variables(program: &mut Program) {
    let (layout, named) = (program.layout, program.named_cells());
    for function in &mut program.functions {
        let frames = function.frames;
        walk_mut(&mut function.body, &mut |statement| {
            statement.op.each_place_mut(|place| {
                let unnamed = place.letter.is_none() && place.space == Space::Memory;
                let Some(cell) = place.address.as_cell().filter(|_| unnamed) else { return };
                // Any other literal is more likely to be an element of an array.
                let is_static =
                    matches!(cell, Cell::Fixed(address) if program.statics.contains_key(&address));
                let is_variable = place.address.spelling == Spelling::Letter
                    || !matches!(cell, Cell::Fixed(address) if address >= layout.globals_end)
                    || named.contains(&cell);
                if is_variable
                    && !is_static
                    && cell
                        .extent(frames)
                        .is_within(Range::new(layout.origin, layout.heap_base - 1))
                {
                    place.letter = Some(layout.letter_of(cell));
                }
            });
        });
    }
}
