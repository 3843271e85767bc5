//! Classifies the whole text with the real lexer, so that colours are right in every dialect.

use crate::Dialect;
use crate::syntax::ast::{MacroName, Op, Variable};
use crate::syntax::{Lexeme, Parsed, Position, Source, Span};

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub span: Span,
    pub class: Class,
    /// `None` outside code.
    pub(super) lexeme: Option<Lexeme>,
    /// The macro that it is written in.
    pub(super) owner: Option<MacroName>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Class {
    Number,
    Text,
    Comment,
    /// Between macros, where nothing is executed.
    Prose,
    Variable(Variable),
    Call(MacroName),
    Definition(MacroName),
    /// With its number, unless that is computed.
    Parameter(Option<i64>),
    Word,
    Operator,
    Control,
    Invalid,
}

pub(super) fn classify(source: &Source, dialect: Dialect, draft: &Parsed) -> Vec<Token> {
    let outside = |span, class| Token { span, class, lexeme: None, owner: None };
    let mut tokens: Vec<_> =
        draft.comments.iter().map(|&span| outside(span, Class::Comment)).collect();
    for section in &draft.outline {
        let owner = section.name.map(|(name, _)| name);
        let heading = section.name.map(|(name, span)| outside(span, Class::Definition(name)));
        tokens.extend(heading.map(|token| Token { owner, ..token }));
        for (lexeme, mut span) in section.lexemes(source, dialect) {
            let mut class = class_of(&lexeme, &source.text()[span.range()], owner, dialect);
            if class == Class::Parameter(None)
                && let Some(number) = tokens.last().and_then(whole_number)
                && let Some(digits) = tokens.pop_if(|last| last.span.end == span.start)
            {
                (class, span) =
                    (Class::Parameter(Some(number)), Span { end: span.end, ..digits.span });
            }
            tokens.push(Token { span, class, lexeme: Some(lexeme), owner });
        }
    }
    tokens.sort_by_key(|token| token.span.start);

    let (text, mut covered, mut rest) = (source.text(), 0, Vec::new());
    let ends = tokens.iter().map(|token| token.span.range()).chain(Some(text.len()..text.len()));
    for next in ends {
        let gap = text.get(covered..next.start).unwrap_or_default();
        let (start, words) = (next.start - gap.trim_ascii_start().len(), gap.trim_ascii());
        let class = if matches!(words, b"$" | b"$$") { Class::Control } else { Class::Prose };
        let span =
            Span { start: start as u32, end: (start + words.len()) as u32, at: Position::START };
        rest.extend((!words.is_empty()).then(|| outside(span, class)));
        covered = covered.max(next.end);
    }
    tokens.append(&mut rest);
    tokens.sort_by_key(|token| token.span.start);
    tokens
}

fn class_of(lexeme: &Lexeme, written: &[u8], owner: Option<MacroName>, dialect: Dialect) -> Class {
    match *lexeme {
        Lexeme::Bad(_) => Class::Invalid,
        Lexeme::Op(Op::PrintText(_) | Op::WriteText(_) | Op::Character(_)) => Class::Text,
        Lexeme::Op(_) if written.starts_with(b"&") => Class::Word,
        Lexeme::Op(Op::Integer(_) | Op::Real(_)) => Class::Number,
        Lexeme::Op(Op::Parameter(number)) => Class::Parameter(number),
        Lexeme::Letter(letter) => {
            Class::Variable(Variable::new(letter, owner.is_some(), dialect.properties()))
        }
        Lexeme::OpenCall(name) => Class::Call(name),
        Lexeme::Op(Op::BreakUnless | Op::Return) => Class::Control,
        Lexeme::Op(_) => Class::Operator,
        _ => Class::Control,
    }
}

pub(super) fn whole_number(token: &Token) -> Option<i64> {
    match (token.class, token.lexeme.as_ref()?) {
        (Class::Number, &Lexeme::Op(Op::Integer(number))) => Some(number),
        (Class::Number, &Lexeme::Op(Op::Real(number))) => Some(number as i64),
        _ => None,
    }
}
