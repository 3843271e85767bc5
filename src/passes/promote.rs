//! Keeps the cells that a function names in variables of its own.
//!
//! **Invariant:** the variable holds the cell's value. Memory may lag behind (the cell is then
//! *dirty*), but never when something could read it there: a callee, a computed fetch, or any
//! code that runs after the function returns.
//!
//! A computed address needs a range check anyway. Raising that check's lower bound above the
//! promoted cells makes the same comparison catch them too, on a path that is rarely taken.

use std::collections::HashMap;

use crate::analysis::exposure::{Set, Variables, each_place};
use crate::analysis::footprint::MemoryUse;
use crate::ir::{
    Block, Call, Cell, Expr, Function, Kind, Label, Layout, Op, Place, Program, Role, Space,
    Statement, Var, size, walk,
};
use crate::syntax::Position;
use crate::syntax::ast::{Comparison, FRAME_CELLS};

pub(super) fn run(program: &mut Program) {
    let (memory, layout) = (MemoryUse::infer(program), program.layout);
    // A small program can afford a repair for every variable at every access.
    let allowance = (20_000 / program.functions.len().max(program.size() / 100)).min(400);
    for (function, variables) in program.functions.iter_mut().zip(&memory.variables) {
        let body = std::mem::take(&mut function.body);
        let observed =
            variables.matching(|cell| memory.is_observed(cell, function.frames, layout.origin));
        let vars = variables.cells.iter().map(|&(cell, letter)| {
            function.declare(
                layout.cell,
                Role::Named(letter.unwrap_or_else(|| letter_of(cell, layout))),
            )
        });
        let (vars, exits) = (vars.collect(), HashMap::new());
        let mut promoter = Promoter {
            function,
            layout,
            memory: &memory,
            variables,
            vars,
            promoted: 0,
            observed,
            allowance,
            exits,
        };
        promoter.promoted = promoter.affordable(&body);
        promoter.function.body = promoter.body(body);
    }
}

fn letter_of(cell: Cell, layout: Layout) -> char {
    let (Cell::Fixed(offset) | Cell::Local(offset)) = cell;
    let origin = if matches!(cell, Cell::Fixed(_)) { layout.origin } else { 0 };
    let first = if matches!(cell, Cell::Fixed(_)) { b'A' } else { b'a' };
    (first + (offset - origin).rem_euclid(FRAME_CELLS) as u8).into()
}

fn members(set: Set) -> impl Iterator<Item = usize> {
    (0..(Set::BITS - set.leading_zeros()) as usize).filter(move |index| set >> index & 1 == 1)
}

struct Promoter<'a> {
    function: &'a mut Function,
    layout: Layout,
    memory: &'a MemoryUse,
    variables: &'a Variables,
    vars: Vec<Var>,
    promoted: Set,
    /// Those that something may read from memory.
    observed: Set,
    allowance: usize,
    /// The cells that may be dirty after each label.
    exits: HashMap<Label, Set>,
}

