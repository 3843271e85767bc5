//! `Build`, and the crate in examples/consumer that uses it.

use std::fs;
use std::process::Command;

use mouse2c::{Build, Dialect};

use crate::support::{Folder, root, run};

fn cargo(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(root().join("examples/consumer")).args(arguments).arg("--locked");
    command.env(
        "CARGO_TARGET_DIR",
        std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("consumer"),
    );
    command
}

#[test]
fn the_consumer_crate_builds_runs_and_passes_its_tests() {
    assert_eq!(
        run(&mut cargo(&["run", "--quiet", "--example=demo"]), "").ok(),
        "gcd(12, 18) = 6\n17 = 3 * 5 + 2\nHello from Mouse: 42\n"
    );
    for profile in ["--profile=dev", "--release"] {
        assert!(run(&mut cargo(&["test", profile]), "").ok().contains("6 passed"));
    }
    let dependencies = run(&mut cargo(&["tree", "--prefix=none"]), "").ok();
    for unwanted in ["clap", "rustyline", "cc", "tempfile", "signal-hook", "serde_json"] {
        assert!(
            !dependencies.lines().any(|line| line.starts_with(&format!("{unwanted} v"))),
            "{dependencies}"
        );
    }
}

#[test]
fn a_build_script_talks_to_cargo() {
    let folder = Folder::with("src/odd.m83", "1 ] !");
    let renamed = |file| {
        fs::read_to_string(root().join("examples/consumer").join(file))
            .unwrap()
            .replace("-consumer", "-other")
    };
    folder
        .write("Cargo.toml", renamed("Cargo.toml").replace("\"../..\"", &format!("{:?}", root())));
    folder.write("Cargo.lock", renamed("Cargo.lock"));
    folder.write("build.rs", "fn main() -> Result<(), Box<dyn std::error::Error>> { Ok(mouse2c::Build::new().file(\"src/odd.m83\").generate()?) }");
    folder.write("src/main.rs", "fn main() {}");
    let mut build = cargo(&["check"]);
    build.current_dir(folder.path(""));
    run(&mut build, "").fails(0, "src/odd.m83:1:3: warning: stray `]` is ignored");
    folder.write("src/odd.m83", "1.5 !");
    run(&mut build, "").fails(0, "src/odd.m83:1:1: warning: dialect 83 has no fractions");
    folder.write("src/odd.m83", "1 ( !");
    run(&mut build, "").fails(101, "1 | 1 ( !");
}

#[test]
fn only_changed_modules_are_rewritten() {
    let folder = Folder::with("mouse/a.mse", "1 !");
    folder.write("mouse/more/b.m79", "2 !");
    let generate = || {
        Build::new()
            .folder(folder.path("./mouse"))
            .file(folder.path("mouse/more/../a.mse"))
            .dialect(Dialect::Mouse83)
            .out_dir(folder.path("out"))
            .generate()
            .unwrap()
    };
    generate();
    let modified = |name| fs::metadata(folder.path(name)).unwrap().modified().unwrap();
    for name in ["out/a.rs", "out/b.rs"] {
        fs::File::options()
            .write(true)
            .open(folder.path(name))
            .unwrap()
            .set_modified(std::time::UNIX_EPOCH)
            .unwrap();
    }
    folder.write("mouse/more/b.m79", "3 !");
    generate();
    assert_eq!(
        ["out/a.rs", "out/b.rs"].map(|name| modified(name) == std::time::UNIX_EPOCH),
        [true, false]
    );
}

#[test]
fn mistakes_in_a_build_are_refused() {
    let folder = Folder::with("a.mse", "$G 1% @ $H 2 @ $V ( 1 ? ^ ) @");
    folder.write("other/A.m83", "");
    let refusal = |prepare: &dyn Fn(&mut Build) -> &mut Build| {
        prepare(Build::new().out_dir(folder.path("out")).file(folder.path("a.mse")))
            .generate()
            .unwrap_err()
            .to_string()
    };
    assert!(
        refusal(&|build| build.folder(folder.path("other")))
            .contains("would both be written to A.rs")
    );
    assert!(refusal(&|build| build.file(folder.path("missing.mse"))).contains("cannot read"));
    assert!(refusal(&|build| build.name_macro('Q', "q")).contains("there is no such macro"));
    assert!(refusal(&|build| build.name_macro('V', "v")).contains("its stack effect varies"));
    assert!(refusal(&|build| build.name_macro('G', "two words")).contains("not a Rust identifier"));
    for name in ["call_h", "call_lower_h"] {
        assert!(refusal(&|build| build.name_macro('G', name)).contains("uses that name itself"));
    }
    assert!(
        refusal(&|build| build.name_macro('G', "f").name_macro('H', "f"))
            .contains("another macro has that name")
    );
    assert!(!folder.path("out").exists());
}

/// What a program prints that uses the module made from `source`, as `m`.
fn use_module(source: &str, level: &str, statements: &str) -> String {
    let folder = Folder::with("p.m83", source);
    folder.mouse2c(&["-q", "p.m83", level, "--emit", "rust-module", "-o", "m.rs"], "").ok();
    let machine = "let mut m = m::Machine::new(std::io::empty(), std::io::sink());";
    folder.write(
        "main.rs",
        format!("mod m {{ include!(\"m.rs\"); }} fn main() {{ {machine} {statements} }}"),
    );
    run(folder.command("rustc").args(["--edition=2021", "main.rs"]), "").ok();
    run(&mut folder.command(folder.path("main")), "").ok()
}

#[test]
fn a_recursive_macro_that_nothing_calls_has_a_typed_call() {
    let source = "$G 2% 0 = [ 1% @ ] #G,2%,1% 2% \\; @ $F 1% [ #F,1% 1 -; 1% * @ ] 1 @";
    let calls = r#"print!("{:?}", (m.call_g(12, 18), m.call_f(5)));"#;
    assert_eq!(use_module(source, "-O2", calls), "(Ok(6), Ok(120))");
}

#[test]
fn a_store_before_a_stop_is_there_for_the_next_call() {
    let calls = r#"m.run().unwrap(); print!("{:?}", m.call_r());"#;
    for level in ["-O1", "-O2"] {
        assert_eq!(use_module("#M,5,$; $M 1% a: 2% a. ! @ $R a. @", level, calls), "Ok(5)");
    }
}
