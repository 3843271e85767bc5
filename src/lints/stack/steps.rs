//! The program as a flat list of steps, each with what it does to the stack and where it goes next.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use super::effect::Effect;
use crate::lints::subject::{Subject, literal_before};
use crate::syntax::ast::{MacroName, Node, Op};
use crate::words::Meaning;

/// Something that a step can run. A parameter stands for all the code that is passed in its place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Callee {
    Main,
    Macro(MacroName),
    /// `None` if its number is computed, so that it may be any of them.
    Parameter(MacroName, Option<i64>),
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    Nothing,
    Apply {
        pops: u8,
        pushes: u8,
    },
    ShowStack,
    ClearStack,
    /// With an index into [`Steps::callees`].
    Run(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Next {
    On,
    OnOr(usize),
    To(usize),
    Return,
    Stop,
}

pub(super) struct Step<'a> {
    /// `None` for a closing bracket, or the end of a unit.
    pub node: Option<&'a Node>,
    pub action: Action,
    pub next: Next,
}

/// The main program, a macro, or the code that one call passes as a parameter.
pub(super) struct Unit {
    pub steps: Range<usize>,
    /// The callees that run it. A parameter has two: by its number, and by a computed one.
    pub callees: [usize; 2],
    /// The macro that it is written in.
    pub owner: Option<MacroName>,
}

#[derive(Default)]
pub(super) struct Steps<'a> {
    pub steps: Vec<Step<'a>>,
    pub units: Vec<Unit>,
    /// Each with its index.
    pub callees: BTreeMap<Callee, usize>,
    /// The least number of parameters that a call of each macro passes.
    fewest_passed: BTreeMap<MacroName, usize>,
    /// The units that are still to be listed.
    pending: VecDeque<(&'a [Node], [usize; 2], Option<MacroName>)>,
}

/// The jumps out of a loop that is being listed.
#[derive(Default)]
struct Loop {
    start: usize,
    breaks: Vec<usize>,
    /// The `[` of a do-while, which skips the tail.
    whiles: Vec<usize>,
}

impl<'a> Steps<'a> {
    pub fn of(subject: Subject<'a>) -> Self {
        let mut all = Self::default();
        for (owner, body) in subject.bodies() {
            let callee = all.index(owner.map_or(Callee::Main, Callee::Macro));
            all.pending.push_back((body, [callee; 2], owner));
        }
        while let Some((body, callees, owner)) = all.pending.pop_front() {
            let start = all.steps.len();
            all.block(body, owner, &mut Loop::default());
            let is_main = callees[0] == all.callees[&Callee::Main];
            all.push(None, Action::Nothing, if is_main { Next::Stop } else { Next::Return });
            all.units.push(Unit { steps: start..all.steps.len(), callees, owner });
        }
        all
    }

    /// Whether some call leaves this parameter out, so that running it does nothing.
    pub fn may_be_missing(&self, callee: Callee) -> bool {
        let Callee::Parameter(name, number) = callee else { return false };
        let passed = self.fewest_passed.get(&name).map_or(0, |&count| count as i64);
        number.is_none_or(|number| !(1..=passed).contains(&number))
    }

    fn index(&mut self, callee: Callee) -> usize {
        let next = self.callees.len();
        *self.callees.entry(callee).or_insert(next)
    }

    fn push(&mut self, node: Option<&'a Node>, action: Action, next: Next) -> usize {
        self.steps.push(Step { node, action, next });
        self.steps.len() - 1
    }

    /// Points a jump at the step that comes next.
    fn land(&mut self, jump: usize) {
        let here = self.steps.len();
        if let Next::OnOr(target) | Next::To(target) = &mut self.steps[jump].next {
            *target = here;
        }
    }

