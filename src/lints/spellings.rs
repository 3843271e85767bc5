//! What other languages taught people to write, and what to write in Mouse.
//!
//! Each spelling here is also valid Mouse that a dense program may mean. `balance` decides.

use super::subject::{Subject, between};
use crate::diagnostic::Diagnostic;
use crate::operators::Arithmetic;
use crate::syntax::Span;
use crate::syntax::ast::{Macro, Node, Op};
use crate::words;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spelling {
    /// `Count`, `X1`
    LongName,
    /// `1E-12`
    Exponent,
    /// `1.5` in an integer dialect
    Fraction,
    /// `'a'`
    ClosedCharacter,
    /// `'\n`, `'\n'`
    EscapedCharacter,
    /// `-1`
    Negative,
    /// `.5`
    BareFraction,
    /// `%1`, `%A`
    NumberAfterPercent,
    /// `<=`, `==`, `!=`
    Comparison,
}

impl Spelling {
    /// Whether it pushes more than was meant. The others take more.
    pub fn leaves_too_much(self) -> bool {
        !matches!(
            self,
            Self::Negative | Self::BareFraction | Self::NumberAfterPercent | Self::Comparison
        )
    }

    /// The spelling that `nodes` start with, and how many of them it takes.
    pub fn at_start(subject: Subject, nodes: &[Node]) -> Option<(Self, usize)> {
        const LONGEST_FIXED: usize = 4;
        let written = |node: &Node| subject.text(node.span);
        let is_number = |node: &Node| written(node).first().is_some_and(u8::is_ascii_digit);
        let is_e = |node: &Node| written(node).eq_ignore_ascii_case(b"e");
        let is_sign = |node: &Node| matches!(written(node), b"-" | b"+");
        let run = &nodes[..joined(&nodes[..nodes.len().min(LONGEST_FIXED)], |_| true)];
        let [first, second, rest @ ..] = run else { return None };
        Some(match (&first.op, &second.op, rest) {
            (_, _, [sign, power])
                if is_number(first) && is_e(second) && is_sign(sign) && is_number(power) =>
            {
                (Self::Exponent, 4)
            }
            (_, _, [power, ..]) if is_number(first) && is_e(second) && is_number(power) => {
                (Self::Exponent, 3)
            }
            (Op::Integer(_), Op::Fetch, [digits, ..]) if is_number(digits) => (Self::Fraction, 3),
            (Op::Character(_), Op::Character(b' '), _) => (Self::ClosedCharacter, 2),
            (Op::Character(b'\\'), _, _) if written(second) == b"n" => {
                let is_closed = matches!(rest, [Node { op: Op::Character(b' '), .. }, ..]);
                (Self::EscapedCharacter, 2 + usize::from(is_closed))
            }
            (Op::Variable(_), _, _) => (Self::LongName, long_name(subject, nodes)?),
            (Op::Compare(_) | Op::PrintNumber, Op::Compare(_), _) => {
                comparison(subject.text(between(first.span, second.span)))?;
                (Self::Comparison, 2)
            }
            _ if !subject.starts_word(first.span) => return None,
            (Op::Arithmetic(Arithmetic::Subtract, _), _, _) if is_number(second) => {
                (Self::Negative, 2)
            }
            (Op::Fetch, _, _) if is_number(second) => (Self::BareFraction, 2),
            (
                Op::Parameter(None),
                Op::Variable(_),
                [Node { op: Op::Fetch | Op::Store(_), .. }, ..],
            ) => {
                return None;
            }
            (Op::Parameter(None), op, _) if is_number(second) || matches!(op, Op::Variable(_)) => {
                (Self::NumberAfterPercent, 2)
            }
            _ => return None,
        })
    }

