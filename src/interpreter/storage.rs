//! The stack and the memories.

use super::number::Number;
use crate::runtime::{ErrorKind, STACK_VALUES};

pub(super) type Fault<T> = Result<T, ErrorKind>;

/// Grows on demand, so a small program pays for little.
pub(super) struct Memory<N> {
    /// The cells written so far; the rest are zero.
    cells: Vec<N>,
    limit: usize,
}

impl<N: Number> Memory<N> {
    pub fn new(limit: u32) -> Self {
        // With the variables' cells there from the start, reading one never takes the slow path.
        Self { cells: vec![N::default(); limit.min(512) as usize], limit: limit as usize }
    }

    #[cold]
    fn index(&self, address: i64) -> Fault<usize> {
        usize::try_from(address)
            .ok()
            .filter(|&index| index < self.limit)
            .ok_or(ErrorKind::AddressOutOfRange)
    }

    #[inline(always)]
    pub fn fetch(&self, address: i64) -> Fault<N> {
        match self.cells.get(usize::try_from(address as u64).unwrap_or(usize::MAX)) {
            Some(&value) => Ok(value),
            None => self.index(address).map(|_| N::default()),
        }
    }

    #[inline(always)]
    pub fn store(&mut self, address: i64, value: N) -> Fault<()> {
        let index = usize::try_from(address as u64).unwrap_or(usize::MAX);
        if index >= self.cells.len() {
            self.grow(self.index(address)?)?;
        }
        self.cells[index] = value;
        Ok(())
    }

    #[cold]
    fn grow(&mut self, index: usize) -> Fault<()> {
        let length = (index + 1).next_power_of_two().min(self.limit);
        let reserved = self.cells.try_reserve_exact(length - self.cells.len());
        reserved.map_err(|_| ErrorKind::OutOfMemory)?;
        self.cells.resize(length, N::default());
        Ok(())
    }
}

/// A view that the instruction loop keeps in registers.
pub(super) struct Stack<'a, N> {
    pub slots: &'a mut [N; STACK_VALUES],
    pub height: usize,
}

impl<N: Number> Stack<'_, N> {
    #[inline(always)]
    pub fn values(&self) -> &[N] {
        &self.slots[..self.height]
    }

    #[inline(always)]
    pub fn has_room(&self) -> bool {
        self.height < STACK_VALUES
    }

    #[inline(always)]
    pub fn push(&mut self, value: N) -> Fault<()> {
        *self.slots.get_mut(self.height).ok_or(ErrorKind::StackOverflow)? = value;
        self.height += 1;
        Ok(())
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Fault<N> {
        let top = self.height.wrapping_sub(1);
        let value = *self.slots.get(top).ok_or(ErrorKind::StackUnderflow)?;
        self.height = top;
        Ok(value)
    }

    /// Y and X.
    #[inline(always)]
    pub fn pop_two(&mut self) -> Fault<(N, N)> {
        let x = self.pop()?;
        Ok((self.pop()?, x))
    }
}
