//! How many calls can be active while each macro runs.

use std::collections::{BTreeMap, BTreeSet};

use crate::lints::operands::{Operand, Operations, Place};
use crate::operators::{Arithmetic, Comparison};
use crate::syntax::Span;
use crate::syntax::ast::{MacroName, Op};

/// How often a recursion is taken to call itself, where the program does not say. Any number is
/// possible; this one finds arrays that the first trials of a program overwrite.
const ASSUMED_ROUNDS: i64 = 10;

#[derive(Clone, Copy)]
pub(super) struct Depths {
    pub least: i64,
    pub most: i64,
    /// The recursive call that takes it that deep.
    pub recursion: Option<Span>,
}

pub(super) struct Calls {
    /// The first call from each caller to each callee.
    first: BTreeMap<(Option<MacroName>, MacroName), Span>,
    /// Each macro with each that it calls, directly or not.
    leads_to: BTreeSet<(MacroName, MacroName)>,
}

impl Calls {
    pub fn of(operations: &Operations) -> Self {
        let mut first = BTreeMap::new();
        for each in &operations.all {
            if let Op::Call(callee, _) = each.node.op {
                first.entry((each.owner, callee)).or_insert(each.node.span);
            }
        }
        let mut leads_to: BTreeSet<_> =
            first.keys().filter_map(|&(caller, callee)| Some((caller?, callee))).collect();
        let names: BTreeSet<_> = first.keys().map(|&(_, callee)| callee).collect();
        for &via in &names {
            let callers: Vec<_> =
                names.iter().filter(|&&it| leads_to.contains(&(it, via))).collect();
            let callees: Vec<_> =
                names.iter().filter(|&&it| leads_to.contains(&(via, it))).collect();
            leads_to.extend(
                callers.iter().flat_map(|&&from| callees.iter().map(move |&&to| (from, to))),
            );
        }
        Self { first, leads_to }
    }

    pub fn leads_to(&self, caller: MacroName, callee: MacroName) -> bool {
        self.leads_to.contains(&(caller, callee))
    }

    /// For each macro that the main program leads to.
    pub fn depths(&self, operations: &Operations) -> BTreeMap<MacroName, Depths> {
        let is_recursive =
            |caller: Option<_>, callee| caller.is_some_and(|it| self.leads_to(callee, it));
        let mut recursions = BTreeMap::new();
        for (&(caller, callee), &span) in &self.first {
            if is_recursive(caller, callee) && !recursions.contains_key(&callee) {
                let rounds = self.counted_rounds(operations, callee).unwrap_or(ASSUMED_ROUNDS);
                recursions.insert(callee, (span, rounds));
            }
        }
        let mut depths = BTreeMap::<_, Depths>::new();
        // No chain without a recursion is longer than this.
        for _ in 0..MacroName::COUNT {
            for &(caller, callee) in self.first.keys() {
                let from = match caller {
                    None => Depths { least: 0, most: 0, recursion: None },
                    Some(caller) if let Some(&known) = depths.get(&caller) => known,
                    Some(_) => continue,
                };
                let (most, recursion) = match recursions.get(&callee) {
                    _ if is_recursive(caller, callee) => (from.most, from.recursion),
                    Some(&(span, rounds)) => (from.most + 1 + rounds, Some(span)),
                    None => (from.most + 1, from.recursion),
                };
                let new = Depths { least: from.least + 1, most, recursion };
                let known = depths.entry(callee).or_insert(new);
                let deeper = if new.most > known.most { new } else { *known };
                *known = Depths { least: known.least.min(new.least), ..deeper };
            }
        }
        depths
    }

    /// How often a macro calls itself, if a parameter counts that from one constant to another.
    fn counted_rounds(&self, operations: &Operations, name: MacroName) -> Option<i64> {
        const MOST_PARAMETERS: i64 = 4;
        let is_indirect = |&(caller, callee): &(Option<_>, _)| {
            callee == name && caller.is_some_and(|it| it != name && self.leads_to(name, it))
        };
        if self.first.keys().any(is_indirect) {
            return None;
        }
        let constants = Constants::of(operations);
        (1..=MOST_PARAMETERS)
            .filter_map(|number| rounds_by(operations, &constants, name, number))
            .min()
    }
}

fn rounds_by(
    operations: &Operations,
    constants: &Constants,
    name: MacroName,
    number: i64,
) -> Option<i64> {
    let parameter = Place::Parameter(name, number);
    let copies =
        operations.stores().filter(|&(_, value, _)| operations.read_from(value) == Some(parameter));
    let counters: BTreeSet<_> = copies
        .filter_map(|(_, _, address)| Some(operations.letter(address)?.1))
        .chain([parameter])
        .collect();
    let is_counter =
        |operand| operations.read_from(operand).is_some_and(|it| counters.contains(&it));

    let (mut starts, mut steps) = (Vec::new(), Vec::new());
    for argument in operations.arguments.iter().filter(|each| each.place == parameter) {
        if operations[argument.call].owner != Some(name) {
            starts.push(constants.value(operations, argument.value)?);
            continue;
        }
        let sum = &operations[argument.value?];
        let size = operations.literal(sum.operands[1]).filter(|_| is_counter(sum.operands[0]))?;
        steps.push(match sum.node.op {
            Op::Arithmetic(Arithmetic::Add, _) => size,
            Op::Arithmetic(Arithmetic::Subtract, _) => -size,
            _ => return None,
        });
    }
    let step =
        steps.into_iter().min_by(|a, b| a.abs().total_cmp(&b.abs())).filter(|&it| it != 0.0)?;

    let test = operations.all.iter().find_map(|each| match each.node.op {
        Op::Compare(comparison) if is_counter(each.operands[0]) => {
            Some((comparison, each.operands[1]))
        }
        _ => None,
    });
    let last = match test {
        None if step < 0.0 => 0.0,
        None => return None,
        Some((comparison, bound)) => {
            let overshoots = match comparison {
                Comparison::Less | Comparison::GreaterOrEqual => step < 0.0,
                Comparison::Greater | Comparison::LessOrEqual => step > 0.0,
                Comparison::Equal | Comparison::NotEqual => false,
            };
            constants.value(operations, bound)? + if overshoots { step.signum() } else { 0.0 }
        }
    };
    let rounds = starts.into_iter().map(|start| ((last - start) / step).ceil()).reduce(f64::max)?;
    Some(rounds.clamp(0.0, u32::MAX.into()) as i64)
}

/// The variables that are stored to just once, with the literal if that is what is stored.
struct Constants(BTreeMap<Place, Option<f64>>);

impl Constants {
    fn of(operations: &Operations) -> Self {
        let mut values = BTreeMap::new();
        for (_, value, address) in operations.stores() {
            if let Some((_, place)) = operations.letter(address) {
                values
                    .entry(place)
                    .and_modify(|it| *it = None)
                    .or_insert(operations.literal(value));
            }
        }
        Self(values)
    }

    fn value(&self, operations: &Operations, operand: Operand) -> Option<f64> {
        operations.literal(operand).or_else(|| *self.0.get(&operations.read_from(operand)?)?)
    }
}
