//! Range analysis: abstract interpretation of the whole program over intervals.
//!
//! Its result is a table with the range of every expression that can run. Each visit overwrites
//! the last, and the last visit to any code is the one that found nothing more to widen.
//!
//! It is optimistic: a store through a computed address spoils only the variables that the
//! address can reach, even when the address is computed from those variables.

mod conditions;
mod operators;
mod state;
mod table;
mod walk;

use std::collections::{BTreeSet, HashMap};

use super::calls::made_into_closures;
use super::effects::Locations;
use crate::ir::{Cell, FunctionId, Label, PerFunction, Program, Range, Space};
use state::{Key, State, Widening};
pub(crate) use table::Ranges;

/// Numbers the program's expressions afresh, and changes nothing else in it.
pub(crate) fn infer(program: &mut Program) -> Ranges {
    let ranges = Ranges::unknown_for(program);
    let summaries = program.ids().map(|_| Summary::default()).collect();
    let contents = [if program.layout.persistent { Range::FULL } else { Range::exactly(0) }; 4];
    let (closure_writes, shared_changed, growth) = Default::default();
    let mut analysis =
        Analysis { program, ranges, summaries, contents, closure_writes, shared_changed, growth };
    let is_closure = made_into_closures(program);
    for id in program.ids().filter(|&id| program[id].is_entry() || is_closure[id]) {
        let zeroed = program[id].is_entry() && !program.layout.persistent;
        let memory = if zeroed { zeroed_memory(program) } else { State::default() };
        let values = vec![Range::FULL; program[id].parameters.len()];
        let summary = &mut analysis.summaries[id];
        (summary.entry, summary.stale) = (Some(Boundary::new(values, memory)), true);
        summary.is_closure = is_closure[id];
    }
    while program.ids().filter(|&id| analysis.refresh(id)).count() > 0 {
        if std::mem::take(&mut analysis.shared_changed) {
            analysis.summaries.iter_mut().for_each(|summary| summary.stale = true);
        }
    }
    analysis.ranges
}

fn zeroed_memory(program: &Program) -> State {
    let fixed = |cell| if let Cell::Fixed(address) = cell { Some(address) } else { None };
    let addresses: BTreeSet<_> = program.named_cells().into_iter().filter_map(fixed).collect();
    let mut state = State::default();
    for address in addresses.into_iter().take(64) {
        state.set(Key::Cell(Cell::Fixed(address)), Range::exactly(0));
    }
    state
}

/// What is known on the way into or out of a function, over all its calls.
#[derive(Clone)]
struct Boundary {
    /// The arguments or the results.
    values: Vec<Range>,
    /// Cells at fixed addresses only.
    memory: State,
    updates: u32,
}

impl Boundary {
    fn new(values: Vec<Range>, memory: State) -> Self {
        Self { values, memory, updates: 0 }
    }

    /// Merges `new` into `known`, and tells whether that changed it.
    fn merge(known: &mut Option<Self>, new: Self) -> bool {
        let Some(known) = known else {
            *known = Some(new);
            return true;
        };
        let widening = Widening::after(known.updates);
        let mut changed = known.memory.widen(&new.memory, widening);
        for (known, new) in known.values.iter_mut().zip(new.values) {
            changed |= !new.is_within(*known);
            *known = widening.apply(*known, new);
        }
        known.updates += u32::from(changed);
        changed
    }
}

#[derive(Default)]
struct Summary {
    entry: Option<Boundary>,
    exit: Option<Boundary>,
    writes: Locations,
    callers: BTreeSet<FunctionId>,
    /// Something that its last visit relied on has changed.
    stale: bool,
    active: bool,
    is_closure: bool,
}

struct Analysis<'a> {
    program: &'a Program,
    ranges: Ranges,
    summaries: PerFunction<Summary>,
    /// For each space but memory, what any of its cells may hold.
    contents: [Range; 4],
    /// What any closure may write.
    closure_writes: Locations,
    /// One of those two has grown, so every function needs another visit.
    shared_changed: bool,
    /// How far each loop has been seen to push each variable. Keeping this between visits stops
    /// nested loops from taking exponential time.
    growth: HashMap<(FunctionId, Label), Vec<(Key, Range)>>,
}

impl Analysis<'_> {
    /// Visits a function if it is stale, and tells whether it was.
    fn refresh(&mut self, id: FunctionId) -> bool {
        let summary = &mut self.summaries[id];
        let Some(entry) = summary.entry.clone().filter(|_| summary.stale && !summary.active) else {
            return false;
        };
        (summary.stale, summary.active) = (false, true);
        let writes = summary.writes.clone();
        let (exit, writes) = walk::function(self, id, entry, writes);

        let summary = &mut self.summaries[id];
        let changed = exit.is_some_and(|exit| Boundary::merge(&mut summary.exit, exit))
            | (writes != summary.writes);
        (summary.writes, summary.active) = (writes, false);
        if changed {
            for caller in summary.callers.clone() {
                self.summaries[caller].stale = true;
            }
        }
        if self.summaries[id].is_closure {
            let before = self.closure_writes.clone();
            self.closure_writes.add(&self.summaries[id].writes);
            self.shared_changed |= before != self.closure_writes;
        }
        true
    }

    fn call(&mut self, caller: FunctionId, callee: FunctionId, entry: Boundary) -> &Summary {
        let summary = &mut self.summaries[callee];
        summary.stale |= Boundary::merge(&mut summary.entry, entry);
        self.refresh(callee);
        self.summaries[callee].callers.insert(caller);
        &self.summaries[callee]
    }

    fn store_in(&mut self, space: Space, value: Range) {
        let contents = &mut self.contents[space as usize];
        self.shared_changed |= !value.is_within(*contents);
        *contents = Widening::Thresholds.apply(*contents, value);
    }
}
