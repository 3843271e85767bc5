//! Runs the IR, and asserts everything that it claims on the way.

mod effects;
mod expressions;
mod routines;

use std::collections::BTreeMap;
use std::rc::Rc;

use super::behaviour::{Behaviour, Ending};
use crate::analysis::effects::Effects;
use crate::analysis::ranges::Ranges;
use crate::ir::{
    Call, Callee, For, Function, FunctionId, Kind, Label, Op, Place, Program, Range, Requirement,
    Space, Statement, Test, Type,
};
use crate::options::IntBits;
use crate::runtime::journal::Journal;
use crate::runtime::{ErrorKind, STACK_VALUES, is_whole, repeat_input, repeat_output};
use crate::syntax::Position;
use crate::words::Host;
use effects::Access;

/// Each call takes native stack.
const DEEPEST: usize = 3000;

#[derive(Clone, Debug)]
enum Value {
    /// Also a truth value.
    Int(i64),
    Real(f64),
    Text(Rc<[u8]>),
    Closure(FunctionId, Rc<[Value]>),
}

/// Where control goes after a statement.
enum Flow {
    Next,
    Break(Label),
    Continue(Label),
    Return(Vec<Value>),
}

type Step<T> = Result<T, Ending>;

/// One run of one function.
struct Activation<'a> {
    function: &'a Function,
    frame: i64,
    variables: Vec<Option<Value>>,
}

struct Machine<'a, 'io> {
    program: &'a Program,
    claims: &'a Claims<'a>,
    /// The active calls, with their frames.
    active: Vec<(FunctionId, i64)>,
    host: &'a mut Host<'io>,
    journal: &'a mut Journal,
    cells: BTreeMap<(Space, i64), Value>,
    statics: BTreeMap<i64, Value>,
    stack: Vec<Value>,
    steps_left: u64,
}

/// What the analyses say of a program, and the order in which to evaluate operands.
pub(super) struct Claims<'a> {
    pub ranges: &'a Ranges,
    pub effects: Effects<'a>,
    pub right_to_left: bool,
    /// Every integer fits this, but for constants and what is about to be wrapped.
    pub width: IntBits,
}

impl<'a> Claims<'a> {
    pub fn of(program: &Program, ranges: &'a Ranges) -> Self {
        let effects = Effects::infer(program, ranges);
        Self { ranges, effects, right_to_left: false, width: IntBits::Bits64 }
    }
}

/// Runs the first version, and the next if that restarts.
pub(super) fn run(versions: &[(&Program, &Claims)], input: &str, steps_left: u64) -> Behaviour {
    Behaviour::of(input, |mut host| {
        let (mut journal, mut ending) = (Journal::default(), Ending::Restarted);
        host.input.is_kept = true;
        for (index, &(program, claims)) in versions.iter().enumerate() {
            if ending != Ending::Restarted {
                break;
            } else if index > 0 {
                repeat_input(&mut host.input);
                repeat_output(&mut host.output);
                (host.format, host.angle, host.random) = Default::default();
            }
            let ((cells, statics, stack, active), host, journal) =
                (Default::default(), &mut host, &mut journal);
            ending = Machine {
                program,
                claims,
                active,
                host,
                journal,
                cells,
                statics,
                stack,
                steps_left,
            }
            .run();
        }
        host.flush().expect("a vector can be written to");
        ending
    })
}

fn claim(holds: bool, what: impl FnOnce() -> String) -> Step<()> {
    if holds { Ok(()) } else { Err(Ending::Unsound(what())) }
}

fn failure(kind: ErrorKind, at: Position) -> Ending {
    Ending::Failed(kind, (at.line, at.column))
}

impl Value {
    fn number(value: i64, ty: Type) -> Self {
        if ty == Type::Real { Self::Real(value as f64) } else { Self::Int(value) }
    }

    fn int(&self) -> i64 {
        let Self::Int(value) = *self else { panic!("{self:?} is no integer") };
        value
    }

    fn real(&self) -> f64 {
        let Self::Real(value) = *self else { panic!("{self:?} is no real") };
        value
    }
}

