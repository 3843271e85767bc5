//! The instruction loop. It calls nothing, so that its state stays in the processor's registers:
//! for input, output and allocation it returns to `serve`.

use super::code::Peak;
use super::instruction::{self, Address, Formula, Instruction, Service, parameter_index};
use super::machine::{ActiveCall, Machine, RunningParameter, frame_of};
use super::number::Number;
use super::storage::{Fault, Stack, cell_mut, fetch, index};
use super::straight::MOST_HELD;
use crate::operators::Arithmetic;
use crate::options::IntBits;
use crate::runtime::{At, ErrorKind, STACK_VALUES};

/// Up to this height, no push that the instructions leave out could overflow the stack.
pub(super) const ROOMY: usize = STACK_VALUES - MOST_HELD;

/// Why the loop has returned.
pub(super) enum Request {
    Service(Service),
    /// The latest instruction is to be run again when there is room.
    Room(Room),
    /// The stack is no longer roomy.
    Watch,
    Overflow(At),
    Pause,
}

pub(super) enum Room {
    Memory(i64),
    Array(i64),
    Activity,
}

impl<N: Number> Machine<'_, N> {
    /// When `WATCHFUL`, it takes no short cuts, and notes stores and every push.
    #[inline(never)]
    pub(super) fn execute<const WATCHFUL: bool, const NARROW: bool>(&mut self) -> Fault<Request> {
        use Instruction::*;
        let Self { memory, array, calls, parameters, code, latest_store, options, .. } = self;
        let (instructions, registers) = (&code.instructions[..], &mut memory.registers[..]);
        let bits = if NARROW { options.int_bits } else { IntBits::Bits64 };
        let mut stack = Stack { slots: &mut self.slots, height: self.height };
        let (mut next, mut scope, mut frame) = (self.next, self.scope, frame_of(self.scope));

        // Macros rather than closures, which would have to borrow all of the above.
        macro_rules! get {
            ($register:expr) => {
                registers[$register.index(frame)]
            };
        }
        macro_rules! compute {
            ($op:ident, $pair:expr) => {
                N::arithmetic(Arithmetic::$op, get!($pair[0]), get!($pair[1]), bits)
                    .ok_or(ErrorKind::DivisionByZero)?
            };
        }
        macro_rules! address {
            ($pair:expr) => {
                get!($pair[0]).plus(get!($pair[1])).rounded()
            };
        }
        macro_rules! store {
            ($cells:expr, $limit:expr, $room:ident($address:expr), $value:expr) => {{
                let value = $value;
                match cell_mut($cells, $address) {
                    Some(cell) => *cell = value,
                    None if index($address) < $limit => {
                        return Ok(Request::Room(Room::$room($address)));
                    }
                    None => return Err(ErrorKind::AddressOutOfRange),
                }
            }};
        }
        macro_rules! fork {
            ($condition:expr, $fork:expr) => {
                if $condition {
                    // Keeps this a branch: a conditional move would stall the next dispatch.
                    std::hint::black_box(());
                    next = $fork[0] as usize;
                } else {
                    next = $fork[1] as usize;
                }
            };
        }
        macro_rules! go {
            ($address:expr, $scope:expr) => {{
                (next, scope) = ($address as usize, $scope);
                frame = frame_of(scope);
            }};
        }
        macro_rules! push {
            ($value:expr) => {{
                stack.push($value)?;
                if !WATCHFUL && stack.height > ROOMY {
                    return Ok(Request::Watch);
                }
            }};
        }
        // Evaluates a formula where it was written, and goes on where its value is wanted.
        macro_rules! deliver {
            ($formula:expr, $resume:expr, $scope:expr) => {{
                let value = match $formula {
                    Formula::Value(from) => get!(from),
                    Formula::Local(offset) => N::from_integer(frame + i64::from(*offset)),
                    Formula::Sum(pair) => compute!(Add, pair),
                    Formula::Difference(pair) => compute!(Subtract, pair),
                };
                go!($resume, $scope);
                match &instructions[next] {
                    Pop(to) if !WATCHFUL => (get!(to), next) = (value, next + 1),
                    _ => push!(value),
                }
            }};
        }
        macro_rules! run_parameter {
            ($index:expr) => {{
                let mut index = $index;
                loop {
                    let ActiveCall { callers_scope, arguments: [first, count], .. } =
                        calls[scope as usize - 1];
                    if index >= count {
                        break;
                    }
                    let start = code.arguments[(first + index) as usize];
                    if !WATCHFUL && let Yield(formula) = &instructions[start as usize] {
                        frame = frame_of(callers_scope);
                        break deliver!(formula, next, scope);
                    } else if parameters.len() == parameters.capacity() {
                        return Ok(Request::Room(Room::Activity));
                    }
                    let (resume, depth) = (next as Address, calls.len() as u32);
                    parameters.push(RunningParameter { resume, users_scope: scope, index, depth });
                    go!(start, callers_scope);
                    match instructions[next] {
                        Parameter(handed_on) if !WATCHFUL => (index, next) = (handed_on, next + 1),
                        _ => break,
                    }
                }
            }};
        }

        let outcome = (|| loop {
            if WATCHFUL && stack.height > ROOMY {
                let overflows = |peak: &&Peak| stack.height + peak.height > STACK_VALUES;
                if let Some(peak) = code.peaks_before(next as Address).iter().find(overflows) {
                    return Ok(Request::Overflow(peak.at));
                }
            }
            let instruction = &instructions[next];
            next += 1;
            match instruction {
                Move(to, from) => get!(to) = get!(from),
                Constant(to, value) => get!(to) = *value,
                Local(to, offset) => get!(to) = N::from_integer(frame + i64::from(*offset)),
                Add(to, pair) => get!(to) = compute!(Add, pair),
                Subtract(to, pair) => get!(to) = compute!(Subtract, pair),
                Multiply(to, pair) => get!(to) = compute!(Multiply, pair),
                Divide(to, pair) => get!(to) = compute!(Divide, pair),
                Remainder(to, pair) => get!(to) = compute!(Remainder, pair),
                Compare(to, [y, x], comparison) => {
                    get!(to) = N::from_integer(comparison.holds(get!(y), get!(x)).into())
                }
                Bits(to, [y, x], op) => match (get!(y).rounded(), get!(x).rounded()) {
                    (_, ..0 | 64..) if op.is_shift() => return Err(ErrorKind::InvalidArgument),
                    (y, x) => get!(to) = N::from_integer(op.apply(y, x)),
                },
                Unary(to, x, op) => get!(to) = unary(*op, get!(x)),
                Fetch(to, pair) => get!(to) = fetch(registers, memory.limit, address!(pair))?,
                Store(from, pair) => {
                    let address = address!(pair);
                    if WATCHFUL {
                        *latest_store = Some((address, fetch(registers, memory.limit, address)?));
                    }
                    store!(registers, memory.limit, Memory(address), get!(from));
                }
                FetchElement(to, pair) => get!(to) = array.fetch(address!(pair))?,
                StoreElement(from, pair) => {
                    let address = address!(pair);
                    store!(&mut array.registers, array.limit, Array(address), get!(from));
                }
                Push(from) => push!(get!(from)),
                Pop(to) => get!(to) = stack.pop()?,
                Jump(target) => next = *target as usize,
                IfTrue(x, fork) => fork!(!get!(x).is_false(), fork),
                IfLess([y, x], fork) => fork!(get!(y) < get!(x), fork),
                IfLessOrEqual([y, x], fork) => fork!(get!(y) <= get!(x), fork),
                IfEqual([y, x], fork) => fork!(get!(y) == get!(x), fork),
                &Call(site) => {
                    // The last cell that the new frame can have, or that memory does.
                    let last = frame_of(calls.len() as u32 + 2).min(memory.limit as i64 - 1);
                    if calls.len() == options.max_depth as usize {
                        return Err(ErrorKind::NestedTooDeeply);
                    } else if calls.len() == calls.capacity() {
                        return Ok(Request::Room(Room::Activity));
                    } else if last >= 0 && cell_mut(registers, last).is_none() {
                        return Ok(Request::Room(Room::Memory(last)));
                    }
                    let called = &code.calls[site as usize];
                    calls.push(ActiveCall {
                        site,
                        callers_scope: scope,
                        arguments: called.arguments,
                    });
                    go!(code.macros[called.name.index()], calls.len() as u32);
                }
                Return => {
                    let call = calls.pop().expect("the parser rejects `@` in main");
                    go!(code.calls[call.site as usize].resume, call.callers_scope);
                }
                &Parameter(index) => run_parameter!(index),
                ComputedParameter(number) => {
                    run_parameter!(parameter_index(get!(number).truncated()))
                }
                EndParameter => loop {
                    let ended = parameters.pop().expect("only `%` enters a parameter");
                    go!(ended.resume, ended.users_scope);
                    if !matches!(instructions[next], EndParameter) {
                        break;
                    }
                },
                Yield(formula) => {
                    let ended = parameters.pop().expect("only `%` enters a parameter");
                    deliver!(formula, ended.resume, ended.users_scope);
                }
                Tick => {
                    self.ticks = self.ticks.wrapping_add(1);
                    if self.ticks == 0 {
                        return Ok(Request::Pause);
                    }
                }
                &Service(service) => return Ok(Request::Service(service)),
            }
        })();
        (self.height, self.next, self.scope) = (stack.height, next, scope);
        outcome
    }
}

#[inline(always)]
fn unary<N: Number>(op: instruction::Unary, x: N) -> N {
    use instruction::Unary::*;
    match op {
        Negate => N::from_real(-x.to_real()),
        Absolute => N::from_real(x.to_real().abs()),
        Not => N::from_integer(!x.rounded()),
        Truncate => N::from_integer(x.truncated()),
        Round => N::from_integer(x.rounded()),
    }
}
