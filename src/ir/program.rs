//! A whole program: its functions, its macros' parameters, and the layout of its memory.

use std::collections::{BTreeMap, HashSet};
use std::ops::{Index, IndexMut};

use index_vec::{IndexVec, define_index_type};

use super::*;
use crate::runtime::STACK_VALUES;
use crate::syntax::ast::{FRAME_CELLS, MacroName};

define_index_type! { pub(crate) struct FunctionId = u32; }
define_index_type! { pub(crate) struct SlotId = u32; }

pub(crate) type PerFunction<T> = IndexVec<FunctionId, T>;

#[derive(Clone, Debug)]
pub(crate) struct Program {
    /// The main program is first.
    pub functions: PerFunction<Function>,
    pub slots: IndexVec<SlotId, Slot>,
    pub layout: Layout,
    pub stage: Stage,
    /// The spaces of Mouse-2002 that hold integers instead of cells.
    pub integer_spaces: Vec<Space>,
    /// By address, the variables that functions share but that need no place in memory.
    pub statics: BTreeMap<i64, Variable>,
    pub trace_from_start: bool,
    /// The end of the main program, while it is kept apart.
    pub closing: Option<Box<Closing>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Closing {
    pub program: Program,
    /// The addresses of the variables that the main program returns for it, before its arguments.
    pub variables: Vec<i64>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    /// The type of the values on the stack and in memory.
    pub cell: Type,
    /// The main program's frame.
    pub origin: i64,
    /// The address after the main program's variables.
    pub globals_end: i64,
    /// Where [`Space::Heap`] starts; the end of memory until a pass has decided that.
    pub heap_base: i64,
    /// The frame of the deepest call allowed.
    pub last_frame: i64,
    /// Cells in memory, and in the array.
    pub cells: i64,
    /// How high a computed address can be, in memory and in the array.
    pub highest_address: i64,
    pub highest_index: i64,
    /// The highest address that a variable had, before any left memory.
    pub highest_variable: i64,
    /// Memory outlives a run, as in a module: it does not start as zeros, nor end unseen.
    pub persistent: bool,
}

/// One parameter of one macro.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub owner: MacroName,
    /// Counted from 1.
    pub number: i64,
    pub shape: Shape,
    pub passing: Passing,
}

/// What all the closures in a slot do to the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Undecided,
    /// They leave it alone.
    Action,
    /// They push one value, which becomes their result.
    Number,
    /// Anything else: they use the run-time stack.
    Stack,
}

/// How a parameter is passed, with the reason for `check --explain`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passing {
    Value(&'static str),
    Name(&'static str),
}

impl Program {
    pub const MAIN: FunctionId = FunctionId::from_raw_unchecked(0);

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = FunctionId> + use<> {
        (0..self.functions.len()).map(FunctionId::new)
    }

    pub fn per_function<T>(&self, make: impl FnMut(FunctionId) -> T) -> PerFunction<T> {
        self.ids().map(make).collect()
    }

    /// The functions that are called from outside.
    pub fn entries(&self) -> impl Iterator<Item = FunctionId> {
        self.ids().filter(|&id| self[id].is_entry())
    }

    pub fn static_at(&self, place: &Place) -> Option<(i64, Variable)> {
        let Cell::Fixed(address) = place.cell()? else { return None };
        self.statics.get(&address).map(|&variable| (address, variable))
    }

    pub fn type_in(&self, space: Space) -> Type {
        if self.integer_spaces.contains(&space.storage()) { Type::Int } else { self.layout.cell }
    }

    pub fn type_at(&self, place: &Place) -> Type {
        self.static_at(place).map_or(self.type_in(place.space), |(_, variable)| variable.ty)
    }

    pub fn any_op(&self, test: impl Fn(&Op) -> bool) -> bool {
        let mut found = false;
        self.functions.iter().for_each(|each| walk_ops(&each.body, &mut |op| found |= test(op)));
        found
    }

    pub fn any_expr(&self, test: impl Fn(&Expr) -> bool) -> bool {
        let mut found = false;
        self.functions.iter().for_each(|each| walk_exprs(&each.body, &mut |at| found |= test(at)));
        found
    }

    /// Every place that is loaded from or stored to, with its function.
    pub fn places(&self) -> impl Iterator<Item = (FunctionId, &Place)> {
        let mut places = Vec::new();
        self.ids().for_each(|id| walk_places(&self[id].body, &mut |at| places.push((id, at))));
        places.into_iter()
    }

    /// The cells that are used as variables.
    pub fn named_cells(&self) -> HashSet<Cell> {
        self.places().filter_map(|(_, place)| place.cell()).collect()
    }

    pub fn may_restart(&self) -> bool {
        self.any_op(|op| matches!(op, Op::Guard(..) | Op::Restart(_)))
    }

    /// Whether some addresses are in a heap whose base has yet to be decided.
    pub fn awaits_its_heap(&self) -> bool {
        self.any_op(|op| op.test().is_some_and(|test| test.requirement == Requirement::InHeap))
    }

    /// Whether any sum, difference or product may wrap.
    pub fn has_wrapping_arithmetic(&self) -> bool {
        use Binary::{WrappingAdd, WrappingMultiply, WrappingSubtract};
        let wrapping = [WrappingAdd, WrappingSubtract, WrappingMultiply];
        self.any_expr(|expr| matches!(&expr.kind, Kind::Binary(op, _) if wrapping.contains(op)))
    }

    pub fn size(&self) -> usize {
        self.functions.iter().map(|function| size(&function.body)).sum()
    }
}

impl Layout {
    pub fn addresses(self) -> Range {
        Range::new(0, self.cells - 1)
    }

    /// Where a place in a space may be.
    pub fn addresses_in(self, space: Space) -> Range {
        match space {
            Space::Memory | Space::Array => self.addresses(),
            Space::Heap => self.heap(),
            Space::Stack => Range::new(0, STACK_VALUES as i64 - 1),
        }
    }

    /// The addresses that are in the heap or, until its base is decided, may turn out to be.
    pub fn heap(self) -> Range {
        let base = if self.heap_base < self.cells { self.heap_base } else { self.globals_end };
        Range::new(base, self.cells - 1)
    }

    /// The letter that reaches a cell from the frame that it is in.
    pub fn letter_of(self, cell: Cell) -> char {
        let (first, offset) = match cell {
            Cell::Fixed(address) if address < self.origin + FRAME_CELLS => {
                (b'A', address - self.origin)
            }
            Cell::Fixed(address) => (b'a', address - self.origin),
            Cell::Local(offset) => (b'a', offset),
        };
        char::from(first + offset.rem_euclid(FRAME_CELLS) as u8)
    }

    /// The frames of macros.
    pub fn call_frames(self) -> Range {
        let first = self.origin + FRAME_CELLS;
        Range::new(first, self.last_frame.max(first))
    }
}

impl Index<FunctionId> for Program {
    type Output = Function;

    fn index(&self, id: FunctionId) -> &Function {
        &self.functions[id]
    }
}

impl IndexMut<FunctionId> for Program {
    fn index_mut(&mut self, id: FunctionId) -> &mut Function {
        &mut self.functions[id]
    }
}
