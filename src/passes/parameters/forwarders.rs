//! Skips a closure that does nothing but run another, however long the chain.
//!
//! ```text
//! $A #B,2%; @    →    B is given A's own second parameter
//! ```
//!
//! The code runs at the same frame, and the two slots have the same shape.

use crate::ir::{Expr, Function, Kind, Op, Origin, Program, walk_exprs_mut};

pub(super) fn run(program: &mut Program) -> bool {
    let forwarders = program.per_function(|id| is_forwarder(&program[id], program));
    for function in &mut program.functions {
        walk_exprs_mut(&mut function.body, &mut |expr| match &mut expr.kind {
            Kind::Closure(id, captured) if forwarders[*id] => *expr = captured[0].take(),
            _ => {}
        });
    }
    forwarders.iter().any(|&found| found)
}

fn is_forwarder(function: &Function, program: &Program) -> bool {
    let (Origin::Argument(slot), &[only], [run, end]) =
        (function.origin, &function.parameters[..], &function.body[..])
    else {
        return false;
    };
    let (Op::Call(call), Op::Return(returned)) = (&run.op, &end.op) else { return false };
    call.closure().and_then(Expr::as_var) == Some(only)
        && function[only].ty.slot().map(|inner| program.slots[inner].shape)
            == Some(program.slots[slot].shape)
        && call.is_returned_by(returned)
}
