//! Lets one guard stand for its neighbours: for the fields of a record, or the top of a stack.
//!
//! **Invariant:** values that differ by a constant do so modulo 2⁶⁴, so narrowing the first guard
//! by that constant makes the second pass, whatever wraps on the way.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::ir::{
    Binary, Expr, Function, Hope, Kind, Op, Program, Range, Requirement, Statement, Test, Type,
    Var, walk, walk_mut,
};
use crate::runtime::ErrorKind;

/// A guard that is narrowed by more would be likely to fail for nothing.
const FARTHEST: u64 = 32;
const MOST_REMEMBERED: usize = 16;

pub(super) fn run(program: &mut Program) -> bool {
    program.functions.iter_mut().map(combine).fold(false, |any, changed| any | changed)
}

fn combine(function: &mut Function) -> bool {
    let mut search = Search::default();
    search.block(&function.body);
    let (mut fates, mut changed) = (search.fates.into_iter().enumerate(), false);
    walk_mut(&mut function.body, &mut |Statement { op, .. }| {
        let Some((test, _)) = open_test(op) else { return };
        let Some((index, fate)) = fates.next() else { return };
        let replacement = match fate {
            Some(_) if !search.stand_ins.contains(&index) => return,
            Some(narrower) => {
                let requirement = Requirement::Within(narrower);
                Op::Guard(Test { requirement, ..test.clone() }, Hope::Neighbours)
            }
            None => Op::Assume(test.clone()),
        };
        (*op, changed) = (replacement, true);
    });
    changed
}

/// A test between two bounds that ranges have not decided.
fn open_test(op: &Op) -> Option<(&Test, Range)> {
    let (Op::Guard(test, _) | Op::Check(test, ErrorKind::AddressOutOfRange)) = op else {
        return None;
    };
    let Requirement::Within(range) = test.requirement else { return None };
    (test.verdict().is_none() && range.is_within(Range::EXACT)).then_some((test, range))
}

/// A constant plus multiples of unknowns, which are numbered.
#[derive(Clone, Default)]
struct Form {
    terms: BTreeMap<usize, i64>,
    constant: i64,
}

impl Form {
    fn plus(mut self, other: &Self, times: i64) -> Self {
        let add = |sum: &mut i64, value: i64| *sum = sum.wrapping_add(value.wrapping_mul(times));
        other.terms.iter().for_each(|(&id, &n)| add(self.terms.entry(id).or_default(), n));
        add(&mut self.constant, other.constant);
        self
    }
}

#[derive(Default)]
struct Search {
    /// For each open test in order, the range it is left with; `None` if another stands for it.
    fates: Vec<Option<Range>>,
    /// Those that stand for others. They become guards, since a check vouches only for what it reads.
    stand_ins: HashSet<usize>,
    forms: HashMap<Var, Form>,
    unknowns: usize,
    /// The tests that have been passed on the way here, as indices of `fates`.
    passed: Vec<(usize, Form)>,
}

impl Search {
    fn block(&mut self, block: &[Statement]) {
        let outer = self.passed.len();
        // Whatever passes the tests from this one on comes here.
        let mut straight = outer;
        for statement @ Statement { op, .. } in block {
            let value = if let Op::Assign(_, value) = op { Some(value) } else { None };
            let form = value.or(op.test().map(|test| &test.value)).map(|value| self.form(value));
            if let Some((form, (_, range))) = form.as_ref().zip(open_test(op)) {
                self.test(form, range, straight);
            }
            for inner in op.blocks() {
                if let Op::Loop(..) = op {
                    self.forget_assigned(statement);
                }
                self.block(inner);
                self.forget_assigned(statement);
                straight = self.passed.len();
            }
            self.forget_assigned(statement);
            self.forms.extend(op.assigned().first().copied().zip(form));
        }
        self.passed.truncate(outer);
    }

    fn test(&mut self, form: &Form, range: Range, straight: usize) {
        let recent = self.passed.iter().enumerate().rev().take(MOST_REMEMBERED);
        for (position, (index, earlier)) in recent.filter(|(_, each)| each.1.terms == form.terms) {
            let distance = earlier.constant.wrapping_sub(form.constant);
            let Some(old) = self.fates[*index].filter(|_| distance.unsigned_abs() <= FARTHEST)
            else {
                continue;
            };
            let new = old.meet(range.shifted(distance));
            // The first cell of an array is often used, and the last of memory hardly ever.
            let is_sure = position >= straight || new.low == old.low;
            let is_near = new.low.abs_diff(old.low).max(new.high.abs_diff(old.high)) <= FARTHEST;
            if is_sure && is_near && !new.is_empty() {
                self.fates[*index] = Some(new);
                self.stand_ins.insert(*index);
                return self.fates.push(None);
            }
        }
        self.passed.push((self.fates.len(), form.clone()));
        self.fates.push(Some(range));
    }

    fn forget_assigned(&mut self, statement: &Statement) {
        walk(std::slice::from_ref(statement), &mut |inner| {
            inner.op.assigned().iter().for_each(|var| _ = self.forms.remove(var));
        });
    }

    fn form(&mut self, expr: &Expr) -> Form {
        match &expr.kind {
            _ if expr.ty != Type::Int => self.unknown(),
            &Kind::Int(constant) => Form { constant, ..Form::default() },
            Kind::Var(var) if self.forms.contains_key(var) => self.forms[var].clone(),
            Kind::Var(var) => {
                let form = self.unknown();
                self.forms.insert(*var, form.clone());
                form
            }
            Kind::Binary(op, operands) => match (op, operands[1].as_int()) {
                (Binary::WrappingAdd, _) => self.sum(operands, 1),
                (Binary::WrappingSubtract, _) => self.sum(operands, -1),
                (Binary::WrappingMultiply, Some(times)) => {
                    Form::default().plus(&self.form(&operands[0]), times)
                }
                _ => self.unknown(),
            },
            _ => self.unknown(),
        }
    }

    fn sum(&mut self, [left, right]: &[Expr; 2], sign: i64) -> Form {
        let sum = self.form(left).plus(&self.form(right), sign);
        if sum.terms.len() > 4 { self.unknown() } else { sum }
    }

    fn unknown(&mut self) -> Form {
        self.unknowns += 1;
        Form { terms: [(self.unknowns, 1)].into(), constant: 0 }
    }
}
