//! Names in one function: what its variables are called, where each is declared, and which
//! labels have to be written out.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use crate::ir::{Expr, Function, Label, Op, Statement, Var};

pub(super) struct Scope {
    names: Vec<String>,
    reads: Vec<u32>,
    assignments: Vec<u32>,
    /// Declared at the top, because their uses do not all follow one assignment in one block.
    pub hoisted: Vec<Var>,
    /// Those still to be declared by their first assignment.
    undeclared: RefCell<BTreeSet<Var>>,
    /// The jumps that a plain `break` or `continue` cannot make, and a number for each target.
    far: BTreeSet<(Label, Jump)>,
    numbers: BTreeMap<Label, usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Jump {
    Break,
    Continue,
}

#[derive(Default)]
struct Survey {
    position: usize,
    /// For each variable, its last mention and, if the first is an assignment, where the block
    /// of that assignment ends.
    mentions: BTreeMap<Var, (usize, Option<usize>)>,
    far: BTreeSet<(Label, Jump)>,
    labels_block_jumps: bool,
}

impl Survey {
    fn block(&mut self, block: &[Statement], innermost: Option<Label>) {
        let mut first_assigned = Vec::new();
        for statement in block {
            self.position += 1;
            statement.op.each_read(|var| self.mentions.entry(var).or_default().0 = self.position);
            for &var in statement.op.assigned() {
                first_assigned.extend((!self.mentions.contains_key(&var)).then_some(var));
                self.mentions.entry(var).or_default().0 = self.position;
            }
            let inner = match statement.op {
                Op::Loop(label, _) => Some(label),
                Op::Labelled(..) if self.labels_block_jumps => None,
                _ => innermost,
            };
            match statement.op {
                Op::Break(label) if innermost != Some(label) => {
                    _ = self.far.insert((label, Jump::Break))
                }
                Op::Continue(label) if innermost != Some(label) => {
                    _ = self.far.insert((label, Jump::Continue))
                }
                _ => statement.op.blocks().for_each(|body| self.block(body, inner)),
            }
        }
        for var in first_assigned {
            self.mentions.entry(var).or_default().1 = Some(self.position);
        }
    }
}

impl Scope {
    /// In Rust, unlike C, a plain jump cannot leave a labelled block: `labels_block_jumps`.
    pub fn new(function: &Function, labels_block_jumps: bool) -> Self {
        let mut survey = Survey { labels_block_jumps, ..Survey::default() };
        survey.block(&function.body, None);
        let reads = function.read_counts();
        function.parameters.iter().for_each(|var| _ = survey.mentions.remove(var));
        survey.mentions.retain(|var, _| reads[var.index()] > 0);
        let is_local = |var: &Var| matches!(survey.mentions[var], (last, Some(end)) if last <= end);
        let (local, hoisted): (Vec<_>, _) = survey.mentions.keys().copied().partition(is_local);
        let mut names = function.variable_names();
        for var in function.parameters.iter().filter(|var| reads[var.index()] == 0) {
            names[var.index()].insert(0, '_');
        }
        let mut numbers = BTreeMap::new();
        for &(label, _) in &survey.far {
            let next = numbers.len() + 1;
            numbers.entry(label).or_insert(next);
        }
        Self {
            names,
            reads,
            assignments: function.assignment_counts(),
            hoisted,
            undeclared: RefCell::new(local.into_iter().collect()),
            far: survey.far,
            numbers,
        }
    }

    pub fn name(&self, var: Var) -> &str {
        &self.names[var.index()]
    }

    /// An unread variable is never declared, and its value is dropped.
    pub fn is_read(&self, var: Var) -> bool {
        self.reads[var.index()] > 0
    }

    pub fn is_reassigned(&self, var: Var) -> bool {
        self.assignments[var.index()] > 1
    }

    /// Whether the assignment being printed declares `var`. Printing goes in order.
    pub fn declares(&self, var: Var) -> bool {
        self.undeclared.borrow_mut().remove(&var)
    }

    /// The label's number, if jumps of this kind need to name it.
    pub fn far(&self, label: Label, jump: Jump) -> Option<usize> {
        self.far.contains(&(label, jump)).then(|| self.numbers[&label])
    }
}

/// Splits a loop that starts by testing for its end into `while` condition and body.
pub(super) fn as_while<'a>(
    label: &Label,
    body: &'a [Statement],
) -> (Option<Expr>, &'a [Statement]) {
    match body {
        [Statement { op: Op::If { condition, then, otherwise, rare: false }, .. }, rest @ ..]
            if otherwise.is_empty()
                && matches!(then[..], [Statement { op: Op::Break(to), .. }] if to == *label) =>
        {
            (Some(condition.clone().negated()), rest)
        }
        _ => (None, body),
    }
}

/// The `if` that is all there is to an `else`.
pub(super) fn as_else_if(otherwise: &[Statement]) -> Option<&Statement> {
    match otherwise {
        [only @ Statement { op: Op::If { .. }, .. }] => Some(only),
        _ => None,
    }
}
