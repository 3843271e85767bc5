//! Finds the frames that each function can run at. Where there is only one, the function's
//! locals get fixed addresses and its depth checks fold away.
//!
//! **Invariant:** a depth check precedes every call of a macro, so no frame is past the last one.

use crate::analysis::calls::{CallGraph, each_call, made_into_closures};
use crate::ir::{Callee, Expr, Function, Program, Range, walk_mut};

pub(super) fn run(program: &mut Program) -> bool {
    settle(program, &vec![i64::MAX; program.functions.len()]);
    true
}

/// Guards keep each function from being called past its `limits`.
pub(super) fn settle(program: &mut Program, limits: &[i64]) {
    let (graph, layout) = (CallGraph::lexical(program), program.layout);
    let start = |(function, is_closure): (&Function, bool)| match () {
        () if function.is_entry() => function.frames,
        () if is_closure => layout.call_frames(),
        () => Range::EMPTY,
    };
    let mut frames: Vec<_> =
        program.functions.iter().zip(made_into_closures(program)).map(start).collect();
    let deepest = layout.call_frames().high;
    for component in graph.components.iter().rev() {
        let entered = component.iter().map(|id| frames[id.0]).fold(Range::EMPTY, Range::join);
        for &id in component {
            if graph.is_cyclic(id) {
                frames[id.0] = Range::new(entered.low, deepest);
            }
            frames[id.0] = frames[id.0].meet(Range::up_to(limits[id.0]));
            if frames[id.0].is_empty() {
                frames[id.0] = layout.call_frames();
            }
            program[id].frames = frames[id.0];
        }
        for &id in component {
            each_call(&program[id], |call| {
                if let Callee::Direct(callee) = call.callee {
                    let reached =
                        call.frame_cell().extent(program[id].frames).meet(Range::new(0, deepest));
                    frames[callee.0] = frames[callee.0].join(reached);
                }
            });
        }
    }
    for function in &mut program.functions {
        let Some(frame) = function.frames.single() else { continue };
        walk_mut(&mut function.body, &mut |statement| {
            statement.op.each_expr_mut(|expr| expr.rebase(&Expr::int(frame)));
        });
    }
    super::clean_all(program);
    super::prune::functions(program);
}
