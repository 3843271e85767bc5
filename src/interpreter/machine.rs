//! The instruction loop.
//!
//! The call at depth d owns the cells from 26·d. `scope` is the depth of the call in whose text
//! the running code was written: a call makes it the new depth, and running a parameter moves it
//! back to the caller's without ending any call.

use super::code::{Address, Code, Instruction};
use super::number::Number;
use super::storage::{Fault, Memory, Stack};
use super::{Activity, Pause, words};
use crate::options::{IntBits, Options};
use crate::runtime::{self, Error, ErrorKind, Outcome, STACK_VALUES};
use crate::syntax::ast::{Arithmetic, Ast, MacroName};
use crate::syntax::{Position, Source};
use crate::words::Host;

#[derive(Clone, Copy)]
pub(super) struct ActiveCall {
    site: u32,
    callers_scope: u32,
    /// Where the call instruction is.
    from: Address,
}

#[derive(Clone, Copy)]
pub(super) struct RunningParameter {
    resume: Address,
    users_scope: u32,
    index: u32,
    /// How many calls were active when it started.
    depth: u32,
}

pub(crate) struct Machine<'io, N> {
    pub(super) host: Host<'io>,
    pub(super) memory: Memory<N>,
    array: Memory<N>,
    slots: Box<[N; STACK_VALUES]>,
    height: usize,
    pub(super) calls: Vec<ActiveCall>,
    pub(super) parameters: Vec<RunningParameter>,
    pub(super) scope: u32,
    pub(super) latest_store: Option<(i64, N)>,
    code: Code<N>,
    pub(super) next: usize,
    bits: IntBits,
    max_depth: usize,
}

/// Why the loop ended early. A bare kind is given its position afterwards, off the hot path.
pub(super) enum Failure {
    Here(ErrorKind),
    Located(Error),
}

impl From<ErrorKind> for Failure {
    fn from(kind: ErrorKind) -> Self {
        Self::Here(kind)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Located(error)
    }
}

impl<'io, N: Number> Machine<'io, N> {
    pub(super) fn new(host: Host<'io>, options: &Options) -> Self {
        let Ok(slots) = vec![N::default(); STACK_VALUES].try_into() else {
            unreachable!("the lengths are equal")
        };
        Self {
            host,
            memory: Memory::new(options.memory),
            array: Memory::new(options.memory),
            slots,
            height: 0,
            calls: Vec::new(),
            parameters: Vec::new(),
            scope: 0,
            latest_store: None,
            code: Code::default(),
            next: 0,
            bits: options.int_bits,
            max_depth: options.max_depth as usize,
        }
    }

    pub(super) fn load(&mut self, ast: &Ast, steps: Option<&Source>) {
        self.next = self.code.append(ast, steps, self.bits) as usize;
        self.calls.clear();
        self.parameters.clear();
        self.scope = 0;
    }

    pub(super) fn resume(&mut self, stepping: bool) -> Outcome<Pause> {
        if stepping { self.run::<true>() } else { self.run::<false>() }
    }

