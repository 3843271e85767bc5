//! Draws the line between the frames and the heap, and keeps each side from crossing it.
//!
//! ```text
//! guard a in the heap    →    guard a in 496..=16777215
//! f() at frame + 26      →    guard frame + 26 <= 480;  f() at frame + 26
//! ```
//!
//! Without recursion the heap starts just above the last variable. With it, the heap starts just
//! below what looks like the lowest array, and a call whose variables would reach that restarts.
//! Afterwards every variable that is accessed is below the base, and every heap address is not.

use crate::analysis::addresses::Addresses;
use crate::analysis::calls::{each_reference, made_into_closures};
use crate::analysis::ranges::Ranges;
use crate::ir::*;
use crate::syntax::ast::FRAME_CELLS;

/// Programs keep sentinels and lengths just before an array.
const SLACK: i64 = 4;
/// For a recursive program whose arrays start wherever its input says.
const WITHOUT_EVIDENCE: i64 = 1000;

pub(super) fn run(program: &mut Program, ranges: &Ranges) -> bool {
    if !program.awaits_its_heap() {
        return false;
    }
    let (layout, tops) =
        (program.layout, program.per_function(|id| Tops::of(&program[id], program)));
    let (mut base, mut grows) = (layout.globals_end, false);
    for (Function { frames, .. }, top) in program.functions.iter().zip(&tops) {
        let unbounded = frames.high >= layout.last_frame;
        let frame = if unbounded { frames.low } else { frames.high };
        base = base.max(top.fixed + 1).max(top.local.map_or(0, |offset| frame + offset + 1));
        grows |= unbounded && top.local.is_some();
    }
    if grows {
        let array = lowest_array(program, ranges, base + FRAME_CELLS).unwrap_or(WITHOUT_EVIDENCE);
        base = base.max(array.min(layout.cells) - SLACK);
    }
    program.layout.heap_base = base.min(layout.cells);

    // The last frame at which each function's variables are below the base.
    let mut limits =
        program.per_function(|id| tops[id].local.map_or(i64::MAX, |offset| base - 1 - offset));
    let is_closure = made_into_closures(program);
    let closures = || program.ids().filter(|&id| is_closure[id]);
    let closure_limit = closures().map(|id| limits[id]).min().unwrap_or(i64::MAX);
    closures().for_each(|id| limits[id] = closure_limit);

    for (function, &limit) in program.functions.iter_mut().zip(&limits) {
        function.narrow_frames(Range::up_to(limit));
        rewrite(&mut function.body, &mut |mut statement, block| {
            match &mut statement.op {
                Op::Guard(test, Reason::Heap) => {
                    test.requirement = Requirement::Within(Range::new(base, layout.cells - 1))
                }
                Op::Call(call) => {
                    let limit = call.function().map_or(closure_limit, |callee| limits[callee]);
                    let test =
                        Test::of(call.frame.clone(), Requirement::Within(Range::up_to(limit)));
                    block.extend(
                        (limit < i64::MAX).then(|| Op::Guard(test, Reason::Depth).at(statement.at)),
                    );
                }
                _ => {}
            }
            block.push(statement);
        });
    }
    true
}

/// The highest variables that a function uses, or lets the code of a parameter use.
struct Tops {
    fixed: i64,
    /// As a distance from its frame.
    local: Option<i64>,
}

impl Tops {
    fn of(function: &Function, program: &Program) -> Self {
        let mut tops = Self { fixed: 0, local: None };
        walk_places(&function.body, &mut |place| tops.note(place.cell(), 0));
        each_reference(function, |code, arguments| {
            for (&var, argument) in program[code].parameters.iter().zip(arguments) {
                let is_frame = program[code][var].role == Role::OuterFrame;
                tops.note(argument.as_cell().filter(|_| is_frame), FRAME_CELLS - 1);
            }
        });
        tops
    }

    fn note(&mut self, cell: Option<Cell>, above: i64) {
        match cell {
            Some(Cell::Fixed(address)) => self.fixed = self.fixed.max(address + above),
            Some(Cell::Local(offset)) => self.local = self.local.max(Some(offset + above)),
            None => {}
        }
    }
}

/// Ranges know the start of an array that a counter walks; constants hint at the others.
fn lowest_array(program: &Program, ranges: &Ranges, least: i64) -> Option<i64> {
    let addresses = Addresses::infer(program, least);
    let start = |(id, place): (_, &Place)| {
        let proven = Some(ranges.of(&place.address).low).filter(|&low| low >= least);
        proven.max(addresses.of(id, &place.address).base)
    };
    program.places().filter(|(_, place)| place.space == Space::Heap).filter_map(start).min()
}
