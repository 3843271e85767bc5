//! The stack and the memories.

use super::instruction::BEFORE_MEMORY;
use super::number::Number;
use crate::runtime::{ErrorKind, STACK_VALUES};

pub(super) type Fault<T> = Result<T, ErrorKind>;

/// Grows on demand, so a small program pays for little.
pub(super) struct Memory<N> {
    /// The machine's own, then the cells written so far; the rest are zero.
    pub registers: Vec<N>,
    pub limit: usize,
}

impl<N: Number> Memory<N> {
    pub fn new(limit: u32) -> Self {
        let limit = limit as usize;
        Self { registers: vec![N::default(); BEFORE_MEMORY + limit.min(512)], limit }
    }

    #[inline(always)]
    pub fn fetch(&self, address: i64) -> Fault<N> {
        fetch(&self.registers, self.limit, address)
    }

    /// Makes room for `address`, or as much as the limit allows.
    #[cold]
    pub fn grow_towards(&mut self, address: i64) -> Fault<()> {
        let cells = index(address).saturating_add(1).checked_next_power_of_two();
        let length = BEFORE_MEMORY + cells.unwrap_or(usize::MAX).min(self.limit);
        let reserved = self.registers.try_reserve_exact(length - self.registers.len());
        reserved.map_err(|_| ErrorKind::OutOfMemory)?;
        self.registers.resize(length, N::default());
        Ok(())
    }
}

/// A negative address gives an index that no memory has.
#[inline(always)]
pub(super) fn index(address: i64) -> usize {
    usize::try_from(address as u64).unwrap_or(usize::MAX)
}

#[inline(always)]
pub(super) fn cell_mut<N>(registers: &mut [N], address: i64) -> Option<&mut N> {
    registers[BEFORE_MEMORY..].get_mut(index(address))
}

#[inline(always)]
pub(super) fn fetch<N: Number>(registers: &[N], limit: usize, address: i64) -> Fault<N> {
    match registers[BEFORE_MEMORY..].get(index(address)) {
        Some(&value) => Ok(value),
        None if index(address) < limit => Ok(N::default()),
        None => Err(ErrorKind::AddressOutOfRange),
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
}
