//! `mouse2c check`, and the interpreter's chain of calls.

use serde_json::{Value, json};

use crate::support::{Folder, root};

fn findings(file: &str, source: &str) -> Vec<String> {
    let report: Value = serde_json::from_slice(
        &Folder::with(file, source).mouse2c(&["check", "--json", file], "").stdout,
    )
    .unwrap();
    let line = |found: &Value| {
        format!("{}:{} {}", found["line"], found["column"], found["message"].as_str().unwrap())
    };
    report[0]["diagnostics"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn each_lint_finds_its_fault() {
    for (source, finding) in [
        ("1 2 + +", "1:7 stack underflow whenever this is reached"),
        ("1 #A; $A + @", "1:10 stack underflow whenever this is reached"),
        ("1 2 #A; #A; $A + @", "1:9 stack underflow whenever this is reached"),
        ("#A,1; $A 1% 2% @", "1:14 no call of A supplies parameter 2"),
        ("1 ! $A @", "1:5 macro A is never called"),
        ("( \"x\" ) 1 !", "1:9 unreachable code"),
        ("#A; $A ? [ @ 1 ! ] @", "1:14 unreachable code"),
        ("5 N: #A; $A N. ! @", "1:13 local variable `N` is read before it is written"),
    ] {
        assert_eq!(findings("p.m83", source), [finding], "{source}");
    }
}

#[test]
fn idioms_pass_in_silence() {
    for source in [
        "$G 1% 2% + @ $H #G,1,2; @",
        "#C; #C; $C n. 1 + n: n. ! @",
        "0 I: ( I. [ + ] 1 I. 1 + I: I. 5 < ^ ) !",
        "#A; $A ( ? [ @ ] ) @",
        "0 [ \"a comment\" ] ? [ 1 ] ? [ ! ]",
        "3 4 #H; ! $H a: b: a. b. * @",
    ] {
        assert_eq!(findings("p.m83", source), [""; 0], "{source}");
    }
    for folder in ["examples", "benches/kernels", "benches/programs", "benches/everyday"] {
        let ran = Folder::new().mouse2c(&["check", root().join(folder).to_str().unwrap()], "");
        assert_eq!((ran.status, ran.stderr.as_str()), (0, ""));
    }
}

#[test]
fn only_errors_fail_and_every_file_is_checked() {
    let folder = Folder::with("bad.m83", "(");
    folder.write("odd.mse", "1.5 +");
    let warned = folder.mouse2c(&["check", "odd.mse"], "");
    assert_eq!(warned.ok(), "odd.mse: dialect 2002, because it has a number with a fraction\n");
    assert!(
        warned.stderr.starts_with("warning: stack underflow") && !warned.stderr.contains('\x1b')
    );
    folder.mouse2c(&["check", "bad.m83", "missing.m83", "odd.mse"], "").fails(2, "odd.mse:1:5");
}

#[test]
fn explain_gives_effects_and_reasons() {
    let folder =
        Folder::with("p.m83", "7 #A,1,\"x\"; #D,3; $A 2% 1% + 1% @ $D 1% [ 0 #D,1% 1 -; ] @");
    let report: Value =
        serde_json::from_str(&folder.mouse2c(&["check", "--explain", "--json", "p.m83"], "").ok())
            .unwrap();
    let parameters = json!([
        { "number": 1, "passed_by": "value", "reason": "it only computes, and its value cannot change" },
        { "number": 2, "passed_by": "value", "reason": "the macro only runs it on entry, so the caller can" },
    ]);
    assert_eq!(
        report[0]["macros"][0],
        json!({ "name": "A", "takes": 1, "leaves": 2, "returns": true, "parameters": parameters })
    );
    assert_eq!(report[0]["macros"][1]["takes"], Value::Null);
}

#[test]
fn explain_gives_the_versions_and_the_line_that_leaves_the_fast_one() {
    let explain = |source: &str| {
        let ran =
            Folder::with("p.m83", source).mouse2c(&["check", "--explain", "--json", "p.m83"], "");
        serde_json::from_slice::<Value>(&ran.stdout).unwrap()[0]["versions"].take()
    };
    let alone =
        json!({ "summary": "only general, as it has no loop or recursion", "obstacles": [] });
    assert_eq!(explain("? !"), alone);
    let guarded = json!({ "summary": "fast, and general in case a guard fails", "obstacles": [] });
    assert_eq!(explain("( ? ^ ? ? : )"), guarded);
    let tracing = json!([{ "line": 2, "reason": "`{` leaves the fast version" }]);
    assert_eq!(explain("( ? ^ ? ? :\n? [ { ] )")["obstacles"], tracing);
}

#[test]
fn an_error_shows_the_chain_of_calls() {
    let folder = Folder::with("p.m83", "#A,1 0 /;\n$A #B,1%; @\n$B 1% @");
    let expected = "p.m83:1:8: error: division by zero
  in parameter 1 of macro A, used at p.m83:2:8
  in parameter 1 of macro B, used at p.m83:3:5
  in macro B, called at p.m83:2:4
  in macro A, called at p.m83:1:1
";
    assert_eq!(folder.mouse2c(&["run", "p.m83"], "").stderr, expected);
    folder.write("deep.m83", "#R; $R #R; @");
    folder.mouse2c(&["run", "deep.m83"], "").fails(1, "\n  ... 99980 more ...\n");
}
