//! What each operator and word does, and its picture of the stack.

#[cfg(all(feature = "playground", not(feature = "cli")))]
mod reference;

use crate::operators::{Arithmetic, Comparison};
use crate::syntax::ast::{Op, Order};
use crate::syntax::{Lexeme, displayable};
use crate::words::{self, Meaning, Word};

/// A line for each word: its name, a blank and what it does. A `#` line heads a group.
const WORDS: &str = include_str!("glossary.txt");

/// How many values it takes and leaves, if that is always the same.
pub(super) fn arity(op: &Op) -> Option<(usize, usize)> {
    Some(match op {
        Op::Integer(_) | Op::Real(_) | Op::Character(_) | Op::ReadNumber | Op::ReadByte => (0, 1),
        Op::Fetch | Op::Negate => (1, 1),
        Op::Store(_) => (2, 0),
        Op::Arithmetic(..) | Op::Compare(_) => (2, 1),
        Op::PrintNumber | Op::PrintByte | Op::WriteText(_) | Op::BreakUnless => (1, 0),
        Op::PrintText(_) | Op::Trace(_) => (0, 0),
        Op::Word(word) => return word_arity(word),
        _ => return None,
    })
}

fn word_arity(word: &Word) -> Option<(usize, usize)> {
    use Meaning::*;
    Some(match word.meaning {
        Shuffle { pops, pushes } => (pops, pushes.len()),
        Routines(all) => (all[0].0.arity, all.iter().filter(|each| each.0.returns).count()),
        Constant(_) => (0, 1),
        Compare(_) | Bits(_) => (2, 1),
        Not | Absolute | Square | Truncate | Round | FetchElement => (1, 1),
        StoreElement => (2, 0),
        PrintStack | Continue | Quit => (0, 0),
        ClearStack => return None,
    })
}

/// As in Forth: what it takes, then what it leaves, each with the top last.
fn picture((pops, pushes): (usize, usize), shuffled: Option<&[usize]>) -> String {
    let taken = &["Z", "Y", "X"][3 - pops..];
    let left = match shuffled {
        Some(indices) => indices.iter().map(|&index| taken[index]).collect(),
        None if pushes == 2 => vec!["first", "second"],
        None => vec!["result"; pushes],
    };
    [&["("], taken, &["--"], &left, &[")"]].concat().join(" ")
}

pub(super) fn word_picture(word: &Word) -> String {
    let shuffled =
        if let Meaning::Shuffle { pushes, .. } = word.meaning { Some(pushes) } else { None };
    word_arity(word).map_or("( … -- )".to_owned(), |arity| picture(arity, shuffled))
}

pub(super) fn word_summary(word: &Word) -> Option<&'static str> {
    WORDS.lines().find_map(|line| line.strip_prefix(word.name)?.strip_prefix(' '))
}

/// In Markdown.
pub(super) fn entry(lexeme: Option<&Lexeme>, written: &[u8]) -> Option<String> {
    let written = displayable(written);
    if let Some(word) =
        written.strip_prefix('&').and_then(|name| words::find(name.trim_end_matches('&')))
    {
        return Some(format!(
            "`&{}` `{}`\n\n{}",
            word.name,
            word_picture(word),
            word_summary(word)?
        ));
    }
    let (arity, summary) = explain(lexeme.unwrap_or(&Lexeme::Dollar))?;
    Some(
        arity
            .map_or(summary.to_owned(), |arity| format!("`{}`\n\n{summary}", picture(arity, None))),
    )
}

fn explain(lexeme: &Lexeme) -> Option<(Option<(usize, usize)>, &'static str)> {
    Some(match lexeme {
        Lexeme::Op(op) => (arity(op), summary(op)?),
        Lexeme::OpenIf => (Some((1, 0)), "Runs what is in the brackets if X is above 0."),
        Lexeme::Else => (None, "What follows runs if the `[` found 0 or less."),
        Lexeme::CloseIf => (None, "Ends a condition."),
        Lexeme::OpenLoop => (None, "Starts a loop, which `^` leaves."),
        Lexeme::CloseLoop => (None, "Goes back to the start of the loop."),
        Lexeme::Comma => (None, "Starts a parameter: code that runs each time the macro uses it."),
        Lexeme::Semicolon => (None, "Ends a call."),
        Lexeme::Dollar => (None, "Stops the program."),
        _ => return None,
    })
}

fn summary(op: &Op) -> Option<&'static str> {
    Some(match op {
        Op::Integer(_) | Op::Real(_) => "Pushes the number.",
        Op::Character(_) => "Pushes the code of the character.",
        Op::Fetch => "Fetches the value at address X.",
        Op::Store(Order::Normal) => "Stores Y at address X.",
        Op::Store(Order::Reversed) => "Stores X at address Y.",
        Op::Arithmetic(Arithmetic::Add, _) => "Adds: Y + X.",
        Op::Arithmetic(Arithmetic::Subtract, Order::Normal) => "Subtracts: Y − X.",
        Op::Arithmetic(Arithmetic::Subtract, Order::Reversed) => "Subtracts: X − Y.",
        Op::Arithmetic(Arithmetic::Multiply, _) => "Multiplies: Y × X.",
        Op::Arithmetic(Arithmetic::Divide, Order::Normal) => {
            "Divides: Y ÷ X. Integers truncate toward 0."
        }
        Op::Arithmetic(Arithmetic::Divide, Order::Reversed) => {
            "Divides: X ÷ Y, truncating toward 0."
        }
        Op::Arithmetic(Arithmetic::Remainder, _) => "The remainder of Y ÷ X, with the sign of Y.",
        Op::Compare(Comparison::Less) => "1 if Y is less than X, else 0.",
        Op::Compare(Comparison::Equal) => "1 if Y equals X, else 0.",
        Op::Compare(Comparison::Greater) => "1 if Y is greater than X, else 0.",
        Op::Negate => "Negates X.",
        Op::PrintText(_) => "Prints the text, with `!` as a line break.",
        Op::WriteText(_) => "Writes the text to file X.",
        Op::PrintNumber => "Prints X as a number.",
        Op::PrintByte => "Prints the character whose code is X.",
        Op::ReadNumber => "Reads a number.",
        Op::ReadByte => "Reads a byte; −1 at the end of the input.",
        Op::BreakUnless => "Leaves the innermost loop unless X is above 0.",
        Op::Parameter(_) => "Pops a number and runs that parameter.",
        Op::Return => "Returns from the macro.",
        Op::Trace(true) => "Turns tracing on.",
        Op::Trace(false) => "Turns tracing off.",
        _ => return None,
    })
}

#[test]
fn every_word_has_a_summary() {
    assert_eq!(
        words::WORDS.iter().find(|word| word_summary(word).is_none()).map(|word| word.name),
        None
    );
    assert_eq!(WORDS.lines().filter(|line| !line.starts_with('#')).count(), words::WORDS.len());
}
