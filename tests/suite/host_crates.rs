//! A module is at home in any crate: in each edition, among its names, and under its lints.

use std::process::Command;

use mouse2c::{Level, Options, Program, Target};

use crate::support::{Folder, all_words, check_all, has_tool, is_ci, root, run, rust_linter};

const COMMENTED: &str = r#"~ See https://example.org/a_b, `open [link] <T> snake_case Type::method()
~     indented
~ ```
~ - a list
~ that goes on
#G,?,?; ! ~ SAFETY: none
"Grüß dich"
~ # Safety
~ 1. [^1] [a]: b ![c](d)
$G 1% a: 2% b: ( b. ^ a. b. \ b. a: b: ) a. @
$M 1% 2% 3% 4% 5% 6% 7% 8% 9% @"#;

/// A crate of modules that between them use all the runtime, each included after `prelude`.
fn crate_of_modules(start: &str, prelude: &str) -> Folder {
    let words: String = all_words().iter().map(|word| format!("( ? ? ? &{word} ! )\n")).collect();
    let example = |name| std::fs::read_to_string(root().join("examples").join(name)).unwrap();
    let programs = [
        ("p.m02", format!("{{ ? &F\" text\" ?' !' {words}"), Level::Plain),
        ("p.m83", COMMENTED.to_owned(), Level::Readable),
        ("p.m83", example("sort.m83"), Level::Fast),
        ("p.m02", example("calculator.m02"), Level::Fast),
        ("p.mse", example("life.mse"), Level::Readable),
    ];
    let (folder, mut lib) = (Folder::new(), format!("//! A crate.\n{start}\n"));
    for (index, (name, source, level)) in programs.into_iter().enumerate() {
        let program = Program::parse(name, source.as_bytes(), &Options::new().level(level));
        folder.write(format!("m{index}.rs"), program.unwrap().translate(Target::RustModule));
        let visibility = if index == 2 { "" } else { "pub" };
        lib += &format!("/// A module.\n{visibility} mod m{index} {{ {prelude} ");
        lib += &format!("::std::include!(\"m{index}.rs\"); }}\n");
    }
    folder.write("lib.rs", lib);
    folder
}

fn compiler(folder: &Folder, name: &str, edition: &str) -> Command {
    let mut command = folder.command(name);
    command.args(["lib.rs", "--crate-type=lib", "--edition", edition, "--out-dir", edition]);
    command
}

#[test]
fn the_crate_may_have_any_names_in_scope() {
    let types = "Result Option Vec String Box Error Machine State Default From Iterator i64 f64 u8";
    let mut names: String =
        types.split(' ').map(|name| format!("pub struct {name} {{}}")).collect();
    for name in "Ok Err Some None input output bytes frame".split(' ') {
        names += &format!("pub struct {name};");
    }
    for name in "std core io fmt runtime".split(' ') {
        names += &format!("pub mod {name} {{}}");
    }
    for name in "format write vec matches cfg debug_assert assert panic unreachable".split(' ') {
        names += &format!("macro_rules! {name} {{ () => {{}} }}");
    }
    names += "pub fn run() {} pub fn drop() {}";
    names += "pub trait Grabby { fn flush(self) where Self: ::std::marker::Sized {} }";
    names += "impl<T> Grabby for T {}";
    let settings = [
        ("2018", ""),
        ("2021", "#![no_implicit_prelude]"),
        ("2024", "#![no_std] extern crate std;"),
    ];
    check_all(&settings, |(edition, start)| {
        // The crate's root cannot have two called `std`.
        let names = names.replace(if start.contains("std") { "pub mod std {}" } else { "\0" }, "");
        let folder = crate_of_modules(&format!("{start} {names}"), "use super::*;");
        let ran =
            run(compiler(&folder, "rustc", edition).args(["--emit=metadata", "-Awarnings"]), "");
        if ran.status == 0 { Ok(()) } else { Err(format!("{edition}: {ran:?}")) }
    });
}

/// Those that rustc allows unless it is told otherwise.
fn optional_lints() -> Vec<String> {
    let help = run(Command::new("rustc").args(["-W", "help"]), "").ok();
    let rows = help.lines().filter_map(|line| line.trim_start().split_once("  allow  "));
    let lints: Vec<_> = rows.map(|(name, _)| name.to_owned()).collect();
    assert!(lints.len() > 40);
    lints
}

#[test]
fn the_crate_may_turn_on_any_lint() {
    let forbidden = "missing_docs, missing_debug_implementations, rust_2018_idioms, \
        clippy::unwrap_used, clippy::expect_used, clippy::panic";
    let folder = crate_of_modules(&format!("#![forbid({forbidden})]"), "");
    let mut lints = ["unreachable_pub", "unused", "clippy::pedantic"].map(String::from).to_vec();
    // These grow with each release of Rust, which should not fail a user's tests.
    if is_ci() {
        lints.extend(optional_lints());
        lints.extend(["clippy::nursery", "clippy::restriction"].map(String::from));
    }
    check_all(&["2018", "2021", "2024"], |edition| {
        let mut command = compiler(&folder, rust_linter(), edition);
        command.args(lints.iter().map(|lint| format!("-W{lint}")));
        let ran = run(command.args(["--emit=metadata", "--error-format=short"]), "");
        let is_in_module = |line: &&str| line.starts_with('m');
        let found: Vec<_> = ran.stderr.lines().filter(is_in_module).take(20).collect();
        match (ran.status, &found[..]) {
            (0, []) => Ok(()),
            (_, []) => Err(format!("{edition}: {ran:?}")),
            _ => Err(format!("{edition}:\n{}", found.join("\n"))),
        }
    });
}

#[test]
fn comments_are_plain_text_to_rustdoc() {
    if has_tool("rustdoc") {
        let folder = crate_of_modules("#![deny(rustdoc::all)]", "");
        let mut rustdoc = compiler(&folder, "rustdoc", "2021");
        run(rustdoc.args(["-Dwarnings", "--document-private-items"]), "").ok();
        let tests = run(compiler(&folder, "rustdoc", "2021").arg("--test"), "").ok();
        assert!(tests.contains("running 0 tests"), "{tests}");
    }
}
