//! `mouse2c compare`
#![cfg(unix)]

use serde_json::Value;

use crate::support::{Folder, MOUSE2C, run};

#[test]
fn agreement_covers_errors_files_and_the_clock() {
    let folder =
        Folder::with("p.m02", "2 0 &FOPEN 2 &F? ! &TIME ! 1 1 &FOPEN ? 1 &F! #A; $A 1 0 / @");
    folder.write("mouse.002", "5");
    let table = folder.mouse2c(&["compare", "p.m02"], "7").ok();
    assert!(table.starts_with("p.m02: all engines agree\n  engine"), "{table}");
    assert_eq!(table.matches("exit 1").count(), 3);
    assert_eq!(folder.names(""), ["mouse.002", "p.m02"]);
}

#[test]
fn input_comes_from_the_flag_the_pipe_or_beside_the_program() {
    let folder = Folder::with("p.m83", "? !");
    folder.write("p.in", "1");
    folder.write("given", "3");
    for (arguments, piped, expected) in
        [(&[][..], "", "1"), (&[], "2", "2"), (&["--input", "given"], "2", "3")]
    {
        let against = format!("sh -c 'printf {expected}' {{}}");
        folder
            .mouse2c(&[&["compare", "p.m83", "--against", &against], arguments].concat(), piped)
            .ok();
    }
}

#[test]
fn a_difference_is_shown_with_its_context() {
    let folder = Folder::with("p.m83", "\"one!two!three!\"");
    folder.write("other.sh", "printf 'one\\ntwo\\n3\\n'; exit 9");
    let ran = folder.mouse2c(&["compare", "p.m83", "--against", "sh other.sh {}"], "");
    assert_eq!(ran.status, 1);
    let ending = "sh: output differs at line 3\n              | one\n              | two\n  interpreter | three\\n\n  sh          | 3\\n\n";
    assert!(ran.text().ends_with(ending), "{ran:?}");
}

/// A compiler that edits the C first stands in for a faulty back end.
#[test]
fn status_message_and_files_are_each_compared() {
    let folder = Folder::with("p.m02", "1 1 &FOPEN 1 &F\" saved\" 1 0 /");
    for (edit, subject) in [
        ("s/exit(1)/exit(3)/", "exit status"),
        ("s/by zero/by nought/", "error message"),
        ("s/saved/wrong/", "file mouse.001"),
    ] {
        folder.write(
            "faulty.sh",
            format!(
                "for a; do case $a in *.c) sed -i.bak '{edit}' $a;; esac; done; exec cc \"$@\""
            ),
        );
        let ran = folder.mouse2c(&["compare", "p.m02", "--cc", "sh faulty.sh", "--json"], "");
        let report: Value = serde_json::from_slice(&ran.stdout).unwrap();
        assert_eq!((ran.status, &report[0]["verdict"]), (1, &"differ".into()));
        assert_eq!(report[0]["engines"][1]["difference"]["in"], subject);
        assert_eq!(report[0]["engines"][2]["verdict"], "agree");
    }
}

#[test]
fn what_did_not_run_to_its_end_never_agrees() {
    let folder = Folder::with("forever.m83", "( )");
    let ran = folder.mouse2c(&["compare", "forever.m83", "--timeout", "0.2"], "");
    assert_eq!((ran.status, ran.text().matches("timed out").count()), (1, 3));

    folder.write("flood.m83", format!("( \"{}\" )", "x".repeat(1000)));
    let ran = folder.mouse2c(&["compare", "flood.m83", "--timeout", "60"], "");
    assert_eq!((ran.status, ran.text().matches("too much output").count()), (1, 3));

    folder.write("file.m02", format!("1 1 &FOPEN ( 1 &F\" {}\" )", "x".repeat(1000)));
    let ran = folder.mouse2c(&["compare", "file.m02", "--timeout", "60"], "");
    assert_eq!((ran.status, ran.text().matches("too much output").count()), (1, 3));

    folder.write("p.m83", "1 !");
    let ran =
        run(folder.command(MOUSE2C).args(["compare", "p.m83"]).env("RUSTC", "no-such-rustc"), "");
    assert!(
        ran.status == 2 && ran.text().contains("no Rust compiler") && !ran.text().contains("agree"),
        "{ran:?}"
    );
}

#[test]
fn a_folder_is_compared_file_by_file() {
    let folder = Folder::with("all/a.m83", "1 !");
    folder.write("all/deeper/B.MSE", "[");
    folder.write("all/notes.txt", "(");
    let ran = folder.mouse2c(&["compare", "all"], "");
    ran.fails(2, "[2/2] all/deeper/B.MSE");
    assert!(ran.text().ends_with("1 of 2 programs agree\n"));
}
