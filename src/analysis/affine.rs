//! Integers as polynomials in values that are not known, modulo 2⁶⁴.
//!
//! That shows when two differ by a constant, and when one is an affine function of a counter.

use std::collections::{BTreeMap, HashMap};

use crate::ir::{Binary, Expr, Kind, Op, Statement, Type, Var, walk_assigned};
use crate::operators::Arithmetic;

/// A larger polynomial becomes an unknown of its own.
const MOST_TERMS: usize = 6;
const HIGHEST_DEGREE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Unknown {
    /// What an expression gives at the start of the code that is being followed.
    Initial(usize),
    Opaque(usize),
}

/// The coefficient of each product of unknowns. None is zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Polynomial(BTreeMap<Vec<Unknown>, i64>);

impl Polynomial {
    fn term(factors: Vec<Unknown>, coefficient: i64) -> Self {
        Self(BTreeMap::from_iter((coefficient != 0).then_some((factors, coefficient))))
    }

    pub fn constant(value: i64) -> Self {
        Self::term(Vec::new(), value)
    }

    pub fn as_constant(&self) -> Option<i64> {
        self.0.keys().all(Vec::is_empty).then(|| self.0.values().sum())
    }

    pub fn has_a_positive_term(&self) -> bool {
        self.0.values().any(|&coefficient| coefficient > 0)
    }

    /// `self + other × times`.
    pub fn plus(mut self, other: &Self, times: i64) -> Self {
        for (factors, coefficient) in &other.0 {
            let sum = self.0.entry(factors.clone()).or_default();
            *sum = sum.wrapping_add(coefficient.wrapping_mul(times));
        }
        self.0.retain(|_, coefficient| *coefficient != 0);
        self
    }

    pub fn times(&self, other: &Self) -> Self {
        let pairs = self.0.iter().flat_map(|ours| other.0.iter().map(move |theirs| (ours, theirs)));
        pairs.fold(Self::default(), |sum, ((ours, &a), (theirs, &b))| {
            let mut factors = [&ours[..], theirs].concat();
            factors.sort();
            sum.plus(&Self::term(factors, a), b)
        })
    }

    /// The `stride` and the `rest` for which it is `stride × unknown + rest`, if there are such.
    pub fn affine_in(&self, unknown: Unknown) -> Option<(Self, Self)> {
        let (mut stride, mut rest) = (Self::default(), Self::default());
        for (factors, &coefficient) in &self.0 {
            let others: Vec<_> = factors.iter().copied().filter(|&each| each != unknown).collect();
            match factors.len() - others.len() {
                0 => rest.0.insert(others, coefficient),
                1 => stride.0.insert(others, coefficient),
                _ => return None,
            };
        }
        Some((stride, rest))
    }
}

/// Follows the values of variables through statements, in order.
pub(crate) struct Values<'a> {
    /// Whether an expression has, wherever it is met, the value that it had at the start.
    holds_still: &'a dyn Fn(&Expr) -> bool,
    initial: Vec<Expr>,
    opaque: usize,
    variables: HashMap<Var, Polynomial>,
}

impl<'a> Values<'a> {
    pub fn new(holds_still: &'a dyn Fn(&Expr) -> bool) -> Self {
        Self { holds_still, initial: Vec::new(), opaque: 0, variables: HashMap::new() }
    }

    /// Makes what a variable holds at the start an unknown, though it will change.
    pub fn follow(&mut self, var: Var) -> Unknown {
        let unknown = self.initial(Expr::var(var, Type::Int));
        self.variables.insert(var, Polynomial::term(vec![unknown], 1));
        unknown
    }

    /// Goes back to the start, still following `var`.
    pub fn rewind(&mut self, var: Var) {
        self.variables.clear();
        self.follow(var);
    }

    /// Moves past a statement, and returns the integer that it assigns or tests.
    pub fn pass(&mut self, statement: &Statement) -> Option<Polynomial> {
        let value = match &statement.op {
            Op::Assign(_, value) => Some(value),
            op => op.test().map(|test| &test.value),
        };
        let value = value.filter(|value| value.ty == Type::Int).map(|value| self.of(value));
        self.forget(statement);
        self.variables.extend(statement.op.assigned().first().copied().zip(value.clone()));
        value
    }

    /// Forgets the variables that are assigned anywhere in a statement.
    pub fn forget(&mut self, statement: &Statement) {
        walk_assigned(std::slice::from_ref(statement), &mut |var| _ = self.variables.remove(&var));
    }

    /// The value of an integer.
    pub fn of(&mut self, expr: &Expr) -> Polynomial {
        if let Some(value) = self.computed(expr) {
            return value;
        }
        let unknown =
            self.as_at_start(expr).map(|initial| self.initial(initial)).unwrap_or_else(|| {
                self.opaque += 1;
                Unknown::Opaque(self.opaque)
            });
        let value = Polynomial::term(vec![unknown], 1);
        self.variables.extend(expr.as_var().map(|var| (var, value.clone())));
        value
    }

    fn computed(&mut self, expr: &Expr) -> Option<Polynomial> {
        let (op, [left, right]) = match &expr.kind {
            Kind::Int(value) => return Some(Polynomial::constant(*value)),
            Kind::Var(var) => return self.variables.get(var).cloned(),
            Kind::Binary(op, operands) => (op.arithmetic()?, &**operands),
            _ => return None,
        };
        let value = match op {
            Arithmetic::Add => self.of(left).plus(&self.of(right), 1),
            Arithmetic::Subtract => self.of(left).plus(&self.of(right), -1),
            Arithmetic::Multiply => self.of(left).times(&self.of(right)),
            Arithmetic::Divide | Arithmetic::Remainder => return None,
        };
        let is_low = value.0.keys().all(|factors| factors.len() <= HIGHEST_DEGREE);
        (is_low && value.0.len() <= MOST_TERMS).then_some(value)
    }

    /// An expression that gives the same value at the start, wherever this one is met.
    fn as_at_start(&mut self, expr: &Expr) -> Option<Expr> {
        match &expr.kind {
            _ if (self.holds_still)(expr) => Some(expr.clone()),
            Kind::Binary(op @ Binary::CappedMultiply, operands) => {
                let [left, right] = operands.each_ref().map(|operand| self.of(operand));
                Some(self.expr(&left)?.binary(*op, self.expr(&right)?)).filter(self.holds_still)
            }
            _ => None,
        }
    }

    fn initial(&mut self, expr: Expr) -> Unknown {
        let known = self.initial.iter().position(|each| *each == expr);
        Unknown::Initial(known.unwrap_or_else(|| {
            self.initial.push(expr);
            self.initial.len() - 1
        }))
    }

    /// An expression that computes the value at the start, if one can.
    pub fn expr(&self, value: &Polynomial) -> Option<Expr> {
        let mut terms: Vec<_> = value.0.iter().collect();
        terms.sort_by_key(|(factors, coefficient)| (**coefficient < 0, factors.is_empty()));
        terms.into_iter().try_fold(Expr::int(0), |sum, (factors, &coefficient)| {
            let product = factors.iter().try_fold(Expr::int(1), |product, factor| {
                let Unknown::Initial(index) = *factor else { return None };
                Some(product.binary(Binary::WrappingMultiply, self.initial[index].clone()))
            })?;
            let op = if coefficient < 0 { Binary::WrappingSubtract } else { Binary::WrappingAdd };
            let times = Expr::int(coefficient.wrapping_abs());
            Some(sum.binary(op, product.binary(Binary::WrappingMultiply, times)))
        })
    }
}
