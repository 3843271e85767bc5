//! What functions and variables are called, in the IR's text and in C and Rust.

use std::collections::{HashMap, HashSet};

use super::{Function, Op, Origin, Program, Role, Statement, Var, walk};
use crate::syntax::ast::MacroName;

/// Hands out each name once.
#[derive(Clone, Default)]
pub(crate) struct Names {
    taken: HashSet<String>,
    counts: HashMap<String, u32>,
}

impl Names {
    pub fn claim(&mut self, stem: String) -> String {
        let count = self.counts.entry(stem.clone()).or_default();
        loop {
            *count += 1;
            let name = if *count == 1 { stem.clone() } else { format!("{stem}_{count}") };
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

impl Program {
    /// A name for each function, given what to call each macro.
    pub fn function_names(
        &self,
        title: impl Fn(MacroName) -> String,
        names: &mut Names,
    ) -> Vec<String> {
        let stem = |function: &Function| match function.origin {
            Origin::Main => "main_program".to_owned(),
            Origin::Export(name) => format!("enter_{}", title(name)),
            Origin::Macro(name) => title(name),
            Origin::Prologue(name) => format!("start_{}", title(name)),
            Origin::Argument(slot) => {
                format!("{}_parameter{}", title(self[slot].owner), self[slot].number)
            }
            Origin::Part => "part".to_owned(),
        };
        self.functions.iter().map(|function| names.claim(stem(function))).collect()
    }

    /// With each macro called by its letter.
    pub fn plain_names(&self) -> Vec<String> {
        self.function_names(|name| format!("macro_{}", name.stem()), &mut Names::default())
    }
}

impl Function {
    /// A name for each variable that is mentioned, numbered in order of appearance. `skipped`
    /// temporaries get none.
    pub fn variable_names(&self, mut names: Names, skipped: impl Fn(Var) -> bool) -> Vec<String> {
        let (mut chosen, mut temporaries) = (vec![String::new(); self.variables.len()], 0);
        let mut name = |var: Var| {
            if chosen[var.index()].is_empty() && !skipped(var) {
                chosen[var.index()] = names.claim(match self[var].role {
                    Role::Counter(_) => return,
                    Role::Temporary => {
                        temporaries += 1;
                        format!("t{temporaries}")
                    }
                    Role::Named(letter) => letter.to_string(),
                    Role::Parameter(number) | Role::Reference(number) => format!("p{number}"),
                    Role::Frame => "current".to_owned(),
                    Role::OuterFrame => "outer".to_owned(),
                });
            }
        };
        self.parameters.iter().copied().for_each(&mut name);
        walk(&self.body, &mut |statement| {
            statement.op.each_read(&mut name);
            statement.op.assigned().iter().copied().for_each(&mut name);
        });
        self.name_counters(&self.body, &mut names.taken, &mut chosen);
        chosen
    }

    /// A counter's name is free again after its loop.
    fn name_counters(
        &self,
        block: &[Statement],
        taken: &mut HashSet<String>,
        chosen: &mut [String],
    ) {
        let mut counter = None;
        for Statement { op, .. } in block {
            op.blocks().for_each(|inner| self.name_counters(inner, taken, chosen));
            counter.take().into_iter().for_each(|var: Var| _ = taken.remove(&chosen[var.index()]));
            if let Op::Assign(var, _) = op
                && let Role::Counter(letter) = self[*var].role
                && chosen[var.index()].is_empty()
            {
                let mut candidates = (2..).map(|count| format!("{letter}_{count}"));
                let free = Some(letter.to_string()).filter(|name| !taken.contains(name));
                chosen[var.index()] = free
                    .or_else(|| candidates.find(|name| !taken.contains(name)))
                    .unwrap_or_default();
                taken.insert(chosen[var.index()].clone());
                counter = Some(*var);
            }
        }
    }
}
