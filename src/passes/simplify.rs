//! Uses the inferred ranges: known values become constants, checks that cannot fail become
//! `false`, and arithmetic that cannot wrap becomes plain.
//!
//! **Invariant:** every expression keeps its value wherever it is actually evaluated.

use crate::analysis::ranges::before_wrapping;
use crate::ir::{Binary, Expr, Function, Kind, Range, Type, Unary, walk_exprs_mut};
use crate::options::IntBits;
use crate::syntax::ast::Arithmetic;

pub(super) fn run(function: &mut Function) {
    walk_exprs_mut(&mut function.body, &mut |expr| {
        if let Some(value) = expr.range().single() {
            // A frame keeps its form, which is what identifies a local.
            if !matches!(expr.kind, Kind::Frame(_)) {
                *expr = Expr::number(value, expr.ty);
            }
            return;
        }
        expr.refold();
        let range = expr.range();
        match &mut expr.kind {
            Kind::Binary(op, operands) if operands[0].ty == Type::Int => {
                *op = cheapest(*op, &operands[0], &operands[1])
            }
            Kind::Unary(Unary::Wrap(bits), operand)
                if [operand.range().low, operand.range().high]
                    .iter()
                    .all(|&end| bits.wrap(end) == end) =>
            {
                *expr = operand.take().known_in(range);
            }
            Kind::Unary(op @ (Unary::Round | Unary::Truncate), operand)
                if operand.range().is_whole() =>
            {
                *op = Unary::ToInt
            }
            _ => {}
        }
    });
}

fn cheapest(op: Binary, left: &Expr, right: &Expr) -> Binary {
    let (y, x) = (left.range(), right.range());
    let fits = |most| y.join(x).is_within(Range::new(0, most));
    let width = if fits(u32::MAX.into()) { IntBits::Bits32 } else { IntBits::Bits64 };
    match op.arithmetic() {
        Some(Arithmetic::Divide) if fits(i64::MAX) => Binary::UnsignedDivide(width),
        Some(Arithmetic::Remainder) if fits(i64::MAX) => Binary::UnsignedRemainder(width),
        Some(kind @ (Arithmetic::Divide | Arithmetic::Remainder))
            if op == Binary::wrapping(kind) =>
        {
            if y.has(i64::MIN) && x.has(-1) {
                op
            } else {
                Binary::plain(kind)
            }
        }
        Some(kind)
            if before_wrapping(op, left, right).is_some_and(|wide| wide.fits().is_some()) =>
        {
            Binary::plain(kind)
        }
        _ => op,
    }
}
