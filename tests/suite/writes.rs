//! Writes that fail are noticed, and what can be written is, in every engine.
#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::Read;
use std::process::Stdio;

use crate::support::{ENGINES, Folder, MOUSE2C, run};

#[test]
fn a_full_disk_is_an_error() {
    let folder = Folder::with("p.m02", "\"kept\" 1 1 &FOPEN 5 1 &F!");
    for engine in ENGINES {
        let mut command = folder.prepare(engine, &["p.m02"], &[]).unwrap().0;
        run(command.stdout(File::create("/dev/full").unwrap()), "")
            .fails(1, "p.m02:1:1: error: cannot write the output: No space left on device\n");
        assert_eq!(folder.read("mouse.001"), "5");

        std::fs::remove_file(folder.path("mouse.001")).unwrap();
        std::os::unix::fs::symlink("/dev/full", folder.path("mouse.001")).unwrap();
        let ran = run(command.stdout(Stdio::piped()), "");
        ran.fails(1, "p.m02:1:23: error: cannot write mouse.001: No space left on device\n");
        assert_eq!(ran.text(), "kept");
        std::fs::remove_file(folder.path("mouse.001")).unwrap();
    }
}

#[test]
fn a_descriptor_that_is_open_the_wrong_way_is_an_error() {
    let folder = Folder::with("p.m83", "?' !");
    let read_only = || File::open("/dev/null").unwrap();
    let write_only = || File::create("/dev/null").unwrap();
    for engine in ENGINES {
        let mut command = folder.prepare(engine, &["p.m83"], &[]).unwrap().0;
        let ended = command.stdin(write_only()).output().unwrap();
        assert_eq!(
            (ended.status.code(), String::from_utf8_lossy(&ended.stderr).as_ref()),
            (Some(1), "p.m83:1:1: error: cannot read the input: Bad file descriptor\n")
        );
        run(command.stdout(read_only()), "x")
            .fails(1, "p.m83:1:4: error: cannot write the output: Bad file descriptor\n");
    }
    for arguments in [&["p.m83", "-o", "-"][..], &["man"], &["repl"], &["debug", "p.m83"]] {
        let ran = run(folder.command(MOUSE2C).args(arguments).stdout(read_only()), "1 !");
        assert!(ran.status != 0 && ran.stderr.contains("Bad file descriptor"), "{ran:?}");
    }
    let ended = folder.command(MOUSE2C).args(["run", "-"]).stdin(write_only()).output().unwrap();
    assert_eq!(ended.status.code(), Some(2));
}

#[test]
fn files_are_flushed_after_an_error() {
    for engine in ENGINES {
        let folder = Folder::with("p.m02", "1 1 &FOPEN 1 &F\" saved\" 1 0 /");
        folder.execute(engine, &["p.m02"], "").fails(1, "division by zero");
        assert_eq!(folder.read("mouse.001"), "saved");
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::with("p.m83", "( \"y!\" )");
    for engine in ENGINES {
        let mut command = folder.prepare(engine, &["p.m83"], &[]).unwrap().0;
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let ended = child.wait_with_output().unwrap();
        assert_eq!((ended.status.code(), &ended.stderr[..]), (Some(0), &b""[..]), "{engine:?}");
    }
}

#[test]
fn a_failed_write_is_blamed_on_the_same_string_in_every_engine() {
    let folder = Folder::with("p.m83", "( #P,\"ab\"; \"cde\" #P,\"f\"; 1 ! ) $P 1% @");
    for engine in ENGINES {
        let mut command = folder.prepare(engine, &["p.m83"], &[]).unwrap().0;
        run(command.stdout(File::create("/dev/full").unwrap()), "").fails(1, "p.m83:1:6: error");
    }
}
