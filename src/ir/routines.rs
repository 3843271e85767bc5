//! The runtime routines behind operators. Those behind `&` words are in the word table.

use crate::words::Part::{Files, Format, Input, Journal, Output, Stack, Tracer};
use crate::words::{Part, Routine};

const fn action(symbol: &'static str, parts: &'static [Part], arity: usize) -> Routine {
    Routine { symbol, parts, arity, returns: false, fallible: true }
}

const fn reading(symbol: &'static str) -> Routine {
    Routine { returns: true, ..action(symbol, &[Input, Output], 0) }
}

pub(crate) static PRINT_TEXT: Routine = action("print_text", &[Output], 1);
pub(crate) static PRINT_BYTE: Routine = action("print_byte", &[Output], 1);
pub(crate) static PRINT_INTEGER: Routine = action("print_integer", &[Output], 1);
pub(crate) static PRINT_REAL: Routine = action("print_real", &[Output, Format], 1);
pub(crate) static PRINT_STACK: Routine = action("print_stack", &[Output, Format, Stack], 0);
pub(crate) static WRITE_TEXT: Routine = action("file_write_text", &[Files], 2);
pub(crate) static READ_BYTE: Routine = reading("read_byte");
pub(crate) static READ_INTEGER: Routine = reading("read_integer");
pub(crate) static READ_REAL: Routine = reading("read_real");
pub(crate) static TRACE_INTEGERS: Routine = action("trace_integers", &[Tracer, Output, Stack], 1);
pub(crate) static TRACE_REALS: Routine = action("trace_reals", &[Tracer, Output, Stack], 1);
pub(crate) static SET_TRACING: Routine =
    Routine { fallible: false, ..action("set_tracing", &[Tracer], 1) };
pub(crate) static CLEAR_STACK: Routine =
    Routine { fallible: false, ..action("clear_stack", &[Stack], 0) };

const fn noting(symbol: &'static str) -> Routine {
    Routine { fallible: false, ..action(symbol, &[Journal], 0) }
}

pub(crate) static NOTE_ACTION: Routine = noting("note_action");
pub(crate) static NOTE_RESULT: Routine = action("note_result", &[Journal], 1);
pub(crate) static IS_REPEATED: Routine = Routine { returns: true, ..noting("is_repeated") };
pub(crate) static NOTED_RESULT: Routine = Routine { returns: true, ..noting("noted_result") };
