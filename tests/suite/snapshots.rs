//! What people read: generated code and diagnostics, each beside its source.

use mouse2c::{Level, Options, Program, Target};

#[track_caller]
fn snapshot(name: &str, source: &str, result: &str) {
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!(name, format!("{source}\n\n---\n\n{result}"));
    });
}

/// The program's own part of the output, without the runtime.
#[track_caller]
fn code(name: &str, target: Target, options: &Options, source: &str) {
    let text = Program::parse("prog.mse", source.as_bytes(), options).unwrap().translate(target);
    let own = match target {
        Target::C => {
            text.split("/* ---- The ").nth(1).unwrap().split_once("\n\n").unwrap().1.trim_end()
        }
        _ => text.split_once("rustfmt::skip").unwrap().0.rsplit_once('\n').unwrap().0,
    };
    snapshot(name, source, own);
}

#[track_caller]
fn diagnostics(name: &str, file: &str, source: &str) {
    snapshot(
        name,
        source,
        &Program::parse(file, source.as_bytes(), &Options::new()).unwrap_err().to_string(),
    );
}

const GCD: &str =
    "#G,?,?; ! \"!\"\n~ Euclid's algorithm.\n$G 1% a: 2% b: ( b. ^ a. b. \\ b. a: b: ) a. @";
const CHAIN: &str = "#R,?,\".\";\n$R 1% n: n. [ 2% #R,n. 1 -,2% n. !; ] @";

#[test]
fn c() {
    code("c_function", Target::C, &Options::new(), GCD);
    code("c_closures", Target::C, &Options::new(), CHAIN);
    code("c_stack_and_memory", Target::C, &Options::new(), "0 ( ? X: X. ^ X. ) ( X: X. ^ X. . ! )");
    code("c_plain", Target::C, &Options::new().optimise(false), "#T,2; $T 1% X: X. [ X. ! ] @");
    code(
        "c_2002",
        Target::C,
        &Options::new(),
        "0 I: ( I. 9 < ^ I. &DUP &SQRT &SWAP &STO I. 1 + I: ) ? &RCL !",
    );
}

#[test]
fn rust() {
    code("rust_program", Target::Rust, &Options::new(), CHAIN);
    code("rust_module", Target::RustModule, &Options::new(), GCD);
}

#[test]
fn readable() {
    let options = Options::new().level(Level::Readable);
    for (name, source) in [
        (
            "sort",
            include_str!("../../examples/sort.m83").replacen('\n', " mouse2c: dialect=83\n", 1),
        ),
        ("life", include_str!("../../examples/life.mse").to_owned()),
    ] {
        code(&format!("{name}_in_c"), Target::C, &options, &source);
        code(&format!("{name}_in_rust"), Target::Rust, &options, &source);
    }
}

#[test]
fn a_program_carries_only_the_runtime_it_uses() {
    let translate = |source: &str, target| {
        Program::parse("p.m02", source.as_bytes(), &Options::new()).unwrap().translate(target)
    };
    for target in [Target::C, Target::Rust, Target::RustModule] {
        let (small, large) =
            (translate("? &TIME + !", target), translate("&RAND &SIN &YEAR &FOPEN {", target));
        for part in ["16807", "_sin", "localtime", "file_open", "trace_line"] {
            assert!(!small.contains(part) && large.contains(part), "{part} in {target:?}");
        }
        assert!(!small.contains("unsafe"));
    }
}

#[test]
fn errors() {
    diagnostics("errors_several", "p.m83", "1 ) 2 , #Q; ^ 1% @\n3 [ ( ] ) 4 | \"open");
    diagnostics("errors_unclosed", "p.m83", "#A; #B;\n$A 1 [ 2 ( 3 ^ @\n$B #A,@; @");
    diagnostics("errors_words", "p.m02", "4 &SQROOT 1 [ &DUP\"twice\" ] &GAME2&");
    diagnostics("errors_other_dialects", "p.m83", "4 &SQRT _");
    diagnostics("errors_in_79", "p.m79", "#A,1; $A 1% 2 < @");
    diagnostics("errors_pasted", "p.m83", "( “1” ↑ 2 − )");
    diagnostics("errors_dialect_comment", "p.mse", "~ mouse2c: dialect=85\n1 !");
}

#[test]
fn one_slip_is_one_error() {
    for source in [
        "1 [ ( ] )",
        "( 1 [ 2 | 3 ) ]",
        "( 1 [ 2 ) 3 | 4 ]",
        "1 ^ 2 ^ )",
        "A,1,2; $A @",
        "1 2 | 3 ]",
        "#A; ( 1 [ \"open ] ) $A @",
        "#A,&SQROOT,2; $A @",
        "4 &SQRT! &DUP",
    ] {
        let error = Program::parse("p.m02", source.as_bytes(), &Options::new()).unwrap_err();
        assert_eq!(error.diagnostics().len(), 1, "{error}");
    }
}
