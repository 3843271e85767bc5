//! Reading bytes and numbers, from the input or a file.

use std::collections::VecDeque;
use std::io;
use std::io::BufRead;
use std::io::Write;

use super::*;

pub(crate) struct Input<R> {
    pub(crate) reader: R,
    /// Bytes that were looked at but not yet read.
    ahead: VecDeque<u8>,
    /// How many bytes the reader can give without waiting.
    ready: usize,
    /// Whether a read has hit the end.
    pub(crate) ended: bool,
}

impl<R: BufRead> Input<R> {
    pub(crate) fn new(reader: R) -> Self {
        Self { reader, ahead: VecDeque::new(), ready: 0, ended: false }
    }

    /// Drops what is known of the reader, after it has been moved or a terminal has ended.
    pub(crate) fn forget(&mut self) {
        self.ahead.clear();
        (self.ready, self.ended) = (0, false);
    }
}

/// One read operation. It holds the output so that a prompt is shown before any wait.
struct Scanner<'a, R, W> {
    input: &'a mut Input<R>,
    output: &'a mut Output<W>,
    at: At,
}

impl<R: BufRead, W: Write> Scanner<'_, R, W> {
    #[inline]
    fn pull(&mut self) -> Outcome<Option<u8>> {
        if self.input.ready == 0 {
            self.output.flush()?;
        }
        while !self.input.ended {
            match self.input.reader.fill_buf() {
                Ok([]) => self.input.ended = true,
                Ok(&[byte, ref rest @ ..]) => {
                    self.input.ready = rest.len();
                    self.input.reader.consume(1);
                    return Ok(Some(byte));
                }
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => {
                    return Err(io_error(ErrorKind::ReadFailed, "the input", &cause, self.at));
                }
            }
        }
        Ok(None)
    }

    fn peek(&mut self, index: usize) -> Outcome<Option<u8>> {
        while self.input.ahead.len() <= index {
            let Some(byte) = self.pull()? else { return Ok(None) };
            self.input.ahead.push_back(byte);
        }
        Ok(Some(self.input.ahead[index]))
    }

    fn is(&mut self, index: usize, one_of: &[u8]) -> Outcome<bool> {
        Ok(self.peek(index)?.is_some_and(|byte| one_of.contains(&byte)))
    }

    fn digit(&mut self, index: usize, radix: u32) -> Outcome<Option<u32>> {
        Ok(self.peek(index)?.and_then(|byte| char::from(byte).to_digit(radix)))
    }

    fn skip(&mut self, count: usize) {
        self.input.ahead.drain(..count);
    }

    /// Skips to the next number, and tells whether the input goes on.
    fn skip_blanks(&mut self) -> Outcome<bool> {
        loop {
            if self.is(0, b" \t\n\x0b\x0c\r")? {
                self.skip(1);
            } else if self.is(0, b"\xef")? && self.is(1, b"\xbb")? && self.is(2, b"\xbf")? {
                self.skip(3);
            } else {
                return Ok(self.peek(0)?.is_some());
            }
        }
    }

    fn start_number(&mut self) -> Outcome<()> {
        if self.skip_blanks()? { Ok(()) } else { Err(Error::new(ErrorKind::EndOfInput, self.at)) }
    }

    fn finish_line(&mut self) -> Outcome<()> {
        let mut blanks = 0;
        while self.is(blanks, b" \t\r")? {
            blanks += 1;
        }
        match self.peek(blanks)? {
            Some(b'\n') => self.skip(blanks + 1),
            Some(_) => {}
            None => self.skip(blanks),
        }
        Ok(())
    }

    fn not_a_number<T>(&mut self) -> Outcome<T> {
        let mut found = Vec::new();
        while let Some(byte @ (b'!'..=b'~' | 0x80..)) = self.peek(found.len())? {
            if found.len() >= 40 && byte & 0xc0 != 0x80 || found.len() == 44 {
                break;
            }
            found.push(byte);
        }
        if found.is_empty() {
            found.extend(self.peek(0)?);
        }
        let shown = match String::from_utf8(found) {
            Ok(text) if text.as_str() >= "!" && text != "\x7f" => text,
            Ok(text) => escape_bytes(text.as_bytes()),
            Err(invalid) => escape_bytes(invalid.as_bytes()),
        };
        Err(Error::new(ErrorKind::ExpectedNumber, self.at).detailed(format!(", found \"{shown}\"")))
    }
}

