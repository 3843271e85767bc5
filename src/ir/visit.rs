//! Ways to walk statements, so that a pass spells out only the cases it cares about.

use std::collections::BTreeSet;

use super::{Block, Callee, Expr, Kind, Op, Place, Statement, Var};

/// Shared and mutable access differ only in `mut`.
macro_rules! each_expr {
    ($op:expr, $visit:ident $(, $mut:tt)?) => {
        match $op {
            Op::Assign(_, expr) | Op::Push(expr) | Op::If { condition: expr, .. } => $visit(expr),
            Op::Check(test, _) | Op::Guard(test, _) | Op::Assume(test) => $visit(& $($mut)? test.value),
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
            Op::Pop(_) | Op::Loop(..) | Op::Labelled(..) => {}
            Op::Break(_) | Op::Continue(_) | Op::Stop | Op::Fail(_) | Op::Restart => {}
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

    /// Visits the places that the statement itself loads from or stores to.
    pub fn each_place<'a>(&'a self, mut visit: impl FnMut(&'a Place)) {
        self.each_subexpr(|expr| {
            if let Kind::Load(place) = &expr.kind {
                visit(place);
            }
        });
        if let Self::Store(place, _) = self {
            visit(place);
        }
    }

    pub fn each_place_mut(&mut self, mut visit: impl FnMut(&mut Place)) {
        self.each_expr_mut(|expr| {
            expr.walk_mut(&mut |inner| {
                if let Kind::Load(place) = &mut inner.kind {
                    visit(place);
                }
            });
        });
        if let Self::Store(place, _) = self {
            visit(place);
        }
    }

    pub fn assigned(&self) -> &[Var] {
        match self {
            Self::Assign(var, _) | Self::Pop(var) => std::slice::from_ref(var),
            Self::Runtime { result, .. } => result.as_slice(),
            Self::Check(test, _) | Self::Guard(test, _) | Self::Assume(test) => {
                test.result.as_slice()
            }
            Self::Call(call) => &call.results,
            _ => &[],
        }
    }

    pub fn assigned_mut(&mut self) -> &mut [Var] {
        match self {
            Self::Assign(var, _) | Self::Pop(var) => std::slice::from_mut(var),
            Self::Runtime { result, .. } => result.as_mut_slice(),
            Self::Check(test, _) | Self::Guard(test, _) | Self::Assume(test) => {
                test.result.as_mut_slice()
            }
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
            Self::Break(_)
                | Self::Continue(_)
                | Self::Return(_)
                | Self::Stop
                | Self::Fail(_)
                | Self::Restart
        )
    }

    /// Whether control can go on to the next statement, judged by shape alone.
    pub fn falls_through(&self) -> bool {
        let broken = |label, body| any(body, &|op| matches!(op, Self::Break(to) if *to == label));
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

pub(crate) fn any(block: &[Statement], test: &impl Fn(&Op) -> bool) -> bool {
    block.iter().any(|each| test(&each.op) || each.op.blocks().any(|inner| any(inner, test)))
}

/// Whether any jump that leaves the block passes `test`.
pub(crate) fn any_exit(block: &[Statement], test: impl Fn(&Op) -> bool) -> bool {
    let (mut own, mut found) = (BTreeSet::new(), false);
    walk(block, &mut |Statement { op, .. }| match op {
        Op::Loop(label, _) | Op::Labelled(label, _) => _ = own.insert(label),
        Op::Break(label) | Op::Continue(label) if own.contains(label) => {}
        _ => found |= op.is_jump() && test(op),
    });
    found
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
