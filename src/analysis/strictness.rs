//! Which closures a function is sure to run before it does anything that could be noticed.
//! Running one of those a little earlier changes nothing.

use std::collections::BTreeSet;

use super::calls::CallGraph;
use super::effects::{Effect, Effects, Flags};
use crate::ir::{Callee, Expr, FunctionId, Kind, Op, PerFunction, Program, Statement, Var};
use crate::runtime::ErrorKind;

type Forced = BTreeSet<Var>;

/// What may come before the closure is run.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Patience {
    /// Only work that is sure to end: right for a closure that may fail or loop.
    None,
    /// Calls too, however deep they go: right for a closure that at worst goes too deep itself.
    Calls,
}

/// The parameters that each function forces.
pub(crate) fn forced(
    program: &Program,
    effects: &Effects,
    patience: Patience,
) -> PerFunction<Forced> {
    let optimistic = |id: FunctionId| {
        let closures = program[id].closure_parameters().map(|(var, _)| var);
        closures.filter(|_| patience == Patience::Calls).collect()
    };
    let mut analysis =
        Analysis { program, effects, patience, forced: program.ids().map(optimistic).collect() };
    CallGraph::lexical(program).solve(|id| {
        let forced = analysis.block(&program[id].body, &Forced::new());
        let changed = analysis.forced[id] != forced;
        analysis.forced[id] = forced;
        changed
    });
    analysis.forced
}

struct Analysis<'a> {
    program: &'a Program,
    effects: &'a Effects<'a>,
    patience: Patience,
    forced: PerFunction<Forced>,
}

impl Analysis<'_> {
    /// Works backwards from what is forced `after` the block.
    fn block(&self, block: &[Statement], after: &Forced) -> Forced {
        let mut forced = after.clone();
        for statement in block.iter().rev() {
            match &statement.op {
                Op::Assign(..)
                | Op::Store(..)
                | Op::Push(_)
                | Op::Check(_, ErrorKind::NestedTooDeeply) => {}
                Op::If { then, otherwise, .. } => {
                    forced = &self.block(then, &forced) & &self.block(otherwise, &forced)
                }
                Op::Loop(_, body) => forced = self.block(body, &Forced::new()),
                Op::Call(call) => {
                    if self.is_obstacle(self.effects.of(call)) {
                        forced.clear();
                    }
                    match &call.callee {
                        Callee::Closure(closure) => self.force(closure, &mut forced),
                        Callee::Direct(id) => {
                            self.force_arguments(*id, &call.arguments, &mut forced)
                        }
                    }
                }
                _ => forced.clear(),
            }
        }
        forced
    }

    fn is_obstacle(&self, effect: &Effect) -> bool {
        let (noticeable, of_calls) =
            (Flags::VISIBLE | Flags::RESTARTS, Flags::LIMIT | Flags::RECURSES);
        effect.may(noticeable - of_calls) || effect.may(of_calls) && self.patience == Patience::None
    }

    fn force(&self, closure: &Expr, forced: &mut Forced) {
        match &closure.kind {
            Kind::Closure(id, captured) => self.force_arguments(*id, captured, forced),
            _ => forced.extend(closure.as_var()),
        }
    }

    fn force_arguments(&self, callee: FunctionId, arguments: &[Expr], forced: &mut Forced) {
        for (parameter, argument) in self.program[callee].parameters.iter().zip(arguments) {
            if self.forced[callee].contains(parameter) {
                self.force(argument, forced);
            }
        }
    }
}
