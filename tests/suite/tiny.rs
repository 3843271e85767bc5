//! The tiny runtime, on the host and on simulated 8-bit machines.
#![cfg(unix)]

use std::fs;

use crate::conformance::cases;
use crate::support::{Folder, MINGW, MOUSE2C, Ran, check_all, has_tool, is_ci, root, run};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Machine {
    Host,
    Mos6502,
    Z80,
    Avr,
}
use Machine::*;

const STRICT: &str = "-Wall -Wextra -pedantic -Werror";
const LIMITS: &str = "--int-bits 16 --memory 4096 --max-depth 40";

pub fn has_simulators() -> bool {
    [Mos6502, Z80, Avr].into_iter().all(Machine::is_here)
}

fn shell(folder: &Folder, script: &str, input: &[u8]) -> Ran {
    let glue = root().join("examples/machines");
    run(folder.command("sh").args(["-c", script]).env("GLUE", glue), input)
}

#[track_caller]
fn silently(folder: &Folder, script: &str) {
    let built = shell(folder, script, b"");
    assert!((built.status, built.stdout.len(), built.stderr.len()) == (0, 0, 0), "{built:?}");
}

impl Machine {
    fn is_here(self) -> bool {
        let tools: &[_] = match self {
            Host => &[],
            Mos6502 => &["cl65", "sim65"],
            Z80 => &["sdcc", "sz80"],
            Avr => &["avr-gcc", "simavr"],
        };
        tools.iter().all(|tool| has_tool(tool))
    }

