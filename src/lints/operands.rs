//! Which operator pushed each operand, as far as straight-line code shows it.

use std::ops::Index;

use super::subject::{Subject, is_commented_out};
use crate::syntax::ast::{MacroName, Node, Op, Variable};

/// Where a value is kept, or how it is passed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    /// The macro whose frame it is in, and its index there.
    Variable(Option<MacroName>, i64),
    Parameter(MacroName, i64),
}

/// An index into [`Operations`]; `None` for a value from across a bracket, a call or a shuffle.
pub(super) type Operand = Option<usize>;

pub(super) struct Operation<'a> {
    pub node: &'a Node,
    /// The macro that it is written in.
    pub owner: Option<MacroName>,
    /// Which of the outermost nodes of that body it is in.
    pub statement: usize,
    /// The index after the operations in its brackets.
    pub end: usize,
    /// The value below the top and the top; of a store, the value and the address.
    pub operands: [Operand; 2],
}

/// A call's parameter that ends in a value.
pub(super) struct Argument {
    pub call: usize,
    pub place: Place,
    pub value: Operand,
}

/// Every node that can run. Operands come before what takes them.
#[derive(Default)]
pub(super) struct Operations<'a> {
    pub all: Vec<Operation<'a>>,
    pub arguments: Vec<Argument>,
}

impl<'a> Operations<'a> {
    pub fn of(subject: Subject<'a>) -> Self {
        let mut operations = Self::default();
        subject.bodies().for_each(|(owner, body)| _ = operations.block(body, owner, None));
        operations
    }

    /// Returns the value that is left on top.
    fn block(
        &mut self,
        block: &'a [Node],
        owner: Option<MacroName>,
        outer: Option<usize>,
    ) -> Operand {
        let mut stack = Vec::new();
        for (index, node) in block.iter().enumerate() {
            let (id, statement) = (self.all.len(), outer.unwrap_or(index));
            let (pops, pushes) = match node.op {
                Op::If(..) => (1, None),
                // Most parameters give a number.
                Op::Parameter(named) => (usize::from(named.is_none()), Some(1)),
                ref op => op.arity().map_or((0, None), |(pops, pushes)| (pops, Some(pushes))),
            };
            let top = if pops > 0 { stack.pop() } else { None };
            let below = if pops > 1 { stack.pop() } else { None };
            let operands = match node.op {
                Op::Store(order) => order.arrange(below, top).into(),
                _ => [below, top],
            };
            self.all.push(Operation { node, owner, statement, end: id + 1, operands });
            match pushes {
                Some(0) if pops < 3 => {}
                Some(1) if pops < 3 => stack.push(id),
                _ => stack.clear(),
            }
            let skipped = usize::from(is_commented_out(block, index));
            for (number, inner) in (1..).zip(node.op.blocks()).skip(skipped) {
                let value = self.block(inner, owner, Some(statement));
                if let Op::Call(name, _) = node.op {
                    let place = Place::Parameter(name, number);
                    self.arguments.push(Argument { call: id, place, value });
                }
            }
            self.all[id].end = self.all.len();
        }
        stack.pop()
    }

    pub fn literal(&self, operand: Operand) -> Option<f64> {
        self[operand?].node.op.literal()
    }

    /// The variable whose address it is, if it is a letter.
    pub fn letter(&self, operand: Operand) -> Option<(Variable, Place)> {
        let Operation { node, owner, .. } = self[operand?];
        let Op::Variable(variable) = node.op else { return None };
        Some((variable, Place::Variable(owner.filter(|_| !variable.global), variable.index())))
    }

    /// The variable that it fetches, or the parameter that it runs.
    pub fn read_from(&self, operand: Operand) -> Option<Place> {
        let Operation { node, owner, operands: [_, top], .. } = self[operand?];
        match node.op {
            Op::Fetch => Some(self.letter(top)?.1),
            Op::Parameter(named) => {
                let number = named.or(self.literal(top).map(|number| number as i64));
                Some(Place::Parameter(owner?, number?))
            }
            _ => None,
        }
    }

    /// Each store, with its value and its address.
    pub fn stores(&self) -> impl Iterator<Item = (&Operation<'a>, Operand, Operand)> {
        let stores = self.all.iter().filter(|each| matches!(each.node.op, Op::Store(_)));
        stores.map(|each| (each, each.operands[0], each.operands[1]))
    }
}

impl<'a> Index<usize> for Operations<'a> {
    type Output = Operation<'a>;

    fn index(&self, id: usize) -> &Self::Output {
        &self.all[id]
    }
}
