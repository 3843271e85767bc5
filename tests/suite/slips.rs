//! Warnings of slips: the table in tests/data, who reports them, and that they tell the truth.

use mouse2c::{Options, Program};
use proptest::prelude::*;
use proptest::test_runner::{Config, TestRng, TestRunner};
use serde_json::Value;

use crate::support::{Folder, MOUSE2C, check_all, root, run};

struct Row {
    file: String,
    source: String,
    /// The column, and part of the text.
    expected: Option<(i64, String)>,
}

fn rows(kind: &str) -> Vec<Row> {
    let text = std::fs::read_to_string(root().join("tests/data/slips.toml")).unwrap();
    let table: toml::Table = text.parse().unwrap();
    let row = |row: &toml::Value| {
        let text = |index: usize| row[index].as_str().unwrap().to_owned();
        let expected = row.get(2).map(|column| (column.as_integer().unwrap(), text(3)));
        Row { file: format!("p.{}", text(0)), source: text(1), expected }
    };
    table[kind].as_array().unwrap().iter().map(row).collect()
}

fn checked(file: &str, source: &str) -> Vec<Value> {
    let report = Folder::with(file, source).mouse2c(&["check", "--json", file], "").ok();
    serde_json::from_str::<Value>(&report).unwrap()[0]["diagnostics"].as_array().unwrap().clone()
}

fn check_rows(kind: &str, always_reported: usize) {
    check_all(&rows(kind), |Row { file, source, expected }| {
        let found = checked(file, source);
        let is_right = match (&found[..], expected) {
            ([], None) => true,
            ([only], Some((column, part))) => {
                let text = ["message", "hint"].map(|key| only[key].as_str().unwrap()).join("; ");
                only["column"] == *column && text.contains(part)
            }
            _ => false,
        };
        let program = Program::parse(file, source.as_bytes(), &Options::new()).unwrap();
        let is_right = is_right && program.warnings().len() == always_reported;
        is_right.then_some(()).ok_or(format!("{source}: {}", Value::from(found)))
    });
}

#[test]
fn certain_slips_are_always_reported() {
    check_rows("certain", 1);
}

#[test]
fn likely_slips_are_left_to_check() {
    check_rows("likely", 0);
}

#[test]
fn correct_programs_stay_quiet() {
    check_rows("quiet", 0);
}

#[test]
fn run_and_builds_warn_and_keep_the_meaning() {
    let folder = Folder::with("p.m83", "5 Count: Count. !");
    let ran = folder.mouse2c(&["run", "p.m83"], "");
    assert_eq!(ran.ok(), "13");
    assert!(ran.stderr.starts_with("warning: `Count` is not one name"), "{ran:?}");
    assert_eq!(folder.mouse2c(&["p.m83", "-o", "p.c"], "").stderr, ran.stderr);
    assert_eq!(folder.mouse2c(&["run", "-q", "p.m83"], "").stderr, "");
}

#[test]
fn a_comment_silences_a_line_or_the_file() {
    for (file, source, lines) in [
        ("p.m83", "1.5 ! ~ as meant; mouse2c: allow\n2.5 !", &[2][..]),
        ("p.m83", "1.5 !\n~ mouse2c: allow\n~ It is meant.\n2.5 !\n3.5 !", &[1, 5]),
        ("p.m83", "1.5 ! ]\n2.5 ! ~ mouse2c: allow-all", &[]),
        ("p.m83", "1.5 ! \"~ mouse2c: allow\" ~ mouse2c: allowance", &[1]),
        ("p.m83", "1.5 ! ~ mouse2c: allow\n5 N: N !", &[2]),
        ("p.m79", "1 ! ] ' mouse2c: allow\n$A @ ' mouse2c: allow", &[]),
    ] {
        let found: Vec<_> = checked(file, source).iter().map(|each| each["line"].clone()).collect();
        assert_eq!(found, lines, "{source}");
    }
    let folder = Folder::with("p.m83", "1.5 ! ~ Prints five. mouse2c: allow");
    let built = folder.mouse2c(&["p.m83", "-O1", "-o", "-"], "");
    assert!(built.stderr.is_empty() && built.ok().contains("Prints five. */"), "{built:?}");
}

