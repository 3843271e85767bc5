//! Which cells of memory each function may write, its callees included. The heap is left out.

use super::calls::{CallGraph, each_call, made_into_closures};
use super::exposure::{Set, Variables};
use crate::ir::{Call, Callee, Cell, Op, Place, Program, Range, Space, walk};

/// Sorted ranges with gaps between them. It errs on the large side.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct AddressSet(Vec<Range>);

impl AddressSet {
    const MOST_RANGES: usize = 40;

    pub fn add(&mut self, range: Range) {
        if range.is_empty() {
            return;
        }
        let first = self.0.partition_point(|each| each.high.saturating_add(1) < range.low);
        let end = self.0.partition_point(|each| each.low <= range.high.saturating_add(1));
        let merged = self.0[first..end].iter().copied().fold(range, Range::join);
        self.0.splice(first..end, [merged]);
        if self.0.len() > Self::MOST_RANGES {
            // The variables are at the low addresses, so precision is given up at the high ones.
            let last = self.0.remove(Self::MOST_RANGES);
            self.0[Self::MOST_RANGES - 1].high = last.high;
        }
    }

    pub fn overlaps(&self, extent: Range) -> bool {
        self.0.iter().any(|range| range.overlaps(extent))
    }
}

/// A set of cells, as one function sees them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Footprint {
    addresses: AddressSet,
    /// Every cell at this distance from the function's frame, or more.
    from_frame: Option<i64>,
}

impl Footprint {
    fn add_cell(&mut self, cell: Cell) {
        match cell {
            Cell::Fixed(address) => self.addresses.add(Range::exactly(address)),
            Cell::Local(offset) => {
                self.from_frame = Some(self.from_frame.map_or(offset, |from| from.min(offset)))
            }
        }
    }

    pub fn add_place(&mut self, place: &Place) {
        match place.cell() {
            Some(cell) => self.add_cell(cell),
            None if place.space == Space::Memory => self.addresses.add(place.address.range()),
            None => {}
        }
    }

    /// Adds the footprint of a function that is called at `frame`.
    pub fn add_callee(&mut self, callee: &Self, frame: Cell) {
        callee.addresses.0.iter().for_each(|&range| self.addresses.add(range));
        match (callee.from_frame, frame) {
            (Some(from), Cell::Fixed(frame)) => {
                self.addresses.add(Range::new(frame + from, i64::MAX))
            }
            (Some(from), Cell::Local(frame)) => self.add_cell(Cell::Local(frame + from)),
            (None, _) => {}
        }
    }

    /// Whether a call at `frame` may touch `cell` of a caller that runs at `frames`.
    pub fn touches(&self, frame: Cell, cell: Cell, frames: Range) -> bool {
        self.addresses.overlaps(cell.extent(frames))
            || self.from_frame.is_some_and(|from| match (cell, frame) {
                (Cell::Local(offset), Cell::Local(frame)) => offset >= frame + from,
                _ => cell.extent(frames).high >= frame.extent(frames).low + from,
            })
    }
}

impl Call {
    /// The callee's frame or, in a recursion that has become a loop, the least that it can be.
    pub fn frame_cell(&self) -> Cell {
        self.frame.as_cell().unwrap_or(Cell::Local(0))
    }
}

/// One footprint for each function, and one for whatever closure a call may run.
pub(crate) struct Writes {
    functions: Vec<Footprint>,
    closures: Footprint,
}

impl Writes {
    /// Needs the ranges of addresses.
    pub fn infer(program: &Program) -> Self {
        let direct = program.functions.iter().map(|function| {
            let mut footprint = Footprint::default();
            walk(&function.body, &mut |statement| {
                if let Op::Store(place, _) = &statement.op {
                    footprint.add_place(place);
                }
            });
            footprint
        });
        let is_closure = made_into_closures(program);
        let mut all = Self { functions: direct.collect(), closures: Footprint::default() };
        CallGraph::dynamic(program).solve(|id| {
            let mut footprint = all.functions[id.0].clone();
            each_call(&program[id], |call| footprint.add_callee(all.of(call), call.frame_cell()));
            let mut closures = all.closures.clone();
            if is_closure[id.0] {
                closures.add_callee(&footprint, Cell::Local(0));
            }
            let changed = footprint != all.functions[id.0] || closures != all.closures;
            (all.functions[id.0], all.closures) = (footprint, closures);
            changed
        });
        all
    }

    fn of(&self, call: &Call) -> &Footprint {
        match call.callee {
            Callee::Direct(id) => &self.functions[id.0],
            Callee::Closure(_) => &self.closures,
        }
    }

    /// The caller's variables that `call` may write.
    pub fn by(&self, call: &Call, variables: &Variables, frames: Range) -> Set {
        variables.matching(|cell| self.of(call).touches(call.frame_cell(), cell, frames))
    }
}