fn escape_bytes(bytes: &[u8]) -> String {
    let escape = |&byte: &u8| match byte {
        b'!'..=b'~' => char::from(byte).to_string(),
        _ => format!("\\x{byte:02X}"),
    };
    bytes.iter().map(escape).collect()
}

fn scan_integer(scanner: &mut Scanner<impl BufRead, impl Write>, radix: u32) -> Outcome<i64> {
    let negative = scanner.is(0, b"-")?;
    let mut start = usize::from(scanner.is(0, b"+-")?);
    let prefixed = radix == 16 && scanner.is(start, b"0")? && scanner.is(start + 1, b"xX")?;
    if prefixed && scanner.digit(start + 2, radix)?.is_some() {
        start += 2;
    }
    if scanner.digit(start, radix)?.is_none() {
        return scanner.not_a_number();
    }
    scanner.skip(start);
    let mut value = 0_i64;
    while let Some(digit) = scanner.digit(0, radix)? {
        value = value.wrapping_mul(radix.into()).wrapping_add(digit.into());
        scanner.skip(1);
    }
    Ok(if negative { value.wrapping_neg() } else { value })
}

fn end_of_digits(scanner: &mut Scanner<impl BufRead, impl Write>, start: usize) -> Outcome<usize> {
    let mut end = start;
    while scanner.digit(end, 10)?.is_some() {
        end += 1;
    }
    Ok(end)
}

fn scan_real(scanner: &mut Scanner<impl BufRead, impl Write>) -> Outcome<f64> {
    let start = usize::from(scanner.is(0, b"+-")?);
    let mut end = end_of_digits(scanner, start)?;
    let point = scanner.is(end, b".")?;
    if point {
        end = end_of_digits(scanner, end + 1)?;
    }
    if end == start + usize::from(point) {
        return scanner.not_a_number();
    }
    if scanner.is(end, b"eE")? {
        let exponent = end + 1 + usize::from(scanner.is(end + 1, b"+-")?);
        if scanner.digit(exponent, 10)?.is_some() {
            end = end_of_digits(scanner, exponent)?;
        }
    }
    let text: String = scanner.input.ahead.drain(..end).map(char::from).collect();
    Ok(text.parse().unwrap_or_default())
}

#[inline]
pub(crate) fn read_byte(
    input: &mut Input<impl BufRead>,
    output: &mut Output<impl Write>,
    at: At,
) -> Outcome<i64> {
    let byte = match input.ahead.pop_front() {
        Some(byte) => Some(byte),
        None => Scanner { input, output, at }.pull()?,
    };
    Ok(byte.map_or(-1, i64::from))
}

fn read_in_radix(mut scanner: Scanner<impl BufRead, impl Write>, radix: u32) -> Outcome<i64> {
    scanner.start_number()?;
    let value = scan_integer(&mut scanner, radix)?;
    scanner.finish_line().map(|()| value)
}

pub(crate) fn read_integer(
    input: &mut Input<impl BufRead>,
    output: &mut Output<impl Write>,
    at: At,
) -> Outcome<i64> {
    read_in_radix(Scanner { input, output, at }, 10)
}

pub(crate) fn read_hex(
    input: &mut Input<impl BufRead>,
    output: &mut Output<impl Write>,
    at: At,
) -> Outcome<f64> {
    Ok(read_in_radix(Scanner { input, output, at }, 16)? as f64)
}

pub(crate) fn read_octal(
    input: &mut Input<impl BufRead>,
    output: &mut Output<impl Write>,
    at: At,
) -> Outcome<f64> {
    Ok(read_in_radix(Scanner { input, output, at }, 8)? as f64)
}

pub(crate) fn read_real(
    input: &mut Input<impl BufRead>,
    output: &mut Output<impl Write>,
    at: At,
) -> Outcome<f64> {
    let mut scanner = Scanner { input, output, at };
    scanner.start_number()?;
    let value = scan_real(&mut scanner)?;
    scanner.finish_line().map(|()| value)
}

/// As C's `fscanf` does, this leaves the rest of the line unread.
pub(crate) fn read_real_or_zero(input: &mut Input<impl BufRead>, at: At) -> Outcome<f64> {
    let mut scanner = Scanner { input, output: &mut Output::new(io::sink(), false), at };
    if scanner.skip_blanks()? { scan_real(&mut scanner) } else { Ok(0.0) }
}
