//! `mouse2c repl`, with piped lines.

use crate::support::{Folder, Ran};

fn repl(lines: &str) -> Ran {
    Folder::new().mouse2c(&["repl"], lines)
}

#[test]
fn stack_variables_and_macros_persist() {
    assert_eq!(
        repl("1 2\n/ &DUP X:\n$D 1% 2 * @\n#D,X.; !\n$D 0 @\n#D;").ok(),
        "[1 2]\n[0.5]\n[0.5]\n1\n[0.5]\n[0.5]\n[0.5 0]\n"
    );
}

#[test]
fn an_open_bracket_string_or_macro_continues() {
    assert_eq!(
        repl("1 [ 2\n3 ]\n\"a\nb\"\n$M 4\n@\n#M;\n").ok(),
        "[2 3]\na b\n[2 3]\n[2 3]\n[2 3 4]\n"
    );
    repl("1 [\n").fails(0, "unclosed `[`");
}

#[test]
fn a_long_entry_ends_where_it_should() {
    let lines = "1 [ A. 1 + A: ] \"\n\"\n".repeat(20) + &"1 [ A. 1 + A: ]\n".repeat(8000);
    assert!(repl(&format!("$M\n{lines}@\n1 [\n{lines}]\n#M; A.\n")).ok().ends_with("[16040]\n"));
}

#[test]
fn an_error_ends_the_line_but_not_the_state() {
    let ran = repl("5 X: $A #B; @\n#A;\n&SQROOT\n$B 1 0 / @\n7 #A; 8\nX.\n");
    assert_eq!(ran.ok(), "[]\n[]\n[7 1 0]\n[7 1 0 5]\n");
    for complaint in [
        "undefined macro B",
        "did you mean `&SQRT`",
        "<repl>:4:8: error: division by zero\n  in macro B, called at <repl>:1:9",
    ] {
        assert!(ran.stderr.contains(complaint), "{ran:?}");
    }
}

#[test]
fn only_quit_and_exit_leave() {
    assert_eq!(repl("1 [ $ ] 2\n\"bye\" &QUIT\n3\n").ok(), "[]\nbye\n");
    assert_eq!(repl("&exit\n3\n").ok(), "");
}

#[test]
fn input_is_the_next_line_and_the_dialect_can_be_chosen() {
    assert_eq!(
        Folder::new().mouse2c(&["repl", "--dialect", "79"], "X ? =\r\n7\r\nX. 2 /\r\n").ok(),
        "[]\n[3]\n"
    );
}
