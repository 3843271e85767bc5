//! Makes small recursive functions call less: a call in tail position becomes a jump, and the
//! other calls are inlined into the function itself. Compilers do this for hand-written C, but
//! the depth checks make a translated function look too large to them, and rustc never does it.
//!
//! **Invariant:** every depth check stays, at the frame it had.

use super::inline::expand;
use crate::ir::{
    Block, Call, Callee, Expr, Function, FunctionId, Kind, Label, Op, Program, Role, Statement,
    Type, Var, rewrite, size, walk, walk_mut,
};

const LARGEST_UNROLLED: usize = 900;
const MOST_LEVELS: usize = 4;

pub(super) fn run(program: &mut Program) -> bool {
    let mut changed = false;
    for id in program.ids() {
        let function = &mut program[id];
        if self_calls(function, id) == 0 || !is_simple(function) {
            continue;
        }
        changed = true;
        loop_tail_calls(function, id);
        let original = function.clone();
        for _ in 1..MOST_LEVELS {
            if size(&function.body) + self_calls(function, id) * size(&original.body)
                > LARGEST_UNROLLED
            {
                break;
            }
            let mut body = std::mem::take(&mut function.body);
            rewrite(&mut body, &mut |statement, block| match statement.op {
                Op::Call(call) if calls(&call, id) => {
                    block.extend(expand(call, &original, function, statement.at))
                }
                _ => block.push(statement),
            });
            function.body = body;
            super::clean(function);
        }
    }
    changed
}

fn calls(call: &Call, id: FunctionId) -> bool {
    matches!(call.callee, Callee::Direct(callee) if callee == id)
}

fn self_calls(function: &Function, id: FunctionId) -> usize {
    let mut count = 0;
    walk(&function.body, &mut |statement| {
        count += usize::from(matches!(&statement.op, Op::Call(call) if calls(call, id)))
    });
    count
}

/// It only computes. Where there is more to do, the calls are not what takes the time.
fn is_simple(function: &Function) -> bool {
    let mut simple =
        function.parameters.iter().all(|&var| !matches!(function[var].ty, Type::Closure(_)));
    walk(&function.body, &mut |statement| {
        simple &= !matches!(statement.op, Op::Runtime { .. } | Op::Loop(..));
        statement.op.each_place(|place| {
            simple &= !place.address.any(&|expr| matches!(expr.kind, Kind::Frame(_)))
        });
        statement.op.each_subexpr(|expr| simple &= !matches!(expr.kind, Kind::Closure(..)));
    });
    simple
}

fn is_tail_call(first: &Statement, second: &Statement, id: FunctionId) -> bool {
    matches!((&first.op, &second.op), (Op::Call(call), Op::Return(values))
        if calls(call, id) && values.iter().map(Expr::as_var).eq(call.results.iter().copied().map(Some)))
}

fn loop_tail_calls(function: &mut Function, id: FunctionId) {
    let mut found = function.body.windows(2).any(|pair| is_tail_call(&pair[0], &pair[1], id));
    walk(&function.body, &mut |statement| {
        found |= statement
            .op
            .blocks()
            .flat_map(|block| block.windows(2))
            .any(|pair| is_tail_call(&pair[0], &pair[1], id));
    });
    if !found {
        return;
    }

    // The old parameters become variables, set from new ones.
    let (at, label, frame) =
        (function.at, function.new_label(), function.declare(Type::Int, Role::Frame));
    let state: Vec<_> =
        [frame].into_iter().chain(std::mem::take(&mut function.parameters)).collect();
    function.parameters =
        state[1..].iter().map(|&var| function.temporary(function[var].ty)).collect();
    let initial = [Expr::frame(0)]
        .into_iter()
        .chain(function.parameters.iter().map(|&var| function.read(var)));
    let mut start: Block =
        state.iter().zip(initial).map(|(&var, value)| Op::Assign(var, value).at(at)).collect();

    let mut body = std::mem::take(&mut function.body);
    walk_mut(&mut body, &mut |statement| {
        statement.op.each_expr_mut(|expr| expr.rebase(&Expr::var(frame, Type::Int)));
    });
    rewrite(&mut body, &mut |statement, block| match block
        .pop_if(|last| is_tail_call(last, &statement, id))
    {
        Some(Statement { op: Op::Call(call), at }) => {
            block.extend(go_round(call, &state, label, function).map(|op| op.at(at)))
        }
        _ => block.push(statement),
    });
    start.push(Op::Loop(label, body).at(at));
    function.body = start;
    super::clean(function);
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
