//! Where values are kept in memory.

use super::{Expr, Kind, Range, Var};
use crate::operators::Arithmetic;
use crate::syntax::Position;
use crate::syntax::ast::FRAME_CELLS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Space {
    Memory,
    /// The part of memory from [`Layout::heap_base`](super::Layout::heap_base) up, where no
    /// variable is.
    Heap,
    /// Mouse-2002's second array.
    Array,
    /// The run-time stack, where its height is a variable.
    Stack,
}

impl Space {
    /// The space whose storage this one shares.
    pub fn storage(self) -> Self {
        if self == Self::Heap { Self::Memory } else { self }
    }
}

/// A cell to load or store.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub space: Space,
    pub address: Expr,
    /// If it is a variable, its letter. The address is then a frame plus a constant.
    pub letter: Option<char>,
    /// The access checks the address itself, after all its operands, and fails at this position.
    pub check: Option<Position>,
}

/// A cell of memory whose address needs no computing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Cell {
    Fixed(i64),
    /// At this distance from the function's frame.
    Local(i64),
}

impl Cell {
    pub fn address(self) -> Expr {
        match self {
            Self::Fixed(address) => Expr::int(address),
            Self::Local(offset) => Expr::frame(offset),
        }
    }

    /// The addresses it can have in a function that runs at `frames`.
    pub fn extent(self, frames: Range) -> Range {
        match self {
            Self::Fixed(address) => Range::exactly(address),
            Self::Local(offset) => frames.shifted(offset),
        }
    }

    /// What all those addresses leave when divided by the size of a frame.
    pub fn column(self, frames: Range) -> usize {
        self.extent(frames).low.rem_euclid(FRAME_CELLS) as usize
    }

    pub fn is_at_most(self, other: Self, frames: Range) -> bool {
        match (self, other) {
            (Self::Local(a), Self::Local(b)) => a <= b,
            _ => self.extent(frames).high <= other.extent(frames).low,
        }
    }
}

impl Place {
    pub fn computed(space: Space, address: Expr) -> Self {
        Self { space, address, letter: None, check: None }
    }

    pub fn variable(letter: char, address: Expr) -> Self {
        Self { letter: Some(letter), ..Self::computed(Space::Memory, address) }
    }

    /// The cell, for a variable of the main program or of the running function.
    pub fn cell(&self) -> Option<Cell> {
        self.letter.and(self.address.as_cell())
    }
}

impl Expr {
    /// The two parts of `variable + constant`.
    pub fn as_offset(&self) -> Option<(Var, i64)> {
        match &self.kind {
            Kind::Binary(op, sum) if op.arithmetic() == Some(Arithmetic::Add) => {
                sum[0].as_var().zip(sum[1].as_int())
            }
            _ => self.as_var().zip(Some(0)),
        }
    }
}

/// A check is an action, so a place that has one equals no other. A variable may be a static, which
/// is not the cell at its address.
impl PartialEq for Place {
    fn eq(&self, other: &Self) -> bool {
        let is_plain = self.check.or(other.check).is_none();
        let is_same_kind =
            self.space == other.space && self.letter.is_some() == other.letter.is_some();
        is_plain && is_same_kind && self.address == other.address
    }
}
