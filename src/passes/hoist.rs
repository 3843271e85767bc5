//! Tests once, before a counted loop, the values that move in step with its counter.
//!
//! The loop needs no second copy for when that fails: a guard may always restart early.
//!
//! **Invariant:** such a value is a linear function of the counter, and counter and stride are
//! guarded to be below 2³¹. Nothing wraps, so every value lies between the first and the last.

use std::collections::BTreeMap;

use crate::ir::{
    Binary, Block, Expr, Hope, Kind, Op, Place, Program, Range, Requirement, Statement, Test, Type,
    Var, any_exit, rewrite, size, walk,
};
use crate::operators::{Arithmetic, Comparison};

const LARGEST_LOOP: usize = 600;
const LARGEST_VALUE: usize = 24;
const SMALL: Range = Range::new(-(1 << 31), (1 << 31) - 1);

pub(super) fn run(program: &mut Program) -> bool {
    let mut changed = false;
    for function in &mut program.functions {
        let frames = function.frames;
        rewrite(&mut function.body, &mut |mut statement, block| {
            if let Op::Loop(_, body) = &mut statement.op
                && size(body) <= LARGEST_LOOP
                && let Some((enters, guards)) = hoist(body, frames)
            {
                let guards = guards.into_iter().map(|guard| guard.at(statement.at));
                block.push(Op::when(enters, guards.collect()).at(statement.at));
                changed = true;
            }
            block.push(statement);
        });
    }
    changed
}

/// Turns tests in `body` into assumptions. Returns when the loop is entered, and the guards that
/// then make them hold.
fn hoist(body: &mut Block, frames: Range) -> Option<(Expr, Vec<Op>)> {
    let exit = only_exit(body)?;
    let changes = Changes::of(body, frames);
    let mut candidates = Vec::new();
    body[..=exit].iter().for_each(|statement| statement.op.each_read(|var| candidates.push(var)));
    let counted = candidates.into_iter().find_map(|var| Counted::by(var, body, exit, &changes))?;
    let values =
        Values { changes: &changes, counter: counted.counter, definitions: BTreeMap::new() };
    let mut hoister =
        Hoister { counted: &counted, values, guards: Vec::new(), hoisted: Vec::new() };
    for (index, statement) in body[..counted.stepped].iter_mut().enumerate() {
        match index > exit {
            true => hoister.statement(statement, true),
            false => hoister.values.note(statement),
        }
    }
    let Hoister { mut guards, .. } = hoister;
    if guards.is_empty() {
        return None;
    }
    guards.extend([
        within(Expr::var(counted.counter, Type::Int), SMALL, Hope::SmallSteps),
        within(counted.last, SMALL, Hope::SmallSteps),
        within(counted.step, Range::new(0, SMALL.high), Hope::SmallSteps),
    ]);
    Some((counted.leaves.negated(), guards))
}

fn within(value: Expr, range: Range, hope: Hope) -> Op {
    Op::Guard(Test::of(value, Requirement::Within(range)), hope)
}

/// Where the loop tests for its end. With another way out, its last round might be far off.
fn only_exit(body: &[Statement]) -> Option<usize> {
    let computes = |op: &Op| matches!(op, Op::Assign(..)) || op.test().is_some();
    let exit = body.iter().position(|statement| !computes(&statement.op))?;
    let Op::If { then, otherwise, .. } = &body[exit].op else { return None };
    let escapes = any_exit(&body[exit + 1..], |op| !matches!(op, Op::Fail(_) | Op::Restart));
    let leaves = matches!(then[..], [Statement { op: Op::Break(_), .. }]) && otherwise.is_empty();
    (leaves && !escapes).then_some(exit)
}

/// What a loop may change.
struct Changes {
    assignments: BTreeMap<Var, usize>,
    stores: Vec<Place>,
    calls: bool,
    frames: Range,
}

impl Changes {
    fn of(body: &[Statement], frames: Range) -> Self {
        let mut changes =
            Self { assignments: BTreeMap::new(), stores: Vec::new(), calls: false, frames };
        walk(body, &mut |Statement { op, .. }| {
            op.assigned().iter().for_each(|&var| *changes.assignments.entry(var).or_default() += 1);
            changes.calls |= matches!(op, Op::Call(_));
            if let Op::Store(place, _) = op {
                changes.stores.push(place.clone());
            }
        });
        changes
    }

    fn spare(&self, place: &Place) -> bool {
        !self.calls && !self.stores.iter().any(|store| store.may_be(place, self.frames))
    }
}

/// The values of one round, in terms of the counter and of what holds still.
#[derive(Clone)]
struct Values<'a> {
    changes: &'a Changes,
    counter: Var,
    definitions: BTreeMap<Var, Expr>,
}

impl Values<'_> {
    /// Builds it afresh, so that it brings no range from where it stood.
    fn resolve(&self, expr: &Expr) -> Option<Expr> {
        let resolved = match &expr.kind {
            _ if expr.ty == Type::Real => return None,
            Kind::Var(var)
                if *var != self.counter && self.changes.assignments.contains_key(var) =>
            {
                self.definitions.get(var)?.clone()
            }
            Kind::Int(_) | Kind::Var(_) | Kind::Frame(_) => Expr::new(expr.kind.clone(), expr.ty),
            Kind::Load(place) if place.cell().is_some() && self.changes.spare(place) => {
                Expr::new(expr.kind.clone(), expr.ty)
            }
            Kind::Binary(
                op @ (Binary::WrappingAdd
                | Binary::WrappingSubtract
                | Binary::WrappingMultiply
                | Binary::CappedMultiply
                | Binary::Compare(_)),
                operands,
            ) => self.resolve(&operands[0])?.binary(*op, self.resolve(&operands[1])?),
            _ => return None,
        };
        (resolved.size() <= LARGEST_VALUE).then_some(resolved)
    }

    fn note(&mut self, statement: &Statement) {
        let defined = match &statement.op {
            Op::Assign(var, value) => Some((*var, value)),
            op => op.test().and_then(|test| test.result.zip(Some(&test.value))),
        };
        let defined = defined.and_then(|(var, value)| Some((var, self.resolve(value)?)));
        walk(std::slice::from_ref(statement), &mut |inner| {
            inner.op.assigned().iter().for_each(|var| _ = self.definitions.remove(var));
        });
        self.definitions.extend(defined);
    }
}

