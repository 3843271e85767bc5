//! What a back end is given.

use std::fmt;

use crate::ir::Program;
use crate::options::Options;
use crate::passes::Syntax;
use crate::syntax::ast::Ast;

pub(crate) struct Translation<'a> {
    /// Right for every input.
    pub general: Program,
    /// Tried first, and right for as long as its guards pass.
    pub fast: Option<Program>,
    /// What the general version has been made ready for.
    pub syntax: Syntax,
    pub ast: &'a Ast,
    pub source_name: &'a str,
    pub options: &'a Options,
    /// What went wrong in the optimiser, if this is the plain translation for that reason.
    pub fault: Option<String>,
}

/// As `--emit ir` shows it.
impl fmt::Display for Translation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(fast) = &self.fast {
            writeln!(f, "--- fast version\n\n{fast}\n--- general version\n")?;
        }
        self.general.fmt(f)
    }
}
