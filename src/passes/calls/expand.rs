//! Puts a function's code in the place of one call, for the passes that inline and specialise.

use std::collections::HashMap;

use crate::ir::*;
use crate::syntax::Position;

/// The statements that do in `caller` what `call` does. They keep the frame that the call had, so
/// their locals are the same cells.
pub(super) fn expand(call: Call, callee: &Function, caller: &mut Function, at: Position) -> Block {
    let mut copies = HashMap::new();
    let mut copy_of = |var: Var, caller: &mut Function| {
        *copies.entry(var).or_insert_with(|| caller.declare(callee[var].ty, callee[var].role))
    };
    let (mut code, mut closures) = (Block::new(), HashMap::new());
    for (&parameter, mut argument) in callee.parameters.iter().zip(call.arguments) {
        let parameter = copy_of(parameter, caller);
        if argument.ty.slot().is_some() {
            pin_captures(&mut argument, caller, &mut code, at);
            closures.insert(parameter, argument);
        } else {
            code.push(Op::Assign(parameter, argument).at(at));
        }
    }

    let (first_label, mut body) = (caller.labels, callee.body.clone());
    caller.labels += callee.labels;
    let end = caller.new_label();
    rename(&mut body, &mut |var| copy_of(var, caller));
    substitute(&mut body, &mut |expr| expr.rebased(&call.frame));
    bind_closures(&mut body, &closures);
    rewrite(&mut body, &mut |Statement { mut op, at: own }, block| {
        // A prologue's call of the rest of its macro is the call that the source makes.
        let at =
            if matches!(callee.origin, Origin::Prologue(_)) && own == callee.at { at } else { own };
        match &mut op {
            Op::Loop(label, _)
            | Op::Labelled(label, _)
            | Op::Break(label)
            | Op::Continue(label) => *label += first_label,
            Op::Return(values) => {
                block.extend(
                    call.results
                        .iter()
                        .zip(values)
                        .map(|(&var, value)| Op::Assign(var, value.take()).at(at)),
                );
                op = Op::Break(end);
            }
            _ => {}
        }
        block.push(op.at(at));
    });
    code.push(Op::Labelled(end, body).at(at));
    code
}

/// Evaluates what a closure captures now, since the closure is about to be made later.
fn pin_captures(closure: &mut Expr, caller: &mut Function, code: &mut Block, at: Position) {
    for captured in closure.operands_mut() {
        if captured.ty.slot().is_some() {
            pin_captures(captured, caller, code, at);
        } else {
            let var = caller.temporary(captured.ty);
            code.push(Op::Assign(var, std::mem::replace(captured, caller.read(var))).at(at));
        }
    }
}

/// Replaces variables by the closures that they hold, and calls those directly.
pub(super) fn bind_closures(body: &mut [Statement], known: &HashMap<Var, Expr>) {
    substitute(body, &mut |expr| known.get(&expr.as_var()?).cloned());
    walk_mut(body, &mut |statement| {
        if let Op::Call(call) = &mut statement.op
            && let Callee::Closure(Expr { kind: Kind::Closure(id, captured), .. }) =
                &mut call.callee
        {
            (call.arguments, call.callee) = (std::mem::take(captured), Callee::Direct(*id));
        }
    });
}
