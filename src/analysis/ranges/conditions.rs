//! What a condition or a test that has passed says about the values that it reads.

use super::operators::satisfying;
use super::state::{Key, State};
use super::walk::Walk;
use crate::ir::{Binary, Expr, Kind, Range, Requirement, Test, Type, Unary, Wide};
use crate::operators::{Arithmetic, Comparison};

impl Walk<'_, '_> {
    /// Narrows `state` to where a test has passed; `None` if it cannot.
    pub(super) fn pass(&mut self, test: &Test, state: &mut State) -> Option<()> {
        let Test { value, requirement, result } = test;
        let passed = match *requirement {
            Requirement::Within(allowed) => self.range(value).meet(allowed),
            Requirement::InHeap => self.range(value).meet(self.viewpoint.layout.heap()),
            Requirement::Whole => self.range(value).meet(Range::MODEST),
            Requirement::NonZero if self.ranges().is_integral(value) => {
                satisfying(Comparison::NotEqual, self.range(value), Range::exactly(0))
            }
            Requirement::NonZero => Range::FULL,
        };
        if value.ty == Type::Bool {
            self.assume(value, true, state)?;
        } else if self.ranges().is_integral(value) {
            self.narrow(value, passed, state)?;
        }
        result.iter().for_each(|&var| self.assign(var, passed, state));
        Some(())
    }

    /// Narrows `state` to where an annotated condition has this value; `None` if it cannot.
    pub(super) fn assume(&self, condition: &Expr, holds: bool, state: &mut State) -> Option<()> {
        self.range(condition).has(holds.into()).then_some(())?;
        match &condition.kind {
            Kind::Unary(Unary::Not, inner) => self.assume(inner, !holds, state)?,
            Kind::Binary(op @ (Binary::And | Binary::Or), operands)
                if holds == (*op == Binary::And) =>
            {
                operands.iter().try_for_each(|operand| self.assume(operand, holds, state))?;
            }
            Kind::Binary(Binary::Compare(comparison), operands)
                if operands.iter().all(|each| self.ranges().is_integral(each)) =>
            {
                let comparison = if holds { *comparison } else { comparison.negated() };
                let [y, x] = operands.each_ref().map(|operand| self.range(operand));
                self.narrow(&operands[0], satisfying(comparison, y, x), state)?;
                self.narrow(&operands[1], satisfying(comparison.mirrored(), x, y), state)?;
            }
            _ => {}
        }
        Some(())
    }

    /// Records that an integral expression is in `range`, working back to what it reads.
    fn narrow(&self, expr: &Expr, range: Range, state: &mut State) -> Option<()> {
        let range = Some(range.meet(self.range(expr))).filter(|range| !range.is_empty())?;
        if range == self.range(expr) {
            return Some(());
        }
        if let Some(key) = self.key_of(expr) {
            let narrowed = self.lookup(key, state).meet(range);
            return (!narrowed.is_empty()).then(|| state.set(key, narrowed));
        }
        match &expr.kind {
            &Kind::Frame(offset) => {
                state.set(Key::Frame, range.shifted(-offset));
                Some(())
            }
            Kind::Unary(Unary::FromBool, test) => self.assume(test, range.low == 1, state),
            Kind::Unary(op, operand)
                if !matches!(
                    op,
                    Unary::Negate | Unary::Absolute | Unary::ToBits | Unary::FromWholeOrBits
                ) && self.ranges().is_integral(operand)
                    && self.range(operand) == self.range(expr) =>
            {
                let exact = matches!(op, Unary::Wrap(_)) || self.range(operand).is_whole();
                if exact { self.narrow(operand, range, state) } else { Some(()) }
            }
            Kind::Binary(op, operands) => {
                let [left, right] = &**operands;
                let [result, y, x] = [range, self.range(left), self.range(right)].map(Wide::from);
                // It may wrap in general, as long as no wrapped result lands in `range`.
                let unwrapped = |wide: Wide| {
                    wide.low > result.high - (1 << 64) && wide.high < result.low + (1 << 64)
                };
                let (y, x) = match op.arithmetic() {
                    _ if !self.ranges().unwrapped(*op, left, right).is_some_and(unwrapped) => {
                        return Some(());
                    }
                    Some(Arithmetic::Add) => (result.minus(x), result.minus(y)),
                    Some(Arithmetic::Subtract) => (result.plus(x), y.minus(result)),
                    Some(_) if left == right => {
                        let root = result.high.max(0).isqrt();
                        (Wide { low: -root, high: root }, x)
                    }
                    _ => return Some(()),
                };
                self.narrow(left, y.clipped(), state)?;
                self.narrow(right, x.clipped(), state)
            }
            _ => Some(()),
        }
    }
}
