//! Checks once, before a counted loop, the addresses that move in step with its counter.
//!
//! ```text
//! rarely if the first or the last address is not clear
//!     the loop as it was
//! else
//!     the loop without those checks
//! ```
//!
//! **Invariant:** an address is a linear function of the counter, and counter and stride are
//! tested to be below 2³¹. Nothing wraps, so every address lies between the first and the last.

use std::collections::{BTreeMap, BTreeSet};

use crate::ir::{
    Binary, Block, Expr, Function, Kind, Op, Program, Range, Statement, Type, Unary, Var,
    commonly_assigned, falls_through, size, walk, walk_mut,
};
use crate::syntax::ast::{Arithmetic, Comparison};
use crate::words::BitOp;

const LARGEST_LOOP: usize = 300;
const SMALL: Range = Range::new(-(1 << 31), (1 << 31) - 1);

pub(super) fn run(program: &mut Program) {
    let (cells, mut budget) = (program.layout.cells, 3000 + program.size() / 16);
    for function in &mut program.functions {
        let (assignments, reads) = (function.assignment_counts(), function.read_counts());
        let mut body = std::mem::take(&mut function.body);
        Splitter { function, assignments, reads, cells, budget: &mut budget }.block(&mut body);
        function.body = body;
    }
}

struct Splitter<'a> {
    function: &'a mut Function,
    assignments: Vec<u32>,
    reads: Vec<u32>,
    cells: i64,
    budget: &'a mut usize,
}

impl Splitter<'_> {
    /// Goes outside in and splits only the unchecked copy further, so a nest grows linearly.
    fn block(&mut self, block: &mut Block) {
        for Statement { op, at } in block {
            if let Op::Loop(label, body) = op
                && size(body) <= LARGEST_LOOP.min(*self.budget)
                && let Some((condition, unchecked)) = hoist(body, self.cells)
            {
                *self.budget -= size(body);
                let mut otherwise = vec![Op::Loop(*label, unchecked).at(*at)];
                self.separate(&mut otherwise, body);
                otherwise[0].op.blocks_mut().for_each(|inner| self.block(inner));
                let then = vec![std::mem::replace(op, Op::Stop).at(*at)];
                *op = Op::If { condition, then, otherwise, rare: true };
            } else {
                let skipped = usize::from(matches!(op, Op::If { rare: true, .. }));
                op.blocks_mut().skip(skipped).for_each(|inner| self.block(inner));
            }
        }
    }

    /// Gives the copy its own labels, and its own temporaries for those used only in the loop.
    fn separate(&mut self, copy: &mut Block, original: &[Statement]) {
        let (mut labels, mut reads, mut own) = (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
        walk(original, &mut |statement| {
            statement.op.each_read(|var| *reads.entry(var).or_insert(0) += 1)
        });
        walk_mut(copy, &mut |statement| {
            statement
                .op
                .each_expr_mut(|expr| expr.rename(&mut |var| *own.get(&var).unwrap_or(&var)));
            for var in statement.op.assigned_mut() {
                if self.assignments[var.index()] == 1
                    && reads.get(var) == Some(&self.reads[var.index()])
                {
                    own.insert(*var, self.function.copy_of(*var));
                    self.assignments.push(1);
                    self.reads.push(self.reads[var.index()]);
                    *var = own[var];
                }
            }
            match &mut statement.op {
                Op::Loop(label, _) | Op::Labelled(label, _) => {
                    *label = *labels.entry(*label).or_insert(self.function.new_label())
                }
                Op::Break(label) | Op::Continue(label) => {
                    *label = *labels.get(label).unwrap_or(label)
                }
                _ => {}
            }
        });
    }
}

/// A loop of the form `loop { leave if counter has passed last; …; counter += step; … }`.
struct Counted {
    counter: Var,
    last: Expr,
    step: Expr,
    leaves: Expr,
    /// The statements between the test and the step.
    inside: std::ops::Range<usize>,
}

