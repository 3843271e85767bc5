//! Where values are kept, and whether two places can be the same.

use super::{Expr, Kind, Range, Var};
use crate::operators::Arithmetic;
use crate::syntax::ast::FRAME_CELLS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Space {
    Memory,
    /// The part of memory from [`Layout::floor`](super::Layout::floor) up, where no variable is.
    Heap,
    /// Mouse-2002's second array.
    Array,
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

    pub fn may_be(self, other: Self, frames: Range) -> bool {
        match (self, other) {
            (Self::Local(a), Self::Local(b)) => a == b,
            _ => {
                self.column(frames) == other.column(frames)
                    && self.extent(frames).overlaps(other.extent(frames))
            }
        }
    }
}

impl Place {
    /// The cell, for a variable of the main program or of the running function.
    pub fn cell(&self) -> Option<Cell> {
        self.letter.and(self.address.as_cell())
    }

    /// The frame and the distance from it, for a variable of some other function.
    pub fn frame_and_offset(&self) -> Option<(Var, i64)> {
        self.letter.and(Self::frame_and_offset_of(&self.address))
    }

    pub fn frame_and_offset_of(address: &Expr) -> Option<(Var, i64)> {
        match &address.kind {
            Kind::Binary(op, sum) if op.arithmetic() == Some(Arithmetic::Add) => {
                sum[0].as_var().zip(sum[1].as_int())
            }
            _ => address.as_var().zip(Some(0)),
        }
    }

    pub fn extent(&self, frames: Range) -> Range {
        self.address.extent(frames)
    }

    pub fn may_be(&self, other: &Self, frames: Range) -> bool {
        let apart = |a: &Self, b: &Self| a.space == Space::Heap && b.letter.is_some();
        match (self.cell().zip(other.cell()), self.letter.zip(other.letter)) {
            (Some((a, b)), _) => a.may_be(b, frames),
            (_, Some((a, b))) if !a.eq_ignore_ascii_case(&b) => false,
            _ if apart(self, other) || apart(other, self) => false,
            _ => {
                self.space.storage() == other.space.storage()
                    && self.extent(frames).overlaps(other.extent(frames))
            }
        }
    }
}

impl PartialEq for Place {
    fn eq(&self, other: &Self) -> bool {
        self.space == other.space && self.address == other.address
    }
}
