//! Child processes and scratch folders that leave nothing behind, even on Ctrl-C.
//!
//! Children stay in this process's group, so that what the terminal or a shell sends to the job
//! reaches them. Whoever waits for one sees a signal, ends the child and returns, and the scratch
//! folders go as the stack unwinds.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::Refusal;
use super::signals::{self, Deferral};

/// A private folder. Its path is absolute, so nothing in it can be mistaken for an option.
pub(super) struct Scratch {
    folder: TempDir,
    /// Dropped after the folder has gone.
    _deferral: Deferral,
}

impl Scratch {
    pub fn new() -> Result<Self, Refusal> {
        let _deferral = Deferral::new();
        let parent = Some(std::env::temp_dir()).filter(|parent| !parent.as_os_str().is_empty());
        let (parent, mut builder) =
            (parent.unwrap_or_else(|| "/tmp".into()), tempfile::Builder::new());
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let folder = std::path::absolute(&parent)
            .and_then(|parent| builder.prefix("mouse2c-").tempdir_in(parent));
        let folder =
            folder.map_err(|cause| Refusal::io("make a scratch folder in", &parent, &cause))?;
        Ok(Self { folder, _deferral })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub time: Duration,
    /// For its output and the files in its working folder together.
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
    if std::env::var_os("TMPDIR").is_some_and(|folder| folder.is_empty()) {
        command.env_remove("TMPDIR");
    }
    tie_to_this_process(command);
    let working = command.get_current_dir().map(Path::to_owned);
    let size = || {
        let files =
            working.iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path());
        logs.iter()
            .cloned()
            .chain(files)
            .filter_map(|file| fs::metadata(file).ok())
            .map(|file| file.len())
            .sum::<u64>()
    };
    let (given, mut time, mut latest) = (size(), Duration::ZERO, Instant::now());
    let mut child = command.spawn()?;
    let ending = loop {
        let exited = child.try_wait()?;
        // A longer gap means that the job was stopped, and the child with it.
        time += std::mem::replace(&mut latest, Instant::now())
            .elapsed()
            .min(Duration::from_millis(500));
        match (exited, limits) {
            _ if signals::was_received() => break Ending::Interrupted,
            (_, Some(limits)) if size() > given + limits.output_bytes => {
                break Ending::TooMuchOutput;
            }
            (Some(status), _) => break Ending::Exited(status),
            (None, Some(limits)) if time > limits.time => break Ending::TimedOut,
            // Waiting a share of the time so far keeps the measured time within that share.
            (None, _) => std::thread::sleep((time / 50).min(Duration::from_millis(10))),
        }
    };
    if child.try_wait()?.is_none() {
        kill(&mut child);
        child.wait()?;
    }
    let read =
        |log| if matches!(ending, Ending::Exited(_)) { fs::read(log) } else { Ok(Vec::new()) };
    Ok(Finished { ending, time, stdout: read(&logs[0])?, stderr: read(&logs[1])? })
}

/// Has the child killed if this process is, where the system can.
fn tie_to_this_process(command: &mut Command) {
    #[cfg(target_os = "linux")]
    // SAFETY: `prctl` is safe between fork and exec, and takes no pointers here.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, || {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
    #[cfg(not(target_os = "linux"))]
    let _ = command;
}

/// Ends the child and, where the system lists them, whatever it started. They are asked first, so
/// that a compiler can remove its own temporary files.
fn kill(child: &mut Child) {
    #[cfg(unix)]
    {
        let family = family_of(child.id());
        // SAFETY: `kill` takes no pointers.
        let send = |signal| {
            family.iter().for_each(|&id| _ = unsafe { libc::kill(id as libc::pid_t, signal) })
        };
        send(libc::SIGTERM);
        // The child is not reaped meanwhile, so its number cannot be reused.
        std::thread::sleep(Duration::from_millis(50));
        send(libc::SIGKILL);
    }
    let _ = child.kill();
}

#[cfg(unix)]
fn family_of(id: u32) -> Vec<u32> {
    let threads = fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten();
    let lists: String = threads
        .filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok())
        .collect();
    [id].into_iter()
        .chain(lists.split_whitespace().filter_map(|child| child.parse().ok()).flat_map(family_of))
        .collect()
}

/// Splits a command as a shell would, unless the whole of it names a file.
pub(super) fn split_command(text: &str) -> Result<Vec<String>, Refusal> {
    let words = if Path::new(text).is_file() {
        Some(vec![text.to_owned()])
    } else {
        shlex::split(&with_windows_paths(text))
    };
    words.filter(|words| !words.is_empty()).ok_or_else(|| {
        Refusal::Because(format!("`{text}` is not a command: it is empty or has an open quote"))
    })
}

/// Doubles the backslashes of a command with a Windows path in it, which a shell would drop.
fn with_windows_paths(text: &str) -> String {
    let has_drive = text
        .as_bytes()
        .windows(3)
        .any(|start| matches!(start, [b'A'..=b'Z' | b'a'..=b'z', b':', b'\\']));
    let mut is_literal = false;
    let double = |c| {
        is_literal ^= c == '\'';
        std::iter::repeat_n(
            c,
            if c == '\\' && !is_literal && (has_drive || cfg!(windows)) { 2 } else { 1 },
        )
    };
    text.chars().flat_map(double).collect()
}
