//! Rebuilds expressions by moving each temporary's value to where it is used.
//!
//! **Invariant:** a value moves only forwards, and only past statements that cannot change it.
//! Its range therefore stays true.

use crate::ir::{
    Block, Call, Expr, Function, Kind, Op, Origin, Place, Range, Role, Spelling, Statement, Unary,
    Var, walk_exprs, walk_mut,
};

/// How many statements a value may move past.
const WINDOW: usize = 24;
/// Larger statements are hard to read, and deeper ones strain C compilers.
const LARGEST_STATEMENT: usize = 40;

pub(super) fn run(function: &mut Function) {
    past_calls(function, &|_| false);
}

/// Also moves loads past the calls that are known to store nothing.
pub(super) fn past_calls(function: &mut Function, stores_nothing: &dyn Fn(&Call) -> bool) {
    propagate_copies(function);
    let (assignments, reads) = (function.assignment_counts(), function.read_counts());
    let movable = assignments.iter().zip(&function.variables);
    let movable =
        movable.map(|(&count, variable)| count == 1 && !matches!(variable.role, Role::Named(_)));
    Forwarder { movable: movable.collect(), reads, frames: function.frames, stores_nothing }
        .block(&mut function.body);
}

/// Removes variables that only ever hold a constant, or another variable that never changes.
fn propagate_copies(function: &mut Function) {
    let assignments = function.assignment_counts();
    let is_settled = |var: Var| assignments[var.index()] == 1;
    let mut values: Vec<Option<Expr>> = vec![None; function.variables.len()];
    let may_rename = !matches!(function.origin, Origin::Export(_));
    let Function { body, variables, frames, .. } = function;
    propagate(body, &mut |statement| {
        statement.op.each_expr_mut(|expr| {
            expr.substitute(&mut |inner| values[inner.as_var()?.index()].clone());
        });
        if statement.op.test().is_some_and(|test| test.evident_verdict(*frames) == Some(true)) {
            let Some(copy) = std::mem::replace(&mut statement.op, Op::Stop).decided(true) else {
                return false;
            };
            statement.op = copy;
        }
        let Op::Assign(var, value) = &statement.op else { return true };
        if !is_settled(*var) || !(value.is_constant() || value.as_var().is_some_and(is_settled)) {
            return true;
        }
        let is_named = matches!(variables[var.index()].role, Role::Named(_));
        if is_named && value.is_constant() && value.spelling != Spelling::Letter {
            // The name reads better, and ranges see through it.
            return true;
        }
        if let (Some(source), true) = (value.as_var(), is_named)
            && may_rename
            && matches!(variables[source.index()].role, Role::Temporary | Role::Parameter(_))
        {
            variables[source.index()].role = variables[var.index()].role;
        }
        values[var.index()] = Some(value.clone());
        false
    });
}

/// Visits statements in order and keeps those for which `keep` says so.
fn propagate(block: &mut Block, keep: &mut impl FnMut(&mut Statement) -> bool) {
    block.retain_mut(|statement| {
        let kept = keep(statement);
        statement.op.blocks_mut().for_each(|inner| propagate(inner, keep));
        kept
    });
}

struct Forwarder<'a> {
    movable: Vec<bool>,
    reads: Vec<u32>,
    frames: Range,
    stores_nothing: &'a dyn Fn(&Call) -> bool,
}

impl Forwarder<'_> {
    /// Goes backwards, so that the statements in the window have already become few and large.
    fn block(&mut self, block: &mut Block) {
        let mut later = Block::with_capacity(block.len());
        while let Some(mut statement) = block.pop() {
            statement.op.blocks_mut().for_each(|inner| self.block(inner));
            match &statement.op {
                Op::Assign(var, value)
                    if self.movable[var.index()] && self.forward(*var, value, &mut later) => {}
                _ => later.push(statement),
            }
        }
        later.reverse();
        *block = later;
    }

    /// Replaces every use of `var` by `value`, if it can. `later` has the next statement last.
    fn forward(&mut self, var: Var, value: &Expr, later: &mut [Statement]) -> bool {
        let (uses, size) = (self.reads[var.index()], value.size());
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
            if too_large || found < uses && self.blocks(&statement.op, value) {
                return false;
            }
        }
        if found < uses || uses > 1 && !is_trivial(value) {
            return false;
        }
        for statement in later.iter_mut().rev().take(reach) {
            let mut replace = |statement: &mut Statement| {
                statement.op.each_read(|read| self.reads[read.index()] -= 1);
                statement.op.each_expr_mut(|expr| {
                    expr.substitute(&mut |inner| {
                        (inner.as_var() == Some(var)).then(|| value.clone())
                    });
                });
                statement.op.each_read(|read| self.reads[read.index()] += 1);
            };
            if may_enter(statement, value) {
                walk_mut(std::slice::from_mut(statement), &mut replace);
            } else {
                replace(statement);
            }
        }
        value.walk(&mut |expr| {
            expr.as_var().into_iter().for_each(|read| self.reads[read.index()] -= 1)
        });
        true
    }

    /// Whether `value` must not be moved past `op`.
    fn blocks(&self, op: &Op, value: &Expr) -> bool {
        let loads = |test: &dyn Fn(&Place) -> bool| {
            value.any(&|expr| matches!(&expr.kind, Kind::Load(place) if test(place)))
        };
        op.is_compound()
            || op.assigned().iter().any(|&var| value.reads(var))
            || match op {
                Op::Store(target, _) => loads(&|place| place.may_be(target, self.frames)),
                // A fetch is printed with its own check.
                Op::Check(..) => {
                    loads(&|place| place.letter.is_none() && place.address.as_var().is_some())
                }
                // A macro may be split after a call, and an operator belongs with its test.
                Op::Call(call) => {
                    let is_kept = (self.stores_nothing)(call);
                    loads(&|place| !is_kept || place.letter.is_none())
                        || value.any(&Expr::needs_a_tested_operand)
                }
                _ => false,
            }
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
        Kind::Unary(Unary::ToReal, operand) => operand.as_var().is_some(),
        _ => value.operands().is_empty(),
    }
}
