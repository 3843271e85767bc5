//! Passes a parameter by value where nothing can tell the difference.
//!
//! ```text
//! p(code{})    with  fn p(p1) { print(p1()) }
//!     →    t = code();  p(t)    with  fn p(p1) { print(p1) }
//! ```
//!
//! At every call, the code yields one number and has no other effect, and nothing that the macro
//! does can change that number. Code that may fail or never end is run early only if the macro was
//! sure to run it before anything noticeable.

use index_vec::{IndexVec, index_vec};

use crate::analysis::calls::handed_on;
use crate::analysis::effects::{Effects, Flags, Viewpoint};
use crate::analysis::exposure::frames_are_private;
use crate::analysis::ranges::Ranges;
use crate::analysis::strictness::{Patience, forced};
use crate::ir::*;

/// Code that may do one of these has to be the first thing that the macro runs.
const RISKY: Flags = Flags::FAILS.union(Flags::RESTARTS).union(Flags::LOOPS);

pub(super) fn run(program: &mut Program, ranges: &Ranges) -> bool {
    if program.slots.is_empty() {
        return false;
    }
    let effects = Effects::infer(program, ranges);
    let [at_once, eventually] =
        [Patience::None, Patience::Calls].map(|each| forced(program, &effects, each));
    let are_private = frames_are_private(program);
    let reads_heap =
        program.closing.is_some() || effects.functions.iter().any(|each| each.reads.has_heap());
    let mut chosen = index_vec![false; program.slots.len()];
    for (id, function) in program
        .functions
        .iter_enumerated()
        .filter(|(_, each)| matches!(each.origin, Origin::Macro(_)))
    {
        let (handed_on, viewpoint) = (handed_on(function), Viewpoint::of(function, program.layout));
        for (var, slot) in function.closure_parameters() {
            let code = &effects.slots[slot];
            // Handed on, it runs deeper, where its locals could be in the heap. No guard would notice.
            let hides_locals = are_private && !(reads_heap && handed_on[var]);
            let passing = match program.slots[slot].shape {
                Shape::Action => Passing::Name("it is code that pushes nothing"),
                Shape::Stack | Shape::Undecided => {
                    Passing::Name("it does not always push exactly one number")
                }
                _ if code.may(Flags::STATE | Flags::STACK | Flags::STOPS) => {
                    Passing::Name("it prints, reads or uses other state")
                }
                _ if !code.writes.without_locals().is_empty() => Passing::Name("it stores"),
                _ if code.may(Flags::SEES_DEPTH)
                    || (code.reads.has_locals() || code.writes.has_locals()) && !hides_locals =>
                {
                    Passing::Name("it calls a macro whose locals can be seen from outside")
                }
                _ if viewpoint
                    .overlap(&effects.functions[id].writes, &code.reads.without_locals()) =>
                {
                    Passing::Name("the macro may change what it reads")
                }
                _ if code.may(RISKY) && at_once[id].contains(&var) => {
                    Passing::Value("it can fail or loop, but the macro runs it first")
                }
                _ if code.may(RISKY) => {
                    Passing::Name("it can fail or loop, and the macro may not run it first")
                }
                _ if !code.may(Flags::LEAVES) => {
                    Passing::Value("it only computes, and its value cannot change")
                }
                _ if eventually[id].contains(&var) => {
                    Passing::Value("it only computes, and the macro always needs it")
                }
                _ => Passing::Name("it may take long, and the macro may not need it"),
            };
            (program.slots[slot].passing, chosen[slot]) =
                (passing, matches!(passing, Passing::Value(_)));
        }
    }
    let changes = chosen.iter().any(|&chosen| chosen);
    if changes {
        convert(program, &chosen, &effects);
    }
    changes
}

fn convert(program: &mut Program, chosen: &IndexVec<SlotId, bool>, effects: &Effects) {
    let cell = program.layout.cell;
    let is_chosen = |ty: Type| ty.slot().is_some_and(|slot| chosen[slot]);
    for function in &mut program.functions {
        function.edit(|body, function| {
            rewrite(body, &mut |mut statement, block| {
                let Op::Call(call) = &mut statement.op else { return block.push(statement) };
                if let Some(closure) = call.closure().filter(|closure| is_chosen(closure.ty)) {
                    return block
                        .push(Op::Assign(call.results[0], closure.clone()).at(statement.at));
                }
                let mut early: Vec<_> =
                    call.arguments.iter_mut().filter(|argument| is_chosen(argument.ty)).collect();
                // One that can fail is run before anything that could keep it from failing.
                early.sort_by_key(|closure| {
                    closure.ty.slot().map(|slot| !effects.slots[slot].may(RISKY))
                });
                for argument in early {
                    let Kind::Closure(code, captured) = &mut argument.kind else { continue };
                    let value = function.temporary(cell);
                    let run = Call::direct(
                        *code,
                        call.frame.clone(),
                        std::mem::take(captured),
                        vec![value],
                    );
                    block.push(Op::Call(run).at(statement.at));
                    *argument = function.read(value);
                }
                block.push(statement);
            });
        });
        walk_exprs_mut(&mut function.body, &mut |expr| {
            expr.ty = if is_chosen(expr.ty) { cell } else { expr.ty }
        });
        function
            .variables
            .iter_mut()
            .filter(|each| is_chosen(each.ty))
            .for_each(|each| each.ty = cell);
    }
}
