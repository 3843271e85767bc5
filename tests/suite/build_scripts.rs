//! `Build`, and the crate in examples/consumer that uses it.

use std::fs;
use std::process::Command;

use mouse2c::{Build, BuildError, Dialect};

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
fn the_manual_quotes_the_consumer_crate() {
    let read = |path| fs::read_to_string(root().join(path)).unwrap();
    let code = read("examples/consumer/build.rs") + &read("examples/consumer/src/lib.rs");
    let page = read("docs/rust.md");
    let blocks: Vec<_> = page.split("```").filter_map(|it| it.strip_prefix("rust\n")).collect();
    assert!(blocks.len() > 1 && blocks.iter().all(|block| code.contains(block)), "{blocks:?}");
}

/// Makes the folder a crate whose build script has these statements, and gives what checks it.
fn crate_in(folder: &Folder, name: &str, statements: &str) -> Command {
    let renamed = |file| {
        fs::read_to_string(root().join("examples/consumer").join(file))
            .unwrap()
            .replace("-consumer", &format!("-{name}"))
    };
    folder
        .write("Cargo.toml", renamed("Cargo.toml").replace("\"../..\"", &format!("{:?}", root())));
    folder.write("Cargo.lock", renamed("Cargo.lock"));
    let head = "use mouse2c::Build; fn main() -> Result<(), Box<dyn std::error::Error>>";
    folder.write("build.rs", format!("{head} {{ {statements} Ok(()) }}"));
    folder.write("src/lib.rs", "");
    let mut check = cargo(&["check"]);
    check.current_dir(folder.path(""));
    check
}

#[test]
fn a_build_script_talks_to_cargo() {
    let folder = Folder::with("src/odd.m83", "1 ] !");
    folder.write("src/.old/hidden.m83", "");
    folder.write("empty/notes.txt", "");
    let statements = r#"Build::new().folder("src").folder("empty").generate()?;"#;
    let mut build = crate_in(&folder, "talks", statements);
    run(&mut build, "").fails(0, "src/.old is passed over, because it is hidden");
    run(&mut build, "").fails(0, "there are no Mouse files in empty");
    run(&mut build, "").fails(0, "src/odd.m83:1:3: warning: stray `]` is ignored");
    folder.write("src/odd.m83", "1.5 !");
    run(&mut build, "").fails(0, "src/odd.m83:1:1: warning: dialect 83 has no fractions");
    folder.write("src/odd.m83", "1 ( !");
    run(&mut build, "").fails(101, "1 | 1 ( !");
}

#[test]
fn a_crate_never_builds_with_a_stale_module() {
    let folder = Folder::with("mouse/old.m83", "1 !");
    folder.write("a.m83", "2 !");
    folder.write("b.m83", "3 !");
    let statements = r#"
        let _ = Build::new().folder("mouse").generate();
        println!("cargo:rerun-if-changed=list");
        for file in std::fs::read_to_string("list")?.split(' ') {
            Build::new().file(file).generate()?;
        }"#;
    let mut build = crate_in(&folder, "stale", statements);
    let mut including = |names: &[&str]| {
        let module = |name| {
            format!(r#"pub mod {name} {{ include!(concat!(env!("OUT_DIR"), "/{name}.rs")); }}"#)
        };
        folder.write("src/lib.rs", names.iter().map(module).collect::<String>());
        run(&mut build, "")
    };
    folder.write("list", "a.m83 b.m83");
    including(&["old", "a", "b"]).ok();
    fs::rename(folder.path("mouse/old.m83"), folder.path("mouse/new.m83")).unwrap();
    including(&["old"]).fails(101, "old.rs`");
    including(&["new", "a", "b"]).ok();
    folder.write("list", "b.m83");
    including(&["a"]).fails(101, "a.rs`");
    folder.write("mouse/new.m83", "1 (");
    including(&["new"]).fails(101, "new.rs`");
    including(&["b"]).ok();
}

/// The modules and other files in `out`, after a build of `source` to there.
fn built_from(folder: &Folder, source: &str) -> Result<String, BuildError> {
    Build::new().folder(folder.path(source)).out_dir(folder.path("out")).generate()?;
    let names = folder.names("out").into_iter().filter(|name| !name.starts_with('.'));
    Ok(names.collect::<Vec<_>>().join(" "))
}

#[test]
fn a_build_removes_and_replaces_only_what_it_wrote() {
    let folder = Folder::with("out/own.rs", "// Mine.");
    for source in ["mouse/gone.m83", "mouse/edited.m83", "mouse/kept.m83", "more/other.m83"] {
        folder.write(source, "1 !");
    }
    built_from(&folder, "mouse").unwrap();
    built_from(&folder, "more").unwrap();
    fs::copy(folder.path("out/gone.rs"), folder.path("out/copy.rs")).unwrap();
    folder.write("out/edited.rs", folder.read("out/edited.rs") + "// Mine too.");
    for source in ["mouse/gone.m83", "mouse/edited.m83"] {
        fs::remove_file(folder.path(source)).unwrap();
    }
    assert_eq!(built_from(&folder, "mouse").unwrap(), "copy.rs edited.rs kept.rs other.rs own.rs");

    folder.write("mouse/own.m83", "1 !");
    let refusal = built_from(&folder, "mouse").unwrap_err().to_string();
    assert!(refusal.contains("mouse2c did not write the file that is there"), "{refusal}");
    assert_eq!(folder.read("out/own.rs"), "// Mine.");
}

#[cfg(unix)]
#[test]
fn a_search_takes_each_source_or_says_why_not() {
    let folder = Folder::with("mouse/A.MSE", "1 !");
    for source in ["elsewhere/b.m83", "mouse/.c.m83", "mouse/._A.MSE", "mouse/.git/config"] {
        folder.write(source, "1 !");
    }
    let links = [("../elsewhere", "linked"), (".", "loop"), ("..", "up"), ("nowhere", "broken")];
    for (target, link) in links {
        std::os::unix::fs::symlink(target, folder.path("mouse").join(link)).unwrap();
    }
    assert_eq!(built_from(&folder, "mouse").unwrap(), "A.rs b.rs");
    let said = folder.mouse2c(&["check", "mouse"], "").stderr;
    let passed_over = said.lines().filter_map(|line| line.split_once(" is passed over"));
    assert_eq!(
        passed_over.map(|(start, _)| start).collect::<Vec<_>>(),
        ["warning: mouse/.c.m83", "warning: mouse/broken", "warning: mouse/up"]
    );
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
