//! Slips in naming and calling macros.

use std::collections::BTreeMap;

use super::subject::Subject;
use crate::diagnostic::Diagnostic;
use crate::syntax::Span;
use crate::syntax::ast::{self, Op};

pub(super) fn never_called(subject: Subject) -> Vec<Diagnostic> {
    let idle = subject.ast.macros.iter().filter(|(_, each)| !each.called && !subject.is_library());
    idle.map(|(name, each)| Diagnostic::warning(each.span, format!("macro {name} is never called")))
        .collect()
}

/// Calls such as `#Print` and `#Pad`, where one name is not short for the other.
pub(super) fn two_names(subject: Subject) -> Vec<Diagnostic> {
    let mut calls = BTreeMap::<_, Vec<_>>::new();
    for (_, body) in subject.bodies() {
        ast::walk(body, &mut |node| {
            let Op::Call(callee, _) = node.op else { return };
            let name = subject.name_at(node.span);
            let span = Span { end: node.span.end + name.len() as u32 - 1, ..node.span };
            calls.entry(callee).or_default().push((span, name));
        });
    }
    let mut found = Vec::new();
    for (callee, mut calls) in calls {
        calls.sort_by_key(|(span, _)| span.start);
        let mut fullest = calls[0];
        for (span, name) in calls {
            if is_short_for(name, fullest.1) {
                continue;
            } else if is_short_for(fullest.1, name) {
                fullest = (span, name);
                continue;
            }
            let [this, other] = [span, fullest.0].map(|span| subject.quote(span));
            let warning = Diagnostic::warning(
                span,
                format!("`{this}` and `{other}` both call macro {callee}"),
            )
            .with_related(fullest.0, "its other name")
            .with_hint("only the first letter counts, so each macro needs one of its own");
            found.push(warning);
            break;
        }
    }
    found
}

/// As `Fact` and `Fctrl` are for `Factorial`.
fn is_short_for(short: &[u8], long: &[u8]) -> bool {
    // Looking no further keeps a name of any length from costing its length at each call.
    let mut rest = long.iter().take(short.len() + 64);
    short.iter().all(|letter| rest.any(|other| other.eq_ignore_ascii_case(letter)))
}
