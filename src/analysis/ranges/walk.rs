//! One visit to one function: carries a [`State`] through its statements.

use std::collections::HashMap;

use super::evaluate::{self, is_integral, satisfying};
use super::state::{Key, State, Widening};
use super::{Analysis, Boundary};
use crate::analysis::footprint::Footprint;
use crate::ir::{
    Binary, Call, Callee, Cell, Expr, Function, FunctionId, Kind, Label, Op, Place, Range,
    Requirement, Role, Space, Statement, Test, Type, Unary, Var, Wide, routines,
};
use crate::operators::{Arithmetic, Comparison};

/// Returns what is known when the function returns, and `writes` with what it writes added.
pub(super) fn function(
    analysis: &mut Analysis,
    id: FunctionId,
    entry: Boundary,
    writes: Footprint,
) -> (Option<Boundary>, Footprint) {
    let program = analysis.program;
    let function = &program[id];
    let settled =
        function.assignment_counts().into_iter().map(|count| (count == 1).then_some(Range::FULL));
    let (breaks, continues, exit) = Default::default();
    let mut walk = Walk {
        analysis,
        id,
        function,
        settled: settled.collect(),
        breaks,
        continues,
        exit,
        writes,
    };
    let mut state = entry.memory;
    for (&parameter, mut range) in function.parameters.iter().zip(entry.values) {
        if function[parameter].role == Role::OuterFrame
            && range.overlaps(program.layout.call_frames())
        {
            range = range.meet(program.layout.call_frames());
        }
        walk.assign(parameter, range, &mut state);
    }
    walk.block(&function.body, state);
    (walk.exit, walk.writes)
}

struct Walk<'a, 'p> {
    analysis: &'a mut Analysis<'p>,
    id: FunctionId,
    function: &'p Function,
    /// Variables with one assignment need no place in the state, unless a test narrows them.
    settled: Vec<Option<Range>>,
    breaks: HashMap<Label, State>,
    continues: HashMap<Label, State>,
    exit: Option<Boundary>,
    writes: Footprint,
}

fn arrive(targets: &mut HashMap<Label, State>, label: Label, state: State) {
    let joined = State::join(targets.remove(&label), Some(state));
    targets.extend(joined.map(|state| (label, state)));
}

impl Walk<'_, '_> {
    /// Returns `None` if the end is not reached.
    fn block(&mut self, block: &[Statement], mut state: State) -> Option<State> {
        for statement in block {
            statement.op.each_expr(|expr| self.annotate(expr, &state));
            state = self.statement(&statement.op, state)?;
            if state.0.len() > State::CAPACITY {
                state.0.retain(|&(key, _)| !matches!(key, Key::Var(var) if self.settled[var.index()].is_some()));
                state.0.truncate(State::CAPACITY * 3 / 4);
            }
        }
        Some(state)
    }

    fn statement(&mut self, op: &Op, mut state: State) -> Option<State> {
        match op {
            Op::Assign(var, value) => self.assign(*var, value.range(), &mut state),
            Op::Store(place, value) => self.store(place, value.range(), &mut state),
            Op::Push(_) => {}
            Op::Pop(var) => self.assign(*var, Range::FULL, &mut state),
            Op::Check(test, _) | Op::Guard(test, _) | Op::Assume(test) => {
                self.pass(test, &mut state)?
            }
            Op::Runtime { routine, result, .. } => {
                let range = if **routine == routines::READ_BYTE {
                    Range::new(-1, 255)
                } else {
                    Range::FULL
                };
                result.iter().for_each(|&var| self.assign(var, range, &mut state));
            }
            Op::Call(call) => self.call(call, &mut state)?,
            Op::If { condition, then, otherwise, .. } => {
                let [if_true, if_false] = [true, false].map(|holds| {
                    let mut state = state.clone();
                    self.assume(condition, holds, &mut state).map(|()| state)
                });
                if if_true.is_some() != if_false.is_some() {
                    condition.set_range(Range::exactly(if_true.is_some().into()));
                }
                let after_then = if_true.and_then(|state| self.block(then, state));
                return State::join(
                    after_then,
                    if_false.and_then(|state| self.block(otherwise, state)),
                );
            }
            Op::Loop(label, body) => return self.repeat(*label, body, state),
            Op::Labelled(label, body) => {
                return State::join(self.block(body, state), self.breaks.remove(label));
            }
            Op::Break(label) => {
                arrive(&mut self.breaks, *label, state);
                return None;
            }
            Op::Continue(label) => {
                arrive(&mut self.continues, *label, state);
                return None;
            }
            Op::Return(values) => {
                let exit =
                    Boundary::new(values.iter().map(Expr::range).collect(), state.fixed_cells());
                // Merging the returns of one visit is a plain join.
                self.exit.iter_mut().for_each(|known| known.updates = 0);
                Boundary::merge(&mut self.exit, exit);
                return None;
            }
            Op::Stop | Op::Fail(_) | Op::Restart => return None,
        }
        Some(state)
    }

