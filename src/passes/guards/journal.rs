//! Lets a program restart though it has used files or the clock.
//!
//! ```text
//! x = clock_time()    →    x = clock_time();  note_result(x)                                in the fast version
//!                     →    if is_repeated() { x = noted_result() } else { x = clock_time() }    in the general one
//! ```
//!
//! Up to the restart, both versions call these routines in the same order. The files stay as the
//! fast version left them, which is just how the general one needs them when the journal ends.

use crate::ir::*;
use crate::operators::Comparison;
use crate::words::{Part, Routine};

pub(super) fn keep(function: &mut Function) -> bool {
    rewrite(&mut function.body, &mut |statement, block| {
        let note = is_unrepeatable(&statement.op).then(|| match *statement.op.assigned() {
            [result] => runtime(&routines::NOTE_RESULT, vec![Expr::var(result, Type::Real)], None),
            _ => runtime(&routines::NOTE_ACTION, Vec::new(), None),
        });
        let note = note.map(|op| op.at(statement.at));
        block.extend([statement].into_iter().chain(note));
    });
    true
}

pub(super) fn replay(function: &mut Function) -> bool {
    function.edit(|body, function| {
        rewrite(body, &mut |statement, block| {
            if !is_unrepeatable(&statement.op) {
                return block.push(statement);
            }
            let (at, is_repeated) = (statement.at, function.temporary(Type::Int));
            let recall =
                |&result| runtime(&routines::NOTED_RESULT, Vec::new(), Some(result)).at(at);
            let otherwise = statement.op.assigned().iter().map(recall).collect();
            let condition = function.read(is_repeated).compare(Comparison::Equal, Expr::int(0));
            block.push(runtime(&routines::IS_REPEATED, Vec::new(), Some(is_repeated)).at(at));
            block.push(Op::If { condition, then: vec![statement], otherwise }.at(at));
        });
    });
    true
}

fn is_unrepeatable(op: &Op) -> bool {
    let is_outside = |part| matches!(part, &Part::Files | &Part::Clock);
    matches!(op, Op::Runtime { routine, .. } if routine.parts.iter().any(is_outside))
}

fn runtime(routine: &'static Routine, arguments: Vec<Expr>, result: Option<Var>) -> Op {
    Op::Runtime { routine, arguments, result }
}