    fn run<const STEPPING: bool>(&mut self) -> Outcome<Pause> {
        use Instruction::*;
        let Self { host, memory, array, calls, parameters, code, latest_store, .. } = self;
        let (instructions, bits, max_depth) =
            (code.instructions.as_slice(), self.bits, self.max_depth);
        let mut stack = Stack { slots: &mut self.slots, height: self.height };
        let (mut next, mut scope, mut height_before) = (self.next, self.scope, self.height);

        // Macros rather than closures, so that `next`, `scope` and the stack stay in registers.
        macro_rules! at {
            () => {
                code.positions[next - 1]
            };
        }
        macro_rules! combine {
            ($op:expr, $operands:expr) => {{
                let (y, x) = $operands;
                stack.push(N::arithmetic($op, y, x, bits).ok_or(ErrorKind::DivisionByZero)?)?
            }};
        }
        macro_rules! jump_if {
            ($condition:expr, $target:expr) => {
                if $condition {
                    // Keeps this a branch: a conditional move would stall the next dispatch.
                    std::hint::black_box(());
                    next = $target as usize;
                }
            };
        }
        macro_rules! store {
            ($address:expr, $value:expr) => {{
                if STEPPING {
                    *latest_store = Some(($address, memory.fetch($address)?));
                }
                memory.store($address, $value)?
            }};
        }
        macro_rules! run_parameter {
            ($number:expr) => {{
                let index = usize::try_from($number).unwrap_or(0).wrapping_sub(1);
                let call = calls[scope as usize - 1];
                if let Some(&start) = code.calls[call.site as usize].parameters.get(index) {
                    let (resume, index, depth) =
                        (next as Address, index as u32, calls.len() as u32);
                    push(
                        parameters,
                        RunningParameter { resume, users_scope: scope, index, depth },
                    )?;
                    (next, scope) = (start as usize, call.callers_scope);
                }
            }};
        }

        let outcome: Result<Pause, Failure> = (|| loop {
            let instruction = &instructions[next];
            next += 1;
            if STEPPING {
                height_before = stack.height;
            }
            match *instruction {
                FetchVariable(cell) if stack.has_room() => {
                    next += 1;
                    stack.push(memory.fetch(cell.address(scope))?)?;
                }
                StoreVariable(cell) if stack.has_room() => {
                    next += 1;
                    store!(cell.address(scope), stack.pop()?);
                }
                PushAdd(x) if stack.has_room() => {
                    next += 1;
                    combine!(Arithmetic::Add, (stack.pop()?, x));
                }
                PushSubtract(x) if stack.has_room() => {
                    next += 1;
                    combine!(Arithmetic::Subtract, (stack.pop()?, x));
                }
                PushMultiply(x) if stack.has_room() => {
                    next += 1;
                    combine!(Arithmetic::Multiply, (stack.pop()?, x));
                }
                PushTest(comparison, x, target) if stack.has_room() => {
                    next += 1;
                    let holds = comparison.holds(stack.pop()?, x);
                    next += 1;
                    jump_if!(!holds, target);
                }
                FetchAdd(cell) if stack.has_room() => {
                    next += 1;
                    let x = memory.fetch(cell.address(scope))?;
                    next += 1;
                    combine!(Arithmetic::Add, (stack.pop()?, x));
                }
                PushParameter(number) if stack.has_room() => {
                    next += 1;
                    run_parameter!(number);
                }
                FetchVariable(_) | StoreVariable(_) | PushAdd(_) | PushSubtract(_)
                | PushMultiply(_) | PushTest(..) | FetchAdd(_) | PushParameter(_) => {
                    return Err(ErrorKind::StackOverflow.into());
                }
                CompareJumpUnless(comparison, target) => {
                    let (y, x) = stack.pop_two()?;
                    next += 1;
                    jump_if!(!comparison.holds(y, x), target);
                }
                Push(x) => stack.push(x)?,
                Variable(cell) => stack.push(N::from_integer(cell.address(scope)))?,
                Fetch => {
                    let value = memory.fetch(stack.pop()?.rounded())?;
                    stack.push(value)?;
                }
                Store(order) => {
                    let (y, x) = stack.pop_two()?;
                    let (value, address) = order.arrange(y, x);
                    store!(address.rounded(), value);
                }
                Add => combine!(Arithmetic::Add, stack.pop_two()?),
                Subtract => combine!(Arithmetic::Subtract, stack.pop_two()?),
                Multiply => combine!(Arithmetic::Multiply, stack.pop_two()?),
                Divide => combine!(Arithmetic::Divide, stack.pop_two()?),
                Remainder => combine!(Arithmetic::Remainder, stack.pop_two()?),
                Reversed(op) => combine!(op, (stack.pop()?, stack.pop()?)),
                Compare(comparison) => {
                    let (y, x) = stack.pop_two()?;
                    stack.push(N::from_integer(comparison.holds(y, x).into()))?;
                }
                Negate => {
                    let x = stack.pop()?;
                    stack.push(N::from_real(-x.to_real()))?;
                }
                Jump(target) => next = target as usize,
                JumpUnless(target) => jump_if!(stack.pop()?.is_false(), target),
                Call(site) => {
                    if calls.len() == max_depth {
                        return Err(ErrorKind::NestedTooDeeply.into());
                    }
                    push(
                        calls,
                        ActiveCall { site, callers_scope: scope, from: next as Address - 1 },
                    )?;
                    scope = calls.len() as u32;
                    next = code.macros[code.calls[site as usize].name.index()] as usize;
                }
                Return => {
                    let call = calls.pop().expect("the parser rejects `@` in main");
                    scope = call.callers_scope;
                    next = code.calls[call.site as usize].resume as usize;
                }
                Parameter(Some(number)) => run_parameter!(number),
                Parameter(None) => run_parameter!(stack.pop()?.truncated()),
                EndParameter => {
                    let parameter = parameters.pop().expect("only `%` enters a parameter");
                    (next, scope) = (parameter.resume as usize, parameter.users_scope);
                }
                Stop => return Ok(Pause::Finished),
                Quit => return Ok(Pause::Quit),
                PrintText(text) => {
                    let mut pieces = code.texts[text as usize].chunks(runtime::LONGEST_TEXT);
                    pieces
                        .try_for_each(|piece| runtime::print_text(&mut host.output, piece, at!()))?
                }
                WriteText(text) => {
                    let (file, text) = (stack.pop()?.to_real(), &code.texts[text as usize]);
                    runtime::file_write_text(&mut host.files, file, text, at!())?;
                }
                PrintNumber => stack.pop()?.print(host, at!())?,
                PrintByte => runtime::print_byte(&mut host.output, stack.pop()?.rounded(), at!())?,
                ReadNumber => stack.push(N::read(host, bits, at!())?)?,
                ReadByte => {
                    let byte = runtime::read_byte(&mut host.input, &mut host.output, at!())?;
                    stack.push(N::from_integer(byte))?;
                }
                Word(word) => words::execute(word, &mut stack, array, host, at!())?,
                SetTracing(on) => host.tracer.on = on,
                Step if STEPPING => return Ok(Pause::Step),
                Step => {}
                Trace(operator) => {
                    N::trace(host, stack.values(), &code.texts[operator as usize], at!())?
                }
            }
        })();

        // Whoever is stepping gets to see the operands of an operator that failed.
        self.height = if STEPPING && outcome.is_err() { height_before } else { stack.height };
        (self.next, self.scope) = (next, scope);
        outcome.map_err(|failure| match failure {
            Failure::Here(kind) => Error::new(kind, at!()),
            Failure::Located(error) => error,
        })
    }

