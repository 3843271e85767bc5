//! What the debugger and the REPL share: typed or piped lines, Ctrl-C, and a terminal that the
//! running program writes to as well.

use std::cell::{Cell, RefCell};
use std::io::{self, BufRead, BufReader, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor, Helper, Highlighter, Hinter, Validator};
use signal_hook::consts::SIGINT;

use super::{Refusal, print, signals, tell};
use crate::runtime::{RawStdin, RawStdout};
use crate::words::Host;

pub(super) enum Line {
    Text(Vec<u8>),
    Cancelled,
    End,
}

pub(super) struct Console {
    /// Absent when lines are piped.
    editor: Option<Editor<Vocabulary, FileHistory>>,
    history: Option<PathBuf>,
    interrupted: Arc<AtomicBool>,
    /// The program's output so far does not end in a line break.
    mid_line: Rc<Cell<bool>>,
}

impl Console {
    /// `history` names the file, in the home folder, that keeps typed lines.
    pub fn new(vocabulary: Vec<String>, history: Option<&str>) -> Self {
        let interrupted = Arc::default();
        // Without the handler, Ctrl-C merely does what it usually does.
        if !signals::is_ignored(SIGINT) {
            let _ = signal_hook::flag::register(SIGINT, Arc::clone(&interrupted));
        }
        let config =
            Config::builder().completion_type(CompletionType::List).auto_add_history(true).build();
        let mut editor =
            io::stdin().is_terminal().then(|| Editor::with_config(config).ok()).flatten();
        let history = history.zip(std::env::home_dir()).map(|(name, home)| home.join(name));
        if let Some(editor) = &mut editor {
            editor.set_helper(Some(Vocabulary(vocabulary)));
            let _ = history.as_ref().map(|path| editor.load_history(path));
        }
        Self { editor, history, interrupted, mid_line: Rc::default() }
    }

    pub fn is_interactive(&self) -> bool {
        self.editor.is_some()
    }

    /// Without `input`, the program reads the lines that follow the current one.
    pub fn host<'io>(&self, name: &str, input: Option<Box<dyn BufRead>>) -> Host<'io> {
        let is_terminal = input.is_none() && io::stdin().is_terminal();
        let input = input.unwrap_or_else(|| {
            Box::new(SharedStdin {
                line: Default::default(),
                interrupted: Arc::clone(&self.interrupted),
            })
        });
        let mut host = Host::new(name, input, WatchedStdout(Rc::clone(&self.mid_line)), true);
        host.input.is_terminal = is_terminal;
        host
    }

    pub fn read(&mut self, prompt: &str) -> Result<Line, Refusal> {
        let failed = |cause: &dyn std::fmt::Display| {
            Refusal::Because(format!("cannot read the input: {cause}"))
        };
        let line = match &mut self.editor {
            Some(editor) => match editor.readline(prompt) {
                Ok(text) => {
                    let _ = self.history.as_ref().map(|path| editor.append_history(path));
                    Line::Text(text.into_bytes())
                }
                Err(ReadlineError::Interrupted) => Line::Cancelled,
                Err(ReadlineError::Eof) => Line::End,
                Err(ReadlineError::Io(cause)) if cause.kind() == io::ErrorKind::InvalidData => {
                    tell(
                        "the line is dropped, because the terminal sent a byte that is not UTF-8\n",
                    );
                    Line::Cancelled
                }
                Err(cause) => return Err(failed(&cause)),
            },
            None => match next_line().map_err(|cause| failed(&cause))? {
                line if line.is_empty() => Line::End,
                line => Line::Text(line.trim_ascii_end().to_vec()),
            },
        };
        self.take_interrupt();
        Ok(line)
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    /// Whether Ctrl-C was pressed since the last time this was asked.
    pub fn take_interrupt(&self) -> bool {
        let pressed = self.interrupted.load(Ordering::Relaxed)
            && self.interrupted.swap(false, Ordering::Relaxed);
        if pressed && self.is_interactive() {
            // The terminal has echoed `^C`.
            self.mid_line.set(true);
        }
        pressed
    }

    /// Prints on a line of its own.
    pub fn say(&self, text: &str) -> Result<(), Refusal> {
        print(format!("{}{text}", if self.mid_line.take() { "\n" } else { "" }))
    }
}

fn next_line() -> io::Result<Vec<u8>> {
    const LONGEST: u64 = crate::syntax::MAX_SOURCE_BYTES as u64;
    thread_local!(static STDIN: RefCell<BufReader<RawStdin>> = BufReader::new(RawStdin).into());
    let mut line = Vec::new();
    STDIN.with_borrow_mut(|stdin| stdin.take(LONGEST).read_until(b'\n', &mut line))?;
    Ok(line)
}

/// Waits for a terminal in a way that Ctrl-C breaks off; a plain read would be restarted.
fn await_typing(interrupted: &AtomicBool) -> io::Result<()> {
    #[cfg(unix)]
    if io::stdin().is_terminal() {
        let mut stdin = libc::pollfd { fd: libc::STDIN_FILENO, events: libc::POLLIN, revents: 0 };
        // SAFETY: the pointer is to one valid `pollfd`, as the count says.
        while unsafe { libc::poll(&mut stdin, 1, 100) } <= 0 {
            if interrupted.load(Ordering::Relaxed) {
                return Err(io::Error::other("interrupted"));
            }
        }
    }
    Ok(())
}

/// Takes a line at a time, so that the program does not swallow commands.
struct SharedStdin {
    line: io::Cursor<Vec<u8>>,
    interrupted: Arc<AtomicBool>,
}

impl BufRead for SharedStdin {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.line.fill_buf()?.is_empty() {
            await_typing(&self.interrupted)?;
            self.line = io::Cursor::new(next_line()?);
        }
        self.line.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.line.consume(amount);
    }
}

impl Read for SharedStdin {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?;
        self.line.read(buffer)
    }
}

struct WatchedStdout(Rc<Cell<bool>>);

impl Write for WatchedStdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = RawStdout.write(bytes)?;
        if let Some(&last) = bytes[..count].last() {
            self.0.set(last != b'\n');
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        RawStdout.flush()
    }
}

/// The words that Tab completes, in any letter case.
#[derive(Helper, Highlighter, Hinter, Validator)]
struct Vocabulary(Vec<String>);

impl Completer for Vocabulary {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let word = line[..cursor].rsplit(' ').next().unwrap_or_default();
        let word = &word[word.rfind('&').unwrap_or(0)..];
        let matches = |known: &&String| {
            !word.is_empty()
                && known.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
        };
        Ok((cursor - word.len(), self.0.iter().filter(matches).cloned().collect()))
    }
}
