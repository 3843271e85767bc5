//! Buffered output. The C runtime flushes at the same moments, so that a failed write is
//! reported at the same operator in every engine.

use std::io;
use std::io::Write;
use std::sync::Arc;
use std::sync::Mutex;
use std::sync::MutexGuard;
use std::sync::PoisonError;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering;

use super::*;

const BUFFERED: usize = 32768;

/// The most that one call may print. C99 promises string literals of only 4,095 characters.
pub(crate) const LONGEST_TEXT: usize = 2000;

/// What has been printed but not written. It is atomic so that a timer can write it out while the
/// program computes, at no cost to the program.
struct Pending {
    bytes: [AtomicU8; BUFFERED + LONGEST_TEXT],
    ready: AtomicUsize,
    /// The length at which a print has more to do.
    limit: AtomicUsize,
    progress: Mutex<Progress>,
}

/// How far the output has got.
#[derive(Default)]
struct Progress {
    /// Of the pending bytes.
    sent: usize,
    /// By this run of the program.
    passed: u64,
    /// By any run, so that a restart need not write them again.
    known: u64,
    failure: Option<io::Error>,
    copy: Vec<u8>,
}

impl Pending {
    fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn send(&self, progress: &mut Progress, writer: &mut dyn Write) {
        let fresh = &self.bytes[progress.sent..self.ready.load(Ordering::Acquire)];
        let repeated = (progress.known - progress.passed).min(fresh.len() as u64) as usize;
        progress.copy.clear();
        progress.copy.extend(fresh[repeated..].iter().map(|byte| byte.load(Ordering::Relaxed)));
        progress.sent += fresh.len();
        progress.passed += fresh.len() as u64;
        progress.known = progress.known.max(progress.passed);
        if progress.failure.is_none() && !progress.copy.is_empty() {
            progress.failure = writer.write_all(&progress.copy).and_then(|()| writer.flush()).err();
        }
    }
}

pub(crate) struct Output<W> {
    pub(crate) writer: W,
    name: String,
    pending: Arc<Pending>,
    length: usize,
    by_line: bool,
    /// The operator to blame if the pending bytes cannot be written.
    latest: At,
}

impl<W: Write> Output<W> {
    pub(crate) fn new(writer: W, by_line: bool) -> Self {
        Self::named(writer, by_line, "the output".to_owned())
    }

    pub(crate) fn named(writer: W, by_line: bool, name: String) -> Self {
        let pending = Arc::new(Pending {
            bytes: [const { AtomicU8::new(0) }; BUFFERED + LONGEST_TEXT],
            ready: AtomicUsize::new(0),
            limit: AtomicUsize::new(if by_line { 0 } else { BUFFERED }),
            progress: Mutex::default(),
        });
        Self { writer, name, pending, length: 0, by_line, latest: (1, 1) }
    }

    #[inline(never)]
    pub(crate) fn flush(&mut self) -> Outcome<()> {
        if std::mem::take(&mut self.length) == 0 {
            return Ok(());
        }
        let mut progress = self.pending.progress();
        self.pending.send(&mut progress, &mut self.writer);
        self.pending.ready.store(0, Ordering::Relaxed);
        progress.sent = 0;
        let Some(cause) = progress.failure.take() else { return Ok(()) };
        let kind =
            if is_closed_pipe(&cause) { ErrorKind::OutputClosed } else { ErrorKind::WriteFailed };
        Err(io_error(kind, &self.name, &cause, self.latest))
    }

    #[cold]
    fn drain(&mut self, ends_line: bool) -> Outcome<()> {
        if ends_line || !self.by_line || self.length >= BUFFERED { self.flush() } else { Ok(()) }
    }
}

pub(crate) fn is_closed_pipe(cause: &io::Error) -> bool {
    cause.kind() == io::ErrorKind::BrokenPipe
}

/// Gets ready for a second run, whose output is dropped as far as it has been written already.
pub(crate) fn repeat_output<W>(output: &mut Output<W>) {
    let mut progress = output.pending.progress();
    output.pending.ready.store(0, Ordering::Relaxed);
    (output.length, progress.sent, progress.passed) = (0, 0, 0);
}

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
            pending.send(&mut progress, &mut io::stdout());
            if progress.failure.is_some() {
                pending.limit.store(0, Ordering::Relaxed);
            }
        }
    };
    // Without the thread, output is merely late.
    let _ = std::thread::Builder::new().stack_size(1 << 16).spawn(timer);
}

#[inline]
pub(crate) fn print_text(output: &mut Output<impl Write>, text: &[u8], at: At) -> Outcome<()> {
    let (pending, end) = (&*output.pending, output.length + text.len());
    for (slot, &byte) in pending.bytes[output.length..end].iter().zip(text) {
        slot.store(byte, Ordering::Relaxed);
    }
    (output.length, output.latest) = (end, at);
    pending.ready.store(end, Ordering::Release);
    if end >= pending.limit.load(Ordering::Relaxed) {
        return output.drain(text.contains(&b'\n'));
    }
    Ok(())
}

#[inline]
pub(crate) fn print_byte(output: &mut Output<impl Write>, code: i64, at: At) -> Outcome<()> {
    print_text(output, &[code as u8], at)
}

pub(crate) fn print_integer(output: &mut Output<impl Write>, value: i64, at: At) -> Outcome<()> {
    let (mut text, mut start, mut rest) = ([b'-'; 21], 21, value.unsigned_abs());
    loop {
        start -= 1;
        text[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
        if rest == 0 {
            return print_text(output, &text[start - usize::from(value < 0)..], at);
        }
    }
}
