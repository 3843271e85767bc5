//! The two kinds of number that a machine can compute with.

use crate::operators::Arithmetic;
use crate::options::IntBits;
use crate::runtime::{self, At, Outcome};
use crate::words::Host;

pub(crate) trait Number: Copy + Default + PartialOrd + 'static {
    fn from_integer(value: i64) -> Self;
    fn from_real(value: f64) -> Self;
    fn to_real(self) -> f64;
    fn rounded(self) -> i64;
    fn truncated(self) -> i64;
    /// `None` for a division by zero.
    fn arithmetic(op: Arithmetic, y: Self, x: Self, bits: IntBits) -> Option<Self>;
    fn print(self, host: &mut Host, at: At) -> Outcome<()>;
    fn read(host: &mut Host, bits: IntBits, at: At) -> Outcome<Self>;
    fn trace(host: &mut Host, stack: &[Self], operator: &[u8], at: At) -> Outcome<()>;

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self::arithmetic(Arithmetic::Add, self, other, IntBits::Bits64).unwrap_or_default()
    }

    /// Unlike `==`, it tells 0 from −0.
    fn is_identical(self, other: Self) -> bool {
        self == other && self.to_real().to_bits() == other.to_real().to_bits()
    }

    /// Not simply `> 0`: a NaN counts as true.
    #[inline(always)]
    fn is_false(self) -> bool {
        self <= Self::default()
    }
}

impl Number for i64 {
    #[inline(always)]
    fn from_integer(value: i64) -> Self {
        value
    }

    fn from_real(value: f64) -> Self {
        value as i64
    }

    fn to_real(self) -> f64 {
        self as f64
    }

    #[inline(always)]
    fn rounded(self) -> i64 {
        self
    }

    #[inline(always)]
    fn truncated(self) -> i64 {
        self
    }

    #[inline(always)]
    fn arithmetic(op: Arithmetic, y: Self, x: Self, bits: IntBits) -> Option<Self> {
        let result = match op {
            Arithmetic::Add => y.wrapping_add(x),
            Arithmetic::Subtract => y.wrapping_sub(x),
            Arithmetic::Multiply => y.wrapping_mul(x),
            Arithmetic::Divide | Arithmetic::Remainder if x == 0 => return None,
            Arithmetic::Divide => y.wrapping_div(x),
            Arithmetic::Remainder => y.wrapping_rem(x),
        };
        Some(bits.wrap(result))
    }

    fn print(self, host: &mut Host, at: At) -> Outcome<()> {
        runtime::print_integer(&mut host.output, self, at)
    }

    fn read(host: &mut Host, bits: IntBits, at: At) -> Outcome<Self> {
        Ok(bits.wrap(runtime::read_integer(&mut host.input, &mut host.output, at)?))
    }

    fn trace(host: &mut Host, stack: &[Self], operator: &[u8], at: At) -> Outcome<()> {
        runtime::trace_integers(&host.tracer, &mut host.output, stack, operator, at)
    }
}

impl Number for f64 {
    #[inline(always)]
    fn from_integer(value: i64) -> Self {
        value as f64
    }

    #[inline(always)]
    fn from_real(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn to_real(self) -> f64 {
        self
    }

    #[inline(always)]
    fn rounded(self) -> i64 {
        runtime::nearest(self)
    }

    #[inline(always)]
    fn truncated(self) -> i64 {
        self as i64
    }

    #[inline(always)]
    fn arithmetic(op: Arithmetic, y: Self, x: Self, _: IntBits) -> Option<Self> {
        match op {
            Arithmetic::Add => Some(y + x),
            Arithmetic::Subtract => Some(y - x),
            Arithmetic::Multiply => Some(y * x),
            Arithmetic::Divide => (x != 0.0).then(|| y / x),
            Arithmetic::Remainder => {
                i64::arithmetic(op, y as i64, x as i64, IntBits::Bits64).map(Self::from_integer)
            }
        }
    }

    fn print(self, host: &mut Host, at: At) -> Outcome<()> {
        runtime::print_real(&mut host.output, &host.format, self, at)
    }

    fn read(host: &mut Host, _: IntBits, at: At) -> Outcome<Self> {
        runtime::read_real(&mut host.input, &mut host.output, at)
    }

    fn trace(host: &mut Host, stack: &[Self], operator: &[u8], at: At) -> Outcome<()> {
        runtime::trace_reals(&host.tracer, &mut host.output, stack, operator, at)
    }
}
