//! Ways to walk statements, so that a pass spells out only the cases it cares about.

use std::collections::BTreeSet;

use super::{Block, Callee, Expr, Op, Statement, Var};

/// Shared and mutable access differ only in `mut`.
macro_rules! each_expr {
    ($op:expr, $visit:ident $(, $mut:tt)?) => {
        match $op {
            Op::Assign(_, expr) | Op::Push(expr) | Op::Check(expr, _) | Op::If { condition: expr, .. } => $visit(expr),
            Op::Store(place, value) => {
                $visit(& $($mut)? place.address);
                $visit(value);
            }
            Op::Runtime { arguments, .. } | Op::Return(arguments) => {
                for argument in arguments {
                    $visit(argument);
                }
            }
            Op::Call(call) => {
                if let Callee::Closure(closure) = & $($mut)? call.callee {
                    $visit(closure);
                }
                $visit(& $($mut)? call.frame);
                for argument in & $($mut)? call.arguments {
                    $visit(argument);
                }
            }
            Op::Pop(_) | Op::Loop(..) | Op::Labelled(..) | Op::Break(_) | Op::Continue(_) | Op::Stop | Op::Fail(_) => {}
        }
    };
}

impl Op {
    /// Visits the statement's own expressions: not their operands, nor those of nested blocks.
    pub fn each_expr<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        each_expr!(self, visit);
    }

    pub fn each_expr_mut(&mut self, mut visit: impl FnMut(&mut Expr)) {
        each_expr!(self, visit, mut);
    }

    /// Visits the statement's own expressions and all their operands.
    pub fn each_subexpr<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        self.each_expr(|expr| expr.walk(&mut visit));
    }

    pub fn each_read(&self, mut visit: impl FnMut(Var)) {
        self.each_subexpr(|expr| expr.as_var().into_iter().for_each(&mut visit));
    }

    pub fn assigned(&self) -> &[Var] {
        match self {
            Self::Assign(var, _) | Self::Pop(var) => std::slice::from_ref(var),
            Self::Runtime { result, .. } => result.as_slice(),
            Self::Call(call) => &call.results,
            _ => &[],
        }
    }

    pub fn assigned_mut(&mut self) -> &mut [Var] {
        match self {
            Self::Assign(var, _) | Self::Pop(var) => std::slice::from_mut(var),
            Self::Runtime { result, .. } => result.as_mut_slice(),
            Self::Call(call) => &mut call.results,
            _ => &mut [],
        }
    }

    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        let blocks = match self {
            Self::If { then, otherwise, .. } => [Some(then), Some(otherwise)],
            Self::Loop(_, body) | Self::Labelled(_, body) => [Some(body), None],
            _ => [None, None],
        };
        blocks.into_iter().flatten()
    }

    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        let blocks = match self {
            Self::If { then, otherwise, .. } => [Some(then), Some(otherwise)],
            Self::Loop(_, body) | Self::Labelled(_, body) => [Some(body), None],
            _ => [None, None],
        };
        blocks.into_iter().flatten()
    }

    pub fn is_compound(&self) -> bool {
        self.blocks().next().is_some()
    }

    pub fn is_jump(&self) -> bool {
        matches!(
            self,
            Self::Break(_) | Self::Continue(_) | Self::Return(_) | Self::Stop | Self::Fail(_)
        )
    }

    /// Whether control can go on to the next statement, judged by shape alone.
    pub fn falls_through(&self) -> bool {
        let broken = |label, body| {
            let mut found = false;
            walk(body, &mut |each| found |= matches!(each.op, Self::Break(to) if to == label));
            found
        };
        match self {
            Self::If { then, otherwise, .. } => falls_through(otherwise) || falls_through(then),
            Self::Loop(label, body) => broken(*label, body),
            Self::Labelled(label, body) => falls_through(body) || broken(*label, body),
            _ => !self.is_jump(),
        }
    }
}

pub(crate) fn falls_through(block: &[Statement]) -> bool {
    block.last().is_none_or(|last| last.op.falls_through())
}

/// Visits every statement in order, each before those nested in it.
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

/// Like [`walk`], but stays off the paths that are rarely taken.
pub(crate) fn walk_common<'a>(block: &'a [Statement], visit: &mut impl FnMut(&'a Op)) {
    for statement in block {
        visit(&statement.op);
        let skipped = usize::from(matches!(statement.op, Op::If { rare: true, .. }));
        statement.op.blocks().skip(skipped).for_each(|inner| walk_common(inner, visit));
    }
}

pub(crate) fn commonly_assigned(block: &[Statement]) -> BTreeSet<Var> {
    let mut assigned = BTreeSet::new();
    walk_common(block, &mut |op| assigned.extend(op.assigned()));
    assigned
}

/// Visits every expression and operand.
pub(crate) fn walk_exprs<'a>(block: &'a [Statement], visit: &mut impl FnMut(&'a Expr)) {
    walk(block, &mut |statement| statement.op.each_subexpr(&mut *visit));
}

/// Visits every expression, each after its operands.
pub(crate) fn walk_exprs_mut(block: &mut [Statement], visit: &mut impl FnMut(&mut Expr)) {
    walk_mut(block, &mut |statement| statement.op.each_expr_mut(|expr| expr.walk_mut(visit)));
}

/// Rebuilds a block, innermost statements first. `replace` appends what each one becomes.
pub(crate) fn rewrite(block: &mut Block, replace: &mut impl FnMut(Statement, &mut Block)) {
    for mut statement in std::mem::replace(block, Block::with_capacity(block.len())) {
        statement.op.blocks_mut().for_each(|inner| rewrite(inner, replace));
        replace(statement, block);
    }
}

/// Statements plus expression nodes: the measure for every code-size budget.
pub(crate) fn size(block: &[Statement]) -> usize {
    let mut total = 0;
    walk(block, &mut |statement| {
        total += 1;
        statement.op.each_expr(|expr| total += expr.size());
    });
    total
}
