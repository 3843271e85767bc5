//! Buffered output. The C runtime flushes at the same moments, so that a failed write is
//! reported at the same operator in every engine.

//: each line
use std::io;
use std::io::Write;
use std::sync::Arc;
use std::sync::Mutex;
use std::sync::MutexGuard;
use std::sync::PoisonError;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering;

use super::*;

//: BUFFERED
const BUFFERED: u64 = 32768;

//: LONGEST_TEXT
/// The most that one call may print. C99 promises string literals of only 4,095 characters.
pub(crate) const LONGEST_TEXT: usize = 2000;

//: WORDS BYTE FULL needs BUFFERED
/// A tally counts words in its low half, and the bytes printed since the last flush in its high
/// half. Each count has a bit that shows when it is full.
const WORDS: u64 = 512;
const BYTE: u64 = 1 << 32;
const FULL: u64 = WORDS | (BUFFERED * BYTE);

//: Pending needs AtomicU64 WORDS Mutex Progress
/// What has been printed but not written. It is atomic so that a timer can write it out while the
/// program computes, at little cost to the program.
struct Pending {
    /// Each has up to seven bytes, and their count in the highest. Those not yet in use are zero.
    words: [AtomicU64; 2 * WORDS as usize],
    /// The bits of the tally for which a print has more to do.
    alarm: AtomicU64,
    progress: Mutex<Progress>,
}

//: Progress needs io Error
/// How far the output has got.
#[derive(Default)]
struct Progress {
    /// The pending words whose bytes have been staged.
    taken: usize,
    staged: Vec<u8>,
    /// Bytes, by this run of the program.
    passed: u64,
    /// By any run, so that a restart need not write them again.
    known: u64,
    failure: Option<io::Error>,
}

//: Pending needs MutexGuard Progress PoisonError WORDS Ordering
impl Pending {
    /// Stages the words that are ready.
    fn progress(&self) -> MutexGuard<'_, Progress> {
        let mut progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        let Progress { taken, staged, .. } = &mut *progress;
        let (mut bytes, mut length, mut count) = ([0; 16 * WORDS as usize + 8], 0, 0);
        for slot in &self.words[*taken..] {
            let word @ 1.. = slot.load(Ordering::Relaxed) else { break };
            slot.store(0, Ordering::Relaxed);
            bytes[length % (16 * WORDS as usize)..][..8].copy_from_slice(&word.to_le_bytes());
            (length, count) = (length + (word >> 56) as usize, count + 1);
        }
        staged.extend_from_slice(&bytes[..length]);
        *taken += count;
        progress
    }

    /// Stages them all, so that they can be used again.
    fn emptied(&self) -> MutexGuard<'_, Progress> {
        let mut progress = self.progress();
        progress.taken = 0;
        progress
    }
}

//: Progress needs Write
impl Progress {
    fn send(&mut self, writer: &mut dyn Write) {
        let length = self.staged.len() as u64;
        let fresh = &self.staged[(self.known - self.passed).min(length) as usize..];
        self.passed += length;
        self.known = self.known.max(self.passed);
        if self.failure.is_none() && !fresh.is_empty() {
            self.failure = writer.write_all(fresh).and_then(|()| writer.flush()).err();
        }
        self.staged.clear();
    }
}

//: Output needs Arc Pending
pub(crate) struct Output<W> {
    pub(crate) writer: W,
    name: String,
    pending: Arc<Pending>,
    tally: u64,
    by_line: bool,
    /// The operator to blame if the pending bytes cannot be written.
    latest: At,
}

//: Output needs Arc Pending Outcome is_closed_pipe io_error
impl<W: Write> Output<W> {
    pub(crate) fn new(writer: W, by_line: bool) -> Self {
        Self::named(writer, by_line, "the output".to_owned())
    }

    pub(crate) fn named(writer: W, by_line: bool, name: String) -> Self {
        let pending = Arc::new(Pending {
            words: [const { AtomicU64::new(0) }; 2 * WORDS as usize],
            alarm: AtomicU64::new(if by_line { u64::MAX } else { FULL }),
            progress: Mutex::default(),
        });
        Self { writer, name, pending, tally: 0, by_line, latest: (1, 1) }
    }

    #[inline(never)]
    pub(crate) fn flush(&mut self) -> Outcome<()> {
        if std::mem::take(&mut self.tally) == 0 {
            return Ok(());
        }
        let mut progress = self.pending.emptied();
        progress.send(&mut self.writer);
        let Some(cause) = progress.failure.take() else { return Ok(()) };
        let kind =
            if is_closed_pipe(&cause) { ErrorKind::OutputClosed } else { ErrorKind::WriteFailed };
        Err(io_error(kind, &self.name, &cause, self.latest))
    }

    #[cold]
    fn drain(&mut self, ends_line: bool) -> Outcome<()> {
        let has_failed = self.pending.emptied().failure.is_some();
        self.tally -= self.tally % BYTE;
        let is_due = self.tally / BYTE >= BUFFERED || self.by_line && ends_line;
        if is_due || has_failed { self.flush() } else { Ok(()) }
    }
}

