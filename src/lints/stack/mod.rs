//! Where the stack is certain to run out, and which values nothing can use.
//!
//! Three analyses bound the stack over all paths, whatever the data: the *effect* of each macro and
//! parameter; then, forwards, the most values that the stack can *hold* before each step; and,
//! backwards, the most that can still be *wanted* after it.

mod effect;
mod steps;

use super::subject::Subject;
use crate::syntax::ast::{MacroName, Node, Op};
use crate::words::{Meaning, Part};
use effect::{Change, Effect, Sweep};
use steps::{Action, Callee, Next, Step, Steps, Unit};

/// Each list is in source order.
#[derive(Default)]
pub(super) struct StackFacts<'a> {
    /// What takes more values than the stack can hold, whenever it is reached.
    pub underflows: Vec<Finding<'a>>,
    /// The operators of macros that do so under at least one of the calls.
    pub starved: Vec<Finding<'a>>,
    /// What pushes a value that no path uses.
    pub unused: Vec<Finding<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Finding<'a> {
    pub node: &'a Node,
    /// The macro that it is written in.
    pub owner: Option<MacroName>,
    /// It is the last thing that its macro or parameter does.
    pub is_result: bool,
}

impl<'a> StackFacts<'a> {
    /// A program that is too tangled to settle has no facts.
    pub fn of(subject: Subject<'a>) -> Self {
        let mut facts = Analysis::new(subject).and_then(|it| it.facts()).unwrap_or_default();
        for list in [&mut facts.underflows, &mut facts.starved, &mut facts.unused] {
            list.sort_by_key(|finding| finding.node.span.start);
        }
        facts
    }
}

struct Analysis<'a> {
    subject: Subject<'a>,
    program: Steps<'a>,
    /// By callee.
    effects: Vec<Effect>,
    /// By step: the change since the start of its unit. `None` if no path leads there.
    changes: Vec<Option<Change>>,
}

impl<'a> Analysis<'a> {
    fn new(subject: Subject<'a>) -> Option<Self> {
        let program = Steps::of(subject);
        let mut effects = vec![Effect::NEVER; program.callees.len()];
        for (&callee, &index) in &program.callees {
            match callee {
                Callee::Parameter(..) if subject.is_library() => effects[index] = Effect::ANY,
                _ if program.may_be_missing(callee) => effects[index] = Effect::NOTHING,
                _ => {}
            }
        }
        let mut changes = vec![None; program.steps.len()];
        Sweep::until_settled(|sweep| {
            for unit in program.units.iter().rev() {
                changes[unit.steps.start].get_or_insert(Change::NONE);
                for index in unit.steps.clone() {
                    let Some(before) = changes[index] else { continue };
                    let step = &program.steps[index];
                    let effect = step.effect(&effects);
                    let after = effect.change.map(|change| before.then(change));
                    for callee in unit.callees {
                        let own = &mut effects[callee];
                        sweep.raise(&mut own.reach, effect.reach - before.least);
                        if let (Next::Return, Some(after)) = (step.next, after) {
                            sweep.include(&mut own.change, after);
                        }
                    }
                    for (next, after) in step.successors(index).filter_map(|it| Some(it).zip(after))
                    {
                        sweep.include(&mut changes[next], after);
                    }
                }
            }
        })?;
        let mut analysis = Self { subject, program, effects, changes };
        analysis.find_needs();
        Some(analysis)
    }

    /// A macro is certain to take what it takes before its first branch.
    fn find_needs(&mut self) {
        // Parameters have two callees, and which of their units runs depends on the call.
        let bodies = self.program.units.iter().filter(|unit| unit.callees[0] == unit.callees[1]);
        for unit in bodies.rev() {
            for index in unit.steps.clone() {
                let (step, Some(before)) = (&self.program.steps[index], self.changes[index]) else {
                    break;
                };
                let taken = step.effect(&self.effects).needs - before.most;
                let needs = &mut self.effects[unit.callees[0]].needs;
                *needs = needs.max(taken);
                if step.next != Next::On {
                    break;
                }
            }
        }
    }

    /// By callee: a bound where code from outside the program runs it.
    fn at_roots(&self, for_main: f64) -> Vec<Option<f64>> {
        let mut bounds = vec![None; self.effects.len()];
        for (callee, &index) in &self.program.callees {
            bounds[index] = match callee {
                Callee::Main => Some(for_main),
                _ => self.subject.is_library().then_some(f64::INFINITY),
            };
        }
        bounds
    }

