//! Slips in fetching and storing.

use std::collections::BTreeSet;

use super::operands::{Operand, Operation, Operations, Place};
use super::subject::{Subject, between};
use crate::diagnostic::Diagnostic;
use crate::operators::Arithmetic;
use crate::syntax::ast::Op;

/// The fetches of a program, or its stores.
#[derive(Default)]
pub(super) struct Addresses {
    pub letters: BTreeSet<Place>,
    pub numbers: BTreeSet<i64>,
    pub any_computed: bool,
}

#[derive(Default)]
pub(super) struct Accesses {
    pub fetched: Addresses,
    pub stored: Addresses,
}

impl Accesses {
    pub fn of(operations: &Operations) -> Self {
        let mut accesses = Self::default();
        for &Operation { node, operands: [_, address], .. } in &operations.all {
            let addresses = match node.op {
                Op::Fetch => &mut accesses.fetched,
                Op::Store(_) => &mut accesses.stored,
                _ => continue,
            };
            match (operations.letter(address), operations.literal(address)) {
                (Some((_, place)), _) => _ = addresses.letters.insert(place),
                (_, Some(number)) => _ = addresses.numbers.insert(number.round() as i64),
                _ => addresses.any_computed = true,
            }
        }
        accesses
    }

    fn has_pointers(&self) -> bool {
        self.fetched.any_computed || self.stored.any_computed
    }
}

/// `X 7 :`, which puts the address of X where nothing will look for it.
pub(super) fn reversed_stores(
    subject: Subject,
    operations: &Operations,
    accesses: &Accesses,
) -> Vec<Diagnostic> {
    let Accesses { fetched, stored } = accesses;
    let slip = |(store, value, address): (&Operation, Operand, Operand)| {
        let (variable, place) = operations.letter(value)?;
        let is_unset = !stored.letters.contains(&place);
        let is_lost = match operations.literal(address).map(|number| number.round() as i64) {
            Some(cell) => {
                let index = cell.saturating_sub(subject.ast.origin);
                let alias = Place::Variable(None, index);
                let is_read_by_letter = fetched.letters.contains(&alias)
                    && alias != place
                    && (accesses.has_pointers() || !stored.letters.contains(&alias));
                let is_a_letter = index < subject.ast.globals;
                !fetched.numbers.contains(&cell)
                    && !is_read_by_letter
                    && (!fetched.any_computed || is_a_letter && is_unset)
            }
            None => {
                let is_computed = address.is_some() && operations.letter(address).is_none();
                is_computed && is_unset && !fetched.any_computed && fetched.numbers.is_empty()
            }
        };
        if !is_lost || !fetched.letters.contains(&place) || subject.is_library() {
            return None;
        }
        let (letter, [value, address]) =
            (variable.letter, [value?, address?].map(|id| operations[id].node));
        let message =
            format!("this stores the address of `{letter}`, and leaves `{letter}` as it was");
        let first = if value.span.start < address.span.start { value } else { address };
        let is_simple = address.op.arity() == Some((0, 1));
        let span = if is_simple { between(first.span, store.node.span) } else { store.node.span };
        let meant = subject
            .store(&if is_simple { subject.quote(address.span) } else { "7".into() }, letter);
        let warning = Diagnostic::warning(span, message)
            .with_hint(format!("the operands go the other way round: `{meant}`"));
        // The fix must lose nothing that is written between them.
        let written = subject.text(span).iter().filter(|byte| !byte.is_ascii_whitespace());
        let is_whole = written.count() == subject.text(address.span).len() + 2;
        Some(if is_simple && is_whole { warning.replaceable_by(&meant) } else { warning })
    };
    operations.stores().filter_map(slip).collect()
}

/// `N 1 + N:`, where a variable's address stands for its value.
///
/// A letter that nothing stores to is a short way to write a number, and so is any letter in code
/// without blanks. Where there are pointers, only a use that makes no sense for one counts.
pub(super) fn missing_fetches(
    subject: Subject,
    operations: &Operations,
    accesses: &Accesses,
) -> Vec<Diagnostic> {
    let may_point = accesses.has_pointers() || subject.is_library();
    // One who prints both `X` and `X.` is showing the difference.
    let prints = operations.all.iter().filter(|each| matches!(each.node.op, Op::PrintNumber));
    let printed: BTreeSet<_> = prints
        .filter_map(|each| operations.read_from(each.operands[1]))
        .filter_map(|place| if let Place::Variable(_, index) = place { Some(index) } else { None })
        .collect();

    let mut numbers: Vec<Operand> = Vec::new();
    for &Operation { node, operands: [below, top], .. } in &operations.all {
        for (operand, other) in [(below, top), (top, below)] {
            let Some((variable, _)) = operations.letter(operand) else { continue };
            let constant = operations.literal(other);
            let is_number = match node.op {
                Op::Fetch => false,
                Op::Store(_) => operand == below && !may_point,
                Op::PrintNumber => !printed.contains(&variable.index()),
                Op::PrintByte | Op::If(..) | Op::BreakUnless | Op::While => true,
                Op::Arithmetic(Arithmetic::Subtract, _) => {
                    !may_point && operations.letter(other).is_none()
                }
                // `100 I +` has two bases and no index, unless the letter starts or ends a frame.
                Op::Arithmetic(Arithmetic::Add, _) => {
                    let is_base = constant.is_some_and(|number| number >= 100.0);
                    !may_point || is_base && !matches!(variable.index(), 0 | 25)
                }
                Op::Compare(_) => !may_point || constant.is_some(),
                Op::Arithmetic(..) => true,
                _ => !may_point,
            };
            numbers.extend(is_number.then_some(operand));
        }
    }
    numbers.extend(operations.arguments.iter().filter(|_| !may_point).map(|each| each.value));
    numbers.extend(operations.stores().filter_map(|(_, value, address)| {
        let (sum, place) = (&operations[value?], operations.letter(address)?.1);
        let is_step = matches!(sum.node.op, Op::Arithmetic(..))
            && operations.literal(sum.operands[1]).is_some()
            && operations.letter(sum.operands[0])?.1 == place;
        is_step.then_some(sum.operands[0])
    }));

    let warning = |operand: Operand| {
        let ((variable, place), span) =
            (operations.letter(operand)?, operations[operand?].node.span);
        let letter = variable.letter;
        (accesses.stored.letters.contains(&place) && subject.starts_word(span)).then(|| {
            Diagnostic::warning(
                span,
                format!("`{letter}` is the variable's address, not its value"),
            )
            .with_hint(format!("fetch the value with `{letter}.`"))
            .replaceable_by(&format!("{letter}."))
        })
    };
    numbers.into_iter().collect::<BTreeSet<_>>().into_iter().filter_map(warning).collect()
}

/// Mouse-2002's `100.`, where cell 100 is stored to.
pub(super) fn literals_meant_as_fetches(
    subject: Subject,
    operations: &Operations,
    Accesses { fetched, stored }: &Accesses,
) -> Vec<Diagnostic> {
    let slip = |Operation { node, .. }: &Operation| {
        let cell = node.op.literal().filter(|_| subject.text(node.span).ends_with(b"."))? as i64;
        (stored.numbers.contains(&cell) && !fetched.numbers.contains(&cell)).then(|| {
            Diagnostic::warning(node.span, format!("`{cell}.` is the number {cell}, not a fetch"))
                .with_hint(format!("in Mouse-2002 that takes a blank: `{cell} .`"))
                .replaceable_by(&format!("{cell} ."))
        })
    };
    operations.all.iter().filter_map(slip).collect()
}
