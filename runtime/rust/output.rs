//! Buffered output. The C runtime flushes at the same moments, so that a failed write is
//! reported at the same operator in every engine.

use std::io;
use std::io::Write;

use super::*;

const FLUSH_AT: usize = 32768;

pub(crate) struct Output<W> {
    pub(crate) writer: W,
    name: String,
    pending: Vec<u8>,
    by_line: bool,
    /// The operator to blame if the pending bytes cannot be written.
    latest: At,
}

impl<W: Write> Output<W> {
    pub(crate) fn new(writer: W, by_line: bool) -> Self {
        Self::named(writer, by_line, "the output".to_owned())
    }

    pub(crate) fn named(writer: W, by_line: bool, name: String) -> Self {
        Self { writer, name, pending: Vec::new(), by_line, latest: (1, 1) }
    }

    #[inline(never)]
    pub(crate) fn flush(&mut self) -> Outcome<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        let written = self.writer.write_all(&self.pending).and_then(|()| self.writer.flush());
        self.pending.clear();
        written.map_err(|cause| {
            let closed = cause.kind() == io::ErrorKind::BrokenPipe;
            let kind = if closed { ErrorKind::OutputClosed } else { ErrorKind::WriteFailed };
            io_error(kind, &self.name, &cause, self.latest)
        })
    }
}

#[inline]
pub(crate) fn print_text(output: &mut Output<impl Write>, text: &[u8], at: At) -> Outcome<()> {
    output.pending.extend_from_slice(text);
    output.latest = at;
    if output.pending.len() >= FLUSH_AT || output.by_line && text.contains(&b'\n') {
        return output.flush();
    }
    Ok(())
}

#[inline]
pub(crate) fn print_byte(output: &mut Output<impl Write>, code: i64, at: At) -> Outcome<()> {
    print_text(output, &[code as u8], at)
}

pub(crate) fn print_integer(output: &mut Output<impl Write>, value: i64, at: At) -> Outcome<()> {
    let mut rest = value.unsigned_abs();
    if value < 0 {
        output.pending.push(b'-');
    }
    let start = output.pending.len();
    loop {
        output.pending.push(b'0' + (rest % 10) as u8);
        rest /= 10;
        if rest == 0 {
            break;
        }
    }
    output.pending[start..].reverse();
    print_text(output, b"", at)
}
