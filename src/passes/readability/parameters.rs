//! Names a parameter after the Mouse variable that it is put in.
//!
//! ```text
//! fn f(p1) { n = p1; … }            →    fn f(n) { … }
//! fn f(p1) { memory[n] = p1; … }    →    fn f(n) { memory[n] = n; … }
//! ```
//!
//! An entry keeps its parameters, whose names are part of a module's interface.

use std::collections::HashSet;

use crate::ir::{Function, Op, Role};

pub(super) fn run(function: &mut Function) -> bool {
    if function.is_entry() {
        return false;
    }
    let (reads, mut assigned, mut is_start) = (function.read_counts(), HashSet::new(), true);
    let Function { body, parameters, variables, .. } = function;
    body.retain(|statement| {
        is_start &= !statement.op.is_compound();
        let is_first =
            statement.op.assigned().iter().fold(true, |first, &var| first & assigned.insert(var));
        let (Op::Assign(_, value) | Op::Store(_, value)) = &statement.op else { return true };
        let found =
            parameters.iter_mut().find(|parameter| is_start && Some(**parameter) == value.as_var());
        let Some(parameter) = found.filter(|parameter| !assigned.contains(parameter)) else {
            return true;
        };
        match (&statement.op, variables[*parameter].role) {
            (&Op::Assign(heir, _), _) if is_first && reads[*parameter] == 1 => {
                let inherits = matches!(variables[heir].role, Role::Named(_) | Role::Parameter(_));
                *parameter = if inherits { heir } else { *parameter };
                return !inherits;
            }
            (Op::Store(place, _), role @ (Role::Temporary | Role::Parameter(_))) => {
                variables[*parameter].role = place.letter.map_or(role, Role::Named);
            }
            _ => {}
        }
        true
    });
    true
}
