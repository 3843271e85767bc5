//! The interpreter. It is the judge of the translators, so it starts from the AST and shares
//! no analysis with them.
//!
//! Calls and running parameters live on explicit stacks, which makes it safe at any depth and
//! lets a debugger pause it between any two operators.

mod code;
mod execute;
mod flatten;
#[cfg(feature = "ide")]
mod inspect;
mod instruction;
mod machine;
mod number;
#[cfg(all(feature = "playground", not(feature = "cli")))]
mod reload;
mod serve;
mod storage;
mod straight;

use crate::options::Options;
use crate::runtime::Outcome;
use crate::syntax::Source;
use crate::syntax::ast::Ast;
use crate::words::Host;
#[cfg(feature = "ide")]
pub(crate) use inspect::Activity;
#[cfg(all(feature = "playground", not(feature = "cli")))]
pub(crate) use inspect::Store;
use machine::Machine;

pub(crate) enum Pause {
    /// About to run the operator at [`Interpreter::position`].
    Step,
    Finished,
    /// Finished by `&QUIT` or `&EXIT`.
    Quit,
}

/// Where a run can be left off.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pauses {
    Never,
    /// Every so many rounds of a loop, calls and reads.
    #[cfg(all(feature = "playground", not(feature = "cli")))]
    Sometimes,
    /// Before each operator.
    Always,
}

/// A machine of either kind of number. Values come out as text.
pub(crate) enum Interpreter<'io> {
    Integer(Machine<'io, i64>),
    Real(Machine<'io, f64>),
}

macro_rules! either {
    ($self:ident, $machine:ident => $body:expr) => {
        match $self {
            Self::Integer($machine) => $body,
            Self::Real($machine) => $body,
        }
    };
}
#[cfg(feature = "ide")]
use either;

impl<'io> Interpreter<'io> {
    pub fn new(reals: bool, mut host: Host<'io>, options: &Options) -> Self {
        host.tracer.on = options.trace;
        if reals {
            Self::Real(Machine::new(host, options))
        } else {
            Self::Integer(Machine::new(host, options))
        }
    }

    /// Adds a program's macros to those already loaded and gets ready to run its main program.
    pub fn load(&mut self, ast: &Ast, source: &Source, pauses: Pauses) {
        let traced = self.host().tracer.on || ast.turns_tracing_on(false);
        let steps = (pauses == Pauses::Always || traced).then_some(source);
        let ticks = !matches!(pauses, Pauses::Never | Pauses::Always);
        either!(self, machine => machine.load(ast, steps, ticks));
    }

    /// Runs to the end or, if `stepping`, to the next operator. Output is flushed unless it pauses.
    pub fn resume(&mut self, stepping: bool) -> Outcome<Pause> {
        let outcome = either!(self, machine => machine.resume(stepping));
        let host = self.host();
        match outcome {
            Ok(Pause::Step) => outcome,
            _ => {
                let flushed = host.flush();
                let outcome = outcome.and_then(|pause| flushed.map(|()| pause));
                outcome.map_err(|error| error.in_file(&host.tracer.file))
            }
        }
    }

    pub fn host(&mut self) -> &mut Host<'io> {
        either!(self, machine => &mut machine.host)
    }
}
