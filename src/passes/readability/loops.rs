//! Moves a loop's first tests into its head, and with them what starts and steps its counter.
//!
//! ```text
//! i = 0;  loop { if i >= n { break }  …;  i = i + 1 }    →    for (i = 0; i < n; i = i + 1) { … }
//! ```
//!
//! Everything runs in the order that it did. A counter that is not needed after its loop becomes
//! a variable of the loop's own.

use crate::analysis::effects::{Context, Effects};
use crate::analysis::liveness::Liveness;
use crate::analysis::loops::{Changes, Counted, LARGEST_LOOP};
use crate::analysis::ranges::Ranges;
use crate::ir::*;
use crate::operators::Comparison;

const LARGEST_CONDITION: usize = 24;

pub(super) fn run(program: &mut Program) -> bool {
    let effects = Effects::infer(program, Ranges::none());
    for function in &mut program.functions {
        let (liveness, effects) = (Liveness::of(function), effects.within(function));
        function.edit(|body, function| {
            rewrite(body, &mut |Statement { op, at }, block| {
                let Op::Loop(label, mut body) = op else { return block.push(op.at(at)) };
                let mut start =
                    Block::from_iter(block.pop_if(|before| counts(before, label, &body)));
                let is_range = own_counter(&mut start, label, &mut body, function, &liveness)
                    && goes_up_by_one(label, &body, &effects);
                let step = body.split_off(body.len() - start.len());
                let condition = take_condition(label, &mut body);
                if start.is_empty() && condition.as_int().is_some() {
                    return block.push(Op::Loop(label, body).at(at));
                }
                let mut repeat = For { label, start, step, condition, body, is_range };
                repeat.is_range = repeat.range().is_some();
                block.push(Op::For(Box::new(repeat)).at(at));
            });
        });
    }
    true
}

/// Whether `start` sets a variable that each round ends by updating, from nothing else that the
/// round assigns.
fn counts(start: &Statement, label: Label, body: &[Statement]) -> bool {
    let Some(step) = body.last().filter(|step| step.op.as_update().is_some()) else { return false };
    let (own, next) = match (&start.op, &step.op) {
        (Op::Assign(first, _), Op::Assign(second, next)) if first == second => (Some(*first), next),
        (Op::Store(first, _), Op::Store(second, next))
            if first == second && first.letter.is_some() =>
        {
            (None, next)
        }
        _ => return false,
    };
    let assigns_input =
        |op: &Op| op.assigned().iter().any(|&var| Some(var) != own && next.reads(var));
    !any(body, &|op| op.continues(label) || assigns_input(op))
}

/// Gives the loop its own variable for a counter that nothing after it can need.
fn own_counter(
    start: &mut Block,
    label: Label,
    body: &mut Block,
    function: &mut Function,
    liveness: &Liveness,
) -> bool {
    let [Statement { op: Op::Assign(var, first), .. }] = &mut start[..] else { return false };
    let (old, Role::Named(letter)) = (*var, function[*var].role) else { return false };
    let jumps_far =
        any_exit(body, |op| matches!(op, Op::Break(to) | Op::Continue(to) if *to != label));
    if jumps_far
        || first.reads(old)
        || liveness.after.get(&label).is_none_or(|live| live.contains(&old))
    {
        return false;
    }
    *var = function.declare(first.ty, Role::Counter(letter));
    rename(body, &mut |each| if each == old { *var } else { each });
    true
}

/// Whether the loop runs once for each value of a range, as far as its first test goes.
fn goes_up_by_one(label: Label, body: &[Statement], effects: &Context) -> bool {
    if size(body) > 4 * LARGEST_LOOP {
        return false;
    }
    let changes = Changes::of(body, effects);
    let holds_still = |expr: &Expr| changes.spare(expr);
    let Some((counted, _)) = Counted::find(label, body, &changes, &holds_still) else {
        return false;
    };
    let Some((op, step)) = body[counted.stepped].op.as_update() else { return false };
    let leaves = body[0].op.as_exit().map(|(leaves, _)| &leaves.kind);
    let Some(Kind::Binary(Binary::Compare(comparison), sides)) = leaves else { return false };
    // A counter that could wrap would never get past an end that it may equal.
    let adds =
        op == Binary::Add || op == Binary::WrappingAdd && *comparison == Comparison::GreaterOrEqual;
    // The end is evaluated only once, so even terms of it that cancel must hold still.
    adds && step.as_int() == Some(1) && counted.stepped == body.len() - 1 && holds_still(&sides[1])
}

/// Removes the exits that a loop starts with, and returns when it gets past them.
fn take_condition(label: Label, body: &mut Block) -> Expr {
    let mut condition: Option<Expr> = None;
    while let Some((leaves, _)) =
        body.first().and_then(|first| first.op.as_exit()).filter(|exit| exit.1 == label)
        && leaves.as_int().is_none()
        && condition
            .as_ref()
            .is_none_or(|so_far| so_far.size() + leaves.size() <= LARGEST_CONDITION)
    {
        let goes_on = opposite(leaves.clone());
        let both = |second, first| {
            Expr::new(Kind::Binary(Binary::And, Box::new([first, second])), Type::Bool)
        };
        condition = Some(condition.into_iter().fold(goes_on, both));
        body.remove(0);
    }
    condition.unwrap_or(Expr::truth(true))
}

/// Does not fold, since that could drop an operand, and with it a nested statement.
fn opposite(condition: Expr) -> Expr {
    let kind = match condition.kind {
        Kind::Unary(Unary::Not, inner) => return *inner,
        Kind::Binary(Binary::Compare(comparison), sides)
            if sides[0].ty == Type::Int
                || matches!(comparison, Comparison::Equal | Comparison::NotEqual) =>
        {
            Kind::Binary(Binary::Compare(comparison.negated()), sides)
        }
        Kind::Binary(op @ (Binary::And | Binary::Or), sides) => Kind::Binary(
            if op == Binary::And { Binary::Or } else { Binary::And },
            Box::new(sides.map(opposite)),
        ),
        _ => Kind::Unary(Unary::Not, Box::new(condition)),
    };
    Expr::new(kind, Type::Bool)
}
