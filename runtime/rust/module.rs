//! What only a module needs: it is a guest in someone else's process and thread.

use super::*;

/// Zeroed memory that grows as it is written, so that a small program pays for little.
pub(crate) struct Cells<T, const COUNT: usize>(pub(crate) Vec<T>);

impl<T: Copy + Default, const COUNT: usize> Cells<T, COUNT> {
    pub(crate) fn new() -> Self {
        Self(Vec::new())
    }

    #[inline]
    pub(crate) fn get(&self, address: i64) -> T {
        self.0.get(address as usize).copied().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn set(&mut self, address: i64, value: T) {
        match self.0.get_mut(address as usize) {
            Some(cell) => *cell = value,
            None => self.grow_and_set(address as usize, value),
        }
    }

    #[cold]
    fn grow_and_set(&mut self, index: usize, value: T) {
        // A new zeroed vector, unlike `resize`, leaves its untouched pages unmapped.
        let mut grown = vec![T::default(); (2 * index + 32).min(COUNT).max(index + 1)];
        grown[..self.0.len()].copy_from_slice(&self.0);
        grown[index] = value;
        self.0 = grown;
    }
}

/// How much of the caller's native stack a run may use.
pub(crate) struct StackBudget {
    pub(crate) bytes: usize,
    start: usize,
}

impl StackBudget {
    /// Half of an ordinary thread's stack.
    pub(crate) fn new() -> Self {
        Self { bytes: 1 << 20, start: 0 }
    }

    #[inline(always)]
    fn here() -> usize {
        let marker = 0_u8;
        std::ptr::from_ref(std::hint::black_box(&marker)) as usize
    }

    pub(crate) fn begin(&mut self) {
        self.start = Self::here();
    }

    #[inline(always)]
    pub(crate) fn check(&self, at: At) -> Outcome<()> {
        if self.start.abs_diff(Self::here()) > self.bytes {
            return Err(Error::new(ErrorKind::NestedTooDeeply, at));
        }
        Ok(())
    }
}