    fn block(&mut self, block: &'a [Node], owner: Option<MacroName>, around: &mut Loop) {
        const POP: Action = Action::Apply { pops: 1, pushes: 0 };
        for (index, node) in block.iter().enumerate() {
            let (here, literal) = (Some(node), literal_before(block, index));
            let branch = if literal == Some(0.0) { Next::To(0) } else { Next::OnOr(0) };
            match &node.op {
                Op::If(then, otherwise) => {
                    let test = self.push(here, POP, branch);
                    self.block(then, owner, around);
                    let skip = self.push(None, Action::Nothing, Next::To(0));
                    self.land(test);
                    self.block(otherwise, owner, around);
                    self.land(skip);
                }
                Op::Loop(body) => self.repeat(body, &[], owner, around),
                Op::DoWhile { body, tail } => self.repeat(body, tail, owner, around),
                Op::BreakUnless => around.breaks.push(self.push(here, POP, branch)),
                Op::While => around.whiles.push(self.push(here, POP, branch)),
                Op::Continue => _ = self.push(here, Action::Nothing, Next::To(around.start)),
                Op::Return => _ = self.push(here, Action::Nothing, Next::Return),
                Op::Stop | Op::Quit => _ = self.push(here, Action::Nothing, Next::Stop),
                Op::Call(name, arguments) => {
                    let fewest = self.fewest_passed.entry(*name).or_insert(usize::MAX);
                    *fewest = arguments.len().min(*fewest);
                    for (number, argument) in (1..).zip(arguments) {
                        let callees = [Some(number), None]
                            .map(|number| self.index(Callee::Parameter(*name, number)));
                        self.pending.push_back((argument, callees, owner));
                    }
                    self.run(node, Callee::Macro(*name));
                }
                &Op::Parameter(named) => {
                    if named.is_none() {
                        self.push(here, POP, Next::On);
                    }
                    let number = named.or(literal.map(|number| number as i64));
                    let owner = owner.expect("the parser allows `%` only in a macro");
                    self.run(node, Callee::Parameter(owner, number));
                }
                op => _ = self.push(here, action_of(op), Next::On),
            }
        }
    }

    fn repeat(
        &mut self,
        body: &'a [Node],
        tail: &'a [Node],
        owner: Option<MacroName>,
        around: &mut Loop,
    ) {
        let mut own = Loop { start: self.steps.len(), ..Loop::default() };
        self.block(body, owner, &mut own);
        self.push(None, Action::Nothing, Next::To(own.start));
        own.breaks.into_iter().for_each(|jump| self.land(jump));
        self.block(tail, owner, around);
        own.whiles.into_iter().for_each(|jump| self.land(jump));
    }

    fn run(&mut self, node: &'a Node, callee: Callee) {
        let action = Action::Run(self.index(callee));
        self.push(Some(node), action, Next::On);
    }
}

fn action_of(op: &Op) -> Action {
    match (op, op.arity()) {
        (Op::Word(word), _) if matches!(word.meaning, Meaning::PrintStack) => Action::ShowStack,
        (_, Some((pops, pushes))) => Action::Apply { pops: pops as u8, pushes: pushes as u8 },
        (_, None) => Action::ClearStack,
    }
}

impl Step<'_> {
    /// `callees` has the effect of each, so far as it is known.
    pub fn effect(&self, callees: &[Effect]) -> Effect {
        match self.action {
            Action::Nothing => Effect::NOTHING,
            Action::Apply { pops, pushes } => Effect::of(pops.into(), pushes.into()),
            Action::ShowStack => Effect { reach: f64::INFINITY, ..Effect::NOTHING },
            Action::ClearStack => Effect::ANY,
            Action::Run(callee) => callees[callee],
        }
    }

    /// The steps that may follow it in its unit, if it is at `index`.
    pub fn successors(&self, index: usize) -> impl Iterator<Item = usize> + use<> {
        let both = match self.next {
            Next::On => [Some(index + 1), None],
            Next::OnOr(target) => [Some(index + 1), Some(target)],
            Next::To(target) => [Some(target), None],
            Next::Return | Next::Stop => [None, None],
        };
        both.into_iter().flatten()
    }
}
