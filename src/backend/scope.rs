//! Names in one function: what its variables are called, where each is declared, and which
//! labels have to be written out.

use std::collections::{BTreeMap, BTreeSet};

use super::nest::Nested;
use crate::ir::{Function, Label, Names, Op, Role, Statement, Var, any_exit};

pub(super) struct Scope<'a> {
    names: Vec<String>,
    reads: Vec<u32>,
    assignments: Vec<u32>,
    /// The variables that start as a parameter which nothing else reads, and so can be it.
    heirs: BTreeMap<Var, Var>,
    /// Declared at the top, because their uses do not all follow one assignment in one block.
    pub hoisted: Vec<Var>,
    /// The others, with the first assignment of each.
    declarations: BTreeMap<Var, &'a Statement>,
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
struct Survey<'a> {
    first_assignments: BTreeMap<Var, &'a Statement>,
    position: usize,
    /// For each variable, its last mention and, if the first is an assignment, where the block
    /// of that assignment ends.
    mentions: BTreeMap<Var, (usize, Option<usize>)>,
    far: BTreeSet<(Label, Jump)>,
    labels_block_jumps: bool,
}

impl<'a> Survey<'a> {
    fn block(&mut self, block: &'a [Statement], innermost: Option<Label>) {
        let mut first_assigned = Vec::new();
        for statement in block {
            self.position += 1;
            statement.op.each_read(|var| self.mentions.entry(var).or_default().0 = self.position);
            for &var in statement.op.assigned() {
                self.first_assignments.entry(var).or_insert(statement);
                first_assigned.extend((!self.mentions.contains_key(&var)).then_some(var));
                self.mentions.entry(var).or_default().0 = self.position;
            }
            let inner = match statement.op {
                Op::Loop(label, _) => Some(label),
                Op::Labelled(..) if self.labels_block_jumps => None,
                // Printed as `do { } while (0)`, which a `continue` would leave too.
                Op::Labelled(label, ref body) if !jumps_beyond(label, body) => Some(label),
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

impl<'a> Scope<'a> {
    /// In Rust, unlike C, a plain jump cannot leave a labelled block: `labels_block_jumps`.
    pub fn new(
        function: &'a Function,
        outer: &Names,
        nested: &Nested,
        labels_block_jumps: bool,
    ) -> Self {
        let mut survey = Survey { labels_block_jumps, ..Survey::default() };
        survey.block(&function.body, None);
        let reads = function.read_counts();
        let heirs = heirs(function, &reads);
        let needs_no_declaration =
            function.parameters.iter().chain(heirs.values()).chain(nested.keys());
        needs_no_declaration.for_each(|var| _ = survey.mentions.remove(var));
        survey.mentions.retain(|var, _| reads[var.index()] > 0);
        let is_local = |var: &Var| matches!(survey.mentions[var], (last, Some(end)) if last <= end);
        let (local, hoisted): (Vec<_>, _) = survey.mentions.keys().copied().partition(is_local);
        let is_unnamed = |var: Var| {
            let is_dropped = reads[var.index()] == 0 && !function.parameters.contains(&var);
            is_dropped || nested.contains_key(&var) || heirs.contains_key(&var)
        };
        let mut names = function.variable_names(outer.clone(), is_unnamed);
        for (parameter, heir) in &heirs {
            names[parameter.index()] = names[heir.index()].clone();
        }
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
            heirs,
            hoisted,
            declarations: local
                .into_iter()
                .map(|var| (var, survey.first_assignments[&var]))
                .collect(),
            far: survey.far,
            numbers,
        }
    }

    pub fn name(&self, var: Var) -> &str {
        &self.names[var.index()]
    }

    pub fn reads(&self, var: Var) -> u32 {
        self.reads[var.index()]
    }

    /// An unread variable is never declared, and its value is dropped.
    pub fn is_read(&self, var: Var) -> bool {
        self.reads[var.index()] > 0
    }

    pub fn is_reassigned(&self, var: Var) -> bool {
        self.assignments[self.heirs.get(&var).unwrap_or(&var).index()] > 1
    }

    /// Whether a statement only copies a parameter to the variable that it has become.
    pub fn is_inheritance(&self, statement: &Statement) -> bool {
        matches!(&statement.op, Op::Assign(_, value) if value.as_var().is_some_and(|var| self.heirs.contains_key(&var)))
    }

    pub fn is_declared_by(&self, var: Var, statement: &Statement) -> bool {
        self.declarations.get(&var).is_some_and(|&first| std::ptr::eq(first, statement))
    }

    /// The label's number, if jumps of this kind need to name it.
    pub fn far(&self, label: Label, jump: Jump) -> Option<usize> {
        self.far.contains(&(label, jump)).then(|| self.numbers[&label])
    }
}

/// Whether a block holds a jump to a label around it, other than `label`.
fn jumps_beyond(label: Label, body: &[Statement]) -> bool {
    any_exit(body, |op| matches!(op, Op::Break(to) | Op::Continue(to) if *to != label))
}

fn heirs(function: &Function, reads: &[u32]) -> BTreeMap<Var, Var> {
    let (mut heirs, mut mentioned) = (BTreeMap::new(), BTreeSet::new());
    for Statement { op, .. } in
        function.body.iter().take_while(|statement| !statement.op.is_compound())
    {
        if let Op::Assign(heir, value) = op
            && let Some(var) = value.as_var().filter(|var| function.parameters.contains(var))
            && reads[var.index()] == 1
            && matches!(function[*heir].role, Role::Named(_) | Role::Parameter(_))
            && !mentioned.contains(heir)
            && !function.is_entry()
        {
            heirs.insert(var, *heir);
        }
        mentioned.extend(op.assigned().iter().copied());
    }
    heirs
}
