//! Tests that cannot do their job.

use std::collections::BTreeMap;
use std::ops::Range;

use super::operands::{Operand, Operation, Operations, Place};
use super::variables::Accesses;
use crate::diagnostic::Diagnostic;
use crate::operators::{Arithmetic, Comparison};
use crate::syntax::ast::{Node, Op};
use crate::words::Meaning;

/// `= &NOT [`, which gives −1 or −2; and the same with the answer kept in a variable.
pub(super) fn inverted_bits(operations: &Operations, accesses: &Accesses) -> Vec<Diagnostic> {
    let is_truth = |value: Operand| {
        value.is_some_and(|id| matches!(operations[id].node.op, Op::Compare(_)))
            || matches!(operations.literal(value), Some(0.0 | 1.0))
    };
    let mut flags = accesses.stored.letters.clone();
    for (_, value, address) in operations.stores() {
        match operations.letter(address) {
            Some((_, place)) if !is_truth(value) => _ = flags.remove(&place),
            Some(_) => {}
            None => flags.clear(),
        }
    }
    let is_flag = |value| operations.read_from(value).is_some_and(|place| flags.contains(&place));
    let slip = |test: &Operation| {
        let Operation { node, operands: [_, inverted], .. } = operations[test.operands[1]?];
        let is_slip = matches!(test.node.op, Op::If(..) | Op::BreakUnless | Op::While)
            && matches!(node.op, Op::Word(word) if matches!(word.meaning, Meaning::Not))
            && (is_truth(inverted) || is_flag(inverted));
        is_slip.then(|| {
            Diagnostic::warning(node.span, "`&NOT` inverts every bit, so this test never holds")
                .with_hint("`0 =` turns true into false, and false into true")
                .replaceable_by("0 =")
        })
    };
    operations.all.iter().filter_map(slip).collect()
}

