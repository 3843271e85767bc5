//! Mouse-2002's numbers come out the same everywhere, to the last bit.

use mouse2c::{Options, Program, Target};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::support::{C, ENGINES, Folder, RUST, STRICT_C, all_words, run, rust_linter};

const WORDS: &str = "ABS INT FRAC ROUND SQR CUBE 4TH SQRT CUBERT 4THRT RECIP EXP 2X 10X EEX Y2X POW ROOT LN LOG LOG10 LOG2 \
    FACT CNR PNR SIN COS TAN ASIN ACOS ATAN ATAN2 P>R R>P D>R R>D SINH COSH TANH ASINH ACOSH ATANH AND OR XOR NOT SHL SHR \
    LE GE NE IN>CM CM>IN LB>KG KG>LB GAL>L L>GAL C>F F>C HMS>H H>HMS !DEC !HEX !OCT";
const ARGUMENTS: [&str; 14] = [
    "0", "-0", "1", "-1", "0.5", "-2.5", "3", "12.3456", "63", "64", "171", "1e-310", "-1e19",
    "1e999",
];

/// A program that applies whichever word its input selects, until the input gives 0.
fn dispatcher() -> String {
    let cases: String = WORDS.split(' ').map(|word| format!(",&{word} ")).collect();
    format!("17 &GEN &DEG ( ? W: W. ^ ? ? #T{cases}; &!STK &CLRSTK ) $T W. % @")
}

#[test]
fn words_agree_on_edges() {
    let (source, folder) = (dispatcher(), Folder::new());
    folder.write("p.m02", &source);
    let program = Program::parse("p.m02", source.as_bytes(), &Options::new()).unwrap();
    let (mut valid, mut invalid) = (String::new(), Vec::new());
    for (index, word) in WORDS.split(' ').enumerate() {
        let pairs = ARGUMENTS.iter().flat_map(|y| ARGUMENTS.map(|x| (*y, x)));
        // `CNR` takes as many steps as its first argument is large.
        for (y, x) in pairs.filter(|(y, _)| word != "CNR" || *y != "1e999") {
            let line = format!("{} {y} {x}\n", index + 1);
            match program.interpret(format!("{line}0").as_bytes(), std::io::sink()) {
                Ok(()) => valid += &line,
                Err(error) if y == "3" || x == "0.5" => invalid.push((line, format!("{error}\n"))),
                Err(_) => {}
            }
        }
    }
    valid += "0";
    let expected = folder.mouse2c(&["run", "p.m02"], &valid).ok();
    assert!(invalid.len() > 50);
    for engine in [C, RUST] {
        let mut command = folder.prepare(engine, &["p.m02"], &[]).unwrap().0;
        let actual = run(&mut command, &valid).ok();
        assert_eq!(actual.lines().zip(expected.lines()).find(|(a, b)| a != b), None, "{engine:?}");
        assert_eq!(actual.len(), expected.len());
        for (line, error) in &invalid {
            assert_eq!(&run(&mut command, line).stderr, error, "{engine:?} on {line}");
        }
    }
}

#[test]
fn folding_and_fusing_change_nothing() {
    let words = WORDS.split(' ').filter(|word| *word != "ACOSH");
    let applications = words
        .flat_map(|word| (1..10).map(move |n| format!("7.{n}1 0.{n}37 &{word} &!STK &CLRSTK\n")));
    let source = format!("17 &GEN ? X: X. X. * 0.01 - ! {}", applications.collect::<String>());
    let folder = Folder::with("p.m02", source);
    let expected = folder.mouse2c(&["run", "p.m02"], "0.1").ok();
    assert_eq!(folder.execute(RUST, &["p.m02"], "0.1").ok(), expected);
    // As a user might build it: gcc fuses by default outside strict ISO mode.
    folder.mouse2c(&["p.m02", "-o", "p.c"], "").ok();
    run(folder.command("cc").args(["-O2", "-march=native", "p.c", "-o", "p", "-lm"]), "").ok();
    assert_eq!(run(&mut folder.command(folder.path("p")), "0.1").ok(), expected);
}

