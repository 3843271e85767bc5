//! Passes the addresses of variables to a macro that is given nothing but variables to fetch, and
//! may change them between two uses.
//!
//! ```text
//! #Exchange,i.,j.;    →    exchange(&i, &j)
//! ```
//!
//! Running such a parameter is a fetch from a cell that is fixed at the call.

use index_vec::IndexVec;

use crate::analysis::calls::{closures_by_slot, handed_on, runs};
use crate::ir::*;

pub(super) fn run(program: &mut Program) -> bool {
    let addresses = program.per_function(|id| fetched_address(&program[id]));
    let closures = closures_by_slot(program);
    let only_fetches = |slot: SlotId| {
        program.slots[slot].shape == Shape::Number
            && closures[slot].iter().all(|&id| addresses[id].is_some())
    };
    let mut chosen: IndexVec<SlotId, _> = program.slots.iter().map(|_| false).collect();
    for function in program.functions.iter().filter(|each| matches!(each.origin, Origin::Macro(_)))
    {
        let (runs, handed_on) = (runs(function), handed_on(function));
        // A parameter that is run once is better run by the caller.
        if function.closure_parameters().all(|(var, slot)| only_fetches(slot) && !handed_on[var])
            && function.closure_parameters().any(|(var, _)| runs[var] > 1)
        {
            function.closure_parameters().for_each(|(_, slot)| chosen[slot] = true);
        }
    }

    let (cell, is_chosen) =
        (program.layout.cell, |ty: Type| ty.slot().is_some_and(|slot| chosen[slot]));
    for function in &mut program.functions {
        walk_mut(&mut function.body, &mut |statement| {
            if let Op::Call(call) = &statement.op
                && let Some(var) =
                    call.closure().filter(|closure| is_chosen(closure.ty)).and_then(Expr::as_var)
            {
                let place = Place::computed(Space::Memory, Expr::var(var, Type::Int));
                statement.op = Op::Assign(call.results[0], Expr::load(place, cell));
            }
        });
        walk_exprs_mut(&mut function.body, &mut |expr| {
            if let (Kind::Closure(id, captured), true) = (&expr.kind, is_chosen(expr.ty)) {
                let mut address = addresses[*id].clone().expect("the slot was chosen for it");
                address.substitute(&mut |inner| inner.as_var().and(captured.first().cloned()));
                *expr = address;
            }
        });
        for variable in function.variables.iter_mut().filter(|variable| is_chosen(variable.ty)) {
            if let Role::Parameter(number) = variable.role {
                (variable.ty, variable.role) = (Type::Int, Role::Reference(number));
            }
        }
    }
    chosen.iter().any(|&chosen| chosen)
}

/// The address of the variable that the code of a parameter fetches, if that is all it does.
fn fetched_address(code: &Function) -> Option<Expr> {
    let [Statement { op: Op::Return(values), .. }] = &code.body[..] else { return None };
    let [Expr { kind: Kind::Load(place), .. }] = &values[..] else { return None };
    let only_frame = code.parameters.iter().all(|&var| code[var].role == Role::OuterFrame);
    (place.letter.is_some() && only_frame && !place.address.uses_frame())
        .then(|| place.address.clone())
}
