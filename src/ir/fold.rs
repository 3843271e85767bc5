//! Constructors that fold constants and identities. Every rule is exact, for −0 and NaN too.

use super::expr::as_whole;
use super::{Binary, EXACT_IN_DOUBLE, Expr, Kind, Range, Type, Unary};
use crate::options::IntBits;
use crate::runtime::{nearest, outside};
use crate::syntax::ast::{Arithmetic, Comparison};
use crate::words::BitOp;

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
            Self::Bits(_) | Self::Compare(_) => return None,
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

impl Expr {
    pub fn unary(self, op: Unary) -> Self {
        if let Some(folded) = fold_unary(op, &self) {
            return folded;
        }
        let ty = match op {
            Unary::Not | Unary::IsWhole => Type::Bool,
            Unary::Negate => self.ty,
            Unary::ToReal => Type::Real,
            Unary::FromBool | Unary::Wrap(_) | Unary::Round | Unary::Truncate | Unary::ToInt => {
                Type::Int
            }
        };
        let converted = matches!(op, Unary::ToReal | Unary::Round | Unary::Truncate | Unary::ToInt);
        let range = if converted && self.range().is_whole() { self.range() } else { Range::FULL };
        Self::new(Kind::Unary(op, Box::new(self)), ty).known_in(range)
    }

    pub fn binary(self, op: Binary, right: Self) -> Self {
        if let Some(folded) = fold_binary(op, &self, &right) {
            return folded;
        }
        let ty = if matches!(op, Binary::Compare(_)) { Type::Bool } else { self.ty };
        Self::new(Kind::Binary(op, Box::new([self, right])), ty)
    }

    pub fn compare(self, comparison: Comparison, right: Self) -> Self {
        self.binary(Binary::Compare(comparison), right)
    }

    pub fn negated(self) -> Self {
        self.unary(Unary::Not)
    }

    pub fn outside(self, low: Self, end: i64) -> Self {
        match (self.as_int(), low.as_int()) {
            (Some(value), Some(low)) => Self::truth(outside(value, low, end)),
            (_, Some(low)) if low == end => Self::truth(true),
            _ => Self::new(Kind::Outside(Box::new([self, low]), end), Type::Bool),
        }
    }

    /// Converts a number whose value both types hold exactly.
    pub fn converted(self, ty: Type) -> Self {
        match (self.ty, ty) {
            (Type::Int, Type::Real) => self.unary(Unary::ToReal),
            (Type::Real, Type::Int) => self.unary(Unary::ToInt),
            _ => self,
        }
    }

    /// The integer that a real was exactly converted from.
    pub fn as_converted_int(&self) -> Option<Self> {
        match &self.kind {
            Kind::Real(bits) => as_whole(f64::from_bits(*bits)).map(Self::int),
            Kind::Unary(Unary::ToReal, int)
                if int.range().is_whole() || int.as_cell().is_some() =>
            {
                Some((**int).clone())
            }
            _ => None,
        }
    }

    /// Folds the outermost operator again, after an operand has changed.
    pub fn refold(&mut self) {
        let range = self.range();
        let rebuilt = match self.kind {
            Kind::Unary(op, ref mut operand) => operand.take().unary(op),
            Kind::Binary(op, ref mut operands) => operands[0].take().binary(op, operands[1].take()),
            Kind::Outside(ref mut operands, end) => {
                operands[0].take().outside(operands[1].take(), end)
            }
            _ => return,
        };
        *self = rebuilt.known_in(range);
    }
}

fn fold_unary(op: Unary, operand: &Expr) -> Option<Expr> {
    use Unary::*;
    Some(match (op, &operand.kind) {
        (Not, &Kind::Int(value)) => Expr::truth(value == 0),
        (FromBool, &Kind::Int(value)) => Expr::int(value),
        (Wrap(IntBits::Bits64), _) => operand.clone(),
        (Wrap(bits), &Kind::Int(value)) => Expr::int(bits.wrap(value)),
        (ToReal, &Kind::Int(value)) => Expr::real(value as f64),
        (Negate, Kind::Real(_)) => Expr::real(-operand.as_real()?),
        (Round, Kind::Real(_)) => Expr::int(nearest(operand.as_real()?)),
        (Truncate | ToInt, Kind::Real(_)) => Expr::int(operand.as_real()? as i64),
        (IsWhole, Kind::Real(_)) => {
            Expr::truth(as_whole(operand.as_real()?).is_some_and(|n| n.abs() < EXACT_IN_DOUBLE))
        }
        (Round | Truncate | ToInt, _) => operand.as_converted_int()?,
        (Not, Kind::Unary(Not, inner)) => (**inner).clone(),
        (Not, Kind::Binary(Binary::Compare(comparison), operands)) => {
            let [left, right] = (**operands).clone();
            let equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
            (left.ty == Type::Int || equality).then(|| left.compare(comparison.negated(), right))?
        }
        _ => return None,
    })
}