impl Promoter<'_> {
    /// The most used variables, as far as keeping them in step with memory takes little code.
    fn affordable(&self, body: &[Statement]) -> Set {
        let mut hazards = vec![0; self.vars.len()];
        walk(body, &mut |statement| {
            let mut count = |set| members(set).for_each(|index| hazards[index] += 1);
            each_place(&statement.op, |place| count(self.aliased_by(place)));
            match &statement.op {
                Op::Call(call) => count(self.seen_by(call)),
                Op::Return(_) => count(self.observed),
                _ => {}
            }
        });
        let mut budget = self.allowance + size(body) / 8;
        let affordable = hazards
            .into_iter()
            .enumerate()
            .filter(|&(_, cost)| budget.checked_sub(cost).map(|rest| budget = rest).is_some());
        affordable.fold(0, |set, (index, _)| set | 1 << index)
    }

    /// The variables that an access to some other place may touch.
    fn aliased_by(&self, place: &Place) -> Set {
        if place.space == Space::Array || self.variables.index_of(place).is_some() {
            return 0;
        }
        self.variables
            .matching(|cell| Place::memory(cell.address()).may_be(place, self.function.frames))
    }

    fn written_by(&self, call: &Call) -> Set {
        self.memory.writes.touched(call, self.variables, self.function.frames) & self.observed
    }

    /// A cell that the callee only may write has to be in memory too, to be reloaded.
    fn seen_by(&self, call: &Call) -> Set {
        self.written_by(call)
            | self.memory.reads.touched(call, self.variables, self.function.frames) & self.observed
    }

    fn promoted_index(&self, place: &Place) -> Option<usize> {
        self.variables.index_of(place).filter(|index| self.promoted >> index & 1 == 1)
    }

    fn place(&self, index: usize) -> Place {
        let (cell, letter) = self.variables.cells[index];
        Place { letter, ..Place::memory(cell.address()) }
    }

    fn write_back(&self, set: Set, code: &mut Block, at: Position) {
        code.extend(members(set).map(|index| {
            Op::Store(self.place(index), self.function.read(self.vars[index])).at(at)
        }));
    }

    fn reload(&self, set: Set, code: &mut Block, at: Position) {
        let load = |index| Expr::load(self.place(index), self.layout.cell);
        code.extend(members(set).map(|index| Op::Assign(self.vars[index], load(index)).at(at)));
    }

    fn body(&mut self, body: Block) -> Block {
        let zeroed = self.function.is_entry() && !self.layout.persistent;
        let loaded = if zeroed { 0 } else { self.promoted & self.observed };
        let (mut code, at) = (Block::new(), self.function.at);
        let zero = |index| Op::Assign(self.vars[index], Expr::number(0, self.layout.cell)).at(at);
        code.extend(members(self.promoted & !loaded).map(zero));
        self.reload(loaded, &mut code, at);
        code.extend(self.block(body, &mut 0));
        code
    }

    fn block(&mut self, block: Block, dirty: &mut Set) -> Block {
        let mut code = Block::with_capacity(block.len());
        for Statement { mut op, at } in block {
            op.each_expr_mut(|expr| {
                expr.walk_mut(&mut |inner| self.load(inner, *dirty, &mut code, at))
            });
            let op = self.statement(op, dirty, &mut code, at);
            let reloaded =
                if let Op::Call(call) = &op { self.written_by(call) & self.promoted } else { 0 };
            *dirty = if op.is_jump() { 0 } else { *dirty };
            code.push(op.at(at));
            self.reload(reloaded, &mut code, at);
        }
        code
    }

    fn statement(&mut self, op: Op, dirty: &mut Set, code: &mut Block, at: Position) -> Op {
        let mut clean = |this: &Self, set: Set, dirty: &mut Set| {
            this.write_back(set & *dirty, code, at);
            *dirty &= !set;
        };
        match op {
            Op::Store(place, value) => match self.promoted_index(&place) {
                Some(index) => {
                    *dirty |= 1 << index & self.observed;
                    Op::Assign(self.vars[index], value)
                }
                None => self.store(place, value, code, at),
            },
            Op::Call(ref call) => {
                *dirty &= !self.memory.replaced(call, self.variables);
                clean(self, self.seen_by(call), dirty);
                op
            }
            Op::Return(_) | Op::Stop => {
                if self.layout.persistent
                    || matches!(op, Op::Return(_)) && !self.function.is_entry()
                {
                    clean(self, Set::MAX, dirty);
                }
                op
            }
            Op::If { condition, then, otherwise, rare } => {
                let mut after_then = *dirty;
                let (then, otherwise) =
                    (self.block(then, &mut after_then), self.block(otherwise, dirty));
                *dirty |= after_then;
                Op::If { condition, then, otherwise, rare }
            }
            Op::Loop(label, body) => {
                let (assigned, read) = self.survey(&body);
                // Writing back once before the loop saves doing it, or guarding it, inside.
                clean(self, read & !assigned, dirty);
                let mut at_start = *dirty | self.dirtied_by_round(&body) & self.observed;
                let body = self.block(body, &mut at_start);
                *dirty = self.exits.remove(&label).unwrap_or(0);
                Op::Loop(label, body)
            }
            Op::Labelled(label, body) => {
                let body = self.block(body, dirty);
                *dirty |= self.exits.remove(&label).unwrap_or(0);
                Op::Labelled(label, body)
            }
            Op::Break(label) => {
                *self.exits.entry(label).or_default() |= *dirty;
                op
            }
            other => other,
        }
    }

    /// The variables that one round of a loop may leave dirty for the next.
    fn dirtied_by_round(&self, body: &[Statement]) -> Set {
        let (mut dirty, mut on_restart) = (0, 0);
        for statement in body {
            let single = std::slice::from_ref(statement);
            dirty |= self.survey(single).0;
            walk(single, &mut |inner| {
                on_restart |= if matches!(inner.op, Op::Continue(_)) { dirty } else { 0 }
            });
            if let Op::Call(call) = &statement.op {
                dirty &= !self.seen_by(call);
            }
        }
        dirty | on_restart
    }

    /// The variables that a block assigns, and those that it may need in memory.
    fn survey(&self, block: &[Statement]) -> (Set, Set) {
        let (mut assigned, mut read) = (0, 0);
        walk(block, &mut |statement| {
            statement.op.each_subexpr(|expr| {
                if let Kind::Load(place) = &expr.kind {
                    read |= self.aliased_by(place);
                }
            });
            match &statement.op {
                Op::Store(place, _) => {
                    assigned |= self.promoted_index(place).map_or(0, |index| 1 << index)
                }
                Op::Call(call) => read |= self.seen_by(call),
                _ => {}
            }
        });
        (assigned, read)
    }

    fn load(&mut self, expr: &mut Expr, dirty: Set, code: &mut Block, at: Position) {
        let Kind::Load(place) = &mut expr.kind else { return };
        if let Some(index) = self.promoted_index(place) {
            *expr = self.function.read(self.vars[index]).known_in(expr.range());
        } else if let stale @ 1.. = self.aliased_by(place) & dirty {
            let mut repair = Block::new();
            let check = self.take_check(&mut place.address, code, at);
            self.write_back(stale, &mut repair, at);
            code.push(self.guard(&place.address, stale, check, repair).at(at));
        }
    }

    fn store(&mut self, mut place: Place, mut value: Expr, code: &mut Block, at: Position) -> Op {
        if let hit @ 1.. = self.aliased_by(&place) & self.promoted {
            let check = self.take_check(&mut place.address, code, at);
            // The repair changes variables that the address and the value may be computed from.
            self.pin(&mut value, code, at);
            let repair = members(hit).map(|index| {
                let is_hit =
                    place.address.clone().compare(Comparison::Equal, self.place(index).address);
                Op::when(is_hit, vec![Op::Assign(self.vars[index], value.clone()).at(at)]).at(at)
            });
            code.push(self.guard(&place.address, hit, check, repair.collect()).at(at));
        }
        Op::Store(place, value)
    }

    /// Puts `address` in a variable, and takes over its range check if that came just before.
    fn take_check(
        &mut self,
        address: &mut Expr,
        code: &mut Block,
        at: Position,
    ) -> Option<Statement> {
        let mut check = code.pop_if(|last| {
            matches!(&last.op, Op::Check(Expr { kind: Kind::Outside(operands, end), .. }, _)
                if operands[0] == *address && operands[1].as_int() == Some(0) && *end == self.layout.cells)
        });
        let checked = address.range();
        if let Some(Statement { op: Op::Check(fails, _), .. }) = &mut check {
            // Before the check, only what was known there holds.
            self.pin(&mut fails.operands_mut()[0], code, at);
            *address = fails.operands()[0].clone().known_in(checked);
        } else {
            self.pin(address, code, at);
        }
        check
    }

    fn pin(&mut self, expr: &mut Expr, code: &mut Block, at: Position) {
        if !expr.is_constant() {
            let var = self.function.temporary(expr.ty);
            let pinned = self.function.read(var).known_in(expr.range());
            code.push(Op::Assign(var, std::mem::replace(expr, pinned)).at(at));
        }
    }

    /// Runs `repair` if `address` is no higher than the highest of `cells`.
    fn guard(&self, address: &Expr, cells: Set, check: Option<Statement>, mut repair: Block) -> Op {
        // A function with locals has no fixed variables above them.
        let above = match members(cells).map(|index| self.variables.cells[index].0).max() {
            Some(Cell::Fixed(address)) => Expr::int(address + 1),
            Some(Cell::Local(offset)) => Expr::frame(offset + 1),
            None => unreachable!("a guard has something to guard"),
        };
        let condition = match check {
            Some(check) => {
                let unchecked = match &check.op {
                    Op::Check(fails, _) => fails.operands()[0].clone(),
                    _ => unreachable!("`take_check` takes checks"),
                };
                repair.insert(0, check);
                unchecked.outside(above, self.layout.cells)
            }
            None => address.clone().compare(Comparison::Less, above),
        };
        Op::If { condition, then: repair, otherwise: Block::new(), rare: true }
    }
}
