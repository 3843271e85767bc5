//! A macro keeps the name that its calls give it, unless C has a use for that name.

use std::collections::BTreeSet;

use mouse2c::{Dialect, Level, Options, Program, Target};

use crate::support::{Folder, check_all, has_tool, run};

/// What the C function is called, for a macro whose calls spell `words` in CamelCase.
fn function_name(words: &str) -> String {
    let capitalised = |word: &str| word[..1].to_uppercase() + &word[1..];
    let title: String = words.split('_').map(capitalised).collect();
    let source = format!("#{title}; ${} ? ! @", &title[..1]);
    let options = Options::new().dialect(Dialect::Mouse83).level(Level::Plain);
    let code = Program::parse("p.mse", source.as_bytes(), &options).unwrap().translate(Target::C);
    let after_main = code.split_once("static void main_program(void);\nstatic void ").unwrap().1;
    after_main.split('(').next().unwrap().to_owned()
}

#[test]
fn a_title_becomes_snake_case_where_that_is_free() {
    let names = ["quicksort", "print_row", "stat", "class", "fetch", "main_program", "jnl"]
        .map(function_name);
    assert_eq!(
        names,
        [
            "quicksort",
            "print_row",
            "macro_stat",
            "macro_class",
            "macro_fetch",
            "main_program_2",
            "macro_jnl"
        ]
    );
}

#[test]
fn no_identifier_of_the_headers_can_collide() {
    let mut compilers = vec!["cc", "cc -D_GNU_SOURCE"];
    let others = ["clang", "x86_64-w64-mingw32-gcc", "c++ -x c++ -std=c++20"];
    compilers.extend(others.into_iter().filter(|tool| has_tool(tool.split(' ').next().unwrap())));
    let folder = Folder::new();
    folder.mouse2c(&["runtime", "."], "").ok();
    let shell = |command: String| run(folder.command("sh").args(["-c", &command]), "");

    let mut identifiers = BTreeSet::new();
    for compiler in &compilers {
        let text = shell(format!("{compiler} -E -dD mouse.c")).ok();
        let can_be_spelt = |word: &&str| {
            word.split('_')
                .all(|part| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_lowercase()))
        };
        let words = text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(can_be_spelt);
        identifiers.extend(words.map(str::to_owned));
    }
    assert!(identifiers.len() > 1000);
    let names: BTreeSet<_> =
        identifiers.iter().map(|identifier| function_name(identifier)).collect();
    // In C++ an overloaded function has no type, and a call might choose the other.
    let definition = |name| {
        format!(
            "struct {name} {{ int r1; }}; static inline void {name}(void) {{}} \
             typedef __typeof__(&{name}) Type_of_{name};\n"
        )
    };
    folder.write(
        "all.c",
        format!("#include \"mouse.c\"\n{}", names.iter().map(definition).collect::<String>()),
    );
    check_all(&compilers, |compiler| {
        let built = shell(format!("{compiler} -Werror -fsyntax-only all.c"));
        if built.status == 0 { Ok(()) } else { Err(built.stderr) }
    });
}
