//! `mouse2c run`

use std::io::{self, BufReader, IsTerminal};

use super::args::{Common, RunArgs};
use super::load::SourceFile;
use super::{Refusal, Status, tell};
use crate::RunErrorKind;
use crate::interpreter::{Activity, Interpreter, Pauses};
use crate::runtime::{self, RawStdin, RawStdout};
use crate::words::Host;

pub(super) fn run(args: &RunArgs, common: &Common) -> Result<Status, Refusal> {
    let mut file = SourceFile::read(&args.program)?;
    file.name = args.as_executable.clone().unwrap_or(file.name);
    let program = file.parse(&common.options(), common)?;
    let mut host =
        Host::new(&file.name, BufReader::new(RawStdin), RawStdout, io::stdout().is_terminal());
    host.input.is_terminal = io::stdin().is_terminal();
    runtime::write_promptly(&host.output);
    let mut interpreter = program.interpreter(host, Pauses::Never);
    match interpreter.resume(false) {
        Err(error) if error.kind() != RunErrorKind::OutputClosed => {
            // A write fails some time after the operator that is blamed for it.
            let located = args.as_executable.is_none() && error.kind() != RunErrorKind::WriteFailed;
            tell(&format!(
                "{error}\n{}",
                if located { call_chain(&mut interpreter) } else { String::new() }
            ));
            Ok(Status::Failed)
        }
        _ => Ok(Status::Success),
    }
}

/// Calls and running parameters, innermost first, a line each. Of a long chain, only the ends.
pub(super) fn call_chain(interpreter: &mut Interpreter) -> String {
    const ENDS: usize = 10;
    let (activities, file) = (interpreter.activities(), &interpreter.host().tracer.file);
    let line = |activity: &Activity| format!("  {}\n", activity.describe(file));
    match activities.len().checked_sub(2 * ENDS) {
        Some(hidden @ 2..) => {
            let [first, last] = [&activities[..ENDS], &activities[ENDS + hidden..]]
                .map(|end| end.iter().map(line).collect::<String>());
            format!("{first}  ... {hidden} more ...\n{last}")
        }
        _ => activities.iter().map(line).collect(),
    }
}
