//! Strings that do not print what they seem to.

use super::subject::Subject;
use crate::diagnostic::Diagnostic;
use crate::syntax::Span;
use crate::syntax::ast::Op;

/// Strings that end in `\n`. Elsewhere a backslash is more likely part of a drawing.
pub(super) fn escaped_line_breaks(subject: Subject) -> Vec<Diagnostic> {
    let slip = |span: Span| {
        let is_slip =
            matches!(subject.text(span), [.., before, b'\\', b'n', b'"'] if *before != b'\\');
        is_slip.then(|| {
            let escape = Span { start: span.end - 3, end: span.end - 1, ..span };
            Diagnostic::warning(span, "`\\n` prints a backslash and an n")
                .with_hint("in a string, `!` is the line break")
                .with_fix("Change to `!`".to_owned(), escape, "!")
        })
    };
    strings(subject).into_iter().filter_map(slip).collect()
}

/// `"Welcome! Guess my number.!"`, whose second sentence starts a new line, one blank in.
///
/// That may be a heading over an indented line. So the program must punctuate its sentences, and
/// indent no other line by one blank.
pub(super) fn exclamations(subject: Subject) -> Vec<Diagnostic> {
    let (mut found, mut punctuates) = (Vec::new(), false);
    for span in strings(subject) {
        let text = &subject.text(span)[1..];
        let indented = text.windows(3).enumerate().filter_map(|(at, three)| {
            matches!(three, [b'!', b' ', next] if *next != b' ').then_some(at)
        });
        match indented.collect::<Vec<_>>()[..] {
            [] => {}
            [at] if is_exclaimed(&text[..at]) && text[at + 2].is_ascii_uppercase() => {
                found.push(span)
            }
            _ => return Vec::new(),
        }
        punctuates |= text.windows(2).any(|two| matches!(two, [b'a'..=b'z', b'.' | b'?']));
    }
    let hint = match subject.dialect.original_syntax {
        true => "Mouse-79 cannot print one; if a line break is meant, drop the blank after it",
        false => "print one with `33 !'`, outside the quotes",
    };
    let warning = |span| {
        Diagnostic::warning(span, "in a string, `!` is a line break, not an exclamation mark")
            .with_hint(hint)
    };
    found.into_iter().filter(|_| punctuates).map(warning).collect()
}

/// Whether its last line is a few words, with a capital at the start and none at the end.
fn is_exclaimed(text: &[u8]) -> bool {
    const MOST_WORDS: usize = 3;
    let line = text.rsplit(|&byte| byte == b'!').next().unwrap_or_default();
    matches!(line, [b'A'..=b'Z', .., b'a'..=b'z'])
        && line.split(|&byte| byte == b' ').count() <= MOST_WORDS
}

/// Each that can be printed, with its quotes.
fn strings(subject: Subject) -> Vec<Span> {
    let mut spans = Vec::new();
    subject.each_block(|_, block| {
        let printed = block.iter().filter(|node| matches!(node.op, Op::PrintText(_)));
        spans.extend(printed.map(|node| node.span));
    });
    spans
}
