//! One version of an open file, and its places as the protocol writes them.

use std::cell::OnceCell;
use std::ops::Range;
use std::path::Path;

use lsp_types as lsp;
use serde_json::{Value, json};

use super::client::Client;
use crate::ide::{Document, Lines};
use crate::syntax::{Span, files};
use crate::{Diagnostic, Options, Severity};

pub(super) struct File {
    /// Exactly as the client wrote it. Clients disagree on what to encode, so it is never parsed.
    pub uri: String,
    pub version: i32,
    pub is_published: bool,
    /// Its extension may choose the dialect.
    name: String,
    text: String,
    options: Options,
    /// Not worked out for a version that the next replaces at once.
    analysis: OnceCell<(Document, Lines)>,
}

impl File {
    /// An empty one. `language` is the editor's mode, which counts as an extension does.
    pub fn new(uri: &str, language: &str, options: &Options) -> Self {
        let without_query = uri.split(['?', '#']).next().unwrap_or_default();
        let name = match language {
            "mouse79" => "buffer.m79",
            _ if files::has_mouse_extension(Path::new(without_query)) => without_query,
            _ => uri,
        };
        Self {
            uri: uri.to_owned(),
            version: 0,
            is_published: false,
            name: name.to_owned(),
            text: String::new(),
            options: options.clone(),
            analysis: OnceCell::new(),
        }
    }

    pub fn set_text(&mut self, version: i32, text: String) {
        (self.version, self.text, self.is_published) = (version, text, false);
        self.analysis.take();
    }

    fn analysis(&self) -> &(Document, Lines) {
        self.analysis.get_or_init(|| {
            let document = Document::new(&self.name, self.text.as_bytes(), &self.options);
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

    pub fn location(&self, range: Range<u32>) -> Value {
        json!({ "uri": self.uri, "range": self.range(range) })
    }

    pub fn edit(&self, edits: impl IntoIterator<Item = (Range<u32>, String)>) -> Value {
        let edit = |(range, text)| lsp::TextEdit::new(self.range(range), text);
        json!({ "changes": { &self.uri: edits.into_iter().map(edit).collect::<Vec<_>>() } })
    }

    pub fn diagnostics(&self, client: Client) -> Vec<Value> {
        self.document().diagnostics().iter().map(|each| self.diagnostic(each, client)).collect()
    }

    pub fn diagnostic(&self, diagnostic: &Diagnostic, client: Client) -> Value {
        let severity = match diagnostic.severity {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            Severity::Note => lsp::DiagnosticSeverity::INFORMATION,
        };
        let range = self.span(diagnostic.span);
        let mut written = json!({ "range": range, "severity": severity, "source": "mouse2c" });
        let mut lines = vec![diagnostic.message.clone()];
        match diagnostic.related.as_deref() {
            Some((span, label)) if client.related_information => {
                let location = self.location(span.start..span.end);
                written["relatedInformation"] = json!([{ "location": location, "message": label }]);
            }
            Some((span, label)) => lines.push(format!("{}: {label}", span.at)),
            None => {}
        }
        lines.extend(diagnostic.hint().map(|hint| format!("help: {hint}")));
        written["message"] = lines.join("\n").into();
        written
    }
}
