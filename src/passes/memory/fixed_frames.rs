//! Finds the frames that each function can run at. Where there is only one, its locals get fixed
//! addresses, and its depth checks fold away.
//!
//! ```text
//! fn b(frame) { print(memory[frame + 13]) }    →    fn b() { print(memory[65]) }
//! ```
//!
//! A depth check precedes every call of a macro, so no frame is past the last one allowed.

use crate::analysis::calls::{CallGraph, each_call, made_into_closures};
use crate::ir::{Expr, Program, Range, substitute};

pub(super) fn run(program: &mut Program) -> bool {
    let (graph, is_closure) = (CallGraph::lexical(program), made_into_closures(program));
    let is_called_blindly = |id| program[id].is_entry() || is_closure[id];
    let mut reached = program
        .per_function(|id| if is_called_blindly(id) { program[id].frames } else { Range::EMPTY });
    for component in graph.components.iter().rev() {
        let lowest = component.iter().map(|&id| reached[id].low).min().unwrap_or(i64::MAX);
        for &id in component {
            program[id].narrow_frames(if graph.is_cyclic(id) {
                Range::new(lowest, i64::MAX)
            } else {
                reached[id]
            });
        }
        for &id in component {
            each_call(&program[id], |call| {
                let Some(callee) = call.function() else { return };
                reached[callee] =
                    reached[callee].join(call.least_frame().extent(program[id].frames));
            });
        }
    }
    for function in &mut program.functions {
        if let Some(frame) = function.frames.single() {
            substitute(&mut function.body, &mut |expr| expr.rebased(&Expr::int(frame)));
        }
    }
    true
}
