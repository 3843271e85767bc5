//! Records the highest address that the program can compute, so that no more is allocated.
//!
//! A program whose only array is `100 I. +` with `I` below 10 gets 110 cells, not 16 million.

use crate::analysis::ranges::Ranges;
use crate::ir::{Program, Space, walk_places};

pub(super) fn run(program: &mut Program, ranges: &Ranges) -> bool {
    let layout = &mut program.layout;
    (layout.highest_address, layout.highest_index) = (0, 0);
    for function in &program.functions {
        walk_places(&function.body, &mut |place| {
            let high = ranges.extent(&place.address, function.frames).high.min(layout.cells - 1);
            match place.space {
                _ if place.cell().is_some() => {}
                Space::Array => layout.highest_index = layout.highest_index.max(high),
                Space::Memory | Space::Heap => {
                    layout.highest_address = layout.highest_address.max(high)
                }
            }
        });
    }
    true
}
