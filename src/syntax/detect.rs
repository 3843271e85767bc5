//! Chooses the dialect of a source.
//!
//! What is a comment depends on the dialect, so the content is read twice by the real parser:
//! as 79, to see whether anything contradicts that, and as 2002, which contains the rest.

use std::collections::BTreeSet;
use std::path::Path;

use super::ast::{Arithmetic, Op};
use super::lexer::{Lexer, Malformed, Token};
use super::{Dialect, Extent, Position, Source, Span, displayable, parse};
use crate::diagnostic::{Diagnostic, Severity};

pub(super) const PRAGMA: &str = "mouse2c: dialect=";

#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub dialect: Dialect,
    /// Completes "because ...".
    pub reason: String,
    /// Present when another guess would make the program do something else.
    pub note: Option<Diagnostic>,
    /// It rests on the content alone.
    pub guessed: bool,
}

impl Choice {
    fn new(dialect: Dialect, reason: impl Into<String>) -> Self {
        Self { dialect, reason: reason.into(), note: None, guessed: false }
    }

    fn noting(mut self, span: Span, consequence: &str, alternative: Dialect) -> Self {
        let Self { dialect, reason, .. } = &self;
        let message = format!("read as dialect {dialect} because {reason}, so {consequence}");
        let hint = format!("to choose, pass `--dialect {alternative}` or `--dialect {dialect}`");
        let hint = format!("{hint}, or add the comment `~ {PRAGMA}{dialect}`");
        self.note = Some(Diagnostic::new(Severity::Note, span, message).with_hint(hint));
        self
    }
}

pub(crate) fn choose_dialect(
    source: &Source,
    asked: Option<Dialect>,
) -> Result<Choice, Diagnostic> {
    if let Some(dialect) = asked {
        return Ok(Choice::new(dialect, "it was asked for"));
    }
    if let Some(dialect) = named_in_comment(source)? {
        return Ok(Choice::new(dialect, "a comment names it"));
    }
    let extension = Path::new(source.name()).extension().unwrap_or_default().to_ascii_lowercase();
    let by_extension = |dialect| Choice::new(dialect, "the file's extension names it");
    Ok(match extension.to_str() {
        Some("m79") => by_extension(Dialect::Mouse79),
        Some("m83") => by_extension(Dialect::Mouse83),
        Some("m02") => by_extension(Dialect::Mouse2002),
        _ => {
            let as_79 = evidence_of_79(source).map(|reason| Choice::new(Dialect::Mouse79, reason));
            Choice { guessed: true, ..as_79.unwrap_or_else(|| later_dialect(source)) }
        }
    })
}

fn named_in_comment(source: &Source) -> Result<Option<Dialect>, Diagnostic> {
    let (mut start, mut in_string) = (0, false);
    for (line, bytes) in (1..=5).zip(source.text().split(|&byte| byte == b'\n')) {
        let marker = bytes.iter().position(|&byte| {
            in_string ^= byte == b'"';
            !in_string && matches!(byte, b'~' | b'\'')
        });
        let comment = displayable(&bytes[marker.unwrap_or(bytes.len())..]);
        if let Some((_, rest)) = comment.split_once(PRAGMA) {
            let is_name = |c: &char| c.is_ascii_alphanumeric() || *c == '-';
            let name: String = rest.trim_start().chars().take_while(is_name).collect();
            let at = Position { line, column: 1 };
            let span = Span { start, end: start + bytes.len() as u32, at };
            let names = Dialect::ALL.map(Dialect::name).join(", ");
            return Dialect::from_name(&name).map(Some).ok_or_else(|| {
                Diagnostic::error(span, format!("unknown dialect `{name}`"))
                    .with_hint(format!("the dialects are {names}"))
            });
        }
        start += bytes.len() as u32 + 1;
    }
    Ok(None)
}

/// The tokens of each body, the main program first, with a [`Token::End`] on either side.
fn tokens(source: &Source, dialect: Dialect) -> Vec<Vec<(Token, Span)>> {
    let lex = |extent| {
        let mut lexer = Lexer::over(source.text(), dialect.properties(), extent);
        let mut tokens = vec![(Token::End, Span { end: extent.start, ..extent })];
        loop {
            let (token, span) = lexer.next();
            tokens.push((token.clone(), span));
            match token {
                Token::OpenCall(_) => _ = lexer.skip_letters(),
                Token::End => return tokens,
                _ => {}
            }
        }
    };
    parse(source, dialect, Extent::WholeProgram).code.into_iter().map(lex).collect()
}