    /// The warning for these nodes, and what to write in their place if that is clear.
    pub fn explain(self, subject: Subject, nodes: &[Node]) -> (Diagnostic, Option<String>) {
        let (first, last) = (&nodes[0], &nodes[nodes.len() - 1]);
        let mut span = between(first.span, last.span);
        // The blank of `'a' ` is no part of what was meant.
        span.end -= u32::from(matches!(last.op, Op::Character(b' ')));
        let (written, end) = (subject.quote(span), subject.quote(last.span));
        let (reals, dialect) = (subject.dialect.reals, subject.dialect.name);
        let no_fractions = || {
            let hint =
                "`.` fetches; scale to whole numbers, or choose Mouse-2002 with the extension .m02";
            (format!("dialect {dialect} has no fractions"), hint.to_owned(), None)
        };
        let write = |message: String, meant: String| {
            (message, format!("write `{}`", meant.trim_end()), Some(meant))
        };
        let (message, hint, meant) = match self {
            Self::LongName
                if let Some(word) = words::find(&written).filter(|_| subject.ends_word(span)) =>
            {
                let message = format!("`{written}` is not a word: each letter pushes an address");
                match reals {
                    true => write(message, format!("&{}", word.name)),
                    false => (
                        message,
                        format!("Mouse-2002 has `&{}`; the extension .m02 chooses it", word.name),
                        None,
                    ),
                }
            }
            Self::LongName => {
                let marker = char::from(subject.dialect.comment_marker());
                let hint = format!(
                    "a variable has a one-letter name; text goes in `\"`, and a comment after `{marker}`"
                );
                (
                    format!(
                        "`{}` is not one name: each letter pushes an address",
                        written.trim_end_matches('.')
                    ),
                    hint,
                    None,
                )
            }
            Self::Exponent => {
                let message = format!("`{written}` is not one number: its letter is a variable");
                let sign = if written.contains('-') { "_" } else { "" };
                let gap = if subject.ends_word(span) { "" } else { " " };
                match reals {
                    true => write(
                        message,
                        format!("{} {end}{sign} &EEX{gap}", subject.quote(first.span)),
                    ),
                    false => (
                        message,
                        format!("dialect {dialect} has only whole numbers, written out in full"),
                        None,
                    ),
                }
            }
            Self::Fraction => no_fractions(),
            Self::BareFraction if !reals => no_fractions(),
            Self::BareFraction => {
                write(format!("`{written}` is a fetch and then {end}"), format!("0{written}"))
            }
            Self::ClosedCharacter => write(
                "a character has no closing `'`: this one pushes a blank".to_owned(),
                subject.quote(first.span),
            ),
            Self::EscapedCharacter => write(
                format!("`{written}` is not a line break: `'` knows no escapes"),
                "10".to_owned(),
            ),
            Self::Negative => {
                let meant = match () {
                    () if reals => format!("{end}_"),
                    () if subject.dialect.reversed_operands => format!("{end} 0 -"),
                    () => format!("0 {end} -"),
                };
                write(format!("`{written}` is not a negative number: `-` always subtracts"), meant)
            }
            Self::NumberAfterPercent => {
                let number = match last.op {
                    Op::Variable(variable) => (variable.index() + 1).to_string(),
                    _ => end,
                };
                write("a parameter's number comes before the `%`".to_owned(), format!("{number}%"))
            }
            Self::Comparison => {
                let (plain, word) = comparison(written.as_bytes()).unwrap_or_default();
                let gap = if subject.ends_word(span) || word == "=" { "" } else { " " };
                let meant = if reals { format!("{word}{gap}") } else { plain.to_owned() };
                write(format!("Mouse has no `{written}`: these are two operators"), meant)
            }
        };
        (Diagnostic::warning(span, message).with_hint(hint), meant)
    }
}

/// How Mouse-83 and Mouse-2002 write it.
fn comparison(written: &[u8]) -> Option<(&'static str, &'static str)> {
    Some(match written {
        b"<=" | b"=<" => ("> 0 =", "&LE"),
        b">=" | b"=>" => ("< 0 =", "&GE"),
        b"!=" | b"<>" => ("= 0 =", "&NE"),
        b"==" => ("=", "="),
        _ => return None,
    })
}

/// How many nodes at the start pass the test, with no gap between them.
fn joined(nodes: &[Node], test: impl Fn(&Node) -> bool) -> usize {
    let mut end = nodes.first().map_or(0, |first| first.span.start);
    let touches = |node: &&Node| std::mem::replace(&mut end, node.span.end) == node.span.start;
    nodes.iter().take_while(|node| test(node)).take_while(touches).count()
}

/// How many nodes spell a name of several letters, or of letters and then digits.
fn long_name(subject: Subject, nodes: &[Node]) -> Option<usize> {
    let letters = joined(nodes, |node| matches!(node.op, Op::Variable(_)));
    let rest = &subject.source.text()[nodes[letters - 1].span.end as usize..];
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    // `A1+` is ordinary dense code, and `A1:` is not.
    let is_numbered = digits > 0 && matches!(rest.get(digits), Some(b':' | b'.'));
    Some(letters + usize::from(is_numbered)).filter(|&count| count > 1 && count <= nodes.len())
}

/// The warning for a definition whose letter runs on into a name, which `span` takes in.
pub(super) fn long_heading(subject: Subject, definition: &Macro, span: Span) -> Diagnostic {
    let (written, short) = (subject.quote(span), subject.quote(definition.span));
    let rest = subject.quote(Span { start: definition.span.end, ..span });
    let message =
        format!("`{written}` defines `{short}`, and `{rest}` is code that pushes addresses");
    Diagnostic::warning(span, message)
        .with_hint("a definition has a one-letter name; only calls may spell it out")
        .replaceable_by(&short)
}
