//! Relies on the ranges at last: tests that must pass go, and each operator takes the cheapest
//! form that gives the same result where it stands.
//!
//! **Invariant:** what an operator relies on is in the ranges of its operands. From here on no
//! expression may be evaluated anywhere new, which is why this comes after the passes that do so.

use std::collections::HashMap;

use crate::ir::{
    Binary, Expr, Function, Kind, Op, Program, Requirement, Statement, Test, Type, Unary, rewrite,
    walk_exprs_mut,
};
use crate::operators::{Arithmetic, Comparison};
use crate::options::IntBits;

pub(super) fn for_speed(program: &mut Program) -> bool {
    super::each_function(program, |function| commit(function, &[IntBits::Bits32, IntBits::Bits64]))
}

/// Leaves division signed.
pub(super) fn readably(program: &mut Program) -> bool {
    super::each_function(program, |function| commit(function, &[]))
}

fn commit(function: &mut Function, unsigned_widths: &[IntBits]) {
    let mut passed = HashMap::new();
    rewrite(&mut function.body, &mut |Statement { mut op, at }, block| {
        let Some(test) = op.test() else { return block.push(op.at(at)) };
        if let (Some(var), Requirement::Within(range)) = (test.result, test.requirement) {
            passed.insert(var, range);
        }
        if matches!(op, Op::Assume(_)) || test.verdict() == Some(true) {
            return block.extend(op.decided(true).map(|op| op.at(at)));
        } else if let Op::Guard(test, _) = &mut op {
            drop_implied_bound(test);
        }
        block.push(op.at(at));
    });
    walk_exprs_mut(&mut function.body, &mut |expr| match &mut expr.kind {
        // Analysis says nothing of code that it finds is never reached.
        Kind::Var(var) if passed.contains_key(var) => {
            let range = passed[var];
            let narrowed = expr.range().meet(range);
            expr.set_range(if narrowed.is_empty() { range } else { narrowed });
        }
        Kind::Binary(op, operands) if operands[0].ty == Type::Int => {
            *op = cheapest(*op, operands, unsigned_widths);
        }
        Kind::Unary(op @ (Unary::Round | Unary::Truncate), real) if real.range().is_whole() => {
            *op = Unary::ToInt;
        }
        _ => {}
    });
    walk_exprs_mut(&mut function.body, &mut |expr| {
        if let Some(direct) = compared_directly(expr) {
            *expr = direct;
        }
    });
    super::clean(function);
}

/// Mouse has to write `a - b > 0` or `a < b + 1`. Where nothing wraps, they are `a > b` and `a <= b`.
fn compared_directly(expr: &Expr) -> Option<Expr> {
    use Comparison::*;
    let Kind::Binary(Binary::Compare(comparison), sides) = &expr.kind else { return None };
    let terms = |side: &Expr, wanted| match &side.kind {
        Kind::Binary(op, terms) if *op == wanted && side.ty == Type::Int => Some((**terms).clone()),
        _ => None,
    };
    let successor = |side| terms(side, Binary::Add).filter(|[_, one]| one.as_int() == Some(1));
    let (left, comparison, right) = match (comparison, &**sides) {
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

/// A bound of 0 costs nothing either, and shows rustc that an address needs no mask.
fn drop_implied_bound(Test { value, requirement, .. }: &mut Test) {
    let (Requirement::Within(range), known) = (requirement, value.range()) else { return };
    if known.low >= range.low {
        range.low = if range.low >= 0 { 0 } else { i64::MIN };
    } else if known.high <= range.high && range.low < 0 {
        range.high = i64::MAX;
    }
}

fn cheapest(op: Binary, [left, right]: &[Expr; 2], unsigned_widths: &[IntBits]) -> Binary {
    let arithmetic =
        op.arithmetic().or((op == Binary::CappedMultiply).then_some(Arithmetic::Multiply));
    let pays = |&&width: &&IntBits| right.as_int().is_none_or(|by| divides_quickly(by, width));
    let widths = unsigned_widths.iter().filter(pays);
    let unsigned = widths.filter_map(|&width| match arithmetic? {
        Arithmetic::Divide => Some(Binary::UnsignedDivide(width)),
        Arithmetic::Remainder => Some(Binary::UnsignedRemainder(width)),
        _ => None,
    });
    unsigned.chain(arithmetic.map(Binary::plain)).find(|form| form.suits(left, right)).unwrap_or(op)
}

/// Whether unsigned division by this constant beats signed. Compilers multiply by a reciprocal,
/// which for some odd divisors needs a bit more than the width has.
fn divides_quickly(divisor: i64, width: IntBits) -> bool {
    let Some(log) = divisor.checked_ilog2() else { return false };
    let divisor = divisor as u128;
    if divisor.is_power_of_two() {
        // A mask is no quicker for being narrow, and the casts hide what expressions share.
        return width == IntBits::Bits64;
    }
    divisor.is_multiple_of(2) || divisor - (1 << (width.count() + log)) % divisor < 1 << log
}
