//! What is known of one version of the program, the fast or the general, before it is printed.

use std::collections::BTreeMap;

use super::needs::Needs;
use super::notes::Notes;
use crate::analysis::calls::made_into_closures;
use crate::ir::{Cell, Namespace, PerFunction, Program};
use crate::syntax::ast::{Ast, FRAME_CELLS, MacroName};

pub(super) struct Version<'a> {
    pub program: &'a Program,
    pub ast: &'a Ast,
    pub functions: PerFunction<String>,
    /// By address.
    pub statics: BTreeMap<i64, String>,
    /// Has those two, for local variables to avoid.
    pub namespace: Namespace<'a>,
    pub is_closure: PerFunction<bool>,
    pub needs: Needs,
    pub notes: Notes,
}

impl<'a> Version<'a> {
    /// Its functions and statics start with `prefix`.
    pub fn new(
        program: &'a Program,
        ast: &'a Ast,
        prefix: &str,
        mut namespace: Namespace<'a>,
    ) -> Self {
        let title = |name: MacroName| {
            let title = ast.macros[&name].title.as_deref().and_then(snake_case);
            title.unwrap_or_else(|| format!("macro_{}", name.stem()))
        };
        let layout = program.layout;
        let statics = program.statics.keys().map(|&address| {
            let letter = layout.letter_of(Cell::Fixed(address));
            let depth = (address - layout.origin) / FRAME_CELLS;
            let suffix = if address < layout.globals_end {
                String::new()
            } else {
                format!("_at_depth{depth}")
            };
            (address, namespace.claim(&format!("{prefix}{letter}{suffix}")))
        });
        Self {
            program,
            ast,
            statics: statics.collect(),
            functions: program.per_function(|id| {
                namespace.claim(&format!("{prefix}{}", program.stem(id, title)))
            }),
            namespace,
            is_closure: made_into_closures(program),
            needs: Needs::of(program),
            notes: Notes::new(program, ast),
        }
    }
}

/// `PrintRow` gives `print_row`. A name with other letters than ASCII's gives none.
fn snake_case(title: &str) -> Option<String> {
    let (mut name, mut previous) = (String::new(), 'A');
    for letter in title.chars() {
        name.extend((letter.is_ascii_uppercase() && previous.is_ascii_lowercase()).then_some('_'));
        name.push(letter.to_ascii_lowercase());
        previous = letter;
    }
    Some(name).filter(|name| name.is_ascii() && name.len() <= 40)
}
