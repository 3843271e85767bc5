//! Keeps copies of the variables that have had to stay in memory: throughout a function that has
//! few, and otherwise for the length of each loop.
//!
//! ```text
//! loop { memory[a] = 0;  memory[N] = memory[N] - 1 }
//!     →    N = memory[N];  loop { memory[a] = 0;  if a <= 13 { N = memory[N] }  N -= 1;  memory[N] = N }
//! ```
//!
//! Memory is always up to date, so nothing is ever written back. A copy is read again after a call
//! or a computed store that may have changed its cell.

use crate::analysis::effects::{Context, Effects, Locations};
use crate::analysis::exposure::{Variables, most_used_first};
use crate::analysis::ranges::Ranges;
use crate::ir::{Block, Cell, Expr, Function, Op, Place, Program, Role, Statement, Var, rewrite};
use crate::operators::Comparison;
use crate::syntax::Position;

/// More would not stay in registers, and they make rustc slow.
const MOST_COPIES: usize = 12;

pub(super) fn run(program: &mut Program, ranges: &Ranges) -> bool {
    let (layout, effects, mut changed) = (program.layout, Effects::infer(program, ranges), false);
    for function in &mut program.functions {
        let (variables, effects) = (Variables::of(function, layout), effects.within(function));
        let frames = function.frames;
        // The locals of an inlined call may be past the end of memory, until its depth is checked.
        let can_copy = |&(cell, letter): &(Cell, char)| {
            variables.index_of(&Place::variable(letter, cell.address())).is_some()
                && cell.extent(frames).is_within(layout.addresses())
                && !matches!(cell, Cell::Fixed(address) if program.statics.contains_key(&address))
        };
        function.edit(|body, function| {
            let mut cache = |region: &mut Block| {
                let chosen = most_used_first(region).into_iter().filter(can_copy).take(MOST_COPIES);
                let copy = |(cell, letter)| Copy {
                    cell,
                    letter,
                    var: function.declare(layout.cell, Role::Named(letter)),
                };
                let copies: Vec<_> = chosen.map(copy).collect();
                changed |= !copies.is_empty();
                Copier { function, effects: &effects, copies }.rewrite(region);
            };
            match variables.cells.len() {
                0 => {}
                1..=MOST_COPIES => cache(body),
                _ => each_outermost_loop(body, &mut cache),
            }
        });
    }
    changed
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
    letter: char,
    var: Var,
}

struct Copier<'a> {
    function: &'a Function,
    effects: &'a Context<'a>,
    copies: Vec<Copy>,
}

impl Copier<'_> {
    fn rewrite(&mut self, region: &mut Block) {
        rewrite(region, &mut |statement, block| self.statement(statement, block));
        let start = self.refresh(&Locations::everything(), region[0].at);
        region.splice(0..0, start);
    }

    fn statement(&mut self, Statement { mut op, at }: Statement, block: &mut Block) {
        op.each_expr_mut(|expr| {
            expr.substitute(&mut |inner| Some(self.function.read(self.copy_of(inner.as_load()?)?)));
        });
        let after = match &mut op {
            Op::Store(place, value) if let Some(var) = self.copy_of(place) => {
                block.push(
                    Op::Assign(var, std::mem::replace(value, self.function.read(var))).at(at),
                );
                Block::new()
            }
            Op::Store(place, _) => self.after_store(place, at),
            Op::Call(call) => self.refresh(&self.effects.of_call(call).writes, at),
            _ => Block::new(),
        };
        block.push(op.at(at));
        block.extend(after);
    }

    /// Most computed stores are above every variable, and one comparison shows it.
    fn after_store(&self, place: &Place, at: Position) -> Block {
        let (written, frames) = (self.effects.locate(place), self.function.frames);
        let refresh = self.refresh(&written, at);
        let hit: Vec<_> = self.among(&written).map(|copy| copy.cell).collect();
        let is_top = |top: &&Cell| hit.iter().all(|cell| cell.is_at_most(**top, frames));
        let Some(top) = hit.iter().find(is_top).filter(|_| place.letter.is_none()) else {
            return refresh;
        };
        let is_low = place.address.clone().compare(Comparison::LessOrEqual, top.address());
        vec![Op::when(is_low, refresh).at(at)]
    }

    fn copy_of(&self, place: &Place) -> Option<Var> {
        let cell = place.cell()?;
        self.copies.iter().find(|copy| copy.cell == cell).map(|copy| copy.var)
    }

    fn among(&self, cells: &Locations) -> impl Iterator<Item = &Copy> {
        self.copies.iter().filter(|copy| self.effects.viewpoint.may_have(cells, copy.cell))
    }

    fn refresh(&self, stale: &Locations, at: Position) -> Block {
        let load = |&Copy { cell, letter, var }: &Copy| {
            let place = Place::variable(letter, cell.address());
            Op::Assign(var, Expr::load(place, self.function[var].ty)).at(at)
        };
        self.among(stale).map(load).collect()
    }
}
