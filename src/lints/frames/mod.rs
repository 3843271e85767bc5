//! Arrays that lie where nested calls keep their variables.

mod depths;

use std::collections::{BTreeMap, BTreeSet};

use super::operands::{Operand, Operations, Place};
use super::subject::Subject;
use crate::diagnostic::{Diagnostic, Findings};
use crate::operators::Arithmetic;
use crate::syntax::Span;
use crate::syntax::ast::{FRAME_CELLS, Op};
use depths::{Calls, Depths};

/// Cells that the program reaches by number.
struct Array {
    /// Where its address is written.
    origin: Span,
    is_stored: bool,
    /// Otherwise it is a single cell.
    is_indexed: bool,
    /// The first and the last statement of the main program that use it, unless a macro does.
    lifetime: Option<(usize, usize)>,
}

pub(super) fn arrays_in_reach(subject: Subject, operations: &Operations) -> Vec<Diagnostic> {
    let arrays = arrays(operations, subject.ast.origin + subject.ast.globals);
    if arrays.is_empty() {
        return Vec::new();
    }
    let calls = Calls::of(operations);
    let depths = calls.depths(operations);
    let (mut locals, mut from_main) = (BTreeMap::new(), BTreeMap::<_, BTreeSet<_>>::new());
    for (_, _, address) in operations.stores() {
        if let Some((variable, Place::Variable(Some(owner), index))) = operations.letter(address) {
            locals.insert((owner, index), variable.letter);
        }
    }
    for each in operations.all.iter().filter(|each| each.owner.is_none()) {
        if let Op::Call(callee, _) = each.node.op {
            from_main.entry(callee).or_default().insert(each.statement);
        }
    }

    let warning = |(&base, array): (&i64, &Array)| {
        let runs_meanwhile = |name| {
            array.lifetime.is_none_or(|(first, last)| {
                from_main.iter().any(|(&callee, statements)| {
                    (callee == name || calls.leads_to(callee, name))
                        && statements.range(first..=last).next().is_some()
                })
            })
        };
        let hits = locals.iter().filter_map(|(&(name, index), &letter)| {
            let (depths, first) = (*depths.get(&name)?, subject.ast.origin + index);
            let depth = depth_of_hit(base - first, array.is_indexed, depths)?;
            runs_meanwhile(name).then_some((first + FRAME_CELLS * depth, depth, name, letter))
        });
        let (cell, depth, name, letter) = hits.min()?;
        let what = if array.is_indexed { "the array at" } else { "cell" };
        let message = format!(
            "calls can overwrite {what} {base}: nested {depth} deep, macro {name} keeps `{letter}` in cell {cell}"
        );
        let warning = Diagnostic::warning(array.origin, message).with_hint(advice(subject));
        Some(match depths[&name].recursion {
            Some(call) => warning.with_related(call, "this call recurses"),
            None => warning,
        })
    };
    let stored = arrays.iter().filter(|(_, array)| array.is_stored);
    stored.take(Findings::MOST_KEPT).filter_map(warning).collect()
}

/// The least depth at which a variable lies in an array that starts `distance` cells above where
/// the main program has that letter.
fn depth_of_hit(distance: i64, is_indexed: bool, depths: Depths) -> Option<i64> {
    let nearest = (distance + FRAME_CELLS - 1).div_euclid(FRAME_CELLS);
    // Programs share the cells of the first call on purpose.
    let least = depths.least.max(2);
    // How far an array goes is not known, so only a recursion is taken to meet its later cells.
    let depth = if is_indexed && depths.recursion.is_some() { nearest.max(least) } else { nearest };
    let is_inside = is_indexed || distance % FRAME_CELLS == 0;
    (is_inside && (least..=depths.most).contains(&depth)).then_some(depth)
}

