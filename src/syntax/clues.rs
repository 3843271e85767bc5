//! What the content of a source says about its dialect.
//!
//! What is a comment depends on the dialect, so the content is read twice by the real parser:
//! as 79, to see whether anything contradicts that, and as 2002, which contains the rest.

use std::collections::{BTreeMap, BTreeSet};

use super::ast::Op;
use super::dialect::Dialect;
use super::lexer::{Lexeme, Malformed};
use super::resolve::{Extent, Section, parse};
use super::source::{Source, Span};
use crate::operators::Arithmetic;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Clue {
    // Read as 79.
    /// A `~` comment. What it says is no clue.
    Tilde,
    /// `:` or `1%`, which no text in 79 has.
    LaterSyntax,
    /// One that 79 would ignore, such as `<`.
    LaterOperator,
    /// `!'`, or a comment that looks like code.
    LaterApostrophe,
    NamedParameter,
    Prose,
    /// An `=` whose result nothing tests or prints.
    StoreWithEquals,
    /// A variable that is not fetched.
    Address,

    // Read as 2002.
    Word,
    Negation,
    Fraction,
    Else,
    Division,
    Character,
    /// A line break or a tab in a string.
    Layout,
    LowerCaseVariable,
    UpperCaseInMacro,
    /// A macro's first mention of an upper-case variable is a fetch.
    FetchedFirst,
    MacroInBothCases,
}

/// Each clue with the first place that gives it.
pub(super) struct Clues<'a> {
    source: &'a Source,
    found: BTreeMap<Clue, Span>,
}

type Placed = (Lexeme, Span);

impl<'a> Clues<'a> {
    pub fn in_source(source: &'a Source) -> Self {
        let mut clues = Self { source, found: BTreeMap::new() };
        for section in parse(source, Dialect::Mouse79, Extent::WholeProgram).outline {
            clues.each_pair(section, Dialect::Mouse79, Self::read_as_79);
        }
        let mut defined = BTreeMap::new();
        for section in parse(source, Dialect::Mouse2002, Extent::WholeProgram).outline {
            let mut mentioned = section.name.map(|_| BTreeSet::new());
            clues.each_pair(section, Dialect::Mouse2002, |clues, first, next| {
                clues.read_as_2002(first, next, mentioned.as_mut())
            });
            if let Some((name, span)) = section.name {
                let written = source.text()[span.range()].last();
                if *defined.entry(name).or_insert(written) != written {
                    clues.add(Clue::MacroInBothCases, span);
                }
            }
        }
        clues
    }

    pub fn place(&self, clue: Clue) -> Option<Span> {
        self.found.get(&clue).copied()
    }

    pub fn has(&self, clue: Clue) -> bool {
        self.found.contains_key(&clue)
    }

    fn add(&mut self, clue: Clue, span: Span) {
        self.found.entry(clue).or_insert(span);
    }

    /// Visits each token with the next. A [`Lexeme::End`] stands on either side of them. In 79
    /// a `~` takes in the rest of its line.
    fn each_pair(
        &mut self,
        section: Section,
        dialect: Dialect,
        mut visit: impl FnMut(&mut Self, &Placed, &Placed),
    ) {
        let (code, tokens) = (section.code, section.lexemes(self.source, dialect));
        let mut first = (Lexeme::End, Span { end: code.start, ..code });
        for mut next in tokens.chain([(Lexeme::End, Span { start: code.end, ..code })]) {
            if next.1.start < first.1.end && !matches!(next.0, Lexeme::End) {
                continue;
            }
            if let Lexeme::Bad(Malformed::Character('~')) = next.0 {
                let rest = &self.source.text()[next.1.end as usize..code.end as usize];
                next.1.end += rest.iter().take_while(|&&byte| byte != b'\n').count() as u32;
            }
            visit(self, &first, &next);
            first = next;
        }
    }

