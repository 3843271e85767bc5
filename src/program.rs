//! A parsed program: the handle that the rest of the public API hangs on.

use std::fmt;
use std::io::{BufRead, Write};
use std::sync::OnceLock;

use crate::RunError;
use crate::diagnostic::{Diagnostic, any_error, render_all};
use crate::interpreter::{Interpreter, Pauses};
use crate::lints::{self, Confidence, Subject};
use crate::options::Options;
use crate::syntax::ast::{Ast, MacroName};
use crate::syntax::{self, Choice, Dialect, Extent, MAX_SOURCE_BYTES, Source, Span};
use crate::words::Host;

/// A Mouse program that has been read and accepted.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) source: Source,
    pub(crate) ast: Ast,
    pub(crate) choice: Choice,
    pub(crate) options: Options,
    /// The note on its dialect, and the parser's warnings.
    remarks: Vec<Diagnostic>,
    comments: Vec<Span>,
    warnings: OnceLock<Vec<Diagnostic>>,
}

/// Why a program was rejected. It displays as its diagnostics, each with its source line.
#[derive(Clone)]
pub struct ParseError {
    pub(crate) source: Source,
    #[cfg_attr(not(feature = "ide"), expect(dead_code))]
    pub(crate) choice: Option<Box<Choice>>,
    diagnostics: Vec<Diagnostic>,
}

impl Program {
    /// Reads a program from the bytes of its file.
    ///
    /// `name` is what messages call it; its extension may choose the dialect.
    ///
    /// ```
    /// use mouse2c::{Options, Program};
    ///
    /// let error = Program::parse("oops.m83", b"1 [ 2 !", &Options::new()).unwrap_err();
    /// let first = &error.diagnostics()[0];
    /// assert_eq!((first.message(), first.line(), first.column()), ("unclosed `[`", 1, 3));
    /// ```
    pub fn parse(name: &str, bytes: &[u8], options: &Options) -> Result<Self, ParseError> {
        if bytes.len() > MAX_SOURCE_BYTES {
            let message =
                format!("the source is too large: the limit is {} MiB", MAX_SOURCE_BYTES >> 20);
            let diagnostics = vec![Diagnostic::error(Span::START, message)];
            return Err(ParseError {
                source: Source::decode(name, b""),
                choice: None,
                diagnostics,
            });
        }
        let source = Source::decode(name, bytes);
        let choice = match syntax::choose_dialect(&source, options.dialect) {
            Ok(choice) => choice,
            Err(diagnostic) => {
                return Err(ParseError { source, choice: None, diagnostics: vec![diagnostic] });
            }
        };
        let parsed = syntax::parse(&source, choice.dialect, Extent::WholeProgram);
        let mut diagnostics = Vec::from_iter(choice.note.iter().cloned().chain(parsed.diagnostics));
        if options.is_tiny() && !any_error(&diagnostics) {
            diagnostics.extend(crate::tiny::refusal(&parsed.ast, &choice, options));
        }
        if any_error(&diagnostics) {
            return Err(ParseError { source, choice: Some(Box::new(choice)), diagnostics });
        }
        Ok(Self {
            source,
            ast: parsed.ast,
            choice,
            options: options.clone(),
            remarks: diagnostics,
            comments: parsed.comments,
            warnings: OnceLock::new(),
        })
    }

    /// The dialect that it was read as.
    pub fn dialect(&self) -> Dialect {
        self.choice.dialect
    }

    /// Warnings and notes from reading it, and the slips that are all but certain. Those that a
    /// comment silences are left out.
    ///
    /// ```
    /// use mouse2c::{Options, Program};
    ///
    /// let program = Program::parse("half.m83", b"0.5 !", &Options::new())?;
    /// assert_eq!(program.warnings()[0].message(), "dialect 83 has no fractions");
    /// # Ok::<(), mouse2c::ParseError>(())
    /// ```
    pub fn warnings(&self) -> &[Diagnostic] {
        self.warnings.get_or_init(|| self.lint(Confidence::Certain))
    }

    pub(crate) fn lint(&self, confidence: Confidence) -> Vec<Diagnostic> {
        let Self { source, ast, options, remarks, comments, .. } = self;
        let subject = Subject { source, ast, options, dialect: self.dialect().properties() };
        lints::warnings(subject, remarks, comments, confidence)
    }

    /// Runs it in the interpreter. Only tracing writes anywhere but `output` and its own files.
    ///
    /// ```
    /// use mouse2c::{Options, Program, RunErrorKind};
    ///
    /// let program = Program::parse("half.m83", b"? ? / !", &Options::new())?;
    /// let mut output = Vec::new();
    /// program.interpret(&b"84 2"[..], &mut output)?;
    /// assert_eq!(output, b"42");
    ///
    /// let error = program.interpret(&b"1 0"[..], Vec::new()).unwrap_err();
    /// assert_eq!(error.kind(), RunErrorKind::DivisionByZero);
    /// assert_eq!(error.to_string(), "half.m83:1:5: error: division by zero");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn interpret(&self, input: impl BufRead, output: impl Write) -> Result<(), RunError> {
        let host = Host::new(self.source.name(), input, output, false);
        self.interpreter(host, Pauses::Never).resume(false).map(|_| ())
    }

    /// The macro that a call with this letter runs.
    pub(crate) fn macro_named(&self, letter: char) -> Option<MacroName> {
        MacroName::new(letter, self.dialect().properties())
            .filter(|name| self.ast.macros.contains_key(name))
    }

    pub(crate) fn interpreter<'io>(&self, host: Host<'io>, pauses: Pauses) -> Interpreter<'io> {
        let mut interpreter = Interpreter::new(self.ast.reals, host, &self.options);
        interpreter.load(&self.ast, &self.source, pauses);
        interpreter
    }
}

impl ParseError {
    /// The errors that were found, along with any warnings, in source order. A flood is cut short.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(render_all(&self.diagnostics, &self.source, false).trim_end())
    }
}

/// As `Display`, because this is what `?` in `main` prints.
impl fmt::Debug for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for ParseError {}
