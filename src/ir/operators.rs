//! What there is to know about each operator.

use super::{Binary, Expr, Kind, Range, Type, Unary, Wide};
use crate::operators::{Arithmetic, BitOp, Comparison};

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
        self.arithmetic().is_none_or(|op| self == Self::wrapping(op))
    }

    /// Whether the ranges of these integers show that this form gives the wrapping form's result.
    pub fn suits(self, left: &Expr, right: &Expr) -> bool {
        let (y, x) = (left.range(), right.range());
        match self {
            Self::Divide | Self::Remainder => !y.has(i64::MIN) || !x.has(-1),
            Self::UnsignedDivide(bits) | Self::UnsignedRemainder(bits) => {
                let most = (u64::MAX >> (64 - bits.count())).try_into().unwrap_or(i64::MAX);
                y.join(x).is_within(Range::new(0, most))
            }
            _ => self.is_total() || self.unwrapped(left, right).and_then(Wide::fits).is_some(),
        }
    }

    /// The true range of a sum, difference or product.
    pub fn unwrapped(self, left: &Expr, right: &Expr) -> Option<Wide> {
        let (y, x) = (Wide::from(left.range()), Wide::from(right.range()));
        let op =
            if self == Self::CappedMultiply { Arithmetic::Multiply } else { self.arithmetic()? };
        match op {
            Arithmetic::Add => Some(y.plus(x)),
            Arithmetic::Subtract => Some(y.minus(x)),
            Arithmetic::Multiply if left == right => {
                Some(Wide { low: y.times(x).low.max(0), ..y.times(x) })
            }
            Arithmetic::Multiply => Some(y.times(x)),
            Arithmetic::Divide | Arithmetic::Remainder => None,
        }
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
            | (Self::Round | Self::Truncate | Self::ToInt, Type::Real) => Some(Type::Int),
            (Self::ToReal, Type::Int) => Some(Type::Real),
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
