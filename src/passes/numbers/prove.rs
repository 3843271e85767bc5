//! Uses integers for the doubles that range analysis has shown to be whole.
//!
//! ```text
//! I: real = 0.0;  loop { …;  I = I + 1.0 }    →    I: int = 0;  loop { …;  I = I + 1 }
//! ```
//!
//! Every such value is a whole number of at most 2⁵³, and not −0.

use super::retype::{self, Converter, Site};
use crate::analysis::flows::{Flows, Holder, Producer};
use crate::analysis::ranges::Ranges;
use crate::ir::{Binary, Expr, Kind, Program, Space, Type, Unary};
use crate::operators::Arithmetic;

pub(super) fn run(program: &mut Program, ranges: &Ranges) -> bool {
    if program.layout.cell != Type::Real {
        return false;
    }
    let (flows, must_be_real) = (Flows::by_storage(program), retype::must_be_real(program));
    // Ranges do not follow a value through memory outside the heap.
    let uses_low_memory = program.any_op(|op| {
        let mut found = false;
        op.each_place(|place| {
            found |= place.space == Space::Memory && program.static_at(place).is_none()
        });
        found
    });
    let is_fixed = |holder| match holder {
        Holder::Space(Space::Memory) => uses_low_memory,
        Holder::Space(_) => program.layout.persistent,
        Holder::Stack | Holder::Closures => true,
        _ => must_be_real(holder),
    };
    let mut reals = flows.solve(
        |flow, reals| match flow.from {
            _ if is_fixed(flow.to) => true,
            Producer::Expr(value) => !ranges.of(value).is_whole(),
            Producer::Holder(holder) => is_fixed(holder) || reals.contains_key(&holder),
            Producer::Routine(_) => true,
        },
        |a, b| a || b,
    );
    reals.extend(
        Holder::at_boundaries(program)
            .filter(|&holder| is_fixed(holder))
            .map(|holder| (holder, true)),
    );
    drop(must_be_real);
    retype::apply(program, |holder| !reals.contains_key(&holder), &Proven(ranges));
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
