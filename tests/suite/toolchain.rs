//! Finding and driving compilers, and what the command line says about itself.

use crate::support::{Folder, MINGW, MOUSE2C, check_all, has_tool, is_available, run};

#[test]
fn a_missing_compiler_is_named_with_the_remedy() {
    let folder = Folder::with("p.m83", "1 !");
    let without_tools = |arguments: &[&str]| {
        run(folder.command(MOUSE2C).args(arguments).env("PATH", "").env_remove("RUSTC"), "")
    };
    without_tools(&["p.m83"]).fails(
        2,
        "no C compiler: `cc` was not found; install gcc or clang, or name one with --cc or CC",
    );
    without_tools(&["p.m83", "--backend", "rust"]).fails(2, "name a compiler with RUSTC");
    without_tools(&["p.m83", "-o", "p.c"]).ok();
}

#[cfg(unix)]
#[test]
fn the_compiler_may_have_arguments_and_flags() {
    let folder = Folder::with("p.m83", "1 !");
    folder.write("wrap per.sh", "echo \"$@\" >> log; exec \"$@\"");
    let mut command = folder.command(MOUSE2C);
    run(
        command.arg("p.m83").env("CC", "sh 'wrap per.sh' cc -DFIRST").env("CFLAGS", "-DLAST='a b'"),
        "",
    )
    .ok();
    let log = folder.read("log");
    assert!(log.starts_with("cc -DFIRST -O3") && log.contains("-DLAST=a b"), "{log}");
    run(command.args(["--cc", "cc"]), "").ok();
    assert_eq!(folder.read("log"), log);
}

#[cfg(unix)]
#[test]
fn flags_and_paths_reach_the_compiler_as_written() {
    let folder = Folder::with("p.m83", "1 !");
    folder.write("log.sh", "printf '%s ' \"$@\" >> log; shift; exec cc \"$@\"");
    let build = |flags| {
        let mut command = folder.command(MOUSE2C);
        run(command.arg("p.m83").env("CC", r"sh log.sh C:\tools\gcc").env("CFLAGS", flags), "")
    };
    build("-w").ok();
    let log = folder.read("log");
    assert!(log.contains(r"C:\tools\gcc ") && log.contains(" -w "), "{log}");
    build("-DOPEN='quote").fails(2, "CFLAGS is malformed");
}

#[test]
fn the_same_input_gives_the_same_executable_in_any_folder() {
    let mut ways: Vec<(&[&str], _)> = vec![
        (&[], ""),
        (&["-g", "--runtime", "link"], "-flto"),
        (&["--backend", "rust"], ""),
        (&["--backend", "rust", "-O0", "-g"], ""),
    ];
    if cfg!(target_os = "linux") {
        ways.push((&[], "-O0 -g -fsanitize=undefined"));
    }
    for arguments in [&["-g", "--cc", "clang"], &["-g", "--cc", "tcc"], &["-g", "--cc", MINGW]] {
        ways.extend(has_tool(arguments[2]).then_some((&arguments[..], "-O0")));
    }
    check_all(&ways, |(arguments, flags)| {
        let [here, there] = [(); 2].map(|()| Folder::with("p.m02", "? 1 &STO ? &RCL !"));
        // tcc cannot be kept from recording its working folder.
        let there = if arguments.contains(&"tcc") { &here } else { &there };
        let [first, second] = [(&here, "first"), (there, "second")].map(|(folder, name)| {
            let mut command = folder.command(MOUSE2C);
            run(command.args(["p.m02", "-o", name]).args(*arguments).env("CFLAGS", flags), "").ok();
            std::fs::read(folder.path(name)).unwrap()
        });
        if first == second { Ok(()) } else { Err(format!("{arguments:?} with {flags:?}")) }
    });
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn rounding_is_right_with_the_x87() {
    let folder = Folder::with("p.m02", "? &ROUND ! ? &ROUND ! ? &ROUND ! ? &ROUND !");
    let built = folder.mouse2c(&["p.m02", "--cc", "cc -m32"], "");
    if is_available("the 32-bit C library", built.status == 0) {
        let ran = run(&mut folder.command(folder.path("p")), "0.5 2.5 -1.5 0.49999999999999994");
        assert_eq!(ran.ok(), "13-20");
    }
}

#[test]
fn a_cross_compiler_builds_for_windows() {
    if has_tool(MINGW) {
        let folder = Folder::with(
            "p.m02",
            "#R; $R ? &SIN &DUP ! &!DEC &YEAR &RAND &FOPEN 1 &F? 1 &FREWIND { #R; @",
        );
        for runtime in ["embed", "link"] {
            let built = folder.mouse2c(&["p.m02", "--cc", MINGW, "--runtime", runtime, "-v"], "");
            assert!(built.status == 0 && !built.stderr.contains("-pthread"), "{built:?}");
            assert!(!built.stderr.contains("\nar "), "the host's archiver: {built:?}");
            assert_eq!(folder.names(""), ["p.exe", "p.m02"]);
            assert!(folder.read("p.exe").starts_with("MZ"));
        }
    }
}

#[test]
fn gdb_stops_on_a_line_of_mouse() {
    if has_tool("gdb") {
        let folder = Folder::with("p.m83", "\"one\"\n#A,2;\n$A 1% n:\n   n. 3 * !\n   @\n");
        folder.mouse2c(&["p.m83", "-g", "-O0", "-o", "p"], "").ok();
        let commands =
            ["break p.m83:4", "run", "list"].into_iter().flat_map(|command| ["-ex", command]);
        let session = run(
            folder
                .command("gdb")
                .args(["-batch", "-nx"])
                .args(commands)
                .arg("p")
                .env_remove("DEBUGINFOD_URLS"),
            "",
        )
        .ok();
        assert!(
            session.contains("Breakpoint 1, macro_a") && session.contains("4\t   n. 3 * !"),
            "{session}"
        );
    }
}

#[test]
fn help_completions_and_man_page() {
    let folder = Folder::new();
    assert!(folder.mouse2c(&["--help"], "").ok().contains("mouse2c prog.mse -o prog"));
    assert_eq!(
        folder.mouse2c(&["--version"], "").ok(),
        format!("mouse2c {}\n", env!("CARGO_PKG_VERSION"))
    );
    assert!(folder.mouse2c(&["completions", "bash"], "").ok().contains("--int-bits"));
    let page = folder.mouse2c(&["man"], "").ok();
    assert!(page.contains(".TH mouse2c 1") && page.contains("against"));
    let help = folder.mouse2c(&["run", "--help"], "").ok();
    assert!(help.contains("--dialect") && !help.contains("--cc") && !help.contains("-O"), "{help}");
    folder.mouse2c(&["run", "-O1", "--cc", "none", "-"], "").ok();
    folder.mouse2c(&[], "").fails(2, "Usage");
    folder.mouse2c(&["run", "p", "--dialect", "85"], "").fails(2, "83-cpm");
    folder.mouse2c(&["-o", "p", "run", "p"], "").fails(2, "a command comes first");
}
