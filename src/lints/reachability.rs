//! Code that nothing can reach.

use std::collections::BTreeMap;

use super::subject::{Subject, between};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{self, Node, Op};
use crate::syntax::{Lexeme, Span, lexemes_after};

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

/// Calls written after a macro's end, where they never run. That is certain to be a slip if it is
/// the only call of its macro; others count only with `likely_too`.
pub(super) fn code_between_macros(subject: Subject, likely_too: bool) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for definition in subject.ast.macros.values() {
        let Some(&Node { op: Op::Return, span: end }) = definition.body.last() else { continue };
        let Some(code) = code_after(subject, end) else { continue };
        let is_evidence = |(lexeme, _): &(Lexeme, Span)| match lexeme {
            Lexeme::OpenCall(name) => {
                subject.ast.macros.get(name).is_some_and(|callee| likely_too || !callee.called)
            }
            Lexeme::Op(Op::Return) => likely_too,
            _ => false,
        };
        if let [(_, first), .., (last_lexeme, last)] = &code[..]
            && code.iter().any(is_evidence)
        {
            let hint = match last_lexeme {
                Lexeme::Op(Op::Return) => "to return early, put the `@` inside the `[ ]`",
                _ => "the main program comes first, before every definition",
            };
            let on_first_line = if first.at.line == last.at.line { *last } else { *first };
            let warning = Diagnostic::warning(
                between(*first, on_first_line),
                "code after the end of a macro never runs",
            );
            found.push(warning.with_related(end, "the macro ends here").with_hint(hint));
        }
    }
    found
}

/// The tokens from a macro's closing `@` to the next `$`, unless they read as prose.
fn code_after(subject: Subject, end: Span) -> Option<Vec<(Lexeme, Span)>> {
    let mut code: Vec<(Lexeme, Span)> = Vec::new();
    for next in lexemes_after(subject.source, subject.dialect, end) {
        match (&code[..], &next.0) {
            (_, Lexeme::Dollar) => break,
            (_, Lexeme::Bad(_)) => return None,
            ([.., (Lexeme::Letter(_), before)], Lexeme::Letter(_))
                if before.end == next.1.start =>
            {
                return None;
            }
            _ => code.push(next),
        }
    }
    Some(code)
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
                let warning = Diagnostic::warning(next.span, "unreachable code")
                    .with_related(node.span, "nothing gets past this");
                found.push(match node.op {
                    Op::Loop(_) => {
                        warning.with_hint("`( )` does not group: it repeats until a `^` leaves it")
                    }
                    _ => warning,
                });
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
