//! The frames through which a function reaches the variables that are in memory.

use crate::ir::{Cell, Expr, Function, Layout, Role, Type, Var};
use crate::syntax::ast::FRAME_CELLS;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Frame {
    At(Cell),
    /// The one in which the code of a parameter was written.
    Outer(Var),
}

impl Frame {
    /// The frame that a variable's address is in, and the variable's letter in lower case.
    pub fn of(address: &Expr, function: &Function, layout: Layout) -> Option<(Self, char)> {
        let start = |offset: i64| offset - offset % FRAME_CELLS;
        let (frame, offset) = match address.as_cell() {
            Some(Cell::Fixed(address)) if !(layout.origin..layout.cells).contains(&address) => {
                return None;
            }
            Some(Cell::Fixed(address)) => {
                let offset = address - layout.origin;
                (Self::At(Cell::Fixed(layout.origin + start(offset))), offset)
            }
            Some(Cell::Local(offset)) => (Self::At(Cell::Local(start(offset))), offset),
            None => {
                let (outer, offset @ 0..FRAME_CELLS) = address.as_offset()? else { return None };
                let is_frame = function.parameters.contains(&outer)
                    && function[outer].role == Role::OuterFrame;
                is_frame.then_some((Self::Outer(outer), offset))?
            }
        };
        Some((frame, char::from(b'a' + (offset % FRAME_CELLS) as u8)))
    }

    pub fn address(self) -> Expr {
        match self {
            Self::At(cell) => cell.address(),
            Self::Outer(var) => Expr::var(var, Type::Int),
        }
    }

    pub fn is_global(self, layout: Layout) -> bool {
        self == Self::At(Cell::Fixed(layout.origin))
    }

    pub fn stem(self, layout: Layout) -> &'static str {
        match self {
            _ if self.is_global(layout) => "global",
            Self::At(Cell::Fixed(address)) if address < layout.globals_end => "lower_case",
            Self::At(_) => "local",
            Self::Outer(_) => "caller",
        }
    }
}
