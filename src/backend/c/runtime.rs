//! The C runtime, whose one source is both embedded in programs and written out as a library.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use askama::Template;

use crate::backend::runtime::{Runtime, joined, pruned, without_markers};

/// Goes up whenever a program written for the previous header would not work with this one.
pub(crate) const VERSION: u32 = 1;

macro_rules! sources {
    ($($name:literal),*) => { [$(include_str!(concat!("../../../runtime/c/", $name))),*] };
}

const INTERFACE: [&str; 4] = sources!["compiler.h", "routines.h", "operators.h", "words.h"];
const IMPLEMENTATION: [&str; 15] = sources![
    "system.c",
    "timer.c",
    "output.c",
    "input.c",
    "numbers.c",
    "settings.c",
    "restart.c",
    "journal.c",
    "deep.c",
    "real.c",
    "maths.c",
    "random.c",
    "clock.c",
    "files.c",
    "trace.c"
];

pub(crate) static RUNTIME: LazyLock<Runtime> =
    LazyLock::new(|| Runtime::new(&[&INTERFACE[..], &IMPLEMENTATION].concat()));

/// What it takes to define `names`: of the header, and of the source file.
pub(super) fn needed(names: &BTreeSet<String>) -> [String; 2] {
    let items = RUNTIME.needed(names.iter().map(String::as_str));
    let (interface, rest): (Vec<_>, Vec<_>) =
        items.iter().partition(|item| item.file < INTERFACE.len());
    [interface, rest].map(|part| pruned(&joined(part), &items))
}

#[derive(Template)]
#[template(path = "c/mouse.h", escape = "none")]
struct Header;

#[derive(Template)]
#[template(path = "c/mouse.c", escape = "none")]
struct Source;

/// The library's files, by name.
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command line writes them"))]
pub(crate) fn library() -> [(&'static str, String); 2] {
    [("mouse.h", format!("{Header}\n")), ("mouse.c", Source.to_string())]
}
