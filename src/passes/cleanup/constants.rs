//! Uses the ranges: a value that is known becomes a constant, and a test that cannot pass a failure.
//!
//! ```text
//! W = 8;  if x \ W < W { … }    →    if true { … }
//! ```
//!
//! Every expression keeps its value wherever it is actually evaluated.

use crate::analysis::ranges::Ranges;
use crate::ir::*;
use crate::options::IntBits;

pub(super) fn run(program: &mut Program, ranges: &Ranges) -> bool {
    let mut changed = false;
    for function in &mut program.functions {
        walk_exprs_mut(&mut function.body, &mut |expr| changed |= simplify(expr, ranges));
        rewrite(&mut function.body, &mut |Statement { op, at }, block| {
            let fails = op.test().is_some_and(|test| ranges.verdict(test) == Some(false));
            changed |= fails;
            if block.last().is_none_or(|last| !last.op.is_jump()) {
                block.extend(if fails { op.decided(false) } else { Some(op) }.map(|op| op.at(at)));
            }
        });
    }
    changed
}

fn simplify(expr: &mut Expr, ranges: &Ranges) -> bool {
    let known = ranges.of(expr).single();
    let fits =
        |Range { low, high }, bits: IntBits| [low, high].map(|end| bits.wrap(end)) == [low, high];
    let simpler = match (&mut expr.kind, known) {
        // A frame keeps its form, which is what identifies a local.
        (Kind::Int(_) | Kind::Real(_) | Kind::Frame(_), _) => return false,
        (_, Some(value)) => Expr::number(value, expr.ty),
        (Kind::Unary(Unary::Wrap(bits), operand), _) if fits(ranges.of(operand), *bits) => {
            operand.take()
        }
        (Kind::Unary(Unary::ToReal { exact }, operand), _) => {
            *exact |= ranges.of(operand).is_whole();
            return refolds(expr);
        }
        _ => return refolds(expr),
    };
    *expr = simpler.in_place_of(expr);
    true
}

fn refolds(expr: &mut Expr) -> bool {
    let size = expr.size();
    expr.refold();
    expr.size() != size
}
