//! What running each macro and each parameter can do, in terms coarse enough to compare.
//!
//! This looks at the IR before inlining, when a function's own frame is one macro's locals.

use super::calls::{CallGraph, each_call, each_closure, made_into_closures};
use super::exposure::{self, Variables};
use crate::ir::{
    Callee, Cell, Expr, Function, FunctionId, Kind, Op, Origin, Place, Program, Role, Space, walk,
};
use crate::runtime::ErrorKind;
use crate::syntax::ast::FRAME_CELLS;

/// A set of cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cells {
    /// A bit for each address in the main program's frame.
    globals: u64,
    /// A bit for each letter, in any frame that a closure refers back to.
    outer: u32,
    /// The locals of the calls that it makes, or its own.
    frames: bool,
    /// Any cell but the main program's variables.
    above_globals: bool,
    heap: bool,
    array: bool,
}

impl Cells {
    fn add(&mut self, other: Self) {
        self.globals |= other.globals;
        self.outer |= other.outer;
        self.frames |= other.frames;
        self.above_globals |= other.above_globals;
        self.heap |= other.heap;
        self.array |= other.array;
    }

    /// Whether one of them may be a local of any call.
    pub fn has_any_frame(self) -> bool {
        self.above_globals
    }

    fn outlives_call(self) -> bool {
        self.globals != 0 || self.outer != 0 || self.above_globals || self.heap || self.array
    }

