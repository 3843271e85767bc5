//! The C runtime, whose one source is both embedded in programs and written out as a library.

use askama::Template;

use crate::backend::shake::{Language, Runtime};

/// Goes up whenever a program written for the previous header would not work with this one.
pub(crate) const VERSION: u32 = 1;

macro_rules! sources {
    ($($name:literal),*) => { [$(include_str!(concat!("../../../runtime/c/", $name))),*] };
}

const INTERFACE: [&str; 4] = sources!["compiler.h", "routines.h", "operators.h", "words.h"];
const IMPLEMENTATION: [&str; 13] = sources![
    "system.c",
    "output.c",
    "input.c",
    "numbers.c",
    "settings.c",
    "restart.c",
    "deep.c",
    "real.c",
    "maths.c",
    "random.c",
    "clock.c",
    "files.c",
    "trace.c"
];

pub(super) fn items() -> Runtime {
    Runtime::new(&[&INTERFACE[..], &IMPLEMENTATION].concat(), Language::C)
}

/// What `code` needs of the header, and of the source file.
pub(super) fn needed(runtime: &Runtime, code: &str) -> [String; 2] {
    runtime.needed(code, INTERFACE.len())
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
