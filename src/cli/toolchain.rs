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
use crate::backend::c::runtime;
use crate::options::Linkage;
use crate::{Level, Options, Target};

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
    options: &Options,
) -> Result<PathBuf, Refusal> {
    // A cross compiler for Windows adds `.exe` to any other name.
    let (file, executable) = (scratch.join(backend.facts().1), scratch.join("program.exe"));
    write(&file, source)?;
    let mut command = match backend {
        Backend::C => {
            let compiler = CCompiler::find(common, scratch, options)?;
            let mut command = compiler.command()?;
            command.arg(&file);
            if options.linkage == Linkage::Link {
                command.arg("-I").arg(scratch).arg(compiler.build_runtime(scratch, common)?);
            }
            let needs_threads =
                options.linkage == Linkage::Link || source.contains("\n#include <pthread.h>");
            command.args(needs_threads.then_some("-pthread")).arg("-lm");
            command
        }
        Backend::Rust => rust_compiler(&file, scratch, options),
    };
    run(backend, command.arg("-o").arg(&executable), scratch, common).map(|()| executable)
}

fn write(path: &Path, text: &str) -> Result<(), Refusal> {
    std::fs::write(path, text).map_err(|cause| Refusal::io("write", path, &cause))
}

/// Someone who asks for `-g` and `-O0` wants to see every step in the debugger.
fn optimises(options: &Options) -> bool {
    !(options.line_directives && options.level == Level::Plain)
}

fn run(
    backend: Backend,
    command: &mut Command,
    scratch: &Path,
    common: &Common,
) -> Result<(), Refusal> {
    let (language, _, remedy) = backend.facts();
    let name = command.get_program().display().to_string();
    if common.verbose {
        let arguments: Vec<_> =
            command.get_args().map(|argument| argument.display().to_string()).collect();
        tell(&format!("{name} {}\n", arguments.join(" ")));
    }

    let finished =
        process::run(command, Stdio::null(), scratch, None).map_err(|cause| {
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
            Ok(())
        }
        Ending::Exited(status) => Err(Refusal::Because(
            format!("the {language} compiler `{name}` failed ({status})\n{said}")
                .trim_end()
                .to_owned(),
        )),
        _ => Err(Refusal::Interrupted),
    }
}

struct CCompiler {
    build: cc::Build,
    /// What followed the program's name in `--cc` or `CC`.
    own_arguments: Vec<String>,
    flags: Vec<&'static str>,
}

impl CCompiler {
    fn find(common: &Common, scratch: &Path, options: &Options) -> Result<Self, Refusal> {
        // cc would take what comes before the fault, and drop the rest in silence.
        for (name, value) in
            env::vars_os().filter(|(name, _)| is_flags_variable(&name.to_string_lossy()))
        {
            if value.to_str().and_then(shlex::split).is_none() {
                return Err(Refusal::Because(format!(
                    "{} is malformed: it has an open quote, or is not UTF-8",
                    name.display()
                )));
            }
        }
        let named =
            common.cc.clone().or_else(|| env::var("CC").ok().filter(|cc| !cc.trim().is_empty()));
        let mut words = named
            .as_deref()
            .map(process::split_command)
            .transpose()?
            .unwrap_or_default()
            .into_iter();
        let mut build = cc::Build::new();
        // The default flags are for objects of the host, and would mislead a cross compiler.
        build
            .no_default_flags(true)
            .warnings(false)
            .inherit_rustflags(false)
            .shell_escaped_flags(true);
        build.host(&host()).target(&host()).opt_level(2).debug(false).out_dir(scratch);
        build.cargo_metadata(false).cargo_warnings(false).cargo_debug(false);
        if let Some(program) = words.next() {
            build.compiler(program);
        }
        let mut flags =
            if optimises(options) { vec!["-O3", "-funroll-loops"] } else { vec!["-O0"] };
        flags.extend(["-ffp-contract=off", "-fno-math-errno"]);
        flags.extend(
            ["-fwrapv", "-DMOUSE_FWRAPV"].iter().filter(|_| options.level == Level::Readable),
        );
        flags.extend(options.line_directives.then_some("-g"));
        let own_arguments: Vec<_> = words.collect();
        // Two help loops that dispatch on a value; the last stops a recursion being copied for each
        // frame. Behind a wrapper, gcc cannot be told from clang.
        if own_arguments.is_empty() && build.try_get_compiler().is_ok_and(|cc| cc.is_like_gnu()) {
            flags.extend(["-fno-crossjumping", "-falign-jumps=32", "-fno-ipa-cp-clone"]);
        }
        Ok(Self { build, own_arguments, flags })
    }

    /// `CFLAGS` come after our flags, so that they win.
    fn command(&self) -> Result<Command, Refusal> {
        let tool = self.build.clone().flags(&self.flags).try_get_compiler();
        let found = tool
            .map_err(|cause| {
                Refusal::Because(format!("no C compiler: {cause}; {}", Backend::C.facts().2))
            })?
            .to_command();
        let mut arguments: Vec<_> = found.get_args().collect();
        // The first `-w` is cc's own, and would hide the warnings that CFLAGS ask for.
        arguments.iter().position(|&flag| flag == "-w").map(|index| arguments.remove(index));
        let mut command = Command::new(found.get_program());
        command.args(&self.own_arguments).args(arguments);
        command.envs(found.get_envs().filter_map(|(name, value)| Some((name, value?))));
        Ok(command)
    }

    /// Makes a static library of the runtime, and returns its path.
    fn build_runtime(&self, scratch: &Path, common: &Common) -> Result<PathBuf, Refusal> {
        runtime::library().iter().try_for_each(|(name, text)| write(&scratch.join(name), text))?;
        let (mut build, source) = (self.build.clone(), scratch.join("mouse.c"));
        if self.own_arguments.first().is_some_and(|word| !word.starts_with('-')) {
            // cc would put options between a wrapper and the compiler that it is to run.
            let object = source.with_extension("o");
            run(
                Backend::C,
                self.command()?.args(["-pthread", "-c"]).arg(&source).arg("-o").arg(&object),
                scratch,
                common,
            )?;
            build.object(object);
        } else {
            build.flags(&self.own_arguments).flags(&self.flags).flag("-pthread").file(source);
        }
        build.try_compile("mouse").map_err(|cause| {
            Refusal::Because(format!("cannot build the runtime library: {cause}"))
        })?;
        Ok(scratch.join("libmouse.a"))
    }
}

fn is_flags_variable(name: &str) -> bool {
    let (name, target) = (name.trim_start_matches("HOST_"), host());
    let suffixes = [String::new(), format!("_{target}"), format!("_{}", target.replace('-', "_"))];
    ["CFLAGS", "CPPFLAGS"].iter().any(|flags| {
        name.strip_prefix(flags).is_some_and(|rest| suffixes.iter().any(|each| each == rest))
    })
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

fn rust_compiler(file: &Path, scratch: &Path, options: &Options) -> Command {
    let mut command = Command::new(
        env::var_os("RUSTC").filter(|rustc| !rustc.is_empty()).unwrap_or_else(|| "rustc".into()),
    );
    command.args(["--edition=2021", "-Cpanic=abort", "-Ccodegen-units=1"]);
    command.args(optimises(options).then_some("-Copt-level=3"));
    command.arg(if options.line_directives { "-g" } else { "-Cstrip=symbols" });
    // Or the scratch folder's random name would be in the executable.
    let mut remapping = scratch.as_os_str().to_owned();
    remapping.push("=");
    command.arg("--remap-path-prefix").arg(remapping).arg(file);
    command
}
