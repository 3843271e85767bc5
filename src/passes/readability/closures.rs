//! Puts closures in a form that C and Rust can both print as it stands.
//!
//! ```text
//! f(g{memory[3], h{}})    →    t = memory[3];  p1 = h{};  p2 = g{t, p1};  f(p2)
//! ```
//!
//! A closure is then a variable that lives as long as the call, and captures nothing that the call
//! could change. Its function is never called directly, since in C it has a signature of its own.

use crate::analysis::calls::{each_call, made_into_closures};
use crate::ir::*;
use crate::syntax::Position;

pub(super) fn wrap(program: &mut Program) -> bool {
    let mut is_called = program.per_function(|_| false);
    for function in &program.functions {
        each_call(function, |call| call.function().into_iter().for_each(|id| is_called[id] = true));
    }
    let (is_closure, mut wrappers) = (made_into_closures(program), program.per_function(|id| id));
    for id in program.ids().filter(|&id| is_closure[id] && is_called[id]) {
        let mut wrapper = program[id].without_body();
        let results: Vec<_> = program[id].results.iter().map(|&ty| wrapper.temporary(ty)).collect();
        let read = |vars: &[Var]| vars.iter().map(|&var| wrapper.read(var)).collect();
        let (arguments, returned) = (read(&wrapper.parameters), read(&results));
        let call = Call::direct(id, Expr::frame(0), arguments, results);
        wrapper.body = [Op::Call(call), Op::Return(returned)].map(|op| op.at(wrapper.at)).into();
        wrappers[id] = program.functions.push(wrapper);
    }
    for function in &mut program.functions {
        walk_exprs_mut(&mut function.body, &mut |expr| {
            if let Kind::Closure(id, _) = &mut expr.kind {
                *id = wrappers[*id];
            }
        });
    }
    program.functions.len() > wrappers.len()
}

/// Whatever a nested call reads could be evaluated first in its statement, so this may come early.
pub(super) fn name(function: &mut Function) -> bool {
    let count = function.variables.len();
    function.edit(|body, function| {
        rewrite(body, &mut |mut statement, block| {
            statement.op.each_expr_mut(|expr| {
                expr.walk_mut(&mut |inner| {
                    let Kind::Closure(_, captured) = &mut inner.kind else { return };
                    let loads = captured.iter_mut().filter(|each| each.loads());
                    loads.for_each(|value| {
                        pin(value, Role::Temporary, function, block, statement.at)
                    });
                    pin(inner, Role::Closure, function, block, statement.at);
                });
            });
            block.push(statement);
        });
    });
    function.variables.len() > count
}

fn pin(value: &mut Expr, role: Role, function: &mut Function, block: &mut Block, at: Position) {
    let var = function.declare(value.ty, role);
    block.push(Op::Assign(var, std::mem::replace(value, function.read(var))).at(at));
}
