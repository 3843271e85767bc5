//! Arithmetic that Rust's own operators do not spell.

//: Int
/// An integer whose operators wrap, as Mouse's do.
pub(crate) type Int = std::num::Wrapping<i64>;

//: Int
#[allow(non_snake_case)]
pub(crate) const fn Int(value: i64) -> Int {
    std::num::Wrapping(value)
}

//: Integer
/// An `i64` or an `Int`, for the routines that take either.
pub(crate) trait Integer: Copy {
    fn get(self) -> i64;
}

//: Integer
impl Integer for i64 {
    #[inline(always)]
    fn get(self) -> i64 {
        self
    }
}

//: Integer needs Int
impl Integer for Int {
    #[inline(always)]
    fn get(self) -> i64 {
        self.0
    }
}

//: nearest
/// Rounds half away from zero, saturating, with NaN as 0. Adding the double just below one half
/// is exact where adding 0.5 is not, and far quicker than `f64::round`.
#[inline]
pub(crate) fn nearest(x: f64) -> i64 {
    // Added to this, a small whole number shows in the low bits, with no conversion to saturate.
    const BIAS: f64 = 6_755_399_441_055_744.0;
    let low_bits = (x + BIAS).to_bits() as i32;
    if f64::from(low_bits) == x {
        return low_bits.into();
    }
    (x + 0.499_999_999_999_999_94_f64.copysign(x)) as i64
}

//: is_whole
/// Whether `x` is a whole number below 2⁵² in size, and not −0.
#[inline]
pub(crate) fn is_whole(x: f64) -> bool {
    x.abs() < 4_503_599_627_370_496.0 && (x as i64 as f64).to_bits() == x.to_bits()
}

//: is_true
/// What `[` and `^` take for true. Unlike `x > 0.0`, that includes NaN.
#[inline]
pub(crate) fn is_true(x: f64) -> bool {
    x > 0.0 || x.is_nan()
}

//: capped_multiply
/// The product, or the largest integer if that would overflow.
#[inline]
pub(crate) fn capped_multiply(y: i64, x: i64) -> i64 {
    y.checked_mul(x).unwrap_or(i64::MAX)
}

//: divide_u64
/// For operands that are known not to be negative, unsigned division is quicker.
#[inline]
pub(crate) fn divide_u64(y: i64, x: i64) -> i64 {
    (y as u64 / x as u64) as i64
}

//: modulo_u64
#[inline]
pub(crate) fn modulo_u64(y: i64, x: i64) -> i64 {
    (y as u64 % x as u64) as i64
}

//: divide_u32
#[inline]
pub(crate) fn divide_u32(y: i64, x: i64) -> i64 {
    (y as u32 / x as u32).into()
}

//: modulo_u32
#[inline]
pub(crate) fn modulo_u32(y: i64, x: i64) -> i64 {
    (y as u32 % x as u32).into()
}

//: whole_or_bits
/// An integer that a double holds is that number; any other is the bits of a double.
pub(crate) fn whole_or_bits(cell: i64) -> f64 {
    if cell.unsigned_abs() <= 1 << 53 { cell as f64 } else { f64::from_bits(cell as u64) }
}
