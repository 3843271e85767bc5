//! Intervals of integers: what the optimiser knows about a value or an address.

use std::fmt;

/// Every integer up to this size is a double.
pub(crate) const EXACT_IN_DOUBLE: i64 = 1 << 53;

/// Both ends are included. On a real value, any range but [`Range::FULL`] says that the value is
/// a whole number, and not −0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    pub const FULL: Self = Self::new(i64::MIN, i64::MAX);
    pub const EMPTY: Self = Self::new(i64::MAX, i64::MIN);
    pub const WHOLE: Self = Self::new(-EXACT_IN_DOUBLE, EXACT_IN_DOUBLE);
    /// Where no result of double arithmetic can have been rounded to.
    pub const EXACT: Self = Self::new(1 - EXACT_IN_DOUBLE, EXACT_IN_DOUBLE - 1);
    /// Leaves room to add two without leaving [`Self::EXACT`].
    pub const MODEST: Self = Self::new(1 - EXACT_IN_DOUBLE / 2, EXACT_IN_DOUBLE / 2 - 1);
    pub const SHIFTS: Self = Self::new(0, 63);
    pub const TRUTH: Self = Self::new(0, 1);

    pub const fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    pub const fn exactly(value: i64) -> Self {
        Self::new(value, value)
    }

    pub const fn up_to(high: i64) -> Self {
        Self::new(i64::MIN, high)
    }

    /// The integer that `value` is, if it is one that ranges can describe.
    pub fn as_whole(value: f64) -> Option<i64> {
        let whole = value as i64;
        (Self::WHOLE.has(whole) && (whole as f64).to_bits() == value.to_bits()).then_some(whole)
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn single(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn has(self, value: i64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn is_within(self, other: Self) -> bool {
        self.is_empty() || other.low <= self.low && self.high <= other.high
    }

    pub fn is_whole(self) -> bool {
        self.is_within(Self::WHOLE)
    }

    pub fn overlaps(self, other: Self) -> bool {
        !self.meet(other).is_empty()
    }

    /// The smallest range that holds both.
    pub fn join(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn meet(self, other: Self) -> Self {
        let common = Self::new(self.low.max(other.low), self.high.min(other.high));
        if common.is_empty() { Self::EMPTY } else { common }
    }

    pub fn shifted(self, by: i64) -> Self {
        let [low, high] = [self.low, self.high].map(|end| end.saturating_add(by));
        if self.is_empty() { self } else { Self::new(low, high) }
    }

    /// The largest absolute value.
    pub fn magnitude(self) -> i128 {
        i128::from(self.low).abs().max(i128::from(self.high).abs())
    }
}

impl Default for Range {
    fn default() -> Self {
        Self::EMPTY
    }
}

/// The range of a sum, difference or product before it wraps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wide {
    pub low: i128,
    pub high: i128,
}

impl Wide {
    pub fn fits(self) -> Option<Range> {
        Some(Range::new(self.low.try_into().ok()?, self.high.try_into().ok()?))
    }

    /// The part that is in 64 bits.
    pub fn clipped(self) -> Range {
        let (min, max) = (i128::from(i64::MIN), i128::from(i64::MAX));
        Self { low: self.low.max(min), high: self.high.min(max) }.fits().unwrap_or(Range::EMPTY)
    }

    pub fn plus(self, other: Self) -> Self {
        Self { low: self.low.saturating_add(other.low), high: self.high.saturating_add(other.high) }
    }

    pub fn minus(self, other: Self) -> Self {
        Self { low: self.low.saturating_sub(other.high), high: self.high.saturating_sub(other.low) }
    }

    pub fn times(self, other: Self) -> Self {
        self.at_corners(other, i128::saturating_mul)
    }

    /// For an operation that is monotonic in each operand.
    pub fn at_corners(self, other: Self, op: impl Fn(i128, i128) -> i128) -> Self {
        let [a, b] = [self.low, self.high].map(|y| [other.low, other.high].map(|x| op(y, x)));
        Self { low: a[0].min(a[1]).min(b[0]).min(b[1]), high: a[0].max(a[1]).max(b[0]).max(b[1]) }
    }
}

impl From<Range> for Wide {
    fn from(range: Range) -> Self {
        Self { low: range.low.into(), high: range.high.into() }
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..={}", self.low, self.high)
    }
}
