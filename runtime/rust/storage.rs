//! Memory and the stack of a program that may take all it can use at once.

//: each line
use std::hint::black_box;
use std::ops::Index;
use std::ops::IndexMut;

use super::checks::*;
use super::*;

//: Cells
/// Zeroed memory. Pages that are never touched cost nothing. Addresses have been checked already,
/// and `COUNT` is a power of two, so a mask stands in for a second check.
pub(crate) struct Cells<T, const COUNT: usize>(Box<[T; COUNT]>);

//: Cells needs black_box valid_address
impl<T: Copy + Default, const COUNT: usize> Cells<T, COUNT> {
    pub(crate) fn new() -> Outcome<Self> {
        // `vec!` aborts when it fails, so the memory is asked for politely first.
        let mut probe = Vec::<T>::new();
        let granted = probe.try_reserve_exact(COUNT).is_ok();
        drop(black_box(probe));
        let cells = granted.then(|| std::vec![T::default(); COUNT].try_into().ok()).flatten();
        cells.map(Self).ok_or_else(|| Error::new(ErrorKind::OutOfMemory, (1, 1)))
    }

    #[inline]
    fn offset(address: impl Integer) -> usize {
        // The mask spares the test of bounds, which a debug build keeps.
        address.get() as usize & if std::cfg!(debug_assertions) { usize::MAX } else { COUNT - 1 }
    }

    #[inline]
    pub(crate) fn set(&mut self, address: impl Integer, value: T) {
        self[address] = value;
    }

    #[inline]
    pub(crate) fn fetch(&self, address: impl Integer, at: At) -> Outcome<T> {
        valid_address(address, at).map(|address| self[address])
    }

    #[inline]
    pub(crate) fn store(&mut self, address: impl Integer, value: T, at: At) -> Outcome<()> {
        valid_address(address, at).map(|address| self[address] = value)
    }
}

//: Cells needs Integer Index Output
impl<T: Copy + Default, A: Integer, const COUNT: usize> Index<A> for Cells<T, COUNT> {
    type Output = T;

    #[inline]
    fn index(&self, address: A) -> &T {
        &self.0[Self::offset(address)]
    }
}

//: Cells needs Integer IndexMut
impl<T: Copy + Default, A: Integer, const COUNT: usize> IndexMut<A> for Cells<T, COUNT> {
    #[inline]
    fn index_mut(&mut self, address: A) -> &mut T {
        &mut self.0[Self::offset(address)]
    }
}

//: Stack needs Cells STACK_VALUES
pub(crate) struct Stack<T> {
    slots: Cells<T, STACK_VALUES>,
    height: usize,
}

//: STACK_VALUES
/// How many values the stack holds.
pub(crate) const STACK_VALUES: usize = 1 << 20;

//: Stack needs Cells
impl<T: Copy + Default> Stack<T> {
    pub(crate) fn new() -> Outcome<Self> {
        Ok(Self { slots: Cells::new()?, height: 0 })
    }

    #[inline]
    pub(crate) fn push(&mut self, value: T, at: At) -> Outcome<()> {
        let slot = self.slots.0.get_mut(self.height);
        *slot.ok_or_else(|| Error::new(ErrorKind::StackOverflow, at))? = value;
        self.height += 1;
        Ok(())
    }

    #[inline]
    pub(crate) fn pop(&mut self, at: At) -> Outcome<T> {
        let top = self.slots.0.get(self.height.wrapping_sub(1));
        let value = *top.ok_or_else(|| Error::new(ErrorKind::StackUnderflow, at))?;
        self.height -= 1;
        Ok(value)
    }

    pub(crate) fn values(&self) -> &[T] {
        &self.slots.0[..self.height]
    }

    pub(crate) fn clear(&mut self) {
        self.height = 0;
    }
}

// Above the marker, to stay out of modules: under `no_implicit_prelude` it does not compile.
#[rustfmt::skip]
//: Letters
/// The addresses of the variables of one frame. They are cells of memory, so that a computed
/// address can reach them.
pub(crate) struct Letters {
    pub a: i64, pub b: i64, pub c: i64, pub d: i64, pub e: i64, pub f: i64, pub g: i64,
    pub h: i64, pub i: i64, pub j: i64, pub k: i64, pub l: i64, pub m: i64, pub n: i64,
    pub o: i64, pub p: i64, pub q: i64, pub r: i64, pub s: i64, pub t: i64, pub u: i64,
    pub v: i64, pub w: i64, pub x: i64, pub y: i64, pub z: i64,
}

#[rustfmt::skip]
//: Letters
impl Letters {
    #[inline(always)]
    pub(crate) fn at(frame: i64) -> Self {
        let at = |index: i64| frame + index;
        Self {
            a: at(0), b: at(1), c: at(2), d: at(3), e: at(4), f: at(5), g: at(6),
            h: at(7), i: at(8), j: at(9), k: at(10), l: at(11), m: at(12), n: at(13),
            o: at(14), p: at(15), q: at(16), r: at(17), s: at(18), t: at(19), u: at(20),
            v: at(21), w: at(22), x: at(23), y: at(24), z: at(25),
        }
    }
}