    /// Whether writing these can change what reading `read` gives. Reading one's own locals is
    /// left to [`Effects::frames_are_private`].
    pub fn can_change(self, read: Self) -> bool {
        self.globals & read.globals != 0
            || self.outer & read.outer != 0
            || self.array && read.array
            || self.heap && read.heap
            || self.above_globals && (read.above_globals || read.heap || read.outer != 0)
            || read.above_globals && (self.heap || self.outer != 0 || self.frames)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Effect {
    pub reads: Cells,
    pub writes: Cells,
    /// Input, output, other state of the runtime, or stopping.
    pub visible: bool,
    /// With any error but that of the depth limit.
    pub may_fail: bool,
    /// It loops or calls, so it may take long or never end.
    pub may_linger: bool,
    /// It uses the address of a local as a value, which differs with the depth.
    pub sees_depth: bool,
}

impl Effect {
    fn add(&mut self, other: Self) {
        self.reads.add(other.reads);
        self.writes.add(other.writes);
        self.visible |= other.visible;
        self.may_fail |= other.may_fail;
        self.may_linger |= other.may_linger;
        self.sees_depth |= other.sees_depth;
    }

    pub fn stores(self) -> bool {
        self.writes.outlives_call()
    }

    pub fn uses_frames(self) -> bool {
        self.reads.frames || self.writes.frames
    }
}

pub(crate) struct Effects {
    pub functions: Vec<Effect>,
    pub slots: Vec<Effect>,
    /// Nothing can read what a finished call left in its locals.
    pub frames_are_private: bool,
    /// That holds only for the frames below the heap.
    pub reads_heap: bool,
}

impl Effects {
    pub fn infer(program: &Program) -> Self {
        let direct: Vec<_> =
            program.functions.iter().map(|each| direct_effect(program, each)).collect();
        let mut effects = Self {
            functions: direct.clone(),
            slots: vec![Effect::default(); program.slots.len()],
            reads_heap: direct.iter().any(|effect| effect.reads.heap),
            frames_are_private: frames_are_private(program, &direct),
        };
        let is_closure = made_into_closures(program);
        CallGraph::lexical(program).solve(|id| {
            let mut effect = effects.functions[id.0];
            each_call(&program[id], |call| effect.add(effects.of_call(&call.callee)));
            let mut changed = std::mem::replace(&mut effects.functions[id.0], effect) != effect;
            if let (Origin::Argument(slot), true) = (program[id].origin, is_closure[id.0]) {
                effect.add(effects.slots[slot.0]);
                changed |= std::mem::replace(&mut effects.slots[slot.0], effect) != effect;
            }
            changed
        });
        effects
    }

    pub fn of_call(&self, callee: &Callee) -> Effect {
        match callee {
            Callee::Direct(id) => self.functions[id.0],
            Callee::Closure(closure) => self.slots[closure.slot().0],
        }
    }
}

fn direct_effect(program: &Program, function: &Function) -> Effect {
    let mut effect = Effect::default();
    walk(&function.body, &mut |statement| match &statement.op {
        Op::Check(_, ErrorKind::NestedTooDeeply) => {}
        Op::Store(place, value) => {
            effect.writes.add(cells_of(place, program, function));
            if place.cell().is_none() {
                note_reads(&place.address, program, function, &mut effect);
            }
            note_reads(value, program, function, &mut effect);
        }
        Op::Call(call) => {
            if let Callee::Direct(id) = call.callee {
                let is_argument = matches!(program[id].origin, Origin::Argument(_));
                effect.may_linger |= !is_argument;
                note_arguments(id, &call.arguments, program, function, &mut effect);
            }
        }
        op => {
            op.each_expr(|expr| note_reads(expr, program, function, &mut effect));
            match op {
                Op::Check(..) | Op::Guard(..) | Op::Fail(_) | Op::Restart | Op::Pop(_) => {
                    effect.may_fail = true
                }
                Op::Runtime { routine, .. } => {
                    effect.may_fail |= routine.fallible;
                    effect.visible |= !routine.parts.is_empty();
                }
                Op::Stop => effect.visible = true,
                Op::Loop(..) => effect.may_linger = true,
                _ => {}
            }
        }
    });
    effect
}

/// Handing a closure the frame that it was written in is not a use of the depth.
fn note_arguments(
    callee: FunctionId,
    arguments: &[Expr],
    program: &Program,
    function: &Function,
    effect: &mut Effect,
) {
    let callee = &program[callee];
    for (&parameter, argument) in callee.parameters.iter().zip(arguments) {
        if callee[parameter].role != Role::OuterFrame {
            note_reads(argument, program, function, effect);
        }
    }
}

fn note_reads(expr: &Expr, program: &Program, function: &Function, effect: &mut Effect) {
    match &expr.kind {
        Kind::Closure(id, captured) => {
            return note_arguments(*id, captured, program, function, effect);
        }
        Kind::Frame(_) => effect.sees_depth = true,
        Kind::Load(place) => {
            effect.reads.add(cells_of(place, program, function));
            if place.cell().is_some() {
                return;
            }
        }
        _ => {}
    }
    expr.operands().iter().for_each(|operand| note_reads(operand, program, function, effect));
}

fn cells_of(place: &Place, program: &Program, function: &Function) -> Cells {
    let (none, globals_end) = (Cells::default(), program.layout.globals_end);
    match (place.space, place.cell(), outer_offset(place, function)) {
        (Space::Array, ..) => Cells { array: true, ..none },
        (Space::Heap, ..) => Cells { heap: true, ..none },
        (_, Some(Cell::Local(0..FRAME_CELLS)), _) => Cells { frames: true, ..none },
        (_, _, Some(offset @ 0..FRAME_CELLS)) => Cells { outer: 1 << offset, ..none },
        _ => {
            let extent = place.extent(function.frames);
            let reached = (0..globals_end).filter(|&address| extent.has(address));
            let globals = reached.fold(0, |set, address| set | 1 << address);
            Cells { globals, above_globals: extent.high >= globals_end, ..none }
        }
    }
}

/// The `k` of a variable at `outer + k`.
fn outer_offset(place: &Place, function: &Function) -> Option<i64> {
    let (base, offset) = place.frame_and_offset()?;
    (function[base].role == Role::OuterFrame).then_some(offset)
}

fn frames_are_private(program: &Program, direct: &[Effect]) -> bool {
    if direct.iter().any(|effect| effect.reads.above_globals) {
        return false;
    }
    // The locals of its macro that each closure reads, those nested in it included.
    let mut outer_reads: Vec<u32> = direct.iter().map(|effect| effect.reads.outer).collect();
    // Lowering numbers a closure before those nested in it.
    for id in program.ids().rev() {
        let mut nested = Vec::new();
        each_closure(&program[id], |closure| nested.push(closure));
        each_call(&program[id], |call| {
            if let Callee::Direct(callee) = call.callee {
                nested.push(callee);
            }
        });
        if matches!(program[id].origin, Origin::Argument(_)) {
            outer_reads[id.0] |=
                nested.iter().fold(0, |letters, each| letters | outer_reads[each.0]);
        }
    }
    program.functions.iter().all(|function| {
        let variables = Variables::of(function, program.layout);
        let exposed =
            exposure::exposed_reads(function, &variables, 0, |_| 0, |id| outer_reads[id.0]);
        !exposed.iter().any(|cell| matches!(cell, Cell::Local(_)))
    })
}
