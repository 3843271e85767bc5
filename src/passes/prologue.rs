//! Splits off the start of a macro that runs its parameters once, as `1% m: 2% n:` does.
//!
//! The start is then inlined into every caller, where the parameters' code is known, and the
//! rest of the macro takes plain numbers. Unlike passing by value, this asks nothing of the code.
//!
//! **Invariant:** the two halves run at the same frame, one after the other, so every effect
//! happens exactly as before.

use crate::analysis::effects::Effects;
use crate::ir::{
    Call, Callee, Cell, Expr, Function, FunctionId, Op, Origin, Passing, Place, Program, Role,
    Statement, Type, Var, walk,
};

/// The start is copied to each call, so it must be short.
const LONGEST: usize = 40;

pub(super) fn run(program: &mut Program) -> bool {
    if program.slots.is_empty() {
        return false;
    }
    let (effects, count) = (Effects::infer(program), program.functions.len());
    for id in program.ids() {
        if let Origin::Macro(name) = program[id].origin
            && let Some(length) = prologue_length(&program[id])
        {
            split(program, id, length, &effects);
            program[id].origin = Origin::Prologue(name);
        }
    }
    program.functions.len() > count
}

fn closure_run_by(statement: &Statement) -> Option<Var> {
    match &statement.op {
        Op::Call(Call { callee: Callee::Closure(closure), .. }) => closure.as_var(),
        _ => None,
    }
}

fn is_local_store(op: &Op) -> bool {
    matches!(op, Op::Store(place, value) if matches!(place.cell(), Some(Cell::Local(_))) && value.as_var().is_some())
}

/// The shortest straight-line start that holds every use of as many closures as possible.
fn prologue_length(function: &Function) -> Option<usize> {
    let is_plain = |statement: &&Statement| match &statement.op {
        Op::Call(call) => matches!(call.callee, Callee::Closure(_)),
        op => !op.is_compound() && !op.is_jump(),
    };
    let mut reads = function.read_counts();
    let mut length = None;
    for (index, statement) in function.body.iter().take(LONGEST).take_while(is_plain).enumerate() {
        if let Some(closure) = closure_run_by(statement) {
            reads[closure.index()] -= 1;
            length = if reads[closure.index()] == 0 { Some(index + 1) } else { length };
        }
    }
    length
}

fn split(program: &mut Program, id: FunctionId, length: usize, effects: &Effects) {
    let (rest_id, cell) = (FunctionId(program.functions.len()), program.layout.cell);
    let start = &mut program[id];
    let mut rest = Function { body: start.body.split_off(length), ..start.without_body() };
    // Stores that nothing in the start can see wait for the rest, where they cost the caller nothing.
    let is_blind = |statement: &Statement| match &statement.op {
        Op::Call(call) => {
            let effect = effects.of_call(&call.callee);
            !effect.reads.has_any_frame() && !effect.writes.has_any_frame()
        }
        op => is_local_store(op),
    };
    let blind = start.body.iter().rev().take_while(|statement| is_blind(statement)).count();
    let waiting =
        start.body.extract_if(length - blind.., |statement| is_local_store(&statement.op));
    rest.body.splice(0..0, waiting.collect::<Vec<_>>());
    let reads = rest.read_counts();
    let mut available = start.parameters.clone();
    let mut locals: Vec<(Place, Role)> = Vec::new();
    walk(&start.body, &mut |statement| {
        available.extend(statement.op.assigned());
        match &statement.op {
            Op::Call(Call { callee: Callee::Closure(closure), results, .. }) => {
                // A value is named after the parameter that gave it.
                let role = closure.as_var().map_or(Role::Temporary, |var| rest[var].role);
                results.iter().for_each(|&var| rest[var].role = role);
            }
            Op::Store(place, value)
                if matches!(place.cell(), Some(Cell::Local(_)))
                    && locals.iter().all(|(known, _)| known != place) =>
            {
                locals.push((
                    place.clone(),
                    value.as_var().map_or(Role::Temporary, |var| rest[var].role),
                ));
            }
            _ => {}
        }
    });
    let (mut handed_on, finished): (Vec<_>, Vec<_>) =
        available.into_iter().partition(|var| reads[var.index()] > 0);

    let number = |role| if let Role::Parameter(number) = role { number } else { i64::MAX };
    handed_on.sort_by_key(|&var| number(rest[var].role));

    // No operator stands here, and `inline` gives such statements the position of the call.
    let at = start.at;
    // Locals travel as arguments too. Storing them again lets each half keep them in registers.
    let mut arguments: Vec<_> =
        locals.iter().map(|(place, _)| Expr::load(place.clone(), cell)).collect();
    arguments.extend(handed_on.iter().map(|&var| start.read(var)));
    rest.parameters = locals.iter().map(|&(_, role)| rest.declare(cell, role)).collect();
    let stores = locals
        .into_iter()
        .zip(&rest.parameters)
        .map(|((place, _), &var)| Op::Store(place, Expr::var(var, cell)).at(at));
    rest.body.splice(0..0, stores.collect::<Vec<_>>());
    rest.parameters.extend(handed_on);

    let results: Vec<_> = start.results.clone().into_iter().map(|ty| start.temporary(ty)).collect();
    let returned = results.iter().map(|&var| start.read(var)).collect();
    start.body.push(
        Op::Call(Call {
            callee: Callee::Direct(rest_id),
            frame: Expr::frame(0),
            arguments,
            results,
        })
        .at(at),
    );
    start.body.push(Op::Return(returned).at(at));

    for var in finished {
        if let Type::Closure(slot) = program[id][var].ty {
            program[slot].passing =
                Passing::Value("the macro only runs it on entry, so the caller can");
        }
    }
    program.add(rest);
}
