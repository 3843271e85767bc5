//! What only a whole program needs: it may take all its memory at once, and exit.

use std::io;
use std::io::Write;

use super::*;

/// Zeroed memory. Pages that are never touched cost nothing. Addresses have been checked already,
/// and `COUNT` is a power of two, so a mask stands in for a second check.
pub(crate) struct Cells<T, const COUNT: usize>(pub(crate) Box<[T; COUNT]>);

impl<T: Copy + Default, const COUNT: usize> Cells<T, COUNT> {
    pub(crate) fn new() -> Self {
        // `vec!` aborts when it fails, so the memory is asked for politely first.
        let mut probe = Vec::<T>::new();
        let granted = probe.try_reserve_exact(COUNT).is_ok();
        drop(std::hint::black_box(probe));
        let cells = granted.then(|| vec![T::default(); COUNT].try_into().ok()).flatten();
        Self(cells.unwrap_or_else(|| out_of_memory()))
    }

    #[inline]
    fn index(address: i64) -> usize {
        debug_assert!((address as usize) < COUNT);
        address as usize & (COUNT - 1)
    }

    #[inline]
    pub(crate) fn get(&self, address: i64) -> T {
        self.0[Self::index(address)]
    }

    #[inline]
    pub(crate) fn set(&mut self, address: i64, value: T) {
        self.0[Self::index(address)] = value;
    }
}

pub(crate) fn out_of_memory() -> ! {
    exit_with(Err(Error::new(ErrorKind::OutOfMemory, (1, 1))))
}

pub(crate) fn exit_with(outcome: Outcome<()>) -> ! {
    match outcome {
        Err(error) if error.kind() != ErrorKind::OutputClosed => {
            let _ = Write::write_all(
                &mut io::stderr(),
                format!("{}\n", error.in_file(SOURCE_NAME)).as_bytes(),
            );
            std::process::exit(1)
        }
        _ => std::process::exit(0),
    }
}

/// Runs a program on a native stack of its own, since the usual one may not hold every call that
/// Mouse allows.
pub(crate) fn run_with_room(program: fn(), bytes: u64) {
    let bytes = usize::try_from(bytes).unwrap_or(usize::MAX / 4);
    let thread = std::thread::Builder::new().stack_size(bytes).spawn(program);
    let _ = thread.unwrap_or_else(|_| out_of_memory()).join();
    // The program exits by itself unless it has panicked.
    std::process::exit(101)
}
