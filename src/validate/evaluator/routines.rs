//! Calls the Rust runtime, as generated code would.

use super::{Machine, Step, Value};
use crate::runtime::{self, At, journal};
use crate::words::{Meaning, Routine, WORDS};

impl Machine<'_, '_> {
    pub(super) fn routine(
        &mut self,
        routine: &Routine,
        arguments: &[Value],
        at: At,
    ) -> Step<Option<Value>> {
        let host = &mut *self.host;
        let (input, output) = (&mut host.input, &mut host.output);
        match (routine.symbol, arguments) {
            ("print_text", [Value::Text(text)]) => runtime::print_text(output, text, at)?,
            ("print_byte", [code]) => runtime::print_byte(output, code.int(), at)?,
            ("print_integer", [n]) => runtime::print_integer(output, n.int(), at)?,
            ("print_real", [x]) => runtime::print_real(output, &host.format, x.real(), at)?,
            ("print_stack", []) => {
                let values: Vec<_> = self.stack.iter().map(Value::real).collect();
                runtime::print_stack(output, &host.format, &values, at)?;
            }
            ("file_write_text", [file, Value::Text(text)]) => {
                runtime::file_write_text(&mut host.files, file.real(), text, at)?
            }
            ("note_action", []) => journal::note_action(self.journal),
            ("note_result", [x]) => journal::note_result(self.journal, x.real(), at)?,
            ("is_repeated", []) => return Ok(Some(Value::Int(journal::is_repeated(self.journal)))),
            ("noted_result", []) => {
                return Ok(Some(Value::Real(journal::noted_result(self.journal))));
            }
            ("clear_stack", []) => self.stack.clear(),
            ("read_byte", []) => {
                return Ok(Some(Value::Int(runtime::read_byte(input, output, at)?)));
            }
            ("read_integer", []) => {
                // The tiny runtime's reading wraps by itself.
                let number = runtime::read_integer(input, output, at)?;
                return Ok(Some(Value::Int(self.claims.width.wrap(number))));
            }
            ("read_real", []) => {
                return Ok(Some(Value::Real(runtime::read_real(input, output, at)?)));
            }
            _ => {
                let mut all = WORDS.iter().flat_map(|word| match word.meaning {
                    Meaning::Routines(routines) => routines,
                    _ => &[],
                });
                let (_, evaluate) = all.find(|(each, _)| each == routine).expect(routine.symbol);
                let arguments: Vec<_> = arguments.iter().map(Value::real).collect();
                return Ok(evaluate(host, &arguments, at)?.map(Value::Real));
            }
        }
        Ok(None)
    }

    pub(super) fn show(&mut self, value: &Value) -> Step<()> {
        Ok(runtime::print_text(&mut self.host.output, format!("<{value:?}>").as_bytes(), (1, 1))?)
    }
}
