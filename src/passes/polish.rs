//! Last touches, for the reader: conditional expressions, a counter for each counted loop, and
//! fewer temporaries. The other passes count on these not having been made.
//!
//! **Invariant:** a function that is made into a closure is not also called directly.

use super::{clean, coalesce, dead_code, forward};
use crate::analysis::calls::{CallGraph, each_call, made_into_closures};
use crate::ir::{
    Call, Callee, Expr, Function, Kind, Label, Op, Program, Role, Statement, Var, any, any_exit,
    rewrite, walk_exprs_mut, walk_mut,
};

/// Two larger values are easier to tell apart on lines of their own.
const LARGEST_CHOICE: usize = 16;

pub(super) fn run(program: &mut Program) -> bool {
    separate_closures(program);
    let stores = may_store(program);
    super::each_function(program, |function| {
        forward::past_calls(function, &|call| call.callee.direct().is_some_and(|id| !stores[id.0]));
        if make_choices(function) {
            clean(function);
        }
        coalesce::run(function);
        name_parameters(function);
        make_counters(function);
    })
}

/// For each function, whether it or anything that it calls has a store.
fn may_store(program: &Program) -> Vec<bool> {
    let mut stores = vec![false; program.functions.len()];
    CallGraph::dynamic(program).solve(|id| {
        let is_store = |op: &Op| match op {
            Op::Call(call) => call.callee.direct().is_none_or(|callee| stores[callee.0]),
            op => matches!(op, Op::Store(..)),
        };
        let found = any(&program[id].body, &is_store);
        std::mem::replace(&mut stores[id.0], found) != found
    });
    stores
}

/// Closures have a signature of their own in C.
fn separate_closures(program: &mut Program) {
    let mut is_called = vec![false; program.functions.len()];
    for function in &program.functions {
        each_call(function, |call| {
            call.callee.direct().into_iter().for_each(|id| is_called[id.0] = true)
        });
    }
    let mut stand_ins = vec![None; is_called.len()];
    for (id, _) in
        program.ids().zip(made_into_closures(program)).filter(|&(id, made)| made && is_called[id.0])
    {
        let mut stand_in = program[id].without_body();
        let results: Vec<_> =
            stand_in.results.clone().into_iter().map(|ty| stand_in.temporary(ty)).collect();
        let read = |vars: &[Var]| vars.iter().map(|&var| stand_in.read(var)).collect();
        let (arguments, returned) = (read(&stand_in.parameters), read(&results));
        let call = Call { callee: Callee::Direct(id), frame: Expr::frame(0), arguments, results };
        stand_in.body = [Op::Call(call), Op::Return(returned)].map(|op| op.at(stand_in.at)).into();
        stand_ins[id.0] = Some(program.add(stand_in));
    }
    for function in &mut program.functions {
        walk_exprs_mut(&mut function.body, &mut |expr| {
            if let Kind::Closure(id, _) = &mut expr.kind {
                *id = stand_ins[id.0].unwrap_or(*id);
            }
        });
    }
}

fn make_choices(function: &mut Function) -> bool {
    let mut changed = false;
    walk_mut(&mut function.body, &mut |statement| {
        if let Op::If { condition, then, otherwise } = &statement.op
            && let [Statement { op: Op::Assign(var, first), .. }] = &then[..]
            && let [Statement { op: Op::Assign(same, second), .. }] = &otherwise[..]
            && var == same
            && function.variables[var.index()].role == Role::Temporary
            && first.size() + second.size() <= LARGEST_CHOICE
        {
            let operands = Box::new([condition, first, second].map(Expr::clone));
            statement.op = Op::Assign(*var, Expr::new(Kind::Choose(operands), first.ty));
            changed = true;
        }
    });
    changed
}

/// A parameter that is stored in a variable in memory takes its letter.
fn name_parameters(function: &mut Function) {
    let is_entry = function.is_entry();
    for Statement { op, .. } in function.body.iter().filter(|_| !is_entry) {
        let Op::Store(place, value) = op else { break };
        if let Some((var, letter)) = value.as_var().zip(place.letter)
            && function.parameters.contains(&var)
            && matches!(function.variables[var.index()].role, Role::Temporary | Role::Parameter(_))
        {
            function.variables[var.index()].role = Role::Named(letter);
        }
    }
}

/// Gives a loop a variable of its own for one that is set before it, stepped at its end, and not
/// needed after it.
fn make_counters(function: &mut Function) {
    let (live, mut body) =
        (dead_code::live_after_loops(function), std::mem::take(&mut function.body));
    rewrite(&mut body, &mut |mut statement, block| {
        if let (Some(Statement { op: Op::Assign(var, start), .. }), Op::Loop(label, body)) =
            (block.last_mut(), &mut statement.op)
            && let Role::Named(letter) = function[*var].role
            && live.get(label).is_some_and(|live| !live.contains(var))
            && !start.reads(*var)
            && is_stepped(*var, body)
            && !jumps_far(*label, body)
        {
            let (old, new) = (*var, function.declare(function[*var].ty, Role::Counter(letter)));
            let mut renamed = |var| if var == old { new } else { var };
            walk_mut(body, &mut |inner| {
                inner.op.assigned_mut().iter_mut().for_each(|var| *var = renamed(*var));
                inner.op.each_expr_mut(|expr| expr.rename(&mut renamed));
            });
            *var = new;
        }
        block.push(statement);
    });
    function.body = body;
}

/// Whether the loop ends by computing `counter` from itself and from what it does not assign.
fn is_stepped(counter: Var, body: &[Statement]) -> bool {
    let Some(Statement { op: Op::Assign(var, next), .. }) = body.last() else { return false };
    let assigns_input =
        |op: &Op| op.assigned().iter().any(|&var| var != counter && next.reads(var));
    *var == counter && next.reads(counter) && !any(body, &assigns_input)
}

/// Whether it is restarted, or left for anywhere but what follows it.
fn jumps_far(label: Label, body: &[Statement]) -> bool {
    any_exit(body, |op| match *op {
        Op::Break(to) => to != label,
        _ => matches!(op, Op::Continue(_)),
    })
}
