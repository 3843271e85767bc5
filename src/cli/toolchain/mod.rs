//! Drives the C compiler or rustc.
//!
//! A compiler only ever sees files in a scratch folder, never a name that the user chose.

mod c;
mod flags;
mod probe;
mod rust;

use std::env;
use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::args::{Backend, Common};
use super::process::{self, Ending};
use super::{Refusal, tell};
use crate::{Level, Options, Program, Target};

/// A cross compiler for Windows adds `.exe` to any other name.
const EXECUTABLE: &str = "program.exe";

impl Backend {
    pub(super) fn target(self) -> Target {
        match self {
            Self::C => Target::C,
            Self::Rust => Target::Rust,
        }
    }
}

/// Builds `source`, a translation of `program`, in `scratch`, and returns the executable's path.
pub(super) fn compile(
    backend: Backend,
    source: &str,
    scratch: &Path,
    common: &Common,
    program: &Program,
) -> Result<PathBuf, Refusal> {
    let job = Job { scratch, common, options: &program.options, has_reals: program.ast.reals };
    match backend {
        Backend::C => c::compile(&job, source),
        Backend::Rust => rust::compile(&job, source),
    }
    .map(|()| scratch.join(EXECUTABLE))
}

/// What messages say about a program that builds.
struct Tool {
    role: &'static str,
    /// For when it cannot be run.
    remedy: &'static str,
}

struct Job<'a> {
    scratch: &'a Path,
    common: &'a Common,
    options: &'a Options,
    has_reals: bool,
}

impl Job<'_> {
    fn write(&self, name: &str, text: &str) -> Result<PathBuf, Refusal> {
        let path = self.scratch.join(name);
        std::fs::write(&path, text).map_err(|cause| Refusal::io("write", &path, &cause))?;
        Ok(path)
    }

    /// Someone who asks for `-g` and `-O0` wants to see every step in the debugger.
    fn optimises(&self) -> bool {
        !(self.options.line_directives && self.options.level == Level::Plain)
    }

    /// Options that keep the working folder and the scratch folder out of the executable.
    fn remappings(&self, option: &str) -> Vec<OsString> {
        let working = env::current_dir().ok().filter(|folder| folder.parent().is_some());
        // The last that matches wins, and the scratch folder may be inside the other.
        let folders = working.as_deref().into_iter().chain([self.scratch]);
        folders
            .map(|folder| OsString::from_iter([option.as_ref(), folder.as_os_str(), "=.".as_ref()]))
            .collect()
    }

    /// Runs a tool, and passes on what it says.
    fn run(&self, tool: &Tool, command: &mut Command, input: Stdio) -> Result<(), Refusal> {
        let (Tool { role, remedy }, name) = (tool, command.get_program().display().to_string());
        if self.common.verbose {
            let arguments: Vec<_> =
                command.get_args().map(|argument| argument.display().to_string()).collect();
            tell(&format!("{name} {}\n", arguments.join(" ")));
        }
        // gcc would believe this, and it may name the working folder by a link.
        command.env_remove("PWD");
        let finished = process::run(command, input, self.scratch, None).map_err(|cause| {
            Refusal::Because(match cause.kind() {
                ErrorKind::NotFound => format!("no {role}: `{name}` was not found; {remedy}"),
                _ => format!("cannot run the {role} `{name}`: {cause}; {remedy}"),
            })
        })?;
        let said = [finished.stdout, finished.stderr].concat();
        let said = String::from_utf8_lossy(&said);
        match finished.ending {
            Ending::Exited(status) if status.success() => {
                if !self.common.quiet {
                    tell(&said);
                }
                Ok(())
            }
            Ending::Exited(status) => Err(Refusal::Because(
                format!("the {role} `{name}` failed ({status})\n{said}").trim_end().to_owned(),
            )),
            _ => Err(Refusal::Interrupted),
        }
    }
}
