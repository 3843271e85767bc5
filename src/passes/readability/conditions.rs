//! Says directly what Mouse has to say in a roundabout way, as it lacks `<=`, `!=` and often `else`.
//!
//! ```text
//! a - b > 0                             →    a > b
//! a < b + 1                             →    a <= b
//! if n > 0 { … }  if n == 0 { … }       →    if n > 0 { … }  if n <= 0 { … }
//! ```
//!
//! The first two need arithmetic that cannot wrap. The last needs `n` never to be negative, and
//! lets the clean-ups make an `else`.

use crate::analysis::ranges::Ranges;
use crate::ir::*;
use crate::operators::Comparison::{self, *};

pub(super) fn run(program: &mut Program, ranges: &Ranges) -> bool {
    for function in &mut program.functions {
        walk_exprs_mut(&mut function.body, &mut |expr| {
            if let Some(direct) = compared_directly(expr) {
                *expr = direct;
            }
        });
        rewrite(&mut function.body, &mut |mut statement, block| {
            if let (Some(before), Op::If { condition, .. }) = (block.last(), &mut statement.op)
                && let Some(opposite) = as_opposite(condition, before, ranges)
            {
                *condition = opposite;
            }
            block.push(statement);
        });
    }
    true
}

fn compared_directly(expr: &Expr) -> Option<Expr> {
    let Kind::Binary(Binary::Compare(comparison), sides) = &expr.kind else { return None };
    let terms = |side: &Expr, wanted| match &side.kind {
        Kind::Binary(op, terms) if *op == wanted && side.ty == Type::Int => Some((**terms).clone()),
        _ => None,
    };
    let successor = |side| terms(side, Binary::Add).filter(|[_, one]| one.as_int() == Some(1));
    let (left, comparison, right): (_, Comparison, _) = match (comparison, &**sides) {
        (_, [left, zero])
            if zero.as_int() == Some(0)
                && let Some([y, x]) = terms(left, Binary::Subtract) =>
        {
            if y.is_constant() {
                (x, comparison.mirrored(), y)
            } else {
                (y, *comparison, x)
            }
        }
        (Less | GreaterOrEqual, [left, right]) if let Some([right, _]) = successor(right) => {
            (left.clone(), if *comparison == Less { LessOrEqual } else { Greater }, right)
        }
        (Greater | LessOrEqual, [left, right]) if let Some([left, _]) = successor(left) => {
            (left, if *comparison == Greater { GreaterOrEqual } else { Less }, right.clone())
        }
        _ => return None,
    };
    Some(left.compare(comparison, right))
}

/// The condition of the `if` that comes `before`, negated, if that is what `condition` asks.
fn as_opposite(condition: &Expr, before: &Statement, ranges: &Ranges) -> Option<Expr> {
    let Op::If { condition: first, .. } = &before.op else { return None };
    let as_inequality = |condition: &Expr| match &condition.kind {
        Kind::Binary(Binary::Compare(Greater), sides)
            if sides[1].as_int() == Some(ranges.of(&sides[0]).low) =>
        {
            sides[0].clone().compare(NotEqual, sides[1].clone())
        }
        _ => condition.clone(),
    };
    let holds_still = || !first.loads() && !assigns_input(std::slice::from_ref(before), first);
    let are_opposites = as_inequality(first) == as_inequality(condition).negated();
    (are_opposites && holds_still()).then(|| first.clone().negated())
}
