//! Limits hold with a message, in every engine.
#![cfg(target_os = "linux")]

use mouse2c::{Options, Program, Target};
use proptest::prelude::*;
use proptest::test_runner::{Config, TestRng, TestRunner};

use crate::support::{C, Engine, Folder, MOUSE2C, PLAIN_C, PLAIN_RUST, RUST, Ran, run};

/// Runs a command under caps on address space and processor time.
fn capped(folder: &Folder, kibibytes: u32, words: &[&str]) -> Ran {
    let script = format!("ulimit -v {kibibytes}; ulimit -t 20; exec \"$@\"");
    run(folder.command("sh").args(["-c", &script, "sh"]).args(words), "5")
}

#[test]
fn too_much_source_or_nesting_is_refused_at_once() {
    let folder = Folder::with("p.mse", "#A,".repeat(1_000_000));
    capped(&folder, 500_000, &[MOUSE2C, "run", "/dev/zero"]).fails(2, "the source is too large");
    capped(&folder, 500_000, &[MOUSE2C, "p.mse"]).fails(2, "nest more than 200 deep");
}

#[test]
fn the_deepest_nesting_works() {
    let source = format!("{}1 !{} $A 1% @", "#A,? [ ( ".repeat(66), " 0 ^ ) ];".repeat(66));
    let folder = Folder::with("p.m83", source);
    for engine in [Engine::Interpreter, C, PLAIN_C, RUST] {
        assert_eq!(folder.execute(engine, &["p.m83"], "1 ".repeat(66)).ok(), "1");
    }
}

#[test]
fn an_executable_that_cannot_get_its_memory_says_so() {
    for source in ["1 ? : ? . !", "#R,? 400000 *; $R 1% n: n. [ #R,n. 1 -; n. ! ] @"] {
        let folder = Folder::with("p.m83", source);
        for engine in [C, RUST] {
            folder.prepare(engine, &["p.m83", "--max-depth", "2000000"], &[]).unwrap();
            capped(&folder, 60_000, &["./built"]).fails(1, ": error: out of memory");
        }
    }
}

#[test]
fn a_shallow_recursion_reserves_little() {
    let source = "? #R; ! $R n: n. 0 > [ n. 1 - #R; 7 * n. + 1000 \\ n. 5000 * : n. | 0 ] @";
    let folder = Folder::with("p.m83", source);
    for engine in [C, RUST] {
        folder.prepare(engine, &["p.m83", "--max-depth", "100000000"], &[]).unwrap();
        assert_eq!(capped(&folder, 220_000, &["./built"]).ok(), "5");
    }
}

/// Builds `main` from p.m83 as a module, and a statement that is given `run` and `input`.
fn build_module_runner(folder: &Folder, statement: &str) {
    folder.mouse2c(&["p.m83", "--emit", "rust-module", "-o", "m.rs"], "").ok();
    let start = "mod m; use m::run; fn main() { let input = std::io::stdin().lock();";
    folder.write("main.rs", format!("{start} {statement} }}"));
    run(folder.command("rustc").args(["--edition=2021", "main.rs"]), "").ok();
}

#[test]
fn a_module_that_cannot_get_its_memory_returns_an_error() {
    let folder = Folder::with("p.m83", "( 1 ? 3000000 * : ? . ! )");
    build_module_runner(
        &folder,
        "print!(\"{:?}\", run(input, std::io::sink()).unwrap_err().kind())",
    );
    assert_eq!(capped(&folder, 100_000, &["./main"]).ok(), "OutOfMemory");
}

#[test]
fn a_module_without_memory_for_its_fast_version_runs_the_general_one() {
    let folder = Folder::with("p.m83", "\"at \" ? X: ( 7 X. 600 * : X. 1 - X: X. ^ ) 1800 . !");
    build_module_runner(&folder, "run(input, std::io::stdout()).unwrap()");
    assert!(folder.read("m.rs").contains("try_fast("));
    assert_eq!(capped(&folder, 100_000, &["./main"]).ok(), "at 7");
}

#[test]
fn a_flood_of_faults_is_cut_short() {
    for (fault, status) in [(")", 2), ("$A", 0), ("#Q;", 2)] {
        let folder = Folder::with("p.mse", fault.repeat(1_000_000 / fault.len()));
        let ran = capped(&folder, 300_000, &[MOUSE2C, "check", "--json", "p.mse"]);
        assert!(ran.status == status && ran.stdout.len() < 200_000, "{fault}: {ran:?}");
        capped(&folder, 300_000, &[MOUSE2C, "run", "p.mse"]).fails(status, "... and many more");
    }
}

#[test]
fn depth_without_recursion_is_limited_too() {
    // Each macro runs its parameter inside two calls of the next, so the depth doubles 25 times.
    let macros: String = ('A'..='Y')
        .zip('B'..)
        .map(|(this, next)| format!("${this} #{next},#{next},1%;; @\n"))
        .collect();
    let folder = Folder::with("p.m83", format!("#A,\"x\"; {macros} $Z 1% @"));
    for engine in [Engine::Interpreter, C, PLAIN_C, RUST, PLAIN_RUST] {
        folder.execute(engine, &["p.m83"], "").fails(1, "nested too deeply");
    }
    assert!(folder.mouse2c(&["p.m83", "-o", "-"], "").ok().len() < 500_000);
}

#[test]
fn the_stack_holds_exactly_its_limit() {
    let folder = Folder::with("p.m83", "? N: ( N. ^ N. 1 - N: 1 N. ^ ) \"full\"");
    // The loop's own work takes two more places, though the interpreter never fills them.
    assert_eq!(folder.mouse2c(&["run", "p.m83"], "1048575").ok(), "full");
    folder.mouse2c(&["run", "p.m83"], "1048576").fails(1, "p.m83:1:16: error: stack overflow");
    assert_eq!(folder.execute(C, &["p.m83"], "1048575").ok(), "full");
}

#[test]
fn a_long_program_is_right_in_parts() {
    let statements: String = (0..400)
        .map(|n| format!("X. 3 * {n} + 1009 \\ X: X. 2 \\ [ X. 100 X. + : ] X. . Y. + Y:\n"))
        .collect();
    let folder = Folder::with(
        "p.m83",
        format!("7 #A,?; ! $A 1% X: 3 N: ( N. ^ {statements} N. 1 - N: ) Y. + @"),
    );
    let expected = folder.mouse2c(&["run", "-q", "p.m83"], "5").ok();
    for engine in [C, PLAIN_C] {
        assert_eq!(folder.execute(engine, &["p.m83"], "5").ok(), expected);
    }
}

#[test]
fn no_text_makes_the_library_panic() {
    let pieces = prop::sample::select(vec![
        "1", "0", "A", "a", ".", ":", "=", "+", "/", "[", "|", "]", "(", "^", ")", "#A", "#B", ",",
        ";", "$A", "$B", "$", "@", "1%", "%A", "%", "\"", "'", "~", "\n", " ", "&DUP ", "&",
        "&F\"", "é", "\u{a0}", "?", "!",
    ]);
    let config = Config { cases: 3000, failure_persistence: None, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config.clone(), TestRng::deterministic_rng(config.rng_algorithm));
    let outcome = runner.run(&prop::collection::vec(pieces, 0..16), |pieces| {
        match Program::parse("p.mse", pieces.concat().as_bytes(), &Options::new()) {
            Ok(program) => {
                prop_assert!(program.translate(Target::RustModule).contains("fn main_program"))
            }
            Err(error) => prop_assert!(error.to_string().contains("p.mse:"), "{error}"),
        }
        Ok(())
    });
    outcome.unwrap();
}
