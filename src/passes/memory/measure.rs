//! Records the highest address that the program can compute, so that no more is allocated.
//!
//! A program whose only array is `100 I. +` with `I` below 10 gets 110 cells, not 16 million.

use crate::analysis::ranges::Ranges;
use crate::ir::{Program, Space};

pub(super) fn run(program: &mut Program, ranges: &Ranges) -> bool {
    let highest = |space| {
        let places =
            program.places().filter(|(_, at)| at.space.storage() == space && at.cell().is_none());
        let highest =
            places.map(|(id, at)| ranges.extent(&at.address, program[id].frames).high).max();
        highest.unwrap_or(0).clamp(0, program.layout.cells - 1)
    };
    let [address, index] = [Space::Memory, Space::Array].map(highest);
    (program.layout.highest_address, program.layout.highest_index) = (address, index);
    true
}
