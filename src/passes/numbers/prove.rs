//! Uses integers for the doubles that range analysis has shown to be whole.
//!
//! ```text
//! I: real = 0.0;  loop { …;  I = I + 1.0 }    →    I: int = 0;  loop { …;  I = I + 1 }
//! ```
//!
//! Every such value is a whole number of at most 2⁵³, and not −0.

use super::retype::{self, Converter, Site};
use crate::analysis::flows::{Flow, Flows, Holder, Producer, Solution};
use crate::analysis::ranges::Ranges;
use crate::ir::*;
use crate::operators::Arithmetic;

pub(super) fn run(program: &mut Program, ranges: &Ranges) -> bool {
    if program.layout.cell != Type::Real {
        return false;
    }
    // Ranges do not follow a value through the stack, a closure, or memory outside the heap.
    let is_low = |place: &Place| place.space == Space::Memory && program.static_at(place).is_none();

    let unfollowed = [
        (Holder::Stack, true),
        (Holder::Closures, true),
        (Holder::Space(Space::Memory), program.places().any(|(_, place)| is_low(place))),
        (Holder::Space(Space::Array), program.layout.persistent),
    ];
    let mut reals = retype::must_be_real(program);
    reals.extend(unfollowed.into_iter().filter(|(_, is_so)| *is_so));
    let is_real = |flow: &Flow, reals: &Solution<bool>| match flow.from {
        Producer::Expr(value) => !ranges.of(value).is_whole(),
        Producer::Holder(holder) => reals.contains_key(&holder),
        Producer::Routine(_) => true,
    };
    let reals = Flows::by_storage(program).solve(reals, is_real, |a, b| a || b);
    retype::apply(program, &reals, &Proven(ranges));
    true
}

struct Proven<'a>(&'a Ranges);

impl Converter for Proven<'_> {
    fn improve(&self, expr: &mut Expr, _: &mut Site) {
        expr.walk_mut(&mut |inner| use_integers(inner, self.0));
    }

    fn integer(&self, real: Expr, _: &mut Site) -> Expr {
        real.converted(Type::Int)
    }
}

/// Does an operation on converted integers before the conversion instead.
fn use_integers(expr: &mut Expr, ranges: &Ranges) {
    let range = ranges.of(expr);
    let integers =
        |operands: &[Expr; 2]| operands[0].as_converted_int().zip(operands[1].as_converted_int());
    if let Kind::Unary(Unary::ToReal { exact }, _) = &mut expr.kind {
        *exact |= range.is_whole();
    }
    let integer = match &expr.kind {
        _ if !range.is_whole() => None,
        Kind::Binary(op, operands) if expr.ty == Type::Real => {
            let op = op.arithmetic().filter(|&op| op != Arithmetic::Divide);
            op.zip(integers(operands)).map(|(op, (y, x))| y.binary(Binary::wrapping(op), x))
        }
        Kind::Unary(Unary::Negate, operand) => {
            operand.as_converted_int().map(|x| Expr::int(0).binary(Binary::WrappingSubtract, x))
        }
        Kind::Unary(Unary::Absolute, operand) => {
            operand.as_converted_int().map(|x| x.unary(Unary::Absolute))
        }
        Kind::Unary(Unary::Truncate, quotient) => match &quotient.kind {
            Kind::Binary(Binary::Divide, operands) => {
                integers(operands).map(|(y, x)| y.binary(Binary::WrappingDivide, x))
            }
            _ => None,
        },
        _ => None,
    };
    match integer {
        Some(integer) => *expr = integer.in_place_of(expr).exactly_as(expr.ty),
        None => expr.refold(),
    }
}
