//! Relies on the ranges at last: tests that must pass go, and each operator takes the cheapest
//! form that gives the same result where it stands.
//!
//! **Invariant:** what an operator relies on is in the ranges of its operands. From here on no
//! expression may be evaluated anywhere new, which is why this comes after the passes that do so.

use std::collections::HashMap;

use crate::ir::{
    Binary, Expr, Function, Kind, Op, Program, Requirement, Test, Type, Unary, rewrite,
    walk_exprs_mut,
};
use crate::operators::Arithmetic;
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
    rewrite(&mut function.body, &mut |mut statement, block| match statement.op.test() {
        Some(test) if matches!(statement.op, Op::Assume(_)) || test.verdict() == Some(true) => {
            if let (Some(var), Requirement::Within(range)) = (test.result, test.requirement) {
                passed.insert(var, range);
            }
            block.extend(statement.op.decided(true).map(|op| op.at(statement.at)));
        }
        _ => {
            if let Op::Guard(test) = &mut statement.op {
                drop_implied_bound(test);
            }
            block.push(statement);
        }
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
    super::clean(function);
}

fn drop_implied_bound(Test { value, requirement, .. }: &mut Test) {
    match requirement {
        Requirement::Within(range) if value.range().low >= range.low => range.low = i64::MIN,
        Requirement::Within(range) if value.range().high <= range.high => range.high = i64::MAX,
        _ => {}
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
