//! Removes functions that are never called, and parameters, frames and statics that are never used.
//!
//! **Invariant:** the entries keep their signatures and their order, the main program first.

use std::collections::HashSet;

use crate::analysis::calls::{CallGraph, each_call, each_closure};
use crate::ir::{
    Callee, Cell, Expr, Function, FunctionId, Kind, Op, Program, walk, walk_exprs_mut, walk_mut,
};

/// The last pass. `clean` removes what a function no longer needs.
pub(super) fn run(program: &mut Program, clean: fn(&mut Function)) -> bool {
    functions(program);
    while parameters(program) {
        super::each_function(program, clean);
    }
    functions(program);
    frames(program);
    statics(program);
    true
}

pub(super) fn functions(program: &mut Program) {
    let mut kept = vec![false; program.functions.len()];
    let mut pending: Vec<_> = program.entries().collect();
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut kept[id.0], true) {
            each_closure(&program[id], |closure| pending.push(closure));
            each_call(&program[id], |call| {
                if let Callee::Direct(callee) = call.callee {
                    pending.push(callee);
                }
            });
        }
    }
    let mut count = 0;
    let number = |&kept: &bool| {
        count += usize::from(kept);
        FunctionId(count.wrapping_sub(1))
    };
    let renumbered: Vec<_> = kept.iter().map(number).collect();
    let mut kept = kept.into_iter();
    program.functions.retain(|_| kept.next() == Some(true));
    each_reference(program, |id, _| *id = renumbered[id.0]);
}

/// Tells whether it removed any, which may have left more code dead.
fn parameters(program: &mut Program) -> bool {
    let used = program.functions.iter().map(|function| {
        let reads = function.read_counts();
        function
            .parameters
            .iter()
            .map(|var| function.is_entry() || reads[var.index()] > 0)
            .collect()
    });
    let used: Vec<Vec<bool>> = used.collect();
    for (function, used) in program.functions.iter_mut().zip(&used) {
        retain(&mut function.parameters, used);
    }
    each_reference(program, |id, arguments| retain(arguments, &used[id.0]));
    used.iter().flatten().any(|used| !used)
}

fn statics(program: &mut Program) {
    let mut used = HashSet::new();
    for function in &program.functions {
        walk(&function.body, &mut |statement| {
            statement.op.each_place(|place| used.extend(place.cell()))
        });
    }
    program.statics.retain(|&address, _| used.contains(&Cell::Fixed(address)));
}

fn retain<T>(items: &mut Vec<T>, kept: &[bool]) {
    let mut kept = kept.iter();
    items.retain(|_| kept.next() == Some(&true));
}

fn frames(program: &mut Program) {
    program.functions.iter_mut().for_each(|function| function.takes_frame = false);
    CallGraph::lexical(program).solve(|id| {
        let is_frame = |expr: &Expr| matches!(expr.kind, Kind::Frame(_));
        let mut used = false;
        walk(&program[id].body, &mut |statement| match &statement.op {
            Op::Call(call) if matches!(call.callee, Callee::Direct(callee) if !program[callee].takes_frame) => {
                used |= call.arguments.iter().any(|argument| argument.any(&is_frame));
            }
            op => op.each_expr(|expr| used |= expr.any(&is_frame)),
        });
        std::mem::replace(&mut program[id].takes_frame, used) != used
    });
}

/// Visits every direct call and closure, with the arguments it supplies.
fn each_reference(program: &mut Program, mut visit: impl FnMut(&mut FunctionId, &mut Vec<Expr>)) {
    for function in &mut program.functions {
        walk_exprs_mut(&mut function.body, &mut |expr| {
            if let Kind::Closure(id, captured) = &mut expr.kind {
                visit(id, captured);
            }
        });
        walk_mut(&mut function.body, &mut |statement| {
            if let Op::Call(call) = &mut statement.op
                && let Callee::Direct(id) = &mut call.callee
            {
                visit(id, &mut call.arguments);
            }
        });
    }
}
