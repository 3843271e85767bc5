//! Running the real binary, and other tools, in a folder of their own.

use std::ffi::OsStr;
use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};

use tempfile::TempDir;

pub const MOUSE2C: &str = env!("CARGO_BIN_EXE_mouse2c");
pub const MINGW: &str = "x86_64-w64-mingw32-gcc";
pub const STRICT_C: &str = "-std=c99 -Wall -Wextra -pedantic -Werror";

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

#[derive(Clone, PartialEq)]
pub struct Ran {
    /// -1 for a signal.
    pub status: i32,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Ran {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    /// The output of a run that must have succeeded.
    #[track_caller]
    pub fn ok(&self) -> String {
        assert_eq!(self.status, 0, "{self:?}");
        self.text()
    }

    #[track_caller]
    pub fn fails(&self, status: i32, message: &str) {
        assert!(
            self.status == status && self.stderr.contains(message),
            "expected {status} and {message:?}: {self:?}"
        );
    }
}

impl std::fmt::Debug for Ran {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let shown = &self.stdout[..self.stdout.len().min(3000)];
        write!(
            f,
            "status {}, stdout \"{}\", stderr:\n{}",
            self.status,
            shown.escape_ascii(),
            self.stderr
        )
    }
}

pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Ran {
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_ref()).and_then(|()| stdin.rewind()).unwrap();
    let output =
        command.stdin(stdin).output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    Ran { status: output.status.code().unwrap_or(-1), stdout: output.stdout, stderr }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Engine {
    Interpreter,
    /// Built with these flags.
    Native(&'static [&'static str]),
    /// C, built for another platform.
    Emulated {
        compiler: &'static str,
        emulator: &'static str,
    },
}

pub const C: Engine = Engine::Native(&[]);
pub const PLAIN_C: Engine = Engine::Native(&["-O0"]);
pub const RUST: Engine = Engine::Native(&["--backend", "rust"]);
pub const PLAIN_RUST: Engine = Engine::Native(&["--backend", "rust", "-O0", "-g"]);
pub const ENGINES: [Engine; 3] = [Engine::Interpreter, C, RUST];

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, contents);
        folder
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap())
            .and_then(|()| fs::write(path, contents))
            .unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap()).into_owned()
    }

    pub fn names(&self, subfolder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(subfolder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Runs in this folder, and builds all C with warnings as errors.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(&self.0)
            .env("CFLAGS", STRICT_C)
            .env_remove("CC")
            .env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn mouse2c(&self, arguments: &[&str], input: &str) -> Ran {
        run(self.command(MOUSE2C).args(arguments), input)
    }

    /// A command that runs the program that `arguments` name, and what building it said.
    pub fn prepare(
        &self,
        engine: Engine,
        arguments: &[&str],
        environment: &[(&str, &str)],
    ) -> Result<(Command, String), Ran> {
        let mut mouse2c = self.command(MOUSE2C);
        mouse2c.envs(environment.iter().copied());
        let mut command = self.command(self.path("built"));
        match engine {
            Engine::Interpreter => {
                mouse2c.arg("run").args(arguments);
                return Ok((mouse2c, String::new()));
            }
            Engine::Native(flags) => _ = mouse2c.args(["-o", "built"]).args(flags),
            Engine::Emulated { compiler, emulator } => {
                mouse2c.args(["-o", "built.exe", "--cc", compiler]);
                command = self.command(emulator);
                command.arg("./built.exe");
            }
        }
        let built = run(mouse2c.args(arguments), "");
        command.envs(environment.iter().copied());
        if built.status == 0 { Ok((command, built.stderr)) } else { Err(built) }
    }

    pub fn execute(&self, engine: Engine, arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
        run(&mut self.prepare(engine, arguments, &[]).unwrap().0, input)
    }
}

/// A `PATH` on which `mouse2c` is the one under test.
pub fn path_with_mouse2c() -> std::ffi::OsString {
    let (own, rest) = (Path::new(MOUSE2C).with_file_name(""), std::env::var_os("PATH").unwrap());
    std::env::join_paths([own].into_iter().chain(std::env::split_paths(&rest))).unwrap()
}

pub fn is_ci() -> bool {
    std::env::var_os("CI").is_some()
}

pub fn has_tool(name: &str) -> bool {
    is_available(name, Command::new(name).arg("--version").output().is_ok())
}

/// Whether to go on with a test of something optional. CI installs it all, so there it has to be.
pub fn is_available(name: &str, found: bool) -> bool {
    assert!(found || !is_ci(), "{name} is not installed");
    if !found {
        eprintln!("skipped: {name} is not installed");
    }
    found
}

/// A Rust compiler that, if clippy is installed, also runs its lints.
pub fn rust_linter() -> &'static str {
    if has_tool("clippy-driver") { "clippy-driver" } else { "rustc" }
}

/// Every `&` word, from the table that defines them.
pub fn all_words() -> Vec<&'static str> {
    let rows = include_str!("../../src/words/table.rs").split("word(\"").skip(1);
    rows.map(|row| row.split('"').next().unwrap()).collect()
}

/// Checks every item, on all cores, and fails with all the complaints at once.
pub fn check_all<T: Sync>(items: &[T], check: impl Fn(&T) -> Result<(), String> + Sync) {
    assert!(!items.is_empty());
    let next = AtomicUsize::new(0);
    let work = || {
        std::iter::from_fn(|| items.get(next.fetch_add(1, Ordering::Relaxed)))
            .filter_map(|item| check(item).err())
            .collect::<Vec<_>>()
    };
    let complaints: Vec<String> = std::thread::scope(|scope| {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    assert!(complaints.is_empty(), "{} failed:\n{}", complaints.len(), complaints.join("\n"));
}

/// The Mouse files in a folder of the project.
pub fn programs_in(folder: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let is_mouse = |path: &PathBuf| {
        path.extension().is_some_and(|extension| {
            ["m79", "m83", "m02", "mse"].iter().any(|known| extension == *known)
        })
    };
    let mut programs: Vec<_> = paths.filter(is_mouse).collect();
    programs.sort();
    programs
}
