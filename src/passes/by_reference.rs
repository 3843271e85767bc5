//! Passes the addresses of variables to a macro that is given nothing but variables to fetch, as
//! in `#Exchange,i.,j.;`, where it may change them between two uses.
//!
//! **Invariant:** running such a parameter is a fetch from a cell that is fixed at the call.

use crate::analysis::calls::{handed_on, made_into_closures, runs};
use crate::ir::{
    Callee, Expr, Function, Kind, Op, Origin, Place, Program, Role, Shape, Space, Statement, Type,
    walk_exprs_mut, walk_mut,
};

pub(super) fn run(program: &mut Program) -> bool {
    // The shape still counts when the calls that decided it have been removed as dead code.
    let mut only_fetches: Vec<_> =
        program.slots.iter().map(|slot| slot.shape == Shape::Number).collect();
    for (function, _) in
        program.functions.iter().zip(made_into_closures(program)).filter(|each| each.1)
    {
        if let Origin::Argument(slot) = function.origin {
            only_fetches[slot.0] &= fetched_variable(function).is_some();
        }
    }
    let mut chosen = vec![false; program.slots.len()];
    for function in program.functions.iter().filter(|each| matches!(each.origin, Origin::Macro(_)))
    {
        let (runs, handed_on) = (runs(function), handed_on(function));
        let closures = function.parameters.iter().filter_map(|&var| match function[var].ty {
            Type::Closure(slot) => Some((var.index(), slot.0)),
            _ => None,
        });
        let closures: Vec<_> = closures.collect();
        // A parameter that is run once is better run by the caller.
        if closures.iter().all(|&(var, slot)| only_fetches[slot] && !handed_on[var])
            && closures.iter().any(|&(var, _)| runs[var] > 1)
        {
            closures.iter().for_each(|&(_, slot)| chosen[slot] = true);
        }
    }
    if !chosen.contains(&true) {
        return false;
    }

    let (originals, cell) = (program.functions.clone(), program.layout.cell);
    let is_chosen = |ty| matches!(ty, Type::Closure(slot) if chosen[slot.0]);
    for function in &mut program.functions {
        walk_mut(&mut function.body, &mut |statement| {
            if let Op::Call(call) = &statement.op
                && let Callee::Closure(closure) = &call.callee
                && let Some(var) = closure.as_var().filter(|_| is_chosen(closure.ty))
            {
                let place = Place {
                    space: Space::Memory,
                    address: Expr::var(var, Type::Int),
                    letter: None,
                };
                statement.op = Op::Assign(call.results[0], Expr::load(place, cell));
            }
        });
        walk_exprs_mut(&mut function.body, &mut |expr| match &expr.kind {
            Kind::Closure(id, captured) if is_chosen(expr.ty) => {
                let place = fetched_variable(&originals[id.0]).expect("the slot was chosen for it");
                let mut address = place.address.clone();
                address.substitute(&mut |inner| inner.as_var().and(captured.first().cloned()));
                *expr = address;
            }
            _ => {}
        });
        for variable in function.variables.iter_mut().filter(|variable| is_chosen(variable.ty)) {
            if let Role::Parameter(number) = variable.role {
                (variable.ty, variable.role) = (Type::Int, Role::Reference(number));
            }
        }
    }
    super::prune::functions(program);
    super::clean_all(program)
}

/// The variable that the code of a parameter fetches, if that is all it does.
fn fetched_variable(code: &Function) -> Option<&Place> {
    let [Statement { op: Op::Return(values), .. }] = &code.body[..] else { return None };
    let [Expr { kind: Kind::Load(place), .. }] = &values[..] else { return None };
    let only_frame = code.parameters.iter().all(|&var| code[var].role == Role::OuterFrame);
    let is_own = matches!(place.address.kind, Kind::Frame(_));
    (place.letter.is_some() && only_frame && !is_own).then_some(place)
}
