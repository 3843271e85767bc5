//! Mouse-2002's `&` words: what kinds there are, and how to find one. `table` lists them.

mod host;
mod table;

use crate::operators::{BitOp, Comparison};
use crate::runtime::{At, Outcome};
pub(crate) use host::Host;
pub(crate) use table::WORDS;

#[derive(Debug)]
pub(crate) struct Word {
    pub name: &'static str,
    pub meaning: Meaning,
}

#[derive(Debug)]
pub(crate) enum Meaning {
    /// Pops values, then pushes those listed; 0 is the deepest one popped.
    Shuffle {
        pops: usize,
        pushes: &'static [usize],
    },
    Constant(f64),
    /// Pops the routines' arguments once, and pushes the result of each that has one.
    Routines(&'static [(Routine, Evaluate)]),
    /// The rest are operators, which the optimiser sees through.
    Compare(Comparison),
    Bits(BitOp),
    Not,
    Absolute,
    Square,
    Truncate,
    Round,
    StoreElement,
    FetchElement,
    ClearStack,
    PrintStack,
    Continue,
    Quit,
}

/// A function that the C and the Rust runtime both define, under one name.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Routine {
    pub symbol: &'static str,
    /// The machine's state that it uses. Rust passes these first; C keeps them in globals.
    pub parts: &'static [Part],
    pub arity: usize,
    pub returns: bool,
    /// If it can fail, its last argument is the position to blame.
    pub fallible: bool,
}

impl Routine {
    pub fn is_pure(&self) -> bool {
        self.parts.is_empty() && !self.fallible
    }

    /// Settings are changed only by routines that use nothing else and push nothing.
    pub fn changes(&self, part: Part) -> bool {
        let is_setting = matches!(part, Part::Format | Part::Angle | Part::Clock | Part::Tracer);
        !is_setting || self.parts.len() == 1 && !self.returns
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Part {
    Input,
    Output,
    Stack,
    Format,
    Angle,
    Random,
    Clock,
    Files,
    Tracer,
    /// What the fast version has done with files and the clock.
    Journal,
}

/// Calls a routine for the interpreter, with its arguments deepest first.
pub(crate) type Evaluate = fn(&mut Host, &[f64], At) -> Outcome<Option<f64>>;

pub(crate) fn find(name: &str) -> Option<&'static Word> {
    WORDS.iter().find(|word| word.name.eq_ignore_ascii_case(name))
}

/// The longest word that `text` starts with, where punctuation comes next.
pub(crate) fn at_start_of(text: &str) -> Option<&'static Word> {
    let mut ends = text.char_indices().rev().filter(|(_, c)| !c.is_alphanumeric());
    ends.find_map(|(end, _)| find(&text[..end]))
}

/// The word that `name` is most likely a slip for.
pub(crate) fn nearest(name: &str) -> Option<&'static Word> {
    let name = name.to_uppercase();
    let likeness = |word: &Word| strsim::jaro_winkler(&name, word.name);
    let distance = |word: &Word| strsim::damerau_levenshtein(&name, word.name);
    let plausible = |word: &&Word| likeness(word) > 0.8 || distance(word) * 3 <= name.len();
    WORDS
        .iter()
        .filter(plausible)
        .min_by(|a, b| distance(a).cmp(&distance(b)).then(likeness(b).total_cmp(&likeness(a))))
}
