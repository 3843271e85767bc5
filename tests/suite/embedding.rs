//! Generated C inside other people's programs.
#![cfg(unix)]

use crate::support::{Folder, all_words, check_all, has_tool, programs_in, run};

const STRICT: &str = "-Wall -Wextra -pedantic -Werror";

#[track_caller]
fn shell(folder: &Folder, script: &str, input: &str) -> String {
    run(folder.command("sh").args(["-c", script]), input).ok()
}

/// It needs the whole runtime, and has two versions.
fn every_word() -> String {
    let is_plain = |word: &&str| !["CONT", "EXIT", "QUIT"].contains(word) && !word.contains('"');
    let words = all_words().into_iter().filter(is_plain).map(|word| format!("? ? ? &{word} ! "));
    format!("( ? ^ ? ? : ) #R,1; {} {{ $R 1% [ #R,1% 1 -; ] @", String::from_iter(words))
}

#[test]
fn a_greeting_is_short() {
    for (name, level) in [("p.m83", "-O0"), ("p.m83", "-O2"), ("p.m02", "-O2")] {
        let code = Folder::with(name, "\"hi!\"").mouse2c(&[name, level, "-o", "-"], "").ok();
        assert!(code.lines().count() <= 150, "{code}");
    }
}

#[test]
fn it_compiles_as_cxx() {
    let mut compilers = vec![("c++", "c++11"), ("c++", "c++20"), ("clang++", "c++17")];
    compilers.retain(|(compiler, _)| has_tool(compiler));
    let words = Folder::with("words.m02", every_word());
    let mut programs = programs_in("examples");
    programs.push(words.path("words.m02"));
    let builds = programs.iter().flat_map(|path| ["-O0", "-O1", "-O2"].map(|level| (path, level)));
    let builds = Vec::from_iter(builds.enumerate());
    check_all(&builds, |(index, (path, level))| {
        let (folder, turn) = (Folder::new(), (index + index / 3) % compilers.len().max(1));
        let Some((compiler, standard)) = compilers.get(turn) else { return Ok(()) };
        folder.mouse2c(&[path.to_str().unwrap(), level, "-q", "-o", "p.c"], "").ok();
        let script = format!("{compiler} -x c++ -std={standard} {STRICT} -fsyntax-only p.c");
        match run(folder.command("sh").args(["-c", &script]), "") {
            built if built.status == 0 => Ok(()),
            built => Err(format!("{} at {level}: {}", path.display(), built.stderr)),
        }
    });
}

#[test]
fn either_side_of_the_library_may_be_cxx() {
    if has_tool("c++") {
        let folder = Folder::with("p.m02", "#R,?; $R 1% n: n. [ n. &SQRT ! #R,n. 1 -; ] @");
        folder.mouse2c(&["runtime", "."], "").ok();
        folder.mouse2c(&["p.m02", "--runtime", "link", "-o", "p.c"], "").ok();
        for (c, cxx) in [("mouse", "p"), ("p", "mouse")] {
            let build = format!("cc -c {c}.c && c++ {STRICT} -pthread {c}.o -x c++ {cxx}.c");
            assert_eq!(shell(&folder, &format!("{build} && ./a.out"), "1"), "1");
        }
    }
}

#[test]
fn self_contained_files_link_into_one_program() {
    let folder = Folder::with("a.m02", every_word());
    folder.write("b.m02", format!("? 2 * ! ? [ $ ] {}", every_word()));
    folder.write("host.c", "int a(void), b(void); int main(int n, char **v) { return v[n - 1][0] == 'a' ? a() : b(); }");
    for name in ["a", "b"] {
        folder.mouse2c(&[&format!("{name}.m02"), "-q", "-o", &format!("{name}.c")], "").ok();
        shell(&folder, &format!("cc -c -Dmain={name} {name}.c"), "");
    }
    assert_eq!(shell(&folder, "cc host.c a.o b.o -pthread -lm && ./a.out b", "21 1"), "42");
}
