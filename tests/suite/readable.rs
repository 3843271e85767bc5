//! What `-O1` promises, names and comments at every level, and the runtime as a library.

use mouse2c::{Level, Options, Program, Target};

use crate::support::{C, Engine, Folder, RUST, STRICT_C, programs_in, run};

fn translate(source: &str, level: Level, target: Target) -> String {
    let options = Options::new().level(level);
    Program::parse("p.m83", source.as_bytes(), &options).unwrap().translate(target)
}

#[test]
fn no_example_needs_a_goto() {
    for path in programs_in("examples").iter().chain(&programs_in("benches/programs")) {
        let code = Folder::new().mouse2c(&["-O1", "-o", "-", path.to_str().unwrap()], "").ok();
        assert!(!code.contains("goto"), "{}", path.display());
    }
}

#[test]
fn names_and_comments_come_from_the_source() {
    let source = "? #PrintRow; #PrintRow;\n$P ? n:  ~ how many */ ??/\n ( n. ^ n. ! n. 1 - n: ) @";
    for level in [Level::Plain, Level::Readable] {
        for target in [Target::C, Target::Rust, Target::RustModule] {
            let code = translate(source, level, target);
            assert!(code.contains("print_row(") && code.contains(" how many "), "{code}");
        }
    }
    assert!(translate(source, Level::Readable, Target::RustModule).contains("pub fn call_p("));
}

#[test]
fn text_in_any_script_can_be_read() {
    let (text, hidden) = ("Grüß dich 🐭", "\u{202e}\u{200b}\u{301}");
    let source = format!("\"{text}{hidden}\" ? ! \"é\" \"ü\"");
    for target in [Target::C, Target::Rust] {
        let code = translate(&source, Level::Readable, target);
        assert!(code.contains(text) && !code.contains(|c| hidden.contains(c)), "{code}");
    }
    for engine in [C, RUST] {
        let printed = Folder::with("p.m83", &source).execute(engine, &["p.m83"], "1").ok();
        assert_eq!(printed, format!("{text}{hidden}1éü"));
    }
}

#[test]
fn a_name_that_is_taken_is_not_used() {
    let names =
        "While Exit Fetch Loop Main Self Random Type Index Guard Yield Div Abs Box Next Cell";
    let names = || names.split(' ');
    let calls: String = names().map(|name| format!("#{name};")).collect();
    let macros: String = names().map(|name| format!("${} \"{name}\" @\n", &name[..1])).collect();
    let folder = Folder::with("p.m02", format!("{calls} ? . &RAND &TIME &SIN &DROP\n{macros}"));
    for flags in [&["-O1"][..], &["-O1", "--runtime", "link"], &["-O1", "--backend", "rust"]] {
        let printed = folder.execute(Engine::Native(flags), &["p.m02"], "1").ok();
        assert_eq!(printed, names().collect::<String>());
    }
}

#[test]
fn one_library_serves_programs_of_both_kinds() {
    let folder = Folder::with("whole.m83", "#F,?; ! $F 1% n: n. [ #F,n. 1 -; n. * @ ] 1 @");
    folder.write("real.m02", "? &SQRT 1 &STO 1 &RCL !");
    folder.mouse2c(&["runtime", "lib"], "").ok();
    let cc = |arguments: &[&str]| {
        run(folder.command("cc").args(STRICT_C.split(' ')).args(arguments), "")
    };
    cc(&["-c", "lib/mouse.c"]).ok();
    for (file, expected) in [("whole.m83", "24"), ("real.m02", "2")] {
        folder.mouse2c(&[file, "--runtime", "link", "-o", "p.c"], "").ok();
        cc(&["p.c", "mouse.o", "-Ilib", "-lm", "-pthread"]).ok();
        assert_eq!(run(&mut folder.command(folder.path("a.out")), "4").ok(), expected);
    }
    let header = folder.read("lib/mouse.h");
    folder.write("lib/mouse.h", header.replace("define MOUSE_VERSION ", "define MOUSE_VERSION 9"));
    cc(&["-c", "p.c", "-Ilib"]).fails(1, "mouse2c runtime");
}

#[test]
fn the_library_has_only_its_documented_names() {
    let folder = Folder::new();
    folder.mouse2c(&["runtime", "."], "").ok();
    run(folder.command("cc").args(["-c", "mouse.c"]), "").ok();
    let symbols = run(folder.command("nm").args(["-g", "-P", "mouse.o"]), "").ok();
    let defined = symbols.lines().filter(|line| !line.contains(" U"));
    let names: Vec<_> = defined.filter_map(|line| line.split(' ').next()).collect();
    let header = folder.read("mouse.h");
    assert!(
        names.len() > 50 && names.iter().all(|name| header.contains(name.trim_start_matches('_')))
    );
    assert!(names.iter().all(|name| name.contains("mouse_")), "{names:?}");
}

#[test]
fn nothing_draws_a_warning() {
    for (file, source) in [
        ("p.m02", "7 ? 1 &OR \\ !"),
        ("p.m83", "?' X: ?' Y: X. Y. + Y. X. + = !"),
        ("p.m83", "#H; ? 9223372036854775807 > ! $H ( ^ )"),
        ("p.m83", "#R; ! $R #R; 1 + @"),
        ("p.m83", "( ? ^ )"),
        ("p.m83", "( ? ^ 1 ? : )"),
        ("p.m83", "? A: #S; #S; A. ! $S 0 . 0 : @"),
    ] {
        let folder = Folder::with(file, source);
        folder.prepare(C, &[file], &[]).unwrap();
        folder.mouse2c(&[file, "-o", "p.rs"], "").ok();
        run(
            folder.command("rustc").args([
                "--edition=2021",
                "-Dwarnings",
                "--emit=metadata",
                "p.rs",
            ]),
            "",
        )
        .ok();
    }
}
