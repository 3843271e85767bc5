//! Pieces of output that C and Rust spell alike.

use std::fmt;

use crate::ir::{Binary, Function, Origin, Program};
use crate::syntax::ast::{Arithmetic, Ast};

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Binding {
    /// Rust's `as`, which is clearer, and before `<` only valid, in parentheses.
    Cast,
    Comparison,
    Bits,
    Sum,
    Product,
    Prefix,
    Atom,
}

/// A printed expression.
pub(super) struct Code {
    text: String,
    binding: Binding,
}

impl Code {
    pub fn new(binding: Binding, text: String) -> Self {
        Self { text, binding }
    }

    pub fn atom(text: String) -> Self {
        Self::new(Binding::Atom, text)
    }

    pub fn literal(text: String) -> Self {
        Self::new(if text.starts_with('-') { Binding::Prefix } else { Binding::Atom }, text)
    }

    pub fn frame(offset: i64) -> Self {
        match offset {
            0 => Self::atom("frame".to_owned()),
            _ => Self::new(Binding::Sum, format!("frame + {offset}")),
        }
    }

    pub fn infix(left: Self, op: Binary, right: Self) -> Self {
        let (binding, left_least, right_least) = match (op, op.arithmetic()) {
            (Binary::Compare(_), _) => (Binding::Comparison, Binding::Sum, Binding::Sum),
            (_, Some(Arithmetic::Add | Arithmetic::Subtract)) => {
                (Binding::Sum, Binding::Sum, Binding::Product)
            }
            (_, Some(_)) => (Binding::Product, Binding::Product, Binding::Prefix),
            (_, None) => (Binding::Bits, Binding::Prefix, Binding::Prefix),
        };
        let text = format!(
            "{} {} {}",
            left.at_least(left_least),
            op.symbol(),
            right.at_least(right_least)
        );
        Self::new(binding, text)
    }

    /// The text, in parentheses if it binds more loosely than `binding`.
    pub fn at_least(self, binding: Binding) -> String {
        if self.binding < binding { format!("({})", self.text) } else { self.text }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

pub(super) fn commas<T: fmt::Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// Each line of each piece, on a new line and one level in.
pub(super) fn indented(pieces: impl IntoIterator<Item = String>) -> String {
    let mut text = String::new();
    for piece in pieces {
        for line in piece.lines().filter(|line| !line.trim().is_empty()) {
            text.push_str(if line.starts_with('#') { "\n" } else { "\n    " });
            text.push_str(line);
        }
    }
    text
}

/// What a function is, then the comment above its macro, free of characters that could break a
/// line or reorder text.
pub(super) fn description(function: &Function, program: &Program, ast: &Ast) -> Vec<String> {
    let at = function.at;
    let (summary, name) = match function.origin {
        Origin::Main => ("The main program.".to_owned(), None),
        Origin::Macro(name) => (format!("Macro {name}, from line {}.", at.line), Some(name)),
        Origin::Export(name) => (format!("Calls macro {name}, from line {}.", at.line), Some(name)),
        Origin::Prologue(name) => {
            (format!("The start of macro {name}, from line {}.", at.line), None)
        }
        Origin::Argument(slot) => (
            format!(
                "Parameter {} of the call of {} at {at}.",
                program[slot].number, program[slot].owner
            ),
            None,
        ),
        Origin::Part => (format!("Part of a long program or macro, from {at}."), None),
    };
    let is_safe = |c: char| {
        !c.is_control()
            && !matches!(c, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    let comment = name.iter().flat_map(|name| &ast.macros[name].comment);
    let comment = comment.map(|line| line.replace(|c| !is_safe(c), " ").trim().to_owned());
    std::iter::once(summary).chain(comment).collect()
}
