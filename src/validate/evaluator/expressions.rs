//! The meaning of each operator, and what it requires of its operands.

use super::effects::Access;
use super::{Activation, Machine, Step, Value, claim};
use crate::ir::{Binary, Expr, Kind, Range, Unary};
use crate::runtime::{nearest, whole_or_bits};
use crate::validate::behaviour::Ending;

impl<'a> Machine<'a, '_> {
    pub(super) fn operands(
        &mut self,
        exprs: impl IntoIterator<Item = &'a Expr, IntoIter: DoubleEndedIterator>,
        here: &mut Activation,
    ) -> Step<Vec<Value>> {
        if !self.claims.right_to_left {
            return exprs.into_iter().map(|expr| self.expr(expr, here)).collect();
        }
        let values: Vec<_> =
            exprs.into_iter().rev().map(|expr| self.expr(expr, here)).collect::<Step<_>>()?;
        Ok(values.into_iter().rev().collect())
    }

    pub(super) fn expr(&mut self, expr: &'a Expr, here: &mut Activation) -> Step<Value> {
        let (value, width) = (self.wide(expr, here)?, self.claims.width);
        if let (Value::Int(n), None) = (&value, expr.as_int()) {
            claim(width.wrap(*n) == *n, || format!("{n} does not fit in {} bits", width.count()))?;
        }
        Ok(value)
    }

    fn wide(&mut self, expr: &'a Expr, here: &mut Activation) -> Step<Value> {
        let undefined = |operands: &[Value]| {
            Ending::Unsound(format!(
                "{:.60} is undefined for {operands:?}",
                format!("{:?}", expr.kind)
            ))
        };
        let value = match &expr.kind {
            Kind::Int(value) => Value::Int(*value),
            Kind::Real(bits) => Value::Real(f64::from_bits(*bits)),
            Kind::Text(bytes) => Value::Text(bytes.clone()),
            Kind::Var(var) => here.variables[var.index()].clone().expect("it has been assigned"),
            Kind::Frame(offset) => {
                let Activation { frame, function, .. } = *here;
                claim(function.frames.has(frame), || format!("{frame} is not among the frames"))?;
                Value::Int(frame + offset)
            }
            Kind::Load(place) => {
                let address = self.expr(&place.address, here)?.int();
                self.cell(place, address, Access::Read)?.clone()
            }
            Kind::Unary(op, operand) => {
                let evaluate = if let Unary::Wrap(_) = op { Self::wide } else { Self::expr };
                let operand = evaluate(self, operand, here)?;
                unary(*op, &operand).ok_or_else(|| undefined(&[operand]))?
            }
            Kind::Binary(op @ (Binary::And | Binary::Or), operands) => {
                let first = self.expr(&operands[0], here)?;
                let decides = (first.int() == 1) == (*op == Binary::Or);
                if decides { first } else { self.expr(&operands[1], here)? }
            }
            Kind::Binary(op, operands) => {
                let operands = self.operands(&operands[..], here)?;
                binary(*op, &operands[0], &operands[1]).ok_or_else(|| undefined(&operands))?
            }
            Kind::Choose(operands) => {
                let holds = self.expr(&operands[0], here)?.int() == 1;
                self.expr(&operands[if holds { 1 } else { 2 }], here)?
            }
            Kind::Apply(routine, arguments) => {
                let arguments = self.operands(arguments, here)?;
                self.routine(routine, &arguments, (0, 0))?.expect("a pure routine has a result")
            }
            Kind::Closure(id, captured) => {
                Value::Closure(*id, self.operands(captured, here)?.into())
            }
            Kind::Nested(statement) => self.action(statement, here)?.remove(0),
        };
        let range = self.claims.ranges.of(expr);
        claim(is_in(range, &value), || format!("{value:?} is not in its range, {range}"))?;
        Ok(value)
    }
}

fn is_in(range: Range, value: &Value) -> bool {
    match *value {
        Value::Int(value) => range.has(value),
        Value::Real(value) => {
            range == Range::FULL || Range::as_whole(value).is_some_and(|n| range.has(n))
        }
        Value::Text(_) | Value::Closure(..) => true,
    }
}

fn unary(op: Unary, operand: &Value) -> Option<Value> {
    use Value::{Int, Real};
    Some(match (op, operand) {
        (Unary::Not, Int(truth)) => Int(1 - truth),
        (Unary::FromBool, &Int(truth)) => Int(truth),
        (Unary::Wrap(bits), &Int(n)) => Int(bits.wrap(n)),
        (Unary::Absolute, Int(n)) => Int(n.wrapping_abs()),
        (Unary::ToReal { exact }, &Int(n)) if !exact || Range::WHOLE.has(n) => Real(n as f64),
        (Unary::Negate, Real(x)) => Real(-x),
        (Unary::Absolute, Real(x)) => Real(x.abs()),
        (Unary::ToBits, Real(x)) => Int(x.to_bits() as i64),
        (Unary::FromWholeOrBits, &Int(n)) => Real(whole_or_bits(n)),
        (Unary::Round, &Real(x)) => Int(nearest(x)),
        (Unary::Truncate, &Real(x)) => Int(x as i64),
        (Unary::ToInt, &Real(x)) => Int(Range::as_whole(x)?),
        _ => return None,
    })
}

fn binary(op: Binary, left: &Value, right: &Value) -> Option<Value> {
    let (y, x) = match (left, right) {
        (&Value::Int(y), &Value::Int(x)) => (y, x),
        _ => return on_reals(op, left.real(), right.real()),
    };
    let is_unsigned = |bits: u32| [y, x].iter().all(|&n| n >= 0 && i128::from(n) >> bits == 0);
    let result = match op {
        Binary::Add => y.checked_add(x),
        Binary::Subtract => y.checked_sub(x),
        Binary::Multiply => y.checked_mul(x),
        Binary::Divide => y.checked_div(x),
        Binary::Remainder => y.checked_rem(x),
        Binary::WrappingAdd => Some(y.wrapping_add(x)),
        Binary::WrappingSubtract => Some(y.wrapping_sub(x)),
        Binary::WrappingMultiply => Some(y.wrapping_mul(x)),
        Binary::WrappingDivide => (x != 0).then(|| y.wrapping_div(x)),
        Binary::WrappingRemainder => (x != 0).then(|| y.wrapping_rem(x)),
        Binary::CappedMultiply => Some(y.checked_mul(x).unwrap_or(i64::MAX)),
        Binary::UnsignedDivide(bits) => y.checked_div(x).filter(|_| is_unsigned(bits.count())),
        Binary::UnsignedRemainder(bits) => y.checked_rem(x).filter(|_| is_unsigned(bits.count())),
        Binary::Bits(op) => (!op.is_shift() || Range::SHIFTS.has(x)).then(|| op.apply(y, x)),
        Binary::Compare(comparison) => Some(comparison.holds(y, x).into()),
        Binary::And | Binary::Or => unreachable!("these may not need their second operand"),
    };
    result.map(Value::Int)
}

fn on_reals(op: Binary, y: f64, x: f64) -> Option<Value> {
    Some(match op {
        Binary::Add => Value::Real(y + x),
        Binary::Subtract => Value::Real(y - x),
        Binary::Multiply => Value::Real(y * x),
        Binary::Divide if x != 0.0 => Value::Real(y / x),
        Binary::Compare(comparison) => Value::Int(comparison.holds(y, x).into()),
        _ => return None,
    })
}
