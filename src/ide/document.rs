//! One text, and what has been worked out about it so far.

use std::cell::OnceCell;

use super::facts::{self, Effects, MacroFacts};
use super::tokens::{self, Token};
use crate::lints::Confidence;
use crate::syntax::{self, Choice, Extent, Parsed, Source};
use crate::{Diagnostic, Dialect, Options, ParseError, Program};

pub(crate) struct Document {
    read: Result<Program, ParseError>,
    options: Options,
    diagnostics: OnceCell<Vec<Diagnostic>>,
    draft: OnceCell<Parsed>,
    tokens: OnceCell<Vec<Token>>,
    effects: OnceCell<Effects>,
    facts: OnceCell<Vec<MacroFacts>>,
}

impl Document {
    pub fn new(name: &str, bytes: &[u8], options: &Options) -> Self {
        let (diagnostics, draft, tokens, effects, facts) = Default::default();
        let read = Program::parse(name, bytes, options);
        Self { read, options: options.clone(), diagnostics, draft, tokens, effects, facts }
    }

    /// `None` if it is rejected.
    pub fn program(&self) -> Option<&Program> {
        self.read.as_ref().ok()
    }

    pub fn source(&self) -> &Source {
        self.read.as_ref().map_or_else(|error| &error.source, |program| &program.source)
    }

    /// `None` if it is rejected before a dialect is chosen.
    pub fn choice(&self) -> Option<&Choice> {
        self.read
            .as_ref()
            .map_or_else(|error| error.choice.as_deref(), |program| Some(&program.choice))
    }

    pub fn dialect(&self) -> Dialect {
        self.choice().map_or(Dialect::Mouse83, |choice| choice.dialect)
    }

    pub(super) fn options(&self) -> &Options {
        &self.options
    }

    /// The errors or, if there are none, the likely mistakes; in source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.diagnostics.get_or_init(|| {
            let mut found = match &self.read {
                Ok(program) => program.lint(Confidence::Likely),
                Err(error) => error.diagnostics().to_vec(),
            };
            found.sort_by_key(|diagnostic| diagnostic.span.start);
            found
        })
    }

    /// The program with its faults left out.
    pub(super) fn draft(&self) -> &Parsed {
        self.draft.get_or_init(|| syntax::parse(self.source(), self.dialect(), Extent::Draft))
    }

    /// Everything but blanks, in order.
    pub fn tokens(&self) -> &[Token] {
        self.tokens.get_or_init(|| tokens::classify(self.source(), self.dialect(), self.draft()))
    }

    /// The token that `offset` is in, or else the one that it is just after.
    pub(super) fn token_at(&self, offset: u32) -> Option<&Token> {
        let before = self.tokens().partition_point(|token| token.span.start <= offset);
        self.tokens()[..before].last().filter(|token| offset <= token.span.end)
    }

    pub(super) fn effects(&self) -> &Effects {
        self.effects.get_or_init(|| facts::effects(self.draft(), self.options()))
    }

    /// For each macro, in the order of their names.
    pub fn macros(&self) -> &[MacroFacts] {
        self.facts.get_or_init(|| facts::explain(self.draft(), self.effects(), self.options()))
    }
}
