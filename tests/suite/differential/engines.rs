//! Builds generated programs as C and as Rust, and runs them.

use std::process::Command;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use mouse2c::{Level, Target};

use super::case::Case;
use super::setting;
use crate::support::{Folder, Ran, STRICT_C, run, rust_linter};

/// Programs to a run of rustc.
pub const BATCH: usize = 50;

static SLOWEST_BUILD: Mutex<Duration> = Mutex::new(Duration::ZERO);

/// Of those that built one program.
pub fn slowest_build() -> Duration {
    *SLOWEST_BUILD.lock().unwrap()
}

/// The index of the first case that fails, and how. A case's number picks its form of Rust.
pub fn check(cases: &[Case], first_number: usize) -> Result<(), (usize, String)> {
    let folder = Folder::new();
    for (index, case) in cases.iter().enumerate() {
        let readable = (first_number + index).is_multiple_of(2).then_some(Level::Readable);
        for level in [Level::Fast].into_iter().chain(readable) {
            check_c(case, level, &folder).map_err(|complaint| (index, complaint))?;
        }
        if let Some(tiny) = &case.tiny {
            check_c(tiny, Level::Fast, &folder).map_err(|complaint| (index, complaint))?;
        }
        if setting("MOUSE2C_OPTIMISED_RUST", 0) == 1 {
            check_optimised_rust(case, &folder).map_err(|complaint| (index, complaint))?;
        }
    }
    check_rust_batch(cases, first_number, &folder)
}

fn check_alone(
    case: &Case,
    engine: &str,
    build: &mut Command,
    folder: &Folder,
) -> Result<(), String> {
    let start = Instant::now();
    let built = run(build.args(["-o", "alone"]), "");
    let mut slowest = SLOWEST_BUILD.lock().unwrap();
    *slowest = start.elapsed().max(*slowest);
    drop(slowest);
    case.verify(engine, |input| match built.status {
        0 => run(&mut folder.command(folder.path("alone")), input),
        _ => built.clone(),
    })
}

fn check_c(case: &Case, level: Level, folder: &Folder) -> Result<(), String> {
    let code = case.translate(Target::C, level)?;
    if level == Level::Readable && code.contains("goto ") {
        return case.verify("a goto in", |_| Ran {
            status: 0,
            stdout: Vec::new(),
            stderr: code.clone(),
        });
    }
    folder.write("p.c", code);
    let mut cc = folder.command("cc");
    check_alone(
        case,
        &format!("C, {level:?}"),
        cc.args(STRICT_C.split(' ')).args(["-O2", "p.c", "-lm"]),
        folder,
    )
}

fn check_optimised_rust(case: &Case, folder: &Folder) -> Result<(), String> {
    folder.write("p.rs", case.translate(Target::Rust, Level::Fast)?);
    let mut rustc = folder.command("rustc");
    rustc.args(["--edition=2021", "-Copt-level=3", "-Cpanic=abort", "-Ccodegen-units=1", "p.rs"]);
    check_alone(case, "optimised Rust", &mut rustc, folder)
}

/// A debug build checks the arithmetic that the optimiser has declared safe from overflow.
fn check_rust_batch(
    cases: &[Case],
    first_number: usize,
    folder: &Folder,
) -> Result<(), (usize, String)> {
    let (mut modules, mut arms) = (String::new(), String::new());
    for (index, case) in cases.iter().enumerate() {
        let module = "crate::finish(run(std::io::stdin().lock(), std::io::stdout()))";
        let machine =
            "crate::finish(Machine::new(std::io::stdin().lock(), std::io::stdout()).run())";
        let (target, level, start) = match (first_number + index) % 10 {
            0 => (Target::Rust, Level::Plain, "main()"),
            1..4 => (Target::Rust, Level::Fast, "main()"),
            4 | 5 => (Target::Rust, Level::Readable, "main()"),
            6 => (Target::RustModule, Level::Readable, module),
            7 => (Target::RustModule, Level::Fast, machine),
            _ => (Target::RustModule, Level::Fast, module),
        };
        folder.write(
            format!("p{index}.rs"),
            case.translate(target, level).map_err(|complaint| (index, complaint))?,
        );
        modules += &format!(
            "mod p{index} {{ include!(\"p{index}.rs\"); pub fn start() {{ {start} }} }}\n"
        );
        arms += &format!("\"{index}\" => p{index}::start(),\n");
    }
    let finish = "#[allow(dead_code)] fn finish(outcome: Result<(), impl std::error::Error>) {
        if let Err(error) = outcome { eprintln!(\"{error}\"); std::process::exit(1) } }";
    let main = format!(
        "fn main() {{ match std::env::args().nth(1).unwrap().as_str() {{ {arms} _ => panic!() }} }}"
    );
    folder.write("batch.rs", format!("{modules}\n{finish}\n{main}"));
    let edition =
        if (first_number / BATCH).is_multiple_of(2) { "--edition=2021" } else { "--edition=2024" };
    let built = run(
        folder.command(rust_linter()).args([edition, "-Dwarnings", "-Funsafe_code", "batch.rs"]),
        "",
    );
    let verify = |index: usize, engine, execute: &dyn Fn(&str) -> Ran| {
        cases[index].verify(engine, execute).map_err(|complaint| (index, complaint))
    };
    if built.status != 0 {
        let blamed = (0..cases.len()).find(|index| built.stderr.contains(&format!("p{index}.rs")));
        return verify(blamed.unwrap_or(0), "rustc", &|_| built.clone());
    }
    (0..cases.len()).try_for_each(|index| {
        verify(index, "Rust", &|input| {
            run(folder.command(folder.path("batch")).arg(index.to_string()), input)
        })
    })
}
