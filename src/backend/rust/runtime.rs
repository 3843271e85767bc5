//! The Rust runtime, whose one source is both compiled into the interpreter and embedded in output.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use crate::backend::runtime::{Runtime, joined};

macro_rules! sources {
    ($($name:literal),*) => { [$(include_str!(concat!("../../../runtime/rust/", $name, ".rs"))),*] };
}

/// What the runtime's files get from their parent module.
const SYSTEM: &str = "//: each line\nuse std::fs::File;\nuse std::io::stderr;\n";

const FILES: [&str; 17] = sources![
    "error",
    "streams",
    "output",
    "input",
    "numbers",
    "arithmetic",
    "checks",
    "storage",
    "format",
    "maths",
    "random",
    "clock",
    "files",
    "journal",
    "trace",
    "program",
    "module"
];

pub(crate) static RUNTIME: LazyLock<Runtime> =
    LazyLock::new(|| Runtime::new(&[&[SYSTEM][..], &FILES].concat()));

/// The items that define `names` and all that those need, imports first.
pub(super) fn needed(names: &BTreeSet<String>) -> String {
    let mut items = RUNTIME.needed(names.iter().map(String::as_str));
    items.sort_by_key(|item| !item.text.starts_with("use "));
    joined(items)
}
