//! Calls and macros that disagree about parameters.

use std::collections::{BTreeMap, BTreeSet};

use super::operands::{Argument, Operation, Operations, Place};
use super::subject::{Subject, literal_before};
use crate::diagnostic::Diagnostic;
use crate::syntax::Span;
use crate::syntax::ast::{FRAME_CELLS, MacroName, Op};

/// By macro.
#[derive(Default)]
pub(super) struct Parameters(BTreeMap<MacroName, Usage>);

#[derive(Default)]
struct Usage {
    /// The most that a call passes.
    passed: usize,
    /// The first call that passes any code.
    first_passed: Option<Span>,
    /// Where each is first run, by its number; `None` if that is computed.
    run: BTreeMap<Option<i64>, Span>,
}

impl Parameters {
    pub fn of(subject: Subject) -> Self {
        let mut all = BTreeMap::<_, Usage>::new();
        let earlier = |a: Span, b: Span| if a.start < b.start { a } else { b };
        subject.each_block(|owner, block| {
            for (index, node) in block.iter().enumerate() {
                match (&node.op, owner) {
                    (Op::Call(name, arguments), _) => {
                        let usage = all.entry(*name).or_default();
                        usage.passed = usage.passed.max(arguments.len());
                        if arguments.iter().any(|code| !code.is_empty()) {
                            let first = usage.first_passed.get_or_insert(node.span);
                            *first = earlier(*first, node.span);
                        }
                    }
                    (Op::Parameter(named), Some(owner)) => {
                        let number = named.or(literal_before(block, index).map(|it| it as i64));
                        let run = &mut all.entry(owner).or_default().run;
                        let first = run.entry(number).or_insert(node.span);
                        *first = earlier(*first, node.span);
                    }
                    _ => {}
                }
            }
        });
        Self(all)
    }

    /// Whether the macro is given parameters, and has no `%`.
    pub fn are_ignored_by(&self, name: MacroName) -> bool {
        self.0.get(&name).is_some_and(|usage| usage.first_passed.is_some() && usage.run.is_empty())
    }

    pub fn ignored(&self, subject: Subject) -> Vec<Diagnostic> {
        let ignoring = subject.macros().filter(|&(name, _)| self.are_ignored_by(name));
        let warnings = ignoring.filter_map(|(name, definition)| {
            let message = format!("macro {name} never runs its parameters");
            let warning =
                Diagnostic::warning(definition.span, message).with_hint(how_to_run(subject));
            Some(warning.with_related(self.0[&name].first_passed?, "this call passes one"))
        });
        warnings.collect()
    }

    pub fn unsupplied(&self, subject: Subject) -> Vec<Diagnostic> {
        let mut found = Vec::new();
        for (name, usage) in self.0.iter().filter(|_| !subject.is_library()) {
            for (&number, &span) in &usage.run {
                let (number, hint) = match number {
                    Some(0) => (0, "parameters count from 1"),
                    Some(number) if number > usage.passed as i64 => {
                        match subject.starts_word(span) && !subject.dialect.original_syntax {
                            true => (number, "`%` runs a parameter; the remainder is `\\`"),
                            false => (number, "a missing parameter does nothing"),
                        }
                    }
                    _ => continue,
                };
                let message = format!("no call of {name} supplies parameter {number}");
                found.push(Diagnostic::warning(span, message).with_hint(hint));
            }
        }
        found
    }
}

/// `1% .` or `1% :`, where a call passes a small number, and none passes what looks like an address.
pub(super) fn numbers_as_addresses(subject: Subject, operations: &Operations) -> Vec<Diagnostic> {
    let (mut numbers, mut addresses) = (BTreeMap::new(), BTreeSet::new());
    for &Argument { call, place, value } in &operations.arguments {
        let is_recursive =
            matches!(place, Place::Parameter(name, _) if operations[call].owner == Some(name));
        match value.zip(operations.literal(value)) {
            Some((id, number)) if number < FRAME_CELLS as f64 => {
                numbers.entry(place).or_insert(operations[id].node.span);
            }
            None if is_recursive => {}
            _ => _ = addresses.insert(place),
        }
    }
    let slip = |access: &Operation| {
        let hint = match access.node.op {
            Op::Fetch => "a parameter gives its value without a `.`",
            Op::Store(_) => "a parameter is not a variable: copy it to one, and change that",
            _ => return None,
        };
        let place =
            operations.read_from(access.operands[1]).filter(|it| !addresses.contains(it))?;
        let number = numbers.remove(&place)?;
        let message = format!("this takes the number {} for an address", subject.quote(number));
        let warning = Diagnostic::warning(access.node.span, message).with_hint(hint);
        Some(warning.with_related(number, "it is passed here"))
    };
    operations.all.iter().filter_map(slip).collect()
}

pub(super) fn how_to_run(subject: Subject) -> String {
    let first = if subject.dialect.original_syntax { "%A" } else { "1%" };
    format!("a call does not push its parameters: `{first}` runs the first")
}
