//! What a run shows, and when one run is a faithful stand-in for another.

use std::cell::Cell;
use std::fmt;

use crate::interpreter::{Pause, Pauses};
use crate::runtime::{At, Error, ErrorKind};
use crate::words::Host;

#[derive(Clone, PartialEq)]
pub(super) struct Behaviour {
    pub output: Vec<u8>,
    pub files: Vec<(String, Vec<u8>)>,
    pub ending: Ending,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Ending {
    Finished,
    Failed(ErrorKind, At),
    /// The fast version gave up.
    Restarted,
    OutOfSteps,
    /// Something that the IR claims is not so.
    Unsound(String),
}

impl From<Error> for Ending {
    fn from(error: Error) -> Self {
        Self::Failed(error.kind(), (error.line(), error.column()))
    }
}

thread_local! { static NOW: Cell<i64> = const { Cell::new(0) }; }

impl Behaviour {
    /// Runs a program on `input`, with no files yet, and a clock that ticks whenever it is read.
    pub fn of(input: &str, run: impl FnOnce(Host) -> Ending) -> Self {
        let mut output = Vec::new();
        let mut host = Host::new("", input.as_bytes(), &mut output, false);
        NOW.set(300_000_000);
        (host.clock.frozen, host.clock.now) = (None, || NOW.replace(NOW.get() + 1));
        let ending = run(host);
        Self { output, files: crate::memory_files::take_all(), ending }
    }

    /// What the interpreter does in at most `most_steps` operators, and how many it took.
    pub fn interpreted(program: &crate::Program, input: &str, most_steps: u64) -> (Self, u64) {
        let mut steps = 0;
        let behaviour = Self::of(input, |host| {
            let mut interpreter = program.interpreter(host, Pauses::Always);
            while steps < most_steps {
                match interpreter.resume(true) {
                    Ok(Pause::Step) => steps += 1,
                    Ok(_) => return Ending::Finished,
                    Err(error) => return error.into(),
                }
            }
            interpreter.host().flush().map_or_else(Ending::from, |()| Ending::OutOfSteps)
        });
        (behaviour, steps)
    }

    /// Whether optimised code may behave like this, where the true run is `truth`.
    pub fn refines(&self, truth: &Self) -> bool {
        let (is_behind, is_ahead) =
            (truth.output.starts_with(&self.output), self.output.starts_with(&truth.output));
        match self.ending {
            Ending::Unsound(_) => false,
            Ending::Restarted | Ending::OutOfSteps if truth.is_cut_short() => is_behind || is_ahead,
            Ending::Restarted => is_behind,
            _ if truth.is_cut_short() => is_ahead,
            _ => self == truth,
        }
    }

    /// Optimised code may go on past the limits on calls and on the stack.
    pub fn is_cut_short(&self) -> bool {
        use ErrorKind::{NestedTooDeeply, StackOverflow};
        matches!(
            self.ending,
            Ending::OutOfSteps | Ending::Failed(NestedTooDeeply | StackOverflow, _)
        )
    }
}

impl fmt::Display for Behaviour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = &self.output[self.output.len().saturating_sub(200)..];
        write!(f, "\"{}\", {:?}, {:?}", shown.escape_ascii(), self.ending, self.files)
    }
}