    fn read_as_79(&mut self, (token, span): &Placed, (next, next_span): &Placed) {
        let text = self.source.text();
        let clue = match (token, next) {
            (Lexeme::Bad(Malformed::Character('~')), _) => Some(Clue::Tilde),
            (Lexeme::Bad(Malformed::Character(':') | Malformed::Incomplete('%')), _) => {
                Some(Clue::LaterSyntax)
            }
            (Lexeme::Bad(Malformed::Character('<' | '>' | '\\' | '&' | '_' | '|')), _) => {
                Some(Clue::LaterOperator)
            }
            (Lexeme::Op(Op::Parameter(_)), _) => match text[span.range()] {
                [_, b'A'..=b'Z'] => Some(Clue::NamedParameter),
                _ => Some(Clue::LaterOperator),
            },
            (Lexeme::Letter(_), Lexeme::Op(Op::Fetch)) => None,
            (Lexeme::Letter(_), _) => Some(Clue::Address),
            (_, Lexeme::OpenIf | Lexeme::Op(Op::BreakUnless | Op::PrintNumber)) => None,
            (Lexeme::Op(Op::Store(_)), _) => Some(Clue::StoreWithEquals),
            _ => None,
        };
        clue.into_iter().for_each(|clue| self.add(clue, *span));

        let gap = &text[span.end as usize..next_span.start as usize];
        if gap.starts_with(b"'") && matches!(token, Lexeme::Op(Op::PrintNumber | Op::ReadNumber)) {
            self.add(Clue::LaterApostrophe, *span);
        }
        for line in gap.split(|&byte| byte == b'\n') {
            let Some(marker) = line.iter().position(|&byte| byte == b'\'') else { continue };
            if is_prose(&line[marker + 1..]) {
                self.add(Clue::Prose, *span);
            }
            if line.contains(&b':') || line.windows(2).any(|two| two == b"!'") {
                self.add(Clue::LaterApostrophe, *span);
            }
        }
    }

    /// In a macro, `mentioned` has its upper-case variables so far.
    fn read_as_2002(
        &mut self,
        (token, span): &Placed,
        (next, _): &Placed,
        mentioned: Option<&mut BTreeSet<char>>,
    ) {
        let clue = match (token, &self.source.text()[span.range()]) {
            (_, [b'&', ..]) => Clue::Word,
            (Lexeme::Op(Op::Negate), _) => Clue::Negation,
            (Lexeme::Op(Op::Real(_)), text @ [.., b'0'..=b'9']) if text.contains(&b'.') => {
                Clue::Fraction
            }
            (Lexeme::Else, _) => Clue::Else,
            (Lexeme::Op(Op::Arithmetic(Arithmetic::Divide, _)), _) => Clue::Division,
            (Lexeme::Op(Op::Character(_)), _) => Clue::Character,
            (Lexeme::Op(Op::PrintText(_)), text)
                if text.contains(&b'\n') || text.contains(&b'\t') =>
            {
                Clue::Layout
            }
            (Lexeme::Letter('a'..='z'), _) => Clue::LowerCaseVariable,
            (&Lexeme::Letter(letter), _) => {
                let Some(mentioned) = mentioned else { return };
                if mentioned.insert(letter) && matches!(next, Lexeme::Op(Op::Fetch)) {
                    self.add(Clue::FetchedFirst, *span);
                }
                Clue::UpperCaseInMacro
            }
            _ => return,
        };
        self.add(clue, *span);
    }
}

/// Whether the text after `'` has a word in it before anything that would, in 83, hold words.
fn is_prose(text: &[u8]) -> bool {
    // In 83 the first byte is a character literal, so it opens nothing.
    let end = text.iter().skip(1).position(|byte| b"\"~#$&".contains(byte));
    let text = &text[..end.map_or(text.len(), |index| index + 1)];
    let is_variable = |rest: &[u8]| matches!(rest, [b':' | b'.', ..]);
    (0..text.len()).any(|index| match &text[index..] {
        [a, b, c, ..] if [a, b, c].iter().all(|byte| byte.is_ascii_alphabetic()) => true,
        [a, b, rest @ ..] => {
            a.is_ascii_alphabetic() && b.is_ascii_alphabetic() && !is_variable(rest)
        }
        _ => false,
    })
}
