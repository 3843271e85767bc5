//! Lets temporaries that are never in use together be one variable. A compiler for an 8-bit machine
//! gives each its own bytes, and cc65 has only 256 for a function.
//!
//! ```text
//! t1 = pop();  print(t1 * t1);  t2 = pop();  print(t2 * t2)    →    …;  t1 = pop();  print(t1 * t1)
//! ```
//!
//! A variable is assigned before it is read, so only one from before a loop can be needed all round it.

use std::collections::BTreeMap;

use crate::ir::{Function, Op, Role, Type, Var, rename, walk};

pub(super) fn run(function: &mut Function) -> bool {
    let (mut lives, mut loops, mut position) = (BTreeMap::new(), Vec::new(), 0);
    walk(&function.body, &mut |statement| {
        position += 1;
        let mut mention = |var| lives.entry(var).or_insert((position, position)).1 = position;
        statement.op.each_read(&mut mention);
        statement.op.assigned().iter().copied().for_each(mention);
        let head = match &statement.op {
            Op::Loop(..) => position,
            Op::For(repeat) => position + repeat.start.len(),
            _ => return,
        };
        let mut end = position;
        statement.op.blocks().for_each(|inner| walk(inner, &mut |_| end += 1));
        loops.push((position, head, end));
    });

    let reads = function.read_counts();
    lives.retain(|&var, _| {
        let is_temporary = (function[var].role, function[var].ty) == (Role::Temporary, Type::Int);
        is_temporary && reads[var] > 0 && !function.parameters.contains(&var)
    });
    let mut lives = Vec::from_iter(lives);
    lives.sort_by_key(|&(_, life)| life);
    let (mut busy_until, mut shared) = (BTreeMap::<Var, usize>::new(), BTreeMap::new());
    for (var, (first, last)) in lives {
        let entered = loops.iter().filter(|&&(start, head, _)| first <= head && start <= last);
        let free = busy_until.iter().find(|&(_, &until)| until < first).map_or(var, |(&v, _)| v);
        busy_until.insert(free, entered.map(|&(.., end)| end).fold(last, usize::max));
        shared.insert(var, free);
    }
    rename(&mut function.body, &mut |var| shared.get(&var).copied().unwrap_or(var));
    busy_until.len() < shared.len()
}
