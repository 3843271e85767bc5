//! Tokens on demand. The parser drives the lexer because the text between macros is not Mouse
//! and must not be tokenised.

use super::ast::{MacroName, Op, Order};
use super::dialect::Properties;
use super::source::{Position, Source, Span, displayable, first_character};
use crate::operators::{Arithmetic, Comparison};
use crate::words::{self, Meaning, Word};

const WORD_ENDS: &str = "&;$~,[]()|^@#";
/// U+0093 and U+0094 are where Windows-1252 keeps them.
pub(super) const CURLY_QUOTES: &str = "“”„«»\u{93}\u{94}";

#[derive(Clone, Debug)]
pub(crate) enum Lexeme {
    /// An operator that means the same wherever it stands.
    Op(Op),
    Letter(char),
    OpenIf,
    Else,
    CloseIf,
    OpenLoop,
    CloseLoop,
    OpenCall(MacroName),
    Comma,
    Semicolon,
    Dollar,
    End,
    Bad(Malformed),
}

#[derive(Clone, Debug)]
pub(crate) enum Malformed {
    Character(char),
    Word {
        name: String,
        closed: bool,
        nearest: Option<&'static str>,
    },
    /// A word with something directly after it that does not end one.
    Glued(&'static str),
    UnclosedString,
    /// What stands between two curly quotes on one line.
    CurlyString(String),
    /// `#`, `%` or `'` without what must follow it.
    Incomplete(char),
}

pub(super) struct Lexer<'a> {
    text: &'a [u8],
    dialect: Properties,
    offset: usize,
    at: Position,
    unknown_words: usize,
    /// Those passed so far.
    pub comments: Vec<Span>,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a Source, dialect: Properties) -> Self {
        let text = source.text();
        let whole = Span { start: 0, end: text.len() as u32, at: source.start() };
        let mut lexer = Self::over(text, dialect, whole);
        if text.starts_with(b"#!") {
            lexer.skip_while(|c| c != '\n');
        }
        lexer
    }

    /// A lexer for one stretch of the text.
    pub fn over(text: &'a [u8], dialect: Properties, span: Span) -> Self {
        let (text, offset) = (&text[..span.end as usize], span.start as usize);
        Self { text, dialect, offset, at: span.at, unknown_words: 0, comments: Vec::new() }
    }

    /// An empty span at the next character.
    pub fn here(&self) -> Span {
        Span { start: self.offset as u32, end: self.offset as u32, at: self.at }
    }

    pub fn since(&self, start: Span) -> Span {
        Span { end: self.offset as u32, ..start }
    }

    pub fn next(&mut self) -> (Lexeme, Span) {
        self.skip_blanks_and_comments();
        let start = self.here();
        (self.token(), self.since(start))
    }

    /// The tokens up to the end. A call's takes in the name that it spells out.
    pub fn into_tokens(mut self) -> impl Iterator<Item = (Lexeme, Span)> {
        std::iter::from_fn(move || match self.next() {
            (Lexeme::End, _) => None,
            (token @ Lexeme::OpenCall(_), span) => {
                let end = span.end - 1 + self.skip_letters().len() as u32;
                Some((token, Span { end, ..span }))
            }
            other => Some(other),
        })
    }

    /// Skips text that is never executed, up to and including the next `$X`.
    pub fn next_definition(&mut self) -> Option<(MacroName, Span)> {
        loop {
            self.skip_blanks_and_comments();
            let start = self.here();
            if self.at_end_of_text() {
                return None;
            }
            if self.bump() == Some('$')
                && let Some(name) = self.macro_name()
            {
                return Some((name, self.since(start)));
            }
        }
    }

    /// Goes back to the start of a token.
    pub fn rewind(&mut self, token: Span) {
        (self.offset, self.at) = (token.start as usize, token.at);
        while self.comments.pop_if(|comment| comment.start >= token.start).is_some() {}
    }

    pub fn before_letter(&self) -> bool {
        self.peek().is_some_and(|c| c.is_ascii_alphabetic())
    }

    /// Skips the rest of a macro's name in a call, as the `anoi` of `#Hanoi`, and returns the
    /// name's first word.
    pub fn skip_letters(&mut self) -> &'a [u8] {
        let start = self.offset - 1;
        self.skip_while(char::is_alphabetic);
        let word = &self.text[start..self.offset];
        loop {
            self.skip_while(char::is_alphabetic);
            self.skip_blanks_and_comments();
            if !self.before_letter() {
                return word;
            }
        }
    }

    fn token(&mut self) -> Lexeme {
        if self.at_end_of_text() {
            return Lexeme::End;
        }
        let start = self.offset;
        let Some(first) = self.bump() else { return Lexeme::End };
        let Properties { original_syntax, reals, reversed_operands, .. } = self.dialect;
        let later = !original_syntax;
        let order = if reversed_operands { Order::Reversed } else { Order::Normal };
        Lexeme::Op(match first {
            'A'..='Z' => return Lexeme::Letter(first),
            'a'..='z' if later => return Lexeme::Letter(first),
            '[' => return Lexeme::OpenIf,
            '|' if later => return Lexeme::Else,
            ']' => return Lexeme::CloseIf,
            '(' => return Lexeme::OpenLoop,
            ')' => return Lexeme::CloseLoop,
            ',' => return Lexeme::Comma,
            ';' => return Lexeme::Semicolon,
            '$' => return Lexeme::Dollar,
            '#' => return self.named('#', Lexeme::OpenCall),
            '%' if original_syntax => {
                let parameter = |name: MacroName| Op::Parameter(Some(name.index() as i64 + 1));
                return self.named('%', |name| Lexeme::Op(parameter(name)));
            }
            '"' => return self.string(Op::PrintText),
            '\'' => return self.character_literal(),
            '&' if later => return self.word(),
            '0'..='9' => self.number(start),
            '.' => Op::Fetch,
            '=' if original_syntax => Op::Store(Order::Reversed),
            ':' if later => Op::Store(Order::Normal),
            '+' => Op::Arithmetic(Arithmetic::Add, Order::Normal),
            '-' => Op::Arithmetic(Arithmetic::Subtract, order),
            '*' => Op::Arithmetic(Arithmetic::Multiply, Order::Normal),
            '/' => Op::Arithmetic(Arithmetic::Divide, order),
            '\\' if later => Op::Arithmetic(Arithmetic::Remainder, Order::Normal),
            '<' if later => Op::Compare(Comparison::Less),
            '=' => Op::Compare(Comparison::Equal),
            '>' if later => Op::Compare(Comparison::Greater),
            '_' if reals => Op::Negate,
            '!' if later && self.eat('\'') => Op::PrintByte,
            '!' => Op::PrintNumber,
            '?' if later && self.eat('\'') => Op::ReadByte,
            '?' => Op::ReadNumber,
            '^' => Op::BreakUnless,
            '%' => Op::Parameter(None),
            '@' => Op::Return,
            '{' | '}' if later => Op::Trace(first == '{'),
            _ if later && CURLY_QUOTES.contains(first) => return self.curly_string(first),
            _ => {
                if first.is_lowercase() {
                    self.skip_while(char::is_lowercase);
                }
                return Lexeme::Bad(Malformed::Character(first));
            }
        })
    }

    fn named(&mut self, marker: char, token: impl Fn(MacroName) -> Lexeme) -> Lexeme {
        self.macro_name().map_or(Lexeme::Bad(Malformed::Incomplete(marker)), token)
    }

    fn macro_name(&mut self) -> Option<MacroName> {
        let start = self.here();
        self.skip_while(|c| is_blank(c) && c != '\n');
        let name = self.bump().and_then(|letter| MacroName::new(letter, self.dialect));
        if name.is_none() {
            self.rewind(start);
        }
        name
    }

    fn number(&mut self, start: usize) -> Op {
        self.skip_while(|c| c.is_ascii_digit());
        if !self.dialect.reals {
            let digits = self.text[start..self.offset].iter().map(|digit| i64::from(digit - b'0'));
            return Op::Integer(digits.fold(0, |n: i64, d| n.wrapping_mul(10).wrapping_add(d)));
        }
        if self.eat('.') {
            self.skip_while(|c| c.is_ascii_digit());
        }
        let literal = displayable(&self.text[start..self.offset]);
        Op::Real(literal.parse().expect("digits with an optional fraction are a number"))
    }

    fn character_literal(&mut self) -> Lexeme {
        let Some(&byte) = self.text.get(self.offset) else {
            return Lexeme::Bad(Malformed::Incomplete('\''));
        };
        if byte.is_ascii() {
            self.bump();
        } else {
            // One byte, even of a longer character.
            self.offset += 1;
            self.at.column += 1;
        }
        let code = if matches!(byte, b'\n' | b'\t') { b' ' } else { byte };
        Lexeme::Op(Op::Character(code))
    }

    fn string(&mut self, op: fn(Box<[u8]>) -> Op) -> Lexeme {
        let start = self.offset;
        self.skip_while(|c| c != '"');
        let written = &self.text[start..self.offset];
        if !self.eat('"') {
            return Lexeme::Bad(Malformed::UnclosedString);
        }
        let printed = written.iter().map(|&byte| match byte {
            b'!' => b'\n',
            b'\n' | b'\t' if !self.dialect.strings_keep_layout => b' ',
            _ => byte,
        });
        Lexeme::Op(op(printed.collect()))
    }

    /// It never hides a definition or the end of a call, which count even in text that is not run.
    fn curly_string(&mut self, opener: char) -> Lexeme {
        let start = self.here();
        self.skip_while(|c| !"\n\"$;".contains(c) && !CURLY_QUOTES.contains(c));
        let written = displayable(&self.text[self.since(start).range()]);
        if self.bump().is_some_and(|closer| CURLY_QUOTES.contains(closer)) {
            return Lexeme::Bad(Malformed::CurlyString(written));
        }
        self.rewind(start);
        Lexeme::Bad(Malformed::Character(opener))
    }

    fn word(&mut self) -> Lexeme {
        if self.dialect.reals && matches!(self.text[self.offset..], [b'F' | b'f', b'"', ..]) {
            self.bump();
            self.bump();
            if self.peek().is_some_and(is_blank) {
                self.bump();
            }
            return self.string(Op::WriteText);
        }
        let start = self.here();
        self.skip_while(|c| !is_blank(c) && !WORD_ENDS.contains(c));
        let name = displayable(&self.text[self.since(start).range()]);
        let closed = self.eat('&');
        if let Some(word) = words::find(&name).filter(|_| self.dialect.reals) {
            return Lexeme::Op(operator_for(word));
        }
        // The searches are slow, and a file with this many faults is not Mouse.
        self.unknown_words += 1;
        let worth_searching = self.unknown_words < 100 && name.len() < 40;
        let glued = worth_searching.then(|| words::at_start_of(&name)).flatten();
        if let Some(word) = glued.filter(|_| self.dialect.reals && !closed) {
            // What follows may open a string, so it is read as it was meant.
            self.rewind(start);
            word.name.chars().for_each(|_| _ = self.bump());
            return Lexeme::Bad(Malformed::Glued(word.name));
        }
        let nearest = worth_searching.then(|| words::nearest(&name)).flatten();
        Lexeme::Bad(Malformed::Word { name, closed, nearest: nearest.map(|word| word.name) })
    }

    fn skip_blanks_and_comments(&mut self) {
        loop {
            self.skip_while(is_blank);
            let start = self.here();
            if !self.eat(self.dialect.comment_marker().into()) {
                return;
            }
            self.skip_while(|c| c != '\n');
            self.comments.push(self.since(start));
        }
    }

    fn at_end_of_text(&self) -> bool {
        let rest = &self.text[self.offset..];
        rest.is_empty() || self.dialect.original_syntax && rest.starts_with(b"$$")
    }

    fn peek(&self) -> Option<char> {
        first_character(&self.text[self.offset..]).map(|(c, _)| c)
    }

    fn bump(&mut self) -> Option<char> {
        let (c, length) = first_character(&self.text[self.offset..])?;
        self.offset += length;
        self.at = match c {
            '\n' => Position { line: self.at.line + 1, column: 1 },
            _ => Position { column: self.at.column + 1, ..self.at },
        };
        Some(c)
    }

    fn eat(&mut self, expected: char) -> bool {
        self.peek() == Some(expected) && self.bump().is_some()
    }

    fn skip_while(&mut self, skipped: impl Fn(char) -> bool) {
        while self.peek().is_some_and(&skipped) {
            self.bump();
        }
    }
}

/// How the text after a token would read as code.
pub(crate) fn lexemes_after(
    source: &Source,
    dialect: Properties,
    token: Span,
) -> impl Iterator<Item = (Lexeme, Span)> {
    let rest = Span { end: source.text().len() as u32, ..token };
    Lexer::over(source.text(), dialect, rest).into_tokens().skip(1)
}

/// Words that only respell an operator become that operator.
fn operator_for(word: &'static Word) -> Op {
    match word.meaning {
        Meaning::Constant(value) => Op::Real(value),
        Meaning::Compare(comparison) => Op::Compare(comparison),
        Meaning::Continue => Op::Continue,
        Meaning::Quit => Op::Quit,
        _ => Op::Word(word),
    }
}

/// Text pasted from the web brings spaces of every width, zero among them. U+0085 is left out
/// because that byte is an ellipsis in Windows-1252.
fn is_blank(c: char) -> bool {
    c.is_whitespace() && c != '\u{85}' || matches!(c, '\u{200b}' | '\u{feff}')
}
