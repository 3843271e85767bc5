//! Which parameters a macro needs to be given.

use std::collections::BTreeSet;

use super::Export;
use crate::syntax::ast::{self, Ast, MacroName, Node, Op};

/// For each macro, the most parameters that any call supplies.
pub(super) fn most_supplied(ast: &Ast, exports: &[Export]) -> [usize; MacroName::COUNT] {
    let mut most = [0; MacroName::COUNT];
    for export in exports {
        most[export.name.index()] = export.parameters;
    }
    for block in ast.bodies() {
        ast::walk(block, &mut |node| {
            if let Op::Call(name, arguments) = &node.op {
                most[name.index()] = most[name.index()].max(arguments.len());
            }
        });
    }
    most
}

/// The parameter that a literal selects, if it is small enough to be the same at any `--int-bits`.
pub(super) fn literal_number(node: &Node) -> Option<i64> {
    let number = match node.op {
        Op::Integer(value) => value,
        Op::Character(code) => code.into(),
        Op::Real(value) => value as i64,
        _ => return None,
    };
    (0..=i16::MAX.into()).contains(&number).then_some(number)
}

/// The numbers of the parameters that `body` can run.
pub(super) fn used(body: &[Node], supplied: usize) -> BTreeSet<i64> {
    let mut uses = Uses::default();
    uses.collect(body);
    uses.literal.extend((1..=supplied as i64).filter(|_| uses.computed));
    uses.literal.remove(&0);
    uses.literal
}

/// Whether `body` works out which parameter to run, so that any number of them may matter.
pub(crate) fn computes_parameter(body: &[Node]) -> bool {
    let mut uses = Uses::default();
    uses.collect(body);
    uses.computed
}

#[derive(Default)]
struct Uses {
    literal: BTreeSet<i64>,
    computed: bool,
}

impl Uses {
    fn collect(&mut self, block: &[Node]) {
        let mut previous = None;
        for node in block {
            match &node.op {
                Op::Parameter(number) => match number.or(previous.and_then(literal_number)) {
                    Some(number) => _ = self.literal.insert(number),
                    None => self.computed = true,
                },
                op => op.blocks().for_each(|inner| self.collect(inner)),
            }
            previous = Some(node);
        }
    }
}
