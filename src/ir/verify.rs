//! Checks the IR's rules: after every pass in tests and debug builds, and after the last in all.

use std::collections::{BTreeSet, HashMap, HashSet};

use index_vec::IndexVec;

use super::*;
use crate::operators::Arithmetic;
use crate::runtime::ErrorKind;

/// How far a program has come. Each stage allows more than the one before.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Stage {
    /// Every expression is defined wherever its variables are. Integer arithmetic wraps, and an
    /// address, a divisor or a shift is a constant or the result of a [`Test`](super::Test).
    Total,
    /// Operators rely on ranges instead, so an expression may move down but never up.
    Committed,
    /// Statements nest in expressions, loops have heads, and parameters may be assigned.
    Printable,
}

type Verdict = Result<(), String>;

/// The variables that a path assigns. `None` is a path that does not arrive.
type Assigned = Option<BTreeSet<Var>>;

fn ensure(holds: bool, complaint: &str) -> Verdict {
    if holds { Ok(()) } else { Err(complaint.to_owned()) }
}

/// The first broken rule, with where it is.
pub(crate) fn verify(program: &Program) -> Verdict {
    program.ids().try_for_each(|id| {
        let outcome = Verifier::new(program, &program[id]).function();
        outcome.map_err(|complaint| format!("in {}, {complaint}", program.plain_names()[id]))
    })
}

struct Verifier<'a> {
    program: &'a Program,
    function: &'a Function,
    assignments: IndexVec<Var, u32>,
    reads: IndexVec<Var, u32>,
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
    on_leaving: Assigned,
}

fn both(first: Assigned, second: Assigned) -> Assigned {
    match (first, second) {
        (Some(first), Some(second)) => Some(&first & &second),
        (first, second) => first.or(second),
    }
}

impl<'a> Verifier<'a> {
    fn new(program: &'a Program, function: &'a Function) -> Self {
        let (assignments, mut tested) = (function.assignment_counts(), HashMap::new());
        walk(&function.body, &mut |statement| {
            let Some(test) = statement.op.test() else { return };
            tested.extend(
                test.result.filter(|&var| assignments[var] == 1).zip(Some(test.requirement)),
            );
        });
        let reads = if program.stage == Stage::Printable {
            function.read_counts()
        } else {
            IndexVec::new()
        };
        let assigned = function.parameters.iter().copied().collect();
        let (trail, open, labels) = Default::default();
        Self { program, function, assignments, reads, tested, assigned, trail, open, labels }
    }

    fn function(&mut self) -> Verdict {
        let Function { parameters, body, .. } = self.function;
        let are_constant = parameters.iter().all(|&var| self.assignments[var] == 1);
        ensure(are_constant || self.program.stage == Stage::Printable, "a parameter is assigned")?;
        ensure(!falls_through(body), "control runs off the end")?;
        self.block(body).map(drop)
    }

    fn block(&mut self, block: &[Statement]) -> Result<Assigned, String> {
        let (start, mut reached) = (self.trail.len(), true);
        for (index, Statement { op, at }) in block.iter().enumerate() {
            let located = |complaint| format!("at {at}: {complaint}");
            if let Op::For(repeat) = op {
                let started = self.block(&repeat.start)?;
                self.note(started);
            }
            let ends_block = !op.is_jump() || index + 1 == block.len();
            ensure(ends_block, "a jump does not end its block").map_err(located)?;
            self.statement(op).map_err(located)?;
            let is_new = |label: Label| label < self.function.labels && self.labels.insert(label);
            ensure(op.label().is_none_or(is_new), "a label is defined twice, or was never made")?;
            let assigned = self.follow(op)?;
            reached = assigned.is_some();
            if !reached {
                break;
            }
            self.note(assigned);
        }
        let own: BTreeSet<_> = self.trail.drain(start..).collect();
        own.iter().for_each(|var| _ = self.assigned.remove(var));
        Ok(reached.then_some(own))
    }

    fn note(&mut self, assigned: Assigned) {
        self.trail.extend(assigned.into_iter().flatten().filter(|&var| self.assigned.insert(var)));
    }

