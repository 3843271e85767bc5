//! Diagnostics are plain data; [`Diagnostic::render`] draws one in rustc's style.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::syntax::{Source, Span};

/// How serious a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The program is rejected.
    Error,
    /// The program runs, but perhaps not as its author meant.
    Warning,
    /// A choice was made that the author may want to override.
    Note,
}

impl Severity {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

/// One finding about a Mouse source.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) message: String,
    pub(crate) span: Span,
    pub(crate) related: Option<Box<(Span, String)>>,
    pub(crate) hint: Option<String>,
    pub(crate) fixes: Vec<Fix>,
}

/// An edit that settles a diagnostic.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "ide"), expect(dead_code))]
pub(crate) struct Fix {
    pub title: String,
    pub span: Span,
    pub text: String,
}

impl Diagnostic {
    /// How serious the finding is.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What was found, without its position.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to do about it, where that is known.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> u32 {
        self.span.at.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> u32 {
        self.span.at.column
    }

    pub(crate) fn new(severity: Severity, span: Span, message: impl Into<String>) -> Self {
        Self {
            severity,
            message: message.into(),
            span,
            related: None,
            hint: None,
            fixes: Vec::new(),
        }
    }

    pub(crate) fn error(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, span, message)
    }

    pub(crate) fn warning(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, span, message)
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    pub(crate) fn with_fix(mut self, title: String, span: Span, text: impl Into<String>) -> Self {
        self.fixes.push(Fix { title, span, text: text.into() });
        self
    }

    /// Offers `text` in place of what is at fault.
    pub(crate) fn replaceable_by(self, text: &str) -> Self {
        let span = self.span;
        self.with_fix(format!("Change to `{}`", text.trim_end()), span, text)
    }

    pub(crate) fn with_related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related = Some(Box::new((span, label.into())));
        self
    }

    /// The message with its source line, ending in a line break. A note is a single line.
    pub(crate) fn render(&self, source: &Source, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => return format!("{}\n", self.one_line(source)),
        };
        let spans = [self.span, self.related.as_ref().map_or(self.span, |related| related.0)];
        let (text, first_line, [primary, secondary]) = source.excerpt(spans);
        let mut snippet = Snippet::source(text.as_str())
            .path(source.name())
            .line_start(first_line as usize)
            .annotation(AnnotationKind::Primary.span(primary));
        if let Some((_, label)) = self.related.as_deref() {
            snippet = snippet.annotation(AnnotationKind::Context.span(secondary).label(label));
        }
        let group = level
            .primary_title(&self.message)
            .element(snippet)
            .elements(self.hint.iter().map(|hint| Level::HELP.message(hint)));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        format!("{}\n", renderer.render(&[group]))
    }

    /// `FILE:LINE:COLUMN: severity: message; hint`
    pub(crate) fn one_line(&self, source: &Source) -> String {
        let hint = self.hint.as_ref().map(|hint| format!("; {hint}")).unwrap_or_default();
        let (name, severity) = (source.name(), self.severity.name());
        format!("{name}:{}: {severity}: {}{hint}", self.span.at, self.message)
    }
}

/// Gathers diagnostics, up to a number of each severity that no real program reaches.
#[derive(Default)]
pub(crate) struct Findings {
    kept: Vec<Diagnostic>,
    errors: usize,
}

impl Findings {
    pub const MOST_KEPT: usize = 200;

    pub fn push(&mut self, diagnostic: Diagnostic) {
        let is_error = diagnostic.severity == Severity::Error;
        let alike = if is_error { self.errors } else { self.kept.len() - self.errors };
        if alike < Self::MOST_KEPT {
            self.errors += usize::from(is_error);
            self.kept.push(diagnostic);
        }
    }

    pub fn has_error(&self) -> bool {
        self.errors > 0
    }
}

impl IntoIterator for Findings {
    type Item = Diagnostic;
    type IntoIter = std::vec::IntoIter<Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.kept.into_iter()
    }
}

pub(crate) fn any_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
}

/// Renders a list for people: a file that is not Mouse at all would otherwise fill the screen.
pub(crate) fn render_all(diagnostics: &[Diagnostic], source: &Source, colour: bool) -> String {
    const MOST_SHOWN: usize = 50;
    let mut shown: Vec<_> = diagnostics.iter().collect();
    if shown.len() > MOST_SHOWN {
        shown.sort_by_key(|diagnostic| diagnostic.severity != Severity::Error);
        shown.truncate(MOST_SHOWN);
    }
    let mut parts: Vec<_> = shown.iter().map(|each| each.render(source, colour)).collect();
    match diagnostics.len() {
        ..=MOST_SHOWN => {}
        Findings::MOST_KEPT.. => parts.push("... and many more\n".to_owned()),
        count => parts.push(format!("... and {} more\n", count - MOST_SHOWN)),
    }
    parts.join("\n")
}
