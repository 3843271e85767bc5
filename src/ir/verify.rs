//! Checks the IR's invariants. It runs after every pass in tests and debug builds.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{
    Binary, Call, Callee, Expr, Function, Kind, Label, Op, Place, Program, Range, Requirement,
    Role, Shape, Space, Statement, Test, Type, Unary, Var, falls_through, walk,
};
use crate::operators::{Arithmetic, BitOp};

/// What entitles an operator to be used where it stands.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Licence {
    /// Its operand is a constant that suits it, or the result of a test.
    Tests,
    /// That, or the ranges of its operands show it.
    TestsAndRanges,
}

type Verdict = Result<(), String>;

fn ensure(holds: bool, complaint: &str) -> Verdict {
    if holds { Ok(()) } else { Err(complaint.to_owned()) }
}

/// The first broken invariant, with where it is.
pub(crate) fn verify(program: &Program, licence: Licence) -> Verdict {
    program.ids().try_for_each(|id| {
        let outcome = Verifier::new(program, &program[id], licence).function();
        outcome.map_err(|complaint| format!("in {}, {complaint}", program.plain_names()[id.0]))
    })
}

struct Verifier<'a> {
    program: &'a Program,
    function: &'a Function,
    licence: Licence,
    assignments: Vec<u32>,
    /// What the results of tests have passed.
    tested: HashMap<Var, Requirement>,
    /// The variables that are surely assigned here, as a set and in order.
    assigned: HashSet<Var>,
    trail: Vec<Var>,
    open: Vec<Target>,
    labels: HashSet<Label>,
}

/// An enclosing loop or labelled block.
struct Target {
    label: Label,
    repeats: bool,
    trail_length: usize,
    /// What every jump out of it has assigned since it began.
    on_leaving: Option<BTreeSet<Var>>,
}

/// What two paths have both assigned. `None` is a path that does not arrive.
fn both(first: Option<BTreeSet<Var>>, second: Option<BTreeSet<Var>>) -> Option<BTreeSet<Var>> {
    match (first, second) {
        (Some(first), Some(second)) => Some(&first & &second),
        (first, second) => first.or(second),
    }
}

impl<'a> Verifier<'a> {
    fn new(program: &'a Program, function: &'a Function, licence: Licence) -> Self {
        let (assignments, mut tested) = (function.assignment_counts(), HashMap::new());
        walk(&function.body, &mut |statement| {
            if let Some(&Test { requirement, result: Some(var), .. }) = statement.op.test()
                && assignments[var.index()] == 1
            {
                tested.insert(var, requirement);
            }
        });
        let assigned = function.parameters.iter().copied().collect();
        let (trail, open, labels) = Default::default();
        Self { program, function, licence, assignments, tested, assigned, trail, open, labels }
    }

    fn function(&mut self) -> Verdict {
        let Function { parameters, body, .. } = self.function;
        let constant = parameters.iter().all(|var| self.assignments[var.index()] == 1);
        ensure(constant, "a parameter is assigned")?;
        ensure(!falls_through(body), "control runs off the end")?;
        self.block(body).map(drop)
    }

    /// Returns what the block assigns, if control reaches its end.
    fn block(&mut self, block: &[Statement]) -> Result<Option<BTreeSet<Var>>, String> {
        let (start, mut reached) = (self.trail.len(), true);
        for (index, Statement { op, at }) in block.iter().enumerate() {
            let ends_block = !op.is_jump() || index + 1 == block.len();
            (ensure(ends_block, "a jump does not end its block").and_then(|()| self.statement(op)))
                .map_err(|complaint| format!("at {at}: {complaint}"))?;
            let Some(assigned) = self.follow(op)? else {
                reached = false;
                break;
            };
            self.trail.extend(assigned.into_iter().filter(|&var| self.assigned.insert(var)));
        }
        let own: BTreeSet<_> = self.trail.drain(start..).collect();
        own.iter().for_each(|var| _ = self.assigned.remove(var));
        Ok(reached.then_some(own))
    }

    /// Returns what a statement assigns, if control goes on after it.
    fn follow(&mut self, op: &Op) -> Result<Option<BTreeSet<Var>>, String> {
        Ok(match op {
            Op::If { then, otherwise, .. } => both(self.block(then)?, self.block(otherwise)?),
            &(Op::Loop(label, ref body) | Op::Labelled(label, ref body)) => {
                let (repeats, trail_length) = (matches!(op, Op::Loop(..)), self.trail.len());
                self.open.push(Target { label, repeats, trail_length, on_leaving: None });
                let at_end = self.block(body)?.filter(|_| !repeats);
                both(at_end, self.open.pop().and_then(|target| target.on_leaving))
            }
            Op::Break(label) => {
                for target in self.open.iter_mut().filter(|target| target.label == *label) {
                    let here = self.trail[target.trail_length..].iter().copied().collect();
                    target.on_leaving = both(target.on_leaving.take(), Some(here));
                }
                None
            }
            _ => (!op.is_jump()).then(|| op.assigned().iter().copied().collect()),
        })
    }

