//! Fractions where Mouse-2002 needs a whole number.

use std::collections::{BTreeMap, BTreeSet};

use super::operands::{Operand, Operation, Operations, Place};
use super::subject::Subject;
use crate::diagnostic::Diagnostic;
use crate::operators::Arithmetic::{self, Add, Divide, Subtract};
use crate::syntax::ast::Op;
use crate::words::Meaning;

/// `l. h. + 2 / m:` in a binary search, where `m` is an index and `m. 1 + l:` moves a bound.
///
/// A quotient alone makes a good index: it may be exact, or be meant to round. Here its fraction
/// goes back into the bounds, which then pass over elements.
pub(super) fn midpoints(subject: Subject, operations: &Operations) -> Vec<Diagnostic> {
    if !subject.dialect.reals {
        return Vec::new();
    }
    let mut values: BTreeMap<Place, Vec<Operand>> = BTreeMap::new();
    // Each variable that is set to one more or less than another, with that other.
    let mut neighbours = BTreeSet::new();
    for (_, value, address) in operations.stores() {
        let Some((_, place)) = operations.letter(address) else { continue };
        values.entry(place).or_default().push(value);
        let step = operands(operations, value, Add).or(operands(operations, value, Subtract));
        if let Some([from, _]) = step.filter(|&[_, size]| operations.literal(size) == Some(1.0)) {
            neighbours.extend(operations.read_from(from).map(|from| (place, from)));
        }
    }
    let indices = indices(operations);
    let slip = |(middle, values): (Place, Vec<Operand>)| {
        let [quotient] = values[..] else { return None };
        let [sum, divisor] = operands(operations, quotient, Divide)?;
        let bounds = operands(operations, sum, Add)?.map(|bound| operations.read_from(bound));
        let is_slip = operations.literal(divisor) == Some(2.0)
            && indices.contains(&middle)
            && bounds.into_iter().flatten().any(|bound| neighbours.contains(&(bound, middle)));
        let span = operations[quotient?].node.span;
        let meant = if subject.ends_word(span) { "/ &INT" } else { "/ &INT " };
        is_slip.then(|| {
            Diagnostic::warning(span, "this midpoint is used as an index, but keeps its fraction")
                .with_hint("in Mouse-2002 `/` is real division; `&INT` drops the fraction")
                .replaceable_by(meant)
        })
    };
    values.into_iter().filter_map(slip).collect()
}

/// The variables whose values index the array, or are added to an address.
fn indices(operations: &Operations) -> BTreeSet<Place> {
    let indices = |&Operation { node, operands: [_, top], .. }: &Operation| match node.op {
        Op::Fetch | Op::Store(_) => operands(operations, top, Add),
        Op::Word(word) if matches!(word.meaning, Meaning::FetchElement | Meaning::StoreElement) => {
            operands(operations, top, Add).or(Some([top, None]))
        }
        _ => None,
    };
    let all = operations.all.iter().filter_map(indices).flatten();
    all.filter_map(|index| operations.read_from(index)).collect()
}

/// The two that `value` is made from, if it is made by this operator.
fn operands(operations: &Operations, value: Operand, wanted: Arithmetic) -> Option<[Operand; 2]> {
    let Operation { node, operands, .. } = operations[value?];
    matches!(node.op, Op::Arithmetic(operator, _) if operator == wanted).then_some(operands)
}
