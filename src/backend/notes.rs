//! The Mouse program's comments, and where each is printed.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use crate::ir::{Function, Origin, Program, walk};
use crate::syntax::ast::Ast;

/// The comments that have yet to be printed, by the line of the statement that they go before.
pub(super) struct Notes(RefCell<BTreeMap<u32, Vec<String>>>);

impl Notes {
    pub fn new(program: &Program, ast: &Ast) -> Self {
        let mut lines = BTreeSet::new();
        for function in &program.functions {
            walk(&function.body, &mut |statement| _ = lines.insert(statement.at.line));
        }
        let mut notes = BTreeMap::<_, Vec<_>>::new();
        let has_function =
            |name| program.functions.iter().any(|each| each.origin == Origin::Macro(name));
        for (_, definition) in ast.macros.iter().filter(|(name, _)| !has_function(**name)) {
            let last = definition.body.last().map_or(definition.span, |node| node.span).at.line;
            if let Some(&line) = lines.range(definition.span.at.line..=last).next() {
                notes
                    .entry(line)
                    .or_default()
                    .extend(definition.comment.iter().map(|text| defused(text)));
            }
        }
        for note in &ast.notes {
            // The line itself may have left no statement of its own.
            let later = lines.range(note.line..=*note.body.end()).next();
            if let Some(&line) = later.or_else(|| lines.range(note.body.clone()).next_back()) {
                notes.entry(line).or_default().push(defused(&note.text));
            }
        }
        Self(RefCell::new(notes))
    }

    pub fn are_due(&self, line: u32) -> bool {
        self.0.borrow().contains_key(&line)
    }

    /// Each comment is given out once, so copies of code do not repeat it.
    pub fn take(&self, line: u32) -> Vec<String> {
        self.0.borrow_mut().remove(&line).unwrap_or_default()
    }
}

/// The comment above a function's macro, and then a line that says what the function is.
pub(super) fn description(function: &Function, program: &Program, ast: &Ast) -> Vec<String> {
    let at = function.at;
    let (comment, summary) = match function.origin {
        Origin::Main => (&ast.comment[..], "The main program.".to_owned()),
        Origin::Macro(name) => {
            (&ast.macros[&name].comment[..], format!("Macro {name}, from line {}.", at.line))
        }
        Origin::Export(name) => {
            (&ast.macros[&name].comment[..], format!("Calls macro {name}, from line {}.", at.line))
        }
        Origin::Prologue(name) => {
            (&[][..], format!("The start of macro {name}, from line {}.", at.line))
        }
        Origin::Argument(slot) => {
            let slot = &program.slots[slot];
            (&[][..], format!("Parameter {} of the call of {} at {at}.", slot.number, slot.owner))
        }
        Origin::Closing => (&[][..], "The end of the main program, which runs once.".to_owned()),
        Origin::Part => (&[][..], format!("Part of a long program or macro, from {at}.")),
    };
    comment.iter().map(|line| defused(line)).chain([summary]).collect()
}

/// Free of characters that could break a line or reorder text.
pub(super) fn defused(text: &str) -> String {
    let is_unsafe = |c: char| {
        c.is_control()
            || matches!(c, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.replace(is_unsafe, " ").trim().to_owned()
}
