//! Writes an explanation in the format that the client shows.

use lsp_types::{Documentation, MarkupContent, MarkupKind};

use crate::ide::Paragraph;

#[derive(Clone, Copy, Default)]
pub(super) enum Markup {
    #[default]
    Plain,
    Markdown,
}

impl Markup {
    pub fn content(self, paragraphs: &[Paragraph]) -> MarkupContent {
        let write = |paragraph: &Paragraph| match (self, paragraph) {
            (Self::Plain, Paragraph::Markdown(text)) => text.replace('`', ""),
            (Self::Markdown, Paragraph::Verbatim(text)) => fenced(text),
            (_, Paragraph::Markdown(text) | Paragraph::Verbatim(text)) => text.clone(),
        };
        let kind = match self {
            Self::Plain => MarkupKind::PlainText,
            Self::Markdown => MarkupKind::Markdown,
        };
        MarkupContent { kind, value: paragraphs.iter().map(write).collect::<Vec<_>>().join("\n\n") }
    }

    pub fn documentation(self, paragraphs: &[Paragraph]) -> Documentation {
        let content = self.content(paragraphs);
        match self {
            Self::Plain => Documentation::String(content.value),
            Self::Markdown => Documentation::MarkupContent(content),
        }
    }
}

/// Nothing in a code block is markup, and no run of backticks in the text can close this one.
fn fenced(text: &str) -> String {
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}text\n{text}\n{fence}")
}
