//! The manual tells the truth.
//!
//! A block marked `mouse NAME` is a program, and one marked `c from NAME` is part of its `-O1`
//! translation. In a block marked `console`, each `$` line is run in a folder that holds the page's
//! programs and the examples, and must print what follows it. Times are not compared, and lines
//! that start with a prompt are typed into the command.
#![cfg(unix)]

use std::fs;
use std::path::PathBuf;

use crate::support::{Folder, all_words, check_all, path_with_mouse2c, root, run};

const PROMPTS: [&str; 3] = ["(mouse) ", "> ", "... "];

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([root().join("README.md")])
        .collect()
}

fn without_times(text: &str) -> Vec<String> {
    let is_measured = |line: &str| line.contains(" ms ");
    let line = |line: &str| {
        if is_measured(line) {
            line.split_whitespace().take(3).collect()
        } else {
            line.trim_end().to_owned()
        }
    };
    text.trim_end().lines().map(line).collect()
}

fn check_page(page: &PathBuf) -> Result<(), String> {
    let (folder, text) = (Folder::new(), fs::read_to_string(page).unwrap());
    std::os::unix::fs::symlink(root().join("examples"), folder.path("examples")).unwrap();
    let (mut programs, mut commands) = (Vec::new(), String::new());
    for (kind, block) in
        text.split("\n```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
    {
        if let Some(name) = kind.strip_prefix("mouse") {
            folder.write(name.trim(), format!("{block}\n"));
            programs.push(name.trim());
        } else if let Some(name) = kind.strip_prefix("c from ") {
            let code = folder.mouse2c(&[name, "-O1", "-o", "-"], "").ok();
            commands += name;
            code.contains(block)
                .then_some(())
                .ok_or(format!("{}: {name} becomes\n{code}", page.display()))?;
        } else if kind == "console" {
            for session in format!("\n{block}").split("\n$ ").skip(1) {
                let (command, shown) = session.split_once('\n').unwrap_or((session, ""));
                let typed = |line: &str| {
                    PROMPTS.iter().find_map(|prompt| {
                        format!("{line} ")
                            .strip_prefix(prompt)
                            .map(|rest| format!("{}\n", rest.trim()))
                    })
                };
                let expected: String = shown
                    .lines()
                    .filter(|line| typed(line).is_none())
                    .map(|line| format!("{line}\n"))
                    .collect();
                let input: String = shown.lines().filter_map(typed).collect();
                let ran = run(
                    folder
                        .command("sh")
                        .args(["-c", &format!("exec 2>&1; {command}")])
                        .env("PATH", path_with_mouse2c()),
                    input,
                );
                commands += command;
                if without_times(&ran.text()) != without_times(&expected) {
                    return Err(format!("{}: `{command}` prints\n{}", page.display(), ran.text()));
                }
            }
        }
    }
    let unused = programs.into_iter().find(|name| !commands.contains(name));
    unused.map_or(Ok(()), |name| Err(format!("{}: {name} is never run", page.display())))
}

#[test]
fn transcripts_are_real() {
    let mut pages = pages();
    pages.retain(|page| !page.ends_with("small-machines.md") || crate::tiny::has_simulators());
    check_all(&pages, check_page);
}

#[test]
fn the_language_page_lists_every_word() {
    let page = fs::read_to_string(root().join("docs/language.md")).unwrap();
    let words = all_words();
    assert!(words.len() > 100);
    assert_eq!(words.into_iter().find(|word| !page.contains(&format!("`{word}`"))), None);
}
