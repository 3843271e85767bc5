//! Runs one program in each engine, under equal conditions.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, SystemTime};

use crate::Program;
use crate::cli::args::{Backend, Common};
use crate::cli::load::SourceFile;
use crate::cli::process::{self, Ending, Finished, Limits, Scratch};
use crate::cli::{Refusal, toolchain};

/// The cap on a run's output and files.
pub(super) const MOST_BYTES: u64 = 256 << 20;

pub(super) struct Run {
    pub engine: String,
    /// An outside interpreter has its own statuses and messages.
    pub output_only: bool,
    /// Why not, if it could not be built or started.
    pub result: Result<Observed, String>,
}

pub(super) struct Observed {
    pub process: Finished,
    pub files: BTreeMap<String, Vec<u8>>,
}

pub(super) struct Bench<'a> {
    program: &'a Program,
    common: &'a Common,
    scratch: Scratch,
    /// A copy of the source, which may have come from a pipe.
    source: PathBuf,
    limits: Limits,
    now: OsString,
}

impl<'a> Bench<'a> {
    pub fn new(
        program: &'a Program,
        file: &SourceFile,
        input: &[u8],
        time: Duration,
        common: &'a Common,
    ) -> Result<Self, Refusal> {
        let scratch = Scratch::new()?;
        let extension = file.path.as_deref().and_then(Path::extension).unwrap_or("mou".as_ref());
        let source = scratch.path().join("source").with_extension(extension);
        let written = fs::write(&source, &file.bytes)
            .and_then(|()| fs::write(scratch.path().join("input"), input));
        written.map_err(|cause| Refusal::io("write in", scratch.path(), &cause))?;
        let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        let now = std::env::var_os("MOUSE_NOW").unwrap_or_else(|| seconds.to_string().into());
        Ok(Self {
            program,
            common,
            scratch,
            source,
            limits: Limits { time, output_bytes: MOST_BYTES },
            now,
        })
    }

    /// The interpreter's run comes first.
    pub fn run_all(&self, outside: &[Vec<String>]) -> Result<Vec<Run>, Refusal> {
        let mut runs = vec![self.run("interpreter", false, |_| self.interpreter())?];
        for (name, backend) in [("C", Backend::C), ("Rust", Backend::Rust)] {
            let source = self.program.translate(backend.target());
            runs.push(self.run(name, false, |folder| {
                toolchain::compile(backend, &source, folder, self.common, self.program)
                    .map(Command::new)
            })?);
        }
        for words in outside {
            let name = Path::new(&words[0]).file_name().unwrap_or_default().to_string_lossy();
            runs.push(self.run(&name, true, |_| Ok(self.outside(words)))?);
        }
        Ok(runs)
    }

    fn interpreter(&self) -> Result<Command, Refusal> {
        let own = std::env::current_exe()
            .map_err(|cause| Refusal::io("find", Path::new("mouse2c"), &cause))?;
        let (mut command, options) = (Command::new(own), &self.program.options);
        command
            .args(["run", "--quiet"])
            .arg(&self.source)
            .args(options.trace.then_some("--trace"))
            .args([
                format!("--as-executable={}", self.program.source.name()),
                format!("--dialect={}", self.program.dialect()),
                format!("--int-bits={}", options.int_bits.count()),
                format!("--memory={}", options.memory),
                format!("--max-depth={}", options.max_depth),
            ]);
        Ok(command)
    }

    /// No shell is involved, so a file name stays a file name.
    fn outside(&self, words: &[String]) -> Command {
        let source = self.source.to_string_lossy();
        // It runs in a scratch folder, from where relative paths would lead nowhere.
        let resolve = |(index, word): (usize, &String)| match std::path::absolute(word) {
            Ok(path) if path.is_file() && (index > 0 || word.contains(std::path::is_separator)) => {
                path.into_os_string()
            }
            _ => word.replace("{}", &source).into(),
        };
        let mut resolved = words.iter().enumerate().map(resolve);
        let mut command = Command::new(resolved.next().unwrap_or_default());
        command
            .args(resolved)
            .args((!words.iter().any(|word| word.contains("{}"))).then_some(&self.source));
        command
    }

    fn run(
        &self,
        engine: &str,
        output_only: bool,
        prepare: impl FnOnce(&Path) -> Result<Command, Refusal>,
    ) -> Result<Run, Refusal> {
        let folder = tempfile::tempdir_in(self.scratch.path())
            .map_err(|cause| Refusal::io("write in", self.scratch.path(), &cause))?;
        let result = match prepare(folder.path()) {
            Ok(mut command) => (self.observe(&mut command, folder.path())).map_err(|cause| {
                format!("cannot run `{}`: {cause}", command.get_program().display())
            }),
            Err(Refusal::Because(why)) => Err(why),
            Err(other) => return Err(other),
        };
        if result.as_ref().is_ok_and(|observed| observed.process.ending == Ending::Interrupted) {
            return Err(Refusal::Interrupted);
        }
        Ok(Run { engine: engine.to_owned(), output_only, result })
    }

    fn observe(&self, command: &mut Command, folder: &Path) -> io::Result<Observed> {
        let working = folder.join("work");
        fs::create_dir(&working)?;
        // Each engine gets its own copy of the files that the program could open from here.
        for name in numbered_files(Path::new(".")) {
            fs::copy(&name, working.join(&name))?;
        }
        command.current_dir(&working).env("MOUSE_NOW", &self.now);
        let input = File::open(self.scratch.path().join("input"))?;
        let process = process::run(command, input.into(), folder, Some(self.limits))?;
        let left = numbered_files(&working).filter(|_| matches!(process.ending, Ending::Exited(_)));
        let files = left
            .map(|name| fs::read(working.join(&name)).map(|bytes| (name, bytes)))
            .collect::<io::Result<_>>()?;
        Ok(Observed { process, files })
    }
}

fn numbered_files(folder: &Path) -> impl Iterator<Item = String> {
    (0..1000).map(crate::runtime::file_name).filter(move |name| folder.join(name).is_file())
}
