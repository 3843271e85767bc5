//! What `check` knows beyond the parser. Each lint would rather miss a fault than nag about an idiom.

use std::collections::BTreeSet;

use super::facts::Effects;
use crate::diagnostic::Diagnostic;
use crate::ir::Slot;
use crate::program::Program;
use crate::syntax::ast::{self, Ast, Node, Op};
use crate::syntax::{Position, Span};

pub(super) fn warnings(program: &Program, effects: &Effects) -> Vec<Diagnostic> {
    let ast = &program.ast;
    let mut found = stack_and_parameters(ast, effects);
    unreachable_code(&ast.main, &mut found);
    // Without a main program, the file is a library of macros.
    let is_library = ast.main.is_empty();
    for (name, definition) in &ast.macros {
        if definition.called || is_library {
            unreachable_code(&definition.body, &mut found);
            unset_locals(&definition.body, ast, &mut found);
        } else {
            found.push(Diagnostic::warning(
                definition.span,
                format!("macro {name} is never called"),
            ));
        }
    }
    found
}

fn stack_and_parameters(ast: &Ast, effects: &Effects) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    if let Some(at) = effects.underflow {
        let warning =
            Diagnostic::warning(span_at(&ast.main, at), "stack underflow whenever this is reached");
        found.push(warning.with_hint("it takes more values than the program has pushed"));
    }
    let is_called = |slot: &&Slot| ast.macros.get(&slot.owner).is_some_and(|each| each.called);
    for slot in effects.unsupplied.iter().filter(is_called) {
        let message = format!("no call of {} supplies parameter {}", slot.owner, slot.number);
        let span = span_at(&ast.macros[&slot.owner].body, slot.used_at);
        found
            .push(Diagnostic::warning(span, message).with_hint("a missing parameter does nothing"));
    }
    found
}

fn span_at(block: &[Node], at: Position) -> Span {
    let mut span = Span::START;
    ast::walk(block, &mut |node| span = if node.span.at == at { node.span } else { span });
    span
}

/// Returns whether control can leave the end of the block.
fn unreachable_code(block: &[Node], found: &mut Vec<Diagnostic>) -> bool {
    for (index, node) in block.iter().enumerate() {
        let goes_on = match &node.op {
            Op::Return | Op::Stop | Op::Quit | Op::Continue => false,
            Op::If(then, otherwise) => {
                unreachable_code(then, found) | unreachable_code(otherwise, found)
            }
            Op::Loop(body) => {
                unreachable_code(body, found);
                has_exit(body)
            }
            op => {
                op.blocks().for_each(|inner| _ = unreachable_code(inner, found));
                true
            }
        };
        if !goes_on {
            // A closing `@` or `$` is written even when nothing reaches it.
            if let Some(next) =
                block.get(index + 1).filter(|next| !matches!(next.op, Op::Return | Op::Stop))
            {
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

/// Reports a local whose first use is a fetch, when the main program has a variable of its letter.
fn unset_locals(body: &[Node], ast: &Ast, found: &mut Vec<Diagnostic>) {
    let (mut globals, mut nodes) = (BTreeSet::new(), Vec::new());
    ast::walk(&ast.main, &mut |node| {
        if let Op::Variable(variable) = node.op {
            globals.insert(variable.index());
        }
    });
    ast::walk(body, &mut |node| nodes.push(node));
    let mut mentioned = BTreeSet::new();
    for pair in nodes.windows(2) {
        let Op::Variable(variable) = pair[0].op else { continue };
        // In 79 the address comes first: `N N. 1 + =`.
        let is_target = matches!(pair[1].op, Op::Variable(next) if next == variable);
        let is_first = !variable.global && !is_target && mentioned.insert(variable.index());
        if is_first && matches!(pair[1].op, Op::Fetch) && globals.contains(&variable.index()) {
            let message =
                format!("local variable `{}` is read before it is written", variable.letter);
            let hint = "it is not the main program's: pass that as a parameter, or use upper case in 83-cpm or 2002";
            found.push(Diagnostic::warning(pair[0].span, message).with_hint(hint));
        }
    }
}
