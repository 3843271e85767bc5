//! Removes the tests that are sure to pass, and the half of a guard that is.
//!
//! ```text
//! t = check i + 100 in memory;  memory[t] = 1    →    t = i + 100;  memory[t] = 1
//! ```
//!
//! Nothing then shows why the access is safe but where it stands. So from here on an expression may
//! move down, but never up.

use crate::analysis::ranges::Ranges;
use crate::ir::{Op, Program, Range, Requirement, Statement, rewrite};

pub(super) fn run(program: &mut Program, ranges: &Ranges) -> bool {
    for function in &mut program.functions {
        rewrite(&mut function.body, &mut |Statement { mut op, at }, block| {
            if matches!(op, Op::Assume(_))
                || op.test().is_some_and(|test| ranges.verdict(test) == Some(true))
            {
                return block.extend(op.decided(true).map(|op| op.at(at)));
            }
            if let Op::Guard(test, _) = &mut op
                && let Requirement::Within(allowed) = &mut test.requirement
            {
                drop_implied_bound(allowed, ranges.of(&test.value));
            }
            block.push(op.at(at));
        });
    }
    true
}

/// A lower bound of 0 costs nothing either, and shows rustc that an address needs no mask.
fn drop_implied_bound(allowed: &mut Range, known: Range) {
    if known.low >= allowed.low {
        allowed.low = if allowed.low >= 0 { 0 } else { i64::MIN };
    } else if known.high <= allowed.high && allowed.low < 0 {
        allowed.high = i64::MAX;
    }
}
