//! Tracing: a line on standard error before each operation.

//: each line needs io
use std::io::Write;

use super::*;

//: Tracer
pub(crate) struct Tracer {
    pub(crate) file: String,
    pub(crate) on: bool,
}

//: Tracer
impl Tracer {
    pub(crate) fn new(file: &str, on: bool) -> Self {
        Self { file: file.to_owned(), on }
    }
}

//: set_tracing needs Tracer
pub(crate) fn set_tracing(tracer: &mut Tracer, on: i64) {
    tracer.on = on != 0;
}

//: stack_picture
/// The top of the stack, topmost last, as in `[... 2 3]`.
pub(crate) fn stack_picture<T: Copy>(stack: &[T], show: fn(T) -> String) -> String {
    let hidden = stack.len().saturating_sub(16);
    let shown: Vec<_> = stack[hidden..].iter().map(|&value| show(value)).collect();
    std::format!("[{}{}]", if hidden > 0 { "... " } else { "" }, shown.join(" "))
}

//: show_real needs format_real
pub(crate) fn show_real(x: f64) -> String {
    format_real(&Format::default(), x)
}

//: trace_line needs Tracer Outcome stderr is_closed_pipe io_error
fn trace_line(tracer: &Tracer, operator: &[u8], stack: &str, at: At) -> Outcome<()> {
    let operator = String::from_utf8_lossy(operator);
    let text = std::format!("{}:{}:{}: {operator} {stack}\n", tracer.file, at.0, at.1);
    // Unless its reader has had enough, a trace that cannot be written changes nothing.
    match stderr().write_all(text.as_bytes()) {
        Err(cause) if is_closed_pipe(&cause) => {
            Err(io_error(ErrorKind::OutputClosed, "the trace", &cause, at))
        }
        _ => Ok(()),
    }
}

//: trace_integers needs Output trace_line stack_picture
pub(crate) fn trace_integers(
    tracer: &Tracer,
    output: &mut Output<impl Write>,
    stack: &[i64],
    operator: &[u8],
    at: At,
) -> Outcome<()> {
    if tracer.on {
        output.flush()?;
        trace_line(tracer, operator, &stack_picture(stack, |n| n.to_string()), at)?;
    }
    Ok(())
}

//: trace_reals needs Output trace_line stack_picture show_real
pub(crate) fn trace_reals(
    tracer: &Tracer,
    output: &mut Output<impl Write>,
    stack: &[f64],
    operator: &[u8],
    at: At,
) -> Outcome<()> {
    if tracer.on {
        output.flush()?;
        trace_line(tracer, operator, &stack_picture(stack, show_real), at)?;
    }
    Ok(())
}
