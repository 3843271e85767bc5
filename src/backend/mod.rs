//! The back ends. They only print: every decision about speed was made on the IR.
//!
//! What C and Rust have in common is worked out once for each function: `nest` puts calls and
//! tests back into expressions, `shape` finds `for`, `while` and `else if`, `scope` places
//! declarations and `notes` comments. Templates own the text of files, functions and statements,
//! `*/expr.rs` print expressions, and `layout` breaks long lines.

mod body;
pub(crate) mod c;
mod code;
mod layout;
mod listing;
mod needs;
mod nest;
mod notes;
pub(crate) mod reserved;
pub(crate) mod rust;
mod scope;
mod shake;
mod shape;
mod version;

use crate::ir::Program;
use crate::options::Options;
use crate::syntax::ast::Ast;
pub(crate) use listing::Listing;

/// What is to be printed.
pub(crate) struct Translation<'a> {
    /// Right for every input.
    pub general: Program,
    /// Tried first, and right for as long as its guards pass.
    pub fast: Option<Program>,
    pub ast: &'a Ast,
    pub source_name: &'a str,
    pub options: &'a Options,
}

/// As `--emit ir` shows it.
impl std::fmt::Display for Translation<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Some(fast) = &self.fast {
            writeln!(f, "--- fast version\n\n{fast}\n--- general version\n")?;
        }
        self.general.fmt(f)
    }
}
