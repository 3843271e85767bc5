//! A program's keyboard, screen and trace.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Write};
use std::rc::Rc;

use serde::Serialize;

use crate::syntax::displayable;

/// Of a flood, the page is only shown the end.
const MOST_PENDING: usize = 1 << 17;

/// A stretch of what the page is to show.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Piece {
    text: String,
    is_typed: bool,
    /// What came just before it has been dropped.
    is_cut: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Output,
    Trace,
}

thread_local! {
    /// For each stream, what the page has yet to take, and whether its start has been dropped.
    static PENDING: RefCell<[(VecDeque<u8>, bool); 2]> = RefCell::default();
}

impl Stream {
    pub(super) fn clear_all() {
        PENDING.take();
    }

    /// What has been written since the last time. Part of a character waits for the rest, unless
    /// this `is_last`.
    pub(super) fn take(self, is_last: bool) -> Piece {
        PENDING.with_borrow_mut(|streams| {
            let (pending, is_cut) = &mut streams[self as usize];
            let bytes = pending.make_contiguous();
            let rest = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
            let is_partial = str::from_utf8(rest).is_err_and(|error| error.error_len().is_none());
            let whole = bytes.len() - if is_partial && !is_last { rest.len() } else { 0 };
            let text = displayable(&bytes[..whole]);
            pending.drain(..whole);
            Piece { text, is_typed: false, is_cut: std::mem::take(is_cut) }
        })
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        PENDING.with_borrow_mut(|streams| {
            let (pending, is_cut) = &mut streams[*self as usize];
            pending.extend(bytes);
            let excess = pending.len().saturating_sub(MOST_PENDING);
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
    lines: VecDeque<String>,
    has_ended: bool,
    pub is_awaited: bool,
    /// Each line that has been read, after the output that came before it.
    pub transcript: Vec<Piece>,
}

impl Typed {
    pub fn add(&mut self, text: &str, is_last: bool) {
        if !self.has_ended {
            self.lines.extend(text.split_inclusive('\n').map(str::to_owned));
        }
        self.has_ended |= is_last;
        self.is_awaited = false;
    }

    /// A line is echoed when it is read, so that it follows its prompt however early it was typed.
    fn next_line(&mut self) -> Option<String> {
        let line = self.lines.pop_front();
        self.is_awaited = line.is_none() && !self.has_ended;
        let echo = Piece { text: line.clone()?, is_typed: true, is_cut: false };
        self.transcript.extend([Stream::Output.take(false), echo]);
        line
    }
}

pub(super) struct Keyboard {
    typed: Rc<RefCell<Typed>>,
    line: VecDeque<u8>,
}

impl Keyboard {
    pub fn new(typed: Rc<RefCell<Typed>>) -> Self {
        Self { typed, line: VecDeque::new() }
    }
}

impl BufRead for Keyboard {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.line.is_empty() {
            let mut typed = self.typed.borrow_mut();
            self.line = typed.next_line().unwrap_or_default().into_bytes().into();
            if typed.is_awaited {
                return Err(io::ErrorKind::WouldBlock.into());
            }
        }
        self.line.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.line.consume(amount);
    }
}

impl Read for Keyboard {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?;
        self.line.read(buffer)
    }
}