impl Counted {
    fn of(body: &[Statement]) -> Option<Self> {
        let test = body.iter().position(|statement| !matches!(statement.op, Op::Assign(..)))?;
        let Op::If { condition, then, .. } = &body[test].op else { return None };
        let Kind::Binary(Binary::Compare(comparison), operands) = &condition.kind else {
            return None;
        };
        let [left, right] = match &operands[0].kind {
            // Mouse-79 compares by subtracting.
            Kind::Binary(op, terms)
                if op.arithmetic() == Some(Arithmetic::Subtract)
                    && operands[1].as_int() == Some(0) =>
            {
                &**terms
            }
            _ => &**operands,
        };
        let with_counter = |(counter, comparison, bound): (&Expr, Comparison, &Expr)| {
            let counter =
                counter.as_var().filter(|_| counter.ty == Type::Int && !falls_through(then))?;
            let (direction, excess) = match comparison {
                Comparison::GreaterOrEqual => (Arithmetic::Add, 1),
                Comparison::Greater => (Arithmetic::Add, 0),
                Comparison::LessOrEqual => (Arithmetic::Subtract, 1),
                Comparison::Less => (Arithmetic::Subtract, 0),
                Comparison::Equal | Comparison::NotEqual => return None,
            };
            let stepped = body
                .iter()
                .position(|statement| statement.op.assigned() == [counter])
                .filter(|&index| index > test)?;
            let Op::Assign(_, Expr { kind: Kind::Binary(op, terms), .. }) = &body[stepped].op
            else {
                return None;
            };
            let back = if direction == Arithmetic::Add {
                Binary::WrappingSubtract
            } else {
                Binary::WrappingAdd
            };
            let last = anywhere(bound)?.binary(back, Expr::int(excess));
            let counted = Self {
                counter,
                last,
                step: anywhere(&terms[1])?,
                leaves: anywhere(condition)?,
                inside: test + 1..stepped,
            };
            (op.arithmetic() == Some(direction) && terms[0].as_var() == Some(counter))
                .then_some(counted)
        };
        [(left, *comparison, right), (right, comparison.mirrored(), left)]
            .into_iter()
            .find_map(with_counter)
    }

    /// How much `address` changes for each unit of the counter, if that is constant in the loop.
    fn stride(&self, address: &Expr) -> Option<Expr> {
        match &address.kind {
            _ if !address.reads(self.counter) => Some(Expr::int(0)),
            Kind::Var(_) => Some(Expr::int(1)),
            Kind::Binary(Binary::WrappingMultiply, factors) => {
                let fixed = factors.iter().position(|factor| !factor.reads(self.counter))?;
                Some(
                    self.stride(&factors[1 - fixed])?
                        .binary(Binary::WrappingMultiply, factors[fixed].clone()),
                )
            }
            Kind::Binary(op @ (Binary::WrappingAdd | Binary::WrappingSubtract), terms) => {
                Some(self.stride(&terms[0])?.binary(*op, self.stride(&terms[1])?))
            }
            _ => None,
        }
    }
}

/// The expression in a form that is safe to evaluate anywhere, knowing nothing of its operands.
fn anywhere(expr: &Expr) -> Option<Expr> {
    match &expr.kind {
        Kind::Int(_) | Kind::Var(_) | Kind::Frame(_) if expr.ty == Type::Int => {
            Some(Expr::new(expr.kind.clone(), expr.ty))
        }
        Kind::Binary(op, operands) => {
            let op = match op.arithmetic() {
                Some(Arithmetic::Divide | Arithmetic::Remainder) => return None,
                Some(arithmetic) => Binary::wrapping(arithmetic),
                None => Some(*op).filter(|op| matches!(op, Binary::Compare(_)))?,
            };
            Some(anywhere(&operands[0])?.binary(op, anywhere(&operands[1])?))
        }
        _ => None,
    }
}

/// The address that a check or a guard tests, and the bounds between which it does nothing.
fn as_bounds_test(op: &Op, cells: i64) -> Option<(&Expr, &Expr, i64)> {
    let condition = match op {
        Op::Check(condition, _) => condition,
        Op::If { condition, otherwise, rare: true, .. } if otherwise.is_empty() => condition,
        _ => return None,
    };
    match &condition.kind {
        Kind::Outside(operands, end) if *end <= cells => Some((&operands[0], &operands[1], *end)),
        Kind::Binary(Binary::Compare(Comparison::Less), operands) => {
            Some((&operands[0], &operands[1], cells))
        }
        _ => None,
    }
    .filter(|(_, low, end)| {
        low.as_cell().is_some() && low.as_int().is_none_or(|low| (0..=*end).contains(&low))
    })
}

