//! Where results go, and that nothing is lost on the way.
#![cfg(unix)]

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::process::Stdio;

use crate::support::{Folder, MOUSE2C, run};

const SOURCE: &str = "\"hi\"";

#[test]
fn the_name_chooses_the_kind() {
    let folder = Folder::with("p.m83", SOURCE);
    for output in ["p.c", "p.rs"] {
        folder.mouse2c(&["p.m83", "-o", output], "").ok();
    }
    assert_eq!(folder.mouse2c(&["p.m83"], "").ok(), "");
    assert_eq!(run(&mut folder.command(folder.path("p")), "").ok(), "hi");
    for arguments in [&["-o", "-"][..], &["-o", "/dev/stdout"], &["--emit", "c"]] {
        assert_eq!(folder.mouse2c(&[&["p.m83"], arguments].concat(), "").ok(), folder.read("p.c"));
    }
    assert_eq!(
        folder.mouse2c(&["p.m83", "--backend", "rust", "-o", "-"], "").ok(),
        folder.read("p.rs")
    );
    assert_eq!(
        folder.mouse2c(&["p.m83", "--emit", "ir"], "").ok(),
        "fn main_program()\n    print_text(\"hi\")\n    return\n"
    );
    assert_eq!(folder.mouse2c(&["p.m83", "-o", "/dev/null"], "").ok(), "");
    assert_eq!(folder.names(""), ["p", "p.c", "p.m83", "p.rs"]);
}

#[test]
fn an_executable_under_a_misleading_name_draws_a_warning() {
    let folder = Folder::with("p.m83", SOURCE);
    let said = |arguments: &[&str]| folder.mouse2c(&[&["p.m83", "-o"], arguments].concat(), "");
    for (name, kind) in [("p.o", "an object"), ("libp.so.1", "a library"), ("P.WASM", "WebAs")] {
        said(&[name]).fails(0, &format!("warning: {name} is an executable, not {kind}"));
        assert_eq!(run(&mut folder.command(folder.path(name)), "").ok(), "hi");
    }
    for arguments in [&["p-1.2"][..], &["p.o", "--emit", "exe"], &["p.cpp"], &["p.c"]] {
        assert_eq!(said(arguments).stderr, "");
    }
    assert_eq!(folder.read("p.cpp"), folder.read("p.c"));
}

#[test]
fn the_source_is_never_overwritten() {
    let folder = Folder::with("prog", SOURCE);
    std::os::unix::fs::symlink("prog", folder.path("soft")).unwrap();
    std::fs::hard_link(folder.path("prog"), folder.path("hard.c")).unwrap();
    folder.write("other.mse", SOURCE);
    for output in ["prog", "./././prog", "soft", "hard.c", "other.mse"] {
        folder.mouse2c(&["prog", "-o", output], "").fails(2, "would overwrite");
    }
    let stdin = std::fs::File::open(folder.path("prog")).unwrap();
    assert_eq!(
        folder
            .command(MOUSE2C)
            .args(["-", "-o", "prog"])
            .stdin(stdin)
            .output()
            .unwrap()
            .status
            .code(),
        Some(2)
    );
    folder.mouse2c(&["prog"], "").fails(0, "the executable is prog.out");
    assert_eq!((folder.read("prog"), folder.read("other.mse")), (SOURCE.into(), SOURCE.into()));
}

#[test]
fn a_failed_build_leaves_everything_as_it_was() {
    let folder = Folder::with("p.m83", SOURCE);
    folder.write("p", "previous");
    folder.write("scratch/kept", "");
    let build = |arguments: &[&str]| {
        run(folder.command(MOUSE2C).args(arguments).env("TMPDIR", "scratch"), "[")
    };
    build(&["p.m83", "--cc", "false"]).fails(2, "the C compiler `false` failed");
    build(&["-", "-o", "p"]).fails(2, "unclosed");
    build(&["p.m83", "-o", "missing/p"]).fails(2, "cannot write missing/p");
    build(&["p.m83", "-o", "scratch"]).fails(2, "it is a folder");
    assert_eq!(folder.read("p"), "previous");
    assert_eq!((folder.names("").len(), folder.names("scratch")), (3, vec!["kept".to_owned()]));
}

#[test]
fn parallel_builds_do_not_collide() {
    let folder = Folder::new();
    let build = |n| {
        folder.write(format!("p{n}.m83"), format!("{n} !"));
        folder.command(MOUSE2C).arg(format!("p{n}.m83")).stdin(Stdio::null()).spawn().unwrap()
    };
    for (n, mut child) in (0..6).map(build).collect::<Vec<_>>().into_iter().enumerate() {
        assert!(child.wait().unwrap().success());
        assert_eq!(run(&mut folder.command(folder.path(format!("p{n}"))), "").ok(), n.to_string());
    }
}

#[test]
fn a_link_is_written_through() {
    let folder = Folder::with("p.m83", SOURCE);
    std::os::unix::fs::symlink("real.c", folder.path("link.c")).unwrap();
    folder.mouse2c(&["p.m83", "-o", "link.c"], "").ok();
    assert!(folder.path("link.c").is_symlink() && folder.read("real.c").contains("\"hi\""));
}

#[test]
fn odd_file_names_stay_text() {
    let names: [&[u8]; 4] =
        [b"-o.m83", b"@args.m83", b"a??\\\"*\n%s $(x) {}.m83", b"\xff\xe2\x80\xae.m83"];
    for name in names.map(OsStr::from_bytes) {
        let folder = Folder::with(name, "1 0 /");
        for backend in ["c", "rust"] {
            run(folder.command(MOUSE2C).args(["-g", "--backend", backend, "--"]).arg(name), "")
                .ok();
            let ran = run(&mut folder.command(folder.path(name).with_extension("")), "");
            assert_eq!(ran.stderr, format!("{}:1:5: error: division by zero\n", name.display()));
        }
    }
}