    /// Builds p.c, which must draw no warning, and runs it.
    fn run(self, folder: &Folder, input: &[u8]) -> Ran {
        let (build, simulate) = match self {
            Host => (
                &*format!(
                    "cc -std=c99 -Wdeclaration-after-statement {STRICT} -O1 -fsanitize=undefined p.c"
                ),
                "./a.out",
            ),
            Mos6502 => ("cl65 -Oirs -t sim6502 p.c", "sim65 -x 900000000 p"),
            Z80 => (
                r#"sdcc -mz80 -c "$GLUE/z80.c" && sdcc -mz80 p.c z80.rel"#,
                "cat > in; echo run | timeout 60 sz80 -I 'if=rom[0x7fff],in=in,out=out' p.ihx > log; cat out",
            ),
            // simavr colours each line, and shows its end as a dot.
            Avr => (
                &*format!(r#"avr-gcc -Os -mmcu=atmega328p {STRICT} p.c "$GLUE/avr.c""#),
                r"timeout 60 simavr -m atmega328p -f 16000000 a.out 2>&1 > log | sed 's/\x1b[[0-9]*m//g; s/\.$//'",
            ),
        };
        match shell(folder, build, b"") {
            built if (built.status, built.stdout.len(), built.stderr.len()) == (0, 0, 0) => {
                shell(folder, simulate, input)
            }
            built => Ran { status: -1, ..built },
        }
    }

    /// Holds it to the interpreter. Only some have a status, and a stream for errors.
    fn check(self, folder: &Folder, arguments: &[&str], input: &[u8]) -> Result<(), String> {
        let mut interpreter = folder.command(MOUSE2C);
        let mut expected = run(interpreter.args(["run", "-q"]).args(arguments), input);
        expected.stderr = expected.stderr.split_inclusive('\n').take(1).collect();
        if matches!(self, Z80 | Avr) {
            expected.stdout.extend(std::mem::take(&mut expected.stderr).bytes());
            expected.status = 0;
        }
        match self.run(folder, input) {
            ran if ran == expected => Ok(()),
            ran => Err(format!("{arguments:?} on {self:?}: {ran:?}\nexpected {expected:?}")),
        }
    }
}

fn translate(folder: &Folder, arguments: &[&str]) -> Ran {
    folder.mouse2c(&[arguments, &["-q", "--runtime", "tiny", "-o", "p.c"]].concat(), "")
}

fn translated(source: &str, flags: &str) -> Folder {
    let folder = Folder::with("p.m83", source);
    let ran =
        translate(&folder, &Vec::from_iter(["p.m83"].into_iter().chain(flags.split_whitespace())));
    assert_eq!((ran.status, ran.stderr.as_str()), (0, ""));
    folder
}

fn check_source(machines: &[Machine], source: &str, flags: &str, input: &str) {
    let folder = translated(source, flags);
    let arguments = Vec::from_iter(["p.m83"].into_iter().chain(flags.split_whitespace()));
    for machine in machines.iter().filter(|machine| machine.is_here()) {
        machine.check(&folder, &arguments, input.as_bytes()).unwrap_or_else(|why| panic!("{why}"));
    }
}

/// Every `step`th case that the tiny runtime accepts, at one level or another.
fn check_cases(machine: Machine, step: usize) {
    let cases = Vec::from_iter(cases().into_iter().step_by(step).enumerate());
    check_all(&cases, |(index, case)| {
        let (source, input) = (case.bytes("source"), case.bytes("stdin"));
        let file = case.text("file").unwrap_or("prog.mse");
        let dialect = case.text("dialect").into_iter().flat_map(|name| ["--dialect", name]);
        let level = ["-O2", "-O1", "-O2", "-O0", "-O2"][index % 5];
        let arguments =
            Vec::from_iter([file, level].into_iter().chain(LIMITS.split(' ')).chain(dialect));
        let folder = Folder::with(file, &source);
        // It neither converts nor escapes input that is not UTF-8, and its stack is shorter.
        let is_comparable = case.list("flags").is_empty()
            && source.len() <= 4000
            && str::from_utf8(&input).is_ok()
            && !case.list("stderr").contains(&"stack overflow");
        // cc65 allows a function 256 bytes of parameters.
        let is_comparable =
            is_comparable && (machine, &*case.name) != (Mos6502, "many-cases-in-a-table");
        match is_comparable && translate(&folder, &arguments).status == 0 {
            true => machine.check(&folder, &arguments, &input),
            false => Ok(()),
        }
        .map_err(|why| format!("{}: {why}", case.name))
    });
}

#[test]
fn cases_on_the_host() {
    check_cases(Host, if is_ci() { 1 } else { 4 });
}

#[test]
fn cases_on_the_6502() {
    if Mos6502.is_here() {
        check_cases(Mos6502, 1);
    }
}

#[test]
fn examples_on_each_machine() {
    let runs = [Mos6502, Z80].into_iter().flat_map(|each| [(each, "hanoi.m79"), (each, "gcd.m83")]);
    for (machine, name) in runs.chain([(Avr, "hanoi.m79")]).filter(|(each, _)| each.is_here()) {
        let (folder, path) = (Folder::new(), root().join("examples").join(name));
        translate(&folder, &[path.to_str().unwrap()]).ok();
        let ran = machine.run(&folder, &fs::read(path.with_extension("in")).unwrap_or_default());
        assert_eq!(
            ran.ok(),
            fs::read_to_string(path.with_extension("out")).unwrap(),
            "{machine:?}"
        );
    }
}

#[test]
fn arithmetic_wraps_at_each_width() {
    let operators = ["+", "-", "*", "/", "\\", "<", "=", ">"];
    let each = |right: &str| operators.map(|op| format!("Y. {right} {op} ! \" \" ")).concat();
    let rights = ["X.", "2", "256", "0 1 -", "32767", "32768", "70000", "2147483649"].map(each);
    let source = format!("( ? Y: ? X: {} \"!\" )", rights.concat());
    let edges = ["-2147483647", "-32768", "-7", "-1", "5", "32767", "40000", "2147483647"];
    let input = edges.map(|y| edges.map(|x| format!("{y} {x}\n")).concat()).concat();
    let input = input + "-2147483648 -1";
    for bits in ["--int-bits 16", "--int-bits 32"] {
        check_source(&[Host, Mos6502, Z80], &source, bits, &input);
    }
    check_source(&[Host, Mos6502], &source, "--int-bits 16 -O1", &input);
    check_source(&[Host], &source, "--int-bits 64", &input);
}

#[test]
fn constants_keep_all_of_their_64_bits() {
    let constants = ["4294967297", "4294967298", "0 2147483648 -", "0 3000000000 -", "6442450944"];
    let each = |constant| {
        ["+", "-", "*", "/", "\\", "<", "="].map(|op| {
            format!(
                "X. C: X. [ C. {constant} {op} C: ] C. ! \" \" X. 10 \\ {constant} {op} ! \" \" "
            )
        })
    };
    let source = format!("( ? X: {} )", constants.map(each).as_flattened().concat());
    check_source(&[Host, Z80], &source, "--int-bits 64", "3 -7 8589934595");
}

#[test]
fn operands_that_c_takes_for_ints_are_widened() {
    let each = ["+", "-", "*", "/", "\\"]
        .map(|op| format!("Y. [ 30000 | 0 500 - ] X. [ 3 | 0 20000 - ] {op} ! \" \" "));
    let source = format!("( ? Y: ? X: {} )", each.concat());
    check_source(&[Host, Mos6502, Z80], &source, "--int-bits 32", "0 0 0 1 1 0 1 1");
}

#[test]
fn line_directives_stay_out_of_long_statements() {
    let source = format!("\"{}\" ? X: X. {} !", "hello ".repeat(20), "X. * X. + ".repeat(9));
    let folder = translated(&source, "--int-bits 16 -g");
    for machine in [Host, Mos6502, Z80].into_iter().filter(|machine| machine.is_here()) {
        machine.check(&folder, &["p.m83", "--int-bits", "16"], b"2").unwrap();
    }
}

#[test]
fn a_number_takes_the_rest_of_its_line_only_if_that_is_blank() {
    let input = format!("\u{feff}1 \t\r\na2 \t  b3{}c+4 d5e", " ".repeat(700));
    let source = "( ? ! ( ?' C: C. ! \",\" 33 C. - ^ ) )";
    check_source(&[Host, Mos6502], source, "--int-bits 16", &input);
    let long = format!("1 {}\u{e9}x", "x".repeat(39));
    for input in ["1 -\u{e9}x y", "1 \u{fec0}", "1 ab\x7fc", &long] {
        check_source(&[Host, Mos6502], "? ! ? !", "--int-bits 16", input);
    }
}

#[test]
fn every_byte_can_be_printed() {
    let source = "\"a\0b\u{e9}??/\x01\u{200e}\" 0 ( I. 256 < ^ I. !' I. 1 + I: )";
    check_source(&[Host, Mos6502, Z80], source, "--int-bits 16", "");
}

#[test]
fn errors_are_located_on_each_machine() {
    let source = "#R,3; $R 1% n: 6 n. / ! \"!\" #R,n. 1 -; @";
    check_source(&[Host, Mos6502, Z80, Avr], source, "--int-bits 16", "");
}

#[test]
fn the_stack_has_the_size_that_is_asked_for() {
    let folder = translated("( ? ^ 7 )", "--stack 3");
    assert!(folder.read("p.c").contains("RAM: 6 bytes"));
    Host.run(&folder, b"1 1 1 0").ok();
    Host.run(&folder, b"1 1 1 1 0").fails(1, "p.m83:1:7: error: stack overflow");
}

#[test]
fn storage_is_absent_where_it_is_not_needed() {
    let code = translated("? X: X. X. * !", "").read("p.c");
    assert!(code.contains("RAM: 0 bytes") && !code.contains("memory[") && !code.contains("stack["));
}

#[test]
fn a_recursion_stops_before_it_outgrows_the_machine() {
    let folder = translated("#R; $R #R; 1 ! @", "--int-bits 32 --max-depth 30000");
    if Mos6502.is_here() {
        Mos6502.run(&folder, b"").fails(1, "p.m83:1:5: error: out of memory");
    }
    for machine in [Z80, Avr].into_iter().filter(|machine| machine.is_here()) {
        assert_eq!(machine.run(&folder, b"").ok(), "p.m83:1:5: error: out of memory\n");
    }
}

#[test]
fn what_a_recursion_calls_has_room_too() {
    let letters = Vec::from_iter(('A'..='Y').filter(|&letter| letter != 'R'));
    let link = |pair: &[char]| format!("${} #{}; \".\" @ ", pair[0], pair[1]);
    let chain = String::from_iter(letters.windows(2).map(link));
    if Mos6502.is_here() {
        let source = format!("#R; $R #A; #R; 1 ! @ {chain} $Y 12345 ! @");
        Mos6502.run(&translated(&source, "--max-depth 1000"), b"").fails(1, "out of memory");
    }
    if Avr.is_here() {
        // Each line has the sum of the cells that C's stack would reach first.
        let source = "#R; $R 4000000000000000000 ! \" \" 0 0 : 2 1 : \
            ( 1 . 200 < ^ 1 . . 0 . + 0 : 1 . 1 + 1 : ) 0 . ! \"!\" #R; 1 ! @";
        let folder = translated(source, "--int-bits 64 --memory 200 --max-depth 300 -O1");
        let output = Avr.run(&folder, b"").ok();
        let rest = output.trim_start_matches("4000000000000000000 0\n");
        assert!(rest.len() < output.len() && rest == "p.m83:1:5: error: out of memory\n", "{rest}");
    }
}

#[test]
fn a_long_recursive_macro_fits_in_a_frame_of_cc65() {
    let source = format!("9 #R; ! $R ( ? ^ 1 ) {} ? [ #R; ] @", "3 + 2 - ".repeat(100));
    check_source(&[Mos6502], &source, "--int-bits 32 -O0", "0 1 0 0");
}

#[test]
fn on_the_avr_strings_stay_in_flash() {
    if Avr.is_here() {
        let folder = translated("\"Which? \" 9 ? / . !", "");
        let sizes =
            shell(&folder, "avr-gcc -Os -mmcu=atmega328p -c p.c && avr-size -A p.o", b"").ok();
        assert!(sizes.contains(".progmem") && !sizes.contains(".rodata"), "{sizes}");
    }
}

#[test]
fn a_user_supplies_the_machine_and_calls_the_program() {
    let folder = translated("C. 1 + C: C. ! 5 ?' 50 + : 7 ( ?' ^ #D; ) $D 6 ?' 48 - / ! $ @", "");
    folder.write(
        "host.c",
        r#"#include <stdio.h>
        int mouse_run(void);
        static const char *input = "aa3aa0";
        void mouse_put(unsigned char byte) { putchar(byte); }
        int mouse_get(void) { return *input++; }
        int main(void) { printf(" %d ", mouse_run()); printf("%d", mouse_run()); }"#,
    );
    let compilers = ["cc -std=c99", "clang", "c++ -x c++", "clang++ -x c++"].into_iter();
    for compiler in compilers.filter(|each| has_tool(each.split(' ').next().unwrap())) {
        let flags = format!("{STRICT} -O2 -DMOUSE_OWN_MACHINE -DMOUSE_NO_MAIN");
        silently(&folder, &format!("{compiler} {flags} -c p.c && cc host.c p.o"));
        let printed = shell(&folder, "./a.out", b"").ok();
        assert_eq!(printed, "12 0 1p.m83:1:56: error: division by zero\n1", "{compiler}");
    }
    if Avr.is_here() {
        let serial =
            "extern struct S { void begin(long), write(char); int available(), read(); } Serial;";
        folder.write("Arduino.h", serial);
        let compile = format!("avr-gcc -mmcu=atmega328p {STRICT} -DARDUINO -c");
        silently(&folder, &format!(r#"{compile} -include Arduino.h -x c++ "$GLUE/sketch.ino""#));
        silently(&folder, &format!("{compile} p.c"));
    }
    if has_tool(MINGW) {
        silently(&folder, &format!("{MINGW} {STRICT} p.c"));
    }
}

#[test]
fn the_end_of_the_input_is_forgotten_between_runs() {
    let folder = translated("?' !", "");
    folder.write(
        "host.c",
        r"#include <stdio.h>
        int mouse_run(void);
        static int byte = -1;
        void mouse_put(unsigned char digit) { putchar(digit); }
        int mouse_get(void) { return byte; }
        int main(void) { mouse_run(); byte = 65; return mouse_run(); }",
    );
    silently(&folder, "cc -DMOUSE_OWN_MACHINE -DMOUSE_NO_MAIN host.c p.c");
    assert_eq!(shell(&folder, "./a.out", b"").ok(), "-165");
}

#[cfg(target_os = "linux")]
#[test]
fn a_hosted_program_reports_what_it_cannot_write_or_read() {
    let folder = translated("?' !'", "");
    Host.run(&folder, b"").ok();
    shell(&folder, "./a.out > /dev/full", b"")
        .fails(1, "p.m83:1:4: error: cannot write the output");
    shell(&folder, "./a.out 0> /dev/null", b"").fails(1, "p.m83:1:1: error: cannot read the input");
}

#[test]
fn what_it_cannot_do_is_refused_with_the_reason() {
    let folder = Folder::with("p.m83", "1 !");
    folder.write("real.mse", "0.5 &SQRT !");
    folder.write("trace.m83", "1 { !");
    translate(&folder, &["real.mse"]).fails(2, "has no floating point");
    translate(&folder, &["trace.m83"]).fails(2, "trace.m83:1:3");
    translate(&folder, &["p.m83", "--trace"]).fails(2, "cannot trace");
    translate(&folder, &["p.m83", "--max-depth", "1259"]).fails(2, "`--max-depth 1258`");
    translate(&folder, &["p.m83", "--emit", "rust"]).fails(2, "only C has a tiny runtime");
    folder.mouse2c(&["p.m83", "--stack", "9"], "").fails(2, "only for `--runtime tiny`");
    assert!(!folder.path("p.c").exists());
}
