//! Rebuilds expressions, by moving each temporary's value to where it is used.
//!
//! ```text
//! t1 = memory[X];  t2 = t1 + 1;  print(t2)    →    print(memory[X] + 1)
//! ```
//!
//! A value moves only forwards, and only past statements that cannot change it.

use index_vec::IndexVec;

use crate::analysis::effects::{Context, Effects};
use crate::analysis::ranges::Ranges;
use crate::ir::*;

/// How many statements a value may move past.
const WINDOW: usize = 24;
/// Larger statements are hard to read, and deeper ones strain C compilers.
const LARGEST_STATEMENT: usize = 40;

pub(in crate::passes) fn past_calls(program: &mut Program) -> bool {
    let effects = Effects::infer(program, Ranges::none());
    program.functions.iter_mut().for_each(|function| run(function, &effects));
    true
}

pub(super) fn run(function: &mut Function, effects: &Effects) {
    let (assignments, reads) = (function.assignment_counts(), function.read_counts());
    let is_movable =
        |(var, &count): (Var, _)| count == 1 && !matches!(function[var].role, Role::Named(_));
    let movable = assignments.iter_enumerated().map(is_movable).collect();
    Forwarder { movable, reads, effects: effects.within(function) }.block(&mut function.body);
}

struct Forwarder<'a> {
    movable: IndexVec<Var, bool>,
    reads: IndexVec<Var, u32>,
    effects: Context<'a>,
}

impl Forwarder<'_> {
    /// Goes backwards, so that the statements in the window have already become few and large.
    fn block(&mut self, block: &mut Block) {
        let mut later = Block::with_capacity(block.len());
        while let Some(mut statement) = block.pop() {
            statement.op.blocks_mut().for_each(|inner| self.block(inner));
            match &statement.op {
                Op::Assign(var, value)
                    if self.movable[*var] && self.forward(*var, value, &mut later) => {}
                _ => later.push(statement),
            }
        }
        later.reverse();
        *block = later;
    }

    /// Replaces every use of `var` by `value`, if it can. `later` has the next statement last.
    fn forward(&mut self, var: Var, value: &Expr, later: &mut [Statement]) -> bool {
        let (uses, size) = (self.reads[var], value.size());
        let (mut found, mut reach) = (0, 0);
        for statement in later.iter().rev().take(WINDOW) {
            if found == uses {
                break;
            }
            let (mut here, mut total) = (0, 0);
            let count = &mut |expr: &Expr| {
                here += u32::from(expr.as_var() == Some(var));
                total += 1;
            };
            if may_enter(statement, value) {
                walk_exprs(std::slice::from_ref(statement), count);
            } else {
                statement.op.each_subexpr(count);
            }
            found += here;
            reach += 1;
            let too_large =
                size > 2 && here > 0 && total + size * here as usize > LARGEST_STATEMENT;
            if too_large || found < uses && self.blocks(statement, value) {
                return false;
            }
        }
        if found < uses || uses > 1 && !is_trivial(value) {
            return false;
        }
        for statement in later.iter_mut().rev().take(reach) {
            let mut replace = |statement: &mut Statement| {
                statement.op.each_read(|read| self.reads[read] -= 1);
                statement.op.each_expr_mut(|expr| {
                    expr.substitute(&mut |inner| {
                        (inner.as_var() == Some(var)).then(|| value.clone())
                    });
                });
                statement.op.each_read(|read| self.reads[read] += 1);
            };
            if may_enter(statement, value) {
                walk_mut(std::slice::from_mut(statement), &mut replace);
            } else {
                replace(statement);
            }
        }
        value.walk(&mut |expr| expr.as_var().into_iter().for_each(|read| self.reads[read] -= 1));
        true
    }

    /// Whether `value` must not be moved past a statement.
    fn blocks(&self, statement: &Statement, value: &Expr) -> bool {
        let (op, effects) = (&statement.op, &self.effects);
        let is_tested = |place: &Place| place.letter.is_none() && place.address.as_var().is_some();
        let is_tested_fetch = |expr: &Expr| expr.as_load().is_some_and(is_tested);
        // An operator stays by its test: a fetch is printed with its check, and a macro may be
        // split after a call.
        let leaves_its_test = match op {
            Op::Check(..) => value.any(&is_tested_fetch),
            Op::Call(_) => {
                value.any(&|expr| is_tested_fetch(expr) || expr.needs_a_tested_operand())
            }
            _ => false,
        };
        op.is_compound()
            || op.assigned().iter().any(|&var| value.reads(var))
            || leaves_its_test
            || value.loads()
                && !effects.can_swap(&effects.of_expr(value), &effects.of_statement(statement))
    }
}

/// Whether a copy of a variable can be replaced inside the branches of a short conditional.
fn may_enter(statement: &Statement, value: &Expr) -> bool {
    fn leaves_alone(statement: &Statement, source: Var, allowance: &mut usize) -> bool {
        *allowance = allowance.saturating_sub(1);
        *allowance > 0
            && !statement.op.assigned().contains(&source)
            && statement.op.blocks().flatten().all(|inner| leaves_alone(inner, source, allowance))
    }
    matches!(statement.op, Op::If { .. })
        && value.as_var().is_some_and(|source| leaves_alone(statement, source, &mut { WINDOW }))
}

fn is_trivial(value: &Expr) -> bool {
    match &value.kind {
        Kind::Load(place) => place.cell().is_some(),
        Kind::Unary(Unary::ToReal { .. }, operand) => operand.as_var().is_some(),
        _ => value.operands().is_empty(),
    }
}
