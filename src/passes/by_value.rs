//! Passes a parameter by value where nothing can tell the difference.
//!
//! **Invariant:** at every call, the parameter's code yields one number and has no other effect,
//! and nothing that the macro does can change that number. Code that may fail or never end is
//! run early only if the macro was sure to run it before anything noticeable.

use crate::analysis::calls::handed_on;
use crate::analysis::effects::Effects;
use crate::analysis::strictness::{Patience, forced};
use crate::ir::{
    Call, Callee, Expr, Kind, Op, Origin, Passing, Program, Shape, SlotId, Type, rewrite,
    walk_exprs_mut,
};

/// Each round can settle one more parameter that may fail; real macros have few.
const ROUNDS: usize = 8;

pub(super) fn run(program: &mut Program) -> bool {
    let rounds = if program.slots.is_empty() { 0 } else { ROUNDS };
    (0..rounds).take_while(|_| round(program) && super::clean_all(program)).count() > 0
}

/// Converts what it can, and tells whether there was anything. That may open the way for more.
fn round(program: &mut Program) -> bool {
    let effects = Effects::infer(program);
    let at_once = forced(program, &effects, Patience::None);
    let eventually = forced(program, &effects, Patience::Unlimited);
    let mut chosen = vec![false; program.slots.len()];
    for id in program.ids() {
        let Origin::Macro(_) = program[id].origin else { continue };
        let handed_on = handed_on(&program[id]);
        for var in program[id].parameters.clone() {
            let Type::Closure(slot) = program[id][var].ty else { continue };
            let code = effects.slots[slot.0];
            // Further down, its locals could be in the heap, with no guard left to notice.
            let locals_hidden =
                effects.frames_are_private && !(effects.reads_heap && handed_on[var.index()]);
            let passing = match program[slot].shape {
                Shape::Action => Passing::Name("it is code that pushes nothing"),
                Shape::Stack | Shape::Undecided => {
                    Passing::Name("it does not always push exactly one number")
                }
                _ if code.visible => Passing::Name("it prints, reads or uses other state"),
                _ if code.stores() => Passing::Name("it stores"),
                _ if code.sees_depth || code.uses_frames() && !locals_hidden => {
                    Passing::Name("it calls a macro whose locals can be seen from outside")
                }
                _ if effects.functions[id.0].writes.can_change(code.reads) => {
                    Passing::Name("the macro may change what it reads")
                }
                _ if code.may_fail && at_once[id.0].contains(&var) => {
                    Passing::Value("it can fail, but the macro runs it first")
                }
                _ if code.may_fail => {
                    Passing::Name("it can fail, and the macro may not run it first")
                }
                _ if !code.may_linger => {
                    Passing::Value("it only computes, and its value cannot change")
                }
                _ if eventually[id.0].contains(&var) => {
                    Passing::Value("it only computes, and the macro always needs it")
                }
                _ => Passing::Name("it may take long, and the macro may not need it"),
            };
            program[slot].passing = passing;
            chosen[slot.0] = matches!(passing, Passing::Value(_));
        }
    }
    if chosen.contains(&true) {
        convert(program, &|slot| chosen[slot.0], &|slot| effects.slots[slot.0].may_fail);
    }
    chosen.contains(&true)
}

fn convert(
    program: &mut Program,
    is_chosen: &impl Fn(SlotId) -> bool,
    may_fail: &impl Fn(SlotId) -> bool,
) {
    let cell = program.layout.cell;
    let becomes_value = |ty| matches!(ty, Type::Closure(slot) if is_chosen(slot));
    for function in &mut program.functions {
        let mut body = std::mem::take(&mut function.body);
        rewrite(&mut body, &mut |mut statement, block| {
            let Op::Call(call) = &mut statement.op else { return block.push(statement) };
            if let Callee::Closure(closure) = &call.callee
                && becomes_value(closure.ty)
            {
                return block.push(Op::Assign(call.results[0], closure.clone()).at(statement.at));
            }
            let made_here =
                |argument: &&mut Expr| becomes_value(argument.ty) && argument.as_var().is_none();
            let mut early: Vec<_> = call.arguments.iter_mut().filter(made_here).collect();
            // One that can fail is run before anything that could keep it from failing.
            early.sort_by_key(|closure| !may_fail(closure.slot()));
            for argument in early {
                let value = function.temporary(cell);
                let Kind::Closure(code, arguments) =
                    std::mem::replace(argument, Expr::var(value, cell)).kind
                else {
                    unreachable!("a closure is a variable or made on the spot")
                };
                let run = Call {
                    callee: Callee::Direct(code),
                    frame: call.frame.clone(),
                    arguments,
                    results: vec![value],
                };
                block.push(Op::Call(run).at(statement.at));
            }
            block.push(statement);
        });
        walk_exprs_mut(&mut body, &mut |expr| {
            if becomes_value(expr.ty) {
                expr.ty = cell;
            }
        });
        function.body = body;
        for variable in function.variables.iter_mut().filter(|variable| becomes_value(variable.ty))
        {
            variable.ty = cell;
        }
    }
}
