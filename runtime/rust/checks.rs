//! Checks and guards. Each gives its value back if it passes.

//: each line needs io
use std::io::BufRead;
use std::io::Write;

use super::*;

//: passes needs Outcome
#[inline]
fn passes<T>(value: T, valid: bool, kind: ErrorKind, at: At) -> Outcome<T> {
    if valid { Ok(value) } else { Err(Error::new(kind, at)) }
}

//: require needs passes
#[inline]
pub(crate) fn require(valid: bool, at: At) -> Outcome<()> {
    passes((), valid, ErrorKind::InvalidArgument, at)
}

//: nonzero needs passes
#[inline]
pub(crate) fn nonzero<T: Copy + Default + PartialEq>(divisor: T, at: At) -> Outcome<T> {
    passes(divisor, divisor != T::default(), ErrorKind::DivisionByZero, at)
}

//: valid_shift needs passes
#[inline]
pub(crate) fn valid_shift(bits: i64, at: At) -> Outcome<i64> {
    passes(bits, (0..64).contains(&bits), ErrorKind::InvalidArgument, at)
}

//: valid_address needs Integer passes
#[inline]
pub(crate) fn valid_address<T: Integer>(address: T, at: At) -> Outcome<T> {
    passes(address, (0..CELLS).contains(&address.get()), ErrorKind::AddressOutOfRange, at)
}

//: check_depth needs passes
/// Comes before a call at this frame.
#[inline]
pub(crate) fn check_depth(frame: i64, at: At) -> Outcome<()> {
    passes((), frame <= LAST_FRAME, ErrorKind::NestedTooDeeply, at)
}

//: guard needs Outcome
/// Gives up the fast version of the program unless the condition holds.
#[inline]
pub(crate) fn guard(holds: bool) -> Outcome<()> {
    if holds { Ok(()) } else { Err(Error::restart()) }
}

//: guard_within needs guard
#[inline]
pub(crate) fn guard_within(value: i64, low: i64, high: i64) -> Outcome<i64> {
    guard((low..=high).contains(&value)).map(|()| value)
}

//: guard_at_least needs guard
#[inline]
pub(crate) fn guard_at_least(value: i64, low: i64) -> Outcome<i64> {
    guard(value >= low).map(|()| value)
}

//: guard_at_most needs guard
#[inline]
pub(crate) fn guard_at_most(value: i64, high: i64) -> Outcome<i64> {
    guard(value <= high).map(|()| value)
}

//: guard_nonzero needs guard
#[inline]
pub(crate) fn guard_nonzero(value: i64) -> Outcome<i64> {
    guard(value != 0).map(|()| value)
}

//: guard_exact needs guard_within
/// For the result of integer arithmetic that stands in for that of doubles.
#[inline]
pub(crate) fn guard_exact(value: i64) -> Outcome<i64> {
    guard_within(value, 1 - (1 << 53), (1 << 53) - 1)
}

//: guard_whole needs guard is_whole
#[inline]
pub(crate) fn guard_whole(x: f64) -> Outcome<i64> {
    guard(is_whole(x)).map(|()| x as i64)
}

//: try_fast needs repeat_input repeat_output allow_stop
/// Runs the fast version of a program. `None` means that it gave up, and that the general version
/// will now be given the same input, with its output dropped as far as that has been written.
pub(crate) fn try_fast<R: BufRead, W: Write>(
    input: &mut Input<R>,
    output: &mut Output<W>,
    fast: impl FnOnce(&mut Input<R>, &mut Output<W>) -> Outcome<()>,
) -> Option<Outcome<()>> {
    // Memory that has been asked for is never given back there.
    if std::cfg!(target_family = "wasm") {
        return None;
    }
    input.is_kept = true;
    match fast(input, output) {
        Err(error) if error.is_restart() || error.kind() == ErrorKind::OutOfMemory => {
            repeat_input(input);
            repeat_output(output);
            None
        }
        outcome => Some(allow_stop(outcome).and(output.flush())),
    }
}

//: allow_stop needs Outcome
/// For the main program, stopping is success.
pub(crate) fn allow_stop(outcome: Outcome<()>) -> Outcome<()> {
    outcome.or_else(|error| match error.kind() {
        ErrorKind::Stopped => Ok(()),
        _ => Err(error),
    })
}

//: StackBudget needs ErrorKind
/// How far recursion may go into the native stack.
#[derive(Clone, Copy)]
pub(crate) struct StackBudget {
    pub(crate) bytes: usize,
    /// What running out means.
    kind: ErrorKind,
    lowest: usize,
}

//: StackBudget needs ErrorKind
impl Default for StackBudget {
    fn default() -> Self {
        Self::new(0, ErrorKind::OutOfMemory)
    }
}

//: StackBudget needs passes
impl StackBudget {
    pub(crate) fn new(bytes: usize, kind: ErrorKind) -> Self {
        Self { bytes, kind, lowest: 0 }
    }

    /// WebAssembly keeps most of a frame out of sight, so there the marker stands in for that.
    #[inline(always)]
    fn here() -> usize {
        let marker = [0_u8; if std::cfg!(target_family = "wasm") { 64 } else { 1 }];
        marker.as_ptr() as usize
    }

    pub(crate) fn begin(&mut self) {
        self.lowest = Self::here().saturating_sub(self.bytes);
    }

    #[inline(always)]
    pub(crate) fn check(&self, at: At) -> Outcome<()> {
        passes((), Self::here() >= self.lowest, self.kind, at)
    }
}