    /// By step: the most values that the stack can hold before it. A path ends where it underflows.
    fn held(&self) -> Option<Vec<Option<f64>>> {
        let (mut on_entry, mut held) = (self.at_roots(0.0), vec![None; self.changes.len()]);
        Sweep::until_settled(|sweep| {
            for unit in &self.program.units {
                let Some(start) = greatest(unit, &on_entry) else { continue };
                sweep.reach(&mut held[unit.steps.start], start);
                for index in unit.steps.clone() {
                    let Some(before) = held[index] else { continue };
                    let step = &self.program.steps[index];
                    if let Action::Run(callee) = step.action {
                        sweep.reach(&mut on_entry[callee], before);
                    }
                    let effect = step.effect(&self.effects);
                    let after = effect.change.map(|change| before + change.most);
                    if let Some(after) = after.filter(|&it| it >= 0.0 && before >= effect.needs) {
                        step.successors(index).for_each(|next| sweep.reach(&mut held[next], after));
                    }
                }
            }
        })?;
        Some(held)
    }

    /// By step: the most values that can be used after it.
    fn wanted(&self) -> Option<Vec<Option<f64>>> {
        // A program that prints nothing gives its answer on the stack, and a trace shows it all.
        let shows_stack = self.subject.options.trace
            || self.subject.ast.turns_tracing_on(false)
            || !self.subject.any_node(prints);
        let at_stop = if shows_stack { f64::INFINITY } else { 0.0 };
        let mut on_return = self.at_roots(at_stop);
        let (mut before, mut after) =
            (vec![None; self.changes.len()], vec![None; self.changes.len()]);
        Sweep::until_settled(|sweep| {
            for unit in &self.program.units {
                let Some(at_return) = greatest(unit, &on_return) else { continue };
                for index in unit.steps.clone().rev().filter(|&it| self.changes[it].is_some()) {
                    let step = &self.program.steps[index];
                    let later = step.successors(index).filter_map(|next| before[next]);
                    let wanted = match step.next {
                        Next::Return => at_return,
                        Next::Stop => at_stop,
                        _ => later.fold(0.0, f64::max),
                    };
                    if let Action::Run(callee) = step.action {
                        sweep.reach(&mut on_return[callee], wanted);
                    }
                    let effect = step.effect(&self.effects);
                    let through = effect.change.map_or(at_stop, |change| wanted - change.least);
                    sweep.reach(&mut before[index], effect.reach.max(through));
                    after[index] = Some(wanted.max(at_stop));
                }
            }
        })?;
        Some(after)
    }

    fn facts(&self) -> Option<StackFacts<'a>> {
        let (held, wanted, steps) = (self.held()?, self.wanted()?, &self.program.steps);
        // By callee: what the stack can hold at the call where that is least.
        let mut poorest = vec![f64::INFINITY; self.effects.len()];
        for (step, held) in steps.iter().zip(&held) {
            if let (Action::Run(callee), &Some(held)) = (step.action, held) {
                poorest[callee] = poorest[callee].min(held);
            }
        }
        let mut facts = StackFacts::default();
        for unit in &self.program.units {
            let mut is_last = false;
            for index in unit.steps.clone().rev() {
                let step = &steps[index];
                let is_result = std::mem::replace(&mut is_last, returns_at_once(steps, index));
                let Some((node, change)) = step.node.zip(self.changes[index]) else { continue };
                let (finding, effect) =
                    (Finding { node, owner: unit.owner, is_result }, step.effect(&self.effects));
                if held[index].is_some_and(|held| held < effect.needs) {
                    facts.underflows.push(finding);
                } else if poorest[unit.callees[0]] + change.most < effect.needs {
                    facts.starved.push(finding);
                }
                let pushes = match step.action {
                    Action::Apply { pushes, .. } => pushes > 0,
                    _ => effect.change.is_some_and(|change| change.least > 0.0),
                };
                if pushes && wanted[index] == Some(0.0) {
                    facts.unused.push(finding);
                }
            }
        }
        Some(facts)
    }
}

fn greatest(unit: &Unit, by_callee: &[Option<f64>]) -> Option<f64> {
    unit.callees.into_iter().filter_map(|callee| by_callee[callee]).reduce(f64::max)
}

/// Whether only closing brackets lie between this step and a return.
fn returns_at_once(steps: &[Step], mut index: usize) -> bool {
    loop {
        match steps[index] {
            Step { action: Action::Nothing, next: Next::To(next), .. } if next > index => {
                index = next
            }
            Step { next, .. } => return next == Next::Return,
        }
    }
}

fn prints(node: &Node) -> bool {
    match node.op {
        Op::PrintText(_) | Op::PrintNumber | Op::PrintByte | Op::WriteText(_) => true,
        Op::Word(word) if let Meaning::Routines(all) = word.meaning => {
            all.iter().any(|(routine, _)| routine.parts.contains(&Part::Output) && !routine.returns)
        }
        _ => false,
    }
}
