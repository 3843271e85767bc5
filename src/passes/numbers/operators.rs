//! Gives each operator the cheapest form that has the same result where it stands.
//!
//! ```text
//! (i +% 1) /% 10    →    (i + 1) /u32 10        if i is in 0..=999
//! ```
//!
//! The new form may be undefined outside the ranges of its operands, so it must never move up.

use crate::analysis::ranges::Ranges;
use crate::ir::{Binary, Expr, Kind, Program, Type, Unary, walk_exprs_mut};
use crate::operators::Arithmetic;
use crate::options::IntBits;

pub(super) fn plain(program: &mut Program, ranges: &Ranges) -> bool {
    select(program, ranges, &[])
}

pub(super) fn fastest(program: &mut Program, ranges: &Ranges) -> bool {
    select(program, ranges, &[IntBits::Bits32, IntBits::Bits64])
}

fn select(program: &mut Program, ranges: &Ranges, unsigned_widths: &[IntBits]) -> bool {
    for function in &mut program.functions {
        walk_exprs_mut(&mut function.body, &mut |expr| match &mut expr.kind {
            Kind::Binary(op, operands) if operands[0].ty == Type::Int => {
                let [left, right] = &**operands;
                let suits = |form: &Binary| ranges.suits(*form, left, right);
                *op = forms(*op, right, unsigned_widths).find(suits).unwrap_or(*op);
            }
            Kind::Unary(op @ (Unary::Round | Unary::Truncate), real)
                if ranges.of(real).is_whole() =>
            {
                *op = Unary::ToInt;
            }
            _ => {}
        });
    }
    true
}

/// Cheapest first.
fn forms(op: Binary, right: &Expr, unsigned_widths: &[IntBits]) -> impl Iterator<Item = Binary> {
    let arithmetic =
        op.arithmetic().or((op == Binary::CappedMultiply).then_some(Arithmetic::Multiply));
    let pays = |&&width: &&IntBits| right.as_int().is_none_or(|by| divides_quickly(by, width));
    let unsigned =
        unsigned_widths.iter().filter(pays).filter_map(move |&width| match arithmetic? {
            Arithmetic::Divide => Some(Binary::UnsignedDivide(width)),
            Arithmetic::Remainder => Some(Binary::UnsignedRemainder(width)),
            _ => None,
        });
    unsigned.chain(arithmetic.map(Binary::plain))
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
