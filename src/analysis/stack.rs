//! What each function, loop and labelled block does to the height of the stack.
//!
//! Recursion is solved optimistically: a function is taken never to return until a path shows
//! that it does.

use std::collections::{BTreeMap, HashMap};

use index_vec::{IndexVec, index_vec};

use super::calls::{CallGraph, made_into_closures};
use crate::ir::*;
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
pub(crate) struct StackEffect {
    /// How far below its starting height it reaches.
    pub pops: i32,
    pub height: Height,
}

impl StackEffect {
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
    pub functions: PerFunction<StackEffect>,
    pub slots: IndexVec<SlotId, Height>,
    pub regions: HashMap<(FunctionId, Label), Region>,
}

impl StackEffects {
    /// The functions that are `opaque` are to use the run-time stack whatever their effect.
    pub fn infer(program: &Program, opaque: impl Fn(FunctionId) -> bool) -> Self {
        let (graph, is_closure) = (CallGraph::lexical(program), made_into_closures(program));
        let mut has_closures = index_vec![false; program.slots.len()];
        program.functions.iter().filter_map(slot_of).for_each(|slot| has_closures[slot] = true);
        let mut effects = Self {
            functions: program.per_function(|_| StackEffect::of(Height::Never)),
            slots: program.slots.iter().zip(has_closures).map(starting_height).collect(),
            regions: HashMap::new(),
        };
        let solve = |effects: &mut Self| {
            graph.solve(|id| effects.update(program, id, opaque(id), is_closure[id]))
        };
        solve(&mut effects);
        // In a library, a parameter may be given nothing but itself, by a recursion. It is a number.
        for id in graph.callees_first().rev().filter(|_| program.layout.persistent) {
            let slots = program[id].closure_parameters().map(|(_, slot)| slot);
            let open: Vec<_> = slots.filter(|&slot| effects.slots[slot] == Height::Never).collect();
            if !open.is_empty() && matches!(program[id].origin, Origin::Macro(_)) {
                open.into_iter().for_each(|slot| effects.slots[slot] = Height::Net(1));
                solve(&mut effects);
            }
        }
        effects
    }

    /// Tells whether anything changed.
    fn update(
        &mut self,
        program: &Program,
        id: FunctionId,
        is_opaque: bool,
        is_closure: bool,
    ) -> bool {
        let (mut effect, mut changed) = (self.function(program, id), false);
        if is_opaque {
            effect = StackEffect::UNKNOWN;
        }
        if let Some(slot) = slot_of(&program[id]).filter(|_| is_closure) {
            let is_simple = matches!(
                effect,
                StackEffect { pops: 0, height: Height::Never | Height::Net(0 | 1) }
            );
            let joined =
                self.slots[slot].join(if is_simple { effect.height } else { Height::Unknown });
            changed = std::mem::replace(&mut self.slots[slot], joined) != joined;
            effect = StackEffect::of(joined);
        }
        let effect = effect.and(self.functions[id]);
        changed | (std::mem::replace(&mut self.functions[id], effect) != effect)
    }

    pub fn of_call(&self, callee: &Callee) -> StackEffect {
        match callee {
            Callee::Direct(id) => self.functions[*id],
            Callee::Closure(closure) => {
                StackEffect::of(self.slots[closure.ty.slot().expect("it is a closure")])
            }
        }
    }

    fn function(&mut self, program: &Program, id: FunctionId) -> StackEffect {
        let mut inference = Inference { effects: self, id, dynamic: false };
        let heights = inference.block(&program[id].body);
        let height = heights.exits.get(&Exit::Return).copied().unwrap_or(Height::Never);
        let effect = StackEffect { pops: heights.pops, height };
        let small = |(pops, pushes): (usize, usize)| pops.max(pushes) <= MOST_VALUES as usize;
        let fixed = !inference.dynamic && effect.signature().is_some_and(small);
        if fixed { effect } else { StackEffect::UNKNOWN }
    }
}

fn slot_of(function: &Function) -> Option<SlotId> {
    if let Origin::Argument(slot) = function.origin { Some(slot) } else { None }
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
struct Heights {
    next: Height,
    exits: BTreeMap<Exit, Height>,
    /// How far below its starting height it reaches.
    pops: i32,
}

impl Heights {
    fn reach(&mut self, pops: i32) {
        if let Height::Net(height) = self.next {
            self.pops = self.pops.max(pops - height);
        }
    }

    fn leave(&mut self, exit: Exit, height: Height) {
        let known = self.exits.entry(exit).or_insert(Height::Never);
        *known = known.join(height);
    }

    /// Takes over the exits and reach of a block that starts at the current height.
    fn absorb(&mut self, inner: &Self) {
        self.reach(inner.pops);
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
    fn block(&mut self, block: &[Statement]) -> Heights {
        let mut heights = Heights { next: Height::Net(0), exits: BTreeMap::new(), pops: 0 };
        for statement in block {
            let change = self.statement(statement, &mut heights);
            self.dynamic |= change == Height::Unknown;
            heights.next = heights.next.then(change);
            if heights.next == Height::Never {
                break;
            }
        }
        heights
    }

    fn statement(&mut self, statement: &Statement, heights: &mut Heights) -> Height {
        let mut jump = |exit| {
            heights.leave(exit, heights.next);
            Height::Never
        };
        match &statement.op {
            Op::Break(label) => jump(Exit::Break(*label)),
            Op::Continue(label) => jump(Exit::Continue(*label)),
            Op::Return(_) => jump(Exit::Return),
            Op::Stop | Op::Fail(_) | Op::Restart(_) => Height::Never,
            Op::Push(_) => Height::Net(1),
            Op::Pop(_) => {
                heights.reach(1);
                Height::Net(-1)
            }
            Op::Runtime { routine, .. } if routine.parts.contains(&Part::Stack) => Height::Unknown,
            Op::Assign(..) | Op::Store(..) | Op::Runtime { .. } => Height::Net(0),
            Op::Check(..) | Op::Guard(..) | Op::Assume(_) => Height::Net(0),
            Op::Call(call) => {
                let effect = self.effects.of_call(&call.callee);
                heights.reach(effect.pops);
                effect.height
            }
            Op::If { then, otherwise, .. } => {
                let (then, otherwise) = (self.block(then), self.block(otherwise));
                heights.absorb(&then);
                heights.absorb(&otherwise);
                then.next.join(otherwise.next)
            }
            Op::For(_) => unreachable!("loops get their heads last"),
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
                    inner.pops = 0;
                    inner
                        .exits
                        .values_mut()
                        .for_each(|height| *height = height.then(Height::Unknown));
                }
                let exit = inner.take(Exit::Break(*label));
                self.effects.regions.insert((self.id, *label), Region { steady, exit });
                heights.absorb(&inner);
                exit
            }
        }
    }
}
