//! What only a module needs: it is a guest in someone else's process and thread.

//: each line
use std::ops::Index;
use std::ops::IndexMut;

use super::checks::*;
use super::storage::*;
use super::*;

//: GrowingCells
/// Zeroed memory that grows as it is written, so that a small program pays for little.
#[derive(Default)]
pub(crate) struct GrowingCells<T> {
    cells: Vec<T>,
    zero: T,
}

//: GrowingCells needs offset_of unwritten Letters
impl<T: Copy + Default> GrowingCells<T> {
    #[inline]
    pub(crate) fn fetch(&self, address: impl Integer, at: At) -> Outcome<T> {
        match self.cells.get(offset_of(address)) {
            Some(&value) => Ok(value),
            None => unwritten(address, at),
        }
    }

    #[inline]
    pub(crate) fn store(&mut self, address: impl Integer, value: T, at: At) -> Outcome<()> {
        if offset_of(address) >= self.cells.len() {
            self.grow(valid_address(address.get(), at)?, at)?;
        }
        self.cells[offset_of(address)] = value;
        Ok(())
    }

    /// Makes room for the variables of a frame, which can then be assigned by index.
    #[inline]
    pub(crate) fn letters_at(&mut self, frame: i64, at: At) -> Outcome<Letters> {
        let last = (frame + 25).min(CELLS - 1);
        if offset_of(last) >= self.cells.len() {
            self.grow(last, at)?;
        }
        Ok(Letters::at(frame))
    }

    #[cold]
    fn grow(&mut self, address: i64, at: At) -> Outcome<()> {
        let length = offset_of((address + 32).max(2 * self.cells.len() as i64).min(CELLS));
        let reserved = self.cells.try_reserve_exact(length - self.cells.len());
        reserved.map_err(|_| Error::new(ErrorKind::OutOfMemory, at))?;
        self.cells.resize(length, self.zero);
        Ok(())
    }
}

//: unwritten needs valid_address
#[cold]
#[inline(never)]
fn unwritten<T: Default>(address: impl Integer, at: At) -> Outcome<T> {
    valid_address(address, at).map(|_| T::default())
}

//: offset_of needs Integer
/// Beyond any vector, if the address is negative.
#[inline]
fn offset_of(address: impl Integer) -> usize {
    usize::try_from(address.get() as u64).unwrap_or(usize::MAX)
}

//: GrowingCells needs Index Output offset_of
impl<T, A: Integer> Index<A> for GrowingCells<T> {
    type Output = T;

    #[inline]
    fn index(&self, address: A) -> &T {
        self.cells.get(offset_of(address)).unwrap_or(&self.zero)
    }
}

//: GrowingCells needs IndexMut offset_of
impl<T, A: Integer> IndexMut<A> for GrowingCells<T> {
    #[inline]
    fn index_mut(&mut self, address: A) -> &mut T {
        &mut self.cells[offset_of(address)]
    }
}

//: GrowingStack
#[derive(Default)]
pub(crate) struct GrowingStack<T>(Vec<T>);

//: GrowingStack needs Outcome STACK_VALUES
impl<T> GrowingStack<T> {
    #[inline]
    pub(crate) fn push(&mut self, value: T, at: At) -> Outcome<()> {
        if self.0.len() >= STACK_VALUES {
            return Err(Error::new(ErrorKind::StackOverflow, at));
        }
        self.0.try_reserve(1).map_err(|_| Error::new(ErrorKind::OutOfMemory, at))?;
        self.0.push(value);
        Ok(())
    }

    #[inline]
    pub(crate) fn pop(&mut self, at: At) -> Outcome<T> {
        self.0.pop().ok_or_else(|| Error::new(ErrorKind::StackUnderflow, at))
    }

    pub(crate) fn values(&self) -> &[T] {
        &self.0
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }
}

//: default_budget needs StackBudget
/// At most half of an ordinary thread's stack, which is 1 MiB on Windows and in WebAssembly.
pub(crate) fn default_budget() -> StackBudget {
    let kibibytes = match () {
        () if std::cfg!(target_family = "wasm") => 256,
        () if std::cfg!(windows) => 512,
        () => 1024,
    };
    StackBudget::new(kibibytes << 10, ErrorKind::NestedTooDeeply)
}
