//! Removes functions that are never called, and parameters, frames and statics that are never used.
//!
//! ```text
//! fn k(frame, a, b) { return b }    →    fn k(b) { return b }
//! ```
//!
//! The entries keep their signatures and their order, the main program first.

use crate::analysis::calls::{CallGraph, each_reference, each_reference_mut};
use crate::ir::{Cell, Expr, FunctionId, Op, PerFunction, Program, walk};

pub(in crate::passes) fn unused_functions(program: &mut Program) {
    let (mut kept, mut pending) =
        (program.per_function(|_| false), Vec::from_iter(program.entries()));
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut kept[id], true) {
            each_reference(&program[id], |callee, _| pending.push(callee));
        }
    }
    let mut count = 0;
    let renumbered = program.per_function(|id| {
        count += usize::from(kept[id]);
        FunctionId::new(count - 1)
    });
    if count < kept.len() {
        keep(&mut program.functions.raw, &kept.raw);
        each_reference_mut(program, |id, _| *id = renumbered[*id]);
    }
}

pub(super) fn parameters(program: &mut Program) -> bool {
    let used: PerFunction<Vec<bool>> = program.per_function(|id| {
        let (function, reads) = (&program[id], program[id].read_counts());
        function.parameters.iter().map(|&var| function.is_entry() || reads[var] > 0).collect()
    });
    program.ids().for_each(|id| keep(&mut program[id].parameters, &used[id]));
    each_reference_mut(program, |id, arguments| keep(arguments, &used[*id]));
    used.iter().flatten().any(|used| !used)
}

pub(super) fn frames_and_statics(program: &mut Program) -> bool {
    program.functions.iter_mut().for_each(|function| function.takes_frame = false);
    CallGraph::lexical(program).solve(|id| {
        let mut used = false;
        walk(&program[id].body, &mut |statement| match &statement.op {
            Op::Call(call)
                if call.function().is_some_and(|callee| !program[callee].takes_frame) =>
            {
                used |= call.arguments.iter().any(Expr::uses_frame);
            }
            op => op.each_expr(|expr| used |= expr.uses_frame()),
        });
        std::mem::replace(&mut program[id].takes_frame, used) != used
    });

    let cells = program.named_cells();
    program.statics.retain(|&address, _| cells.contains(&Cell::Fixed(address)));
    true
}

fn keep<T>(items: &mut Vec<T>, kept: &[bool]) {
    let mut kept = kept.iter();
    items.retain(|_| kept.next() == Some(&true));
}
