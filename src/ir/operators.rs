//! The operators, and what there is to know about each.

use super::{Expr, Kind, Type};
use crate::operators::{Arithmetic, BitOp, Comparison};
use crate::options::IntBits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Not,
    /// 1 or 0.
    FromBool,
    Wrap(IntBits),
    Negate,
    Absolute,
    /// With `exact`, the integer is known to be one that a double holds.
    ToReal {
        exact: bool,
    },
    /// These two saturate, and take NaN as 0.
    Round,
    Truncate,
    /// Converts a real that is known to be whole.
    ToInt,
    ToBits,
    /// An integer that a double holds is that number; any other is the bits of a double.
    FromWholeOrBits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    /// On reals, or on integers that are known not to overflow.
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    WrappingAdd,
    WrappingSubtract,
    WrappingMultiply,
    WrappingDivide,
    WrappingRemainder,
    /// Gives the largest integer where the product would wrap.
    CappedMultiply,
    /// Both operands are known to be non-negative and to fit the width.
    UnsignedDivide(IntBits),
    UnsignedRemainder(IntBits),
    Bits(BitOp),
    Compare(Comparison),
    And,
    Or,
}

impl Binary {
    /// The arithmetic it does, however that is spelt.
    pub fn arithmetic(self) -> Option<Arithmetic> {
        Some(match self {
            Self::Add | Self::WrappingAdd => Arithmetic::Add,
            Self::Subtract | Self::WrappingSubtract => Arithmetic::Subtract,
            Self::Multiply | Self::WrappingMultiply => Arithmetic::Multiply,
            Self::Divide | Self::WrappingDivide | Self::UnsignedDivide(_) => Arithmetic::Divide,
            Self::Remainder | Self::WrappingRemainder | Self::UnsignedRemainder(_) => {
                Arithmetic::Remainder
            }
            Self::CappedMultiply | Self::Bits(_) | Self::Compare(_) | Self::And | Self::Or => {
                return None;
            }
        })
    }

    pub fn wrapping(op: Arithmetic) -> Self {
        match op {
            Arithmetic::Add => Self::WrappingAdd,
            Arithmetic::Subtract => Self::WrappingSubtract,
            Arithmetic::Multiply => Self::WrappingMultiply,
            Arithmetic::Divide => Self::WrappingDivide,
            Arithmetic::Remainder => Self::WrappingRemainder,
        }
    }

    pub fn plain(op: Arithmetic) -> Self {
        match op {
            Arithmetic::Add => Self::Add,
            Arithmetic::Subtract => Self::Subtract,
            Arithmetic::Multiply => Self::Multiply,
            Arithmetic::Divide => Self::Divide,
            Arithmetic::Remainder => Self::Remainder,
        }
    }

    /// Whether it is defined for all integers, given a valid divisor or shift.
    pub fn is_total(self) -> bool {
        self.arithmetic().is_none() || self.wraps()
    }

    pub fn wraps(self) -> bool {
        self.arithmetic().map(Self::wrapping) == Some(self)
    }

    pub fn commutes(self) -> bool {
        matches!(self.arithmetic(), Some(Arithmetic::Add | Arithmetic::Multiply))
            || matches!(self, Self::Bits(op) if !op.is_shift())
    }

    /// `None` if it does not take operands of this type.
    pub fn result_type(self, operands: Type) -> Option<Type> {
        match (self, operands) {
            (Self::Compare(_), Type::Int | Type::Real) | (Self::And | Self::Or, Type::Bool) => {
                Some(Type::Bool)
            }
            (Self::And | Self::Or, _) => None,
            (Self::Add | Self::Subtract | Self::Multiply | Self::Divide, Type::Real)
            | (_, Type::Int) => Some(operands),
            _ => None,
        }
    }

    /// The operator of C and Rust that does this on operands that give no trouble.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add | Self::WrappingAdd => "+",
            Self::Subtract | Self::WrappingSubtract => "-",
            Self::Multiply | Self::WrappingMultiply | Self::CappedMultiply => "*",
            Self::Divide | Self::WrappingDivide | Self::UnsignedDivide(_) => "/",
            Self::Remainder | Self::WrappingRemainder | Self::UnsignedRemainder(_) => "%",
            Self::Bits(BitOp::And) => "&",
            Self::Bits(BitOp::Or) => "|",
            Self::Bits(BitOp::Xor) => "^",
            Self::Bits(BitOp::ShiftLeft) => "<<",
            Self::Bits(BitOp::ShiftRight) => ">>",
            Self::And => "&&",
            Self::Or => "||",
            Self::Compare(comparison) => comparison.symbol(),
        }
    }
}

impl Expr {
    /// Whether it divides or shifts by something that is not a constant.
    pub fn needs_a_tested_operand(&self) -> bool {
        let Kind::Binary(op, operands) = &self.kind else { return false };
        let is_partial =
            matches!(op.arithmetic(), Some(Arithmetic::Divide | Arithmetic::Remainder))
                || matches!(op, Binary::Bits(op) if op.is_shift());
        is_partial && !operands[1].is_constant()
    }
}

impl Unary {
    /// `None` if it does not take an operand of this type.
    pub fn result_type(self, operand: Type) -> Option<Type> {
        match (self, operand) {
            (Self::Not, Type::Bool)
            | (Self::Wrap(_) | Self::Absolute, Type::Int)
            | (Self::Negate | Self::Absolute, Type::Real) => Some(operand),
            (Self::FromBool, Type::Bool)
            | (Self::Round | Self::Truncate | Self::ToInt | Self::ToBits, Type::Real) => {
                Some(Type::Int)
            }
            (Self::ToReal { .. } | Self::FromWholeOrBits, Type::Int) => Some(Type::Real),
            _ => None,
        }
    }
}

impl Comparison {
    /// The opposite, for operands that cannot be NaN.
    pub fn negated(self) -> Self {
        match self {
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::GreaterOrEqual => Self::Less,
            Self::Greater => Self::LessOrEqual,
        }
    }

    /// The same test with the operands exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Greater => Self::Less,
            Self::Equal | Self::NotEqual => self,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::GreaterOrEqual => ">=",
            Self::Greater => ">",
        }
    }
}
