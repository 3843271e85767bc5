//! Keeps copies of the variables that have had to stay in memory: throughout a function that has
//! few, and otherwise for the length of each loop.
//!
//! **Invariant:** memory is always up to date, so nothing is ever written back. The copies are read
//! again after a call or a computed store that may have changed them.

use crate::analysis::exposure::{Set, Variables, most_used_first};
use crate::analysis::footprint::Writes;
use crate::ir::{
    Block, Cell, Expr, Function, Kind, Op, Place, Program, Role, Space, Statement, Type, Var,
    rewrite,
};
use crate::operators::Comparison;
use crate::syntax::Position;

/// More would not stay in registers, and they make rustc slow.
const MOST_COPIES: usize = 12;

pub(super) fn run(program: &mut Program) -> bool {
    let (writes, mut changed) = (Writes::infer(program), false);
    for id in program.ids() {
        let variables = Variables::of(&program[id], program.layout);
        let mut function = program[id].without_body();
        let mut body = std::mem::take(&mut program[id].body);
        let mut cache = |region: &mut Block| {
            let mut copier = Copier::new(region, &mut function, &variables, &writes, program);
            changed |= !copier.copies.is_empty();
            copier.rewrite(region);
        };
        match variables.cells.len() {
            0 => {}
            1..=MOST_COPIES => cache(&mut body),
            _ => each_outermost_loop(&mut body, &mut cache),
        }
        program[id] = Function { body, ..function };
    }
    changed && super::clean_all(program)
}

fn each_outermost_loop(block: &mut Block, change: &mut impl FnMut(&mut Block)) {
    for mut statement in std::mem::take(block) {
        if let Op::Loop(..) = statement.op {
            let mut region = vec![statement];
            change(&mut region);
            block.append(&mut region);
        } else {
            statement.op.blocks_mut().for_each(|inner| each_outermost_loop(inner, change));
            block.push(statement);
        }
    }
}

struct Copy {
    cell: Cell,
    place: Place,
    bit: Set,
    var: Var,
}

struct Copier<'a> {
    function: &'a mut Function,
    variables: &'a Variables,
    writes: &'a Writes,
    copies: Vec<Copy>,
}

impl<'a> Copier<'a> {
    fn new(
        region: &[Statement],
        function: &'a mut Function,
        variables: &'a Variables,
        writes: &'a Writes,
        program: &Program,
    ) -> Self {
        let copy = |(cell, letter): (Cell, char)| {
            let place =
                Place { space: Space::Memory, address: cell.address(), letter: Some(letter) };
            let index =
                variables.index_of(&place).filter(|_| program.static_at(&place).is_none())?;
            let var = function.declare(program.type_at(&place), Role::Named(letter));
            Some(Copy { cell, place, bit: 1 << index, var })
        };
        let ranked = most_used_first(region).into_iter();
        let copies = ranked.filter_map(copy).take(MOST_COPIES).collect();
        Self { function, variables, writes, copies }
    }

    fn rewrite(&mut self, region: &mut Block) {
        rewrite(region, &mut |statement, block| self.statement(statement, block));
        let start = self.refresh(|_| true, region[0].at);
        region.splice(0..0, start);
    }

    fn statement(&mut self, Statement { mut op, at }: Statement, block: &mut Block) {
        op.each_expr_mut(|expr| {
            expr.substitute(&mut |inner| match &inner.kind {
                Kind::Load(place) => self.copy_of(place).map(|var| self.function.read(var)),
                _ => None,
            });
        });
        let after = match &mut op {
            Op::Store(place, value) if let Some(var) = self.copy_of(place) => {
                let value = std::mem::replace(value, self.function.read(var));
                block.push(Op::Assign(var, value).at(at));
                Block::new()
            }
            Op::Store(place, _) => self.after_store(place, at, block),
            Op::Call(call) => {
                let written = self.writes.by(call, self.variables, self.function.frames);
                self.refresh(|copy| copy.bit & written != 0, at)
            }
            _ => Block::new(),
        };
        block.push(op.at(at));
        block.extend(after);
    }

    fn after_store(&mut self, place: &mut Place, at: Position, before: &mut Block) -> Block {
        let frames = self.function.frames;
        let is_hit = |copy: &Copy| place.may_be(&copy.place, frames);
        let refresh = self.refresh(is_hit, at);
        let hit: Vec<_> =
            self.copies.iter().filter(|copy| is_hit(copy)).map(|copy| copy.cell).collect();
        let is_top = |top: &&Cell| hit.iter().all(|cell| cell.is_at_most(**top, frames));
        let Some(top) = hit.iter().find(is_top).filter(|_| place.letter.is_none()) else {
            return refresh;
        };
        let address = self.function.temporary(Type::Int);
        let computed = std::mem::replace(&mut place.address, self.function.read(address));
        place.address = place.address.take().in_place_of(&computed);
        before.push(Op::Assign(address, computed).at(at));
        let is_low = self.function.read(address).compare(Comparison::LessOrEqual, top.address());
        vec![Op::when(is_low, refresh).at(at)]
    }

    fn copy_of(&self, place: &Place) -> Option<Var> {
        let cell = place.cell()?;
        self.copies.iter().find(|copy| copy.cell == cell).map(|copy| copy.var)
    }

    fn refresh(&self, is_stale: impl Fn(&Copy) -> bool, at: Position) -> Block {
        let load = |Copy { place, var, .. }: &Copy| {
            Op::Assign(*var, Expr::load(place.clone(), self.function[*var].ty)).at(at)
        };
        self.copies.iter().filter(|copy| is_stale(copy)).map(load).collect()
    }
}
