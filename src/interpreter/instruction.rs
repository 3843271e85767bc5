//! What the machine runs: three-address instructions over registers, with a stack behind them.

use crate::operators::{BitOp, Comparison};
use crate::words::{Evaluate, Routine};

/// An index into the instructions.
pub(super) type Address = u32;

/// Temporaries, then constants, stand before the cells of memory in one array, so that an
/// instruction reaches them and the variables in the same way.
pub(super) const TEMPORARIES: u32 = 32;
pub(super) const BEFORE_MEMORY: usize = 1024;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Register {
    offset: u32,
    /// All ones for a local variable, which moves with the frame.
    mask: u32,
}

impl Register {
    pub fn fixed(offset: u32) -> Self {
        Self { offset, mask: 0 }
    }

    pub fn variable(address: u32, is_local: bool) -> Self {
        Self { offset: BEFORE_MEMORY as u32 + address, mask: if is_local { u32::MAX } else { 0 } }
    }

    pub fn is_variable(self) -> bool {
        self.offset as usize >= BEFORE_MEMORY
    }

    pub fn is_temporary(self) -> bool {
        self.offset < TEMPORARIES
    }

    #[inline(always)]
    pub fn index(self, frame: i64) -> usize {
        self.offset.wrapping_add(frame as u32 & self.mask) as usize
    }
}

/// Y and X.
pub(super) type Pair = [Register; 2];

/// Where to go if a test holds, and where otherwise.
pub(super) type Fork = [Address; 2];

/// An instruction with a result names its register first.
#[derive(Clone, Copy)]
#[repr(u8)] // A tag of its own is quicker to dispatch on.
pub(super) enum Instruction<N> {
    Move(Register, Register),
    Constant(Register, N),
    /// The address this far into the frame.
    Local(Register, u32),
    Add(Register, Pair),
    Subtract(Register, Pair),
    Multiply(Register, Pair),
    Divide(Register, Pair),
    Remainder(Register, Pair),
    Compare(Register, Pair, Comparison),
    Bits(Register, Pair, BitOp),
    Unary(Register, Register, Unary),
    /// In these four, the address is the sum of the pair, and the register holds the value.
    Fetch(Register, Pair),
    Store(Register, Pair),
    FetchElement(Register, Pair),
    StoreElement(Register, Pair),

    Push(Register),
    Pop(Register),

    Jump(Address),
    IfTrue(Register, Fork),
    IfLess(Pair, Fork),
    IfLessOrEqual(Pair, Fork),
    IfEqual(Pair, Fork),
    /// Indexes the call sites.
    Call(u32),
    Return,
    /// Counted from 0.
    Parameter(u32),
    ComputedParameter(Register),
    EndParameter,
    /// Pushes a value and ends the parameter.
    Yield(Formula),
    /// Now and then, pauses.
    Tick,
    /// One that needs the host, or ends the run.
    Service(Service),
}

#[derive(Clone, Copy)]
pub(super) enum Unary {
    Negate,
    Absolute,
    Not,
    Truncate,
    Round,
}

/// What most parameters come to. It cannot fail.
#[derive(Clone, Copy)]
pub(super) enum Formula {
    Value(Register),
    Local(u32),
    Sum(Pair),
    Difference(Pair),
}

#[derive(Clone, Copy)]
pub(super) enum Service {
    Stop,
    Quit,
    /// Indexes the texts, as `WriteText` and `Trace` do.
    PrintText(u32),
    WriteText(u32),
    PrintNumber(Register),
    PrintByte(Register),
    ReadNumber(Register),
    ReadByte(Register),
    Routines(&'static [(Routine, Evaluate)]),
    ClearStack,
    PrintStack,
    SetTracing(bool),
    /// These two precede each operator when tracing or debugging.
    Step,
    Trace(u32),
}

impl<N> Instruction<N> {
    pub fn result_mut(&mut self) -> Option<&mut Register> {
        use Instruction::*;
        match self {
            Move(to, _) | Constant(to, _) | Local(to, _) | Unary(to, ..) | Pop(to) => Some(to),
            Add(to, _) | Subtract(to, _) | Multiply(to, _) | Divide(to, _) => Some(to),
            Remainder(to, _) | Compare(to, ..) | Fetch(to, _) | FetchElement(to, _) => Some(to),
            Bits(to, ..) | Service(self::Service::ReadNumber(to) | self::Service::ReadByte(to)) => {
                Some(to)
            }
            _ => None,
        }
    }

    pub fn fork_mut(&mut self) -> Option<&mut Fork> {
        use Instruction::*;
        match self {
            IfTrue(_, fork) | IfLess(_, fork) | IfLessOrEqual(_, fork) | IfEqual(_, fork) => {
                Some(fork)
            }
            _ => None,
        }
    }
}

/// Where there is no such parameter, an index past them all.
pub(super) fn parameter_index(number: i64) -> u32 {
    u32::try_from(number).unwrap_or(0).wrapping_sub(1)
}
