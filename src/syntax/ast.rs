//! The tree that both the interpreter and the translator start from.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;

pub(crate) use super::dialect::FRAME_CELLS;
use super::dialect::Properties;
use super::source::{Source, Span};
use crate::operators::{Arithmetic, Comparison};
use crate::words::{Meaning, Word};

#[derive(Clone, Debug)]
pub(crate) struct Ast {
    pub main: Block,
    /// The comment lines before the main program, without their markers.
    pub comment: Vec<String>,
    pub macros: BTreeMap<MacroName, Macro>,
    /// The comments inside the main program and the macros, in order.
    pub notes: Vec<Note>,
    /// Whether numbers are doubles.
    pub reals: bool,
    /// The address of `A` in the main program.
    pub origin: i64,
    /// How many variables the main program has.
    pub globals: i64,
}

#[derive(Clone, Debug)]
pub(crate) struct Note {
    /// The line of the code that it describes: its own, or the next that has any.
    pub line: u32,
    /// The lines of the macro or main program that it is in.
    pub body: RangeInclusive<u32>,
    pub text: String,
}

/// A letter, in upper case unless the dialect tells the cases apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct MacroName(u8);

impl MacroName {
    pub const COUNT: usize = 52;

    pub fn new(letter: char, dialect: Properties) -> Option<Self> {
        let name = if dialect.has_52_names { letter } else { letter.to_ascii_uppercase() };
        letter.is_ascii_alphabetic().then_some(Self(name as u8))
    }

    pub fn index(self) -> usize {
        match self.0 {
            b'a'.. => usize::from(self.0 - b'a') + 26,
            _ => usize::from(self.0 - b'A'),
        }
    }

    /// What stands for it in a snake-case identifier.
    pub fn stem(self) -> String {
        let prefix = if self.0.is_ascii_lowercase() { "lower_" } else { "" };
        format!("{prefix}{}", char::from(self.0.to_ascii_lowercase()))
    }
}

impl fmt::Display for MacroName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", char::from(self.0))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Macro {
    /// The `$X`.
    pub span: Span,
    /// Ends in [`Op::Return`] or [`Op::Stop`].
    pub body: Block,
    /// The comment lines directly above the definition, without their markers.
    pub comment: Vec<String>,
    /// The word that its calls most often spell out, as `#Quicksort` does.
    pub title: Option<String>,
    /// Whether the main program can reach it.
    pub called: bool,
}

pub(crate) type Block = Vec<Node>;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub op: Op,
    /// The operator alone: of a bracketed construct, its opener.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Op {
    /// Wrapped to 64 bits; a narrower `--int-bits` is applied later.
    Integer(i64),
    Real(f64),
    /// `'c`
    Character(u8),
    Variable(Variable),
    Fetch,
    /// In normal order the address is on top.
    Store(Order),
    Arithmetic(Arithmetic, Order),
    Compare(Comparison),
    Negate,
    PrintText(Box<[u8]>),
    PrintNumber,
    PrintByte,
    ReadNumber,
    ReadByte,
    /// `&F" text"`
    WriteText(Box<[u8]>),
    Word(&'static Word),
    If(Block, Block),
    Loop(Block),
    /// `( S [ T ) U ]`. The body is S, [`Op::While`] and T; the tail is U, which only `^` reaches.
    DoWhile {
        body: Block,
        tail: Block,
    },
    /// The `[` of a do-while: as `^`, but it skips the tail.
    While,
    /// `^`
    BreakUnless,
    Continue,
    Call(MacroName, Vec<Block>),
    /// Runs a parameter: the one numbered here, from 1, or else the one whose number is popped.
    Parameter(Option<i64>),
    Return,
    Stop,
    /// `&QUIT` and `&EXIT`, which differ from `$` only in leaving the REPL.
    Quit,
    Trace(bool),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    /// As written, in either case.
    pub letter: char,
    /// In the main program's frame, rather than that of the macro it is written in.
    pub global: bool,
    /// Its distance from the start of that frame.
    index: u8,
}

impl Variable {
    pub fn new(letter: char, in_macro: bool, dialect: Properties) -> Self {
        let is_upper = letter.is_ascii_uppercase();
        let global = !in_macro || dialect.has_52_names || is_upper && dialect.upper_case_is_global;
        let first = if dialect.has_52_names && !is_upper { FRAME_CELLS as u8 } else { 0 };
        Self { letter, global, index: first + (letter.to_ascii_uppercase() as u8 - b'A') }
    }

