//! Removes what a value does with itself.
//!
//! ```text
//! memory[X] = memory[X];  print(y - y);  print(a + b == b + a)    →    print(0);  print(true)
//! ```
//!
//! These are the only rules that drop a fetch whose value matters. So they wait for the heap's base,
//! which has to be above every variable that was taken to be outside the heap.

use crate::ir::*;
use crate::operators::Arithmetic;

pub(super) fn run(function: &mut Function) -> bool {
    let mut changed = false;
    retain(&mut function.body, &mut |Statement { op, .. }| {
        op.each_expr_mut(|expr| changed |= expr.substitute(&mut |inner| with_itself(inner)));
        let is_idle = matches!(op, Op::Store(place, value) if value.as_load() == Some(place));
        changed |= is_idle;
        !is_idle
    });
    changed
}

/// Only for integers, since NaN differs from itself.
fn with_itself(expr: &Expr) -> Option<Expr> {
    let Kind::Binary(op, sides) = &expr.kind else { return None };
    let result = match op {
        Binary::Compare(comparison) => Expr::truth(comparison.holds(0, 0)),
        _ if op.arithmetic() == Some(Arithmetic::Subtract) => Expr::int(0),
        _ => return None,
    };
    (sides[0].ty != Type::Real && are_same(&sides[0], &sides[1])).then_some(result)
}

/// But for the order of operands that commute.
fn are_same(first: &Expr, second: &Expr) -> bool {
    match (&first.kind, &second.kind) {
        (Kind::Binary(op, ours), Kind::Binary(other_op, theirs)) if op == other_op => {
            let match_up =
                |a: usize| are_same(&ours[0], &theirs[a]) && are_same(&ours[1], &theirs[1 - a]);
            match_up(0) || op.commutes() && match_up(1)
        }
        _ => first == second,
    }
}
