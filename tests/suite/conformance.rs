//! The cases in tests/data, on every engine.

use std::path::Path;
use std::process::{Command, Stdio};

use toml::{Table, Value};

use crate::support::{
    C, Engine, Folder, MINGW, PLAIN_C, PLAIN_RUST, RUST, STRICT_C, check_all, has_tool, is_ci,
    root, run,
};

pub struct Case {
    pub name: String,
    /// It has caught the translator out before, so in CI every way of building gets it.
    is_regression: bool,
    fields: Table,
}

impl Case {
    pub fn text(&self, key: &str) -> Option<&str> {
        self.fields.get(key)?.as_str()
    }

    pub fn list(&self, key: &str) -> Vec<&str> {
        self.fields
            .get(key)
            .and_then(Value::as_array)
            .into_iter()
            .flatten()
            .map(|item| item.as_str().unwrap())
            .collect()
    }

    pub fn bytes(&self, key: &str) -> Vec<u8> {
        if let Some(hex) = self.text(&format!("{key}_hex")) {
            return (0..hex.len())
                .step_by(2)
                .map(|index| u8::from_str_radix(&hex[index..index + 2], 16).unwrap())
                .collect();
        }
        match self.fields.get(&format!("{key}_parts")).and_then(Value::as_array) {
            Some(parts) => parts
                .iter()
                .flat_map(|part| {
                    part[0]
                        .as_str()
                        .unwrap()
                        .repeat(part[1].as_integer().unwrap() as usize)
                        .into_bytes()
                })
                .collect(),
            None => self.text(key).unwrap_or_default().into(),
        }
    }

    /// Returns what the run wrote to stderr.
    fn check(&self, engine: Engine, tools: &[(&str, &str)]) -> Result<String, String> {
        let file = self.text("file").unwrap_or("prog.mse");
        let folder = Folder::with(file, self.bytes("source"));
        let dialect = self.text("dialect").into_iter().flat_map(|dialect| ["--dialect", dialect]);
        let arguments: Vec<_> =
            [file].into_iter().chain(self.list("flags")).chain(dialect).collect();
        let variables = self.fields.get("env").and_then(Value::as_table).into_iter().flatten();
        let environment: Vec<_> = variables
            .map(|(name, value)| (name.as_str(), value.as_str().unwrap()))
            .chain(tools.iter().copied())
            .collect();
        let ran = match folder.prepare(engine, &arguments, &environment) {
            Ok((mut command, notes)) => {
                let mut ran = run(&mut command, self.bytes("stdin"));
                ran.stderr.insert_str(0, &notes);
                ran
            }
            Err(refused) => refused,
        };
        let status = self.fields.get("status").and_then(Value::as_integer).unwrap_or(0);
        let said = |text: &&str| ran.stderr.to_lowercase().contains(&text.to_lowercase());
        let right = i64::from(ran.status) == status
            && ran.stdout == self.bytes("stdout")
            && self.list("stderr").iter().all(said);
        if right { Ok(ran.stderr) } else { Err(format!("{} in {engine:?}: {ran:?}", self.name)) }
    }
}

pub fn cases() -> Vec<Case> {
    let read = |file: &'static str| {
        let text = std::fs::read_to_string(root().join("tests/data").join(file)).unwrap();
        let is_regression = file == "optimiser.toml";
        let case = move |(name, fields): (_, Value)| Case {
            name,
            is_regression,
            fields: fields.try_into().unwrap(),
        };
        text.parse::<Table>().unwrap().into_iter().map(case)
    };
    ["conformance.toml", "corners.toml", "optimiser.toml"].into_iter().flat_map(read).collect()
}

/// How many of the cases a way of building is given.
#[derive(PartialEq)]
enum Share {
    All,
    /// A quarter elsewhere.
    AllInCi,
    /// For a slow one that mostly repeats the others.
    Quarter,
}

