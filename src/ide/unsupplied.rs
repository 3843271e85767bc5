//! The one lint that rests on the IR: a parameter that no call supplies.

use super::facts::Effects;
use crate::diagnostic::Diagnostic;
use crate::ir::Slot;
use crate::syntax::ast::{self, Ast, Node};
use crate::syntax::{Position, Span};

pub(super) fn warnings(ast: &Ast, effects: &Effects) -> impl Iterator<Item = Diagnostic> {
    let is_called = |slot: &&Slot| ast.macros.get(&slot.owner).is_some_and(|each| each.called);
    effects.unsupplied.iter().filter(is_called).map(|slot| {
        let message = format!("no call of {} supplies parameter {}", slot.owner, slot.number);
        let span = span_at(&ast.macros[&slot.owner].body, slot.used_at);
        Diagnostic::warning(span, message).with_hint("a missing parameter does nothing")
    })
}

fn span_at(block: &[Node], at: Position) -> Span {
    let mut span = Span::START;
    ast::walk(block, &mut |node| span = if node.span.at == at { node.span } else { span });
    span
}
