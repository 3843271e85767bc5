//! What functions and variables are called, in the IR's text and in C and Rust.

use std::collections::{HashMap, HashSet};

use index_vec::{IndexVec, index_vec};

use super::*;
use crate::syntax::ast::MacroName;

/// Hands out each name once. Every name in generated code that is not fixed comes from one.
pub(crate) struct Namespace<'a> {
    outer: Option<&'a Self>,
    /// No name that starts with `macro_` is.
    is_reserved: fn(&str) -> bool,
    taken: HashSet<String>,
    counts: HashMap<String, u32>,
}

impl Namespace<'_> {
    pub fn new(is_reserved: fn(&str) -> bool) -> Self {
        Self { outer: None, is_reserved, taken: HashSet::new(), counts: HashMap::new() }
    }

    /// A scope whose names hide none of this one's.
    pub fn inner(&self) -> Namespace<'_> {
        Namespace { outer: Some(self), ..Self::new(self.is_reserved) }
    }

    fn has(&self, name: &str) -> bool {
        self.taken.contains(name) || self.outer.is_some_and(|outer| outer.has(name))
    }

    /// `stem`, or the nearest name to it that is free.
    pub fn claim(&mut self, stem: &str) -> String {
        loop {
            let count = self.counts.entry(stem.to_owned()).or_default();
            *count += 1;
            let name = if *count == 1 { stem.to_owned() } else { format!("{stem}_{count}") };
            let name = if (self.is_reserved)(&name) { format!("macro_{name}") } else { name };
            if !self.has(&name) {
                self.taken.insert(name.clone());
                return name;
            }
        }
    }
}

impl Program {
    /// What a function's name is made from, given what to call each macro.
    pub fn stem(&self, id: FunctionId, title: impl Fn(MacroName) -> String) -> String {
        match self[id].origin {
            Origin::Main => "main_program".to_owned(),
            Origin::Export(name) => format!("enter_{}", title(name)),
            Origin::Macro(name) => title(name),
            Origin::Prologue(name) => format!("start_{}", title(name)),
            Origin::Argument(slot) => {
                format!("{}_parameter{}", title(self.slots[slot].owner), self.slots[slot].number)
            }
            Origin::Closing => "closing_code".to_owned(),
            Origin::Part => "part".to_owned(),
        }
    }

    /// With each macro called by its letter.
    pub fn plain_names(&self) -> PerFunction<String> {
        let mut names = Namespace::new(|_| false);
        self.per_function(|id| names.claim(&self.stem(id, |name| format!("macro_{}", name.stem()))))
    }
}

impl Function {
    /// A name for each variable that `needs_one`, with temporaries numbered as they appear.
    pub fn variable_names(
        &self,
        names: &mut Namespace,
        needs_one: impl Fn(Var) -> bool,
    ) -> IndexVec<Var, String> {
        let (mut chosen, mut temporaries) = (index_vec![String::new(); self.variables.len()], 0);
        let mut name = |var: Var| {
            if chosen[var].is_empty() && needs_one(var) {
                chosen[var] = names.claim(&match self[var].role {
                    Role::Counter(_) => return,
                    Role::Temporary => {
                        temporaries += 1;
                        format!("t{temporaries}")
                    }
                    Role::Named(letter) => letter.to_string(),
                    Role::Parameter(number) | Role::Reference(number) => format!("p{number}"),
                    Role::Closure => "code".to_owned(),
                    Role::Height => "height".to_owned(),
                    Role::Frame => "current".to_owned(),
                    Role::OuterFrame => "outer".to_owned(),
                });
            }
        };
        self.parameters.iter().copied().for_each(&mut name);
        walk_assigned(&self.body, &mut name);
        self.name_counters(&self.body, names, &mut chosen);
        chosen
    }

    /// A counter's name is free again after its loop.
    fn name_counters(
        &self,
        block: &[Statement],
        names: &Namespace,
        chosen: &mut IndexVec<Var, String>,
    ) {
        for Statement { op, .. } in block.iter().filter(|each| each.op.is_compound()) {
            let mut names = names.inner();
            if let Op::For(repeat) = op
                && let [Statement { op: Op::Assign(var, _), .. }] = repeat.start[..]
                && let Role::Counter(letter) = self[var].role
                && chosen[var].is_empty()
            {
                chosen[var] = names.claim(&letter.to_string());
            }
            op.blocks().for_each(|inner| self.name_counters(inner, &names, chosen));
        }
    }
}
