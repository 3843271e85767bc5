//! One visit to one function: carries a [`State`] through its statements.

use std::collections::HashMap;

use index_vec::IndexVec;

use super::state::{Key, State, Widening};
use super::{Analysis, Boundary, Ranges};
use crate::analysis::effects::{Locations, Viewpoint};
use crate::ir::*;

/// Returns what is known when the function returns, and `writes` with what it writes added.
pub(super) fn function(
    analysis: &mut Analysis,
    id: FunctionId,
    entry: Boundary,
    writes: Locations,
) -> (Option<Boundary>, Locations) {
    let program = analysis.program;
    let function = &program[id];
    let settled =
        function.assignment_counts().into_iter().map(|count| (count == 1).then_some(Range::FULL));
    let (breaks, continues, exit) = Default::default();
    let (viewpoint, settled) = (Viewpoint::of(function, program.layout), settled.collect());
    let mut walk = Walk { analysis, id, viewpoint, settled, breaks, continues, exit, writes };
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

pub(super) struct Walk<'a, 'p> {
    analysis: &'a mut Analysis<'p>,
    id: FunctionId,
    pub viewpoint: Viewpoint,
    /// Variables with one assignment need no place in the state, unless a test narrows them.
    settled: IndexVec<Var, Option<Range>>,
    breaks: HashMap<Label, State>,
    continues: HashMap<Label, State>,
    exit: Option<Boundary>,
    writes: Locations,
}

fn arrive(targets: &mut HashMap<Label, State>, label: Label, state: State) {
    let joined = State::join(targets.remove(&label), Some(state));
    targets.extend(joined.map(|state| (label, state)));
}

impl Walk<'_, '_> {
    pub(super) fn ranges(&self) -> &Ranges {
        &self.analysis.ranges
    }

    pub(super) fn range(&self, expr: &Expr) -> Range {
        self.ranges().of(expr)
    }

    /// Returns `None` if the end is not reached.
    fn block(&mut self, block: &[Statement], mut state: State) -> Option<State> {
        for statement in block {
            statement.op.each_expr(|expr| self.annotate(expr, &state));
            state = self.statement(&statement.op, state)?;
            if state.0.len() > State::CAPACITY {
                state.0.retain(
                    |&(key, _)| !matches!(key, Key::Var(var) if self.settled[var].is_some()),
                );
                state.0.truncate(State::CAPACITY * 3 / 4);
            }
        }
        Some(state)
    }

    fn statement(&mut self, op: &Op, mut state: State) -> Option<State> {
        match op {
            Op::Assign(var, value) => self.assign(*var, self.range(value), &mut state),
            Op::Store(place, value) => self.store(place, self.range(value), &mut state),
            Op::Push(_) => {}
            Op::Pop(var) => self.assign(*var, Range::FULL, &mut state),
            Op::Check(test, _) | Op::Guard(test, _) | Op::Assume(test) => {
                self.pass(test, &mut state)?
            }
            Op::Runtime { routine, result, .. } => {
                let is_byte = **routine == routines::READ_BYTE;
                let range = if is_byte { Range::new(-1, 255) } else { Range::FULL };
                result.iter().for_each(|&var| self.assign(var, range, &mut state));
            }
            Op::Call(call) => self.call(call, &mut state)?,
            Op::If { condition, then, otherwise, .. } => {
                let [if_true, if_false] = [true, false].map(|holds| {
                    let mut state = state.clone();
                    self.assume(condition, holds, &mut state).map(|()| state)
                });
                if if_true.is_some() != if_false.is_some() {
                    self.analysis.ranges.set(condition, Range::exactly(if_true.is_some().into()));
                }
                let after_then = if_true.and_then(|state| self.block(then, state));
                let after_otherwise = if_false.and_then(|state| self.block(otherwise, state));
                return State::join(after_then, after_otherwise);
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
                let values = values.iter().map(|value| self.range(value)).collect();
                let exit = Boundary::new(values, state.fixed_cells());
                // Merging the returns of one visit is a plain join.
                self.exit.iter_mut().for_each(|known| known.updates = 0);
                Boundary::merge(&mut self.exit, exit);
                return None;
            }
            Op::For(_) => unreachable!("loops get their heads last"),
            Op::Stop | Op::Fail(_) | Op::Restart(_) => return None,
        }
        Some(state)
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
        let (mut writes, mut exit) = (Locations::default(), None);
        if let Some(callee) = call.function() {
            let arguments = call.arguments.iter().map(|argument| self.range(argument)).collect();
            let summary =
                self.analysis.call(self.id, callee, Boundary::new(arguments, state.fixed_cells()));
            writes.add_callee(&summary.writes, &call.frame);
            self.writes.add(&writes);
            exit = Some(summary.exit.as_ref()?);
        } else {
            writes.add_callee(&self.analysis.closure_writes, &call.frame);
            self.writes.add(&writes);
        }
        let is_written =
            |key| matches!(key, Key::Cell(cell) if self.viewpoint.may_have(&writes, cell));
        state.0.retain(|&(key, _)| !is_written(key));
        let known = exit.iter().flat_map(|exit| &exit.memory.0);
        known.filter(|(key, _)| is_written(*key)).for_each(|&(key, range)| state.set(key, range));
        let results = exit.map(|exit| exit.values.clone()).unwrap_or_default();
        for (index, &var) in call.results.iter().enumerate() {
            self.assign(var, results.get(index).copied().unwrap_or(Range::FULL), state);
        }
        Some(())
    }

    pub(super) fn assign(&mut self, var: Var, range: Range, state: &mut State) {
        match &mut self.settled[var] {
            Some(settled) => {
                *settled = range;
                state.set(Key::Var(var), Range::FULL);
            }
            None => state.set(Key::Var(var), range),
        }
    }

    fn store(&mut self, place: &Place, value: Range, state: &mut State) {
        let mut cells = self.viewpoint.locate(place, self.range(&place.address));
        if place.space != Space::Memory {
            return self.analysis.store_in(place.space, value);
        } else if cells.has_heap() {
            self.analysis.store_in(Space::Heap, value);
        }
        self.writes.add(&cells);
        let target = self.cell_at(place);
        cells = target.map_or(cells, Locations::of_cell);
        for (key, range) in &mut state.0 {
            if matches!(*key, Key::Cell(cell) if self.viewpoint.may_have(&cells, cell)) {
                *range = range.join(value);
            }
        }
        if let Some(cell) = target {
            state.set(Key::Cell(cell), value);
        }
    }

    /// The one cell outside the heap that a place can be.
    fn cell_at(&self, place: &Place) -> Option<Cell> {
        let layout = self.viewpoint.layout;
        let found =
            self.range(&place.address).single().filter(|&address| address < layout.heap_base);
        place.cell().or(found.map(Cell::Fixed)).filter(|_| place.space == Space::Memory)
    }

    pub(super) fn lookup(&self, key: Key, state: &State) -> Range {
        let settled = match key {
            Key::Frame => Some(self.viewpoint.frames),
            Key::Var(var) => self.settled[var],
            Key::Cell(_) => None,
        };
        state.get(key).or(settled).unwrap_or(Range::FULL)
    }

    pub(super) fn key_of(&self, expr: &Expr) -> Option<Key> {
        match &expr.kind {
            Kind::Var(var) => Some(Key::Var(*var)),
            Kind::Load(place) => self.cell_at(place).map(Key::Cell),
            _ => None,
        }
    }

    fn annotate(&mut self, expr: &Expr, state: &State) {
        expr.operands().iter().for_each(|operand| self.annotate(operand, state));
        let range = match &expr.kind {
            Kind::Var(var) => self.lookup(Key::Var(*var), state),
            Kind::Frame(offset) => self.lookup(Key::Frame, state).shifted(*offset),
            Kind::Load(place) => match place.space {
                Space::Memory => {
                    self.key_of(expr).map_or(Range::FULL, |key| self.lookup(key, state))
                }
                space => self.analysis.contents[space as usize],
            },
            Kind::Unary(op, operand) => self.ranges().unary(*op, operand),
            Kind::Binary(op, operands) => self.ranges().binary(*op, &operands[0], &operands[1]),
            _ => return,
        };
        let says_nothing = expr.ty == Type::Real && !range.is_whole();
        self.analysis.ranges.set(expr, if says_nothing { Range::FULL } else { range });
    }
}