/// `( … G. S. - ^ G. S. < [ … ] )`, where the `^` was meant as "while they differ".
///
/// Subtracting is also the usual way to write "while G is greater", so the evidence is the later
/// test for a case that has already left the loop.
pub(super) fn differences_as_inequalities(operations: &Operations) -> Vec<Diagnostic> {
    let term = |operand: Operand| match operations[operand?].node.op.literal() {
        Some(number) => Some(Term::Number(number)),
        None => operations.read_from(operand).map(Term::Variable),
    };
    let keeps_variables = |&id: &usize| {
        let op = &operations[id].node.op;
        matches!(op, Op::If(..))
            || op.arity().is_some() && !matches!(op, Op::Store(_) | Op::BreakUnless)
    };
    let slip = |(exit, end): (usize, usize)| {
        let Operation { node, operands: [_, tested], .. } = operations[exit];
        let difference = &operations[tested.filter(|_| matches!(node.op, Op::BreakUnless))?];
        let Op::Arithmetic(Arithmetic::Subtract, order) = difference.node.op else { return None };
        let [below, top] = difference.operands;
        let (greater, lesser) = order.arrange(term(below)?, term(top)?);
        // `G. S. - ^` is six operators, with no room for a store among them.
        let is_whole = exit - below? <= 4 && (below?..exit).all(|id| keeps_variables(&id));
        let never_holds = |id: usize| {
            let Operation { node, operands, .. } = operations[id];
            let terms = operands.map(|operand| term(operand.filter(|&id| id > exit)));
            match node.op {
                Op::Compare(Comparison::Less) => terms == [Some(greater), Some(lesser)],
                Op::Compare(Comparison::Greater) => terms == [Some(lesser), Some(greater)],
                _ => false,
            }
        };
        let later = is_whole.then_some(exit + 1..end)?;
        let test = later.take_while(keeps_variables).find(|&id| never_holds(id))?;
        let at = operations[test].node.span.at;
        let message =
            format!("a negative difference also leaves the loop, so the test at {at} never holds");
        let hint = "only values above 0 are true; for \"while they differ\", write `= 0 = ^`";
        Some(Diagnostic::warning(node.span, message).with_hint(hint))
    };
    let loops = operations.all.iter().enumerate();
    let loops = loops.filter(|(_, each)| matches!(each.node.op, Op::Loop(_)));
    let statements = loops.flat_map(|(id, &Operation { end, .. })| {
        let within = move |at: usize| (at < end).then_some((at, end));
        std::iter::successors(within(id + 1), move |&(at, _)| within(operations[at].end))
    });
    statements.filter_map(slip).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Term {
    Number(f64),
    Variable(Place),
}

/// Loops whose one way out is a comparison that, once it holds, holds for ever.
pub(super) fn endless_loops(operations: &Operations) -> Vec<Diagnostic> {
    let changes = Changes::of(operations);
    let slip = |(id, repeat): (usize, &Operation)| {
        let body = id..repeat.end;
        if !matches!(repeat.node.op, Op::Loop(_)) || any_within(&changes.unknown, &body) {
            return None;
        }
        let exit = only_exit(operations, id)?;
        let test = &operations[exit.operands[1]?];
        let Op::Compare(comparison) = test.node.op else { return None };
        let [left, right] = test.operands;
        let ([left_rises, left_falls], [right_rises, right_falls]) =
            (changes.moves(operations, left, &body)?, changes.moves(operations, right, &body)?);
        let (gains, loses) = (left_rises || right_falls, left_falls || right_rises);
        let can_fail = match comparison {
            Comparison::Less | Comparison::LessOrEqual => gains,
            // A count up from 0 may be meant to end when it wraps.
            Comparison::Greater if operations.literal(right) == Some(0.0) => gains || loses,
            Comparison::Greater | Comparison::GreaterOrEqual => loses,
            Comparison::Equal | Comparison::NotEqual => gains || loses,
        };
        let has_variable = operations.literal(left).and(operations.literal(right)).is_none();
        let hint = match gains || loses {
            true => "a loop goes on while its test holds, and this one counts the other way",
            false => "nothing in the loop changes what it compares",
        };
        (has_variable && !can_fail).then(|| {
            Diagnostic::warning(exit.node.span, "this loop ends at its first test, or never")
                .with_hint(hint)
        })
    };
    operations.all.iter().enumerate().filter_map(slip).collect()
}

/// `( I. 9 < [ … ] )` with no way out, which spins once its test has failed.
pub(super) fn idle_loops(operations: &Operations) -> Vec<Diagnostic> {
    let only_computes = |node: &Node| {
        matches!(node.op, Op::Variable(_) | Op::Fetch | Op::Arithmetic(..) | Op::Compare(_))
            || node.op.literal().is_some()
    };
    let may_leave = |&id: &usize| {
        let op = &operations[id].node.op;
        matches!(op, Op::BreakUnless | Op::Return | Op::Stop | Op::Quit | Op::Call(..))
    };
    let exits: Vec<_> = (0..operations.all.len()).filter(may_leave).collect();
    let slip = |(id, repeat): (usize, &Operation)| {
        let Op::Loop(body) = &repeat.node.op else { return None };
        let [test @ .., Node { op: Op::If(_, otherwise), span }] = &body[..] else { return None };
        let is_slip = otherwise.is_empty()
            && matches!(test.last()?.op, Op::Compare(_))
            && test.iter().all(only_computes)
            && !any_within(&exits, &(id..repeat.end));
        is_slip.then(|| {
            Diagnostic::warning(*span, "once this test fails, the loop spins for ever")
                .with_hint("`[ ]` only skips; `^` leaves a loop, as in `( I. 9 < ^ ... )`")
        })
    };
    operations.all.iter().enumerate().filter_map(slip).collect()
}

/// The `^` of the loop at `id`, if it has just one.
fn only_exit<'o, 'a>(operations: &'o Operations<'a>, id: usize) -> Option<&'o Operation<'a>> {
    let next = |&at: &usize| match operations[at] {
        Operation { node, end, .. } if at != id && matches!(node.op, Op::Loop(_)) => Some(end),
        _ => Some(at + 1),
    };
    let within = |&at: &usize| at < operations[id].end;
    let own = std::iter::successors(Some(id), |at| next(at).filter(within));
    let mut exits = own
        .map(|at| &operations[at])
        .filter(|it| matches!(it.node.op, Op::BreakUnless | Op::While));
    exits.next().filter(|_| exits.next().is_none())
}

/// The operations that can change a variable, in order.
#[derive(Default)]
struct Changes {
    /// Those that may raise it, and those that may lower it.
    known: BTreeMap<Place, [Vec<usize>; 2]>,
    /// Those that may change any, or leave a loop in another way.
    unknown: Vec<usize>,
}

impl Changes {
    fn of(operations: &Operations) -> Self {
        let mut changes = Self::default();
        for (id, &Operation { node, operands: [value, address], .. }) in
            operations.all.iter().enumerate()
        {
            match (&node.op, operations.letter(address)) {
                (Op::Store(_), Some((_, place))) => {
                    let step = step(operations, value, place);
                    let [raising, lowering] = changes.known.entry(place).or_default();
                    raising.extend(step.is_none_or(|step| step > 0.0).then_some(id));
                    lowering.extend(step.is_none_or(|step| step < 0.0).then_some(id));
                }
                (Op::Store(_) | Op::Call(..) | Op::Parameter(_), _)
                | (Op::Return | Op::Stop | Op::Quit | Op::DoWhile { .. }, _) => {
                    changes.unknown.push(id)
                }
                _ => {}
            }
        }
        changes
    }

    /// Whether a literal or a variable may rise within `body`, and whether it may fall.
    fn moves(
        &self,
        operations: &Operations,
        operand: Operand,
        body: &Range<usize>,
    ) -> Option<[bool; 2]> {
        if operations.literal(operand).is_some() {
            return Some([false; 2]);
        }
        let known = self.known.get(&operations.read_from(operand)?)?;
        Some(known.each_ref().map(|ids| any_within(ids, body)))
    }
}

/// What `value` adds to the variable at `place`, if it is written as `I. 1 +` is.
fn step(operations: &Operations, value: Operand, place: Place) -> Option<f64> {
    let Operation { node, operands: [below, top], .. } = operations[value?];
    let Op::Arithmetic(operator, order) = node.op else { return None };
    let (counter, size) = order.arrange(below, top);
    let size = operations.literal(size).filter(|_| operations.read_from(counter) == Some(place))?;
    match operator {
        Arithmetic::Add => Some(size),
        Arithmetic::Subtract => Some(-size),
        _ => None,
    }
}

fn any_within(ids: &[usize], range: &Range<usize>) -> bool {
    ids.get(ids.partition_point(|&id| id < range.start)).is_some_and(|id| range.contains(id))
}
