//! Makes the run-time stack an array like any other, and hands its height from function to function.
//!
//! ```text
//! push x    →    t = guard height in 0..=1048575;  stack[t] = x;  height = t + 1
//! ```
//!
//! Later passes can then keep integers in it, and treat its guards as they treat all. An overflow or
//! an underflow is reported by the general version.

use crate::analysis::calls::made_into_closures;
use crate::analysis::effects::{Effects, Flags};
use crate::analysis::ranges::Ranges;
use crate::ir::*;
use crate::words::Part;

pub(super) fn run(program: &mut Program) -> bool {
    let (effects, is_closure) =
        (Effects::infer(program, Ranges::none()), made_into_closures(program));
    let uses_stack = program.per_function(|id| effects.functions[id].may(Flags::STACK));
    // The runtime shows only its own stack, and a closure has no way to be told the height.
    let shows_stack = |op: &Op| matches!(op, Op::Runtime { routine, .. } if routine.parts.contains(&Part::Stack) && routine.fallible);
    if !uses_stack[Program::MAIN]
        || program.any_op(shows_stack)
        || program.ids().any(|id| is_closure[id] && uses_stack[id])
    {
        return false;
    }
    let layout = program.layout;
    for id in program.ids().filter(|&id| uses_stack[id]) {
        program[id].edit(|body, function| convert(body, function, &uses_stack, layout));
    }
    true
}

fn convert(
    body: &mut Block,
    function: &mut Function,
    uses_stack: &PerFunction<bool>,
    layout: Layout,
) {
    let (height, is_entry) = (function.declare(Type::Int, Role::Height), function.is_entry());
    let current = function.read(height);
    rewrite(body, &mut |Statement { mut op, at }, block| {
        let mut slot = |index| {
            let (test, index) =
                function.test(index, Requirement::Within(layout.addresses_in(Space::Stack)));
            block.push(Op::Guard(test, Reason::Stack).at(at));
            (Place::computed(Space::Stack, index.clone()), index)
        };
        match &mut op {
            Op::Push(value) => {
                let (top, index) = slot(current.clone());
                block.push(Op::Store(top, value.take()).at(at));
                op = Op::Assign(height, index.plus(1));
            }
            Op::Pop(var) => {
                let (top, index) = slot(current.clone().plus(-1));
                block.push(Op::Assign(*var, Expr::load(top, layout.cell)).at(at));
                op = Op::Assign(height, index);
            }
            Op::Runtime { routine, .. } if **routine == routines::CLEAR_STACK => {
                op = Op::Assign(height, Expr::int(0))
            }
            Op::Call(call) if call.function().is_some_and(|callee| uses_stack[callee]) => {
                call.arguments.push(current.clone());
                call.results.push(height);
            }
            Op::Return(values) if !is_entry => values.push(current.clone()),
            _ => {}
        }
        block.push(op.at(at));
    });
    let mut start = Expr::int(0);
    if !is_entry {
        let parameter = function.temporary(Type::Int);
        function.parameters.push(parameter);
        function.results.push(Type::Int);
        start = function.read(parameter);
    }
    body.insert(0, Op::Assign(height, start).at(function.at));
}
