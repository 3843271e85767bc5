//! Builds the guarded copy of a loop.

use std::collections::{BTreeMap, BTreeSet};

use super::cleared::Cleared;
use super::loop_body;
use super::plan::{Plan, as_alias_guard, unconverted};
use crate::ir::{
    Binary, Block, Expr, Function, Kind, Label, Op, Range, Statement, Type, Unary, Var,
    commonly_assigned, walk, walk_mut,
};
use crate::syntax::Position;
use crate::syntax::ast::Comparison;

/// Puts the copy at the start of the planned loop, and returns the copy's label.
pub(super) fn insert(function: &mut Function, plan: &Plan, cells: i64) -> Label {
    let body = loop_body(function, plan.label).to_vec();
    let at = body[0].at;
    let (mut assigned, mut labels) = (BTreeSet::new(), BTreeMap::new());
    walk(&body, &mut |statement| {
        assigned.extend(statement.op.assigned());
        if let Op::Loop(label, _) | Op::Labelled(label, _) = statement.op {
            labels.insert(label, function.new_label());
        }
    });
    let own: BTreeMap<_, _> = assigned
        .iter()
        .chain(plan.assumed.keys())
        .map(|&var| (var, function.copy_of(var)))
        .collect();
    let live = &plan.live[&plan.label];
    let saved: BTreeMap<_, _> = assigned
        .intersection(live)
        .map(|&var| (var, function.temporary(function[var].ty)))
        .collect();
    let (copy, general) = (function.new_label(), function.new_label());

    let assign = |to: Var, from: Var| Op::Assign(to, function.read(from)).at(at);
    let hand_back = assigned.iter().map(|var| assign(*var, own[var])).collect();
    let mut roll_back: Block = saved.iter().map(|(&var, &saved)| assign(var, saved)).collect();
    roll_back.push(Op::Break(general).at(at));
    let mut round: Block = saved.iter().map(|(var, &saved)| assign(saved, own[var])).collect();

    let mut code = Block::new();
    for (&var, &range) in plan.assumed.iter().filter(|(var, _)| live.contains(var)) {
        require_within(function.read(var), range, &[Op::Break(general).at(at)], &mut code, at);
    }
    for (&var, &own) in own.iter().filter(|(var, _)| live.contains(var)) {
        // Going through an integer keeps the copy apart from the original, so that it can be one.
        let ty = if plan.assumed.contains_key(&var) { Type::Int } else { function[var].ty };
        code.push(
            Op::Assign(own, function.read(var).converted(ty).converted(function[var].ty)).at(at),
        );
    }
    let mut copier = Copier {
        function,
        plan,
        own,
        labels,
        copy,
        hand_back,
        roll_back,
        undoable: true,
        cells,
        clear: Cleared::default(),
    };
    round.extend(copier.loop_body(plan.label, body));
    code.push(Op::Loop(copy, round).at(at));

    let mut guarded = Some(Op::Labelled(general, code).at(at));
    walk_mut(&mut function.body, &mut |statement| match &mut statement.op {
        Op::Loop(label, body) if *label == plan.label => {
            body.splice(0..0, guarded.take()).for_each(drop)
        }
        _ => {}
    });
    copy
}

fn leave_if(condition: Expr, leave: &[Statement], code: &mut Block, at: Position) {
    code.push(
        Op::If { condition, then: leave.to_vec(), otherwise: Block::new(), rare: true }.at(at),
    );
}

fn require_whole(value: Expr, leave: &[Statement], code: &mut Block, at: Position) -> Expr {
    if value.ty == Type::Real {
        leave_if(value.clone().unary(Unary::IsWhole).negated(), leave, code, at);
    }
    value.converted(Type::Int)
}

fn require_within(value: Expr, range: Range, leave: &[Statement], code: &mut Block, at: Position) {
    let whole = require_whole(value, leave, code, at);
    leave_if(whole.outside(Expr::int(range.low), range.high + 1), leave, code, at);
}

fn can_be_undone(op: &Op) -> bool {
    !matches!(op, Op::Store(..) | Op::Push(_) | Op::Pop(_) | Op::Runtime { .. } | Op::Call(_))
}

struct Copier<'a> {
    function: &'a mut Function,
    plan: &'a Plan,
    /// The copy's own variables and labels.
    own: BTreeMap<Var, Var>,
    labels: BTreeMap<Label, Label>,
    copy: Label,
    /// Gives the original variables their values when the loop ends.
    hand_back: Block,
    /// Gives them their values from the start of the round, and goes to the original.
    roll_back: Block,
    /// Nothing so far in the round can have been seen.
    undoable: bool,
    cells: i64,
    clear: Cleared,
}

