//! Uses integers for the doubles that look whole, behind guards that restart if they are not.
//!
//! ```text
//! X = read_real();  X = X - 3.0    →    X = guard read_real() is whole;  X = guard X - 3 is exact
//! ```
//!
//! If the guards pass, every such value is a whole number of at most 2⁵³, and not a −0 that could show.

use super::guess::{ExactDivisors, Guess};
use super::retype::{self, Converter, Site};
use crate::analysis::ranges::Ranges;
use crate::ir::*;
use crate::operators::{BitOp, Comparison};

pub(super) fn run(program: &mut Program, ranges: &Ranges) -> bool {
    if program.layout.cell != Type::Real {
        return false;
    }
    let Guess { exact_divisors, reals, pays } = Guess::new(program, ranges);
    if pays {
        retype::apply(program, &reals, &Speculated { exact_divisors, ranges });
    }
    pays
}

struct Speculated<'a> {
    exact_divisors: PerFunction<ExactDivisors>,
    ranges: &'a Ranges,
}

/// Whether −0 would show where a value is used.
#[derive(Clone, Copy, PartialEq)]
enum Zero {
    Signed,
    Unsigned,
}

impl Converter for Speculated<'_> {
    fn improve(&self, expr: &mut Expr, site: &mut Site) {
        // Conversions inside come first, but doubles wait to be asked for as integers.
        expr.operands_mut().iter_mut().for_each(|operand| self.improve(operand, site));
        let looks_whole = |real: &Expr| {
            real.ty == Type::Real
                && self.exact_divisors[site.id].looks_whole(real, self.ranges, &|_| false)
        };
        let (op, [y, x]) = match &mut expr.kind {
            Kind::Unary(Unary::Truncate, quotient)
                if matches!(quotient.kind, Kind::Binary(Binary::Divide, _))
                    && quotient.operands().iter().all(looks_whole) =>
            {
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
        Kind::Unary(Unary::ToReal { exact: true }, integer) => *integer,
        Kind::Unary(Unary::ToReal { .. }, integer) => site.guarded(*integer, exact, Reason::Exact),
        Kind::Unary(Unary::Absolute, operand) => {
            convert(*operand, Zero::Unsigned, site).unary(Unary::Absolute)
        }
        Kind::Unary(Unary::Negate, operand) => {
            let mut operand = convert(*operand, Zero::Unsigned, site);
            if zero == Zero::Signed {
                operand = site.guarded(operand, Requirement::NonZero, Reason::PlusZero);
            }
            nought().binary(Binary::WrappingSubtract, operand)
        }
        // Only −0 + −0 and −0 − 0 give −0.
        Kind::Binary(op @ (Binary::Add | Binary::Subtract), _) => {
            let [y, x] = take_both(&mut real);
            let is_held = matches!(x.kind, Kind::Unary(Unary::ToReal { .. }, _))
                || x.as_converted_int().is_some();
            let y =
                convert(y, if op == Binary::Add && is_held { Zero::Unsigned } else { zero }, site);
            let op = if op == Binary::Add { Binary::WrappingAdd } else { Binary::WrappingSubtract };
            let sum = y.binary(op, convert(x, Zero::Unsigned, site));
            site.guarded(sum, exact, Reason::Exact)
        }
        Kind::Binary(op @ (Binary::Multiply | Binary::Divide), _) => {
            let [y, x] = take_both(&mut real).map(|operand| {
                let integer = convert(operand, zero, site);
                site.pinned(integer)
            });
            if op == Binary::Divide {
                let positive = Requirement::Within(Range::new(1, Range::EXACT.high));
                let x = site.guarded(x, positive, Reason::PositiveDivisor);
                let remainder = y.clone().binary(Binary::WrappingRemainder, x.clone());
                site.require(remainder.compare(Comparison::Equal, nought()), Reason::NoRemainder);
                return y.binary(Binary::WrappingDivide, x);
            }
            let product = y.clone().binary(Binary::CappedMultiply, x.clone());
            let product = site.guarded(product, exact, Reason::Exact);
            if zero == Zero::Signed && y != x {
                let signs = y
                    .binary(Binary::Bits(BitOp::Or), x)
                    .compare(Comparison::GreaterOrEqual, nought());
                let is_nonzero = product.clone().compare(Comparison::NotEqual, nought());
                site.require(signs.binary(Binary::Or, is_nonzero), Reason::PlusZero);
            }
            product
        }
        _ => real
            .as_converted_int()
            .unwrap_or_else(|| site.guarded(real, Requirement::Whole, Reason::Whole)),
    }
}