#[test]
fn every_word_translates_without_warnings() {
    let uses: String =
        all_words().iter().map(|word| format!("( ? ^ ? ? ? &{word} ! )\n")).collect();
    let folder = Folder::with("p.m02", format!("? &F\" text\" ?' !' {uses}"));
    folder.write("lib.rs", "#![deny(missing_docs)]\n//! A crate.\n/// A module.\npub mod p { include!(\"module.rs\"); }");
    for (edition, flags) in [("--edition=2021", &[][..]), ("--edition=2024", &["--trace"])] {
        assert_eq!(folder.mouse2c(&[&["p.m02"], flags].concat(), "").stderr, "");
        folder.mouse2c(&[&["p.m02", "-o", "p.rs"], flags].concat(), "").ok();
        folder
            .mouse2c(&[&["p.m02", "--emit", "rust-module", "-o", "module.rs"], flags].concat(), "")
            .ok();
        for target in [&["p.rs"][..], &["lib.rs", "--crate-type=lib"]] {
            run(
                folder
                    .command(rust_linter())
                    .args([edition, "-Dwarnings", "--emit=metadata"])
                    .args(target),
                "",
            )
            .ok();
        }
    }
}

/// A file carries only what it uses of the runtime, which must be enough.
#[test]
fn every_word_compiles_by_itself() {
    let (folder, mut modules) = (Folder::new(), String::new());
    let mut cc = folder.command("cc");
    for (index, word) in all_words().iter().enumerate() {
        let source = format!("? ? ? ( &{word} $ )");
        let program = Program::parse("p.m02", source.as_bytes(), &Options::new()).unwrap();
        folder.write(format!("{index}.c"), program.translate(Target::C));
        cc.arg(format!("{index}.c"));
        modules += &format!("pub mod m{index} {{ {} }}\n", program.translate(Target::RustModule));
    }
    run(cc.args(STRICT_C.split(' ')).arg("-fsyntax-only"), "").ok();
    folder.write("lib.rs", modules);
    let flags = ["--edition=2021", "-Dwarnings", "--emit=metadata", "--crate-type=lib", "lib.rs"];
    run(folder.command("rustc").args(flags), "").ok();
}

#[cfg(unix)]
#[test]
fn numbers_print_as_printf_does() {
    let value = prop_oneof![
        any::<u64>().prop_map(f64::from_bits).prop_filter("finite", |x| x.is_finite()),
        (-100_000..100_000_i32, 0..12_i32)
            .prop_map(|(n, halvings)| f64::from(n) / 2_f64.powi(halvings)),
        (-8..22_i32, -2..3_i32)
            .prop_map(|(power, nudge)| 10_f64.powi(power) * (1.0 + f64::from(nudge) * 5e-16)),
    ];
    let setting = || prop_oneof![5 => 0..20_i32, 2 => Just(0), 2 => Just(15), 1 => 0..=1000_i32];
    let (strategy, mut runner) =
        ((0..3_usize, setting(), setting(), value), TestRunner::deterministic());
    let (mut input, mut expected) = (String::new(), String::new());
    for _ in 0..5000 {
        let (style, width, digits, x) = strategy.new_tree(&mut runner).unwrap().current();
        let mut text = [0_u8; 2000];
        let pattern = [c"%*.*f\n", c"%*.*E\n", c"%*.*G\n"][style];
        // SAFETY: the arguments match the pattern, and the size is the buffer's.
        let length = unsafe {
            libc::snprintf(text.as_mut_ptr().cast(), text.len(), pattern.as_ptr(), width, digits, x)
        };
        expected += std::str::from_utf8(&text[..length as usize]).unwrap();
        input += &format!("{} {width} {digits} {x:e}\n", style + 1);
    }
    let folder =
        Folder::with("p.m02", "( ? S: S. ^ ? &WIDTH ? #T,&FIX ,&SCI ,&GEN; ? ! \"!\" ) $T S. % @");
    for engine in ENGINES {
        let actual = folder.execute(engine, &["p.m02"], format!("{input}0")).ok();
        assert_eq!(
            actual.lines().zip(expected.lines()).zip(input.lines()).find(|((a, b), _)| a != b),
            None,
            "{engine:?}"
        );
        assert_eq!(actual.len(), expected.len());
    }
}
