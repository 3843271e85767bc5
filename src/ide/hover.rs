//! Says what a token is.

use super::glossary;
use super::tokens::{Class, Token};
use super::{Document, facts::MacroFacts};
use crate::syntax::Span;
use crate::syntax::ast::{MacroName, Variable};

pub(crate) enum Paragraph {
    /// Its only markup is code spans and lists.
    Markdown(String),
    /// What the program's author wrote, to be shown as it is, line by line.
    Verbatim(String),
}

impl Document {
    pub fn hover(&self, offset: u32) -> Option<(Span, Vec<Paragraph>)> {
        let token = self.token_at(offset)?;
        let text = match token.class {
            Class::Call(name) | Class::Definition(name) => {
                return Some((token.span, self.describe_macro(name)?));
            }
            Class::Variable(variable) => self.describe_variable(variable, token),
            Class::Parameter(Some(number)) => self.describe_parameter(token.owner?, number)?,
            Class::Comment | Class::Invalid => return None,
            Class::Prose => "Text between macros. It is never executed.".to_owned(),
            _ => glossary::entry(token.lexeme.as_ref(), &self.source().text()[token.span.range()])?,
        };
        Some((token.span, vec![Paragraph::Markdown(text)]))
    }

    pub(super) fn facts_of(&self, name: MacroName) -> Option<&MacroFacts> {
        self.macros().iter().find(|facts| facts.name == name)
    }

    pub(super) fn describe_macro(&self, name: MacroName) -> Option<Vec<Paragraph>> {
        let (definition, facts) = (self.draft().ast.macros.get(&name)?, self.facts_of(name)?);
        let title = definition.title.as_deref().map(|title| format!(" ({title})"));
        let effect = match self.draft().faulty.contains(&name) {
            true => "its stack effect is not known until its errors are mended".to_owned(),
            false => facts.describe_effect(),
        };
        let heading = format!("Macro `{name}`{}: {effect}", title.unwrap_or_default());
        let list: Vec<_> = facts.describe_parameters().map(|line| format!("- {line}")).collect();
        let lines = |lines: &[String]| (!lines.is_empty()).then(|| lines.join("\n"));
        let mut paragraphs = vec![Paragraph::Markdown(heading)];
        paragraphs.extend(lines(&definition.comment).map(Paragraph::Verbatim));
        paragraphs.extend(lines(&list).map(Paragraph::Markdown));
        Some(paragraphs)
    }

    fn describe_variable(&self, variable: Variable, token: &Token) -> String {
        let (letter, address) = (variable.letter, self.draft().ast.origin + variable.index());
        let macros_can_name =
            Variable::new(letter.to_ascii_uppercase(), true, self.dialect().properties()).global;
        match token.owner.filter(|_| !variable.global) {
            Some(name) => format!(
                "Local variable `{letter}` of macro `{name}`. Each call has its own, which is not cleared."
            ),
            None if macros_can_name => format!("Global variable `{letter}`, at address {address}."),
            None => format!(
                "Variable `{letter}` of the main program, at address {address}. A macro cannot name it."
            ),
        }
    }

    fn describe_parameter(&self, owner: MacroName, number: i64) -> Option<String> {
        let passing = self.facts_of(owner)?.passing(number)?;
        Some(format!(
            "Runs parameter {number} of macro `{owner}`. Translated code passes it {passing}."
        ))
    }
}
