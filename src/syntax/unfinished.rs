//! How a text falls short, for those who read it a line at a time.

use super::ast::Op;
use super::lexer::{Lexer, Malformed, Token};
use super::{Dialect, Source};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unfinished {
    /// At least this many brackets, or a macro, are open.
    Brackets(usize),
    String,
}

impl Unfinished {
    /// How the text falls short once `line` is added, unless it takes the parser to tell. This
    /// counts brackets, so it can be wrong where they cross.
    pub fn after(self, line: &Source, dialect: Dialect) -> Option<Self> {
        let Self::Brackets(mut open) = self else {
            return Some(self).filter(|_| !line.text().contains(&b'"'));
        };
        for (token, _) in Lexer::new(line, dialect.properties()).into_tokens() {
            match token {
                Token::OpenIf | Token::OpenLoop | Token::OpenCall(_) => open += 1,
                Token::CloseIf | Token::CloseLoop | Token::Semicolon if open > 1 => open -= 1,
                Token::Dollar | Token::Op(Op::Return) if open > 1 => {}
                Token::CloseIf | Token::CloseLoop | Token::Semicolon => return None,
                Token::Dollar | Token::Op(Op::Return) => return None,
                Token::Bad(Malformed::UnclosedString) => return None,
                _ => {}
            }
        }
        Some(Self::Brackets(open))
    }
}
