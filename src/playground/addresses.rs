//! Which values on the stack a letter has pushed. The number alone cannot tell.

use std::collections::BTreeMap;

use crate::interpreter::Interpreter;
use crate::syntax::Position;
use crate::syntax::ast::{self, Ast, Op, Variable};

/// What an operator puts on the stack.
#[derive(Clone, Copy)]
enum Pushes {
    Address(Variable),
    Values(usize),
}

pub(super) struct Addresses {
    operators: BTreeMap<Position, Pushes>,
    /// Of the operator that is about to run.
    next: Option<Pushes>,
    /// Each letter with its height, the top last.
    letters: Vec<(usize, char)>,
}

impl Addresses {
    pub fn new(ast: &Ast) -> Self {
        let mut operators = BTreeMap::new();
        for body in ast.bodies() {
            ast::walk(body, &mut |node| {
                let pushes = match node.op {
                    Op::Variable(variable) => Some(Pushes::Address(variable)),
                    ref op => op.arity().map(|(_, count)| Pushes::Values(count)),
                };
                operators.extend(pushes.map(|pushes| (node.span.at, pushes)));
            });
        }
        Self { operators, next: None, letters: Vec::new() }
    }

    /// For when operators run unobserved.
    pub fn forget(&mut self) {
        self.next = None;
        self.letters.clear();
    }

    pub fn observe(&mut self, interpreter: &Interpreter) {
        if interpreter.is_mid_operator() {
            return;
        }
        let (count, letter) = match self.next {
            Some(Pushes::Address(variable)) => (1, Some(variable.letter)),
            Some(Pushes::Values(count)) => (count, None),
            None => (0, None),
        };
        let untouched = interpreter.height().saturating_sub(count);
        while self.letters.pop_if(|(height, _)| *height >= untouched).is_some() {}
        self.letters.extend(letter.map(|letter| (untouched, letter)));
        self.next = self.operators.get(&interpreter.position()).copied();
    }

    /// `height` counts from the bottom.
    pub fn letter_at(&self, height: usize) -> Option<char> {
        let found = self.letters.binary_search_by_key(&height, |&(height, _)| height);
        found.ok().map(|index| self.letters[index].1)
    }
}
