//! Which cells of memory each function may read and write, its callees included.

use super::calls::{CallGraph, each_call, made_into_closures};
use super::exposure::{self, Set, Variables};
use crate::ir::{
    Call, Callee, Cell, Function, Kind, Op, Place, Program, Range, Space, walk, walk_exprs,
};
use crate::syntax::ast::FRAME_CELLS;

/// A set of cells. It errs on the large side.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Footprint {
    /// Sorted, with gaps between them.
    addresses: Vec<Range>,
    /// Every cell at this distance from the function's frame, or more.
    from_frame: Option<i64>,
}

impl Footprint {
    const MOST_RANGES: usize = 40;

    pub fn add_range(&mut self, range: Range) {
        if range.is_empty() {
            return;
        }
        let first = self.addresses.partition_point(|each| each.high.saturating_add(1) < range.low);
        let end = self.addresses.partition_point(|each| each.low <= range.high.saturating_add(1));
        let merged = self.addresses[first..end].iter().copied().fold(range, Range::join);
        self.addresses.splice(first..end, [merged]);
        if self.addresses.len() > Self::MOST_RANGES {
            // The variables are at the low addresses, so precision is given up at the high ones.
            let last = self.addresses.remove(Self::MOST_RANGES);
            self.addresses[Self::MOST_RANGES - 1].high = last.high;
        }
    }

    pub fn add_cell(&mut self, cell: Cell) {
        match cell {
            Cell::Fixed(address) => self.add_range(Range::exactly(address)),
            Cell::Local(offset) => {
                self.from_frame = Some(self.from_frame.map_or(offset, |from| from.min(offset)))
            }
        }
    }

    pub fn add_place(&mut self, place: &Place) {
        match place.cell() {
            Some(cell) => self.add_cell(cell),
            None if place.space == Space::Memory => self.add_range(place.address.range()),
            None => {}
        }
    }

    /// Adds the footprint of a function that is called at `frame`.
    pub fn add_callee(&mut self, callee: &Self, frame: Cell) {
        callee.addresses.iter().for_each(|&range| self.add_range(range));
        match (callee.from_frame, frame) {
            (Some(from), Cell::Fixed(frame)) => self.add_range(Range::new(frame + from, i64::MAX)),
            (Some(from), Cell::Local(frame)) => self.add_cell(Cell::Local(frame + from)),
            (None, _) => {}
        }
    }

    fn overlaps(&self, extent: Range) -> bool {
        self.addresses.iter().any(|range| range.overlaps(extent))
    }

    /// Whether a call at `frame` may touch `cell` of a caller that runs at `frames`.
    pub fn touches(&self, frame: Cell, cell: Cell, frames: Range) -> bool {
        self.overlaps(cell.extent(frames))
            || self.from_frame.is_some_and(|from| match (cell, frame) {
                (Cell::Local(offset), Cell::Local(frame)) => offset >= frame + from,
                _ => cell.extent(frames).high >= frame.extent(frames).low + from,
            })
    }
}

impl Call {
    pub fn frame_cell(&self) -> Cell {
        self.frame.as_cell().expect("a call's frame is a fixed address or relative to the caller's")
    }
}

/// One footprint for each function, and one for whatever closure a call may run.
pub(crate) struct Footprints {
    functions: Vec<Footprint>,
    closures: Footprint,
}

impl Footprints {
    fn including_callees(program: &Program, direct: Vec<Footprint>) -> Self {
        let is_closure = made_into_closures(program);
        let mut all = Self { functions: direct, closures: Footprint::default() };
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

    /// The caller's variables that `call` may touch.
    pub fn touched(&self, call: &Call, variables: &Variables, frames: Range) -> Set {
        variables.matching(|cell| self.of(call).touches(call.frame_cell(), cell, frames))
    }
}

pub(crate) struct MemoryUse {
    pub variables: Vec<Variables>,
    pub writes: Footprints,
    /// Only reads of what someone else may have written.
    pub reads: Footprints,
    /// All such reads in the program: by address, and by letter for locals.
    observed: Footprint,
    observed_letters: u32,
    /// The locals that each function sets before it does anything else.
    set_first: Vec<Vec<i64>>,
}

impl MemoryUse {
    /// Needs the ranges of addresses to have been inferred.
    pub fn infer(program: &Program) -> Self {
        let layout = program.layout;
        let variables: Vec<_> =
            program.functions.iter().map(|each| Variables::of(each, layout)).collect();
        let stored = program.functions.iter().map(|function| {
            let mut footprint = Footprint::default();
            walk(&function.body, &mut |statement| {
                if let Op::Store(place, _) = &statement.op {
                    footprint.add_place(place);
                }
            });
            footprint
        });
        let writes = Footprints::including_callees(program, stored.collect());

        let (mut observed, mut observed_letters, mut loaded) =
            (Footprint::default(), 0, Vec::new());
        for (function, variables) in program.functions.iter().zip(&variables) {
            let mut footprint = Footprint::default();
            let known = if function.is_entry() && !layout.persistent { Set::MAX } else { 0 };
            let overwrites = |call: &Call| writes.touched(call, variables, function.frames);
            for cell in exposure::exposed_reads(function, variables, known, overwrites, |_| 0) {
                footprint.add_cell(cell);
                if let Cell::Local(offset) = cell {
                    observed_letters |= 1 << (offset % FRAME_CELLS);
                }
            }
            walk_exprs(&function.body, &mut |expr| match &expr.kind {
                Kind::Load(place) if place.cell().is_none() => footprint.add_place(place),
                _ => {}
            });
            observed.add_callee(&footprint, Cell::Local(0));
            walk(&function.body, &mut |statement| {
                // Stopping hands a persistent memory to whatever runs next.
                if matches!(statement.op, Op::Stop) && layout.persistent {
                    footprint.add_range(Range::FULL);
                }
            });
            loaded.push(footprint);
        }
        let reads = Footprints::including_callees(program, loaded);
        let set_first = program.functions.iter().map(locals_set_first).collect();
        Self { variables, writes, reads, observed, observed_letters, set_first }
    }

    /// The caller's variables whose values `call` replaces before anything can read them.
    pub fn replaced(&self, call: &Call, variables: &Variables) -> Set {
        let Callee::Direct(callee) = call.callee else { return 0 };
        variables.matching(|cell| match (cell, call.frame_cell()) {
            (Cell::Fixed(cell), Cell::Fixed(frame)) | (Cell::Local(cell), Cell::Local(frame)) => {
                self.set_first[callee.0].contains(&(cell - frame))
            }
            _ => false,
        })
    }

    /// Whether any function may read `cell` and find a value that it did not put there itself.
    pub fn is_observed(&self, cell: Cell, frames: Range, origin: i64) -> bool {
        let offset = match cell {
            Cell::Fixed(address) => (address - origin >= FRAME_CELLS).then_some(address - origin),
            Cell::Local(offset) => Some(offset),
        };
        self.observed.overlaps(cell.extent(frames))
            || offset.is_some_and(|offset| self.observed_letters >> (offset % FRAME_CELLS) & 1 == 1)
    }
}

fn locals_set_first(function: &Function) -> Vec<i64> {
    let offsets = function.body.iter().map_while(|statement| match &statement.op {
        Op::Store(place, value) if value.operands().is_empty() => match place.cell()? {
            Cell::Local(offset) => Some(offset),
            Cell::Fixed(_) => None,
        },
        _ => None,
    });
    offsets.collect()
}
