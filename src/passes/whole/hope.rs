//! Uses integers for what looks whole, behind guards that restart if it is not.

use super::guess::{ExactDivisors, Guess};
use super::retype::{self, Converter, Site};
use crate::ir::{Binary, Expr, Hope, Kind, Program, Range, Requirement, Type, Unary};
use crate::operators::{BitOp, Comparison};

pub(in crate::passes) fn run(program: &mut Program) -> bool {
    if program.layout.cell != Type::Real {
        return false;
    }
    let Guess { exact_divisors, reals, pays } = Guess::new(program);
    if pays {
        retype::apply(program, |holder| !reals.contains_key(&holder), &Hoped(exact_divisors));
        crate::passes::clean_all(program);
    }
    pays
}

struct Hoped(Vec<ExactDivisors>);

/// Whether −0 would show where a value is used.
#[derive(Clone, Copy, PartialEq)]
enum Zero {
    Signed,
    Unsigned,
}

impl Converter for Hoped {
    fn improve(&self, expr: &mut Expr, site: &mut Site) {
        // Conversions inside come first, but doubles wait to be asked for as integers.
        expr.operands_mut().iter_mut().for_each(|operand| self.improve(operand, site));
        let looks_whole =
            |real: &Expr| real.ty == Type::Real && self.0[site.id.0].looks_whole(real, &|_| false);
        let (op, [y, x]) = match &mut expr.kind {
            Kind::Unary(Unary::Truncate, quotient) if matches!(&quotient.kind, Kind::Binary(Binary::Divide, operands) if operands.iter().all(looks_whole)) => {
                (Binary::WrappingDivide, take_both(quotient))
            }
            Kind::Unary(Unary::Round | Unary::Truncate, real) if looks_whole(real) => {
                return *expr = convert(real.take(), Zero::Unsigned, site);
            }
            Kind::Binary(op @ Binary::Compare(_), operands) if operands.iter().all(looks_whole) => {
                (*op, take_both(expr))
            }
            _ => return,
        };
        *expr = convert(y, Zero::Unsigned, site).binary(op, convert(x, Zero::Unsigned, site));
    }

    fn integer(&self, real: Expr, site: &mut Site) -> Expr {
        convert(real, Zero::Signed, site)
    }
}

fn take_both(binary: &mut Expr) -> [Expr; 2] {
    [0, 1].map(|index| binary.operands_mut()[index].take())
}

/// The integer that `real` is, if the guards that this adds pass.
fn convert(mut real: Expr, zero: Zero, site: &mut Site) -> Expr {
    let exact = Requirement::Within(Range::EXACT);
    let nought = || Expr::int(0);
    match real.kind {
        Kind::Unary(Unary::ToReal, integer) if integer.range().is_whole() => *integer,
        Kind::Unary(Unary::ToReal, integer) => site.guarded(*integer, exact, Hope::Exact),
        Kind::Unary(Unary::Absolute, operand) => {
            convert(*operand, Zero::Unsigned, site).unary(Unary::Absolute)
        }
        Kind::Unary(Unary::Negate, operand) => {
            let mut operand = convert(*operand, Zero::Unsigned, site);
            if zero == Zero::Signed {
                operand = site.guarded(operand, Requirement::NonZero, Hope::PlusZero);
            }
            nought().binary(Binary::WrappingSubtract, operand)
        }
        // Only −0 + −0 and −0 − 0 give −0.
        Kind::Binary(op @ (Binary::Add | Binary::Subtract), _) => {
            let [y, x] = take_both(&mut real);
            let is_held =
                matches!(x.kind, Kind::Unary(Unary::ToReal, _)) || x.as_converted_int().is_some();
            let y =
                convert(y, if op == Binary::Add && is_held { Zero::Unsigned } else { zero }, site);
            let op = if op == Binary::Add { Binary::WrappingAdd } else { Binary::WrappingSubtract };
            let sum = y.binary(op, convert(x, Zero::Unsigned, site));
            site.guarded(sum, exact, Hope::Exact)
        }
        Kind::Binary(op @ (Binary::Multiply | Binary::Divide), _) => {
            let [y, x] = take_both(&mut real).map(|operand| {
                let integer = convert(operand, zero, site);
                site.pinned(integer)
            });
            if op == Binary::Divide {
                let positive = Requirement::Within(Range::new(1, Range::EXACT.high));
                let x = site.guarded(x, positive, Hope::PositiveDivisor);
                let remainder = y.clone().binary(Binary::WrappingRemainder, x.clone());
                site.require(remainder.compare(Comparison::Equal, nought()), Hope::NoRemainder);
                return y.binary(Binary::WrappingDivide, x);
            }
            let product = site.guarded(
                y.clone().binary(Binary::CappedMultiply, x.clone()),
                exact,
                Hope::Exact,
            );
            if zero == Zero::Signed && y != x {
                let signs = y
                    .binary(Binary::Bits(BitOp::Or), x)
                    .compare(Comparison::GreaterOrEqual, nought());
                let is_nonzero = product.clone().compare(Comparison::NotEqual, nought());
                site.require(signs.binary(Binary::Or, is_nonzero), Hope::PlusZero);
            }
            product
        }
        _ => real
            .as_converted_int()
            .unwrap_or_else(|| site.guarded(real, Requirement::Whole, Hope::Whole)),
    }
}
