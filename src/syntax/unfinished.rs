//! How a text falls short, for those who read it a line at a time.

use super::ast::Op;
use super::dialect::Dialect;
use super::lexer::{Lexeme, Lexer, Malformed};
use super::source::Source;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unfinished {
    /// At least this many brackets, or a macro, are open.
    Brackets(usize),
    String,
}

impl Unfinished {
    /// How the text falls short once `line` is added, unless it takes the parser to tell. This
    /// counts brackets, so it can be wrong where they cross.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the REPL reads so"))]
    pub fn after(self, line: &Source, dialect: Dialect) -> Option<Self> {
        let Self::Brackets(mut open) = self else {
            return Some(self).filter(|_| !line.text().contains(&b'"'));
        };
        for (token, _) in Lexer::new(line, dialect.properties()).into_tokens() {
            match token {
                Lexeme::OpenIf | Lexeme::OpenLoop | Lexeme::OpenCall(_) => open += 1,
                Lexeme::CloseIf | Lexeme::CloseLoop | Lexeme::Semicolon if open > 1 => open -= 1,
                Lexeme::Dollar | Lexeme::Op(Op::Return) if open > 1 => {}
                Lexeme::CloseIf | Lexeme::CloseLoop | Lexeme::Semicolon => return None,
                Lexeme::Dollar | Lexeme::Op(Op::Return) => return None,
                Lexeme::Bad(Malformed::UnclosedString) => return None,
                _ => {}
            }
        }
        Some(Self::Brackets(open))
    }
}
