//! What is known at one point of a function, and how knowledge is given up so that loops settle.

use crate::ir::{Cell, EXACT_IN_DOUBLE, Range, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Key {
    /// The function's own frame.
    Frame,
    Var(Var),
    Cell(Cell),
}

/// Sorted by key. Nothing particular is known of a missing key, so any entry may be dropped.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct State(pub Vec<(Key, Range)>);

impl State {
    /// States are copied at every branch, so an unbounded one would make the analysis quadratic.
    pub const CAPACITY: usize = 160;

    fn find(&self, key: Key) -> Result<usize, usize> {
        self.0.binary_search_by_key(&key, |&(key, _)| key)
    }

    pub fn get(&self, key: Key) -> Option<Range> {
        self.find(key).ok().map(|index| self.0[index].1)
    }

    pub fn set(&mut self, key: Key, range: Range) {
        match self.find(key) {
            Ok(index) if range == Range::FULL => _ = self.0.remove(index),
            Ok(index) => self.0[index].1 = range,
            Err(_) if range == Range::FULL => {}
            Err(index) => self.0.insert(index, (key, range)),
        }
    }

    pub fn fixed_cells(&self) -> Self {
        let is_fixed = |(key, _): &(Key, Range)| matches!(key, Key::Cell(Cell::Fixed(_)));
        Self(self.0.iter().copied().filter(is_fixed).collect())
    }

    /// Makes this hold for `other` too, and tells whether it had to change.
    pub fn widen(&mut self, other: &Self, widening: Widening) -> bool {
        let mut changed = false;
        self.0.retain_mut(|(key, range)| {
            let new = other.get(*key).unwrap_or(Range::FULL);
            changed |= !new.is_within(*range);
            *range = widening.apply(*range, new);
            *range != Range::FULL
        });
        changed
    }

    /// The state where two paths meet. `None` is a path that is never taken.
    pub fn join(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        match (first, second) {
            (Some(mut first), Some(second)) => {
                first.widen(&second, Widening::Exact);
                Some(first)
            }
            (either, None) | (None, either) => either,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Widening {
    Exact,
    /// Moves a bound to the next value at which it tends to matter.
    Thresholds,
    Unbounded,
}

/// 27 and 53 are just past the first frames; 2²⁶ can be squared within a double.
const LOWS: [i64; 11] =
    [256, 53, 27, 1, 0, -1, -(1 << 16), -(1 << 31), 1 - EXACT_IN_DOUBLE, i64::MIN + 1, i64::MIN];
const HIGHS: [i64; 11] = [
    0,
    1,
    255,
    1 << 16,
    1 << 22,
    1 << 26,
    (1 << 31) - 1,
    1 << 44,
    EXACT_IN_DOUBLE - 1,
    i64::MAX - 1,
    i64::MAX,
];

impl Widening {
    /// The more often a fact has changed, the more is given up.
    pub fn after(updates: u32) -> Self {
        match updates {
            0..4 => Self::Exact,
            4..40 => Self::Thresholds,
            _ => Self::Unbounded,
        }
    }

    pub fn apply(self, old: Range, new: Range) -> Range {
        let wide = match self {
            Self::Exact => new,
            Self::Thresholds => Range::new(
                LOWS.into_iter().find(|&low| low <= new.low).unwrap_or(i64::MIN),
                HIGHS.into_iter().find(|&high| high >= new.high).unwrap_or(i64::MAX),
            ),
            Self::Unbounded => Range::FULL,
        };
        Range::new(
            if new.low < old.low { wide.low } else { old.low },
            if new.high > old.high { wide.high } else { old.high },
        )
    }
}
