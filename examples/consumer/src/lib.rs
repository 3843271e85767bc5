//! Calls Mouse from Rust. build.rs has turned each file in mouse/ into a module.
#![forbid(unsafe_code)]
#![deny(warnings)]

pub mod hello {
    include!(concat!(env!("OUT_DIR"), "/hello.rs"));
}

pub mod numbers {
    include!(concat!(env!("OUT_DIR"), "/numbers.rs"));
}

#[cfg(test)]
mod tests {
    use super::*;
    use numbers::{ErrorKind, Machine};
    use std::io;

    fn machine() -> Machine<io::Empty, Vec<u8>> {
        Machine::new(io::empty(), Vec::new())
    }

    #[test]
    fn variables_last_between_calls_but_not_between_machines() {
        let mut first = machine();
        assert_eq!((first.call_t(5), first.call_t(2), machine().call_t(1)), (Ok(5), Ok(7), Ok(1)));
    }

    #[test]
    fn an_error_has_a_kind_and_a_position() {
        let error = machine().divide(1, 0).unwrap_err();
        assert_eq!(
            (error.kind(), error.line(), error.column()),
            (ErrorKind::DivisionByZero, 7, 10)
        );
        assert_eq!(error.to_string(), "mouse/numbers.m83:7:10: error: division by zero");
    }

    #[test]
    fn stopping_is_reported_after_the_output() {
        let mut machine = machine();
        assert_eq!(machine.call_q().unwrap_err().kind(), ErrorKind::Stopped);
        assert_eq!(machine.into_output(), b"bye");
    }

    #[test]
    fn a_failed_write_is_an_error() {
        let error = hello::run(&b"1"[..], &mut [0_u8; 4][..]).unwrap_err();
        assert_eq!(error.kind(), hello::ErrorKind::WriteFailed);
    }

    #[test]
    fn runaway_recursion_is_an_error_on_ordinary_threads() {
        let spawn = |_| {
            std::thread::Builder::new()
                .stack_size(2 << 20)
                .spawn(|| machine().call_s(i64::MAX))
                .unwrap()
        };
        for thread in (0..4).map(spawn).collect::<Vec<_>>() {
            assert_eq!(thread.join().unwrap().unwrap_err().kind(), ErrorKind::NestedTooDeeply);
        }
    }

    #[test]
    fn a_larger_budget_allows_deep_recursion() {
        let deep = || machine().with_stack_budget(200 << 20).call_s(99_000);
        let thread = std::thread::Builder::new().stack_size(256 << 20).spawn(deep).unwrap();
        assert_eq!(thread.join().unwrap(), Ok(4_900_549_500));
    }
}
