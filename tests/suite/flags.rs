//! The flags that a C compiler gets, from the user and from mouse2c.
#![cfg(unix)]

use crate::support::{Folder, MOUSE2C, Ran, has_tool, root, run};

fn build(folder: &Folder, arguments: &[&str], variables: &[(&str, &str)]) -> Ran {
    run(folder.command(MOUSE2C).args(arguments).envs(variables.iter().copied()), "")
}

#[test]
fn the_linker_gets_its_flags_as_in_make() {
    let folder = Folder::with("p.m83", "1 !");
    let variables = [("CFLAGS", "-DFIRST"), ("LDFLAGS", "-L'a b'"), ("LDLIBS", "-lc")];
    for runtime in ["embed", "link"] {
        let built = build(&folder, &["p.m83", "-v", "--runtime", runtime], &variables);
        built.ok();
        let (before, link) = built.stderr.trim_end().rsplit_once('\n').unwrap();
        let places = ["-DFIRST", "-La b", "program.c", "-lc", "-lm"].map(|word| link.rfind(word));
        assert!(places[0].is_some() && places.is_sorted(), "{link}");
        assert!(!before.contains("-La b") && !before.contains(" -lc"), "{before}");
    }
    build(&folder, &["p.m83"], &[("LDLIBS", "-lno-such")]).fails(2, "no-such");
    build(&folder, &["p.m83"], &[("LDFLAGS", "'open")]).fails(2, "LDFLAGS is malformed");
}

#[test]
fn a_flag_that_would_change_results_is_left_out() {
    let folder = Folder::with("p.m02", "? 100000000000000000 + 100000000000000000 - ! ? 4 / !");
    let input = "3 4e-308";
    let expected = folder.mouse2c(&["run", "p.m02"], input).ok();
    for variable in [
        ("CFLAGS", "-Ofast"),
        ("CPPFLAGS", "-fsingle-precision-constant"),
        ("LDFLAGS", "-ffast-math"),
        ("CC", "cc -funsafe-math-optimizations"),
    ] {
        let flag = variable.1.trim_start_matches("cc ");
        build(&folder, &["p.m02"], &[variable]).fails(0, &format!("warning: `{flag}` is left out"));
        assert_eq!(run(&mut folder.command(folder.path("p")), input).ok(), expected, "{flag}");
    }
    folder.write("fast.sh", "exec cc \"$@\" -ffast-math");
    build(&folder, &["p.m02", "--cc", "sh fast.sh"], &[]).fails(0, "warning: results may differ");

    folder.write("whole.m83", "? 1 + !");
    assert_eq!(build(&folder, &["whole.m83"], &[("CFLAGS", "-ffast-math")]).stderr, "");
    build(&folder, &["whole.m83", "-O1"], &[("CFLAGS", "-fno-wrapv")]).fails(0, "is left out");
}

#[test]
fn what_a_tool_says_is_shown() {
    let folder = Folder::with("p.m83", "1 !");
    folder.write("fail.sh", "echo 'its own words' >&2; exit 3");
    folder.write("warn.sh", "echo \"seen: $*\" >&2; exec cc \"$@\"");
    let linked = ["p.m83", "--runtime", "link"];
    for arguments in [&linked[..1], &linked] {
        build(&folder, arguments, &[("CC", "sh fail.sh")]).fails(2, "its own words");
        build(&folder, arguments, &[("CC", "sh warn.sh")]).fails(0, "program.c");
    }
    build(&folder, &linked, &[("CC", "sh warn.sh")]).fails(0, "mouse.c");
    build(&folder, &linked, &[("AR", "sh fail.sh")]).fails(2, "its own words");
}

/// A limit on processor time ends the loop, so a busy machine changes nothing.
#[test]
fn an_endless_loop_does_not_end() {
    use std::os::unix::process::ExitStatusExt;
    let folder = Folder::with("p.m83", r#"? X: ( X. ^ X. 2 * 1 + 3 \ 1 + X: ) "done""#);
    for compiler in ["cc", "clang"].into_iter().filter(|name| has_tool(name)) {
        for level in ["-O1", "-O2"] {
            // The assumption came with C11.
            build(&folder, &["p.m83", level, "--cc", compiler], &[("CFLAGS", "-std=c11")]).ok();
            folder.write("input", "1");
            let mut shell = folder.command("sh");
            shell.args(["-c", "ulimit -c 0; ulimit -t 1; exec ./p < input"]);
            let ended = shell.output().unwrap();
            let is_cut_short = matches!(ended.status.signal(), Some(libc::SIGXCPU | libc::SIGKILL));
            assert!(is_cut_short && ended.stdout.is_empty(), "{compiler} {level}: {ended:?}");
        }
    }
}

#[test]
fn the_manual_lists_every_flag_that_is_passed() {
    let page = std::fs::read_to_string(root().join("docs/command-line.md")).unwrap();
    let table = page.split("| flags | when |").nth(1).unwrap().split("\n\n").next().unwrap();
    let listed: Vec<_> = table.split([' ', '`', '=']).collect();
    let folder = Folder::with("p.m83", "1 !");
    for arguments in [&["-O1"][..], &["-O0", "-g"]] {
        let said =
            build(&folder, &[&["p.m83", "-v"], arguments].concat(), &[("CFLAGS", "")]).stderr;
        let words = said.lines().last().unwrap().split([' ', '=']);
        let flags: Vec<_> = words.filter(|word| word.starts_with('-') && *word != "-o").collect();
        assert!(flags.len() > 3 && flags.iter().all(|flag| listed.contains(flag)), "{said}");
    }
}
