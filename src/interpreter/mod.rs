//! The interpreter. It is the judge of the translators, so it starts from the AST and shares
//! no analysis with them.
//!
//! Calls and running parameters live on explicit stacks, which makes it safe at any depth and
//! lets a debugger pause it between any two operators.

mod code;
mod execute;
mod flatten;
mod instruction;
mod machine;
mod number;
mod serve;
mod storage;
mod straight;

use crate::options::Options;
use crate::runtime::{self, Outcome};
use crate::syntax::ast::{Ast, FRAME_CELLS, MacroName};
use crate::syntax::{Position, Source};
use crate::words::Host;
use machine::Machine;

pub(crate) enum Pause {
    /// About to run the operator at [`Interpreter::position`].
    Step,
    Finished,
    /// Finished by `&QUIT` or `&EXIT`.
    Quit,
}

/// Something that is under way.
pub(crate) enum Activity {
    Call { name: MacroName, called_at: Position },
    Parameter { number: usize, of: MacroName, used_at: Position },
}

impl Activity {
    pub fn describe(&self, file: &str) -> String {
        match self {
            Self::Call { name, called_at } => {
                format!("in macro {name}, called at {file}:{called_at}")
            }
            Self::Parameter { number, of, used_at } => {
                format!("in parameter {number} of macro {of}, used at {file}:{used_at}")
            }
        }
    }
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
    /// Only code loaded as `steppable` can pause.
    pub fn load(&mut self, ast: &Ast, source: &Source, steppable: bool) {
        let traced = self.host().tracer.on || ast.turns_tracing_on(false);
        either!(self, machine => machine.load(ast, (steppable || traced).then_some(source)));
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

impl Interpreter<'_> {
    pub fn position(&self) -> Position {
        either!(self, machine => machine.position())
    }

    /// Calls and running parameters, innermost first.
    pub fn activities(&self) -> Vec<Activity> {
        either!(self, machine => machine.activities())
    }

    /// Gets ready to run the operator that has just failed once more.
    pub fn retry(&mut self) {
        either!(self, machine => machine.next -= 1);
    }

    /// Where the call is that supplied the innermost running parameter.
    pub fn supplier(&self) -> Option<Position> {
        either!(self, machine => machine.supplier())
    }

    /// How many calls are active.
    pub fn depth(&self) -> usize {
        either!(self, machine => machine.calls.len())
    }

    /// How many activities there are.
    pub fn nesting(&self) -> usize {
        either!(self, machine => machine.calls.len() + machine.parameters.len())
    }

    /// The macro whose text is running, and the distance from the main program's cells to its own.
    pub fn scope(&self) -> (Option<MacroName>, i64) {
        either!(self, machine => (machine.scope_name(), machine.scope as i64 * FRAME_CELLS))
    }

    pub fn stack(&self) -> String {
        match self {
            Self::Integer(machine) => runtime::stack_picture(machine.stack(), |n| n.to_string()),
            Self::Real(machine) => runtime::stack_picture(machine.stack(), runtime::show_real),
        }
    }

    pub fn cell(&self, address: i64) -> Option<String> {
        match self {
            Self::Integer(machine) => machine.memory.fetch(address).ok().map(|n| n.to_string()),
            Self::Real(machine) => machine.memory.fetch(address).ok().map(runtime::show_real),
        }
    }

    /// The address that the latest step stored to, and what it held before.
    pub fn take_latest_store(&mut self) -> Option<(i64, String)> {
        match self {
            Self::Integer(machine) => {
                machine.latest_store.take().map(|(at, n)| (at, n.to_string()))
            }
            Self::Real(machine) => {
                machine.latest_store.take().map(|(at, x)| (at, runtime::show_real(x)))
            }
        }
    }
}
