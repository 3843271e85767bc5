//! Tests once, before a counted loop, the values that move in step with its counter.
//!
//! ```text
//! loop { if i >= n { break }  check b + i in memory;  …;  i += 1 }
//!     →    if i < n { guard b + i in memory;  guard b + n - 1 in memory;  … }
//!          loop { if i >= n { break }  assume b + i in memory;  …;  i += 1 }
//! ```
//!
//! Such a value is an affine function of the counter. The counter, its step and the value's stride
//! are guarded to be below 2³¹, so nothing wraps, and every value is between the first and the last.

use crate::analysis::affine::{Polynomial, Values};
use crate::analysis::effects::{Context, Effects};
use crate::analysis::loops::{Changes, Counted, LARGEST_LOOP};
use crate::analysis::ranges::Ranges;
use crate::ir::*;

const SMALL: Range = Range::new(-(1 << 31), (1 << 31) - 1);
const LONGEST_SEARCH: i64 = 100;

pub(super) fn run(program: &mut Program, ranges: &Ranges) -> bool {
    let (effects, mut changed) = (Effects::infer(program, ranges), false);
    for function in &mut program.functions {
        let effects = effects.within(function);
        rewrite(&mut function.body, &mut |mut statement, block| {
            if let Op::Loop(label, body) = &mut statement.op
                && size(body) <= LARGEST_LOOP
                && let Some((is_entered, guards)) = hoist(*label, body, &effects, ranges)
            {
                let guards = guards.into_iter().map(|guard| guard.at(statement.at));
                block.push(Op::when(is_entered, guards.collect()).at(statement.at));
                changed = true;
            }
            block.push(statement);
        });
    }
    changed
}

/// Turns tests in `body` into assumptions. Returns when the loop is entered, and the guards that
/// then make them hold.
fn hoist(
    label: Label,
    body: &mut [Statement],
    effects: &Context,
    ranges: &Ranges,
) -> Option<(Expr, Vec<Op>)> {
    let changes = Changes::of(body, effects);
    let holds_still = |expr: &Expr| changes.spare(expr);
    let (counted, values) = Counted::find(label, body, &changes, &holds_still)?;
    // With another way out, the last round may never come, and a guard for it could fail for nothing.
    // That is unlikely in a search up a short table, as the end of memory is far away.
    let is_search =
        any_exit(&body[counted.exit + 1..], |op| !matches!(op, Op::Fail(_) | Op::Restart(_)));
    let is_short = counted.last.as_constant().is_some_and(|last| last <= LONGEST_SEARCH);
    if is_search && !(is_short && counted.counts_up) {
        return None;
    }
    let bounds = [
        within(Expr::var(counted.counter, Type::Int), SMALL, Reason::SmallSteps),
        within(values.expr(&counted.last)?, SMALL, Reason::SmallSteps),
        within(values.expr(&counted.step)?, Range::new(0, SMALL.high), Reason::SmallSteps),
    ];
    let (guards, ensured) = Default::default();
    let mut hoister = Hoister { counted: &counted, is_search, values, ranges, guards, ensured };
    body[..=counted.exit].iter().for_each(|statement| _ = hoister.values.pass(statement));
    body[counted.exit + 1..counted.stepped]
        .iter_mut()
        .for_each(|statement| hoister.statement(statement, true));
    let Hoister { guards, .. } = hoister;
    (!guards.is_empty()).then(|| (counted.is_entered, guards.into_iter().chain(bounds).collect()))
}

fn within(value: Expr, range: Range, reason: Reason) -> Op {
    Op::Guard(Test::of(value, Requirement::Within(range)), reason)
}

struct Hoister<'a> {
    counted: &'a Counted,
    is_search: bool,
    values: Values<'a>,
    ranges: &'a Ranges,
    guards: Vec<Op>,
    /// What those ensure in every round.
    ensured: Vec<(Polynomial, Range)>,
}

impl Hoister<'_> {
    /// A test that some rounds skip might fail only in those, so it goes only if another covers it.
    fn statement(&mut self, statement: &mut Statement, in_every_round: bool) {
        if let Some(test) = statement.op.test().filter(|test| self.ranges.verdict(test).is_none())
            && let Requirement::Within(range) = test.requirement
            && let claim = (self.values.of(&test.value), range)
            && (self.ensured.contains(&claim) || in_every_round && self.ensure(claim).is_some())
        {
            statement.op = Op::Assume(test.clone());
        }
        for index in 0..statement.op.blocks().count() {
            if index > 0 || matches!(statement.op, Op::Loop(..)) {
                self.values.forget(statement);
            }
            let inner = statement.op.blocks_mut().nth(index).into_iter().flatten();
            inner.for_each(|each| self.statement(each, false));
        }
        self.values.pass(statement);
    }

    fn ensure(&mut self, (value, range): (Polynomial, Range)) -> Option<()> {
        let (stride, rest) = value.affine_in(self.counted.unknown).filter(|_| range.is_whole())?;
        (!self.is_search || stride.as_constant()? >= 0).then_some(())?;
        let last = rest.plus(&stride.times(&self.counted.last), 1);
        let [first, last, stride] = [&value, &last, &stride].map(|each| self.values.expr(each));
        let (first, last, stride) = (first?, last?, stride?);
        self.guards.push(within(first, range, Reason::EveryRound));
        if stride.as_int() != Some(0) {
            self.guards.extend([
                within(last, range, Reason::EveryRound),
                within(stride, SMALL, Reason::SmallSteps),
            ]);
        }
        self.ensured.push((value, range));
        Some(())
    }
}
