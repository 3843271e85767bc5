//! One version of an open file, and its places as the protocol writes them.

use std::cell::OnceCell;
use std::ops::Range;

use lsp_types as lsp;

use crate::ide::{Document, Lines};
use crate::syntax::Span;
use crate::{Diagnostic, Options, Severity};

pub(super) struct File {
    pub uri: lsp::Uri,
    pub version: i32,
    pub is_published: bool,
    text: String,
    options: Options,
    /// Not worked out for a version that the next replaces at once.
    analysis: OnceCell<(Document, Lines)>,
}

impl File {
    pub fn new(uri: lsp::Uri, version: i32, text: String, options: Options) -> Self {
        Self { uri, version, is_published: false, text, options, analysis: OnceCell::new() }
    }

    fn analysis(&self) -> &(Document, Lines) {
        self.analysis.get_or_init(|| {
            let document =
                Document::new(self.uri.path().as_str(), self.text.as_bytes(), &self.options);
            let lines = Lines::new(document.source().text());
            (document, lines)
        })
    }

    pub fn document(&self) -> &Document {
        &self.analysis().0
    }

    /// The editor may count byte-order marks that the decoded text has lost.
    fn indent(&self, line: u32) -> u32 {
        self.text.chars().take_while(|&c| c == '\u{feff}' && line == 0).count() as u32
    }

    pub fn offset(&self, lsp::Position { line, character }: lsp::Position) -> u32 {
        let offset = self.analysis().1.offset_at(line, character.saturating_sub(self.indent(line)));
        offset.min(self.document().source().text().len() as u32)
    }

    pub fn position(&self, offset: u32) -> lsp::Position {
        let (line, column) = self.analysis().1.line_and_column(offset);
        lsp::Position::new(line, column + self.indent(line))
    }

    pub fn range(&self, Range { start, end }: Range<u32>) -> lsp::Range {
        lsp::Range::new(self.position(start), self.position(end))
    }

    pub fn span(&self, span: Span) -> lsp::Range {
        self.range(span.start..span.end)
    }

    pub fn location(&self, span: Span) -> lsp::Location {
        lsp::Location::new(self.uri.clone(), self.span(span))
    }

    pub fn edit(
        &self,
        edits: impl IntoIterator<Item = (Range<u32>, String)>,
    ) -> lsp::WorkspaceEdit {
        let edits =
            edits.into_iter().map(|(range, text)| lsp::TextEdit::new(self.range(range), text));
        lsp::WorkspaceEdit::new([(self.uri.clone(), edits.collect())].into())
    }

    pub fn diagnostics(&self) -> Vec<lsp::Diagnostic> {
        self.document().diagnostics().iter().map(|each| self.diagnostic(each)).collect()
    }

    pub fn diagnostic(&self, diagnostic: &Diagnostic) -> lsp::Diagnostic {
        let related = diagnostic.related.as_deref().cloned().map(|(span, message)| {
            vec![lsp::DiagnosticRelatedInformation { location: self.location(span), message }]
        });
        let hint = diagnostic.hint().map(|hint| format!("\nhelp: {hint}")).unwrap_or_default();
        lsp::Diagnostic {
            range: self.span(diagnostic.span),
            severity: Some(match diagnostic.severity {
                Severity::Error => lsp::DiagnosticSeverity::ERROR,
                Severity::Warning => lsp::DiagnosticSeverity::WARNING,
                Severity::Note => lsp::DiagnosticSeverity::INFORMATION,
            }),
            source: Some("mouse2c".to_owned()),
            message: format!("{}{hint}", diagnostic.message),
            related_information: related,
            ..Default::default()
        }
    }
}
