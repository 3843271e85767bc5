//! How the debugger shows source and cells.

use crate::ide::Session;
use crate::program::Program;
use crate::syntax::Position;

/// The line, with a caret under the operator. Of a long line, only the part around it.
pub(super) fn source_line(program: &Program, at: Position) -> String {
    const WIDTH: usize = 100;
    let line = program.source.line(at.line).unwrap_or_default();
    let column = at.column as usize - 1;
    let skipped = if column < WIDTH { 0 } else { column - WIDTH / 2 };
    let shown: String = line
        .chars()
        .skip(skipped)
        .take(WIDTH)
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    format!("{:4} | {shown}\n     | {}^\n", at.line, " ".repeat(column - skipped))
}

pub(super) fn listing(program: &Program, at: Position) -> String {
    let line = |number| match program.source.line(number) {
        _ if number == at.line => source_line(program, at),
        Some(text) => format!("{number:4} | {}\n", text.replace(char::is_control, " ")),
        None => String::new(),
    };
    (at.line.saturating_sub(5)..=at.line + 5).map(line).collect()
}

pub(super) fn variables(session: &Session) -> String {
    let line = |address| {
        let value = session.interpreter.cell(address).filter(|value| value != "0")?;
        Some(format!("{} = {value}\n", session.cell_name(address)))
    };
    let lines: String = session.variables().into_iter().filter_map(line).collect();
    if lines.is_empty() { "every variable is 0\n".to_owned() } else { lines }
}
