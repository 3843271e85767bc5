//! Every way out of the fast version gives what the interpreter gives, however late it comes.

use crate::differential::exits::Probe;
use crate::support::{C, Engine, Folder, RUST, check_all, run};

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