impl<'a> Machine<'a, '_> {
    /// Runs the main program. In a module it then makes each typed call, and does it all once more.
    fn run(&mut self) -> Ending {
        let (program, rounds) = (self.program, if self.program.layout.persistent { 2 } else { 1 });
        let ran = (0..rounds).flat_map(|_| program.entries()).try_for_each(|id| self.enter(id));
        // Without its closing code, a program gets only part of the way.
        ran.err().unwrap_or(if program.closing.is_some() {
            Ending::Restarted
        } else {
            Ending::Finished
        })
    }

    /// Prints what a typed call returns, so that it is compared too.
    fn enter(&mut self, id: FunctionId) -> Step<()> {
        let Program { layout, .. } = *self.program;
        let count = self.program[id].parameters.len() as i64;
        let arguments = (0..count).map(|index| Value::number(3 - index, layout.cell)).collect();
        self.stack.clear();
        match self.call(id, layout.origin, arguments) {
            Ok(_) if id == Program::MAIN => Ok(()),
            Ok(results) => results.iter().try_for_each(|result| self.show(result)),
            Err(Ending::Finished) => Ok(()),
            Err(ending) => Err(ending),
        }
    }

    fn call(&mut self, id: FunctionId, frame: i64, arguments: Vec<Value>) -> Step<Vec<Value>> {
        let function = &self.program[id];
        if self.active.len() == DEEPEST {
            return Err(Ending::OutOfSteps);
        }
        let mut here =
            Activation { function, frame, variables: vec![None; function.variables.len()] };
        for (var, argument) in function.parameters.iter().zip(arguments) {
            here.variables[var.index()] = Some(argument);
        }
        self.active.push((id, frame));
        let flow = self.block(&function.body, &mut here);
        let flow = flow.map_err(|ending| self.admit_ending(ending));
        self.active.pop();
        let Flow::Return(results) = flow? else { panic!("control left a function") };
        Ok(results)
    }

    fn block(&mut self, block: &'a [Statement], here: &mut Activation) -> Step<Flow> {
        for statement in block {
            match self.statement(statement, here)? {
                Flow::Next => {}
                jump => return Ok(jump),
            }
        }
        Ok(Flow::Next)
    }

    fn spend_a_step(&mut self) -> Step<()> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Ending::OutOfSteps)?;
        Ok(())
    }

    fn statement(&mut self, statement: &'a Statement, here: &mut Activation) -> Step<Flow> {
        self.spend_a_step()?;
        Ok(match &statement.op {
            Op::If { condition, then, otherwise } => {
                let holds = self.expr(condition, here)?.int() == 1;
                self.block(if holds { then } else { otherwise }, here)?
            }
            Op::Loop(label, body) => loop {
                match self.block(body, here)? {
                    Flow::Next => self.spend_a_step()?,
                    Flow::Continue(to) if to == *label => {}
                    Flow::Break(to) if to == *label => break Flow::Next,
                    jump => break jump,
                }
            },
            Op::For(repeat) => self.count(repeat, here)?,
            Op::Labelled(label, body) => match self.block(body, here)? {
                Flow::Break(to) if to == *label => Flow::Next,
                flow => flow,
            },
            Op::Break(label) => Flow::Break(*label),
            Op::Continue(label) => Flow::Continue(*label),
            Op::Return(values) => Flow::Return(self.operands(values, here)?),
            Op::Stop => return Err(Ending::Finished),
            Op::Fail(kind) => return Err(failure(*kind, statement.at)),
            Op::Restart(_) => return Err(Ending::Restarted),
            op => {
                let results = self.action(statement, here)?;
                for (var, result) in op.assigned().iter().zip(results) {
                    here.variables[var.index()] = Some(result);
                }
                Flow::Next
            }
        })
    }

    fn count(&mut self, repeat: &'a For, here: &mut Activation) -> Step<Flow> {
        self.block(&repeat.start, here)?;
        let mut expected = None;
        loop {
            // Rust works out a range once, and steps its counter itself.
            if let Some((counter, _, _, end)) = repeat.range() {
                let found = (
                    here.variables[counter.index()].as_ref().map(Value::int),
                    self.expr(end, here)?.int(),
                );
                claim(expected.is_none_or(|expected| expected == found), || {
                    "a loop is not over a range".to_owned()
                })?;
                expected = Some((found.0.and_then(|value| value.checked_add(1)), found.1));
            }
            self.spend_a_step()?;
            if self.expr(&repeat.condition, here)?.int() == 0 {
                return Ok(Flow::Next);
            }
            match self.block(&repeat.body, here)? {
                Flow::Next => self.block(&repeat.step, here)?,
                Flow::Continue(to) if to == repeat.label => Flow::Next,
                Flow::Break(to) if to == repeat.label => return Ok(Flow::Next),
                jump => return Ok(jump),
            };
        }
    }

    /// Runs a statement that neither jumps nor branches, and returns its results.
    fn action(
        &mut self,
        Statement { op, at }: &'a Statement,
        here: &mut Activation,
    ) -> Step<Vec<Value>> {
        let result = match op {
            Op::Assign(_, value) => Some(self.expr(value, here)?),
            Op::Store(place, value) => {
                let operands = self.operands([&place.address, value], here)?;
                *self.cell(place, operands[0].int(), Access::Write)? = operands[1].clone();
                None
            }
            Op::Push(value) => {
                let value = self.expr(value, here)?;
                if self.stack.len() == STACK_VALUES {
                    return Err(failure(ErrorKind::StackOverflow, *at));
                }
                self.stack.push(value);
                None
            }
            Op::Pop(_) => Some(self.stack.pop().ok_or(failure(ErrorKind::StackUnderflow, *at))?),
            Op::Check(test, kind) => Some(self.test(test, here)?.ok_or(failure(*kind, *at))?),
            Op::Guard(test, _) => Some(self.test(test, here)?.ok_or(Ending::Restarted)?),
            Op::Assume(test) => {
                let passed = self.test(test, here)?;
                claim(passed.is_some(), || format!("the assumption at {at} is false"))?;
                passed
            }
            Op::Runtime { routine, arguments, .. } => {
                let arguments = self.operands(arguments, here)?;
                self.admit_routine(routine)?;
                self.routine(routine, &arguments, (at.line, at.column))?
            }
            Op::Call(call) => return self.make_call(call, here),
            _ => unreachable!("`statement` handles control flow"),
        };
        Ok(result.into_iter().collect())
    }

    fn make_call(&mut self, call: &'a Call, here: &mut Activation) -> Step<Vec<Value>> {
        let (id, arguments) = match &call.callee {
            Callee::Direct(id) => (*id, self.operands(&call.arguments, here)?),
            Callee::Closure(closure) => match self.expr(closure, here)? {
                Value::Closure(id, captured) => (id, captured.to_vec()),
                other => panic!("{other:?} is no closure"),
            },
        };
        // A frame that is not needed is not computed, so what is claimed of it does not matter.
        let frame = match call.frame.kind {
            Kind::Frame(offset) if !self.program[id].takes_frame => here.frame + offset,
            _ => self.expr(&call.frame, here)?.int(),
        };
        self.call(id, frame, arguments)
    }

    /// The result, if the test passes.
    fn test(&mut self, test: &'a Test, here: &mut Activation) -> Step<Option<Value>> {
        Ok(match (test.requirement, self.expr(&test.value, here)?) {
            (Requirement::Within(range), value) => range.has(value.int()).then_some(value),
            (Requirement::InHeap, _) => panic!("the heap has no base"),
            (Requirement::NonZero, Value::Int(0) | Value::Real(0.0)) => None,
            (Requirement::NonZero, value) => Some(value),
            (Requirement::Whole, value) => {
                is_whole(value.real()).then(|| Value::Int(value.real() as i64))
            }
        })
    }

    fn cell(&mut self, place: &Place, address: i64, access: Access) -> Step<&mut Value> {
        if let Some(at) = place.check.filter(|_| !self.program.layout.addresses().has(address)) {
            return Err(failure(ErrorKind::AddressOutOfRange, at));
        }
        self.admit_access(place, address, access)?;
        let (layout, zero) = (self.program.layout, Value::number(0, self.program.type_at(place)));
        if let Some((address, _)) = self.program.static_at(place) {
            return Ok(self.statics.entry(address).or_insert(zero));
        }
        let allowed = match place.space {
            _ if place.cell().is_some() => Range::new(0, layout.heap_base - 1),
            _ if place.letter.is_some() => {
                Range::new(0, layout.highest_address.min(layout.heap_base - 1))
            }
            Space::Heap => Range::new(layout.heap_base, layout.highest_address),
            Space::Memory => Range::new(0, layout.highest_address),
            Space::Array => Range::new(0, layout.highest_index),
            Space::Stack => layout.addresses_in(Space::Stack),
        };
        claim(allowed.has(address), || format!("address {address} is not in {allowed}"))?;
        Ok(self.cells.entry((place.space.storage(), address)).or_insert(zero))
    }
}
