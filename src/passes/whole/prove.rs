//! Uses integers where range analysis has shown that they will do.

use super::retype::{self, Converter, Site};
use crate::analysis::flows::{Flows, Holder, Source};
use crate::ir::{Binary, Expr, Kind, Program, Space, Type, Unary};
use crate::operators::Arithmetic;

pub(in crate::passes) fn run(program: &mut Program) -> bool {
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
            Source::Expr(value) => !value.range().is_whole(),
            Source::Holder(holder) => is_fixed(holder) || reals.contains_key(&holder),
            Source::Routine(_) => true,
        },
        |a, b| a || b,
    );
    reals.extend(
        Holder::at_boundaries(program)
            .filter(|&holder| is_fixed(holder))
            .map(|holder| (holder, true)),
    );
    drop(must_be_real);
    retype::apply(program, |holder| !reals.contains_key(&holder), &Proven);
    crate::passes::clean_all(program)
}

struct Proven;

impl Converter for Proven {
    fn improve(&self, expr: &mut Expr, _: &mut Site) {
        expr.walk_mut(&mut use_integers);
    }

    fn integer(&self, real: Expr, _: &mut Site) -> Expr {
        real.converted(Type::Int)
    }
}

/// Does an operation on converted integers before the conversion instead.
fn use_integers(expr: &mut Expr) {
    let range = expr.range();
    let integers =
        |operands: &[Expr; 2]| operands[0].as_converted_int().zip(operands[1].as_converted_int());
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
        Some(integer) => *expr = integer.known_in(range).converted(expr.ty),
        None => expr.refold(),
    }
}
