//! The C compiler's command lines. The cc crate finds the tools, and reads `CFLAGS`.

use std::env;
use std::ffi::OsString;
use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};

use super::probe::{self, Probe};
use super::{EXECUTABLE, Job, Tool, flags};
use crate::Level;
use crate::backend::c::runtime;
use crate::cli::{Refusal, process};
use crate::options::Linkage;

const COMPILER: Tool =
    Tool { role: "C compiler", remedy: "install gcc or clang, or name one with --cc or CC" };
const ARCHIVER: Tool = Tool { role: "archiver", remedy: "install binutils, or name one with AR" };

/// On Linux, a name for the folder that a process has as its standard input.
const FOLDER_ON_STDIN: &str = "/proc/self/fd/0";

pub(super) fn compile(job: &Job, source: &str) -> Result<(), Refusal> {
    let mut compiler = Compiler::find(job)?;
    let mut offered = job.remappings("-ffile-prefix-map=");
    // C11 and C++ let a compiler assume that a loop ends. gcc's seed is otherwise the time.
    offered.extend(["-fno-finite-loops", "-frandom-seed=mouse2c"].map(OsString::from));
    let probe = Probe::new(job, |flags| compiler.command(flags), offered)?;
    compiler.adapt_to(&probe);
    if let Some(why) = probe.inexactness().filter(|_| job.has_reals) {
        job.common.warn(&format!("results may differ, because the C compiler {why}"));
    }
    job.write("program.c", source)?;
    if cfg!(target_os = "linux") && compiler.records_paths(&probe) {
        // This name is the same in every build, but a compiler in another process cannot use it.
        match compiler.build(Path::new(FOLDER_ON_STDIN)) {
            Err(Refusal::Because(_)) => {}
            outcome => return outcome,
        }
    }
    compiler.build(job.scratch)
}

struct Compiler<'a> {
    job: &'a Job<'a>,
    finder: cc::Build,
    /// The program and its environment.
    found: Command,
    /// What followed the program's name in `--cc` or `CC`.
    arguments: Vec<OsString>,
    own_flags: Vec<OsString>,
    /// `CPPFLAGS` and `CFLAGS`, which come after our own so that they win.
    user_flags: Vec<OsString>,
    link_flags: Vec<OsString>,
    libraries: Vec<OsString>,
}

impl<'a> Compiler<'a> {
    fn find(job: &'a Job<'a>) -> Result<Self, Refusal> {
        // cc would take what comes before a fault, and drop the rest in silence.
        for name in ["CFLAGS", "CPPFLAGS"].iter().flat_map(|name| flags::spellings(name, &host())) {
            flags::from_variable(&name)?;
        }
        let from_environment = || env::var("CC").ok().filter(|cc| !cc.trim().is_empty());
        let named = job.common.cc.clone().or_else(from_environment);
        let words = named.as_deref().map(process::split_command).transpose()?;
        let mut words = words.into_iter().flatten().map(OsString::from);
        let mut finder = cc::Build::new();
        // The default flags are for objects of the host, and would mislead a cross compiler.
        finder.no_default_flags(true).warnings(false).inherit_rustflags(false);
        finder.host(&host()).target(&host()).opt_level(2).debug(false).out_dir(job.scratch);
        finder.cargo_metadata(false).cargo_warnings(false).cargo_debug(false);
        finder.shell_escaped_flags(true);
        if let Some(program) = words.next() {
            finder.compiler(program);
        }
        let found = finder.try_get_compiler().map_err(|cause| missing(&COMPILER, &cause))?;
        let found = found.to_command();
        // The first `-w` is cc's own, and would hide the warnings that CFLAGS ask for. What comes
        // before it belongs with the program, as the compiler does with a wrapper.
        let mut given = found.get_args().map(OsString::from);
        let leading: Vec<_> = given.by_ref().take_while(|flag| flag != "-w").collect();
        let (arguments, user_flags) =
            (flags::vetted(job, words.chain(leading)), flags::vetted(job, given));
        let libraries = [flags::from_variable("LOADLIBES")?, flags::from_variable("LDLIBS")?];
        Ok(Self {
            job,
            finder,
            found,
            arguments,
            own_flags: usual_flags(job).into_iter().map(OsString::from).collect(),
            user_flags,
            link_flags: flags::vetted(job, flags::from_variable("LDFLAGS")?),
            libraries: flags::vetted(job, libraries.concat()),
        })
    }

