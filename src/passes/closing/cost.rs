//! Guesses how long code runs, to tell the program's real work from what follows it.

use crate::analysis::calls::CallGraph;
use crate::ir::*;
use crate::words::Part;

const USUAL_ROUNDS: u64 = 1000;
/// A loop that prints in every round spends its time on that, however it is optimised.
const PRINTING_ROUNDS: u64 = 10;
const RECURSION: u64 = 1 << 40;

/// In units of [`size`].
pub(super) struct Costs(PerFunction<u64>);

impl Costs {
    pub fn estimate(program: &Program) -> Self {
        let (graph, mut costs) = (CallGraph::lexical(program), Self(program.per_function(|_| 0)));
        for id in graph.callees_first() {
            costs.0[id] =
                if graph.is_cyclic(id) { RECURSION } else { costs.of_block(&program[id].body) };
        }
        costs
    }

    fn of_block(&self, block: &[Statement]) -> u64 {
        (0..block.len()).map(|index| self.of_last(&block[..=index])).fold(0, u64::saturating_add)
    }

    /// The statements before it may show how often a loop runs.
    pub fn of_last(&self, block: &[Statement]) -> u64 {
        let Some((Statement { op, .. }, before)) = block.split_last() else { return 0 };
        let callee = op.call().and_then(Call::function).map_or(0, |id| self.0[id]);
        // A macro that loops probably runs its parameters in the loop.
        let (runs, mut own) = (callee.clamp(1, USUAL_ROUNDS), callee.saturating_add(1));
        op.each_subexpr(|expr| {
            let cost = if let Kind::Closure(id, _) = expr.kind {
                self.0[id].saturating_mul(runs)
            } else {
                1
            };
            own = own.saturating_add(cost);
        });
        let inner = op.blocks().map(|inner| self.of_block(inner)).fold(own, u64::saturating_add);
        let Op::Loop(_, body) = op else { return inner };
        let prints = |each: &Statement| matches!(each.op, Op::Runtime { routine, .. } if is_output(routine.parts));
        let most = if body.iter().any(prints) { PRINTING_ROUNDS } else { u64::MAX };
        inner.saturating_mul(literal_rounds(before, body).unwrap_or(USUAL_ROUNDS).min(most))
    }
}

fn is_output(parts: &[Part]) -> bool {
    parts.contains(&Part::Files) || parts.contains(&Part::Output) && !parts.contains(&Part::Input)
}

/// For a loop that steps a variable from one literal to another, about how often it does so.
fn literal_rounds(before: &[Statement], body: &[Statement]) -> Option<u64> {
    let (leaves, _) = body.first()?.op.as_exit()?;
    let step = &body.last()?.op;
    let (Op::Store(counter, _), Some(_)) = (step, step.as_update()) else { return None };
    let stored = |op: &Op| match op {
        Op::Store(place, value) if place == counter => Some(value.as_whole()),
        _ => None,
    };
    let start = before.iter().rev().take(8).find_map(|each| stored(&each.op))??;
    let is_other =
        |expr: &Expr| expr.as_load().is_some_and(|at| at != counter) || expr.as_var().is_some();
    let has_one_step = !any(&body[..body.len() - 1], &|op| stored(op).is_some());
    let mut rounds = start.unsigned_abs();
    leaves.walk(&mut |expr| rounds = rounds.max(expr.as_whole().map_or(0, i64::unsigned_abs)));
    (has_one_step && !leaves.any(&is_other)).then_some(rounds.max(1))
}
