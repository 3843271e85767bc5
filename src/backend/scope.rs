//! Where each variable of a function is declared, and which labels have to be written out.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;

use crate::ir::{Function, Label, Op, Statement, Var, any_exit};

pub(super) struct Scope<'a> {
    reads: IndexVec<Var, u32>,
    assignments: IndexVec<Var, u32>,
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

/// How a language writes a labelled block.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Blocks {
    /// As `do { } while (0)` where nothing jumps beyond it, so that a plain `break` leaves it.
    AsLoops,
    /// With its label. No plain jump can leave it.
    Labelled,
}

struct Survey<'a> {
    blocks: Blocks,
    /// How many statements have been seen.
    position: usize,
    last_mentions: BTreeMap<Var, usize>,
    /// For the variables whose first mention is an assignment: that, and where its block ends.
    first_assignments: BTreeMap<Var, (&'a Statement, usize)>,
    far: BTreeSet<(Label, Jump)>,
}

impl<'a> Survey<'a> {
    /// A plain jump goes to `innermost`.
    fn block(&mut self, block: &'a [Statement], innermost: Option<Label>) {
        let mut introduced = Vec::new();
        block.iter().for_each(|statement| self.statement(statement, innermost, &mut introduced));
        self.first_assignments
            .extend(introduced.into_iter().map(|(var, first)| (var, (first, self.position))));
    }

    fn statement(
        &mut self,
        statement: &'a Statement,
        innermost: Option<Label>,
        introduced: &mut Vec<(Var, &'a Statement)>,
    ) {
        let op = &statement.op;
        if let Op::For(repeat) = op {
            repeat.start.iter().for_each(|start| self.statement(start, innermost, introduced));
        }
        self.position += 1;
        op.each_read(|var| _ = self.last_mentions.insert(var, self.position));
        for &var in op.assigned() {
            if self.last_mentions.insert(var, self.position).is_none() {
                introduced.push((var, statement));
            }
        }
        let jumps_beyond = |label, body| {
            any_exit(body, |op| matches!(op, Op::Break(to) | Op::Continue(to) if *to != label))
        };
        match *op {
            Op::Break(label) if innermost != Some(label) => {
                _ = self.far.insert((label, Jump::Break))
            }
            Op::Continue(label) if innermost != Some(label) => {
                _ = self.far.insert((label, Jump::Continue))
            }
            Op::Labelled(_, ref body) if self.blocks == Blocks::Labelled => self.block(body, None),
            Op::Labelled(label, ref body) if jumps_beyond(label, body) => {
                self.far.insert((label, Jump::Break));
                self.block(body, innermost)
            }
            Op::For(ref repeat) => [&repeat.body, &repeat.step]
                .into_iter()
                .for_each(|inner| self.block(inner, op.label())),
            _ => op.blocks().for_each(|inner| self.block(inner, op.label().or(innermost))),
        }
    }
}

impl<'a> Scope<'a> {
    pub fn new(function: &'a Function, blocks: Blocks) -> Self {
        let (position, last_mentions, first_assignments, far) = Default::default();
        let mut survey = Survey { blocks, position, last_mentions, first_assignments, far };
        survey.block(&function.body, None);
        let (reads, mut hoisted, mut declarations) =
            (function.read_counts(), Vec::new(), BTreeMap::new());
        function.parameters.iter().for_each(|var| _ = survey.last_mentions.remove(var));
        for (&var, &last) in survey.last_mentions.iter().filter(|(var, _)| reads[**var] > 0) {
            match survey.first_assignments.get(&var) {
                Some(&(first, end)) if last <= end => _ = declarations.insert(var, first),
                _ => hoisted.push(var),
            }
        }
        let targets = BTreeSet::from_iter(survey.far.iter().map(|&(label, _)| label));
        let numbers = targets.into_iter().zip(1..).collect();
        let assignments = function.assignment_counts();
        Self { reads, assignments, hoisted, declarations, far: survey.far, numbers }
    }

    pub fn reads(&self, var: Var) -> u32 {
        self.reads[var]
    }

    /// An unread variable is never declared, and its value is dropped.
    pub fn is_read(&self, var: Var) -> bool {
        self.reads[var] > 0
    }

    pub fn is_reassigned(&self, var: Var) -> bool {
        self.assignments[var] > 1
    }

    pub fn is_declared_by(&self, var: Var, statement: &Statement) -> bool {
        self.declarations.get(&var).is_some_and(|&first| std::ptr::eq(first, statement))
    }

    pub fn declaration(&self, var: Var) -> Option<&'a Statement> {
        self.declarations.get(&var).copied()
    }

    /// The label's number, if jumps of this kind need to name it.
    pub fn far(&self, label: Label, jump: Jump) -> Option<usize> {
        self.far.contains(&(label, jump)).then(|| self.numbers[&label])
    }
}