/// Each of these takes hours if some lint is quadratic.
#[test]
#[cfg(target_os = "linux")]
fn large_programs_are_linted_within_bounds() {
    const COUNT: usize = 100_000;
    let chain: String = (2..COUNT).map(|number| format!(",{number}%")).collect();
    let sources = [
        "ab".repeat(2 * COUNT) + "!",
        "1.5 ! X 7 : X. -1 Count: ".repeat(COUNT / 4),
        "1 ".to_owned() + &"1 + ".repeat(COUNT) + "!",
        format!("#A,1; $A #A{chain}; 1% % @"),
        format!("#A{}; {} $A @", "a".repeat(COUNT), "#Aaa;".repeat(COUNT)),
        format!("1 ! ~ mouse2c: allow{}", " ~ mouse2c: allow\n".repeat(COUNT)),
    ];
    check_all(&sources, |source| {
        let folder = Folder::with("p.m83", source);
        let script = "ulimit -v 500000; ulimit -t 60; exec \"$@\" run --max-depth 2 p.m83";
        let ran = run(folder.command("sh").args(["-c", script, "sh", MOUSE2C]), "");
        matches!(ran.status, 0 | 1).then_some(()).ok_or(format!("{}: {ran:?}", &source[..20]))
    });
}

/// Code that always ends, since each round of a loop reads. A blank follows each operator.
fn code(leaves: &'static [&'static str]) -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(leaves).prop_map(|leaf| format!("{leaf} "));
    let item = leaf.prop_recursive(3, 12, 4, |item| {
        let block = prop::collection::vec(item, 0..4).prop_map(|items| items.concat());
        (0..5, block.clone(), block).prop_map(|(kind, a, b)| match kind {
            0 => format!("? [ {a}| {b}] "),
            1 => format!("( {a}? ^ {b}) "),
            2 => format!("( {a}? [ ) {b}] "),
            3 => format!("#A,{a}; {b}"),
            _ => format!("#B,{a},{b}; "),
        })
    });
    prop::collection::vec(item, 0..6).prop_map(|items| items.concat())
}

#[test]
fn what_is_said_of_the_stack_is_true() {
    const IN_MACRO: &[&str] = &["3", "3", "3", "+", "!", "1 %", "2 %", "? %"];
    let programs = (code(&IN_MACRO[..5]), code(IN_MACRO), code(IN_MACRO))
        .prop_map(|(main, a, b)| format!("\"x\" {main}$A {a}@ $B {b}@"));
    let inputs = prop::collection::vec(prop::collection::vec(0..3, 30), 4);
    let config = Config { cases: 300, failure_persistence: None, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config.clone(), TestRng::deterministic_rng(config.rng_algorithm));
    let claims = std::cell::Cell::new([0; 2]);
    let outcome = runner.run(&(programs, inputs), |(source, inputs)| {
        let outputs = |source: &str| {
            let options = Options::new().max_depth(4);
            let program = Program::parse("p.m83", source.as_bytes(), &options).unwrap();
            let output = |numbers: &Vec<i32>| {
                let input: String = numbers.iter().map(|number| format!("{number} ")).collect();
                let mut output = Vec::new();
                let _ = program.interpret(input.as_bytes(), &mut output);
                output
            };
            inputs.iter().map(output).collect::<Vec<_>>()
        };
        for found in checked("p.m83", &source) {
            let (before, after) = source.split_at(found["column"].as_u64().unwrap() as usize);
            let (kind, edited) = match (found["message"].as_str().unwrap(), before.chars().last()) {
                // Nothing after it runs.
                ("stack underflow whenever this is reached", Some('+' | '!')) => {
                    (0, format!("{before} \"past\"{after}"))
                }
                // Another value would do as well.
                ("this value is never used", _) => (1, format!("{before} 1000 +{after}")),
                _ => continue,
            };
            claims.update(|mut counts| {
                counts[kind] += 1;
                counts
            });
            prop_assert_eq!(outputs(&edited), outputs(&source), "{}", edited);
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(claims.get().iter().all(|&count| count > 20), "{claims:?}");
}