//: is_closed_pipe needs io Error
pub(crate) fn is_closed_pipe(cause: &io::Error) -> bool {
    cause.kind() == io::ErrorKind::BrokenPipe
}

//: repeat_output needs Output
/// Gets ready for a second run, whose output is dropped as far as it has been written already.
pub(crate) fn repeat_output<W>(output: &mut Output<W>) {
    let mut progress = output.pending.emptied();
    progress.staged.clear();
    (output.tally, progress.passed) = (0, 0);
}

//: write_promptly needs Output RawStdout
/// Keeps what is pending for standard output from waiting more than a moment. If that cannot be
/// written, the next print is made to find out.
pub(crate) fn write_promptly<W>(output: &Output<W>) {
    if Arc::weak_count(&output.pending) > 0 {
        return;
    }
    let pending = Arc::downgrade(&output.pending);
    let timer = move || {
        while let Some(pending) = pending.upgrade() {
            std::thread::sleep(std::time::Duration::from_millis(20));
            let mut progress = pending.progress();
            progress.send(&mut RawStdout);
            if progress.failure.is_some() {
                pending.alarm.store(u64::MAX, Ordering::Relaxed);
            }
        }
    };
    // Without the thread, output is merely late.
    let _ = std::thread::Builder::new().stack_size(1 << 16).spawn(timer);
}

//: print_text needs print_words pack
#[inline(always)]
pub(crate) fn print_text(output: &mut Output<impl Write>, text: &[u8], at: At) -> Outcome<()> {
    match print_words(output, text.chunks(7).map(pack), at) {
        true => output.drain(text.contains(&b'\n')),
        false => Ok(()),
    }
}

//: pack
#[inline(always)]
fn pack(piece: &[u8]) -> (u64, u64) {
    (piece.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)), piece.len() as u64)
}

//: print_texts needs print_each
/// The same as printing each in turn, for texts of up to seven bytes.
#[inline(always)]
pub(crate) fn print_texts<const N: usize>(
    output: &mut Output<impl Write>,
    texts: &[(&[u8], At); N],
) -> Outcome<()> {
    let (mut words, mut last, mut tally) = ([(0, 0); N], 0, output.tally + N as u64);
    for (text, _) in texts {
        let (bytes, count) = pack(text);
        last += usize::from(words[last].1 + count > 7);
        words[last] = (words[last].0 | bytes << (8 * words[last].1), words[last].1 + count);
        tally += count * BYTE;
    }
    if tally & output.pending.alarm.load(Ordering::Relaxed) != 0 {
        return print_each(output, texts);
    }
    print_words(output, words.iter().copied().take(last + 1), texts[N - 1].1);
    Ok(())
}

//: print_each needs print_text
#[cold]
fn print_each(output: &mut Output<impl Write>, texts: &[(&[u8], At)]) -> Outcome<()> {
    texts.iter().try_for_each(|&(text, at)| print_text(output, text, at))
}

//: print_words needs Output
/// Takes the bytes of each word with their count, and tells whether there is more to do.
#[inline(always)]
fn print_words<W>(output: &mut Output<W>, words: impl Iterator<Item = (u64, u64)>, at: At) -> bool {
    let (pending, mut tally) = (&*output.pending, output.tally);
    for (bytes, count) in words {
        pending.words[(tally % (2 * WORDS)) as usize].store(bytes | count << 56, Ordering::Relaxed);
        tally += count * BYTE + 1;
    }
    (output.tally, output.latest) = (tally, at);
    tally & pending.alarm.load(Ordering::Relaxed) != 0
}

//: print_byte needs Integer print_text
#[inline]
pub(crate) fn print_byte(
    output: &mut Output<impl Write>,
    code: impl Integer,
    at: At,
) -> Outcome<()> {
    print_text(output, &[code.get() as u8], at)
}

//: print_integer needs Integer print_long
#[inline]
pub(crate) fn print_integer(
    output: &mut Output<impl Write>,
    value: impl Integer,
    at: At,
) -> Outcome<()> {
    let value = value.get();
    let Ok(small @ ..10_000_000) = u32::try_from(value) else {
        return print_long(output, value, at);
    };
    let (mut digits, mut count, mut rest) = (u64::from(48 + small % 10), 1, small / 10);
    while rest > 0 {
        (digits, count, rest) = (digits << 8 | u64::from(48 + rest % 10), count + 1, rest / 10);
    }
    if print_words(output, std::iter::once((digits, count)), at) {
        output.drain(false)
    } else {
        Ok(())
    }
}

//: print_long needs print_text
#[inline(never)]
fn print_long(output: &mut Output<impl Write>, value: i64, at: At) -> Outcome<()> {
    let (mut text, mut start, mut rest) = ([b'-'; 21], 21, value.unsigned_abs());
    while rest > 0 {
        start -= 1;
        text[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    print_text(output, &text[start - usize::from(value < 0)..], at)
}