fn fold_binary(op: Binary, left: &Expr, right: &Expr) -> Option<Expr> {
    match op {
        Binary::Compare(comparison) => fold_comparison(comparison, left, right),
        Binary::Bits(BitOp::Or | BitOp::Xor) if left.as_int() == Some(0) => Some(right.clone()),
        Binary::Bits(op) if op != BitOp::And && right.as_int() == Some(0) => Some(left.clone()),
        Binary::Bits(BitOp::And) if left.as_int() == Some(0) || right.as_int() == Some(0) => {
            Some(Expr::int(0))
        }
        Binary::Bits(op) => Some(Expr::int(op.apply(left.as_int()?, right.as_int()?))),

        _ if left.ty == Type::Real => {
            fold_reals(op.arithmetic()?, left.as_real()?, right.as_real()?)
        }
        _ => fold_integers(op, left, right),
    }
}

fn fold_reals(op: Arithmetic, y: f64, x: f64) -> Option<Expr> {
    Some(Expr::real(match op {
        Arithmetic::Add => y + x,
        Arithmetic::Subtract => y - x,
        Arithmetic::Multiply => y * x,
        // A check has failed before a division by zero, so any value will do.
        Arithmetic::Divide if x == 0.0 => 0.0,
        Arithmetic::Divide => y / x,
        Arithmetic::Remainder => return None,
    }))
}

fn fold_integers(form: Binary, left: &Expr, right: &Expr) -> Option<Expr> {
    use Arithmetic::*;
    let is_offset = |n: i64| (0..1 << 20).contains(&n);
    let op = form.arithmetic()?;
    Some(match (op, &left.kind, &right.kind) {
        (Divide | Remainder, _, Kind::Int(0)) => Expr::int(0),
        (_, &Kind::Int(y), &Kind::Int(x)) => Expr::int(match op {
            Add => y.wrapping_add(x),
            Subtract => y.wrapping_sub(x),
            Multiply => y.wrapping_mul(x),
            Divide => y.wrapping_div(x),
            Remainder => y.wrapping_rem(x),
        }),
        (Add | Subtract, _, Kind::Int(0)) | (Multiply | Divide, _, Kind::Int(1)) => left.clone(),
        (Add, Kind::Int(0), _) | (Multiply, Kind::Int(1), _) => right.clone(),
        (Multiply, Kind::Int(0), _) | (Multiply, _, Kind::Int(0)) => Expr::int(0),
        (Divide | Remainder, Kind::Int(0), _) | (Remainder, _, Kind::Int(1 | -1)) => Expr::int(0),
        (Subtract, ..) if left == right => Expr::int(0),
        (Add, &Kind::Frame(offset), &Kind::Int(more)) if is_offset(offset) && is_offset(more) => {
            Expr::frame(offset + more)
        }
        (Add, Kind::Binary(Binary::Add, sum), &Kind::Int(more))
            if is_offset(more) && sum[1].as_int().is_some_and(is_offset) =>
        {
            sum[0].clone().binary(form, Expr::int(sum[1].as_int()? + more))
        }
        (Subtract, Kind::Int(1), Kind::Unary(Unary::FromBool, test)) => {
            (**test).clone().negated().unary(Unary::FromBool)
        }
        _ => return None,
    })
}

fn fold_comparison(comparison: Comparison, left: &Expr, right: &Expr) -> Option<Expr> {
    Some(match (&left.kind, &right.kind) {
        (Kind::Int(y), Kind::Int(x)) => Expr::truth(comparison.holds(y, x)),
        (Kind::Real(_), Kind::Real(_)) => {
            Expr::truth(comparison.holds(left.as_real()?, right.as_real()?))
        }
        (Kind::Int(_) | Kind::Real(_), _) => {
            right.clone().compare(comparison.mirrored(), left.clone())
        }
        (_, Kind::Real(0))
            if comparison == Comparison::Equal
                && least_value(left).is_some_and(|least| least > 0.0) =>
        {
            Expr::truth(false)
        }
        // Conversion may round, but it keeps the sign.
        (Kind::Unary(Unary::ToReal, int), Kind::Real(0)) => {
            (**int).clone().compare(comparison, Expr::int(0))
        }
        _ if left.ty == Type::Real => {
            left.as_converted_int()?.compare(comparison, right.as_converted_int()?)
        }
        _ if left == right => Expr::truth(comparison.holds(0, 0)),
        (Kind::Unary(Unary::FromBool, test), &Kind::Int(x)) => {
            match (comparison.holds(0, x), comparison.holds(1, x)) {
                (false, true) => (**test).clone(),
                (true, false) => (**test).clone().negated(),
                (both, _) => Expr::truth(both),
            }
        }
        _ => return None,
    })
}

/// A bound that a sum of squares and constants is not below, so that `1 + x²` needs no check
/// before dividing by it.
fn least_value(real: &Expr) -> Option<f64> {
    match &real.kind {
        Kind::Binary(Binary::Multiply, operands) if operands[0] == operands[1] => Some(0.0),
        Kind::Binary(Binary::Add, operands) => {
            Some(least_value(&operands[0])? + least_value(&operands[1])?)
        }
        _ => real.as_real(),
    }
}
