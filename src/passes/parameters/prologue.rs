//! Splits off the start of a macro that runs its parameters once, as `1% m: 2% n:` does.
//!
//! ```text
//! fn p(p1, p2) { m = p1();  n = p2();  … }
//!     →    fn start_p(p1, p2) { p(p1(), p2()) }    fn p(m, n) { … }
//! ```
//!
//! The start is then inlined into every caller, where the parameters' code is known. Unlike passing
//! by value, this asks nothing of the code: the halves run at the same frame, one after the other.

use std::collections::BTreeSet;

use crate::analysis::effects::{Context, Effects};
use crate::analysis::ranges::Ranges;
use crate::ir::*;

/// The start is copied to each call, so it must be short.
const LONGEST: usize = 40;

pub(super) fn run(program: &mut Program) -> bool {
    if program.slots.is_empty() {
        return false;
    }
    let (effects, count) = (Effects::infer(program, Ranges::none()), program.functions.len());
    for id in program.ids() {
        if let Origin::Macro(name) = program[id].origin
            && let Some(length) = prologue_length(&program[id])
        {
            split(program, id, length, &effects.within(&program[id]));
            program[id].origin = Origin::Prologue(name);
        }
    }
    program.functions.len() > count
}

fn closure_run_by(statement: &Statement) -> Option<Var> {
    statement.op.call()?.closure()?.as_var()
}

fn local_store(statement: &Statement) -> Option<(&Place, &Expr)> {
    let Op::Store(place, value) = &statement.op else { return None };
    matches!(place.cell(), Some(Cell::Local(_))).then_some((place, value))
}

/// The shortest straight-line start that holds every use of as many closures as possible.
fn prologue_length(function: &Function) -> Option<usize> {
    let is_plain = |Statement { op, .. }: &&Statement| {
        !op.is_compound() && !op.is_jump() && op.call().is_none_or(|call| call.closure().is_some())
    };
    let (mut reads, mut length) = (function.read_counts(), None);
    for (index, statement) in function.body.iter().take(LONGEST).take_while(is_plain).enumerate() {
        if let Some(closure) = closure_run_by(statement) {
            reads[closure] -= 1;
            length = if reads[closure] == 0 { Some(index + 1) } else { length };
        }
    }
    length
}

/// Takes out the stores of locals that can wait for the rest, where they cost the callers nothing.
fn take_late_stores(start: &mut Block, effects: &Context) -> Block {
    let mut late = Block::new();
    for index in (0..start.len()).rev() {
        let effect = effects.of_statement(&start[index]);
        let can_wait = start[index + 1..]
            .iter()
            .all(|later| effects.can_swap(&effect, &effects.of_statement(later)));
        if can_wait && local_store(&start[index]).is_some_and(|(_, value)| value.as_var().is_some())
        {
            late.insert(0, start.remove(index));
        }
    }
    late
}

fn split(program: &mut Program, id: FunctionId, length: usize, effects: &Context) {
    let (rest_id, cell) = (program.functions.next_idx(), program.layout.cell);
    let start = &mut program.functions[id];
    let mut rest = Function { body: start.body.split_off(length), ..start.without_body() };
    rest.body.splice(0..0, take_late_stores(&mut start.body, effects));

    let mut available = BTreeSet::from_iter(start.parameters.clone());
    let mut locals = Vec::<(Place, Role)>::new();
    for statement in &start.body {
        available.extend(statement.op.assigned());
        if let Some(closure) = closure_run_by(statement) {
            // A value is named after the parameter that gave it.
            statement.op.assigned().iter().for_each(|&var| rest[var].role = rest[closure].role);
        } else if let Some((place, value)) = local_store(statement)
            && locals.iter().all(|(known, _)| known != place)
        {
            locals.push((
                place.clone(),
                value.as_var().map_or(Role::Temporary, |var| rest[var].role),
            ));
        }
    }
    let (reads, assignments) = (rest.read_counts(), rest.assignment_counts());
    let (mut handed_on, finished): (Vec<_>, Vec<_>) =
        available.into_iter().partition(|&var| reads[var] > 0);
    handed_on.sort_by_key(|&var| {
        if let Role::Parameter(number) = rest[var].role { number } else { i64::MAX }
    });
    for slot in finished.into_iter().filter_map(|var| start[var].ty.slot()) {
        program.slots[slot].passing =
            Passing::Value("the macro only runs it on entry, so the caller can");
    }

    // Locals travel as arguments too. Storing them again lets each half keep them in registers.
    let loads = locals.iter().map(|(place, _)| Expr::load(place.clone(), cell));
    let arguments = loads.chain(handed_on.iter().map(|&var| start.read(var))).collect();
    // No operator stands here, and `expand` gives such statements the position of the call.
    let at = start.at;
    rest.parameters = locals.iter().map(|&(_, role)| rest.declare(cell, role)).collect();
    let store = |((place, _), &var)| Op::Store(place, Expr::var(var, cell)).at(at);
    rest.body.splice(0..0, locals.into_iter().zip(&rest.parameters).map(store));
    for var in handed_on {
        // No parameter may be assigned, as the flag of a do-while is.
        let is_assigned = assignments[var] > u32::from(start.parameters.contains(&var));
        let parameter = if is_assigned { rest.temporary(rest[var].ty) } else { var };
        rest.parameters.push(parameter);
        let copy = Op::Assign(var, rest.read(parameter)).at(at);
        rest.body.splice(0..0, is_assigned.then_some(copy));
    }

    let results: Vec<_> = rest.results.iter().map(|&ty| start.temporary(ty)).collect();
    let returned = Op::Return(results.iter().map(|&var| start.read(var)).collect());
    let call = Op::Call(Call::direct(rest_id, Expr::frame(0), arguments, results));
    start.body.extend([call.at(at), returned.at(at)]);
    program.functions.push(rest);
}