fn advice(subject: Subject) -> String {
    let end = subject.ast.origin + FRAME_CELLS * (i64::from(subject.options.max_depth) + 1);
    let unit = 10_i64.pow(end.ilog10());
    let safe = (end + unit - 1) / unit * unit;
    let rule = "each active call takes the next 26 cells, so put arrays above the deepest";
    let is_addressable = safe == subject.options.int_bits.wrap(safe) || subject.ast.reals;
    match is_addressable && safe < i64::from(subject.options.memory) {
        true => format!("{rule}; no call reaches {safe}"),
        false => rule.to_owned(),
    }
}

/// By their addresses, from `lowest` up.
fn arrays(operations: &Operations, lowest: i64) -> BTreeMap<i64, Array> {
    let (bases, mut arrays) = (bases(operations).unwrap_or_default(), BTreeMap::new());
    for each in operations.all.iter().filter(|it| matches!(it.node.op, Op::Fetch | Op::Store(_))) {
        let address = each.operands[1];
        let Some(&Base::At(base, origin)) = address.and_then(|id| bases.get(id)) else { continue };
        let (origin, statement) = (operations[origin].node.span, each.statement);
        let lifetime = Some((statement, statement));
        let array = Array { origin, is_stored: false, is_indexed: false, lifetime };
        let array = arrays.entry(base).or_insert(array);
        array.is_stored |= matches!(each.node.op, Op::Store(_));
        array.is_indexed |= operations.literal(address).is_none();
        array.lifetime =
            array.lifetime.filter(|_| each.owner.is_none()).map(|(first, _)| (first, statement));
    }
    arrays.split_off(&lowest)
}

/// What a value would be counted from, as an address. Of two parts of a sum, the greater decides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Base {
    /// Nothing: it is an index.
    Zero,
    /// A literal, and the operation that pushes it.
    At(i64, usize),
    Unknown,
}

/// By operation. Each variable and parameter has the greatest base that anything gives it.
fn bases(operations: &Operations) -> Option<Vec<Base>> {
    const MOST_SWEEPS: usize = 16;
    let (mut bases, mut places) = (vec![Base::Zero; operations.all.len()], BTreeMap::new());
    for _ in 0..MOST_SWEEPS {
        for (id, each) in operations.all.iter().enumerate() {
            let [below, top] = each.operands.map(|it| base_of(&bases, it));
            let is_large = |base| matches!(base, Base::At(FRAME_CELLS.., _) | Base::Unknown);
            bases[id] = match each.node.op {
                ref op if let Some(number) = op.literal() => {
                    Base::At(number.round().clamp(0.0, u32::MAX.into()) as i64, id)
                }
                _ if let Some(place) = operations.read_from(Some(id)) => {
                    places.get(&place).copied().unwrap_or(Base::Zero)
                }
                Op::Arithmetic(Arithmetic::Add, _) => below.max(top),
                Op::Arithmetic(Arithmetic::Subtract, order) => order.arrange(below, top).0,
                // The product may be what keeps an array above the calls.
                Op::Arithmetic(Arithmetic::Multiply, _) if is_large(below.max(top)) => {
                    Base::Unknown
                }
                Op::Arithmetic(..) | Op::Compare(_) | Op::Character(_) => Base::Zero,
                Op::ReadNumber | Op::ReadByte => Base::Zero,
                _ => Base::Unknown,
            };
        }
        let stored = operations
            .stores()
            .filter_map(|(_, value, address)| Some((operations.letter(address)?.1, value)));
        let passed = operations.arguments.iter().map(|each| (each.place, each.value));
        let mut changed = false;
        for (place, value) in stored.chain(passed) {
            let (known, new) = (places.entry(place).or_insert(Base::Zero), base_of(&bases, value));
            changed |= new > *known;
            *known = new.max(*known);
        }
        if !changed {
            return Some(bases);
        }
    }
    None
}

fn base_of(bases: &[Base], operand: Operand) -> Base {
    operand.map_or(Base::Unknown, |id| bases[id])
}
