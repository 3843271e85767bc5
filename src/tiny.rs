//! What the tiny runtime cannot do.

use crate::diagnostic::Diagnostic;
use crate::options::Options;
use crate::syntax::ast::{self, Ast, FRAME_CELLS, Op};
use crate::syntax::{Choice, Span};

/// Why a program cannot have the tiny runtime, if it cannot.
pub(crate) fn refusal(ast: &Ast, choice: &Choice, options: &Options) -> Option<Diagnostic> {
    let refuse = |span, message: &str, hint: &str| {
        Some(Diagnostic::error(span, format!("the tiny runtime {message}")).with_hint(hint))
    };
    if ast.reals {
        let hint = format!("the dialect is 2002, because {}", choice.reason);
        return refuse(Span::START, "has no floating point, which Mouse-2002 needs", &hint);
    }

    let called = ast.macros.values().filter(|each| each.called).map(|each| &each.body);
    let mut brace = None;
    for body in [&ast.main].into_iter().chain(called) {
        ast::walk(body, &mut |node| {
            brace = brace.or(matches!(node.op, Op::Trace(true)).then_some(node.span));
        });
    }
    if let Some(span) = brace.or(options.trace.then_some(Span::START)) {
        let message = "cannot trace, as it keeps neither the source nor the whole stack";
        return refuse(span, message, "trace in the interpreter, with `mouse2c run`");
    }

    // A frame is an integer like any other, and so is the one past the deepest.
    let bits = options.int_bits.count();
    let deepest = ((i64::MAX >> (64 - bits)) - ast.origin) / FRAME_CELLS - 2;
    if i64::from(options.max_depth) > deepest {
        let message = format!("cannot address {} calls in {bits} bits", options.max_depth);
        return refuse(Span::START, &message, &format!("the most is `--max-depth {deepest}`"));
    }
    None
}
