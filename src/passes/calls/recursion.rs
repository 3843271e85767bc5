//! Makes small recursive functions call less. Compilers do this for hand-written C, but the depth
//! checks make a translated function look too large to them, and rustc never does it.
//!
//! ```text
//! fn gcd(a, b) { if b == 0 { return a }  return gcd(b, a % b) }
//!     →    fn gcd(a, b) { loop { if b == 0 { return a }  a, b = b, a % b } }
//! ```
//!
//! Every depth check stays, at the frame that it had.

use super::expand::expand;
use crate::analysis::calls::each_call;
use crate::ir::*;

const LARGEST_UNROLLED: usize = 900;
const MOST_LEVELS: usize = 4;

pub(super) fn loop_tail_calls(program: &mut Program) -> bool {
    let mut changed = false;
    for (id, function) in program.functions.iter_mut_enumerated() {
        let ends_in_one = |block: &Block| {
            block.last_chunk().is_some_and(|[call, end]| is_tail_call(call, end, id))
        };
        let has_one =
            ends_in_one(&function.body) || any(&function.body, &|op| op.blocks().any(ends_in_one));
        if has_one && only_computes(function) {
            function.edit(|body, function| make_loop(body, function, id));
            changed = true;
        }
    }
    changed
}

pub(super) fn unroll(program: &mut Program) -> bool {
    let mut changed = false;
    for (id, function) in program.functions.iter_mut_enumerated() {
        let mut calls = 0;
        each_call(function, |call| calls += usize::from(call.function() == Some(id)));
        if calls == 0 || !only_computes(function) {
            continue;
        }
        let (original, mut copies) = (function.clone(), 1);
        for level in 1..MOST_LEVELS as u32 {
            copies += calls.pow(level);
            if copies * size(&original.body) > LARGEST_UNROLLED {
                break;
            }
            function.edit(|body, function| {
                rewrite(body, &mut |statement, block| match statement.op {
                    Op::Call(call) if call.function() == Some(id) => {
                        block.extend(expand(call, &original, function, statement.at))
                    }
                    _ => block.push(statement),
                });
            });
            changed = true;
        }
    }
    changed
}

/// Where there is more to do, the calls are not what takes the time.
fn only_computes(function: &Function) -> bool {
    let was_tail_recursive = function.variables.iter().any(|variable| variable.role == Role::Frame);
    let mut computes = function.closure_parameters().next().is_none();
    walk(&function.body, &mut |Statement { op, .. }| {
        computes &= !matches!(op, Op::Runtime { .. })
            && (was_tail_recursive || !matches!(op, Op::Loop(..)));
        op.each_place(|place| computes &= !place.address.uses_frame());
        op.each_subexpr(|expr| {
            // A frame needs no test as a divisor or a shift, but the variable that it becomes would.
            let is_untested = matches!(&expr.kind, Kind::Binary(_, sides) if sides[1].uses_frame());
            computes &= !is_untested && !matches!(expr.kind, Kind::Closure(..));
        });
    });
    computes
}

fn is_tail_call(first: &Statement, second: &Statement, id: FunctionId) -> bool {
    matches!((&first.op, &second.op), (Op::Call(call), Op::Return(values))
        if call.function() == Some(id) && call.is_returned_by(values))
}

/// The frame and the old parameters become variables, which start from new parameters.
fn make_loop(body: &mut Block, function: &mut Function, id: FunctionId) {
    let (at, label, frame) =
        (function.at, function.new_label(), function.declare(Type::Int, Role::Frame));
    let state: Vec<_> =
        [frame].into_iter().chain(std::mem::take(&mut function.parameters)).collect();
    function.parameters =
        state[1..].iter().map(|&var| function.temporary(function[var].ty)).collect();
    let initial = [Expr::frame(0)]
        .into_iter()
        .chain(function.parameters.iter().map(|&var| function.read(var)));
    let start: Block =
        state.iter().zip(initial).map(|(&var, value)| Op::Assign(var, value).at(at)).collect();

    substitute(body, &mut |expr| expr.rebased(&Expr::var(frame, Type::Int)));
    rewrite(body, &mut |statement, block| match block
        .pop_if(|last| is_tail_call(last, &statement, id))
    {
        Some(Statement { op: Op::Call(call), at }) => {
            block.extend(go_round(call, &state, label, function).map(|op| op.at(at)))
        }
        _ => block.push(statement),
    });
    let rounds = std::mem::replace(body, start);
    body.push(Op::Loop(label, rounds).at(at));
}

/// Sets `state` to the call's frame and arguments, all at once, and starts the loop again.
fn go_round(
    call: Call,
    state: &[Var],
    label: Label,
    function: &mut Function,
) -> impl Iterator<Item = Op> + use<> {
    let (mut evaluate, mut assign) = (Vec::new(), Vec::new());
    for (&var, value) in state.iter().zip([call.frame].into_iter().chain(call.arguments)) {
        let next = function.temporary(value.ty);
        evaluate.push(Op::Assign(next, value));
        assign.push(Op::Assign(var, function.read(next)));
    }
    evaluate.into_iter().chain(assign).chain([Op::Continue(label)])
}
