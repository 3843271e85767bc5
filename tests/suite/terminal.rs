//! What only shows on a terminal: prompts, editing, Ctrl-C and colour.
#![cfg(target_os = "linux")]

use std::io::Write;
use std::process::Command;
use std::sync::Arc;

use rexpect::session::{PtySession, spawn_command};
use signal_hook::{consts::SIGINT, flag::register_conditional_default};

use crate::support::{ENGINES, Folder, MOUSE2C};

struct Terminal(PtySession);

impl Terminal {
    fn run(mut command: Command, folder: &Folder) -> Self {
        // As a background job the tests ignore Ctrl-C. Children inherit that, but not a handler.
        register_conditional_default(SIGINT, Arc::new(true.into())).unwrap();
        command.env("TERM", "xterm").env("HOME", folder.path("")).env_remove("NO_COLOR");
        Self(spawn_command(command, Some(60_000)).unwrap())
    }

    fn mouse2c(folder: &Folder, arguments: &[&str]) -> Self {
        let mut command = folder.command(MOUSE2C);
        command.args(arguments);
        Self::run(command, folder)
    }

    fn types(&mut self, keys: &str) -> &mut Self {
        self.0.send(keys).and_then(|_| self.0.flush()).unwrap();
        self
    }

    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut Self {
        self.0.exp_string(text).unwrap();
        self
    }
}

#[test]
fn prompts_and_lines_appear_without_waiting() {
    let folder = Folder::with("p.m83", "\"Number? \" ? 2 * ! \"!\" ( )");
    for engine in ENGINES {
        Terminal::run(folder.prepare(engine, &["p.m83"], &[]).unwrap().0, &folder)
            .sees("Number? ")
            .types("21\n")
            .sees("42");
    }
}

#[test]
fn enter_alone_answers_zero() {
    let folder = Folder::with("p.m83", "\"Go? \" ? 40 + ! \" and? \" ? 1 + !");
    for engine in ENGINES {
        let mut program =
            Terminal::run(folder.prepare(engine, &["p.m83"], &[]).unwrap().0, &folder);
        program.sees("Go? ").types("\n").sees("40 and? ").types("76\n").sees("77");
    }
}

#[test]
fn the_repl_takes_what_is_typed_ahead_or_pasted() {
    let folder = Folder::new();
    let mut repl = Terminal::mouse2c(&folder, &["repl"]);
    repl.sees("> ").types("1\r2\r3\r").sees("[1 2 3]");
    repl.sees("> ").types("\x1b[200~4\n5\n6\x1b[201~\r").sees("[1 2 3 4 5 6]");
    repl.sees("> ").0.process().get_file_handle().unwrap().write_all(b"\xe9\r").unwrap();
    repl.sees("not UTF-8");
    repl.sees("> ").types("0 /\r").sees("<repl>:7:3: error: division by zero");
}

#[test]
fn diagnostics_are_in_colour() {
    Terminal::mouse2c(&Folder::with("p.m83", "("), &["run", "p.m83"])
        .sees("\x1b[")
        .sees("unclosed");
}

#[test]
fn the_repl_edits_completes_remembers_and_survives_ctrl_c() {
    let folder = Folder::new();
    let mut repl = Terminal::mouse2c(&folder, &["repl"]);
    repl.sees("> ").types("19\x7f6 &4thr\t\r").sees("[2]");
    repl.sees("> ").types("\x1b[A\x01\x04\x048\x051\x7f\x01\x061\r").sees("[2 3]");
    repl.sees("> ").types("1 [\r").sees("... ").types("\x03");
    repl.sees("> ").types("\"Value\" 63 !' ?\r").sees("Value?").types("9\n").sees("[2 3 9]");
    repl.sees("> ")
        .types("40 2 + ! \"!\" ( )\r")
        .sees("42\r\n")
        .types("\x03")
        .sees("interrupted")
        .sees("[2 3 9]");
    repl.sees("> ").types("\"More\" 63 !' ?\r").sees("More?").types("\x03").sees("interrupted");
    repl.sees("> ").types("\x04").0.exp_eof().unwrap();
    assert!(folder.read(".mouse2c_history").contains("81 &4THRT"));
}

#[test]
fn the_debugger_edits_and_stops_on_ctrl_c() {
    let folder = Folder::with("p.m83", "\"Start\" 63 !' ? X: \n\"more!\" ( X. 1 + X: )");
    let mut debugger = Terminal::mouse2c(&folder, &["debug", "p.m83"]);
    debugger
        .sees("(mouse) ")
        .types("contx\x7f\t\r")
        .sees("Start?")
        .types("\x03")
        .sees("interrupted");
    debugger.sees("p.m83:1:15").sees("(mouse) ").types("b 2\r").sees("at line 2");
    debugger.sees("(mouse) ").types("c\r").sees("\n").types("5\n").sees("changed: X = 5");
    debugger.sees("(mouse) ").types("d\r").sees("(mouse) ").types("c\r").sees("more\r\n");
    debugger.types("\x03").sees("interrupted").sees("changed: X = ");
    debugger
        .sees("(mouse) ")
        .types("wrong\x03")
        .sees("(mouse) ")
        .types("where\r")
        .sees("  in the main program");
    debugger.sees("(mouse) ").types("q\r").0.exp_eof().unwrap();
}