/// Native code must also say exactly what the interpreter says, short of its chain of calls.
fn check_native(share: Share, engine: Engine, tools: &[(&str, &str)]) {
    let mut cases = cases();
    if share == Share::Quarter || share == Share::AllInCi && !is_ci() {
        // They do not all get the same quarter.
        let mut turn = format!("{engine:?}").len() + tools.len();
        cases.retain(|case| {
            turn += 1;
            turn.is_multiple_of(4) || case.is_regression && is_ci()
        });
    }
    if matches!(engine, Engine::Emulated { emulator: "qemu-ppc", .. }) {
        // qemu 7.2 stops at `mffscrni`, which glibc's `sin` uses.
        cases.retain(|case| case.name != "2002-angles");
    }
    check_all(&cases, |case| {
        let (native, interpreted) =
            (case.check(engine, tools)?, case.check(Engine::Interpreter, &[])?);
        let is_chain = |line: &&str| line.starts_with("  in ") || line.starts_with("  ... ");
        let same = interpreted.lines().filter(|line| !is_chain(line)).eq(native.lines());
        // Optimised code keeps some values off the stack, so it overflows at another operator.
        if same || case.name == "limit-runaway-stack" {
            Ok(())
        } else {
            Err(format!(
                "{}: {engine:?} says {native:?}, the interpreter {interpreted:?}",
                case.name
            ))
        }
    });
}

#[test]
fn interpreter() {
    check_all(&cases(), |case| case.check(Engine::Interpreter, &[]).map(drop));
}

#[test]
fn c() {
    check_native(Share::All, C, &[]);
}

#[test]
fn plain_c() {
    check_native(Share::Quarter, PLAIN_C, &[]);
}

#[test]
fn readable_c() {
    check_native(Share::AllInCi, Engine::Native(&["-O1"]), &[]);
}

#[test]
fn readable_rust() {
    check_native(Share::Quarter, Engine::Native(&["--backend", "rust", "-O1", "-g"]), &[]);
}

#[test]
fn rust() {
    check_native(Share::AllInCi, RUST, &[]);
}

/// Without rustc's optimiser too, which is quicker to build and checks for overflow.
#[test]
fn plain_rust() {
    check_native(Share::Quarter, PLAIN_RUST, &[]);
}

#[test]
fn c_under_sanitizers() {
    let flags = format!(
        "{STRICT_C} -O1 -fsanitize=undefined,address,float-cast-overflow -fno-sanitize-recover=all"
    );
    check_native(Share::AllInCi, C, &[("CFLAGS", &flags)]);
}

#[test]
fn c_linked_by_clang() {
    if has_tool("clang") {
        check_native(Share::Quarter, Engine::Native(&["--runtime", "link"]), &[("CC", "clang")]);
    }
}

#[test]
fn c_built_by_tcc() {
    if has_tool("tcc") {
        check_native(Share::AllInCi, C, &[("CC", "tcc"), ("CFLAGS", "-Wall -Werror")]);
    }
}

/// Debian's gcc for other Linux machines cannot be installed beside its 32-bit one, hence clang.
#[test]
#[ignore = "it needs cross compilers and an emulator"]
fn c_emulated_on_aarch64() {
    let compiler = "clang --target=aarch64-linux-gnu";
    let engine = Engine::Emulated { compiler, emulator: "qemu-aarch64" };
    check_native(Share::Quarter, engine, &[("LDFLAGS", "-static")]);
}

/// It has 32 bits, and is big-endian.
#[test]
#[ignore = "it needs cross compilers and an emulator"]
fn c_emulated_on_powerpc() {
    let compiler = "clang --target=powerpc-linux-gnu -msecure-plt";
    let engine = Engine::Emulated { compiler, emulator: "qemu-ppc" };
    // clang would look among the host's 32-bit libraries first.
    let flags = "-static -B/usr/powerpc-linux-gnu/lib -L/usr/powerpc-linux-gnu/lib";
    check_native(Share::Quarter, engine, &[("LDFLAGS", flags)]);
}

#[test]
#[ignore = "it needs cross compilers and an emulator"]
fn c_emulated_on_windows() {
    let prefix = Path::new(env!("CARGO_TARGET_TMPDIR")).join("wine");
    std::fs::create_dir_all(&prefix).unwrap();
    let settings = [
        ("WINEPREFIX", prefix.to_str().unwrap()),
        ("WINEDEBUG", "-all"),
        // Or it would offer to download these.
        ("WINEDLLOVERRIDES", "mscoree,mshtml="),
    ];
    // The server would otherwise start for each case, and hold its pipes open. It ends when idle.
    for [program, argument] in [["wineserver", "-p30"], ["wine", "wineboot"]] {
        let mut command = Command::new(program);
        command.arg(argument).envs(settings).stdout(Stdio::null()).stderr(Stdio::null());
        command.status().unwrap_or_else(|error| panic!("{program}: {error}"));
    }
    check_native(Share::Quarter, Engine::Emulated { compiler: MINGW, emulator: "wine" }, &settings);
}
