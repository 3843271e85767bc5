//! Turns the values on the stack into variables, arguments and results.
//!
//! ```text
//! push 3;  push 4;  s();  print(pop)    →    t = s(3, 4);  print(t)
//! ```
//!
//! The Mouse stack is always the run-time stack with a few *held* values on top. A held value can be
//! pushed for real at any time, bottom first, so only code whose height depends on the data pays for
//! the run-time stack.
//!
//! A function takes its operands as arguments only if every call holds enough values. Otherwise an
//! underflow would be found at the call, rather than at the operator that causes it.

use std::collections::HashMap;

use crate::analysis::stack::{Height, StackEffects};
use crate::ir::*;
use crate::syntax::Position;
use crate::words::Part;

/// Every join copies the held values, so their number is bounded.
const MOST_HELD: usize = 16;

pub(super) fn run(program: &mut Program) -> bool {
    let mut opaque = program.per_function(|_| false);
    loop {
        let effects = StackEffects::infer(program, |id| opaque[id]);
        let mut starved = Vec::new();
        let converted =
            program.ids().map(|id| convert(program, &effects, id, &mut starved)).collect();
        if !starved.is_empty() {
            starved.into_iter().for_each(|id| opaque[id] = true);
            continue;
        }
        program.functions = converted;
        for (slot, height) in program.slots.iter_mut().zip(effects.slots) {
            slot.shape = match (slot.shape, height) {
                (Shape::Undecided, Height::Net(1)) => Shape::Number,
                (Shape::Undecided, Height::Unknown) => Shape::Stack,
                (Shape::Undecided, _) => Shape::Action,
                (decided, _) => decided,
            };
        }
        return true;
    }
}

fn convert(
    program: &Program,
    effects: &StackEffects,
    id: FunctionId,
    starved: &mut Vec<FunctionId>,
) -> Function {
    let (original, cell) = (&program[id], program.layout.cell);
    let mut function = original.without_body();
    let signature = effects.functions[id].signature().filter(|_| !function.is_entry());
    let (pops, pushes) = signature.unwrap_or_default();
    let arguments: Vec<_> = (0..pops).map(|_| function.temporary(cell)).collect();
    function.parameters.extend(&arguments);
    function.results.extend(vec![cell; pushes]);
    let held = arguments.into_iter().map(|var| (var, function.at)).collect();

    let (heads, exits) = Default::default();
    let mut converter = Converter { effects, id, function, cell, pushes, heads, exits, starved };
    let body = converter.block(&original.body, held).code;
    Function { body, ..converter.function }
}

/// A held value and where it was pushed.
type Held = (Var, Position);

/// One path through the function: the code so far, and the values held at its end.
struct Path {
    code: Block,
    held: Vec<Held>,
    ended: bool,
}

struct Converter<'a> {
    effects: &'a StackEffects,
    id: FunctionId,
    function: Function,
    cell: Type,
    /// How many held values become results.
    pushes: usize,
    /// The variables that hold the values at the start of each loop and after each label.
    heads: HashMap<Label, Vec<Held>>,
    exits: HashMap<Label, Vec<Held>>,
    /// The functions that are called with too few values held.
    starved: &'a mut Vec<FunctionId>,
}

