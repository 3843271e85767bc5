//! Draws the line between the frames and the heap, and keeps each side from crossing it.
//!
//! Without recursion the heap starts just above the last variable. With it, the heap starts just
//! below what looks like the lowest array, and a call whose variables would reach it restarts.
//!
//! **Invariant:** every variable is below the floor, and every address in the heap is not.

use super::frames;
use crate::analysis::addresses::Addresses;
use crate::analysis::calls::{each_call, made_into_closures};
use crate::ir::{
    Callee, Cell, Expr, Function, FunctionId, Hope, Kind, Op, Program, Range, Requirement, Role,
    Space, Test, rewrite, walk, walk_exprs,
};
use crate::syntax::ast::FRAME_CELLS;

/// Programs keep sentinels and lengths just before an array.
const SLACK: i64 = 4;
/// For a recursive program whose arrays start wherever its input says.
const WITHOUT_EVIDENCE: i64 = 1000;

pub(super) fn run(program: &mut Program) -> bool {
    let provisional = program.layout;
    if provisional.floor == provisional.cells {
        return false;
    }
    let tops: Vec<_> = program.functions.iter().map(|each| Tops::of(each, program)).collect();
    let (mut floor, mut grows) = (provisional.floor, false);
    for (Function { frames, .. }, top) in program.functions.iter().zip(&tops) {
        let unbounded = frames.high >= provisional.last_frame;
        let frame = if unbounded { frames.low } else { frames.high };
        floor = floor.max(top.fixed + 1).max(top.local.map_or(0, |offset| frame + offset + 1));
        grows |= unbounded && top.local.is_some();
    }
    if grows {
        let base = lowest_array(program, floor + FRAME_CELLS).unwrap_or(WITHOUT_EVIDENCE);
        floor = floor.max(base.min(provisional.cells) - SLACK);
    }
    program.layout.floor = floor.min(provisional.cells);

    let mut deepest: Vec<_> =
        tops.iter().map(|top| top.local.map_or(i64::MAX, |offset| floor - 1 - offset)).collect();
    let closures: Vec<_> =
        program.ids().zip(made_into_closures(program)).filter(|each| each.1).collect();
    let deepest_closure = closures.iter().map(|(id, _)| deepest[id.0]).min().unwrap_or(i64::MAX);
    closures.iter().for_each(|(id, _)| deepest[id.0] = deepest_closure);

    let heap = program.layout.heap();
    for function in &mut program.functions {
        let frames = function.frames;
        rewrite(&mut function.body, &mut |mut statement, block| {
            let mut is_below = false;
            statement.op.each_place(|place| {
                let is_untested = place.space == Space::Heap && place.address.is_constant();
                is_below |= is_untested && !place.extent(frames).is_within(heap);
            });
            match &mut statement.op {
                _ if is_below => statement.op = Op::Restart,
                Op::Guard(test, Hope::Heap) => test.requirement = Requirement::Within(heap),
                Op::Call(call) => {
                    let limit = match call.callee {
                        Callee::Direct(callee) => deepest[callee.0],
                        Callee::Closure(_) => deepest_closure,
                    };
                    let test =
                        Test::of(call.frame.clone(), Requirement::Within(Range::up_to(limit)));
                    let guard = Op::Guard(test, Hope::Depth).at(statement.at);
                    block.extend((limit < i64::MAX).then_some(guard));
                }
                _ => {}
            }
            block.push(statement);
        });
    }
    frames::settle(program, &deepest);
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
        walk(&function.body, &mut |statement| {
            statement.op.each_place(|place| tops.note(place.cell(), 0));
        });
        let mut lend = |code: FunctionId, arguments: &[Expr]| {
            for (&var, argument) in program[code].parameters.iter().zip(arguments) {
                let is_frame = program[code][var].role == Role::OuterFrame;
                tops.note(argument.as_cell().filter(|_| is_frame), FRAME_CELLS - 1);
            }
        };
        each_call(function, |call| {
            call.callee.direct().into_iter().for_each(|id| lend(id, &call.arguments))
        });
        walk_exprs(&function.body, &mut |expr| {
            if let Kind::Closure(code, captured) = &expr.kind {
                lend(*code, captured);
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
fn lowest_array(program: &Program, least: i64) -> Option<i64> {
    let (addresses, mut starts) = (Addresses::infer(program, least), Vec::new());
    for id in program.ids() {
        walk(&program[id].body, &mut |statement| {
            statement.op.each_place(|place| {
                if place.space == Space::Heap {
                    let proven = Some(place.address.range().low).filter(|&low| low >= least);
                    starts.extend(proven.max(addresses.of(id, &place.address).base));
                }
            });
        });
    }
    starts.into_iter().min()
}
