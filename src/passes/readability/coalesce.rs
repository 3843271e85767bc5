//! Merges a temporary with the variable that it is copied to or from, where their values never have
//! to differ. A value that was left on the stack across a loop then has one name.
//!
//! ```text
//! t = 0;  loop { …;  t = t + i }  s = t    →    s = 0;  loop { …;  s = s + i }
//! ```
//!
//! Parameters and the results of tests keep their single assignment.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::liveness::Liveness;
use crate::ir::{Function, Op, Role, Var, rename, walk};

pub(super) fn run(function: &mut Function) -> bool {
    let copies = copies(function);
    let mut clashes: BTreeMap<Var, BTreeSet<Var>> =
        copies.iter().flatten().map(|&var| (var, BTreeSet::new())).collect();
    Liveness::of(function).each_statement(function, |op, live_after| {
        let source = if let Op::Assign(_, value) = op { value.as_var() } else { None };
        for &var in op.assigned() {
            for &other in live_after.iter().chain(op.assigned()) {
                let both = [var, other].iter().all(|each| clashes.contains_key(each));
                if both && other != var && Some(other) != source {
                    clashes.entry(var).or_default().insert(other);
                    clashes.entry(other).or_default().insert(var);
                }
            }
        }
    });

    let mut merged = BTreeMap::new();
    let survivor = |merged: &BTreeMap<Var, Var>, var| {
        std::iter::successors(Some(var), |var| merged.get(var).copied()).last().unwrap_or(var)
    };
    for copy in copies {
        let mut pair = copy.map(|var| survivor(&merged, var));
        pair.sort_by_key(|&var| (function[var].role == Role::Temporary, var));
        let [kept, dropped] = pair;
        if kept != dropped
            && function[dropped].role == Role::Temporary
            && clashes[&dropped].iter().all(|&other| survivor(&merged, other) != kept)
        {
            let inherited = clashes.remove(&dropped).unwrap_or_default();
            clashes.entry(kept).or_default().extend(inherited);
            merged.insert(dropped, kept);
        }
    }
    rename(&mut function.body, &mut |var| survivor(&merged, var));
    !merged.is_empty()
}

fn copies(function: &Function) -> Vec<[Var; 2]> {
    let (mut copies, mut fixed) = (Vec::new(), BTreeSet::from_iter(function.parameters.clone()));
    walk(&function.body, &mut |statement| match &statement.op {
        Op::Assign(var, value) => copies.extend(value.as_var().map(|source| [*var, source])),
        op => fixed.extend(op.test().and_then(|test| test.result)),
    });
    copies.retain(|copy| !copy.iter().any(|var| fixed.contains(var)));
    copies
}