    fn statement(&mut self, op: &Op) -> Verdict {
        let mut outcome = Ok(());
        op.each_subexpr(|expr| outcome = outcome.clone().and_then(|()| self.expr(expr)));
        outcome?;
        let (function, cell) = (self.function, self.program.layout.cell);
        let typed = match op {
            Op::Assign(var, value) => function[*var].ty == value.ty,
            Op::Store(place, value) => {
                self.place(place)?;
                self.program.type_at(place) == value.ty
            }
            Op::Push(value) => value.ty == cell,
            Op::Pop(var) => function[*var].ty == cell,
            Op::Check(test, _) | Op::Guard(test, _) | Op::Assume(test) => {
                let suits = match test.requirement {
                    Requirement::Within(_) => test.value.ty == Type::Int,
                    Requirement::NonZero => true,
                    Requirement::Whole => test.value.ty == Type::Real,
                };
                suits && test.result.is_none_or(|var| function[var].ty == test.result_type())
            }
            Op::Runtime { routine, arguments, result } => {
                routine.arity == arguments.len() && routine.returns == result.is_some()
            }
            Op::Call(call) => self.fits(call),
            Op::If { condition, .. } => condition.ty == Type::Bool,
            Op::Return(values) => values.iter().map(|each| each.ty).eq(function.results.clone()),
            Op::Loop(label, _) | Op::Labelled(label, _) => {
                let fresh = label.0 < function.labels && self.labels.insert(*label);
                return ensure(fresh, "a label is defined twice, or was never made");
            }
            Op::Break(label) | Op::Continue(label) => {
                let suits = |target: &Target| {
                    target.label == *label && (target.repeats || matches!(op, Op::Break(_)))
                };
                return ensure(self.open.iter().any(suits), "a jump has no target around it");
            }
            Op::Stop | Op::Fail(_) | Op::Restart => true,
        };
        ensure(typed, "the types in a statement disagree")
    }

    fn fits(&self, call: &Call) -> bool {
        let results = call.results.iter().map(|&var| self.function[var].ty);
        call.frame.ty == Type::Int
            && match &call.callee {
                Callee::Direct(id) => {
                    let callee = &self.program[*id];
                    results.eq(callee.results.clone()) && self.suit(&call.arguments, callee)
                }
                Callee::Closure(closure) => {
                    let number = self.program[closure.slot()].shape == Shape::Number;
                    results.eq(number.then_some(self.program.layout.cell))
                }
            }
    }

    fn suit(&self, arguments: &[Expr], callee: &Function) -> bool {
        let suits = |(argument, &var): (&Expr, &Var)| match (argument.ty, callee[var].ty) {
            // A closure that is only handed on keeps the slot that it was made for.
            (Type::Closure(a), Type::Closure(b)) => self.program[a].shape == self.program[b].shape,
            (given, wanted) => given == wanted,
        };
        arguments.len() == callee.parameters.len()
            && arguments.iter().zip(&callee.parameters).all(suits)
    }

    fn expr(&self, expr: &Expr) -> Verdict {
        let typed = match &expr.kind {
            Kind::Int(_) => matches!(expr.ty, Type::Int | Type::Bool),
            Kind::Real(_) | Kind::Apply(..) => expr.ty == Type::Real,
            Kind::Text(_) => expr.ty == Type::Text,
            Kind::Frame(_) => expr.ty == Type::Int,
            Kind::Var(var) => {
                ensure(
                    self.assigned.contains(var),
                    "a variable is read where its assignment may not have run",
                )?;
                let declared = self.function[*var].ty;
                matches!((declared, expr.ty), (Type::Closure(_), Type::Closure(_)))
                    || declared == expr.ty
            }
            Kind::Load(place) => {
                self.place(place)?;
                self.program.type_at(place) == expr.ty
            }
            Kind::Unary(op, operand) => {
                let proven = self.licence == Licence::TestsAndRanges && operand.range().is_whole();
                ensure(*op != Unary::ToInt || proven, "a real is not known to be whole")?;
                op.result_type(operand.ty) == Some(expr.ty)
            }
            Kind::Binary(op, operands) => {
                let [left, right] = &**operands;
                ensure(self.is_defined(*op, left, right), "an operator is used beyond its facts")?;
                left.ty == right.ty && op.result_type(left.ty) == Some(expr.ty)
            }
            Kind::Choose(operands) => {
                operands.iter().map(|each| each.ty).eq([Type::Bool, expr.ty, expr.ty])
            }
            Kind::Closure(id, captured) => self.suit(captured, &self.program[*id]),
        };
        ensure(typed, "the types in an expression disagree")
    }

    /// Where an integer is entitled to be taken to lie.
    fn bounds(&self, expr: &Expr) -> Range {
        let tested = match expr.as_var().and_then(|var| self.tested.get(&var)) {
            Some(&Requirement::Within(range)) => range,
            _ => Range::FULL,
        };
        let evident = expr.as_cell().map_or(tested, |cell| cell.extent(self.function.frames));
        if self.licence == Licence::TestsAndRanges { evident.meet(expr.range()) } else { evident }
    }

    fn is_defined(&self, op: Binary, left: &Expr, right: &Expr) -> bool {
        let tested = right.as_var().and_then(|var| self.tested.get(&var));
        let nonzero = || tested == Some(&Requirement::NonZero) || !self.bounds(right).has(0);
        match (op, op.arithmetic()) {
            _ if left.ty != Type::Int => true,
            (Binary::Bits(BitOp::ShiftLeft | BitOp::ShiftRight), _) => {
                self.bounds(right).is_within(Range::SHIFTS)
            }
            (_, Some(Arithmetic::Divide | Arithmetic::Remainder)) if !nonzero() => false,
            _ if op.is_total() => true,
            _ => self.licence == Licence::TestsAndRanges && op.suits(left, right),
        }
    }

    fn place(&self, place: &Place) -> Verdict {
        let layout = self.program.layout;
        let is_reference = |var: Var| matches!(self.function[var].role, Role::Reference(_));
        let allowed = if place.space == Space::Heap { layout.heap() } else { layout.addresses() };
        ensure(place.address.ty == Type::Int, "an address is not an integer")?;
        let inside = match place.letter {
            Some(_) => place.space == Space::Memory,
            None => {
                place.address.as_var().is_some_and(is_reference)
                    || self.bounds(&place.address).is_within(allowed)
            }
        };
        ensure(inside, "an address is used without its test")
    }
}