fn evidence_of_79(source: &Source) -> Option<&'static str> {
    let (mut parameter, mut later_operator, mut prose) = (false, false, false);
    let (mut later_apostrophe, mut address, mut store) = (false, false, false);
    for pair in tokens(source, Dialect::Mouse79).iter().flat_map(|body| body.windows(2)) {
        let [(token, span), (next, next_span)] = pair else { continue };
        match (token, next) {
            (Token::Bad(Malformed::Character(':' | '~') | Malformed::Incomplete('%')), _) => {
                return None;
            }
            (Token::Bad(Malformed::Character(c)), _) => later_operator |= "<>\\&_|".contains(*c),
            (Token::Op(Op::Parameter(_)), _) => match source.text()[span.range()] {
                [_, b'A'..=b'Z'] => parameter = true,
                _ => later_operator = true,
            },
            (Token::Letter(_), Token::Op(Op::Fetch)) => {}
            (Token::Letter(_), _) => address = true,
            (_, Token::OpenIf | Token::Op(Op::BreakUnless | Op::PrintNumber)) => {}
            (Token::Op(Op::Store(_)), _) => store = true,
            _ => {}
        }
        let gap = &source.text()[span.end as usize..next_span.start as usize];
        let glued =
            gap.starts_with(b"'") && matches!(token, Token::Op(Op::PrintNumber | Op::ReadNumber));
        later_apostrophe |= glued;
        for line in gap.split(|&byte| byte == b'\n') {
            let Some(marker) = line.iter().position(|&byte| byte == b'\'') else { continue };
            prose |= is_prose(&line[marker + 1..]);
            later_apostrophe |= line.contains(&b':') || line.windows(2).any(|two| two == b"!'");
        }
    }
    match () {
        () if parameter => Some("it names a parameter as `%A` does"),
        () if later_operator => None,
        () if prose => Some("prose follows `'`"),
        () if store && address && !later_apostrophe => Some("it stores with `=`"),
        () => None,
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

fn later_dialect(source: &Source) -> Choice {
    let (mut has_else, mut lower_case, mut fetched_first) = (false, false, false);
    let (mut division, mut upper_case_in_macro) = (None, None);
    for (index, body) in tokens(source, Dialect::Mouse2002).iter().enumerate() {
        let mut mentioned = BTreeSet::new();
        for pair in body.windows(2) {
            let [(token, span), (next, _)] = pair else { continue };
            let only_2002 = |reason| Choice::new(Dialect::Mouse2002, reason);
            match (token, &source.text()[span.range()]) {
                (_, [b'&', ..]) => return only_2002("it uses an `&` word"),
                (Token::Op(Op::Negate), _) => return only_2002("it negates with `_`"),
                (Token::Op(Op::Real(_)), text @ [b'0'..=b'9', .., b'0'..=b'9'])
                    if text.contains(&b'.') =>
                {
                    return only_2002("it has a number with a fraction");
                }
                (Token::Else, _) => has_else = true,
                (Token::Op(Op::Arithmetic(Arithmetic::Divide, _)), _) => {
                    division.get_or_insert(*span);
                }
                (Token::Letter('a'..='z'), _) => lower_case = true,
                (Token::Letter(letter), _) if index > 0 && mentioned.insert(*letter) => {
                    upper_case_in_macro.get_or_insert(*span);
                    fetched_first |= matches!(next, Token::Op(Op::Fetch));
                }
                _ => {}
            }
        }
    }

    let global = "upper case in a macro is global";
    if has_else {
        let choice = Choice::new(Dialect::Mouse2002, "it uses `|`");
        return match (division, upper_case_in_macro) {
            (Some(span), _) => choice.noting(span, "`/` is real division", Dialect::Mouse83),
            (None, Some(span)) => choice.noting(span, global, Dialect::Mouse83),
            (None, None) => choice,
        };
    }
    let cpm = |reason, span| {
        Choice::new(Dialect::Mouse83Cpm, reason).noting(span, global, Dialect::Mouse83)
    };
    let mouse83 = Choice::new(Dialect::Mouse83, "nothing in it belongs to another dialect");
    match upper_case_in_macro {
        Some(span) if lower_case => cpm("it has variables in both cases", span),
        Some(span) if fetched_first => cpm("a macro fetches a variable it has not set", span),
        Some(span) => mouse83.noting(span, "upper case in a macro is local", Dialect::Mouse83Cpm),
        None => mouse83,
    }
}