    /// Checks the blocks of a statement, and returns what it assigns.
    fn follow(&mut self, op: &Op) -> Result<Assigned, String> {
        Ok(match op {
            Op::If { then, otherwise, .. } => both(self.block(then)?, self.block(otherwise)?),
            Op::Loop(label, body) => self.region(*label, true, body)?.1,
            Op::Labelled(label, body) => {
                let (at_end, on_leaving) = self.region(*label, false, body)?;
                both(at_end, on_leaving)
            }
            Op::For(repeat) => {
                self.block(&repeat.step)?;
                let on_leaving = self.region(repeat.label, true, &repeat.body)?.1;
                both(on_leaving, repeat.condition.as_int().is_none().then(BTreeSet::new))
            }
            Op::Break(label) => {
                for target in self.open.iter_mut().filter(|target| target.label == *label) {
                    let here = self.trail[target.trail_length..].iter().copied().collect();
                    target.on_leaving = both(target.on_leaving.take(), Some(here));
                }
                None
            }
            // Past the limit on depth, an inlined macro's addresses need not be in memory.
            Op::Check(test, ErrorKind::NestedTooDeeply)
                if test.evident_verdict(self.function.frames) == Some(false) =>
            {
                None
            }
            _ => (!op.is_jump()).then(|| op.assigned().iter().copied().collect()),
        })
    }

    /// Returns what is assigned at the end of the body, and on every `break` out of it.
    fn region(
        &mut self,
        label: Label,
        repeats: bool,
        body: &[Statement],
    ) -> Result<(Assigned, Assigned), String> {
        self.open.push(Target { label, repeats, trail_length: self.trail.len(), on_leaving: None });
        let at_end = self.block(body)?;
        Ok((at_end, self.open.pop().and_then(|target| target.on_leaving)))
    }

    fn statement(&self, op: &Op) -> Verdict {
        let mut outcome = Ok(());
        op.each_subexpr(|expr| outcome = outcome.clone().and_then(|()| self.expr(expr)));
        outcome.and_then(|()| self.operation(op))
    }

    /// Checks a statement apart from its operands and its blocks.
    fn operation(&self, op: &Op) -> Verdict {
        let (function, cell) = (self.function, self.program.layout.cell);
        let typed = match op {
            Op::Assign(var, value) => function[*var].ty == value.ty,
            Op::Store(place, value) => self.place(place)? == value.ty,
            Op::Push(value) => value.ty == cell,
            Op::Pop(var) => function[*var].ty == cell,
            Op::Check(test, _) | Op::Guard(test, _) | Op::Assume(test) => {
                let is_open =
                    matches!(op, Op::Assume(_)) || test.requirement == Requirement::InHeap;
                ensure(
                    !is_open || self.program.stage < Stage::Printable,
                    "a test has not been settled",
                )?;
                let suits = match test.requirement {
                    Requirement::Within(_) | Requirement::InHeap => test.value.ty == Type::Int,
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
            Op::For(repeat) => return self.head(repeat),
            Op::Return(values) => values.iter().map(|each| each.ty).eq(function.results.clone()),
            Op::Break(label) | Op::Continue(label) => {
                let suits = |to: &Target| to.label == *label && (to.repeats || op.breaks(*label));
                return ensure(self.open.iter().any(suits), "a jump has no target around it");
            }
            Op::Loop(..) | Op::Labelled(..) | Op::Stop | Op::Fail(_) | Op::Restart(_) => true,
        };
        ensure(typed, "the types in a statement disagree")
    }

    fn head(&self, repeat: &For) -> Verdict {
        let For { label, start, step, condition, body, is_range } = repeat;
        ensure(self.program.stage == Stage::Printable, "a loop has a head too early")?;
        let is_simple = |block: &[Statement]| {
            matches!(block, [] | [Statement { op: Op::Assign(..) | Op::Store(..), .. }])
        };
        let is_well_formed = is_simple(start) && is_simple(step) && condition.ty == Type::Bool;
        ensure(
            is_well_formed && repeat.range().is_some() == *is_range,
            "a loop's head is malformed",
        )?;
        ensure(step.is_empty() || !any(body, &|op| op.continues(*label)), "a step is skipped")?;
        let Some((counter, ..)) = repeat.range() else { return Ok(()) };
        let mut reads = 1;
        for block in [body, step] {
            walk_exprs(block, &mut |expr| reads += u32::from(expr.as_var() == Some(counter)));
        }
        let is_its_own = (self.assignments[counter], self.reads[counter]) == (2, reads);
        ensure(is_its_own, "the counter of a range is assigned in it, or read outside it")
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
                    let is_number = self.shape(closure.ty) == Some(Shape::Number);
                    results.eq(is_number.then_some(self.program.layout.cell))
                }
            }
    }

