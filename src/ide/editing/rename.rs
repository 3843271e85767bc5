//! Renames a macro or a variable, unless that could change what the program does.
//!
//! A variable's letter is its address, and any address can be computed. So a rename is allowed only
//! if the optimiser makes the same code of the program before and after it.

use std::collections::HashMap;
use std::ops::Range;

use super::navigation::Symbol;
use crate::ide::Document;
use crate::ide::tokens::Token;
use crate::ir::{self, Role};
use crate::passes::{Manager, Pipeline};
use crate::syntax::Lexeme;
use crate::syntax::ast::{MacroName, Op, Variable};
use crate::translate::with_room;

pub(crate) type Edit = (Range<u32>, String);

impl Document {
    /// The letters to be replaced: a variable's, or those after a `#` or a `$`.
    pub fn renamable(&self, offset: u32) -> Option<Range<u32>> {
        let (token, symbol) = self.named_at(offset)?;
        (!matches!(symbol, Symbol::Parameter(..)))
            .then(|| self.letters(token.span.start..token.span.end))
    }

    fn letters(&self, Range { start, end }: Range<u32>) -> Range<u32> {
        let written = &self.source().text()[start as usize..end as usize];
        start + written.iter().position(u8::is_ascii_alphabetic).unwrap_or(0) as u32..end
    }

    /// The edits in order, or why there are none.
    pub fn rename(&self, offset: u32, name: &str) -> Result<Vec<Edit>, String> {
        let name = name.trim().trim_start_matches(['#', '$']);
        let letter = name.chars().next().filter(|_| name.chars().all(|c| c.is_ascii_alphabetic()));
        let letter = letter.ok_or("a name in Mouse is made of the letters A to Z")?;
        let edits = match self.named_at(offset) {
            Some((_, Symbol::Macro(old))) => self.rename_macro(old, letter, name)?,
            Some((_, Symbol::Variable(..))) if name.len() > 1 => {
                return Err("a variable is a single letter".to_owned());
            }
            Some((_, symbol @ Symbol::Variable(frame, _))) => {
                self.rename_variable(symbol, frame, letter)?
            }
            _ => return Err("only a macro or a variable can be renamed".to_owned()),
        };

        let (mut text, mut done) = (Vec::new(), 0);
        for (range, new) in &edits {
            text.extend(
                [&self.source().text()[done..range.start as usize], new.as_bytes()].concat(),
            );
            done = range.end as usize;
        }
        text.extend(&self.source().text()[done..]);
        let renamed = Self::new(self.source().name(), &text, self.options());
        if renamed.dialect() != self.dialect() {
            return Err(format!("the program would then be read as dialect {}", renamed.dialect()));
        }
        let is_variable = matches!(self.named_at(offset), Some((_, Symbol::Variable(..))));
        if is_variable && renamed.meaning() != self.meaning() {
            return Err(
                "the program may reach this variable, or the new one, by its address".to_owned()
            );
        }
        Ok(edits)
    }

    fn rename_macro(&self, old: MacroName, letter: char, title: &str) -> Result<Vec<Edit>, String> {
        let new = MacroName::new(letter, self.dialect().properties()).filter(|&new| new != old);
        if let Some(new) = new.filter(|&new| !self.mentions_of(Symbol::Macro(new)).is_empty()) {
            return Err(format!(
                "there is already a macro {new}, and only the first letter counts"
            ));
        }
        let edits = self.mentions_of(Symbol::Macro(old)).into_iter().map(|mention| {
            let name = if mention.sets { &title[..1] } else { title };
            (self.letters(mention.span.start..mention.span.end), name.to_owned())
        });
        Ok(edits.collect())
    }

    fn rename_variable(
        &self,
        old: Symbol,
        frame: Option<MacroName>,
        letter: char,
    ) -> Result<Vec<Edit>, String> {
        let (dialect, code) = (self.dialect().properties(), self.code());
        if dialect.original_syntax && letter.is_ascii_lowercase() {
            return Err("lower case is ignored in Mouse-79".to_owned());
        }
        let own: Vec<_> = code.iter().filter(|token| Symbol::of(token) == Some(old)).collect();
        let renamed = |owner: Option<MacroName>| Variable::new(letter, owner.is_some(), dialect);
        if own.iter().any(|token| renamed(token.owner).global != frame.is_none()) {
            let scope = if frame.is_none() { "local" } else { "global" };
            return Err(format!("in a macro, `{letter}` is {scope}"));
        }
        let new = Symbol::Variable(frame, renamed(frame).index());
        if new != old && !self.mentions_of(new).is_empty() {
            return Err(format!("`{letter}` is already in use"));
        }
        // An address that nothing takes at once, and that is not handed to a macro, is computed with.
        let is_base = |pair: &&[&Token]| {
            let is_taken = matches!(
                pair[1].lexeme,
                Some(Lexeme::Op(Op::Fetch | Op::Store(_)) | Lexeme::Comma | Lexeme::Semicolon)
            );
            matches!(Symbol::of(pair[0]), Some(Symbol::Variable(its, _)) if its == frame)
                && !is_taken
        };
        if let Some(pair) = code.windows(2).find(is_base).filter(|_| !dialect.original_syntax) {
            let line = pair[0].span.at.line;
            return Err(format!(
                "letters may serve as an array: line {line} computes with an address"
            ));
        }
        Ok(own.iter().map(|token| (token.span.start..token.span.end, letter.to_string())).collect())
    }

    /// The optimised program, with every variable that has left memory made anonymous.
    fn meaning(&self) -> String {
        let (ast, options) = (&self.draft().ast, self.options());
        let text = with_room(|| {
            let mut program = ir::lower(ast, options, None, ir::Tracing::Ignored);
            Manager::new(&mut program).optimise(Pipeline::General);
            let variables =
                program.functions.iter_mut().flat_map(|function| &mut function.variables);
            variables.for_each(|variable| variable.role = Role::Temporary);
            program.to_string()
        });
        number_statics(&text)
    }
}

/// Replaces the address in each `static[…]` by the order in which it first appears.
fn number_statics(code: &str) -> String {
    let (mut pieces, mut numbers) = (code.split("static["), HashMap::new());
    let mut numbered = pieces.next().unwrap_or_default().to_owned();
    for (address, rest) in pieces.map(|piece| piece.split_once(']').unwrap_or(("", piece))) {
        let next = numbers.len();
        numbered += &format!("static[{}]{rest}", numbers.entry(address).or_insert(next));
    }
    numbered
}
