//! From bytes to an AST. Every difference of syntax between dialects ends here.

pub(crate) mod ast;
mod clues;
mod comments;
mod detect;
mod dialect;
pub(crate) mod files;
mod hints;
mod lexer;
mod parser;
mod pragma;
mod resolve;
mod source;
mod unfinished;

pub(crate) use detect::{Choice, choose_dialect};
pub use dialect::Dialect;
pub(crate) use dialect::Properties;
pub(crate) use lexer::{Lexeme, lexemes_after};
pub(crate) use pragma::{Pragma, pragmas};
#[cfg(feature = "ide")]
pub(crate) use resolve::Parsed;
pub(crate) use resolve::{Extent, parse};
pub(crate) use source::{MAX_SOURCE_BYTES, Position, Source, Span, displayable};
#[cfg(feature = "cli")]
pub(crate) use unfinished::Unfinished;
