//! What the command line, the language server and the playground know about a program.
//!
//! Nothing here reads, prints or knows of a protocol. Places are byte offsets in the decoded text,
//! and every answer holds up in a program that is half written.

mod document;
mod facts;
mod glossary;
mod hover;
mod lines;
mod session;
mod tokens;

// Only the language server asks these.
#[cfg(feature = "cli")]
pub(crate) mod editing;

pub(crate) use document::Document;
#[cfg(feature = "cli")]
pub(crate) use facts::MacroFacts;
pub(crate) use hover::Paragraph;
pub(crate) use lines::Lines;
pub(crate) use session::{Breakpoint, Leg, Pace, Session, Stop, resume};
pub(crate) use tokens::Class;
