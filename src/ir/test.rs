//! Tests of a value: what checks and guards have in common.

use super::{Expr, Range, Type, Var};

/// Lets a value through if it meets a requirement.
///
/// An operator that relies on the requirement reads `result` rather than the value, so no pass can
/// move it above the test without the verifier seeing a read before its assignment.
#[derive(Clone, Debug)]
pub(crate) struct Test {
    pub value: Expr,
    pub requirement: Requirement,
    pub result: Option<Var>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Requirement {
    Within(Range),
    /// An address is in the heap, whose base has yet to be decided.
    InHeap,
    /// Of a truth value, that it holds.
    NonZero,
    /// A real is in [`Range::MODEST`], and not −0. The result is the integer.
    Whole,
}

/// What a guard is for. With a full journal, these are the ways out of the fast version.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// An address is in the heap.
    Heap,
    /// A call's variables stay below the heap.
    Depth,
    /// A test in a loop passes in every round.
    EveryRound,
    /// A loop's counter, step and strides are too small for its values to wrap.
    SmallSteps,
    /// The tests of nearby values pass too.
    Neighbours,
    /// A double is a whole number.
    Whole,
    /// An integer is what a double would hold.
    Exact,
    /// A zero is not −0.
    PlusZero,
    PositiveDivisor,
    NoRemainder,
    /// The run-time stack neither overflows nor underflows.
    Stack,
    /// A pointer that has been kept in memory is into the heap, or to a variable whose address was.
    Pointer,
    /// The closing code does not read the locals of finished calls.
    OldLocals,
    /// A double that it stores among integers is of an ordinary size.
    Ordinary,
    /// Tracing is never turned on.
    Trace,
}

impl Reason {
    /// For whoever reads the generated code.
    pub fn name(self) -> &'static str {
        match self {
            Self::Heap => "heap",
            Self::Depth => "depth",
            Self::EveryRound => "every round",
            Self::SmallSteps => "small steps",
            Self::Neighbours => "neighbours",
            Self::Whole => "whole",
            Self::Exact => "exact",
            Self::PlusZero => "plus zero",
            Self::PositiveDivisor => "positive divisor",
            Self::NoRemainder => "no remainder",
            Self::Stack => "stack",
            Self::Pointer => "pointer",
            Self::OldLocals => "old locals",
            Self::Ordinary => "ordinary size",
            Self::Trace => "trace",
        }
    }
}

impl Test {
    /// One whose value nothing needs.
    pub fn of(value: Expr, requirement: Requirement) -> Self {
        Self { value, requirement, result: None }
    }

    pub fn result_type(&self) -> Type {
        if self.requirement == Requirement::Whole { Type::Int } else { self.value.ty }
    }

    /// Whether it passes, if its value is a constant in a function that runs at `frames`.
    pub fn evident_verdict(&self, frames: Range) -> Option<bool> {
        let in_frame = self.value.as_cell().map(|cell| cell.extent(frames));
        self.verdict(in_frame.or(self.value.as_whole().map(Range::exactly)).unwrap_or(Range::FULL))
    }

    /// Whether it passes, if that follows from its value being in `range`.
    pub fn verdict(&self, range: Range) -> Option<bool> {
        let decided = |passes: bool, fails: bool| (passes || fails).then_some(passes);
        let real = self.value.as_real();
        match self.requirement {
            Requirement::Within(allowed) => {
                decided(range.is_within(allowed), !range.overlaps(allowed))
            }
            Requirement::InHeap => None,
            Requirement::NonZero if real.is_some() => Some(real != Some(0.0)),
            Requirement::NonZero => decided(!range.has(0), range.single() == Some(0)),
            Requirement::Whole => decided(range.is_within(Range::MODEST), real.is_some()),
        }
    }
}