    pub fn index(self) -> i64 {
        self.index.into()
    }
}

impl Op {
    /// How many values it takes and leaves, if that is always the same.
    pub fn arity(&self) -> Option<(usize, usize)> {
        Some(match self {
            Self::Integer(_) | Self::Real(_) | Self::Character(_) | Self::Variable(_) => (0, 1),
            Self::ReadNumber | Self::ReadByte => (0, 1),
            Self::Fetch | Self::Negate => (1, 1),
            Self::Store(_) => (2, 0),
            Self::Arithmetic(..) | Self::Compare(_) => (2, 1),
            Self::PrintNumber | Self::PrintByte | Self::WriteText(_) => (1, 0),
            Self::BreakUnless | Self::While => (1, 0),
            Self::PrintText(_) | Self::Trace(_) => (0, 0),
            Self::Word(word) => return word_arity(word),
            _ => return None,
        })
    }

    /// The number that a literal pushes.
    pub fn literal(&self) -> Option<f64> {
        match *self {
            Self::Integer(number) => Some(number as f64),
            Self::Real(number) => Some(number),
            _ => None,
        }
    }

    /// The code inside it, in source order.
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        let (pair, rest) = match self {
            Self::If(first, second) | Self::DoWhile { body: first, tail: second } => {
                (Some([first, second]), &[][..])
            }
            Self::Loop(body) => (None, std::slice::from_ref(body)),
            Self::Call(_, arguments) => (None, &arguments[..]),
            _ => (None, &[][..]),
        };
        pair.into_iter().flatten().chain(rest)
    }

    pub fn blocks_mut(&mut self) -> Vec<&mut Block> {
        match self {
            Self::If(first, second) | Self::DoWhile { body: first, tail: second } => {
                vec![first, second]
            }
            Self::Loop(body) => vec![body],
            Self::Call(_, arguments) => arguments.iter_mut().collect(),
            _ => Vec::new(),
        }
    }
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Normal,
    Reversed,
}

impl Order {
    pub fn arrange<T>(self, below: T, top: T) -> (T, T) {
        match self {
            Self::Normal => (below, top),
            Self::Reversed => (top, below),
        }
    }
}

impl Node {
    /// The operator as a trace shows it: one short line of printable ASCII.
    pub fn operator(&self, source: &Source) -> String {
        const LONGEST: usize = 24;
        let written = &source.text()[self.span.range()];
        match self.op {
            Op::Stop => "$".to_owned(),
            _ => {
                let printable = |&byte: &u8| match byte {
                    b' '..=b'~' => char::from(byte),
                    b'\t' | b'\n' => ' ',
                    _ => '?',
                };
                let shown: String = written.iter().take(LONGEST).map(printable).collect();
                if written.len() > LONGEST { shown + "..." } else { shown }
            }
        }
    }
}

/// If `nodes` start with strings, how many there are and what they print. They are one write, so
/// that every engine blames the same one, the last, if it fails.
pub(crate) fn leading_text(nodes: &[Node]) -> (usize, Vec<u8>) {
    let texts = nodes.iter().map_while(|node| match &node.op {
        Op::PrintText(text) => Some(&**text),
        _ => None,
    });
    let texts: Vec<_> = texts.collect();
    (texts.len(), texts.concat())
}

/// Visits every node of `block` in source order, those in parameters too.
pub(crate) fn walk<'a>(block: &'a [Node], visit: &mut impl FnMut(&'a Node)) {
    for node in block {
        visit(node);
        node.op.blocks().for_each(|inner| walk(inner, visit));
    }
}

impl Ast {
    /// The main program and every macro.
    pub fn bodies(&self) -> impl Iterator<Item = &Block> {
        std::iter::once(&self.main).chain(self.macros.values().map(|definition| &definition.body))
    }

    /// Whether there is a `{` in the main program or a macro that it calls; or, with
    /// `uncalled_too`, in any macro.
    pub fn turns_tracing_on(&self, uncalled_too: bool) -> bool {
        let macros = self.macros.values().filter(|definition| definition.called || uncalled_too);
        let mut found = false;
        for block in macros.map(|definition| &definition.body).chain([&self.main]) {
            walk(block, &mut |node| found |= matches!(node.op, Op::Trace(true)));
        }
        found
    }
}