    /// Narrows `state` to where a test has passed; `None` if it cannot.
    fn pass(&mut self, test: &Test, state: &mut State) -> Option<()> {
        let Test { value, requirement, result } = test;
        let passed = match *requirement {
            Requirement::Within(allowed) => value.range().meet(allowed),
            Requirement::Whole => value.range().meet(Range::MODEST),
            Requirement::NonZero if is_integral(value) => {
                satisfying(Comparison::NotEqual, value.range(), Range::exactly(0))
            }
            Requirement::NonZero => Range::FULL,
        };
        if value.ty == Type::Bool {
            self.assume(value, true, state)?;
        } else if is_integral(value) {
            self.narrow(value, passed, state)?;
        }
        result.iter().for_each(|&var| self.assign(var, passed, state));
        Some(())
    }

    fn repeat(&mut self, label: Label, body: &[Statement], mut head: State) -> Option<State> {
        let mut growth = self.analysis.growth.remove(&(self.id, label)).unwrap_or_default();
        for round in 0.. {
            for &(key, grown) in &growth {
                head.set(key, head.get(key).map_or(Range::FULL, |range| range.join(grown)));
            }
            self.breaks.remove(&label);
            let end = self.block(body, head.clone());
            let Some(end) = State::join(end, self.continues.remove(&label)) else { break };
            let widening = if round < 30 { Widening::Thresholds } else { Widening::Unbounded };
            let before = growth.len();
            for &(key, range) in &head.0 {
                // Two variables that swap their values need no widening at all.
                let is_first = growth.iter().all(|&(grown, _)| grown != key);
                let widening = if is_first { Widening::Exact } else { widening };
                let wide = widening.apply(range, self.lookup(key, &end));
                if wide != range {
                    // Only the side that moved is remembered, so the other can follow the entry.
                    let low = if wide.low < range.low { wide.low } else { i64::MAX };
                    let high = if wide.high > range.high { wide.high } else { i64::MIN };
                    growth.push((key, Range::new(low, high)));
                }
            }
            if growth.len() == before {
                break;
            }
        }
        self.analysis.growth.insert((self.id, label), growth);
        self.breaks.remove(&label)
    }

    fn call(&mut self, call: &Call, state: &mut State) -> Option<()> {
        let (frame, frames) = (call.frame_cell(), self.function.frames);
        let mut results = Vec::new();
        if let Callee::Direct(callee) = call.callee {
            let entry = Boundary::new(
                call.arguments.iter().map(Expr::range).collect(),
                state.fixed_cells(),
            );
            let summary = self.analysis.call(self.id, callee, entry);
            self.writes.add_callee(&summary.writes, frame);
            let exit = summary.exit.as_ref()?;
            let written =
                |key| matches!(key, Key::Cell(cell) if summary.writes.touches(frame, cell, frames));
            state.0.retain(|&(key, _)| !written(key));
            exit.memory
                .0
                .iter()
                .filter(|(key, _)| written(*key))
                .for_each(|&(key, range)| state.set(key, range));
            results.clone_from(&exit.values);
        } else {
            let writes = &self.analysis.closure_writes;
            self.writes.add_callee(writes, frame);
            state.0.retain(
                |&(key, _)| !matches!(key, Key::Cell(cell) if writes.touches(frame, cell, frames)),
            );
        }
        for (index, &var) in call.results.iter().enumerate() {
            self.assign(var, results.get(index).copied().unwrap_or(Range::FULL), state);
        }
        Some(())
    }

    fn assign(&mut self, var: Var, range: Range, state: &mut State) {
        match &mut self.settled[var.index()] {
            Some(settled) => {
                *settled = range;
                state.set(Key::Var(var), Range::FULL);
            }
            None => state.set(Key::Var(var), range),
        }
    }

    fn store(&mut self, place: &Place, value: Range, state: &mut State) {
        let reaches_heap = place.letter.is_none()
            && place.address.range().high >= self.analysis.program.layout.floor;
        if place.space != Space::Memory || reaches_heap {
            self.analysis.store_in(place.space, value);
        }
        if place.space != Space::Memory {
            return;
        }
        self.writes.add_place(place);
        let (frames, target) = (self.function.frames, self.cell_at(place));
        for (key, range) in &mut state.0 {
            let Key::Cell(cell) = *key else { continue };
            if target.map_or(cell.extent(frames).overlaps(place.address.range()), |target| {
                target.may_be(cell, frames)
            }) {
                *range = range.join(value);
            }
        }
        if let Some(cell) = target {
            state.set(Key::Cell(cell), value);
        }
    }

