//! What can come next: words, macros, and the parameters of the call that is being written.

use std::ops::Range;

use crate::ide::tokens::{Class, Token};
use crate::ide::{Document, Paragraph, glossary};
use crate::syntax::Lexeme;
use crate::syntax::ast::{MacroName, Op};
use crate::words::WORDS;

#[derive(Clone, Copy)]
pub(crate) enum CompletionKind {
    Word,
    Macro,
}

pub(crate) struct Completion {
    /// With its `&` or `#`.
    pub text: String,
    pub kind: CompletionKind,
    pub detail: String,
    pub documentation: Vec<Paragraph>,
}

pub(crate) struct Signature {
    /// As a call would be written.
    pub label: String,
    /// Where each parameter is in the label, and how it is passed.
    pub parameters: Vec<(Range<u32>, Option<String>)>,
    /// `None` before the first comma.
    pub active: Option<usize>,
    pub documentation: Vec<Paragraph>,
}

impl Document {
    /// What has been typed of a word or a call, and what could stand in its place.
    pub fn completions(&self, offset: u32) -> Option<(Range<u32>, Vec<Completion>)> {
        let token =
            self.token_at(offset.checked_sub(1)?).filter(|token| offset <= token.span.end)?;
        let typed = &self.source().text()[token.span.start as usize..offset as usize];
        // An open `&F"` is a faulty token too, and runs to the end of the text.
        let is_name = matches!(token.class, Class::Word | Class::Call(_) | Class::Invalid)
            && !typed.contains(&b'"');
        let may_be_2002 = self.dialect().properties().reals || self.choice()?.guessed;
        let items = match typed {
            [b'&', ..] if is_name && may_be_2002 => words(),
            [b'#', ..] if is_name => self.macro_calls(),
            _ => return None,
        };
        Some((token.span.start..offset, items))
    }

    fn macro_calls(&self) -> Vec<Completion> {
        let call = |&name: &MacroName| {
            let Signature { label, documentation, .. } = self.signature_of(name)?;
            Some(Completion {
                text: self.opener(name),
                kind: CompletionKind::Macro,
                detail: label,
                documentation,
            })
        };
        self.draft().ast.macros.keys().filter_map(call).collect()
    }

    fn opener(&self, name: MacroName) -> String {
        let title = self.draft().ast.macros.get(&name).and_then(|each| each.title.clone());
        format!("#{}", title.unwrap_or(name.to_string()))
    }

    /// Of the innermost call that is open at `offset`.
    pub fn signature(&self, offset: u32) -> Option<Signature> {
        let mut open = Vec::new();
        for token in self.tokens().iter().take_while(|token| token.span.start < offset) {
            match (token.class, &token.lexeme) {
                (Class::Definition(_), _) => open.clear(),
                (Class::Call(name), _) => open.push((name, 0_usize)),
                (_, Some(Lexeme::Comma)) => {
                    open.last_mut().into_iter().for_each(|call| call.1 += 1)
                }
                (_, Some(Lexeme::Semicolon)) => _ = open.pop(),
                _ => {}
            }
        }
        let (name, commas) = open.pop()?;
        Some(Signature { active: commas.checked_sub(1), ..self.signature_of(name)? })
    }

    fn signature_of(&self, name: MacroName) -> Option<Signature> {
        const MOST_SHOWN: i64 = 26;
        let facts = self.facts_of(name)?;
        let own: Vec<_> = self.tokens().iter().filter(|token| token.owner == Some(name)).collect();
        let (mut label, mut parameters) = (self.opener(name), Vec::new());
        for number in 1..=facts.parameters.last().map_or(0, |last| last.0).min(MOST_SHOWN) {
            label.push(',');
            let start = label.encode_utf16().count() as u32;
            label += &copied_to(number, &own).map_or(format!("{number}%"), String::from);
            let described = facts.passing(number).map(|passing| passing.to_string());
            parameters.push((start..label.encode_utf16().count() as u32, described));
        }
        label.push(';');
        Some(Signature {
            label,
            parameters,
            active: None,
            documentation: self.describe_macro(name)?,
        })
    }
}

fn words() -> Vec<Completion> {
    let word = |word| Completion {
        detail: glossary::word_picture(word),
        documentation: Vec::from_iter(
            glossary::word_summary(word).map(|summary| Paragraph::Markdown(summary.to_owned())),
        ),
        text: format!("&{}", word.name),
        kind: CompletionKind::Word,
    };
    WORDS.iter().map(word).collect()
}

/// The variable that a parameter is copied to, as by `1% n:` or `N %A =`. That is its name.
fn copied_to(number: i64, tokens: &[&Token]) -> Option<char> {
    tokens.windows(3).find_map(|run| match (run[0].class, run[1].class, &run[2].lexeme) {
        (Class::Parameter(used), Class::Variable(to), Some(Lexeme::Op(Op::Store(_))))
        | (Class::Variable(to), Class::Parameter(used), Some(Lexeme::Op(Op::Store(_)))) => {
            (used == Some(number)).then_some(to.letter)
        }
        _ => None,
    })
}
