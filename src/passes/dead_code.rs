//! Removes assignments whose values nothing needs, and the branches that leaves empty.
//!
//! **Invariant:** only expressions and assignments go, and those can neither fail nor be seen.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::ir::{Block, Function, Label, Op, Var};

type Live = BTreeSet<Var>;
type Observer<'a> = &'a mut dyn FnMut(&Op, &Live);

pub(super) fn run(function: &mut Function) {
    let mut sweep = settle(function);
    sweep.removing = true;
    sweep.block(&mut function.body, Live::new());
}

/// The variables whose values may be needed after each loop.
pub(super) fn live_after_loops(function: &mut Function) -> HashMap<Label, Live> {
    settle(function).exits
}

/// Visits each statement that assigns, with the variables whose values may be needed after it.
pub(super) fn each_assignment(function: &mut Function, visit: Observer) {
    Sweep { observer: Some(visit), ..settle(function) }.block(&mut function.body, Live::new());
}

/// Each round carries liveness once around every loop, nested or not.
fn settle<'a>(function: &mut Function) -> Sweep<'a> {
    let parameters = function.parameters.iter().copied().collect();
    let mut sweep = Sweep { parameters, changed: true, ..Sweep::default() };
    while std::mem::take(&mut sweep.changed) {
        sweep.block(&mut function.body, Live::new());
    }
    sweep
}

#[derive(Default)]
struct Sweep<'a> {
    /// Never assigned, so not worth tracking; and a table can have thousands.
    parameters: HashSet<Var>,
    heads: HashMap<Label, Live>,
    exits: HashMap<Label, Live>,
    changed: bool,
    removing: bool,
    observer: Option<Observer<'a>>,
}

impl Sweep<'_> {
    /// Takes what is live after the block. Returns what is live before, and whether the block
    /// does anything.
    fn block(&mut self, block: &mut Block, mut live: Live) -> (Live, bool) {
        let mut needed = vec![false; block.len()];
        for (statement, needed) in block.iter_mut().zip(&mut needed).rev() {
            if let Some(visit) =
                self.observer.as_mut().filter(|_| !statement.op.assigned().is_empty())
            {
                visit(&statement.op, &live);
            }
            *needed = self.statement(&mut statement.op, &mut live);
            if *needed {
                statement.op.assigned().iter().for_each(|var| _ = live.remove(var));
                statement
                    .op
                    .each_read(|var| _ = self.parameters.contains(&var) || live.insert(var));
            }
        }
        if self.removing {
            let mut needed = needed.iter();
            block.retain(|_| needed.next() == Some(&true));
        }
        (live, needed.contains(&true))
    }

    fn statement(&mut self, op: &mut Op, live: &mut Live) -> bool {
        match op {
            Op::Assign(var, value) => return live.contains(var) && value.as_var() != Some(*var),
            Op::If { then, otherwise, .. } => {
                let (mut before_then, then_needed) = self.block(then, live.clone());
                let (before_otherwise, otherwise_needed) =
                    self.block(otherwise, std::mem::take(live));
                before_then.extend(before_otherwise);
                *live = before_then;
                return then_needed || otherwise_needed;
            }
            Op::Loop(label, body) => {
                self.exits.insert(*label, std::mem::take(live));
                let head = self.heads.entry(*label).or_default().clone();
                *live = self.block(body, head.clone()).0;
                self.changed |= *live != head;
                self.heads.insert(*label, live.clone());
            }
            Op::Labelled(label, body) => {
                self.exits.insert(*label, live.clone());
                *live = self.block(body, std::mem::take(live)).0;
            }
            Op::Break(label) => live.clone_from(&self.exits[label]),
            Op::Continue(label) => live.clone_from(&self.heads[label]),
            Op::Return(_) | Op::Stop | Op::Fail(_) | Op::Restart => live.clear(),
            _ => {}
        }
        true
    }
}
