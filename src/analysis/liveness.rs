//! Which variables hold a value that may still be needed.
//!
//! A read counts only if the statement that makes it is needed, so a variable that feeds nothing
//! but itself is dead. It is for code whose loops have no heads yet.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::ir::{Expr, Function, Label, Op, Statement, Var};

pub(crate) type Live = BTreeSet<Var>;

#[derive(Default)]
pub(crate) struct Liveness {
    /// Whether each statement does anything that matters, in the reverse of `walk`'s order.
    pub needed: Vec<bool>,
    /// What is live after each loop and labelled block.
    pub after: HashMap<Label, Live>,
    heads: HashMap<Label, Live>,
    /// Never assigned, so not worth tracking; and a table can have thousands.
    parameters: HashSet<Var>,
    changed: bool,
}

impl Liveness {
    /// Each round carries liveness once around every loop, nested or not.
    pub fn of(function: &Function) -> Self {
        let parameters = function.parameters.iter().copied().collect();
        let mut liveness = Self { parameters, changed: true, ..Self::default() };
        while std::mem::take(&mut liveness.changed) {
            liveness.each_statement(function, |_, _| {});
        }
        liveness
    }

    /// Visits the statements backwards, each with what is live after it.
    pub fn each_statement(&mut self, function: &Function, mut visit: impl FnMut(&Op, &Live)) {
        self.needed.clear();
        self.block(&function.body, &mut Live::new(), &mut visit);
    }

    /// Takes `live` from after the block to before it, and tells whether the block is needed.
    fn block(
        &mut self,
        block: &[Statement],
        live: &mut Live,
        visit: &mut impl FnMut(&Op, &Live),
    ) -> bool {
        let mut any_needed = false;
        for Statement { op, .. } in block.iter().rev() {
            visit(op, live);
            let needed = self.statement(op, live, visit);
            if needed {
                op.assigned().iter().for_each(|var| _ = live.remove(var));
                op.each_read(|var| _ = self.parameters.contains(&var) || live.insert(var));
            }
            self.needed.push(needed);
            any_needed |= needed;
        }
        any_needed
    }

    fn statement(&mut self, op: &Op, live: &mut Live, visit: &mut impl FnMut(&Op, &Live)) -> bool {
        match op {
            Op::Assign(var, value) if !value.any(&Expr::is_action) => {
                return live.contains(var) && value.as_var() != Some(*var);
            }
            Op::If { then, otherwise, .. } => {
                let mut before_otherwise = live.clone();
                let needed = self.block(otherwise, &mut before_otherwise, visit)
                    | self.block(then, live, visit);
                live.extend(before_otherwise);
                return needed;
            }
            Op::Loop(label, body) => {
                let head = self.heads.entry(*label).or_default().clone();
                self.after.insert(*label, std::mem::replace(live, head.clone()));
                self.block(body, live, visit);
                self.changed |= *live != head;
                self.heads.insert(*label, live.clone());
            }
            Op::Labelled(label, body) => {
                self.after.insert(*label, live.clone());
                self.block(body, live, visit);
            }
            Op::Break(label) => live.clone_from(&self.after[label]),
            Op::Continue(label) => live.clone_from(&self.heads[label]),
            _ if op.is_jump() => live.clear(),
            _ => {}
        }
        true
    }
}
