//! What the page shows of a run that has paused or ended: its stack, calls, variables and arrays.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::addresses::Addresses;
use crate::Program;
use crate::ide::Session;
use crate::interpreter::{Activity, Interpreter, Store};
use crate::syntax::Position;
use crate::syntax::ast::{self, Ast, FRAME_CELLS, MacroName, Op};

const MOST_VALUES: usize = 40;
const MOST_ACTIVITIES: usize = 50;
const MOST_ROWS: usize = 100;
const MOST_RECENT: usize = 1000;
const ROW_CELLS: i64 = 10;

/// Where a run has stored. Memory alone cannot tell an array from the variables of calls that have
/// returned, nor a stored 0 from an unused cell.
pub(super) struct Stores {
    /// The address after the main program's variables, and how many more each call has.
    frames: (i64, i64),
    /// The most calls that have been seen active.
    deepest: usize,
    /// By address, whether it was stored to while it was no variable.
    in_array: Vec<bool>,
    /// Since the latest pause.
    recent: BTreeSet<i64>,
}

impl Stores {
    pub fn new(program: &Program) -> Self {
        let each_call = if program.dialect().properties().has_52_names { 0 } else { FRAME_CELLS };
        let frames = (program.ast.origin + program.ast.globals, each_call);
        Self { frames, deepest: 0, in_array: Vec::new(), recent: BTreeSet::new() }
    }

    pub fn forget_recent(&mut self) {
        self.recent.clear();
    }

    pub fn observe(&mut self, interpreter: &mut Interpreter) {
        let depth = interpreter.depth();
        self.deepest = self.deepest.max(depth);
        let Some(address) = interpreter.take_stored_address() else { return };
        if self.recent.len() < MOST_RECENT {
            self.recent.insert(address);
        }
        if address >= self.end_of_frames(depth) {
            let index = address as usize;
            self.in_array.resize(self.in_array.len().max(index + 1), false);
            self.in_array[index] = true;
        }
    }

    fn end_of_frames(&self, depth: usize) -> i64 {
        self.frames.0 + self.frames.1 * depth as i64
    }

    fn is_in_array(&self, address: i64) -> bool {
        self.in_array.get(address as usize) == Some(&true)
    }
}

pub(super) fn view(
    session: &Session,
    stores: &Stores,
    addresses: &Addresses,
    knows_stack: bool,
) -> Value {
    let state = State { ast: &session.program.ast, interpreter: &session.interpreter, stores };
    let height = state.interpreter.height();
    let below = height.saturating_sub(MOST_VALUES);
    let values = (below..height).map(|index| {
        json!({ "value": state.interpreter.stack_value(index), "letter": addresses.letter_at(index) })
    });
    json!({
        "at": place(state.interpreter.position()),
        "scope": session.scope(),
        "stack": knows_stack.then(|| json!({ "values": values.collect::<Value>(), "below": below })),
        "chain": state.chain(),
        "hidden": state.interpreter.nesting().saturating_sub(MOST_ACTIVITIES),
        "main": state.frame(None, 0),
        "memory": state.table(Store::Memory),
        "array": state.table(Store::Array),
    })
}

fn place(at: Position) -> Value {
    json!({ "line": at.line, "column": at.column })
}

struct State<'a, 'io> {
    ast: &'a Ast,
    interpreter: &'a Interpreter<'io>,
    stores: &'a Stores,
}

impl State<'_, '_> {
    fn chain(&self) -> Value {
        let mut depth = self.interpreter.depth() + 1;
        let activities = self.interpreter.activities().into_iter().take(MOST_ACTIVITIES);
        let links = activities.map(|activity| match activity {
            Activity::Call { name, called_at } => {
                depth -= 1;
                let frame = self.frame(Some(name), depth);
                json!({ "what": format!("macro {name}"), "from": place(called_at), "frame": frame })
            }
            Activity::Parameter { number, of, used_at } => {
                let what = format!("parameter {number} of macro {of}");
                json!({ "what": what, "from": place(used_at), "frame": null })
            }
        });
        links.collect()
    }

    /// The variables of a call at this depth, or of the main program.
    fn frame(&self, owner: Option<MacroName>, depth: usize) -> Value {
        let offset = depth as i64 * FRAME_CELLS;
        let variables = self.letters(owner).into_iter().filter_map(|(index, letter)| {
            let address = self.ast.origin + offset + index;
            Some(json!({
                "name": letter,
                "value": self.interpreter.cell(address)?,
                "changed": self.stores.recent.contains(&address),
            }))
        });
        json!({
            "variables": variables.collect::<Value>(),
            "inScope": self.interpreter.scope().1 == offset,
        })
    }

    /// Those that the text names, by their place in the frame.
    fn letters(&self, owner: Option<MacroName>) -> BTreeMap<i64, char> {
        let mut letters = BTreeMap::new();
        let bodies = match owner {
            Some(name) => vec![&self.ast.macros[&name].body],
            None => self.ast.bodies().collect(),
        };
        for body in bodies {
            ast::walk(body, &mut |node| match node.op {
                Op::Variable(variable) if variable.global == owner.is_none() => {
                    letters.entry(variable.index()).or_insert(variable.letter);
                }
                _ => {}
            });
        }
        if owner.is_none() {
            // `A 3 + :` stores to D without naming it.
            for (index, letter) in (0..self.ast.globals).zip(('A'..='Z').chain('a'..='z')) {
                if self.interpreter.cell(self.ast.origin + index).is_some_and(|cell| cell != "0") {
                    letters.entry(index).or_insert(letter);
                }
            }
        }
        letters
    }

    /// The rows that have a cell in use: the first of them, and any that have just been stored to.
    fn table(&self, store: Store) -> Value {
        let Self { interpreter, stores, .. } = self;
        let is_memory = store == Store::Memory;
        // Fast code notes no stores, so above all frames a value speaks for itself.
        let deepest = stores.deepest.max(interpreter.depth());
        let first_free = if is_memory { stores.end_of_frames(deepest) } else { 0 };
        let is_noted = |address| is_memory && stores.is_in_array(address);
        let is_recent = |address| is_noted(address) && stores.recent.contains(&address);

        let mut starts = Vec::new();
        let mut note = |address: i64| {
            let start = address - address % ROW_CELLS;
            starts.extend((starts.last() != Some(&start)).then_some(start));
        };
        interpreter.for_each_in_use(store, |address| {
            if address >= first_free {
                note(address);
            }
        });
        (0..stores.in_array.len() as i64).filter(|&address| is_noted(address)).for_each(note);
        starts.sort();
        starts.dedup();

        let cell = |address| {
            let is_used =
                |value: &String| is_noted(address) || address >= first_free && value != "0";
            let value = interpreter.value(store, address).filter(is_used)?;
            Some(json!({ "value": value, "changed": is_recent(address) }))
        };
        let (first, rest) = starts.split_at(starts.len().min(MOST_ROWS));
        let changed = rest.iter().filter(|&&start| (start..start + ROW_CELLS).any(is_recent));
        let rows = first.iter().chain(changed.take(MOST_ROWS)).map(|&start| {
            let cells = (start..start + ROW_CELLS).map(cell);
            json!({ "start": start, "cells": cells.collect::<Value>() })
        });
        let rows: Vec<_> = rows.collect();
        json!({ "hidden": starts.len() - rows.len(), "rows": rows })
    }
}
