//! What is known of one version of the program, the fast or the general, before it is printed.

use std::collections::BTreeMap;

use super::needs::Needs;
use super::nest::Conduct;
use super::notes::Notes;
use crate::analysis::calls::made_into_closures;
use crate::ir::{Cell, Names, Program};
use crate::syntax::ast::{Ast, FRAME_CELLS, MacroName};

pub(super) struct Version<'a> {
    pub program: &'a Program,
    pub ast: &'a Ast,
    pub is_fast: bool,
    pub functions: Vec<String>,
    /// By address.
    pub statics: BTreeMap<i64, String>,
    /// The names of the statics, for local variables to avoid.
    pub outer_names: Names,
    pub is_closure: Vec<bool>,
    pub conduct: Vec<Conduct>,
    pub needs: Needs,
    pub notes: Notes,
}

impl<'a> Version<'a> {
    /// Functions and statics start with `prefix`, and no macro is given a name that `is_reserved`.
    pub fn new(
        program: &'a Program,
        ast: &'a Ast,
        is_fast: bool,
        prefix: &str,
        is_reserved: impl Fn(&str) -> bool,
    ) -> Self {
        let title = |name: MacroName| match ast.macros[&name].title.as_deref().and_then(snake_case)
        {
            Some(title) if !is_reserved(&title) => title,
            Some(title) => format!("macro_{title}"),
            None => format!("macro_{}", name.stem()),
        };
        let functions = program.function_names(title, &mut Names::default());
        let (layout, mut outer_names) = (program.layout, Names::default());
        let statics = program.statics.keys().map(|&address| {
            let letter = layout.letter_of(Cell::Fixed(address));
            let name = match address < layout.globals_end {
                true => format!("{prefix}{letter}"),
                false => {
                    format!("{prefix}{letter}_at_depth{}", (address - layout.origin) / FRAME_CELLS)
                }
            };
            (address, outer_names.claim(name))
        });
        Self {
            program,
            ast,
            is_fast,
            functions: functions.into_iter().map(|name| format!("{prefix}{name}")).collect(),
            statics: statics.collect(),
            outer_names,
            is_closure: made_into_closures(program),
            conduct: Conduct::of_functions(program),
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
