//! Child processes and scratch folders that leave nothing behind, even on Ctrl-C.
//!
//! A signal only sets a flag. Whoever waits for a child sees it, ends the child and returns, and
//! the scratch folders go as the stack unwinds.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::Refusal;

static SIGNALLED: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let flag = Arc::default();
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGHUP, Arc::clone(&flag));
    for &signal in signal_hook::consts::TERM_SIGNALS {
        // Failing to catch a signal costs only the clean-up.
        let _ = signal_hook::flag::register(signal, Arc::clone(&flag));
    }
    flag
});

pub(super) fn defer_signals() {
    LazyLock::force(&SIGNALLED);
}

/// Its path is absolute, so nothing in it can be mistaken for an option.
pub(super) fn scratch_folder() -> Result<TempDir, Refusal> {
    defer_signals();
    let parent = std::env::temp_dir();
    let folder = std::path::absolute(&parent)
        .and_then(|parent| tempfile::Builder::new().prefix("mouse2c-").tempdir_in(parent));
    folder.map_err(|cause| Refusal::io("make a scratch folder in", &parent, &cause))
}

#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub time: Duration,
    pub output_bytes: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Exited(ExitStatus),
    TimedOut,
    TooMuchOutput,
    /// This process was told to stop.
    Interrupted,
}

pub(super) struct Finished {
    pub ending: Ending,
    pub time: Duration,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

/// Runs a command to its end. Its output goes to files in `folder`, where no pipe can fill up.
pub(super) fn run(
    command: &mut Command,
    input: Stdio,
    folder: &Path,
    limits: Option<Limits>,
) -> io::Result<Finished> {
    let logs: [PathBuf; 2] = ["stdout", "stderr"].map(|name| folder.join(name));
    command.stdin(input).stdout(File::create(&logs[0])?).stderr(File::create(&logs[1])?);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let (start, mut child) = (Instant::now(), command.spawn()?);
    let written =
        || logs.iter().filter_map(|log| fs::metadata(log).ok()).map(|log| log.len()).sum::<u64>();
    let ending = loop {
        let exited = child.try_wait()?;
        match (exited, limits) {
            _ if SIGNALLED.load(Ordering::Relaxed) => break Ending::Interrupted,
            (_, Some(limits)) if written() > limits.output_bytes => break Ending::TooMuchOutput,
            (Some(status), _) => break Ending::Exited(status),
            (None, Some(limits)) if start.elapsed() > limits.time => break Ending::TimedOut,
            // Waiting a share of the time so far keeps the measured time within that share.
            (None, _) => std::thread::sleep((start.elapsed() / 50).min(Duration::from_millis(10))),
        }
    };
    let time = start.elapsed();
    if child.try_wait()?.is_none() {
        kill(&mut child);
        child.wait()?;
    }
    let read =
        |log| if matches!(ending, Ending::Exited(_)) { fs::read(log) } else { Ok(Vec::new()) };
    Ok(Finished { ending, time, stdout: read(&logs[0])?, stderr: read(&logs[1])? })
}

/// Ends the child and, where there are process groups, whatever it started.
fn kill(child: &mut Child) {
    #[cfg(unix)]
    // SAFETY: `killpg` takes no pointers, and the child has not been reaped, so the group is its own.
    unsafe {
        libc::killpg(child.id() as libc::pid_t, libc::SIGKILL);
    }
    let _ = child.kill();
}

/// Splits a command as a shell would, unless the whole of it names a file.
pub(super) fn split_command(text: &str) -> Result<Vec<String>, Refusal> {
    let words =
        if Path::new(text).is_file() { Some(vec![text.to_owned()]) } else { shlex::split(text) };
    words.filter(|words| !words.is_empty()).ok_or_else(|| {
        Refusal::Because(format!("`{text}` is not a command: it is empty or has an open quote"))
    })
}