/// A loop of the form `loop { leave if counter has passed last; …; counter += step; … }`.
struct Counted {
    counter: Var,
    last: Expr,
    step: Expr,
    leaves: Expr,
    /// Where the counter is assigned.
    stepped: usize,
}

impl Counted {
    fn by(counter: Var, body: &[Statement], exit: usize, changes: &Changes) -> Option<Self> {
        let stepped = body.iter().position(|statement| statement.op.assigned() == [counter])?;
        let (Op::If { condition, .. }, Op::Assign(_, next)) = (&body[exit].op, &body[stepped].op)
        else {
            return None;
        };
        (changes.assignments[&counter] == 1 && stepped > exit).then_some(())?;
        let mut values = Values { changes, counter, definitions: BTreeMap::new() };
        body[..exit].iter().for_each(|statement| values.note(statement));
        let leaves = values.resolve(condition)?;
        body[exit..stepped].iter().for_each(|statement| values.note(statement));
        let Kind::Binary(op, terms) = values.resolve(next)?.kind else { return None };
        let [start, step] = *terms;

        let Kind::Binary(Binary::Compare(comparison), operands) = &leaves.kind else { return None };
        let [left, right] = match &operands[0].kind {
            // Mouse-79 compares by subtracting.
            Kind::Binary(Binary::WrappingSubtract, terms) if operands[1].as_int() == Some(0) => {
                &**terms
            }
            _ => &**operands,
        };
        let (comparison, bound) = match (left.as_var(), right.as_var()) {
            (Some(var), _) if var == counter => (*comparison, right),
            (_, Some(var)) if var == counter => (comparison.mirrored(), left),
            _ => return None,
        };
        let (direction, overshoot) = match comparison {
            Comparison::GreaterOrEqual => (Arithmetic::Add, -1),
            Comparison::Greater => (Arithmetic::Add, 0),
            Comparison::LessOrEqual => (Arithmetic::Subtract, 1),
            Comparison::Less => (Arithmetic::Subtract, 0),
            Comparison::Equal | Comparison::NotEqual => return None,
        };
        let is_steady = !bound.reads(counter) && !step.reads(counter);
        let last = bound.clone().plus(overshoot);
        (is_steady && op.arithmetic() == Some(direction) && start.as_var() == Some(counter))
            .then_some(Self { counter, last, step, leaves, stepped })
    }

    /// How much `value` changes for each unit of the counter, if that is constant in the loop.
    fn stride(&self, value: &Expr) -> Option<Expr> {
        match &value.kind {
            _ if !value.reads(self.counter) => Some(Expr::int(0)),
            Kind::Var(_) => Some(Expr::int(1)),
            Kind::Binary(op @ Binary::WrappingMultiply, factors) => {
                let fixed = factors.iter().position(|factor| !factor.reads(self.counter))?;
                Some(self.stride(&factors[1 - fixed])?.binary(*op, factors[fixed].clone()))
            }
            Kind::Binary(op @ (Binary::WrappingAdd | Binary::WrappingSubtract), terms) => {
                Some(self.stride(&terms[0])?.binary(*op, self.stride(&terms[1])?))
            }
            _ => None,
        }
    }
}

struct Hoister<'a> {
    counted: &'a Counted,
    values: Values<'a>,
    guards: Vec<Op>,
    /// What those ensure in every round.
    hoisted: Vec<(Expr, Range)>,
}

impl Hoister<'_> {
    /// A test that some rounds skip might fail only in those, so it goes only if another covers it.
    fn statement(&mut self, statement: &mut Statement, in_every_round: bool) {
        if let Some(test) = statement.op.test().filter(|test| test.verdict().is_none())
            && let Requirement::Within(range) = test.requirement
            && let Some(value) = self.values.resolve(&test.value)
            && (self.hoisted.contains(&(value.clone(), range))
                || in_every_round && self.guard(value, range))
        {
            statement.op = Op::Assume(test.clone());
        }
        self.values.note(statement);
        for inner in statement.op.blocks_mut() {
            let outer = self.values.clone();
            inner.iter_mut().for_each(|each| self.statement(each, false));
            self.values = outer;
        }
    }

    fn guard(&mut self, value: Expr, range: Range) -> bool {
        let Some(stride) = self.counted.stride(&value).filter(|_| range.is_whole()) else {
            return false;
        };
        let mut last = value.clone();
        last.substitute(&mut |expr| {
            (expr.as_var() == Some(self.counted.counter)).then(|| self.counted.last.clone())
        });
        self.guards.push(within(value.clone(), range, Hope::EveryRound));
        if last != value {
            self.guards.push(within(last, range, Hope::EveryRound));
            self.guards.push(within(stride, SMALL, Hope::SmallSteps));
        }
        self.hoisted.push((value, range));
        true
    }
}
