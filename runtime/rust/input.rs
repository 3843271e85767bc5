//! Reading bytes, from the input or a file.

//: each line
use std::io;
use std::io::BufRead;
use std::io::Write;

use super::*;

//: Input needs Utf16
/// It takes from its reader only what it has looked at.
pub(crate) struct Input<R> {
    pub(crate) reader: R,
    /// The bytes from `next` on have been looked at but not read. At least one before them stays.
    seen: Vec<u8>,
    next: usize,
    /// How many bytes the reader can give without waiting.
    ready: usize,
    /// Whether a read has hit the end.
    pub(crate) ended: bool,
    pub(crate) is_terminal: bool,
    /// Every byte stays, for a restart.
    pub(crate) is_kept: bool,
    wide: Option<Utf16>,
}

//: Utf16
#[derive(Clone, Copy)]
struct Utf16 {
    unit: fn([u8; 2]) -> u16,
    /// What followed half a surrogate pair.
    held: Option<u16>,
}

//: Input needs BufRead
impl<R: BufRead> Input<R> {
    pub(crate) fn new(reader: R) -> Self {
        let (seen, next, ready, ended, is_terminal, is_kept, wide) = Default::default();
        Self { reader, seen, next, ready, ended, is_terminal, is_kept, wide }
    }

    /// Drops what is known of the reader, after it has been moved or a terminal has ended.
    pub(crate) fn forget(&mut self) {
        self.seen.clear();
        (self.next, self.ready, self.ended) = (0, 0, false);
    }
}

//: repeat_input needs Input
/// Goes back to the start of an input that has been kept.
pub(crate) fn repeat_input<R>(input: &mut Input<R>) {
    (input.next, input.is_kept) = (0, false);
}

//: Scanner needs Input Outcome
/// One read operation.
pub(crate) struct Scanner<'a, R> {
    pub(crate) input: &'a mut Input<R>,
    /// Shows a prompt before any wait.
    pub(crate) flush: &'a mut dyn FnMut() -> Outcome<()>,
    pub(crate) at: At,
}

//: Scanner needs Outcome io_error Input
impl<R: BufRead> Scanner<'_, R> {
    #[inline]
    fn raw_byte(&mut self) -> Outcome<Option<u8>> {
        if self.input.ready == 0 {
            (self.flush)()?;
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

    #[cold]
    fn wide_character(&mut self, Utf16 { unit, held }: Utf16) -> Outcome<Option<char>> {
        let mut next = || Ok(self.raw_byte()?.zip(self.raw_byte()?).map(|pair| unit(pair.into())));
        let Some(first) = held.map_or_else(&mut next, |held| Ok(Some(held)))? else {
            return Ok(None);
        };
        let second = if first >> 10 == 0x36 { next()? } else { None };
        let decoded = char::decode_utf16(std::iter::once(first).chain(second)).next();
        let decoded = decoded.and_then(Result::ok);
        self.input.wide = Some(Utf16 { unit, held: second.filter(|_| decoded.is_none()) });
        Ok(Some(decoded.unwrap_or(char::REPLACEMENT_CHARACTER)))
    }

    #[cold]
    fn make_room(&mut self) -> Outcome<()> {
        let Input { seen, next, is_kept, .. } = self.input;
        if !*is_kept && *next > 1 {
            seen.drain(..std::mem::replace(next, 1) - 1);
        }
        let is_full = *is_kept && seen.len() + 256 > 16 << 20;
        match !is_full && seen.try_reserve(256).is_ok() {
            true => Ok(()),
            false if *is_kept => Err(Error::restart()),
            false => Err(Error::new(ErrorKind::OutOfMemory, self.at)),
        }
    }

    /// Looks at one more character, and tells whether there was one.
    #[inline]
    fn pull(&mut self) -> Outcome<bool> {
        if self.input.seen.len() + 4 > self.input.seen.capacity() {
            self.make_room()?;
        }
        if let Some(wide) = self.input.wide {
            let Some(c) = self.wide_character(wide)? else { return Ok(false) };
            self.input.seen.extend(c.encode_utf8(&mut [0; 4]).bytes());
            return Ok(true);
        }
        Ok(self.raw_byte()?.map(|byte| self.input.seen.push(byte)).is_some())
    }

    #[inline]
    pub(crate) fn peek(&mut self, index: usize) -> Outcome<Option<u8>> {
        while self.input.seen.len() <= self.input.next + index {
            if !self.pull()? {
                return Ok(None);
            }
        }
        Ok(Some(self.input.seen[self.input.next + index]))
    }

    /// Reads bytes that have been looked at.
    pub(crate) fn take(&mut self, count: usize) -> &[u8] {
        self.input.next += count;
        &self.input.seen[self.input.next - count..self.input.next]
    }

    #[inline]
    pub(crate) fn byte(&mut self) -> Outcome<i64> {
        let byte = self.peek(0)?;
        self.input.next += usize::from(byte.is_some());
        Ok(byte.map_or(-1, i64::from))
    }

    pub(crate) fn is_at_line_start(&self) -> bool {
        self.input.seen[..self.input.next].last().is_none_or(|&byte| byte == b'\n')
    }

    /// Looks for a byte-order mark, if nothing has been read.
    pub(crate) fn notice_utf16(&mut self) -> Outcome<()> {
        if self.input.next == 0 && self.input.wide.is_none() {
            let first = self.peek(0)?.unwrap_or(0);
            if first >= 0xfe && self.peek(1)? == Some(first ^ 1) {
                let unit = if first == 0xff { u16::from_le_bytes } else { u16::from_be_bytes };
                self.input.wide = Some(Utf16 { unit, held: None });
                self.input.seen.clear();
            }
        }
        Ok(())
    }
}

//: read_byte needs Output Scanner
#[inline]
pub(crate) fn read_byte(
    input: &mut Input<impl BufRead>,
    output: &mut Output<impl Write>,
    at: At,
) -> Outcome<i64> {
    Scanner { input, flush: &mut || output.flush(), at }.byte()
}
