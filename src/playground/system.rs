//! What a page has in place of an operating system: a clock, a console and files in memory.

use std::cell::RefCell;
use std::collections::{HashMap, VecDeque};
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::rc::Rc;

/// Of a flood, the page is only shown the end.
const MOST_OUTPUT: usize = 1 << 16;
const LARGEST_FILE: u64 = 16 << 20;

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    /// Since 1970.
    pub(super) safe fn milliseconds() -> f64;
}

type Contents = Rc<RefCell<Vec<u8>>>;

thread_local! {
    static OUTPUT: RefCell<(VecDeque<u8>, bool)> = RefCell::default();
    static FILES: RefCell<HashMap<String, Contents>> = RefCell::default();
}

/// Output and the trace go to the same place, as on a terminal.
pub(crate) struct Console;

pub(crate) fn stderr() -> Console {
    Console
}

impl Console {
    /// What has been written since the last time, and whether its start has been dropped. Part of
    /// a character waits for the rest, unless this `is_last`.
    pub(super) fn take(is_last: bool) -> (Vec<u8>, bool) {
        OUTPUT.with_borrow_mut(|(pending, is_cut)| {
            let bytes = pending.make_contiguous();
            let rest = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
            let is_partial = str::from_utf8(rest).is_err_and(|error| error.error_len().is_none());
            let whole = bytes.len() - if is_partial && !is_last { rest.len() } else { 0 };
            (pending.drain(..whole).collect(), std::mem::take(is_cut))
        })
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        OUTPUT.with_borrow_mut(|(pending, is_cut)| {
            pending.extend(bytes);
            let excess = pending.len().saturating_sub(MOST_OUTPUT);
            *is_cut |= pending.drain(..excess).len() > 0;
        });
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What has been typed and not yet read. Reading more than that fails, to be tried again.
#[derive(Default)]
pub(super) struct Typed {
    pub bytes: Vec<u8>,
    pub has_ended: bool,
    pub is_awaited: bool,
}

pub(super) struct Keyboard {
    pub typed: Rc<RefCell<Typed>>,
    pub taken: VecDeque<u8>,
}

impl BufRead for Keyboard {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let mut typed = self.typed.borrow_mut();
        self.taken.extend(typed.bytes.drain(..));
        typed.is_awaited = self.taken.is_empty() && !typed.has_ended;
        if typed.is_awaited { Err(io::ErrorKind::WouldBlock.into()) } else { self.taken.fill_buf() }
    }

    fn consume(&mut self, amount: usize) {
        self.taken.consume(amount);
    }
}

impl Read for Keyboard {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?;
        self.taken.read(buffer)
    }
}

/// It lasts from one run to the next.
pub(crate) struct File {
    contents: Contents,
    position: u64,
}

impl File {
    pub fn open(name: &str) -> io::Result<Self> {
        let contents = FILES.with_borrow(|files| files.get(name).cloned());
        Ok(Self {
            contents: contents.ok_or_else(|| io::Error::other("no such file"))?,
            position: 0,
        })
    }

    pub fn create(name: &str) -> io::Result<Self> {
        FILES.with_borrow_mut(|files| files.entry(name.to_owned()).or_default().take());
        Self::open(name)
    }

    fn with_cursor<T>(&mut self, act: impl FnOnce(&mut io::Cursor<&mut Vec<u8>>) -> T) -> T {
        let mut contents = self.contents.borrow_mut();
        let mut cursor = io::Cursor::new(&mut *contents);
        cursor.set_position(self.position);
        let result = act(&mut cursor);
        self.position = cursor.position();
        result
    }
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.with_cursor(|cursor| cursor.read(buffer))
    }
}

impl Write for File {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.position > LARGEST_FILE {
            return Err(io::Error::other("the file is too large for a page"));
        }
        self.with_cursor(|cursor| cursor.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for File {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.with_cursor(|cursor| cursor.seek(to))
    }
}
