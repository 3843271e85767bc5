//! Constructors that fold constants and identities. Every rule is exact, for −0 and NaN too.
//!
//! A rule may drop an operand whose value does not matter, so these are for pure expressions only.

use super::{Binary, Expr, Kind, Spelling, Type, Unary};
use crate::operators::{Arithmetic, BitOp, Comparison};
use crate::options::IntBits;
use crate::runtime::nearest;

impl Expr {
    pub fn unary(self, op: Unary) -> Self {
        use Unary::*;
        if let Some(folded) = fold_unary(op, &self) {
            let converts = matches!(op, ToReal { .. } | Round | Truncate | Wrap(_));
            let keeps_spelling = converts && self.spelling != Spelling::Digits;
            return if keeps_spelling { folded.spelt(self.spelling) } else { folded };
        }
        let op = match (op, &self.kind) {
            (ToReal { .. }, Kind::Frame(_) | Kind::Unary(FromBool, _)) => ToReal { exact: true },
            _ => op,
        };
        let ty = op.result_type(self.ty).expect("an operand suits its operator");
        Self::new(Kind::Unary(op, Box::new(self)), ty)
    }

    pub fn binary(self, op: Binary, right: Self) -> Self {
        if let Some(folded) = fold_binary(op, &self, &right) {
            let offsets = matches!(op.arithmetic(), Some(Arithmetic::Add | Arithmetic::Subtract));
            let lettered = [&self, &right].map(|each| each.spelling == Spelling::Letter);
            let is_address = offsets && lettered[0] != lettered[1];
            return if is_address { folded.spelt(Spelling::Letter) } else { folded };
        }
        let ty = op.result_type(self.ty).expect("operands suit their operator");
        Self::new(Kind::Binary(op, Box::new([self, right])), ty)
    }

    pub fn compare(self, comparison: Comparison, right: Self) -> Self {
        self.binary(Binary::Compare(comparison), right)
    }

    pub fn negated(self) -> Self {
        self.unary(Unary::Not)
    }

    pub fn plus(self, offset: i64) -> Self {
        self.binary(Binary::WrappingAdd, Self::int(offset))
    }

    /// Converts to the nearest double, or towards zero to an integer.
    pub fn converted(self, ty: Type) -> Self {
        match (self.ty, ty) {
            (Type::Int, Type::Real) => self.unary(Unary::ToReal { exact: false }),
            (Type::Real, Type::Int) => self.unary(Unary::Truncate),
            _ => self,
        }
    }

    /// Converts a number that both types hold exactly.
    pub fn exactly_as(self, ty: Type) -> Self {
        match (self.ty, ty) {
            (Type::Int, Type::Real) => self.unary(Unary::ToReal { exact: true }),
            _ => self.converted(ty),
        }
    }

    /// The integer that a real was exactly converted from.
    pub fn as_converted_int(&self) -> Option<Self> {
        match &self.kind {
            Kind::Real(_) => self.as_whole().map(|whole| Self::int(whole).spelt(self.spelling)),
            Kind::Unary(Unary::ToReal { exact: true }, int) => Some((**int).clone()),
            _ => None,
        }
    }

    /// For a number that is made of truth values and so is never negative, when it is positive.
    fn as_condition(&self) -> Option<Self> {
        match &self.kind {
            Kind::Unary(Unary::FromBool, test) => Some((**test).clone()),
            Kind::Unary(Unary::ToReal { .. }, number) => number.as_condition(),
            // A sum of a few truth values, or their product, stays far below 2¹⁵.
            Kind::Unary(Unary::Wrap(_), number) if self.size() < 60 => number.as_condition(),
            Kind::Binary(op, operands) => {
                let logic = match (op, op.arithmetic()) {
                    (Binary::Bits(BitOp::Or), _) | (_, Some(Arithmetic::Add)) => Binary::Or,
                    // Beyond a few factors, a product of sums could wrap.
                    (_, Some(Arithmetic::Multiply)) if self.size() < 60 => Binary::And,
                    _ => return None,
                };
                Some(operands[0].as_condition()?.binary(logic, operands[1].as_condition()?))
            }
            _ => None,
        }
    }

    /// Folds the outermost operator again, after an operand has changed.
    pub fn refold(&mut self) {
        let rebuilt = match self.kind {
            Kind::Unary(op, ref mut operand) => operand.take().unary(op),
            Kind::Binary(op, ref mut operands) => operands[0].take().binary(op, operands[1].take()),
            _ => return,
        };
        *self = rebuilt.in_place_of(self);
    }
}