impl Copier<'_> {
    fn loop_body(&mut self, label: Label, body: Block) -> Block {
        let (mut code, changing) = (Block::new(), commonly_assigned(&body));
        let needs_guard = |var: &Var| {
            self.undoable && changing.contains(var) && self.plan.live[&label].contains(var)
        };
        for (var, &range) in self.plan.assumed.iter().filter(|(var, _)| needs_guard(var)) {
            require_within(
                self.function.read(self.own[var]),
                range,
                &self.roll_back,
                &mut code,
                body[0].at,
            );
        }
        self.clear = Cleared::default();
        code.extend(self.block(body));
        self.clear = Cleared::default();
        code
    }

    fn block(&mut self, block: Block) -> Block {
        let mut code = Block::new();
        for Statement { mut op, at } in block {
            if self.replaces_guard(&op, &mut code, at) {
                continue;
            }
            self.clear.note(&op);
            op.each_expr_mut(|expr| self.expr(expr, false, &mut code, at));
            op.assigned_mut().iter_mut().for_each(|var| *var = self.own[var]);
            self.undoable &= can_be_undone(&op);
            let op = match op {
                Op::Loop(label, body) => {
                    walk(&body, &mut |inner| self.undoable &= can_be_undone(&inner.op));
                    Op::Loop(self.labels[&label], self.loop_body(label, body))
                }
                Op::Labelled(label, body) => {
                    let body = self.block(body);
                    self.clear = Cleared::default();
                    Op::Labelled(self.labels[&label], body)
                }
                Op::If { condition, then, otherwise, rare } => {
                    let (before, mut clear) = (self.undoable, self.clear.clone());
                    let then = self.block(then);
                    let after_then = std::mem::replace(&mut self.undoable, before);
                    std::mem::swap(&mut self.clear, &mut clear);
                    let otherwise = self.block(otherwise);
                    self.clear.keep_common(&clear);
                    self.undoable &= after_then;
                    Op::If { condition, then, otherwise, rare }
                }
                Op::Continue(label) if label == self.plan.label => Op::Continue(self.copy),
                Op::Break(ref mut label) | Op::Continue(ref mut label) => {
                    match self.labels.get(label) {
                        Some(&own) => *label = own,
                        None => code.extend(self.hand_back.iter().cloned()),
                    }
                    op
                }
                other => other,
            };
            code.push(op.at(at));
        }
        code
    }

    /// Where promotion would repair variables and go on, the copy leaves the round to the original.
    fn replaces_guard(&mut self, op: &Op, code: &mut Block, at: Position) -> bool {
        let (Some((address, _)), Some(floor)) = (as_alias_guard(op), self.plan.floor) else {
            return false;
        };
        if self.clear.contains(address) {
            return true;
        }
        if self.undoable {
            self.clear.insert(address);
            let mut address = address.clone();
            self.expr(&mut address, false, code, at);
            leave_if(address.outside(floor.address(), self.cells), &self.roll_back, code, at);
        }
        self.undoable
    }

    /// Renames variables, and does in integers the divisions that are expected to be exact.
    fn expr(&mut self, expr: &mut Expr, truncated: bool, code: &mut Block, at: Position) {
        let is_exact = matches!(&expr.kind, Kind::Binary(Binary::Divide, operands)
            if expr.ty == Type::Real && !truncated && self.plan.exact_divisors.contains(&unconverted(&operands[1])));
        let truncates = matches!(expr.kind, Kind::Unary(Unary::Truncate, _));
        expr.operands_mut().iter_mut().for_each(|operand| self.expr(operand, truncates, code, at));
        match &mut expr.kind {
            Kind::Var(var) => *var = *self.own.get(var).unwrap_or(var),
            Kind::Binary(_, operands) if is_exact && self.undoable => {
                let [y, x] = operands.each_mut().map(|operand| {
                    // In a variable, range analysis can remember that it is whole.
                    let var = self.function.temporary(Type::Real);
                    code.push(Op::Assign(var, operand.take()).at(at));
                    require_whole(self.function.read(var), &self.roll_back, code, at)
                });
                // Zero over a negative number is −0.
                leave_if(
                    x.clone().compare(Comparison::LessOrEqual, Expr::int(0)),
                    &self.roll_back,
                    code,
                    at,
                );
                let remainder = y.clone().binary(Binary::Remainder, x.clone());
                leave_if(
                    remainder.compare(Comparison::NotEqual, Expr::int(0)),
                    &self.roll_back,
                    code,
                    at,
                );
                *expr = y.binary(Binary::Divide, x).converted(Type::Real);
            }
            _ => {}
        }
    }
}
