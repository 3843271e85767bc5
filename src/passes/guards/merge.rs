//! Lets one guard stand for its neighbours: for the fields of a record, or the top of a stack.
//!
//! ```text
//! guard p in 100..=999;  …;  guard p + 2 in 100..=999
//!     →    guard p in 100..=997;  …;  assume p + 2 in 100..=999
//! ```
//!
//! Values that differ by a constant do so modulo 2⁶⁴, so narrowing the first guard by that constant
//! makes the second pass, whatever wraps on the way.

use crate::analysis::affine::{Polynomial, Values};
use crate::analysis::ranges::Ranges;
use crate::ir::{Op, Program, Range, Reason, Requirement, Statement, Test, walk_mut};
use crate::runtime::ErrorKind;

/// A guard that is narrowed by more would be likely to fail for nothing.
const FARTHEST: u64 = 32;
const MOST_REMEMBERED: usize = 16;

pub(super) fn run(program: &mut Program, ranges: &Ranges) -> bool {
    let mut changed = false;
    for function in &mut program.functions {
        let (fates, passed) = Default::default();
        let mut search = Search { ranges, values: Values::new(&|_| false), fates, passed };
        search.block(&function.body);
        let mut fates = search.fates.into_iter();
        walk_mut(&mut function.body, &mut |Statement { op, .. }| {
            let Some((test, _)) = open_test(op, ranges) else { return };
            *op = match fates.next() {
                Some(Fate::StandsIn(narrower)) => Op::Guard(
                    Test { requirement: Requirement::Within(narrower), ..test.clone() },
                    Reason::Neighbours,
                ),
                Some(Fate::Covered) => Op::Assume(test.clone()),
                Some(Fate::Stays(_)) | None => return,
            };
            changed = true;
        });
    }
    changed
}

/// A test between two bounds that ranges have not decided.
fn open_test<'a>(op: &'a Op, ranges: &Ranges) -> Option<(&'a Test, Range)> {
    let (Op::Guard(test, _) | Op::Check(test, ErrorKind::AddressOutOfRange)) = op else {
        return None;
    };
    let Requirement::Within(range) = test.requirement else { return None };
    (ranges.verdict(test).is_none() && range.is_within(Range::EXACT)).then_some((test, range))
}

#[derive(Clone, Copy)]
enum Fate {
    Stays(Range),
    /// It becomes a guard, since it may now fail where the program would not.
    StandsIn(Range),
    Covered,
}

struct Search<'a> {
    ranges: &'a Ranges,
    values: Values<'a>,
    /// One for each open test, in order.
    fates: Vec<Fate>,
    /// The tests that have been passed on the way here, as indices of `fates`, with their values.
    passed: Vec<(usize, Polynomial)>,
}

impl Search<'_> {
    fn block(&mut self, block: &[Statement]) {
        let outer = self.passed.len();
        // Whatever passes the tests from this one on is sure to come here.
        let mut straight = outer;
        for statement @ Statement { op, .. } in block {
            for (index, inner) in op.blocks().enumerate() {
                if index > 0 || matches!(op, Op::Loop(..)) {
                    self.values.forget(statement);
                }
                self.block(inner);
                straight = self.passed.len();
            }
            if let Some((value, (_, range))) =
                self.values.pass(statement).zip(open_test(op, self.ranges))
            {
                self.test(value, range, straight);
            }
        }
        self.passed.truncate(outer);
    }

    fn test(&mut self, value: Polynomial, range: Range, straight: usize) {
        for (position, (index, earlier)) in
            self.passed.iter().enumerate().rev().take(MOST_REMEMBERED)
        {
            let distance = earlier
                .clone()
                .plus(&value, -1)
                .as_constant()
                .filter(|by| by.unsigned_abs() <= FARTHEST);
            let (Some(distance), Fate::Stays(old) | Fate::StandsIn(old)) =
                (distance, self.fates[*index])
            else {
                continue;
            };
            let new = old.meet(range.shifted(distance));
            // The first cell of an array is often used, and the last of memory hardly ever.
            let is_sure = position >= straight || new.low == old.low;
            let is_near = new.low.abs_diff(old.low).max(new.high.abs_diff(old.high)) <= FARTHEST;
            if is_sure && is_near && !new.is_empty() {
                self.fates[*index] = Fate::StandsIn(new);
                return self.fates.push(Fate::Covered);
            }
        }
        self.passed.push((self.fates.len(), value));
        self.fates.push(Fate::Stays(range));
    }
}
