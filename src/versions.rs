//! Which versions a program is translated into, and why.

use crate::analysis::calls::CallGraph;
use crate::ir::{self, Export, Op, Tracing};
use crate::options::Level;
use crate::passes::{Manager, Pipeline};
use crate::program::Program;

/// About 70 KB of dense source. Beyond it, a second version costs the C compiler minutes.
const LARGEST_WITH_TWO_VERSIONS: usize = 100_000;

#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only `check` explains them"))]
pub(crate) struct Versions {
    /// Right for every input.
    pub general: ir::Program,
    /// Tried first, and right for as long as its guards pass.
    pub fast: Option<ir::Program>,
    /// The one version is the fast one, which has turned out to need no guards.
    pub is_proven: bool,
    /// Which there are and why, for `check --explain`.
    pub summary: &'static str,
}

impl Program {
    pub(crate) fn versions(&self, library: Option<&[Export]>, level: Level) -> Versions {
        let Self { ast, options, source, .. } = self;
        let optimised = |mut program, pipeline| {
            Manager::new(&mut program).optimise(pipeline);
            program
        };
        // A trace shows every operator and the whole stack, so nothing may be optimised away.
        let traces = options.trace || ast.turns_tracing_on(library.is_some());
        let general = || match level {
            _ if traces => {
                optimised(ir::lower(ast, options, library, Tracing::From(source)), Pipeline::Plain)
            }
            _ => optimised(ir::lower(ast, options, library, Tracing::Ignored), pipeline_for(level)),
        };
        let alone = |general, summary| Versions { general, fast: None, is_proven: false, summary };

        if options.is_tiny() && level == Level::Fast && !traces {
            let lowered = ir::lower(ast, options, library, Tracing::Ignored);
            return alone(optimised(lowered, Pipeline::Small), "one, which is small");
        }
        let lowered =
            (level == Level::Fast).then(|| ir::lower(ast, options, None, Tracing::Restarts));
        let fast = match lowered {
            _ if options.trace => {
                return alone(general(), "one, which can trace, because of --trace");
            }
            None => return alone(general(), "one; only -O2 has a fast version"),
            Some(lowered) if let Some(why) = not_worth_a_guess(&lowered) => {
                return alone(general(), why);
            }
            Some(lowered) => optimised(lowered, Pipeline::Fast),
        };
        if !fast.may_restart() && library.is_none() {
            return Versions {
                is_proven: true,
                ..alone(fast, "one, which is fast and needs no guards")
            };
        }
        let general = general();
        if !(traces || ast.reals || general.any_op(|op| matches!(op, Op::Store(..) | Op::Pop(_)))) {
            return alone(general, "one, which guards would make no faster");
        }
        let summary = match traces {
            true => "fast, and one that can trace in case `{` is reached or a guard fails",
            false => "fast, and general in case a guard fails",
        };
        Versions { general, fast: Some(fast), is_proven: false, summary }
    }
}

fn pipeline_for(level: Level) -> Pipeline {
    match level {
        Level::Plain => Pipeline::Plain,
        Level::Readable => Pipeline::Readable,
        Level::Fast => Pipeline::General,
    }
}

fn not_worth_a_guess(program: &ir::Program) -> Option<&'static str> {
    let graph = CallGraph::dynamic(program);
    let repeats = program.any_op(|op| matches!(op, Op::Loop(..)))
        || program.ids().any(|id| graph.is_cyclic(id));
    match program.size() {
        _ if !repeats => Some("only general, as it has no loop or recursion"),
        ..=LARGEST_WITH_TWO_VERSIONS => None,
        _ => Some("only general, as it is too long to compile twice"),
    }
}
