//! How the debugger shows source and cells.

use super::command::Location;
use crate::interpreter::Interpreter;
use crate::program::Program;
use crate::syntax::Position;
use crate::syntax::ast::FRAME_CELLS;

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

/// The address that a letter has where the program is now.
pub(super) fn address(location: Location, program: &Program, interpreter: &Interpreter) -> i64 {
    match location {
        Location::Address(address) => address,
        Location::Variable(letter) => {
            let global =
                letter.is_ascii_uppercase() && program.dialect().properties().upper_case_is_global;
            let frame = if global { 0 } else { interpreter.scope().1 };
            program.ast.origin + frame + i64::from(letter.to_ascii_uppercase() as u8 - b'A')
        }
    }
}

/// The letter that reaches an address where the program is now, or else its number.
pub(super) fn cell_name(address: i64, program: &Program, interpreter: &Interpreter) -> String {
    let (scope, frame) = interpreter.scope();
    let letter = |first: u8, offset| {
        (0..FRAME_CELLS).contains(&offset).then(|| char::from(first + offset as u8))
    };
    let cases_differ = program.dialect().properties().upper_case_is_global;
    let lower_case = scope.is_some() && !program.dialect().properties().original_syntax;
    match (
        letter(if lower_case { b'a' } else { b'A' }, address - program.ast.origin - frame),
        letter(b'A', address - program.ast.origin),
    ) {
        (Some(local), _) => local.to_string(),
        (_, Some(global)) if cases_differ => global.to_string(),
        (_, Some(global)) => format!("main's {global}"),
        _ => format!("cell {address}"),
    }
}

pub(super) fn variables(program: &Program, interpreter: &Interpreter) -> String {
    let frames = std::collections::BTreeSet::from([0, interpreter.scope().1]);
    let addresses = frames
        .into_iter()
        .flat_map(|frame| (0..FRAME_CELLS).map(move |offset| program.ast.origin + frame + offset));
    let line = |address| {
        let value = interpreter.cell(address).filter(|value| value != "0")?;
        Some(format!("{} = {value}\n", cell_name(address, program, interpreter)))
    };
    let lines: String = addresses.filter_map(line).collect();
    if lines.is_empty() { "every variable is 0\n".to_owned() } else { lines }
}
