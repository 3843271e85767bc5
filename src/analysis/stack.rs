//! What each function, loop and labelled block does to the height of the stack.
//!
//! Recursion is solved optimistically: a function is taken never to return until a path shows
//! that it does.

use std::collections::{BTreeMap, HashMap};

use super::calls::{CallGraph, made_into_closures};
use crate::ir::{Callee, FunctionId, Label, Op, Origin, Program, Shape, Slot, Statement};
use crate::syntax::Position;
use crate::words::Part;

/// Beyond this many values in or out, a function uses the run-time stack.
const MOST_VALUES: i32 = 12;

/// The change of height from one point to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Height {
    /// The second point is not reached.
    Never,
    Net(i32),
    /// It depends on the data.
    Unknown,
}

impl Height {
    pub fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::Never, either) | (either, Self::Never) => either,
            _ if self == other => self,
            _ => Self::Unknown,
        }
    }

    pub fn then(self, next: Self) -> Self {
        match (self, next) {
            (Self::Never, _) | (_, Self::Never) => Self::Never,
            (Self::Net(first), Self::Net(second)) => Self::Net(first + second),
            _ => Self::Unknown,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Effect {
    /// How far below its starting height it reaches.
    pub pops: i32,
    pub height: Height,
}

impl Effect {
    const UNKNOWN: Self = Self { pops: 0, height: Height::Unknown };

    fn of(height: Height) -> Self {
        Self { pops: 0, height }
    }

    fn and(self, other: Self) -> Self {
        match self.height.join(other.height) {
            Height::Unknown => Self::UNKNOWN,
            height => Self { pops: self.pops.max(other.pops), height },
        }
    }

    /// The values taken and the values left, if those are fixed.
    pub fn signature(self) -> Option<(usize, usize)> {
        match self.height {
            Height::Never => Some((self.pops as usize, 0)),
            Height::Net(net) => Some((self.pops as usize, (self.pops + net) as usize)),
            Height::Unknown => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Region {
    /// Each round of the loop starts at the same height.
    pub steady: bool,
    pub exit: Height,
}

pub(crate) struct StackEffects {
    pub functions: Vec<Effect>,
    pub slots: Vec<Height>,
    pub regions: HashMap<(FunctionId, Label), Region>,
}

impl StackEffects {
    /// `opaque` marks functions that are to use the run-time stack whatever their effect.
    pub fn infer(program: &Program, opaque: &[bool]) -> Self {
        let is_closure = made_into_closures(program);
        let mut has_closures = vec![false; program.slots.len()];
        for id in program.ids() {
            if let Origin::Argument(slot) = program[id].origin {
                has_closures[slot.0] = true;
            }
        }
        let mut effects = Self {
            functions: vec![Effect::of(Height::Never); program.functions.len()],
            slots: program.slots.iter().zip(has_closures).map(starting_height).collect(),
            regions: HashMap::new(),
        };
        CallGraph::lexical(program).solve(|id| {
            let mut effect = match opaque.get(id.0) {
                Some(true) => effects.function(program, id).and(Effect::UNKNOWN),
                _ => effects.function(program, id),
            };
            let mut changed = false;
            if let (Origin::Argument(slot), true) = (program[id].origin, is_closure[id.0]) {
                let simple = matches!(
                    effect,
                    Effect { pops: 0, height: Height::Never | Height::Net(0 | 1) }
                );
                let joined = effects.slots[slot.0].join(if simple {
                    effect.height
                } else {
                    Height::Unknown
                });
                changed = std::mem::replace(&mut effects.slots[slot.0], joined) != joined;
                effect = Effect::of(joined);
            }
            let effect = effect.and(effects.functions[id.0]);
            changed | (std::mem::replace(&mut effects.functions[id.0], effect) != effect)
        });
        effects
    }

    pub fn of_call(&self, callee: &Callee) -> Effect {
        match callee {
            Callee::Direct(id) => self.functions[id.0],
            Callee::Closure(closure) => Effect::of(self.slots[closure.slot().0]),
        }
    }

    fn function(&mut self, program: &Program, id: FunctionId) -> Effect {
        let mut inference = Inference { effects: self, id, dynamic: false };
        let flow = inference.block(&program[id].body);
        let height = flow.exits.get(&Exit::Return).copied().unwrap_or(Height::Never);
        let effect = Effect { pops: flow.reaches.len() as i32, height };
        let small = |(pops, pushes): (usize, usize)| pops.max(pushes) <= MOST_VALUES as usize;
        let fixed = !inference.dynamic && effect.signature().is_some_and(small);
        if fixed { effect } else { Effect::UNKNOWN }
    }
}

fn starting_height((slot, has_closures): (&Slot, bool)) -> Height {
    match slot.shape {
        // No call says what it is, as in a library, so it is taken to be a number.
        Shape::Undecided if !has_closures => Height::Net(1),
        Shape::Undecided => Height::Never,
        // Their values are already results.
        Shape::Action | Shape::Number => Height::Net(0),
        Shape::Stack => Height::Unknown,
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Break(Label),
    Continue(Label),
    Return,
}

/// The heights at which a block is left, relative to its start.
struct Flow {
    next: Height,
    exits: BTreeMap<Exit, Height>,
    /// For each value taken from below the starting height, the operator that first takes it.
    reaches: Vec<Position>,
}

impl Flow {
    fn reach(&mut self, pops: i32, at: Position) {
        if let Height::Net(height) = self.next {
            let depth = (pops - height).max(self.reaches.len() as i32);
            self.reaches.resize(depth as usize, at);
        }
    }

    fn leave(&mut self, exit: Exit, height: Height) {
        let known = self.exits.entry(exit).or_insert(Height::Never);
        *known = known.join(height);
    }

    /// Takes over the exits and reach of a block that starts at the current height.
    fn absorb(&mut self, inner: &Self) {
        for (index, &at) in inner.reaches.iter().enumerate() {
            self.reach(index as i32 + 1, at);
        }
        for (&exit, &height) in &inner.exits {
            self.leave(exit, self.next.then(height));
        }
    }

    fn take(&mut self, exit: Exit) -> Height {
        self.exits.remove(&exit).unwrap_or(Height::Never)
    }
}

struct Inference<'a> {
    effects: &'a mut StackEffects,
    id: FunctionId,
    /// Some path needs the run-time stack, even if that path never returns.
    dynamic: bool,
}

impl Inference<'_> {
    fn block(&mut self, block: &[Statement]) -> Flow {
        let mut flow = Flow { next: Height::Net(0), exits: BTreeMap::new(), reaches: Vec::new() };
        for statement in block {
            let change = self.statement(statement, &mut flow);
            self.dynamic |= change == Height::Unknown;
            flow.next = flow.next.then(change);
            if flow.next == Height::Never {
                break;
            }
        }
        flow
    }

    fn statement(&mut self, statement: &Statement, flow: &mut Flow) -> Height {
        let mut jump = |exit| {
            flow.leave(exit, flow.next);
            Height::Never
        };
        match &statement.op {
            Op::Break(label) => jump(Exit::Break(*label)),
            Op::Continue(label) => jump(Exit::Continue(*label)),
            Op::Return(_) => jump(Exit::Return),
            Op::Stop | Op::Fail(_) | Op::Restart => Height::Never,
            Op::Push(_) => Height::Net(1),
            Op::Pop(_) => {
                flow.reach(1, statement.at);
                Height::Net(-1)
            }
            Op::Runtime { routine, .. } if routine.parts.contains(&Part::Stack) => Height::Unknown,
            Op::Assign(..) | Op::Store(..) | Op::Runtime { .. } => Height::Net(0),
            Op::Check(..) | Op::Guard(..) | Op::Assume(_) => Height::Net(0),
            Op::Call(call) => {
                let effect = self.effects.of_call(&call.callee);
                flow.reach(effect.pops, statement.at);
                effect.height
            }
            Op::If { then, otherwise, .. } => {
                let (then, otherwise) = (self.block(then), self.block(otherwise));
                flow.absorb(&then);
                flow.absorb(&otherwise);
                then.next.join(otherwise.next)
            }
            Op::Loop(label, body) | Op::Labelled(label, body) => {
                let mut inner = self.block(body);
                if matches!(statement.op, Op::Labelled(..)) {
                    inner.leave(Exit::Break(*label), inner.next);
                    inner.next = Height::Never;
                }
                let round = inner.next.join(inner.take(Exit::Continue(*label)));
                let steady = matches!(round, Height::Never | Height::Net(0));
                if !steady {
                    self.dynamic = true;
                    // What the first round would take, later rounds may have pushed.
                    inner.reaches.clear();
                    inner
                        .exits
                        .values_mut()
                        .for_each(|height| *height = height.then(Height::Unknown));
                }
                let exit = inner.take(Exit::Break(*label));
                self.effects.regions.insert((self.id, *label), Region { steady, exit });
                flow.absorb(&inner);
                exit
            }
        }
    }
}
