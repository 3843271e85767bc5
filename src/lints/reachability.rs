//! Code that nothing can reach.

use std::collections::BTreeMap;

use super::subject::Subject;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{self, Node, Op};

pub(super) fn unreachable_code(subject: Subject) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    subject.bodies().for_each(|(_, body)| _ = goes_on(body, &mut found));
    found
}

/// Macros that stop the program for want of an `@`, though their callers have more to do.
pub(super) fn missing_returns(subject: Subject) -> Vec<Diagnostic> {
    let mut open_ended = BTreeMap::new();
    for (name, definition) in subject.macros() {
        if let [code @ .., Node { op: Op::Stop, .. }] = &definition.body[..] {
            let mut returns = false;
            ast::walk(code, &mut |node| returns |= matches!(node.op, Op::Return));
            if !returns && goes_on(code, &mut Vec::new()) {
                open_ended.insert(name, definition.span);
            }
        }
    }
    let mut found = Vec::new();
    subject.each_block(|_, block| {
        for pair in block.windows(2).filter(|pair| !is_closer(&pair[1])) {
            if let Op::Call(name, _) = pair[0].op
                && let Some(heading) = open_ended.remove(&name)
            {
                let message = format!("macro {name} has no `@`, so it stops the program");
                let warning = Diagnostic::warning(heading, message)
                    .with_related(pair[1].span, "this never runs")
                    .with_hint("end the macro with `@` to return to its caller");
                found.push(warning);
            }
        }
    });
    found
}

/// A closing `@` or `$` is written even when nothing reaches it.
fn is_closer(node: &Node) -> bool {
    matches!(node.op, Op::Return | Op::Stop | Op::Quit)
}

/// Whether control can leave the end of the block.
fn goes_on(block: &[Node], found: &mut Vec<Diagnostic>) -> bool {
    for (index, node) in block.iter().enumerate() {
        let passes = match &node.op {
            Op::Return | Op::Stop | Op::Quit | Op::Continue => false,
            Op::If(then, otherwise) => goes_on(then, found) | goes_on(otherwise, found),
            Op::Loop(body) => {
                goes_on(body, found);
                has_exit(body)
            }
            op => {
                op.blocks().for_each(|inner| _ = goes_on(inner, found));
                true
            }
        };
        if !passes {
            if let Some(next) = block.get(index + 1).filter(|next| !is_closer(next)) {
                found.push(
                    Diagnostic::warning(next.span, "unreachable code")
                        .with_related(node.span, "nothing gets past this"),
                );
            }
            return false;
        }
    }
    true
}

fn has_exit(body: &[Node]) -> bool {
    body.iter().any(|node| match &node.op {
        Op::If(then, otherwise) => has_exit(then) || has_exit(otherwise),
        Op::DoWhile { tail, .. } => has_exit(tail),
        op => matches!(op, Op::BreakUnless | Op::While),
    })
}
