//! Says what a token is, in Markdown. What the program's author wrote stays plain text.

use super::glossary;
use super::tokens::{Class, Token};
use super::{Document, facts::MacroFacts};
use crate::syntax::Span;
use crate::syntax::ast::{MacroName, Variable};

impl Document {
    pub fn hover(&self, offset: u32) -> Option<(Span, String)> {
        let token = self.token_at(offset)?;
        let text = match token.class {
            Class::Call(name) | Class::Definition(name) => self.describe_macro(name)?,
            Class::Variable(variable) => self.describe_variable(variable, token),
            Class::Parameter(Some(number)) => self.describe_parameter(token.owner?, number)?,
            Class::Comment | Class::Invalid => return None,
            Class::Prose => "Text between macros. It is never executed.".to_owned(),
            _ => glossary::entry(token.lexeme.as_ref(), &self.source().text()[token.span.range()])?,
        };
        Some((token.span, text))
    }

    pub(super) fn facts_of(&self, name: MacroName) -> Option<&MacroFacts> {
        self.macros().iter().find(|facts| facts.name == name)
    }

    pub(super) fn describe_macro(&self, name: MacroName) -> Option<String> {
        let (definition, facts) = (self.draft().ast.macros.get(&name)?, self.facts_of(name)?);
        let title = definition.title.as_deref().map(|title| format!(" ({})", escaped(title)));
        let effect = match self.draft().faulty.contains(&name) {
            true => "its stack effect is not known until its errors are mended".to_owned(),
            false => facts.describe_effect(),
        };
        let paragraphs = [
            format!("Macro `{name}`{}: {effect}", title.unwrap_or_default()),
            definition.comment.iter().map(|line| escaped(line) + "\n").collect(),
            facts.describe_parameters().map(|line| format!("- {line}\n")).collect(),
        ];
        let filled = paragraphs.iter().map(|text| text.trim_end()).filter(|text| !text.is_empty());
        Some(filled.collect::<Vec<_>>().join("\n\n"))
    }

    fn describe_variable(&self, variable: Variable, token: &Token) -> String {
        let (letter, address) = (variable.letter, self.draft().ast.origin + variable.index());
        match token.owner.filter(|_| !variable.global) {
            Some(name) => format!(
                "Local variable `{letter}` of macro `{name}`. Each call has its own, which is not cleared."
            ),
            None => format!("Global variable `{letter}`, at address {address}."),
        }
    }

    fn describe_parameter(&self, owner: MacroName, number: i64) -> Option<String> {
        let passing = self.facts_of(owner)?.passing(number)?;
        Some(format!(
            "Runs parameter {number} of macro `{owner}`. Translated code passes it {passing}."
        ))
    }
}

pub(super) fn escaped(text: &str) -> String {
    let is_markup = |c: char| "\\`*_[]<>#&~|!-+=:".contains(c);
    text.chars().flat_map(|c| is_markup(c).then_some('\\').into_iter().chain([c])).collect()
}
