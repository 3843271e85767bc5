//! Has real compilers check the text of many translations. They build nothing, so it is quick.

use std::path::Path;
use std::process::Command;

use fastrand::Rng;

use super::judge::Trial;
use super::programs::{cases, swarm};
use super::{amount, seed};
use crate::{Level, Options, Program, Target};

/// Programs for one run of each compiler.
const BATCH: usize = 30;

#[test]
fn translations_compile_without_a_warning() {
    let (seeds, mut random) = (cases::seeds(), Rng::with_seed(seed()));
    let mut make = |index| match index % 2 {
        0 => swarm::trial(&mut random),
        _ => cases::edited(&seeds, &mut random),
    };
    let trials = Vec::from_iter((0..amount(60)).map(&mut make));
    trials.chunks(BATCH).for_each(|batch| crate::translate::with_room(|| check(batch)));
}

fn check(trials: &[Trial]) {
    let (folder, mut c_files, mut modules) = (tempfile::tempdir().unwrap(), vec![], String::new());
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    for (index, Trial { source, options, .. }) in trials.iter().enumerate() {
        let level = [Level::Readable, Level::Fast][index / 2 % 2];
        let tiny = Options { dialect: options.dialect, level, ..Options::tiny() };
        let forms = [
            (options.clone().level(Level::Readable), Target::C),
            (options.clone().level(Level::Fast), Target::C),
            (tiny, Target::C),
            (options.clone().level(level), [Target::Rust, Target::RustModule][index / 4 % 2]),
        ];
        for (form, (options, target)) in forms.into_iter().enumerate() {
            let Ok(program) = Program::parse("p.mse", source.as_bytes(), &options) else {
                continue;
            };
            let name = format!("p{index}_{form}");
            let file = format!("{name}.{}", if target == Target::C { "c" } else { "rs" });
            write(&file, &program.translate(target));
            match target {
                Target::C => c_files.push(file),
                _ => modules += &format!("pub mod {name};\n"),
            }
        }
    }
    write("lib.rs", &modules);
    let cc = "cc -fsyntax-only -std=c99 -Wall -Wextra -pedantic -Werror";
    let rustc =
        "rustc --edition=2021 --crate-type=lib --emit=metadata -Dwarnings -Adead_code lib.rs";
    for command in [&format!("{cc} {}", c_files.join(" ")), rustc] {
        if let Err(complaint) = run(command, folder.path()) {
            let is_named = |(index, _): &(usize, _)| complaint.contains(&format!("p{index}_"));
            let blamed = trials.iter().enumerate().filter(is_named);
            let blamed = blamed.map(|(index, trial)| format!("p{index}: {trial}\n"));
            panic!("{complaint}\n{}", String::from_iter(blamed));
        }
    }
}

fn run(command: &str, folder: &Path) -> Result<(), String> {
    let words = Vec::from_iter(command.split_whitespace());
    let ran = Command::new(words[0]).args(&words[1..]).current_dir(folder).output().unwrap();
    if ran.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&ran.stderr).into()) }
}
