//! Uses the inferred ranges: known values become constants, and tests that cannot pass, failures.
//!
//! **Invariant:** every expression keeps its value wherever it is actually evaluated.

use super::{clean_all, name, prune};
use crate::ir::{Expr, Kind, Op, Program, Unary, walk_exprs_mut, walk_mut};
use crate::options::IntBits;

pub(super) fn run(program: &mut Program) -> bool {
    let mut changed = false;
    for function in &mut program.functions {
        walk_exprs_mut(&mut function.body, &mut |expr| changed |= simplify(expr));
        walk_mut(&mut function.body, &mut |statement| {
            if statement.op.test().is_some_and(|test| test.verdict() == Some(false)) {
                let test = std::mem::replace(&mut statement.op, Op::Stop);
                statement.op = test.decided(false).unwrap_or(Op::Stop);
                changed = true;
            }
        });
    }
    if changed {
        clean_all(program);
        name::run(program, program.layout.floor);
        prune::functions(program);
    }
    changed
}

fn simplify(expr: &mut Expr) -> bool {
    let fits = |bits: IntBits, operand: &Expr| {
        [operand.range().low, operand.range().high].iter().all(|&end| bits.wrap(end) == end)
    };
    let simpler = match (&expr.kind, expr.range().single()) {
        // A frame keeps its form, which is what identifies a local.
        (Kind::Int(_) | Kind::Real(_) | Kind::Frame(_), _) => return false,
        (_, Some(value)) => Expr::number(value, expr.ty),
        (Kind::Unary(Unary::Wrap(bits), operand), _) if fits(*bits, operand) => (**operand).clone(),
        _ => {
            let size = expr.size();
            expr.refold();
            return expr.size() != size;
        }
    };
    *expr = simpler.in_place_of(expr);
    true
}