/// When the loop has to keep its checks, and its body without them.
fn hoist(body: &[Statement], cells: i64) -> Option<(Expr, Block)> {
    let counted = Counted::of(body)?;
    let mut changing = commonly_assigned(body);
    changing.remove(&counted.counter);
    let mut hoister = Hoister {
        counted: &counted,
        cells,
        changing,
        definitions: BTreeMap::new(),
        tests: Vec::new(),
    };
    let mut unchecked = body.to_vec();
    let mut inside: Block = unchecked.drain(counted.inside.clone()).collect();
    hoister.block(&mut inside);
    unchecked.splice(counted.inside.start..counted.inside.start, inside);
    if hoister.tests.is_empty() {
        return None;
    }

    let counter = Expr::var(counted.counter, Type::Int);
    let is_large = |value: &Expr, low| value.clone().outside(Expr::int(low), SMALL.high);
    let mut tests = vec![
        is_large(&counter, SMALL.low),
        is_large(&counted.last, SMALL.low),
        is_large(&counted.step, 0),
    ];
    tests.extend(hoister.tests);

    // Everything tested must really hold still, on the rare paths that remain too.
    let mut assignments: Vec<Var> = Vec::new();
    walk(&unchecked, &mut |statement| assignments.extend(statement.op.assigned()));
    let moves = |var: Var| {
        assignments.iter().filter(|&&each| each == var).count()
            > usize::from(var == counted.counter)
    };
    let is_sound = !tests.iter().any(|test| test.any(&|expr| expr.as_var().is_some_and(moves)))
        && !counted.last.reads(counted.counter)
        && !counted.step.reads(counted.counter);

    let mut distinct = Vec::new();
    for test in tests {
        if test.as_int() != Some(0) && !distinct.contains(&test) {
            distinct.push(test);
        }
    }
    let any_fails = distinct
        .into_iter()
        .map(|test| test.unary(Unary::FromBool))
        .reduce(|a, b| a.binary(Binary::Bits(BitOp::Or), b))?;
    let enters = counted.leaves.clone().negated().unary(Unary::FromBool);
    is_sound.then(|| {
        (
            enters
                .binary(Binary::Bits(BitOp::And), any_fails)
                .compare(Comparison::NotEqual, Expr::int(0)),
            unchecked,
        )
    })
}

struct Hoister<'a> {
    counted: &'a Counted,
    cells: i64,
    /// What the loop assigns, apart from the counter.
    changing: BTreeSet<Var>,
    /// Variables that hold an address computed from the counter and from what does not change.
    definitions: BTreeMap<Var, Expr>,
    tests: Vec<Expr>,
}

impl Hoister<'_> {
    fn block(&mut self, block: &mut Block) {
        block.retain_mut(|statement| {
            if let Some((address, low, end)) = as_bounds_test(&statement.op, self.cells)
                && let Some(address) = self.resolve(address)
                && let Some(stride) = self.counted.stride(&address)
            {
                let mut last = address.clone();
                last.substitute(&mut |expr| {
                    (expr.as_var() == Some(self.counted.counter)).then(|| self.counted.last.clone())
                });
                self.tests.push(stride.outside(Expr::int(SMALL.low), SMALL.high));
                self.tests.extend([address, last].map(|each| each.outside(low.clone(), end)));
                return false;
            }
            let defined = if let Op::Assign(var, value) = &statement.op {
                self.resolve(value).map(|value| (*var, value))
            } else {
                None
            };
            walk(std::slice::from_ref(statement), &mut |inner| {
                inner.op.assigned().iter().for_each(|var| _ = self.definitions.remove(var));
            });
            for inner in statement.op.blocks_mut() {
                let outer = self.definitions.clone();
                self.block(inner);
                self.definitions = outer;
            }
            self.definitions.extend(defined);
            true
        });
    }

    fn resolve(&self, expr: &Expr) -> Option<Expr> {
        let mut resolved = anywhere(expr)?;
        resolved.substitute(&mut |inner| self.definitions.get(&inner.as_var()?).cloned());
        let is_steady =
            !resolved.any(&|inner| inner.as_var().is_some_and(|var| self.changing.contains(&var)));
        (is_steady && resolved.size() <= 24).then_some(resolved)
    }
}
