//! What stays the same in a loop, and what a loop counts.

use std::collections::HashMap;

use super::affine::{Polynomial, Unknown, Values};
use super::effects::{Context, Flags, Locations, Viewpoint};
use crate::ir::*;
use crate::operators::Comparison;

/// Each question walks the body, which would be quadratic in large nested loops.
pub(crate) const LARGEST_LOOP: usize = 600;

/// What a loop may change.
pub(crate) struct Changes<'a> {
    effects: &'a Context<'a>,
    assignments: HashMap<Var, usize>,
    writes: Locations,
}

impl<'a> Changes<'a> {
    pub fn of(body: &[Statement], effects: &'a Context<'a>) -> Self {
        let mut assignments = HashMap::new();
        walk_assigned(body, &mut |var| *assignments.entry(var).or_default() += 1);
        Self { effects, assignments, writes: effects.of_block(body).writes }
    }

    /// Whether an expression does nothing but give a value, the same before and throughout the loop.
    pub fn spare(&self, expr: &Expr) -> bool {
        let is_assigned =
            |each: &Expr| each.as_var().is_some_and(|var| self.assignments.contains_key(&var));
        // The locals of an inlined call may be out of bounds, until its depth has been tested.
        let Viewpoint { frames, layout, .. } = self.effects.viewpoint;
        let is_in_bounds = |cell: Cell| cell.extent(frames).high < layout.heap_base;
        let is_unsafe =
            |each: &Expr| each.as_load().is_some_and(|at| !at.cell().is_some_and(is_in_bounds));
        !expr.any(&is_assigned) && !expr.any(&is_unsafe) && {
            let effect = self.effects.of_expr(expr);
            !effect.may(Flags::VISIBLE | Flags::LEAVES)
                && effect.writes.is_empty()
                && !self.effects.viewpoint.overlap(&effect.reads, &self.writes)
        }
    }
}

/// A loop of the form `loop { …; leave if the counter is past its last; …; counter += step; … }`.
pub(crate) struct Counted {
    pub counter: Var,
    /// What the counter holds at the start of a round.
    pub unknown: Unknown,
    /// The furthest value with which a round gets past the exit.
    pub last: Polynomial,
    /// What a round adds to the counter, or takes from it, on the way to `last`.
    pub step: Polynomial,
    pub counts_up: bool,
    /// Whether the first round gets past the exit, as an expression for before the loop.
    pub is_entered: Expr,
    /// Where in the body it is left, and where the counter is stepped.
    pub exit: usize,
    pub stepped: usize,
}

impl Counted {
    /// Also returns the values at the start of a round, in which the polynomials are expressed.
    pub fn find<'a>(
        label: Label,
        body: &[Statement],
        changes: &Changes,
        holds_still: &'a dyn Fn(&Expr) -> bool,
    ) -> Option<(Self, Values<'a>)> {
        let computes = |op: &Op| matches!(op, Op::Assign(..)) || op.test().is_some();
        let exit = body.iter().position(|statement| !computes(&statement.op))?;
        body[exit].op.as_exit().filter(|(_, target)| *target == label)?;
        let mut candidates = Vec::new();
        body[..=exit]
            .iter()
            .for_each(|statement| statement.op.each_read(|var| candidates.push(var)));
        candidates.retain(|var| changes.assignments.get(var) == Some(&1));
        candidates.into_iter().find_map(|counter| {
            let mut values = Values::new(holds_still);
            let counted = Self::by(counter, body, exit, &mut values)?;
            values.rewind(counter);
            Some((counted, values))
        })
    }

    fn by(counter: Var, body: &[Statement], exit: usize, values: &mut Values) -> Option<Self> {
        let stepped = body.iter().position(|statement| statement.op.assigned() == [counter])?;
        let Op::Assign(_, next) = &body[stepped].op else { return None };
        let Kind::Binary(Binary::Compare(comparison), sides) = &body[exit].op.as_exit()?.0.kind
        else {
            return None;
        };
        (stepped > exit && [next.ty, sides[0].ty] == [Type::Int; 2]).then_some(())?;

        let (unknown, current) =
            (values.follow(counter), values.of(&Expr::var(counter, Type::Int)));
        body[..exit].iter().for_each(|statement| _ = values.pass(statement));
        let [left, right] = sides.each_ref().map(|side| values.of(side));
        // With more on both sides, one could wrap. Mouse-79 compares by subtracting.
        (left == current || right == current || right.as_constant() == Some(0)).then_some(())?;
        let (sign, rest) = left.clone().plus(&right, -1).affine_in(unknown)?;
        let (leaves_if, bound) = match sign.as_constant()? {
            1 => (*comparison, Polynomial::default().plus(&rest, -1)),
            -1 => (comparison.mirrored(), rest),
            _ => return None,
        };
        let (direction, overshoot) = match leaves_if {
            Comparison::GreaterOrEqual => (1, -1),
            Comparison::Greater => (1, 0),
            Comparison::LessOrEqual => (-1, 1),
            Comparison::Less => (-1, 0),
            Comparison::Equal | Comparison::NotEqual => return None,
        };

        body[exit..stepped].iter().for_each(|statement| _ = values.pass(statement));
        let step = Polynomial::default().plus(&values.of(next).plus(&current, -1), direction);
        let is_steady =
            step.affine_in(unknown)?.0.as_constant() == Some(0) && values.expr(&step).is_some();
        let is_entered = values.expr(&left)?.compare(comparison.negated(), values.expr(&right)?);
        let last = bound.plus(&Polynomial::constant(overshoot), 1);
        (is_steady && step.has_a_positive_term()).then_some(())?;
        Some(Self {
            counter,
            unknown,
            last,
            step,
            counts_up: direction > 0,
            is_entered,
            exit,
            stepped,
        })
    }
}
