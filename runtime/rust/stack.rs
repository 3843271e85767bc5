//! The run-time stack of generated code.

use super::program::Cells;
use super::*;

pub(crate) struct Stack<T> {
    slots: Cells<T, 1_048_576>,
    height: usize,
}

impl<T: Copy + Default> Stack<T> {
    pub(crate) fn new() -> Self {
        Self { slots: Cells::new(), height: 0 }
    }

    #[inline]
    pub(crate) fn push(&mut self, value: T, at: At) -> Outcome<()> {
        if self.height >= 1_048_576 {
            return Err(Error::new(ErrorKind::StackOverflow, at));
        }
        self.slots.set(self.height as i64, value);
        self.height += 1;
        Ok(())
    }

    #[inline]
    pub(crate) fn pop(&mut self, at: At) -> Outcome<T> {
        if self.height == 0 {
            return Err(Error::new(ErrorKind::StackUnderflow, at));
        }
        self.height -= 1;
        Ok(self.slots.get(self.height as i64))
    }

    pub(crate) fn values(&self) -> &[T] {
        &self.slots.0[..self.height]
    }
}

pub(crate) fn clear_stack<T>(stack: &mut Stack<T>) {
    stack.height = 0;
}
