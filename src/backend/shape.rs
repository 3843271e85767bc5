//! Arranges a function's statements as a person would write them, in either language.

use super::listing::tagged;
use super::nest::Nested;
use super::notes::Notes;
use crate::ir::{Binary, Expr, Function, Kind, Label, Op, Role, Statement, Var, any};

pub(super) enum Item<'a> {
    Comment { line: u32, text: String },
    Simple(&'a Statement),
    If { line: u32, arms: Vec<Arm<'a>>, otherwise: Vec<Item<'a>> },
    Loop(Loop<'a>),
    Labelled { line: u32, label: Label, body: Vec<Item<'a>> },
}

impl Item<'_> {
    /// Its text, with the line of Mouse that it came from.
    pub fn tagged(&self, text: String) -> String {
        match *self {
            Self::Simple(statement) => tagged(&text, statement.at.line),
            Self::Comment { line, .. }
            | Self::If { line, .. }
            | Self::Loop(Loop { line, .. })
            | Self::Labelled { line, .. } => tagged(&text, line),
        }
    }
}

pub(super) struct Arm<'a> {
    line: u32,
    pub condition: &'a Expr,
    pub body: Vec<Item<'a>>,
}

pub(super) struct Loop<'a> {
    pub line: u32,
    pub label: Label,
    /// When it goes on, if it starts by testing for its end.
    pub condition: Option<Expr>,
    /// What sets and what steps the variable that it counts.
    pub counting: Option<(&'a Statement, &'a Statement)>,
    pub body: Vec<Item<'a>>,
    /// All its statements, those in its head too.
    pub whole: &'a [Statement],
}

/// Whether the language has a `for` statement for a loop with this start, condition and body.
pub(super) type HasFor<'a> = &'a dyn Fn(&Statement, Option<&Expr>, &[Statement]) -> bool;

pub(super) struct Shaper<'a, 'b> {
    pub function: &'a Function,
    pub nested: &'b Nested<'a>,
    pub notes: &'b Notes,
    pub has_for: HasFor<'b>,
    pub is_omitted: &'b dyn Fn(&Statement) -> bool,
}

impl<'a> Shaper<'a, '_> {
    pub fn block(&self, block: &'a [Statement]) -> Vec<Item<'a>> {
        let mut items = Vec::new();
        for statement in block {
            self.comments(statement, &mut items);
            let line = statement.at.line;
            let item = match &statement.op {
                _ if self.is_nested(statement) || (self.is_omitted)(statement) => continue,
                Op::If { condition, then, otherwise } => {
                    chain(Arm { line, condition, body: self.block(then) }, self.block(otherwise))
                }
                Op::Loop(label, body) => self.repeat(line, *label, body, &mut items),
                Op::Labelled(label, body) => {
                    Item::Labelled { line, label: *label, body: self.block(body) }
                }
                _ => Item::Simple(statement),
            };
            items.push(item);
        }
        items
    }

    fn comments(&self, statement: &Statement, items: &mut Vec<Item<'a>>) {
        let line = statement.at.line;
        items.extend(self.notes.take(line).into_iter().map(|text| Item::Comment { line, text }));
    }

    fn is_nested(&self, statement: &Statement) -> bool {
        matches!(statement.op.assigned(), [var] if self.nested.contains_key(var))
    }

    fn repeat(
        &self,
        line: u32,
        label: Label,
        body: &'a [Statement],
        before: &mut Vec<Item<'a>>,
    ) -> Item<'a> {
        let (mut condition, mut rest): (Option<Expr>, _) = (None, body);
        while let Some(index) = rest.iter().position(|statement| !self.is_nested(statement))
            && let Op::If { condition: leaves, then, otherwise } = &rest[index].op
            && matches!((&then[..], &otherwise[..]), ([Statement { op: Op::Break(to), .. }], []) if *to == label)
            && condition.as_ref().is_none_or(|so_far| so_far.size() + leaves.size() <= 24)
        {
            rest[..=index].iter().for_each(|statement| self.comments(statement, before));
            let goes_on = leaves.clone().negated();
            condition = Some(
                condition
                    .into_iter()
                    .fold(goes_on, |second, first| first.binary(Binary::And, second)),
            );
            rest = &rest[index + 1..];
        }
        let start = before.iter().rposition(|item| !matches!(item, Item::Comment { .. }));
        let counting = match (start.map(|index| &before[index]), rest.last()) {
            (Some(&Item::Simple(start)), Some(step))
                if self.counts(start, step, label, body)
                    && (self.has_for)(start, condition.as_ref(), body) =>
            {
                Some((start, step))
            }
            _ => None,
        };
        let whole = body;
        let mut body = self.block(&rest[..rest.len() - usize::from(counting.is_some())]);
        if let Some((index, (_, step))) = start.zip(counting) {
            before.remove(index);
            self.comments(step, &mut body);
        }
        Item::Loop(Loop { line, label, condition, counting, body, whole })
    }

    /// Whether two statements set and step one variable, in a way that fits in a loop's head.
    fn counts(
        &self,
        start: &Statement,
        step: &Statement,
        label: Label,
        body: &[Statement],
    ) -> bool {
        let (own, next): (Option<Var>, _) = match (&start.op, &step.op) {
            (Op::Assign(first, _), Op::Assign(second, next)) if first == second => {
                if matches!(self.function[*first].role, Role::Counter(_)) {
                    return true;
                }
                (Some(*first), next)
            }
            (Op::Store(first, _), Op::Store(second, next))
                if first == second && first.letter.is_some() =>
            {
                (None, next)
            }
            _ => return false,
        };
        let is_obstacle = |op: &Op| {
            matches!(op, Op::Continue(to) if *to == label)
                || op.assigned().iter().any(|&var| Some(var) != own && next.reads(var))
        };
        let is_step =
            matches!(&next.kind, Kind::Binary(_, operands) if is_target(&step.op, &operands[0]));
        is_step && !any(body, &is_obstacle)
    }
}

fn chain<'a>(first: Arm<'a>, mut otherwise: Vec<Item<'a>>) -> Item<'a> {
    let (line, mut arms) = (first.line, vec![first]);
    if let [Item::If { arms: more, otherwise: rest, .. }] = &mut otherwise[..] {
        arms.append(more);
        otherwise = std::mem::take(rest);
    }
    Item::If { line, arms, otherwise }
}

/// Whether `expr` reads what the statement assigns or stores.
fn is_target(op: &Op, expr: &Expr) -> bool {
    match (op, &expr.kind) {
        (Op::Assign(target, _), Kind::Var(var)) => target == var,
        (Op::Store(target, _), Kind::Load(place)) => *target == **place,
        _ => false,
    }
}

/// The operator and its other operand, for a statement such as `x = x + y`.
pub(super) fn as_update(op: &Op) -> Option<(Binary, &Expr)> {
    let (Op::Assign(_, value) | Op::Store(_, value)) = op else { return None };
    let Kind::Binary(operator, operands) = &value.kind else { return None };
    let other = match operands.each_ref().map(|operand| is_target(op, operand)) {
        [true, _] => &operands[1],
        [_, true] if operator.commutes() => &operands[0],
        _ => return None,
    };
    Some((*operator, other))
}