impl Converter<'_> {
    fn block(&mut self, block: &[Statement], held: Vec<Held>) -> Path {
        let mut path = Path { code: Block::with_capacity(block.len()), held, ended: false };
        for statement in block {
            self.statement(statement, &mut path);
            if path.ended {
                break;
            }
            self.hold_exactly(path.held.len().min(MOST_HELD), &mut path, statement.at);
        }
        path
    }

    fn statement(&mut self, statement: &Statement, path: &mut Path) {
        let at = statement.at;
        let op = match &statement.op {
            Op::Push(value) => {
                let var = self.function.temporary(self.cell);
                path.held.push((var, at));
                Op::Assign(var, value.clone())
            }
            Op::Pop(var) => match path.held.pop() {
                Some((top, _)) => Op::Assign(*var, self.function.read(top)),
                None => Op::Pop(*var),
            },
            Op::Runtime { routine, .. } if routine.parts.contains(&Part::Stack) => {
                self.hold_exactly(0, path, at);
                statement.op.clone()
            }
            Op::Call(call) => return self.call(call.clone(), path, at),
            Op::If { condition, then, otherwise } => {
                let (mut then, mut otherwise) =
                    (self.block(then, path.held.clone()), self.block(otherwise, path.held.clone()));
                path.ended = then.ended && otherwise.ended;
                path.held = self.merge(&mut then, &mut otherwise, at);
                Op::If { condition: condition.clone(), then: then.code, otherwise: otherwise.code }
            }
            Op::Loop(label, body) => {
                let steady = self.effects.regions[&(self.id, *label)].steady;
                let head = self.fresh(if steady { path.held.len() } else { 0 }, at);
                self.move_into(&head, path, at);
                self.heads.insert(*label, head.clone());
                Op::Loop(*label, self.region(*label, body, head.clone(), Some(head), path, at))
            }
            Op::Labelled(label, body) => {
                Op::Labelled(*label, self.region(*label, body, path.held.clone(), None, path, at))
            }
            Op::Break(label) | Op::Continue(label) => {
                let targets =
                    if matches!(statement.op, Op::Break(_)) { &self.exits } else { &self.heads };
                self.move_into(&targets[label].clone(), path, at);
                statement.op.clone()
            }
            Op::Return(values) if self.function.is_entry() => Op::Return(values.clone()),
            Op::Return(values) => {
                self.hold_exactly(self.pushes, path, at);
                let held = path.held.iter().map(|&(var, _)| self.function.read(var));
                Op::Return(values.iter().cloned().chain(held).collect())
            }
            other => other.clone(),
        };
        path.ended |= op.is_jump();
        path.code.push(op.at(at));
    }

    /// Converts the body of a loop, whose end goes back to `head`, or of a labelled block.
    fn region(
        &mut self,
        label: Label,
        body: &[Statement],
        held: Vec<Held>,
        head: Option<Vec<Held>>,
        path: &mut Path,
        at: Position,
    ) -> Block {
        let height = self.effects.regions[&(self.id, label)].exit;
        let count = match height {
            Height::Net(net) => held.len().saturating_add_signed(net as isize).min(MOST_HELD),
            _ => 0,
        };
        let exit = self.fresh(count, at);
        self.exits.insert(label, exit.clone());
        let mut inner = self.block(body, held);
        if !inner.ended {
            self.move_into(head.as_ref().unwrap_or(&exit), &mut inner, at);
        }
        (path.held, path.ended) = (exit, height == Height::Never);
        inner.code
    }

    fn call(&mut self, mut call: Call, path: &mut Path, at: Position) {
        let effect = self.effects.of_call(&call.callee);
        match effect.signature() {
            None => self.hold_exactly(0, path, at),
            Some((pops, pushes)) => {
                if let (Callee::Direct(callee), true) = (&call.callee, path.held.len() < pops) {
                    self.starved.push(*callee);
                }
                let operands = path.held.split_off(path.held.len().saturating_sub(pops));
                call.arguments.extend(operands.into_iter().map(|(var, _)| self.function.read(var)));
                let results = self.fresh(pushes, at);
                call.results.extend(results.iter().map(|&(var, _)| var));
                path.held.extend(results);
            }
        }
        path.code.push(Op::Call(call).at(at));
        if effect.height == Height::Never {
            // Not reached, but a block must show that it ends.
            path.code.push(Op::Stop.at(at));
            path.ended = true;
        }
    }

    /// The values held where two branches meet.
    fn merge(&mut self, first: &mut Path, second: &mut Path, at: Position) -> Vec<Held> {
        if first.ended || second.ended {
            return if first.ended { second.held.clone() } else { first.held.clone() };
        }
        let count = first.held.len().min(second.held.len());
        self.hold_exactly(count, first, at);
        self.hold_exactly(count, second, at);
        let pairs = first.held.iter().zip(&second.held);
        let merged: Vec<_> = pairs
            .map(|(&a, &b)| if a == b { a } else { (self.function.temporary(self.cell), a.1) })
            .collect();
        self.move_into(&merged, first, at);
        self.move_into(&merged, second, at);
        merged
    }

    fn fresh(&mut self, count: usize, at: Position) -> Vec<Held> {
        (0..count).map(|_| (self.function.temporary(self.cell), at)).collect()
    }

    /// Moves values to or from the run-time stack. It takes back only values known to be there.
    fn hold_exactly(&mut self, count: usize, path: &mut Path, at: Position) {
        for (var, pushed_at) in path.held.drain(..path.held.len().saturating_sub(count)) {
            path.code.push(Op::Push(self.function.read(var)).at(pushed_at));
        }
        while path.held.len() < count {
            let var = self.function.temporary(self.cell);
            path.code.push(Op::Pop(var).at(at));
            path.held.insert(0, (var, at));
        }
    }

    /// Assigns the held values to `targets`, all at once: a target may also be a source.
    fn move_into(&mut self, targets: &[Held], path: &mut Path, at: Position) {
        self.hold_exactly(targets.len(), path, at);
        let mut moves = Vec::new();
        for (&(target, _), &(mut source, _)) in targets.iter().zip(&path.held) {
            if source != target && targets.iter().any(|&(other, _)| other == source) {
                let copy = self.function.temporary(self.cell);
                path.code.push(Op::Assign(copy, self.function.read(source)).at(at));
                source = copy;
            }
            if source != target {
                moves.push(Op::Assign(target, self.function.read(source)).at(at));
            }
        }
        path.code.extend(moves);
    }
}
