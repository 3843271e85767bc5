//! Drives the C compiler, found through the cc crate, or rustc.
//!
//! A compiler only ever sees files in a scratch folder, never a name that the user chose.

use std::env;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::args::{Backend, Common};
use super::process::{self, Ending};
use super::{Refusal, tell};
use crate::Target;

impl Backend {
    pub(super) fn target(self) -> Target {
        match self {
            Self::C => Target::C,
            Self::Rust => Target::Rust,
        }
    }

    /// The language's name, its source file, and how to name a compiler for it.
    fn facts(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::C => ("C", "program.c", "install gcc or clang, or name one with --cc or CC"),
            Self::Rust => ("Rust", "program.rs", "install Rust, or name a compiler with RUSTC"),
        }
    }
}

/// Builds `source` in `scratch`, and returns the executable's path.
pub(super) fn compile(
    backend: Backend,
    source: &str,
    scratch: &Path,
    common: &Common,
    debug_info: bool,
) -> Result<PathBuf, Refusal> {
    let (language, file_name, remedy) = backend.facts();
    // A cross compiler for Windows adds `.exe` to any other name.
    let (file, executable) = (scratch.join(file_name), scratch.join("program.exe"));
    std::fs::write(&file, source).map_err(|cause| Refusal::io("write", &file, &cause))?;
    // Someone who asks for both wants to see every step in the debugger.
    let optimise = !(debug_info && common.level == Some(0));
    let mut command = match backend {
        Backend::C => c_compiler(common, scratch, optimise)?,
        Backend::Rust => rust_compiler(optimise, debug_info),
    };
    command
        .args(debug_info.then_some("-g"))
        .arg(&file)
        .arg("-o")
        .arg(&executable)
        .env("TMPDIR", scratch);
    if backend == Backend::C {
        command.args(source.contains("\n#include <pthread.h>").then_some("-pthread"));
        command.args(source.contains("\n#include <math.h>").then_some("-lm"));
    }
    let name = command.get_program().display().to_string();
    if common.verbose {
        let arguments: Vec<_> =
            command.get_args().map(|argument| argument.display().to_string()).collect();
        tell(&format!("{name} {}\n", arguments.join(" ")));
    }

    let finished = process::run(&mut command, Stdio::null(), scratch, None).map_err(|cause| {
        match cause.kind() {
            ErrorKind::NotFound => Refusal::Because(format!(
                "no {language} compiler: `{name}` was not found; {remedy}"
            )),
            _ => Refusal::Because(format!(
                "cannot run the {language} compiler `{name}`: {cause}; {remedy}"
            )),
        }
    })?;
    let said = String::from_utf8_lossy(&[finished.stdout, finished.stderr].concat()).into_owned();
    match finished.ending {
        Ending::Exited(status) if status.success() => {
            if !common.quiet {
                tell(&said);
            }
            Ok(executable)
        }
        Ending::Exited(status) => Err(Refusal::Because(
            format!("the {language} compiler `{name}` failed ({status})\n{said}")
                .trim_end()
                .to_owned(),
        )),
        _ => Err(Refusal::Interrupted),
    }
}

fn c_compiler(common: &Common, scratch: &Path, optimise: bool) -> Result<Command, Refusal> {
    let named =
        common.cc.clone().or_else(|| env::var("CC").ok().filter(|cc| !cc.trim().is_empty()));
    let words = named.as_deref().map(process::split_command).transpose()?.unwrap_or_default();
    let mut build = cc::Build::new();
    // The default flags are for objects of the host, and would mislead a cross compiler.
    build.no_default_flags(true).warnings(false).inherit_rustflags(false).shell_escaped_flags(true);
    build.host(&host()).target(&host()).opt_level(2).debug(false).out_dir(scratch);
    build.cargo_metadata(false).cargo_warnings(false).cargo_debug(false);
    if let Some(program) = words.first() {
        build.compiler(program);
    }
    let tool = build.try_get_compiler().map_err(|cause| {
        Refusal::Because(format!("no C compiler: {cause}; {}", Backend::C.facts().2))
    })?;
    let mut command = Command::new(tool.path());
    command.args(words.iter().skip(1)).envs(tool.get_envs());
    command.args(if optimise { &["-O2", "-funroll-loops"][..] } else { &["-O0"] });
    command.args(["-ffp-contract=off", "-fno-math-errno"]);
    // These are CFLAGS, last so that they win. cc's `-w` is dropped, lest it hide what they ask for.
    command.args(tool.args().iter().filter(|&flag| flag != "-w"));
    Ok(command)
}

/// cc wants a triple, though only to choose the usual compiler's name.
fn host() -> String {
    let system = match env::consts::OS {
        "macos" => "apple-darwin".to_owned(),
        "windows" => "pc-windows-gnu".to_owned(),
        "linux" => "unknown-linux-gnu".to_owned(),
        other => format!("unknown-{other}"),
    };
    format!("{}-{system}", if env::consts::ARCH == "x86" { "i686" } else { env::consts::ARCH })
}

fn rust_compiler(optimise: bool, debug_info: bool) -> Command {
    let mut command = Command::new(
        env::var_os("RUSTC").filter(|rustc| !rustc.is_empty()).unwrap_or_else(|| "rustc".into()),
    );
    command.args(["--edition=2021", "-Cpanic=abort", "-Ccodegen-units=1"]);
    command
        .args(optimise.then_some("-Copt-level=3"))
        .args((!debug_info).then_some("-Cstrip=symbols"));
    command
}
