//! Which variables of each function have to be seen from outside it.

use super::effects::{AddressSet, Effects};
use super::exposure::{self, Set, Variables};
use super::ranges::Ranges;
use crate::ir::{Cell, Function, PerFunction, Place, Program, Range, Space, walk_places};
use crate::syntax::ast::FRAME_CELLS;

/// A set of addresses, kept by column so that one letter of every frame is not all of memory.
#[derive(Default)]
struct Columns([AddressSet; FRAME_CELLS as usize]);

impl Columns {
    fn add(&mut self, cell: Cell, frames: Range) {
        self.0[cell.column(frames)].add(cell.extent(frames));
    }

    fn may_have(&self, cell: Cell, frames: Range) -> bool {
        self.0[cell.column(frames)].overlaps(cell.extent(frames))
    }
}

/// Where a variable can be kept.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reach {
    /// Whoever reads it has set it itself, so each function can have its own.
    Private,
    /// Functions hand it to one another, but only ever by its fixed address.
    Shared,
    /// A computed address, or a local of some recursion, may be the same cell.
    Memory,
}

pub(crate) struct Sharing {
    pub variables: PerFunction<Variables>,
    /// What is accessed other than as a variable of the running function.
    aimed_at: Columns,
    /// What a function may read without having set it.
    exposed: Columns,
    locals: Columns,
}

impl Sharing {
    pub fn infer(program: &Program, ranges: &Ranges) -> Self {
        let (layout, effects) = (program.layout, Effects::infer(program, ranges));
        let (variables, aimed_at, exposed, locals) = Default::default();
        let mut sharing = Self { variables, aimed_at, exposed, locals };
        for function in &program.functions {
            walk_places(&function.body, &mut |place| {
                sharing.note(place, function, program, ranges)
            });
            let (variables, effects) = (Variables::of(function, layout), effects.within(function));
            let known = if function.is_entry() && !layout.persistent { Set::MAX } else { 0 };
            let overwrites = |call: &_| {
                let writes = effects.of_call(call).writes;
                variables.matching(|cell| effects.viewpoint.may_have(&writes, cell))
            };
            for cell in exposure::exposed_reads(function, &variables, known, overwrites, |_| 0) {
                sharing.exposed.add(cell, function.frames);
            }
            sharing.variables.push(variables);
        }
        sharing
    }

    fn note(&mut self, place: &Place, function: &Function, program: &Program, ranges: &Ranges) {
        let (frames, extent) = (function.frames, ranges.extent(&place.address, function.frames));
        match (place.cell(), place.letter) {
            (Some(cell @ Cell::Local(_)), _) => self.locals.add(cell, frames),
            (Some(cell), _) if exposure::may_be_a_local(cell, function, program.layout) => {
                self.aimed_at.add(cell, frames)
            }
            (Some(_), _) => {}
            (None, Some(letter)) => {
                let offset = i64::from(letter.to_ascii_lowercase() as u8 - b'a');
                let column = Cell::Local(offset).column(program.layout.call_frames());
                self.aimed_at.0[column].add(extent);
            }
            _ if place.space == Space::Memory => {
                self.aimed_at.0.iter_mut().for_each(|column| column.add(extent));
            }
            _ => {}
        }
    }

    /// Whether a function may read a variable at one of these addresses without having set it.
    pub fn exposes(&self, addresses: Range) -> bool {
        self.exposed.0.iter().any(|column| column.overlaps(addresses))
    }

    /// Of a variable of a function that runs at `frames`.
    pub fn reach(&self, cell: Cell, frames: Range) -> Reach {
        if self.aimed_at.may_have(cell, frames) {
            Reach::Memory
        } else if !self.exposed.may_have(cell, frames) {
            Reach::Private
        } else if self.locals.may_have(cell, frames) {
            Reach::Memory
        } else {
            Reach::Shared
        }
    }
}
