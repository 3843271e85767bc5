//! Every way out of the fast version gives what the interpreter gives, however late it comes.

use crate::differential::exits::Probe;
use crate::support::{C, ENGINES, Engine, Folder, RUST, check_all, run};

/// Echoes numbers up to a zero. The next is then in X, for an exit to use.
const ECHO: &str = "( ? X: X. ^ X. ! \"!\" X. 1000 X. 7 \\ + : ) ? X: ";

#[test]
fn late_exits_repeat_nothing() {
    let exits = [
        ("heap", "m83", "9 X. : D. !", "3"),
        ("heap", "m83", "X. . !", "-1"),
        ("depth", "m83", "#R,X.; ! $R 1% n: n. [ #R,n. 1 -; ] 1001 . n. + @", "90"),
        ("every round", "m83", "0 I: ( I. X. < ^ I. ! 7 X. I. + : I. 1 + I: )", "4"),
        ("neighbours", "m83", "0 I: ( I. 9 < ^ I. ! 7 X. I. + : I. 1 + I: )", "4"),
        ("whole", "m02", "X. 1001 : 1001 . &RCL 1001 . + !", "2.5"),
        ("exact", "m02", "X. X. * &DUP 2 \\ &RCL + !", "94906267"),
        ("neighbours", "m02", "X. X. * 1 + &DUP 2 \\ &RCL + !", "94906267"),
        ("plus zero", "m02", "X. 0 * &DUP &RCL &DROP !", "-5"),
        ("stack", "m83", "( X. ^ 7 X. 1 - X: ) ( ? ^ ! )", "3 1 1 1 1"),
        ("bound to fail", "m83", "C 900 : ( 7 900 . X. + : ? ^ ) D. !", "1 0"),
        ("bound to fail", "m83", "X. [ { 1 2 + } ! ]", "1"),
        ("heap", "m02", "&RAND ! 2 &FIX 0 X. : &RAND !", "1"),
    ];
    let numbers: String = (1..20_000).map(|n| format!("{n}\n")).collect();
    check_all(&exits, |(way, extension, ending, last)| {
        let (file, input) = (format!("p.{extension}"), format!("{numbers}0 {last}"));
        let folder = Folder::with(&file, format!("{ECHO}{ending}"));
        let code = folder.mouse2c(&[&file, "-o", "-"], "").ok();
        let exit = Probe::build(&code).exit_on(&input).filter(|exit| exit.is_late);
        let [expected, c, rust] =
            [Engine::Interpreter, C, RUST].map(|engine| folder.execute(engine, &[&file], &input));
        match exit.map(|exit| exit.way) {
            Some(taken) if taken == *way && c == expected && rust == expected => Ok(()),
            taken => {
                Err(format!("{ending} left by {taken:?}: {expected:?}\nC: {c:?}\nRust: {rust:?}"))
            }
        }
    });
}

#[test]
fn input_is_not_kept_for_ever() {
    let folder = Folder::with("p.m83", "0 S: ( ?' C: C. 1 + ^ C. 2 * . S. + 1 + S: ) S. !");
    for engine in [C, RUST] {
        let command = folder.prepare(engine, &["p.m83"], &[]).unwrap().0;
        let script = "ulimit -v 250000; yes | tr '\\n' y | head -c 300000000 | \"$0\"";
        let ran = run(folder.command("sh").args(["-c", script]).arg(command.get_program()), "");
        assert_eq!(ran.ok(), "300000000");
    }
}

/// The pair of loops is the program's work, and what follows is its closing code.
const WORK: &str =
    "? N: ( N. ^ 0 I: ( I. N. < ^ #T,I.; I. &STO I. 1000 I. + : I. 1 + I: ) N. 1 - N: ) ";

#[test]
fn closing_code_costs_no_second_run() {
    let endings = [
        (
            None,
            "0 Y: ( Y. 3 < ^ Y. &RCL 7 / Y. &STO Y. 1 + Y: ) 1 &RCL ! 4 &RCL ! 0 _ 0 &STO 0 &RCL !",
        ),
        (None, "0.5 Z: 0 Y: ( Y. 26 < ^ Y. . ! Y. 1 + Y: )"),
        (None, "I 2000 : 2.5 2000 . : I. ! 1002 . !"),
        (None, "1 Z: 1 Y: ( Y. 25 < ^ Z. Y. * Z: Y. 1 + Y: ) Z. ! Z. 7 \\ !"),
        (Some("old locals"), "1002 . 24 + . !"),
        (Some("ordinary size"), "1 &RCL 300 &EEX 300 &EEX _ 1 &STO 1 &RCL !"),
    ];
    check_all(&endings, |(way, ending)| {
        let folder = Folder::with("p.m02", format!("{WORK}{ending} $T 1% a: a. 3 \\ 1 + @"));
        let code = folder.mouse2c(&["p.m02", "-o", "-"], "").ok();
        let taken = code
            .contains("start_again")
            .then(|| Probe::build(&code).exit_on("9"))
            .flatten()
            .map(|exit| exit.way);
        let [expected, c, rust] = ENGINES.map(|engine| folder.execute(engine, &["p.m02"], "9"));
        let is_right = taken.as_deref() == *way && c == expected && rust == expected;
        if is_right {
            Ok(())
        } else {
            Err(format!("{ending} left by {taken:?}: {expected:?}\nC: {c:?}\nRust: {rust:?}"))
        }
    });
}

#[test]
fn a_restart_repeats_no_use_of_a_file() {
    // The file is read and then replaced, so a second reading would see other numbers.
    let source = "1 0 &FOPEN 1 &F? A: 1 &F?' B: 1 1 &FOPEN 2 1 &FOPEN ( A. 1 + 1 &F! 32 1 &F!' B. 2 &F! ? X: X. ^ 7 X. : ) A. ! B. ! D. !";
    for engine in ENGINES {
        let folder = Folder::with("p.m02", source);
        folder.write("mouse.001", "2.5;");
        assert_eq!(folder.execute(engine, &["p.m02"], "500 3 600 0").ok(), "2.5597");
        assert_eq!(
            [folder.read("mouse.001"), folder.read("mouse.002")],
            ["3.5 3.5 3.5 3.5 ", "59595959"]
        );
    }
}

#[test]
fn a_restart_sees_the_time_that_was_read() {
    // The second run drops as many bytes as the first has printed, so it must agree on the time.
    let source = "&TIME T: T. ! \" \" ( &TIME T. = ^ ) ( ? X: X. ^ 7 X. : ) T. !";
    let folder = Folder::with("p.m02", source);
    for engine in [C, RUST] {
        let output = folder.execute(engine, &["p.m02"], "3 0").ok();
        let (before, after) = output.split_once(' ').unwrap();
        assert_eq!(before, after);
    }
}

#[test]
fn a_long_file_is_not_kept_for_ever() {
    let source = "1 0 &FOPEN ( 1 &F?' C: C. 1 + ^ C. 1000 + . 1 + C. 1000 + : ) 1255 . !";
    let folder = Folder::with("p.m02", source);
    folder.write("mouse.001", [254, 255].repeat(1 << 20));
    for engine in [C, RUST] {
        assert_eq!(folder.execute(engine, &["p.m02"], "").ok(), "1048576");
    }
}
