//! The addresses that the current round has found clear of the variables, so that the copy tests
//! each only once. They are in the original's terms.

use crate::ir::{Expr, Kind, Op, Var};

#[derive(Clone, Default)]
pub(super) struct Cleared {
    addresses: Vec<Expr>,
    /// What the variables that promotion put addresses in still equal.
    definitions: Vec<(Var, Expr)>,
}

impl Cleared {
    pub fn contains(&self, address: &Expr) -> bool {
        self.addresses.contains(&self.resolve(address))
    }

    pub fn insert(&mut self, address: &Expr) {
        self.addresses.extend(Some(self.resolve(address)).filter(|address| !loads(address)));
    }

    fn resolve(&self, address: &Expr) -> Expr {
        let defined = self.definitions.iter().find(|(var, _)| address.as_var() == Some(*var));
        defined.map_or(address, |(_, value)| value).clone()
    }

    pub fn note(&mut self, op: &Op) {
        for &var in op.assigned() {
            self.addresses.retain(|address| !address.reads(var));
            self.definitions.retain(|(defined, value)| *defined != var && !value.reads(var));
        }
        match op {
            Op::Assign(var, value) if !value.reads(*var) && !loads(value) => {
                self.definitions.push((*var, value.clone()))
            }
            _ => {}
        }
    }

    pub fn keep_common(&mut self, other: &Self) {
        self.addresses.retain(|address| other.addresses.contains(address));
        self.definitions.retain(|definition| other.definitions.contains(definition));
    }
}

fn loads(expr: &Expr) -> bool {
    expr.any(&|inner| matches!(inner.kind, Kind::Load(_)))
}
