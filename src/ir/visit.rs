//! Ways to walk blocks, so that a pass spells out only the cases it cares about.

use std::collections::BTreeSet;

use super::{Block, Expr, Kind, Op, Place, Statement, Var};

/// Visits every statement in order, each before those in its blocks.
pub(crate) fn walk<'a>(block: &'a [Statement], visit: &mut impl FnMut(&'a Statement)) {
    for statement in block {
        visit(statement);
        statement.op.blocks().for_each(|inner| walk(inner, visit));
    }
}

pub(crate) fn walk_mut(block: &mut [Statement], visit: &mut impl FnMut(&mut Statement)) {
    for statement in block {
        visit(statement);
        statement.op.blocks_mut().for_each(|inner| walk_mut(inner, visit));
    }
}

/// As [`walk`], but also visits the statements that are nested in expressions.
pub(crate) fn walk_ops<'a>(block: &'a [Statement], visit: &mut impl FnMut(&'a Op)) {
    walk(block, &mut |Statement { op, .. }| {
        op.each_subexpr(|expr| {
            if let Kind::Nested(nested) = &expr.kind {
                visit(&nested.op);
            }
        });
        visit(op);
    });
}

/// Visits every expression and operand.
pub(crate) fn walk_exprs<'a>(block: &'a [Statement], visit: &mut impl FnMut(&'a Expr)) {
    walk(block, &mut |statement| statement.op.each_subexpr(&mut *visit));
}

/// Visits every expression, each after its operands.
pub(crate) fn walk_exprs_mut(block: &mut [Statement], visit: &mut impl FnMut(&mut Expr)) {
    walk_mut(block, &mut |statement| statement.op.each_expr_mut(|expr| expr.walk_mut(visit)));
}

/// Visits every place that is loaded from or stored to.
pub(crate) fn walk_places<'a>(block: &'a [Statement], visit: &mut impl FnMut(&'a Place)) {
    walk(block, &mut |statement| statement.op.each_place(&mut *visit));
}

/// Visits every variable that is assigned, once for each assignment.
pub(crate) fn walk_assigned(block: &[Statement], visit: &mut impl FnMut(Var)) {
    walk(block, &mut |statement| statement.op.assigned().iter().copied().for_each(&mut *visit));
}

/// Whether a block assigns any variable that `expr` reads.
pub(crate) fn assigns_input(block: &[Statement], expr: &Expr) -> bool {
    any(block, &|op| op.assigned().iter().any(|&var| expr.reads(var)))
}

/// Replaces the expressions for which `replacement` has one, and folds what is around them.
pub(crate) fn substitute(
    block: &mut [Statement],
    replacement: &mut impl FnMut(&Expr) -> Option<Expr>,
) {
    walk_mut(block, &mut |each| each.op.each_expr_mut(|expr| _ = expr.substitute(replacement)));
}

/// Replaces each variable, where it is assigned and where it is read.
pub(crate) fn rename(block: &mut [Statement], renamed: &mut impl FnMut(Var) -> Var) {
    walk_mut(block, &mut |Statement { op, .. }| {
        op.assigned_mut().iter_mut().for_each(|var| *var = renamed(*var));
        op.each_expr_mut(|expr| {
            expr.walk_mut(&mut |inner| {
                if let Kind::Var(var) = &mut inner.kind {
                    *var = renamed(*var);
                }
            });
        });
    });
}

/// Rebuilds a block, innermost statements first. `replace` appends what each one becomes.
pub(crate) fn rewrite(block: &mut Block, replace: &mut impl FnMut(Statement, &mut Block)) {
    for mut statement in std::mem::replace(block, Block::with_capacity(block.len())) {
        statement.op.blocks_mut().for_each(|inner| rewrite(inner, replace));
        replace(statement, block);
    }
}

/// Visits statements as [`walk`] does, and keeps those for which `keep` says so.
pub(crate) fn retain(block: &mut Block, keep: &mut impl FnMut(&mut Statement) -> bool) {
    block.retain_mut(|statement| {
        let kept = keep(statement);
        statement.op.blocks_mut().for_each(|inner| retain(inner, keep));
        kept
    });
}

pub(crate) fn any(block: &[Statement], test: &impl Fn(&Op) -> bool) -> bool {
    block.iter().any(|each| test(&each.op) || each.op.blocks().any(|inner| any(inner, test)))
}

/// Whether any jump that leaves the block passes `test`.
pub(crate) fn any_exit(block: &[Statement], test: impl Fn(&Op) -> bool) -> bool {
    let (mut own, mut found) = (BTreeSet::new(), false);
    walk(block, &mut |Statement { op, .. }| match op {
        Op::Break(label) | Op::Continue(label) if own.contains(label) => {}
        _ if op.is_jump() => found |= test(op),
        _ => own.extend(op.label()),
    });
    found
}

/// Whether control can reach the end of the block, judged by shape alone.
pub(crate) fn falls_through(block: &[Statement]) -> bool {
    let is_broken = |label, body| any(body, &|op| op.breaks(label));
    block.last().is_none_or(|last| match &last.op {
        Op::If { then, otherwise, .. } => falls_through(otherwise) || falls_through(then),
        Op::Loop(label, body) => is_broken(*label, body),
        Op::For(repeat) => {
            repeat.condition.as_int().is_none() || is_broken(repeat.label, &repeat.body)
        }
        Op::Labelled(label, body) => falls_through(body) || is_broken(*label, body),
        op => !op.is_jump(),
    })
}

/// Statements plus expression nodes: the measure for every budget on the size of code.
pub(crate) fn size(block: &[Statement]) -> usize {
    let mut total = 0;
    walk(block, &mut |statement| {
        total += 1;
        statement.op.each_subexpr(|_| total += 1);
    });
    total
}