    pub(super) fn stack(&self) -> &[N] {
        &self.slots[..self.height]
    }

    pub(super) fn position(&self) -> Position {
        self.position_of(self.next.saturating_sub(1) as Address)
    }

    fn position_of(&self, address: Address) -> Position {
        let (line, column) = self.code.positions[address as usize];
        Position { line, column }
    }

    fn name_at_depth(&self, depth: u32) -> MacroName {
        self.code.calls[self.calls[depth as usize - 1].site as usize].name
    }

    pub(super) fn scope_name(&self) -> Option<MacroName> {
        (self.scope > 0).then(|| self.name_at_depth(self.scope))
    }

    pub(super) fn supplier(&self) -> Option<Position> {
        let user = self.parameters.last()?.users_scope;
        Some(self.position_of(self.calls[user as usize - 1].from))
    }

    pub(super) fn activities(&self) -> Vec<Activity> {
        let mut parameters = self.parameters.iter().rev().peekable();
        let mut activities = Vec::new();
        for depth in (1..=self.calls.len() as u32).rev() {
            while let Some(parameter) = parameters.next_if(|parameter| parameter.depth == depth) {
                activities.push(Activity::Parameter {
                    number: parameter.index as usize + 1,
                    of: self.name_at_depth(parameter.users_scope),
                    used_at: self.position_of(parameter.resume - 1),
                });
            }
            let called_at = self.position_of(self.calls[depth as usize - 1].from);
            activities.push(Activity::Call { name: self.name_at_depth(depth), called_at });
        }
        activities
    }
}

/// `Vec::push`, but running out of memory is an error rather than an abort.
#[inline(always)]
fn push<T>(list: &mut Vec<T>, item: T) -> Fault<()> {
    list.try_reserve(1).map_err(|_| ErrorKind::OutOfMemory)?;
    list.push(item);
    Ok(())
}