fn fold_unary(op: Unary, operand: &Expr) -> Option<Expr> {
    use Unary::*;
    Some(match (op, &operand.kind) {
        (Not, &Kind::Int(value)) => Expr::truth(value == 0),
        (FromBool, &Kind::Int(value)) => Expr::int(value),
        (Wrap(IntBits::Bits64), _) => operand.clone(),
        (Wrap(bits), &Kind::Int(value)) => Expr::int(bits.wrap(value)),
        (ToReal { .. }, &Kind::Int(value)) => Expr::real(value as f64),
        (Negate, Kind::Real(_)) => Expr::real(-operand.as_real()?),
        (Round, Kind::Real(_)) => Expr::int(nearest(operand.as_real()?)),
        (Truncate | ToInt, Kind::Real(_)) => Expr::int(operand.as_real()? as i64),
        (Absolute, Kind::Real(_)) => Expr::real(operand.as_real()?.abs()),
        (Absolute, &Kind::Int(value)) => Expr::int(value.wrapping_abs()),
        (Round | Truncate | ToInt, _) => operand.as_converted_int()?,
        (Not, Kind::Unary(Not, inner)) => (**inner).clone(),
        (Not, Kind::Binary(Binary::Compare(comparison), operands)) => {
            let [left, right] = (**operands).clone();
            let equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
            (left.ty == Type::Int || equality).then(|| left.compare(comparison.negated(), right))?
        }
        (Not, Kind::Binary(op @ (Binary::And | Binary::Or), operands)) => {
            let [left, right] = operands.each_ref().map(|each| fold_unary(Not, each));
            left?.binary(if *op == Binary::And { Binary::Or } else { Binary::And }, right?)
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
        Binary::Bits(op) => match (&left.kind, &right.kind) {
            (Kind::Unary(Unary::FromBool, y), Kind::Unary(Unary::FromBool, x))
                if op == BitOp::And =>
            {
                Some((**y).clone().binary(Binary::And, (**x).clone()).unary(Unary::FromBool))
            }
            _ => Some(Expr::int(op.apply(left.as_int()?, right.as_int()?))),
        },
        Binary::And | Binary::Or => {
            let (known, other) =
                left.as_int().zip(Some(right)).or(right.as_int().zip(Some(left)))?;
            Some(if (known == 1) == (op == Binary::And) {
                other.clone()
            } else {
                Expr::truth(known == 1)
            })
        }
        Binary::CappedMultiply => {
            Some(Expr::int(left.as_int()?.checked_mul(right.as_int()?).unwrap_or(i64::MAX)))
        }
        Binary::Multiply if let Some([y, x]) = truths(left, right) => {
            Some(y.binary(Binary::And, x).unary(Unary::FromBool).converted(Type::Real))
        }
        _ if left.ty == Type::Real => {
            fold_reals(op.arithmetic()?, left.as_real()?, right.as_real()?)
        }
        _ => fold_integers(op, left, right),
    }
}

/// The conditions behind two reals that are each 1 or 0.
fn truths(left: &Expr, right: &Expr) -> Option<[Expr; 2]> {
    let truth = |real: &Expr| match &real.kind {
        Kind::Unary(Unary::ToReal { .. }, int)
            if let Kind::Unary(Unary::FromBool, test) = &int.kind =>
        {
            Some((**test).clone())
        }
        _ => None,
    };
    Some([truth(left)?, truth(right)?])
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
    // Far beyond memory, so that the address of a variable always folds, yet sums cannot wrap.
    let is_offset = |n: i64| (0..1 << 40).contains(&n);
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
        // `A` may be 0, but it shows where the array is.
        (Add, Kind::Int(0), _) | (Add, _, Kind::Int(0))
            if [left, right]
                .iter()
                .any(|each| each.as_int() == Some(0) && each.spelling == Spelling::Letter) =>
        {
            return None;
        }
        (Add | Subtract, _, Kind::Int(0)) | (Multiply | Divide, _, Kind::Int(1)) => left.clone(),
        (Add, Kind::Int(0), _) | (Multiply, Kind::Int(1), _) => right.clone(),
        (Multiply, Kind::Int(0), _) | (Multiply, _, Kind::Int(0)) => Expr::int(0),
        (Divide | Remainder, Kind::Int(0), _) | (Remainder, _, Kind::Int(1 | -1)) => Expr::int(0),
        (Add, &Kind::Frame(offset), &Kind::Int(more)) if is_offset(offset) && is_offset(more) => {
            Expr::frame(offset + more)
        }
        (Add, Kind::Binary(Binary::WrappingAdd, sum), &Kind::Int(more))
            if form.is_total() && is_offset(more) && sum[1].as_int().is_some_and(is_offset) =>
        {
            sum[0].clone().binary(form, Expr::int(sum[1].as_int()? + more))
        }
        (Add, _, &Kind::Int(x)) if form.is_total() && x < 0 && x > i64::MIN => {
            left.clone().binary(Binary::WrappingSubtract, Expr::int(-x))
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
        (Kind::Binary(..), Kind::Int(0) | Kind::Real(0))
            if let Some(positive) = left.as_condition() =>
        {
            by_truth(positive, comparison.holds(0, 0), comparison.holds(1, 0))
        }
        // Conversion may round, but it keeps the sign.
        (Kind::Unary(Unary::ToReal { .. }, int), Kind::Real(0)) => {
            (**int).clone().compare(comparison, Expr::int(0))
        }
        _ if left.ty == Type::Real => {
            left.as_converted_int()?.compare(comparison, right.as_converted_int()?)
        }
        // Nothing lies beyond the ends of the integers.
        (_, &Kind::Int(end @ (i64::MIN | i64::MAX)))
            if comparison.holds(end, end) == comparison.holds(0, end) =>
        {
            Expr::truth(comparison.holds(end, end))
        }
        (Kind::Binary(Binary::Bits(op), operands), &Kind::Int(x))
            if matches!(comparison, Comparison::Equal | Comparison::NotEqual)
                && operands.iter().filter_map(Expr::as_int).any(|mask| rules_out(*op, mask, x)) =>
        {
            Expr::truth(comparison == Comparison::NotEqual)
        }
        (Kind::Unary(Unary::FromBool, test), &Kind::Int(x)) => {
            by_truth((**test).clone(), comparison.holds(0, x), comparison.holds(1, x))
        }
        _ => return None,
    })
}

/// The condition that has these values when `test` fails and when it holds.
fn by_truth(test: Expr, if_false: bool, if_true: bool) -> Expr {
    match (if_false, if_true) {
        (false, true) => test,
        (true, false) => test.negated(),
        (both, _) => Expr::truth(both),
    }
}

/// Whether nothing combined with `mask` can give `result`.
fn rules_out(op: BitOp, mask: i64, result: i64) -> bool {
    matches!(op, BitOp::And | BitOp::Or) && op.apply(result, mask) != result
}
