//! Sets of cells, and whether two of them can have one in common. They err on the large side.

use smallvec::SmallVec;

use crate::ir::{Cell, Expr, Function, Layout, Place, Range, Role, Space, Var};
use crate::syntax::ast::FRAME_CELLS;

/// Sorted ranges with gaps between them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct AddressSet(SmallVec<[Range; 2]>);

impl AddressSet {
    const MOST_RANGES: usize = 40;

    pub fn add(&mut self, range: Range) {
        if range.is_empty() {
            return;
        }
        let first = self.0.partition_point(|each| each.high.saturating_add(1) < range.low);
        let end = self.0.partition_point(|each| each.low <= range.high.saturating_add(1));
        let merged = self.0.drain(first..end).fold(range, Range::join);
        self.0.insert(first, merged);
        if self.0.len() > Self::MOST_RANGES {
            // The variables are at the low addresses, so precision is given up at the high ones.
            let last = self.0.remove(Self::MOST_RANGES);
            self.0[Self::MOST_RANGES - 1].high = last.high;
        }
    }

    fn add_all(&mut self, other: &Self) {
        other.0.iter().for_each(|&range| self.add(range));
    }

    pub fn overlaps(&self, extent: Range) -> bool {
        self.0.iter().any(|range| range.overlaps(extent))
    }
}

/// Cells, as one function sees them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Locations {
    /// By address.
    fixed: AddressSet,
    /// By distance from the function's frame.
    local: AddressSet,
    /// A bit for each letter in the frames that closures refer back to, which are all below the
    /// function's own; and the addresses that those can have.
    outer_letters: u32,
    outer: Range,
    heap: Range,
    array: Range,
    stack: Range,
}

impl Locations {
    pub fn everything() -> Self {
        let [heap, array, stack] = [Range::FULL; 3];
        let mut all = Self { heap, array, stack, ..Self::default() };
        all.fixed.add(Range::FULL);
        all
    }

    pub fn of_cell(cell: Cell) -> Self {
        let mut one = Self::default();
        match cell {
            Cell::Fixed(address) => one.fixed.add(Range::exactly(address)),
            Cell::Local(offset) => one.local.add(Range::exactly(offset)),
        }
        one
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Without the function's own frame, and those of the calls that it makes.
    pub fn without_locals(&self) -> Self {
        Self { local: AddressSet::default(), ..self.clone() }
    }

    pub fn has_locals(&self) -> bool {
        !self.local.0.is_empty()
    }

    pub fn has_heap(&self) -> bool {
        !self.heap.is_empty()
    }

    pub fn outer_letters(&self) -> u32 {
        self.outer_letters
    }

    pub fn add(&mut self, other: &Self) {
        self.fixed.add_all(&other.fixed);
        self.local.add_all(&other.local);
        self.outer_letters |= other.outer_letters;
        self.outer = self.outer.join(other.outer);
        self.heap = self.heap.join(other.heap);
        self.array = self.array.join(other.array);
        self.stack = self.stack.join(other.stack);
    }

    /// Adds the cells of a function that is called at `frame`.
    pub fn add_callee(&mut self, callee: &Self, frame: &Expr) {
        // A recursion would add a frame in each round, so all above the first cell are taken.
        let first = callee.local.0.first().map(|range| range.low);
        let above = |base: i64| first.map_or(Range::EMPTY, |low| Range::new(base + low, i64::MAX));
        let mut seen = callee.without_locals();
        match frame.as_cell() {
            Some(Cell::Local(0)) => return self.add(callee),
            Some(Cell::Local(distance)) => {
                seen.local.add(above(distance));
                // The callee's outer frames may be ours.
                let is_outer =
                    |offset: &i64| callee.outer_letters >> (offset % FRAME_CELLS) & 1 == 1;
                (0..distance).filter(is_outer).for_each(|own| seen.local.add(Range::exactly(own)));
            }
            Some(Cell::Fixed(address)) => {
                seen.fixed.add(above(address));
                seen.fixed.add(callee.outer.meet(Range::up_to(address - 1)));
                (seen.outer_letters, seen.outer) = (0, Range::EMPTY);
            }
            None if first.is_some() || callee.outer_letters != 0 => {
                seen.local.add(Range::new(0, i64::MAX));
            }
            None => {}
        }
        self.add(&seen);
    }
}

/// What it takes to tell which cells the places of one function are.
#[derive(Clone)]
pub(crate) struct Viewpoint {
    pub frames: Range,
    pub layout: Layout,
    outer_frames: SmallVec<[Var; 2]>,
}

impl Viewpoint {
    pub fn of(function: &Function, layout: Layout) -> Self {
        let parameters = function.parameters.iter().copied();
        let outer_frames =
            parameters.filter(|&var| function[var].role == Role::OuterFrame).collect();
        Self { frames: function.frames, layout, outer_frames }
    }

    pub fn is_outer_frame(&self, var: Var) -> bool {
        self.outer_frames.contains(&var)
    }

    /// The cells that a place can be, if its address is in `extent`.
    pub fn locate(&self, place: &Place, extent: Range) -> Locations {
        let mut cells = Locations::default();
        match (place.space, place.cell(), place.letter.and(place.address.as_offset())) {
            (Space::Array, ..) => cells.array = extent,
            (Space::Stack, ..) => cells.stack = extent,
            (Space::Heap, ..) => cells.heap = extent,
            (_, Some(cell), _) => return Locations::of_cell(cell),
            (_, _, Some((frame, offset @ 0..FRAME_CELLS))) if self.is_outer_frame(frame) => {
                cells.outer_letters = 1 << offset;
                cells.outer = extent.meet(self.layout.call_frames().shifted(offset));
            }
            _ => {
                cells.fixed.add(extent);
                if place.letter.is_none() {
                    cells.heap = extent.meet(self.layout.heap());
                }
            }
        }
        cells
    }

    pub fn overlap(&self, first: &Locations, second: &Locations) -> bool {
        let addresses = |local: &Range| {
            Range::new(self.frames.low + local.low, self.frames.high.saturating_add(local.high))
        };
        let reaches_by_address = |ours: &Locations, theirs: &Locations| {
            ours.fixed.overlaps(theirs.outer)
                || theirs.local.0.iter().any(|local| ours.fixed.overlaps(addresses(local)))
        };
        first.fixed.0.iter().any(|&range| second.fixed.overlaps(range))
            || first.local.0.iter().any(|&range| second.local.overlaps(range))
            || first.outer_letters & second.outer_letters != 0
            || first.heap.overlaps(second.heap)
            || first.array.overlaps(second.array)
            || first.stack.overlaps(second.stack)
            || reaches_by_address(first, second)
            || reaches_by_address(second, first)
    }

    pub fn may_have(&self, cells: &Locations, cell: Cell) -> bool {
        self.overlap(cells, &Locations::of_cell(cell))
    }
}