    /// The one cell outside the heap that a place can be.
    fn cell_at(&self, place: &Place) -> Option<Cell> {
        let floor = self.analysis.program.layout.floor;
        let found = place.address.range().single().filter(|&address| address < floor);
        place.cell().or(found.map(Cell::Fixed)).filter(|_| place.space == Space::Memory)
    }

    fn lookup(&self, key: Key, state: &State) -> Range {
        let settled = match key {
            Key::Frame => Some(self.function.frames),
            Key::Var(var) => self.settled[var.index()],
            Key::Cell(_) => None,
        };
        state.get(key).or(settled).unwrap_or(Range::FULL)
    }

    fn key_of(&self, expr: &Expr) -> Option<Key> {
        match &expr.kind {
            Kind::Var(var) => Some(Key::Var(*var)),
            Kind::Load(place) => self.cell_at(place).map(Key::Cell),
            _ => None,
        }
    }

    fn annotate(&self, expr: &Expr, state: &State) {
        expr.operands().iter().for_each(|operand| self.annotate(operand, state));
        let range = match &expr.kind {
            Kind::Int(value) => Range::exactly(*value),
            Kind::Real(_)
            | Kind::Text(_)
            | Kind::Choose(_)
            | Kind::Apply(..)
            | Kind::Closure(..) => return,
            Kind::Var(var) => self.lookup(Key::Var(*var), state),
            Kind::Frame(offset) => self.lookup(Key::Frame, state).shifted(*offset),
            Kind::Load(place) => match place.space {
                Space::Memory => {
                    self.key_of(expr).map_or(Range::FULL, |key| self.lookup(key, state))
                }
                Space::Heap => self.analysis.heap,
                Space::Array => self.analysis.array,
            },
            Kind::Unary(op, operand) => evaluate::unary(*op, operand),
            Kind::Binary(op, operands) => evaluate::binary(*op, &operands[0], &operands[1]),
        };
        expr.set_range(if expr.ty == Type::Real && !range.is_whole() {
            Range::FULL
        } else {
            range
        });
    }

    /// Narrows `state` to where an annotated condition has this value; `None` if it cannot.
    fn assume(&self, condition: &Expr, holds: bool, state: &mut State) -> Option<()> {
        condition.range().has(holds.into()).then_some(())?;
        match &condition.kind {
            Kind::Unary(Unary::Not, inner) => self.assume(inner, !holds, state)?,
            Kind::Binary(op @ (Binary::And | Binary::Or), operands)
                if holds == (*op == Binary::And) =>
            {
                operands.iter().try_for_each(|operand| self.assume(operand, holds, state))?;
            }
            Kind::Binary(Binary::Compare(comparison), operands)
                if operands.iter().all(is_integral) =>
            {
                let comparison = if holds { *comparison } else { comparison.negated() };
                self.assume_comparison(comparison, &operands[0], &operands[1], state)?;
            }
            _ => {}
        }
        Some(())
    }

    fn assume_comparison(
        &self,
        comparison: Comparison,
        left: &Expr,
        right: &Expr,
        state: &mut State,
    ) -> Option<()> {
        self.narrow(left, satisfying(comparison, left.range(), right.range()), state)?;
        self.narrow(right, satisfying(comparison.mirrored(), right.range(), left.range()), state)
    }

    /// Records that an integral expression is in `range`, working back to what it reads.
    fn narrow(&self, expr: &Expr, range: Range, state: &mut State) -> Option<()> {
        let range = Some(range.meet(expr.range())).filter(|range| !range.is_empty())?;
        if range == expr.range() {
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
                if !matches!(op, Unary::Negate | Unary::Absolute)
                    && is_integral(operand)
                    && operand.range() == expr.range() =>
            {
                let exact = matches!(op, Unary::Wrap(_)) || operand.range().is_whole();
                if exact { self.narrow(operand, range, state) } else { Some(()) }
            }
            Kind::Binary(op, operands) => {
                let [left, right] = &**operands;
                let (result, y, x) =
                    (Wide::from(range), Wide::from(left.range()), Wide::from(right.range()));
                // It may wrap in general, as long as no wrapped result lands in `range`.
                let unwrapped = |wide: Wide| {
                    wide.low > result.high - (1 << 64) && wide.high < result.low + (1 << 64)
                };
                let (y, x) = match op.arithmetic() {
                    _ if !op.unwrapped(left, right).is_some_and(unwrapped) => {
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
