//! Guesses which of a program's doubles are meant as whole numbers. A poor guess costs time,
//! never correctness.

use std::collections::{HashMap, HashSet};

use super::retype;
use crate::analysis::flows::{Flow, Flows, Holder, Producer, Solution};
use crate::analysis::ranges::Ranges;
use crate::ir::*;
use crate::operators::Arithmetic;

/// The divisors of which a function also takes a remainder, so that it probably divides exactly.
#[derive(Default)]
pub(super) struct ExactDivisors {
    divisors: Vec<Expr>,
    /// The results of the tests of those.
    tested: HashSet<Var>,
}

impl ExactDivisors {
    const MOST: usize = 16;

    fn of(function: &Function) -> Self {
        let (mut exact, mut values) = (Self::default(), HashMap::new());
        walk(&function.body, &mut |statement| {
            values.extend(statement.op.test().and_then(|test| test.result.zip(Some(&test.value))));
        });
        walk_exprs(&function.body, &mut |expr| match &expr.kind {
            Kind::Binary(Binary::WrappingRemainder, operands)
                if exact.divisors.len() < Self::MOST =>
            {
                let tested = operands[1].as_var().and_then(|var| values.get(&var).copied());
                exact.divisors.push(match tested.unwrap_or(&operands[1]) {
                    Expr { kind: Kind::Unary(Unary::Truncate, real), .. } => (**real).clone(),
                    integer => integer.clone().converted(Type::Real),
                });
            }
            _ => {}
        });
        let tested = values.into_iter().filter(|(_, value)| exact.divisors.contains(value));
        exact.tested = tested.map(|(var, _)| var).collect();
        exact
    }

    fn has(&self, divisor: &Expr) -> bool {
        match &divisor.kind {
            Kind::Unary(Unary::ToReal { .. }, integer) if integer.as_var().is_some() => {
                self.has(integer)
            }
            Kind::Var(var) => self.tested.contains(var),
            _ => self.divisors.contains(divisor),
        }
    }

    /// Whether a double looks whole, given which of the variables and loads in it do.
    pub fn looks_whole(
        &self,
        real: &Expr,
        ranges: &Ranges,
        holds_whole: &impl Fn(&Expr) -> bool,
    ) -> bool {
        let all_whole =
            || real.operands().iter().all(|each| self.looks_whole(each, ranges, holds_whole));
        match &real.kind {
            Kind::Unary(Unary::ToReal { .. }, _) => true,
            Kind::Real(_) => ranges.of(real).is_within(Range::EXACT),
            Kind::Var(_) | Kind::Load(_) => holds_whole(real),
            Kind::Binary(Binary::Divide, operands) => self.has(&operands[1]) && all_whole(),
            Kind::Binary(Binary::Multiply, operands) if is_bound_to_round(operands, ranges) => {
                false
            }
            Kind::Binary(..) | Kind::Unary(..) => all_whole(),
            _ => false,
        }
    }
}

/// As the multiplication in a random number generator written for wider integers is.
fn is_bound_to_round(factors: &[Expr; 2], ranges: &Ranges) -> bool {
    let sizes = factors.each_ref().map(|factor| ranges.of(factor).magnitude());
    factors.iter().any(Expr::is_constant)
        && sizes.iter().all(|&size| size <= 1 << 32)
        && sizes[0] * sizes[1] > Range::EXACT.high.into()
}

pub(super) struct Guess {
    pub exact_divisors: PerFunction<ExactDivisors>,
    pub reals: Solution<bool>,
    /// Whether integers would save work that ranges alone cannot.
    pub pays: bool,
}

impl Guess {
    pub fn new(program: &Program, ranges: &Ranges) -> Self {
        let exact_divisors = program.functions.iter().map(ExactDivisors::of).collect();
        let (flows, wanted) = (Flows::by_storage(program), HashSet::new());
        let mut guesser = Guesser { program, ranges, flows, exact_divisors, wanted };
        let needed = each_expr(program, needed_as_integer);
        guesser.want(&needed);
        // What a counter is compared with is its limit.
        let without_limits = guesser.reals();
        let limits = each_expr(program, |id, expr, found| {
            let Kind::Binary(Binary::Compare(_), operands) = &expr.kind else { return };
            for [counter, limit] in [[&operands[0], &operands[1]], [&operands[1], &operands[0]]] {
                if counter.ty == Type::Real
                    && !counter.is_constant()
                    && guesser.is_whole(id, counter, &without_limits)
                {
                    found.push((id, limit));
                }
            }
        });
        guesser.want(&limits);
        let reals = guesser.reals();

        let is_gain = |id, real: &Expr| {
            real.ty == Type::Real
                && !ranges.of(real).is_whole()
                && guesser.is_whole(id, real, &reals)
        };
        let fills_array = |flow: &Flow| {
            let is_integer_space =
                matches!(flow.to, Holder::Space(_)) && !reals.contains_key(&flow.to);
            is_integer_space
                && matches!(flow.from, Producer::Expr(value) if is_gain(flow.function, value))
        };
        let pays = needed.iter().any(|&(id, real)| is_gain(id, real))
            || guesser.flows.all.iter().any(fills_array);
        Self { exact_divisors: guesser.exact_divisors, reals, pays }
    }
}