    fn adapt_to(&mut self, probe: &Probe) {
        self.own_flags.extend_from_slice(&probe.taken);
        if probe.is_gcc() {
            // Two help loops that dispatch on a value; the last stops a recursion being copied for
            // each frame.
            let tuning = ["-fno-crossjumping", "-falign-jumps=32", "-fno-ipa-cp-clone"];
            self.own_flags.extend(tuning.map(OsString::from));
        }
        if probe.has_posix_threads() {
            self.own_flags.push("-pthread".into());
        }
        if probe.is_mingw() {
            self.link_flags.insert(0, "-Wl,--no-insert-timestamp".into());
        }
    }

    /// Whether the scratch folder's random name would be in the executable.
    fn records_paths(&self, probe: &Probe) -> bool {
        let given = [&self.arguments, &self.own_flags, &self.user_flags, &self.link_flags];
        given.into_iter().flatten().any(|flag| {
            flags::records_paths(flag)
                || flag.as_encoded_bytes().starts_with(b"-g") && !probe.remaps_paths()
        })
    }

    fn command(&self, more: &[OsString]) -> Command {
        let mut command = Command::new(self.found.get_program());
        command.args(&self.arguments).args(&self.own_flags).args(more).args(&self.user_flags);
        command.envs(self.found.get_envs().filter_map(|(name, value)| Some((name, value?))));
        command
    }

    /// `folder` is what the tools are to call the scratch folder.
    fn build(&self, folder: &Path) -> Result<(), Refusal> {
        let is_linked = self.job.options.linkage == Linkage::Link;
        if is_linked {
            self.build_runtime(folder)?;
        }
        // The order is that of make's rule.
        let mut command = self.command(&[]);
        command.args(&self.link_flags).arg(folder.join("program.c"));
        command.args(is_linked.then(|| folder.join("libmouse.a")));
        command.args(&self.libraries).args(["-lm", "-o"]).arg(folder.join(EXECUTABLE));
        self.run(&COMPILER, &mut command, folder)
    }

    /// Makes `libmouse.a`, and leaves `mouse.h` beside the program.
    fn build_runtime(&self, folder: &Path) -> Result<(), Refusal> {
        for (name, text) in runtime::library() {
            self.job.write(name, &text)?;
        }
        let [source, object, library] =
            ["mouse.c", "mouse.o", "libmouse.a"].map(|name| folder.join(name));
        let mut command = self.command(&[]);
        self.run(&COMPILER, command.arg("-c").arg(source).arg("-o").arg(&object), folder)?;

        let mut finder = self.finder.clone();
        if flags::spellings("AR", &host()).iter().all(|name| env::var_os(name).is_none())
            && let Some(own) = probe::archiver(self.job, self.command(&[]))?
        {
            finder.archiver(own);
        }
        let mut archiver = finder.try_get_archiver().map_err(|cause| missing(&ARCHIVER, &cause))?;
        // As in make, `ARFLAGS` may name the operation.
        let names_operation = archiver.get_args().any(|word| {
            let letters = word.to_string_lossy();
            letters.contains(['r', 'q'])
                && letters.trim_start_matches('-').chars().all(|c| "cDqrsUuv".contains(c))
        });
        archiver.args((!names_operation).then_some("crs")).arg(library).arg(object);
        self.run(&ARCHIVER, archiver.env("ZERO_AR_DATE", "1"), folder)
    }

    fn run(&self, tool: &Tool, command: &mut Command, folder: &Path) -> Result<(), Refusal> {
        let scratch = self.job.scratch;
        let input = if folder == scratch {
            Stdio::null()
        } else {
            File::open(scratch).map_err(|cause| Refusal::io("open", scratch, &cause))?.into()
        };
        self.job.run(tool, command, input)
    }
}

/// Those that every compiler gets.
fn usual_flags(job: &Job) -> Vec<&'static str> {
    let mut flags = if job.optimises() { vec!["-O3", "-funroll-loops"] } else { vec!["-O0"] };
    flags.extend(["-ffp-contract=off", "-fno-math-errno"]);
    if job.options.level == Level::Readable {
        flags.extend(["-fwrapv", "-DMOUSE_FWRAPV"]);
    }
    flags.extend(job.options.line_directives.then_some("-g"));
    flags
}

fn missing(Tool { role, remedy }: &Tool, cause: &cc::Error) -> Refusal {
    Refusal::Because(format!("no {role}: {cause}; {remedy}"))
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
