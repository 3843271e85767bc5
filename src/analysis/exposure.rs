//! Which of a function's variables it may read without having set them itself. Only those reads
//! need the value to be in memory.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::calls::each_reference;
use super::effects::Viewpoint;
use crate::ir::*;
use crate::syntax::ast::FRAME_CELLS;

/// A bit for each of a function's [`Variables`].
pub(crate) type Set = u128;

/// The cells that a function uses as variables, most used first. No two can be the same cell.
pub(crate) struct Variables {
    pub cells: Vec<(Cell, char)>,
    index: HashMap<Cell, usize>,
}

impl Variables {
    pub fn of(function: &Function, layout: Layout) -> Self {
        let mut cells = most_used_first(&function.body);
        cells.retain(|&(cell, _)| !may_be_a_local(cell, function, layout));
        cells.truncate(Set::BITS as usize);
        let index = cells.iter().enumerate().map(|(index, &(cell, _))| (cell, index)).collect();
        Self { cells, index }
    }

    pub fn index_of(&self, place: &Place) -> Option<usize> {
        self.index.get(&place.cell()?).copied()
    }

    fn bit(&self, cell: Cell) -> Set {
        self.index.get(&cell).map_or(0, |index| 1 << index)
    }

    pub fn matching(&self, test: impl Fn(Cell) -> bool) -> Set {
        let matches = self.cells.iter().enumerate().filter(|(_, (cell, _))| test(*cell));
        matches.fold(0, |set, (index, _)| set | 1 << index)
    }
}

/// Whether a fixed address lies among the frames that a function with several can use.
pub(crate) fn may_be_a_local(cell: Cell, function: &Function, layout: Layout) -> bool {
    let frames = function.frames;
    matches!(cell, Cell::Fixed(address) if address >= frames.low.max(layout.globals_end) && frames.single().is_none())
}

/// The variables that `block` names, with a use in a loop counting for more.
pub(crate) fn most_used_first(block: &[Statement]) -> Vec<(Cell, char)> {
    let mut uses = BTreeMap::new();
    count_uses(block, 1, &mut uses);
    let mut ranked: Vec<_> = uses.into_iter().collect();
    ranked.sort_by_key(|(_, (weight, _))| std::cmp::Reverse(*weight));
    ranked.into_iter().map(|(cell, (_, letter))| (cell, letter)).collect()
}

fn count_uses(block: &[Statement], weight: u64, uses: &mut BTreeMap<Cell, (u64, char)>) {
    for statement in block {
        statement.op.each_place(|place| {
            if let Some((cell, letter)) = place.cell().zip(place.letter) {
                let (total, _) = uses.entry(cell).or_insert((0, letter));
                *total = total.saturating_add(weight);
            }
        });
        let rounds = if matches!(statement.op, Op::Loop(..)) { 8 } else { 1 };
        statement
            .op
            .blocks()
            .for_each(|inner| count_uses(inner, weight.saturating_mul(rounds), uses));
    }
}

/// The named cells that `function` may read without having written them since it started, or
/// since a call that `overwrites` them.
///
/// `known` are the variables whose values it knows at the start. `outer_reads` gives the
/// function's locals, a bit for each letter, that the code of a parameter reads.
pub(crate) fn exposed_reads(
    function: &Function,
    variables: &Variables,
    known: Set,
    overwrites: impl Fn(&Call) -> Set,
    outer_reads: impl Fn(FunctionId) -> u32,
) -> BTreeSet<Cell> {
    let (exits, exposed) = Default::default();
    let mut search =
        Search { variables, overwrites: &overwrites, outer_reads: &outer_reads, exits, exposed };
    search.block(&function.body, known);
    search.exposed
}

/// Whether nothing can read what a finished call has left in its locals, the heap aside.
pub(crate) fn frames_are_private(program: &Program) -> bool {
    let layout = program.layout;
    let reads_a_frame = program.any_expr(|expr| {
        let Some(place) = expr.as_load().filter(|at| at.space == Space::Memory) else {
            return false;
        };
        match place.address.as_cell() {
            Some(Cell::Fixed(address)) => address >= layout.globals_end,
            Some(Cell::Local(FRAME_CELLS..)) => true,
            _ => place.letter.is_none(),
        }
    });
    // The letters that each closure reads in its macro, through those nested in it too.
    let mut letters = program.per_function(|_| 0);
    // Lowering numbers a closure before those nested in it.
    for id in program.ids().rev().filter(|&id| matches!(program[id].origin, Origin::Argument(_))) {
        let viewpoint = Viewpoint::of(&program[id], layout);
        walk_exprs(&program[id].body, &mut |expr| {
            letters[id] |=
                expr.as_load().map_or(0, |at| viewpoint.locate(at, Range::FULL).outer_letters());
        });
        each_reference(&program[id], |nested, _| letters[id] |= letters[nested]);
    }
    let exposes_a_local = |function: &Function| {
        let exposed =
            exposed_reads(function, &Variables::of(function, layout), 0, |_| 0, |id| letters[id]);
        exposed.iter().any(|cell| matches!(cell, Cell::Local(_)))
    };
    !reads_a_frame && !program.functions.iter().any(exposes_a_local)
}

struct Search<'a> {
    variables: &'a Variables,
    overwrites: &'a dyn Fn(&Call) -> Set,
    outer_reads: &'a dyn Fn(FunctionId) -> u32,
    exits: HashMap<Label, Set>,
    exposed: BTreeSet<Cell>,
}

impl Search<'_> {
    /// Takes and returns the variables that are surely written: all of them where nothing runs.
    fn block(&mut self, block: &[Statement], mut written: Set) -> Set {
        for statement in block {
            statement.op.each_subexpr(|expr| match &expr.kind {
                Kind::Load(place) => {
                    place.cell().into_iter().for_each(|cell| self.read(cell, written))
                }
                Kind::Closure(id, captured) => self.hand_over(*id, captured, written),
                _ => {}
            });
            match &statement.op {
                Op::Store(place, _) => {
                    written |= place.cell().map_or(0, |cell| self.variables.bit(cell))
                }
                Op::Call(call) => {
                    if let Some(id) = call.function() {
                        self.hand_over(id, &call.arguments, written);
                    }
                    written &= !(self.overwrites)(call);
                }
                Op::If { then, otherwise, .. } => {
                    written = self.block(then, written) & self.block(otherwise, written)
                }
                Op::Loop(label, body) => {
                    walk(body, &mut |inner| {
                        if let Op::Call(call) = &inner.op {
                            written &= !(self.overwrites)(call);
                        }
                    });
                    self.block(body, written);
                    written = self.exits.remove(label).unwrap_or(Set::MAX);
                }
                Op::Labelled(label, body) => {
                    written =
                        self.block(body, written) & self.exits.remove(label).unwrap_or(Set::MAX);
                }
                Op::Break(label) => *self.exits.entry(*label).or_insert(Set::MAX) &= written,
                _ => {}
            }
            if statement.op.is_jump() {
                return Set::MAX;
            }
        }
        written
    }

    fn read(&mut self, cell: Cell, written: Set) {
        if self.variables.bit(cell) & written == 0 {
            self.exposed.insert(cell);
        }
    }

    fn hand_over(&mut self, code: FunctionId, arguments: &[Expr], written: Set) {
        if arguments.iter().any(|argument| argument.kind == Kind::Frame(0)) {
            let letters = (self.outer_reads)(code);
            for offset in (0..FRAME_CELLS).filter(|offset| letters >> offset & 1 == 1) {
                self.read(Cell::Local(offset), written);
            }
        }
    }
}
