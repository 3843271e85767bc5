//! Which tokens name the same thing, and the outline of a program.

use std::ops::Range;

use crate::ide::Document;
use crate::ide::tokens::{Class, Token};
use crate::syntax::ast::{MacroName, Op, Order};
use crate::syntax::{Lexeme, Span};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Symbol {
    Macro(MacroName),
    /// The macro whose frame it is in, and its place there.
    Variable(Option<MacroName>, i64),
    Parameter(MacroName, i64),
}

impl Symbol {
    pub fn of(token: &Token) -> Option<Self> {
        Some(match token.class {
            Class::Call(name) | Class::Definition(name) => Self::Macro(name),
            Class::Variable(each) => {
                Self::Variable(token.owner.filter(|_| !each.global), each.index())
            }
            Class::Parameter(number) => Self::Parameter(token.owner?, number?),
            _ => return None,
        })
    }
}

pub(crate) struct Mention {
    pub span: Span,
    /// It defines the macro, or stores to the variable.
    pub sets: bool,
}

/// A macro.
pub(crate) struct Entry {
    pub name: String,
    pub comment: Option<String>,
    pub heading: Span,
    pub whole: Range<u32>,
}

pub(crate) enum Fold {
    Code(Range<u32>),
    Comments(Range<u32>),
}

impl Document {
    /// The name that `offset` is in or, as when it has just been typed, at the end of.
    pub(super) fn named_at(&self, offset: u32) -> Option<(&Token, Symbol)> {
        let before = self.tokens().partition_point(|token| token.span.start <= offset);
        let mut near =
            self.tokens()[..before].iter().rev().take_while(|token| offset <= token.span.end);
        near.find_map(|token| Some(token).zip(Symbol::of(token)))
    }

    /// The tokens that are neither comments nor prose.
    pub(super) fn code(&self) -> Vec<&Token> {
        let is_code = |token: &&Token| !matches!(token.class, Class::Comment | Class::Prose);
        self.tokens().iter().filter(is_code).collect()
    }

    pub(super) fn mentions_of(&self, symbol: Symbol) -> Vec<Mention> {
        let (code, stores_last) = (self.code(), self.dialect().properties().original_syntax);
        let mention = |index: usize| {
            let sets = match (
                code[index].class,
                code.get(index + 1).and_then(|next| next.lexeme.as_ref()),
            ) {
                (Class::Variable(_), Some(Lexeme::Op(Op::Store(Order::Normal)))) => true,
                // In 79 the address comes first, and the `=` after the value.
                (Class::Variable(_), next) => {
                    stores_last && !matches!(next, Some(Lexeme::Op(Op::Fetch)))
                }
                (class, _) => matches!(class, Class::Definition(_)),
            };
            Mention { span: code[index].span, sets }
        };
        (0..code.len())
            .filter(|&index| Symbol::of(code[index]) == Some(symbol))
            .map(mention)
            .collect()
    }

    pub fn mentions(&self, offset: u32) -> Vec<Mention> {
        self.named_at(offset).map(|(_, symbol)| self.mentions_of(symbol)).unwrap_or_default()
    }

    /// The definition of a macro that counts, or where a variable is first set.
    pub fn definition(&self, offset: u32) -> Option<Span> {
        let (symbol, mentions) = (self.named_at(offset)?.1, self.mentions(offset));
        let mut setting = mentions.iter().filter(|mention| mention.sets);
        let found = match symbol {
            Symbol::Macro(_) => setting.next_back(),
            _ => setting.next().or(mentions.first()),
        };
        found.map(|mention| mention.span)
    }

    pub fn outline(&self) -> Vec<Entry> {
        let draft = self.draft();
        let entries = draft.outline.iter().filter_map(|section| {
            let (name, heading) = section.name?;
            let definition = draft.ast.macros.get(&name);
            let code = self.source().text()[section.code.range()].trim_ascii_end();
            Some(Entry {
                name: definition.and_then(|each| each.title.clone()).unwrap_or(name.to_string()),
                comment: definition.and_then(|each| each.comment.first().cloned()),
                heading,
                whole: heading.start..section.code.start + code.len() as u32,
            })
        });
        entries.collect()
    }

    /// Macros, brackets and runs of comments. Some lie within one line.
    pub fn folds(&self) -> Vec<Fold> {
        let mut folds: Vec<_> =
            self.outline().into_iter().map(|entry| Fold::Code(entry.whole)).collect();
        let mut open = Vec::new();
        for Token { span, class, lexeme, .. } in self.tokens() {
            match (lexeme, class) {
                (_, Class::Definition(_)) => open.clear(),
                (Some(Lexeme::OpenIf | Lexeme::OpenLoop | Lexeme::OpenCall(_)), _) => {
                    open.push(span.start)
                }
                (Some(Lexeme::CloseIf | Lexeme::CloseLoop | Lexeme::Semicolon), _) => {
                    folds.extend(open.pop().map(|start| Fold::Code(start..span.end)))
                }
                _ => {}
            }
        }
        let adjoin = |a: &Token, b: &Token| {
            (a.class, b.class, a.span.at.line + 1)
                == (Class::Comment, Class::Comment, b.span.at.line)
        };
        let runs = self.tokens().chunk_by(adjoin).filter(|run| run.len() > 1);
        folds
            .extend(runs.map(|run| Fold::Comments(run[0].span.start..run[run.len() - 1].span.end)));
        folds
    }
}
