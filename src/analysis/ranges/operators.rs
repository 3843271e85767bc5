//! The range of each operator's result, given the ranges of its operands.

use super::Ranges;
use crate::ir::{Binary, Expr, Kind, Range, Type, Unary, Wide};
use crate::operators::{Arithmetic, BitOp, Comparison};

impl Ranges {
    pub(super) fn unary(&self, op: Unary, operand: &Expr) -> Range {
        let range = self.of(operand);
        match op {
            Unary::Not => Range::new(1 - range.high, 1 - range.low),
            Unary::FromBool | Unary::ToReal { .. } => range,
            Unary::Wrap(bits) => {
                let most = i64::MAX >> (64 - bits.count());
                let representable = Range::new(-most - 1, most);
                if range.is_within(representable) { range } else { representable }
            }
            Unary::Negate if range.is_whole() && !range.has(0) => {
                Range::new(-range.high, -range.low)
            }
            Unary::Negate | Unary::ToBits | Unary::FromWholeOrBits => Range::FULL,
            Unary::Absolute if range.is_whole() => {
                Range::new(range.low.max(-range.high).max(0), range.high.max(-range.low))
            }
            Unary::Absolute => Range::FULL,
            Unary::Truncate => match &operand.kind {
                // The quotient of two such numbers never rounds up to the next whole one.
                Kind::Binary(Binary::Divide, operands)
                    if operands.iter().all(|each| self.of(each).is_within(Range::EXACT)) =>
                {
                    quotient(self.of(&operands[0]), self.of(&operands[1]))
                }
                _ => range,
            },
            Unary::Round | Unary::ToInt => range,
        }
    }

    pub(super) fn binary(&self, op: Binary, left: &Expr, right: &Expr) -> Range {
        let (y, x) = (self.of(left), self.of(right));
        match op {
            Binary::Compare(_) if !self.is_integral(left) || !self.is_integral(right) => {
                Range::TRUTH
            }
            Binary::Compare(comparison) => {
                let can = |comparison| !satisfying(comparison, y, x).is_empty();
                Range::new((!can(comparison.negated())).into(), can(comparison).into())
            }
            Binary::And => Range::new(y.low & x.low, y.high & x.high),
            Binary::Or => Range::new(y.low | x.low, y.high | x.high),
            Binary::CappedMultiply => match self.unwrapped(op, left, right) {
                Some(wide) if wide.low >= i64::MIN.into() && wide.low <= i64::MAX.into() => {
                    wide.clipped()
                }
                _ => Range::FULL,
            },
            Binary::Bits(op) => bits(op, y, x),
            _ if !self.is_integral(left) || !self.is_integral(right) => Range::FULL,
            Binary::Divide if left.ty == Type::Real => Range::FULL,
            Binary::Multiply
                if left.ty == Type::Real
                    && left != right
                    && (y.has(0) && x.low < 0 || x.has(0) && y.low < 0) =>
            {
                // The product may be −0.
                Range::FULL
            }
            _ => match op.arithmetic() {
                Some(Arithmetic::Divide) => quotient(y, x),
                Some(Arithmetic::Remainder) => remainder(y, x),
                _ => self.unwrapped(op, left, right).and_then(Wide::fits).unwrap_or(Range::FULL),
            },
        }
    }

    /// Whether an operator on integers is defined for all the values of these operands.
    pub fn suits(&self, op: Binary, left: &Expr, right: &Expr) -> bool {
        let (y, x) = (self.of(left), self.of(right));
        match op {
            Binary::Divide | Binary::Remainder => !y.has(i64::MIN) || !x.has(-1),
            Binary::UnsignedDivide(bits) | Binary::UnsignedRemainder(bits) => {
                let most = (u64::MAX >> (64 - bits.count())).try_into().unwrap_or(i64::MAX);
                y.join(x).is_within(Range::new(0, most))
            }
            _ => op.is_total() || self.unwrapped(op, left, right).and_then(Wide::fits).is_some(),
        }
    }

    /// The true range of a sum, difference or product.
    pub(super) fn unwrapped(&self, op: Binary, left: &Expr, right: &Expr) -> Option<Wide> {
        let (y, x) = (Wide::from(self.of(left)), Wide::from(self.of(right)));
        match if op == Binary::CappedMultiply { Arithmetic::Multiply } else { op.arithmetic()? } {
            Arithmetic::Add => Some(y.plus(x)),
            Arithmetic::Subtract => Some(y.minus(x)),
            Arithmetic::Multiply if left == right => {
                Some(Wide { low: y.times(x).low.max(0), ..y.times(x) })
            }
            Arithmetic::Multiply => Some(y.times(x)),
            Arithmetic::Divide | Arithmetic::Remainder => None,
        }
    }
}

/// The part of `left` for which the comparison can hold with some value of `right`.
pub(super) fn satisfying(comparison: Comparison, left: Range, right: Range) -> Range {
    let wide = Wide::from(right);
    let (min, max) = (i128::from(i64::MIN), i128::from(i64::MAX));
    let allowed = match comparison {
        Comparison::Less => Wide { low: min, high: wide.high - 1 },
        Comparison::LessOrEqual => Wide { low: min, ..wide },
        Comparison::Equal => wide,
        Comparison::GreaterOrEqual => Wide { high: max, ..wide },
        Comparison::Greater => Wide { low: wide.low + 1, high: max },
        Comparison::NotEqual if right.single() == Some(left.low) => {
            Wide { low: wide.low + 1, high: max }
        }
        Comparison::NotEqual if right.single() == Some(left.high) => {
            Wide { low: min, high: wide.high - 1 }
        }
        Comparison::NotEqual => return left,
    };
    left.meet(allowed.clipped())
}

/// A divisor is never zero: it has been checked.
fn quotient(y: Range, x: Range) -> Range {
    let sides = [x.meet(Range::new(i64::MIN, -1)), x.meet(Range::new(1, i64::MAX))];
    let quotients = sides.into_iter().filter(|side| !side.is_empty()).map(|side| {
        Wide::from(y).at_corners(side.into(), |y, x| y / x).fits().unwrap_or(Range::FULL)
    });
    quotients.reduce(Range::join).unwrap_or(Range::FULL)
}

fn remainder(y: Range, x: Range) -> Range {
    let most = (x.magnitude() - 1).max(0) as i64;
    Range::new(y.low.clamp(-most, 0), y.high.clamp(0, most))
}

fn bits(op: BitOp, y: Range, x: Range) -> Range {
    let shift = Wide::from(x.meet(Range::SHIFTS));
    let shifted = |op: fn(i128, i128) -> i128| {
        (shift.low <= shift.high).then(|| Wide::from(y).at_corners(shift, op).fits()).flatten()
    };
    let result = match op {
        BitOp::And => [y, x]
            .into_iter()
            .filter(|each| each.low >= 0)
            .map(|each| Range::new(0, each.high))
            .reduce(Range::meet),
        BitOp::Or | BitOp::Xor => (y.low >= 0 && x.low >= 0)
            .then(|| Range::new(0, i64::MAX >> ((y.high | x.high).leading_zeros() - 1))),
        BitOp::ShiftLeft => shifted(|y, x| y << x),
        BitOp::ShiftRight => shifted(|y, x| y >> x),
    };
    result.unwrap_or(Range::FULL)
}