    fn shape(&self, ty: Type) -> Option<Shape> {
        ty.slot().map(|slot| self.program.slots[slot].shape)
    }

    /// A closure may be handed on from one slot to another of the same shape.
    fn suit(&self, arguments: &[Expr], callee: &Function) -> bool {
        let suits = |(argument, &var): (&Expr, &Var)| match self.shape(argument.ty) {
            None => argument.ty == callee[var].ty,
            shape => shape == self.shape(callee[var].ty),
        };
        arguments.len() == callee.parameters.len()
            && arguments.iter().zip(&callee.parameters).all(suits)
    }

    fn expr(&self, expr: &Expr) -> Verdict {
        ensure(
            !expr.is_action() || self.program.stage == Stage::Printable,
            "an expression has an effect",
        )?;
        let typed = match &expr.kind {
            Kind::Int(_) => matches!(expr.ty, Type::Int | Type::Bool),
            Kind::Real(_) | Kind::Apply(..) => expr.ty == Type::Real,
            Kind::Text(_) => expr.ty == Type::Text,
            Kind::Frame(_) => expr.ty == Type::Int,
            Kind::Var(var) => {
                let complaint = "a variable is read where its assignment may not have run";
                ensure(self.assigned.contains(var), complaint)?;
                self.function[*var].ty == expr.ty
            }
            Kind::Load(place) => self.place(place)? == expr.ty,
            Kind::Unary(op, operand) => {
                let is_defined = *op != Unary::ToInt || self.program.stage > Stage::Total;
                ensure(is_defined, "a real is not known to be whole")?;
                op.result_type(operand.ty) == Some(expr.ty)
            }
            Kind::Binary(op, operands) => {
                let [left, right] = &**operands;
                ensure(self.is_defined(*op, right), "an operator is used beyond its facts")?;
                left.ty == right.ty && op.result_type(left.ty) == Some(expr.ty)
            }
            Kind::Choose(operands) => {
                operands.iter().map(|each| each.ty).eq([Type::Bool, expr.ty, expr.ty])
            }
            Kind::Closure(id, captured) => self.suit(captured, &self.program[*id]),
            Kind::Nested(statement) => {
                self.operation(&statement.op)?;
                matches!(statement.op.assigned(), &[var] if self.function[var].ty == expr.ty)
            }
        };
        ensure(typed, "the types in an expression disagree")
    }

    /// Where an integer is known to lie, from its form or from its test.
    fn bounds(&self, expr: &Expr) -> Range {
        match expr.as_var().and_then(|var| self.tested.get(&var)) {
            Some(&Requirement::Within(range)) => range,
            Some(Requirement::InHeap) => self.program.layout.heap(),
            _ => expr.as_int().map_or(Range::FULL, Range::exactly),
        }
    }

    fn is_defined(&self, op: Binary, right: &Expr) -> bool {
        let tested = right.as_var().and_then(|var| self.tested.get(&var));
        let is_nonzero = tested == Some(&Requirement::NonZero)
            || matches!(right.kind, Kind::Frame(_))
            || !self.bounds(right).has(0);
        match (op, op.arithmetic()) {
            _ if right.ty != Type::Int || self.program.stage > Stage::Total => true,
            (Binary::Bits(op), _) if op.is_shift() => {
                matches!(right.kind, Kind::Frame(_)) || self.bounds(right).is_within(Range::SHIFTS)
            }
            (_, Some(Arithmetic::Divide | Arithmetic::Remainder)) if !is_nonzero => false,
            _ => op.is_total(),
        }
    }

    /// Returns the type of what is there.
    fn place(&self, place: &Place) -> Result<Type, String> {
        let (layout, address) = (self.program.layout, &place.address);
        let allowed = layout.addresses_in(place.space);
        ensure(address.ty == Type::Int, "an address is not an integer")?;
        let is_in_frame = address.as_cell().is_some() || address.as_offset().is_some();
        let is_variable = place.space == Space::Memory && is_in_frame;
        ensure(is_variable || place.letter.is_none(), "a variable is not at a place in a frame")?;
        // Which frames an inlined macro can have follows from the depth checks before it.
        let is_licensed = place.letter.is_some()
            || self.program.stage > Stage::Total
            || matches!(address.kind, Kind::Frame(_))
            || address
                .as_var()
                .is_some_and(|var| matches!(self.function[var].role, Role::Reference(_)))
            || self.bounds(address).is_within(allowed);
        ensure(is_licensed, "an address is used without its test")?;
        Ok(self.program.type_at(place))
    }
}