type Found<'a> = Vec<(FunctionId, &'a Expr)>;

fn each_expr<'a>(
    program: &'a Program,
    find: impl Fn(FunctionId, &'a Expr, &mut Found<'a>),
) -> Found<'a> {
    let mut found = Vec::new();
    for id in program.ids() {
        walk_exprs(&program[id].body, &mut |expr| find(id, expr, &mut found));
    }
    found
}

/// Addresses, bits and the operands of whole division. A bare `&INT` rather suggests a fraction.
fn needed_as_integer<'a>(id: FunctionId, expr: &'a Expr, found: &mut Found<'a>) {
    let truncated = |expr: &'a Expr| match &expr.kind {
        Kind::Unary(Unary::Truncate, real) => Some(&**real),
        _ => None,
    };
    let reals = match (&expr.kind, truncated(expr).map(|real| &real.kind)) {
        (Kind::Unary(Unary::Round, real), _) => vec![&**real],
        (Kind::Binary(Binary::WrappingRemainder, operands), _) => {
            operands.iter().filter_map(truncated).collect()
        }
        (_, Some(Kind::Binary(Binary::Divide, operands))) => operands.iter().collect(),
        _ => Vec::new(),
    };
    found.extend(reals.into_iter().map(|real| (id, real)));
}

struct Guesser<'a> {
    program: &'a Program,
    ranges: &'a Ranges,
    flows: Flows<'a>,
    exact_divisors: PerFunction<ExactDivisors>,
    /// The holders whose values end up where an integer is needed.
    wanted: HashSet<Holder>,
}

impl Guesser<'_> {
    fn want(&mut self, needed: &Found) {
        let (mut pending, mut sources) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        let mut want = |id, value| {
            self.flows.each_origin(id, Producer::Expr(value), &mut |holder| pending.push(holder))
        };
        needed.iter().for_each(|&(id, real)| want(id, real));
        for id in self.program.ids() {
            // The divisor of a remainder.
            let is_divisor = |test: &&Test| {
                test.requirement == Requirement::NonZero && test.value.ty == Type::Int
            };
            walk(&self.program[id].body, &mut |statement| {
                statement.op.test().filter(is_divisor).inspect(|test| want(id, &test.value));
            });
        }
        self.flows.all.iter().for_each(|flow| sources.entry(flow.to).or_default().push(flow));
        while let Some(holder) = pending.pop() {
            for flow in
                sources.get(&holder).filter(|_| self.wanted.insert(holder)).into_iter().flatten()
            {
                self.flows
                    .each_origin(flow.function, flow.from, &mut |origin| pending.push(origin));
            }
        }
    }

    fn is_whole(&self, id: FunctionId, real: &Expr, reals: &Solution<bool>) -> bool {
        let holds_whole = |leaf: &Expr| {
            self.flows.read_by(id, leaf).is_some_and(|holder| !reals.contains_key(&holder))
        };
        self.exact_divisors[id].looks_whole(real, self.ranges, &holds_whole)
    }

    /// The holders that stay doubles.
    fn reals(&self) -> Solution<bool> {
        let is_product = |expr: &Expr| {
            matches!(expr.kind, Kind::Binary(op, _) if op.arithmetic() == Some(Arithmetic::Multiply))
                && expr.ty == Type::Real
                && !self.ranges.of(expr).is_whole()
        };
        let stays_real = |flow: &Flow, reals: &Solution<bool>| match flow.from {
            Producer::Expr(value) if value.ty != Type::Real => false,
            // Products outgrow 2⁵³ soonest, and a double multiplies as fast as an integer.
            Producer::Expr(value)
                if !self.wanted.contains(&flow.to) && multiplies(value, &is_product) =>
            {
                true
            }
            Producer::Expr(value) => !self.is_whole(flow.function, value, reals),
            Producer::Holder(holder) => reals.contains_key(&holder),
            Producer::Routine(routine) => {
                *routine != routines::READ_REAL || !self.wanted.contains(&flow.to)
            }
        };
        self.flows.solve(retype::must_be_real(self.program), stays_real, |a, b| a || b)
    }
}

/// Whether a product is among the doubles that a double is computed from directly.
fn multiplies(real: &Expr, is_product: &impl Fn(&Expr) -> bool) -> bool {
    is_product(real)
        || real.operands().iter().any(|each| each.ty == Type::Real && multiplies(each, is_product))
}
