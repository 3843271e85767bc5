//! Names the cause of a token that is not Mouse, or not this dialect of it.

use super::dialect::Properties;
use super::lexer::{CURLY_QUOTES, Malformed};
use super::source::Span;
use crate::diagnostic::Diagnostic;
use crate::words;

const USE_2002: &str = "choose that dialect with `--dialect 2002` or the extension .m02";

pub(super) fn explain(fault: Malformed, span: Span, dialect: Properties) -> Diagnostic {
    let opener = Span { end: span.start + 1, ..span };
    match fault {
        Malformed::Character(c) => unknown_character(c, span, dialect),
        Malformed::Word { name, closed, nearest } => {
            unknown_word(&name, closed, nearest, span, dialect)
        }
        Malformed::Glued(word) => {
            Diagnostic::error(span, format!("`&{word}` runs into what follows"))
                .with_hint("put a blank after it")
                .with_fix("Put a blank after it".to_owned(), span, format!("&{word} "))
        }
        Malformed::UnclosedString => Diagnostic::error(opener, "unclosed string")
            .with_hint("a string runs to the next `\"`, and there is none"),
        Malformed::CurlyString(text) => Diagnostic::error(span, "a string in curly quotes")
            .with_hint("word processors write them; Mouse needs the straight `\"`")
            .with_fix("Straighten the quotes".to_owned(), span, format!("\"{text}\"")),
        Malformed::Incomplete('\'') => Diagnostic::error(span, "`'` needs a character after it"),
        Malformed::Incomplete('%') => Diagnostic::error(span, "`%` needs a letter after it")
            .with_hint("Mouse-79 names parameters `%A`, `%B`; `1%` is Mouse-83 (`--dialect 83`)"),
        Malformed::Incomplete(marker) => {
            Diagnostic::error(span, format!("`{marker}` needs the letter of a macro after it"))
        }
    }
}

fn unknown_character(c: char, span: Span, dialect: Properties) -> Diagnostic {
    let shown = if c.is_control() { c.escape_unicode().to_string() } else { c.to_string() };
    let diagnostic = match dialect.original_syntax {
        true if c.is_lowercase() => Diagnostic::warning(span, "lower case is ignored in Mouse-79"),
        true => Diagnostic::warning(span, format!("unknown character `{shown}` is ignored")),
        false => Diagnostic::error(span, format!("unknown character `{shown}`")),
    };
    if let Some((meant, hint)) = typeset(c) {
        return diagnostic.with_hint(hint).replaceable_by(meant);
    }
    diagnostic.with_hint(match c {
        '_' | '&' => format!("`{c}` is Mouse-2002; {USE_2002}"),
        ':' | '<' | '>' | '\\' | '~' | '|' | '{' | '}' => {
            format!("`{c}` is Mouse-83; choose that dialect with `--dialect 83`")
        }
        'a'..='z' => "lower-case variables are Mouse-83 (`--dialect 83`)".into(),
        _ => format!("a comment starts with `{}`", char::from(dialect.comment_marker())),
    })
}

/// What was meant by a character from a word processor or a magazine, and how to say so.
fn typeset(c: char) -> Option<(&'static str, &'static str)> {
    // U+0091 to U+0097 are where Windows-1252 keeps its quotes and dashes.
    Some(match c {
        _ if CURLY_QUOTES.contains(c) => (
            "\"",
            "this is a curly quote, as word processors write it; Mouse needs the straight `\"`",
        ),
        '‘' | '’' | '´' | '\u{91}' | '\u{92}' => (
            "'",
            "this is a curly quote, as word processors write it; Mouse needs the straight `'`",
        ),
        '↑' | 'ˆ' => ("^", "articles print the loop exit as an up arrow; type it as `^`"),
        '−' | '–' | '—' | '\u{96}' | '\u{97}' => {
            ("-", "this is a typeset dash; Mouse needs `-`")
        }
        '×' => ("*", "Mouse multiplies with `*`"),
        '÷' => ("/", "Mouse divides with `/`"),
        _ => return None,
    })
}

fn unknown_word(
    name: &str,
    closed: bool,
    nearest: Option<&str>,
    span: Span,
    dialect: Properties,
) -> Diagnostic {
    let known = words::find(name).is_some() || name.to_uppercase().starts_with("F\"");
    let name: String = name.chars().take(40).collect();
    if closed && !known && !name.is_empty() {
        let message = format!("chaining to another program with `&{name}&` is not supported");
        let hint = match nearest {
            Some(word) => format!("or did you mean the Mouse-2002 word `&{word}`?"),
            None => "that is a CP/M feature; put both programs in one file".to_owned(),
        };
        return Diagnostic::error(span, message).with_hint(hint);
    }
    if !dialect.reals {
        let message =
            format!("`&{name}` is a Mouse-2002 word, but the dialect is {}", dialect.name);
        return Diagnostic::error(span, message).with_hint(USE_2002);
    }
    let diagnostic = Diagnostic::error(span, format!("unknown word `&{name}`"));
    if let Some(meant) = operator_named(&name) {
        return diagnostic.with_hint(format!("Mouse writes it `{meant}`")).replaceable_by(meant);
    }
    match nearest {
        Some(word) => diagnostic
            .with_hint(format!("did you mean `&{word}`?"))
            .replaceable_by(&format!("&{word}")),
        None => diagnostic,
    }
}

/// Words that people expect beside `&LE` and `&POW`, but that are operators.
fn operator_named(name: &str) -> Option<&'static str> {
    Some(match &name.to_ascii_uppercase()[..] {
        "MOD" | "REM" => "\\",
        "NEG" | "NEGATE" => "_",
        "EQ" => "=",
        "LT" => "<",
        "GT" => ">",
        _ => return None,
    })
}
