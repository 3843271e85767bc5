//! The manners of a Unix tool: signals, scratch folders, pipes and closed descriptors.
#![cfg(target_os = "linux")]

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::{ENGINES, Folder, MOUSE2C, run};

#[track_caller]
fn eventually<T>(mut look: impl FnMut() -> Option<T>) -> T {
    let found = (0..12_000).find_map(|_| {
        std::thread::sleep(Duration::from_millis(5));
        look()
    });
    found.expect("it happens within a minute")
}

fn send(signal: i32, target: i32) {
    // SAFETY: `kill` takes no pointers.
    assert_eq!(unsafe { libc::kill(target, signal) }, 0);
}

/// A build whose compiler has started, and waits for a write to `go`.
fn waiting_build(folder: &Folder, mut command: Command) -> Child {
    folder.write("p.m83", "1 !");
    folder.write("scratch/kept", "");
    // It must not fork while it waits: a shell that is stopped in `vfork` never shows as stopped.
    let wait = "case $* in *program.c*) mkfifo go; echo $$ > pid; read line < go; esac";
    folder.write("slow.sh", format!("{wait}; exec cc \"$@\""));
    command.args(["p.m83", "--cc", "sh slow.sh"]).env("TMPDIR", folder.path("scratch"));
    let child = command.stdout(Stdio::null()).process_group(0).spawn().unwrap();
    eventually(|| fs::read_to_string(folder.path("pid")).ok().filter(|pid| pid.ends_with('\n')));
    child
}

#[test]
fn a_build_cleans_up_and_then_dies_of_the_signal() {
    let folder = Folder::new();
    let mut build = waiting_build(&folder, folder.command(MOUSE2C));
    let scratch = folder.names("scratch").pop().unwrap();
    let mode = fs::metadata(folder.path("scratch").join(scratch)).unwrap().permissions();
    assert_eq!(std::os::unix::fs::PermissionsExt::mode(&mode) & 0o777, 0o700);
    send(libc::SIGTERM, build.id() as i32);
    assert_eq!(build.wait().unwrap().signal(), Some(libc::SIGTERM));
    assert_eq!(folder.names("scratch"), ["kept"]);
}

#[test]
fn an_ignored_hangup_stays_ignored() {
    let folder = Folder::new();
    let mut command = folder.command("nohup");
    command.arg(MOUSE2C);
    let mut build = waiting_build(&folder, command);
    send(libc::SIGHUP, build.id() as i32);
    folder.write("go", "");
    assert!(build.wait().unwrap().success() && folder.path("p").exists());
}

#[test]
fn stopping_or_killing_the_job_reaches_the_compiler() {
    let folder = Folder::new();
    let mut build = waiting_build(&folder, folder.command(MOUSE2C));
    let status = format!("/proc/{}/status", folder.read("pid").trim());
    let state = || fs::read_to_string(&status).unwrap_or_else(|_| "zombie".to_owned());
    send(libc::SIGSTOP, -(build.id() as i32));
    eventually(|| state().contains("stopped").then_some(()));
    build.kill().and_then(|()| build.wait()).unwrap();
    eventually(|| state().contains("zombie").then_some(()));
}

#[test]
fn compare_obeys_a_signal_while_it_waits_for_input() {
    let folder = Folder::with("a.m83", "1 !");
    folder.write("b.m83", "? !");
    let mut compare = folder.command(MOUSE2C);
    compare.args(["compare", "a.m83", "b.m83"]).stdin(Stdio::piped()).stdout(Stdio::null());
    let mut child = compare.stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().contains("b.m83")));
    send(libc::SIGTERM, child.id() as i32);
    assert_eq!(eventually(|| child.try_wait().unwrap()).signal(), Some(libc::SIGTERM));
}

#[test]
fn a_compiler_gets_a_temporary_folder_that_lasts() {
    let folder = Folder::with("p.m83", "1 !");
    folder.write("wrap.sh", "echo \"${TMPDIR-unset}\" > seen; exec cc \"$@\"");
    run(folder.command(MOUSE2C).args(["p.m83", "--cc", "sh wrap.sh"]).env("TMPDIR", ""), "").ok();
    assert_eq!(folder.read("seen"), "unset\n");
}

#[test]
fn a_slow_program_shows_its_lines_and_notices_a_closed_pipe() {
    let source = "\"first!\" 1 S: ( S. 75 * 65537 \\ S: S. 0 = [ $ ] )";
    let folder = Folder::with("silent.m83", source);
    folder.write("loop.m83", "( 1 ^ )");
    for engine in ENGINES {
        let mut command = folder.prepare(engine, &["silent.m83"], &[]).unwrap().0;
        let (mut child, mut line) = (command.stdout(Stdio::piped()).spawn().unwrap(), [0; 6]);
        child.stdout.take().unwrap().read_exact(&mut line).unwrap();
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(&line, b"first\n");

        let mut command = folder.prepare(engine, &["loop.m83", "--trace"], &[]).unwrap().0;
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        child.stderr.take().unwrap().read_exact(&mut line).unwrap();
        assert_eq!(eventually(|| child.try_wait().unwrap()).code(), Some(0), "{engine:?}");
    }
}

#[test]
fn with_stdout_closed_output_stays_out_of_data_files() {
    let folder = Folder::with("p.m02", "1 1 &FOPEN \"screen\" 1 &F\" data\"");
    for engine in ENGINES {
        let command = folder.prepare(engine, &["p.m02"], &[]).unwrap().0;
        let mut shell = folder.command("sh");
        shell.args(["-c", "exec \"$@\" >&-", "sh"]).arg(command.get_program());
        run(shell.args(command.get_args()), "").ok();
        assert_eq!(folder.read("mouse.001"), "data", "{engine:?}");
    }
}

#[test]
fn writing_to_a_descriptor_does_not_truncate_it() {
    let folder = Folder::with("p.m83", "1 !");
    folder.write("log", "kept\n");
    let script = "\"$0\" p.m83 --emit c -o /dev/stderr 2>>log";
    run(folder.command("sh").args(["-c", script, MOUSE2C]), "").ok();
    assert!(folder.read("log").starts_with("kept\n/* @generated"));
}
