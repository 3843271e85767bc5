//! Pieces of output that C and Rust spell alike.

use super::code::{Binding, Code};
use super::page::Page;
use crate::ir::{Binary, Expr, Kind, Range, Reason, Requirement, Spelling, Test, Type, Unary};
use crate::operators::Comparison;
use crate::runtime::ErrorKind;

pub(super) fn frame(offset: i64) -> Code {
    if offset == 0 {
        "frame".into()
    } else {
        Code::from(format!("frame + {offset}")).binding(Binding::Sum)
    }
}

/// The printable character that a constant was written as, in quotes.
pub(super) fn as_character(expr: &Expr) -> Option<String> {
    let code = expr.as_whole().filter(|_| expr.spelling == Spelling::Character)?;
    match u8::try_from(code).ok().filter(|code| (b' '..=b'~').contains(code))? {
        quoted @ (b'\'' | b'\\') => Some(format!("'\\{}'", char::from(quoted))),
        plain => Some(format!("'{}'", char::from(plain))),
    }
}

/// The double whose being true, as `[` has it, is all that a condition asks.
pub(super) fn as_truth_test(condition: &Expr) -> Option<&Expr> {
    let Kind::Unary(Unary::Not, inner) = &condition.kind else { return None };
    let Kind::Binary(Binary::Compare(Comparison::LessOrEqual), operands) = &inner.kind else {
        return None;
    };
    (operands[1].as_real() == Some(0.0)).then_some(&operands[0])
}

/// The runtime's function for an operator that neither language has.
pub(super) fn helper_for(op: Binary) -> Option<String> {
    match op {
        Binary::CappedMultiply => Some("capped_multiply".to_owned()),
        Binary::UnsignedDivide(bits) => Some(format!("divide_u{}", bits.count())),
        Binary::UnsignedRemainder(bits) => Some(format!("modulo_u{}", bits.count())),
        _ => None,
    }
}

/// The runtime's function for the check that gives this error.
pub(super) fn check_for(error: ErrorKind) -> &'static str {
    match error {
        ErrorKind::DivisionByZero => "nonzero",
        ErrorKind::AddressOutOfRange => "valid_address",
        ErrorKind::InvalidArgument => "valid_shift",
        ErrorKind::NestedTooDeeply => "check_depth",
        _ => unreachable!("lowering makes no other checks"),
    }
}

/// The call of the runtime that makes a guard. A comment says what for, unless its name does.
pub(super) fn guard(page: &Page, test: &Test, reason: Reason, value: Code) -> Code {
    let (routine, bounds) = match test.requirement {
        Requirement::NonZero if test.value.ty == Type::Bool => ("guard", vec![]),
        Requirement::NonZero => ("guard_nonzero", vec![]),
        Requirement::Whole => ("guard_whole", vec![]),
        Requirement::Within(Range::EXACT) => ("guard_exact", vec![]),
        Requirement::Within(Range { low: i64::MIN, high }) => ("guard_at_most", vec![high]),
        Requirement::Within(Range { low, high: i64::MAX }) => ("guard_at_least", vec![low]),
        Requirement::Within(Range { low, high }) => ("guard_within", vec![low, high]),
        Requirement::InHeap => unreachable!("the verifier has seen to it that the heap has a base"),
    };
    let comment = if routine.ends_with(reason.name()) {
        String::new()
    } else {
        format!("/* {} */ ", reason.name())
    };
    let bounds = bounds.into_iter().map(|bound| bound.to_string().into());
    page.call(routine, [Code::from(comment).then(value)].into_iter().chain(bounds))
}
