//! Run-time errors, worded once for the interpreter and generated Rust.

//: each line
use std::fmt;
use std::io;

//: At
/// A line and a column of the Mouse source.
pub(crate) type At = (u32, u32);

//: Outcome needs Error
pub(crate) type Outcome<T> = Result<T, Error>;

//: ErrorKind
/// What went wrong while a Mouse program ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An operator needed more values than the stack held.
    StackUnderflow,
    /// The stack held too many values.
    StackOverflow,
    /// The divisor was zero.
    DivisionByZero,
    /// An address or an array index was outside memory.
    AddressOutOfRange,
    /// Too many calls were active.
    NestedTooDeeply,
    /// The input did not hold a number.
    ExpectedNumber,
    /// The input ended where a number was due.
    EndOfInput,
    /// A word was given a value outside its domain.
    InvalidArgument,
    /// A file could not be opened.
    CannotOpen,
    /// A file was used without being open for that use.
    FileNotOpen,
    /// The input or a file could not be read.
    ReadFailed,
    /// The output or a file could not be written.
    WriteFailed,
    /// The reader of the output has gone away.
    OutputClosed,
    /// There was not enough memory for the program's cells.
    OutOfMemory,
    /// A macro called from Rust stopped the program with `$` instead of returning.
    Stopped,
}

//: ErrorKind needs fmt
impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::StackUnderflow => "stack underflow",
            Self::StackOverflow => "stack overflow",
            Self::DivisionByZero => "division by zero",
            Self::AddressOutOfRange => "address out of range",
            Self::NestedTooDeeply => "calls nested too deeply",
            Self::ExpectedNumber => "expected a number",
            Self::EndOfInput => "end of input",
            Self::InvalidArgument => "invalid argument",
            Self::CannotOpen => "cannot open",
            Self::FileNotOpen => "file is not open",
            Self::ReadFailed => "cannot read",
            Self::WriteFailed | Self::OutputClosed => "cannot write",
            Self::OutOfMemory => "out of memory",
            Self::Stopped => "the program stopped",
        })
    }
}

//: Error needs Failure
/// A run-time error, at the Mouse operator that failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Failure>);

//: Failure needs ErrorKind At
// Boxed so that a `Result` fits in registers.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Failure {
    kind: ErrorKind,
    file: String,
    at: At,
    detail: String,
}

//: Error needs Failure
impl Error {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line of the Mouse source, counted from 1.
    pub fn line(&self) -> u32 {
        self.0.at.0
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> u32 {
        self.0.at.1
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn new(kind: ErrorKind, at: At) -> Self {
        Self(Box::new(Failure { kind, file: String::new(), at, detail: String::new() }))
    }

    /// Not an error, but the way out of the fast version of a program.
    #[cold]
    #[inline(never)]
    pub(crate) fn restart() -> Self {
        Self::new(ErrorKind::Stopped, (0, 0))
    }

    pub(crate) fn is_restart(&self) -> bool {
        self.0.at == (0, 0)
    }

    pub(crate) fn detailed(mut self, detail: String) -> Self {
        self.0.detail = detail;
        self
    }

    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.0.file = file.to_owned();
        self
    }
}

//: Error needs Failure
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Failure { kind, file, at: (line, column), detail } = &*self.0;
        std::write!(f, "{file}:{line}:{column}: error: {kind}{detail}")
    }
}

//: Error
impl std::error::Error for Error {}

//: io_error needs io Error
/// The system's reason is worded as C's `strerror` has it.
#[cold]
pub(crate) fn io_error(kind: ErrorKind, what: &str, cause: &io::Error, at: At) -> Error {
    let cause = cause.to_string();
    let reason = cause.split(" (os error").next().unwrap_or_default();
    Error::new(kind, at).detailed(std::format!(" {what}: {reason}"))
}
