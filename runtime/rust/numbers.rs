//! Reading numbers, from the input or a file.

//: each line needs io
use std::io::BufRead;
use std::io::Write;

use super::*;

//: Scanner needs BufRead Outcome escape_bytes
impl<R: BufRead> Scanner<'_, R> {
    fn is(&mut self, index: usize, one_of: &[u8]) -> Outcome<bool> {
        Ok(self.peek(index)?.is_some_and(|byte| one_of.contains(&byte)))
    }

    fn digit(&mut self, index: usize, radix: u32) -> Outcome<Option<u32>> {
        Ok(self.peek(index)?.and_then(|byte| char::from(byte).to_digit(radix)))
    }

    /// Skips to the next number, and tells whether the input goes on.
    fn skip_blanks(&mut self) -> Outcome<bool> {
        loop {
            if self.is(0, b" \t\n\x0b\x0c\r")? {
                self.take(1);
            } else if self.is(0, b"\xef")? && self.is(1, b"\xbb")? && self.is(2, b"\xbf")? {
                self.take(3);
            } else {
                return Ok(self.peek(0)?.is_some());
            }
        }
    }

    /// Reads a number of the input with `scan`. On a terminal, an empty line gives 0 instead.
    fn number<T: Default>(mut self, scan: impl Fn(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.notice_utf16()?;
        let mut is_line_start = self.is_at_line_start();
        while self.input.is_terminal && self.is(0, b" \t\n\r")? {
            if self.take(1) == b"\n" && std::mem::replace(&mut is_line_start, true) {
                return Ok(T::default());
            }
        }
        if !self.skip_blanks()? {
            return Err(Error::new(ErrorKind::EndOfInput, self.at));
        }
        let value = scan(&mut self)?;
        self.finish_line().map(|()| value)
    }

    fn finish_line(&mut self) -> Outcome<()> {
        let mut blanks = 0;
        while self.is(blanks, b" \t\r")? {
            blanks += 1;
        }
        match self.peek(blanks)? {
            Some(b'\n') => self.take(blanks + 1),
            Some(_) => &[],
            None => self.take(blanks),
        };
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
        Err(Error::new(ErrorKind::ExpectedNumber, self.at)
            .detailed(std::format!(", found \"{shown}\"")))
    }
}

//: escape_bytes
fn escape_bytes(bytes: &[u8]) -> String {
    let escape = |&byte: &u8| match byte {
        b'!'..=b'~' => char::from(byte).to_string(),
        _ => std::format!("\\x{byte:02X}"),
    };
    bytes.iter().map(escape).collect()
}

//: scan_integer needs Scanner
fn scan_integer(scanner: &mut Scanner<'_, impl BufRead>, radix: u32) -> Outcome<i64> {
    let negative = scanner.is(0, b"-")?;
    let mut start = usize::from(scanner.is(0, b"+-")?);
    let prefixed = radix == 16 && scanner.is(start, b"0")? && scanner.is(start + 1, b"xX")?;
    if prefixed && scanner.digit(start + 2, radix)?.is_some() {
        start += 2;
    }
    if scanner.digit(start, radix)?.is_none() {
        return scanner.not_a_number();
    }
    scanner.take(start);
    let mut value = 0_i64;
    while let Some(digit) = scanner.digit(0, radix)? {
        value = value.wrapping_mul(radix.into()).wrapping_add(digit.into());
        scanner.take(1);
    }
    Ok(if negative { value.wrapping_neg() } else { value })
}

//: end_of_digits needs Scanner
fn end_of_digits(scanner: &mut Scanner<'_, impl BufRead>, start: usize) -> Outcome<usize> {
    let mut end = start;
    while scanner.digit(end, 10)?.is_some() {
        end += 1;
    }
    Ok(end)
}

//: scan_real needs end_of_digits
fn scan_real(scanner: &mut Scanner<'_, impl BufRead>) -> Outcome<f64> {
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
    Ok(std::str::from_utf8(scanner.take(end))
        .ok()
        .and_then(|text| text.parse().ok())
        .unwrap_or_default())
}

//: read_integer needs Output scan_integer
pub(crate) fn read_integer(
    input: &mut Input<impl BufRead>,
    output: &mut Output<impl Write>,
    at: At,
) -> Outcome<i64> {
    Scanner { input, flush: &mut || output.flush(), at }.number(|scanner| scan_integer(scanner, 10))
}

//: read_hex needs Output scan_integer
pub(crate) fn read_hex(
    input: &mut Input<impl BufRead>,
    output: &mut Output<impl Write>,
    at: At,
) -> Outcome<f64> {
    Ok(Scanner { input, flush: &mut || output.flush(), at }
        .number(|scanner| scan_integer(scanner, 16))? as f64)
}

//: read_octal needs Output scan_integer
pub(crate) fn read_octal(
    input: &mut Input<impl BufRead>,
    output: &mut Output<impl Write>,
    at: At,
) -> Outcome<f64> {
    Ok(Scanner { input, flush: &mut || output.flush(), at }
        .number(|scanner| scan_integer(scanner, 8))? as f64)
}

//: read_real needs Output scan_real
pub(crate) fn read_real(
    input: &mut Input<impl BufRead>,
    output: &mut Output<impl Write>,
    at: At,
) -> Outcome<f64> {
    Scanner { input, flush: &mut || output.flush(), at }.number(scan_real)
}

//: read_real_or_zero needs scan_real
/// As C's `fscanf` does, this leaves the rest of the line unread.
pub(crate) fn read_real_or_zero(input: &mut Input<impl BufRead>, at: At) -> Outcome<f64> {
    let mut scanner = Scanner { input, flush: &mut || Ok(()), at };
    if scanner.skip_blanks()? { scan_real(&mut scanner) } else { Ok(0.0) }
}
