//! Prints the IR as Rust: a whole program, or a module for `include!`.

mod expr;
mod function;
mod machine;

use std::collections::BTreeMap;

use askama::Template;

use super::layout::Style;
use super::shake::{Language, Runtime};
use super::version::Version;
use super::{Listing, Translation, reserved};
use crate::ir::{FunctionId, Layout, Origin};
use crate::options::Level;
use crate::syntax::ast::MacroName;
use crate::words::Part;
use function::FunctionPrinter;
use machine::{Kind, Machine};

macro_rules! sources {
    ($($name:literal),*) => { [$(include_str!(concat!("../../../runtime/rust/", $name, ".rs"))),*] };
}

/// What the runtime's files get from their parent module.
const SYSTEM: &str = "//! Imports.\n\nuse std::fs::File;\nuse std::io::stderr;\n";

const RUNTIME: [&str; 15] = sources![
    "error",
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
    "trace",
    "program",
    "module"
];

/// With `methods`, the output is a module, and these are the names chosen for its typed calls.
pub(crate) fn print(
    translation: &Translation,
    methods: Option<&BTreeMap<MacroName, String>>,
) -> Listing {
    let &Translation { ref general, ref fast, ast, source_name, options } = translation;
    let version = |program, is_fast| Version::new(program, ast, is_fast, "", reserved::in_rust);
    let (general, fast) = (version(general, false), fast.as_ref().map(|fast| version(fast, true)));
    let kind = match methods {
        Some(_) => Kind::Module,
        None if fast.is_some() || options.level == Level::Readable => Kind::Returning,
        None => Kind::Exiting,
    };
    let is_readable = options.level == Level::Readable;
    let general = Machine::new(&general, kind, is_readable);
    let fast = fast.as_ref().map(|fast| Machine::new(fast, Kind::Fast, is_readable));
    let code = match methods {
        Some(methods) => {
            ModuleTemplate { general: &general, fast: fast.as_ref(), methods }.to_string()
        }
        None => ProgramTemplate { general: &general, fast: fast.as_ref() }.to_string(),
    };
    let sources = [&[SYSTEM][..], &RUNTIME].concat();
    let [runtime, _] = Runtime::new(&sources, Language::Rust).needed(&code, sources.len());

    let mut listing = Listing::default();
    listing.add_runtime(&HeadTemplate { is_module: methods.is_some() }.to_string());
    listing.add_program(&format!("\n{code}"), Style::Rust, None);
    let (layout, source_name) =
        (general.version.program.layout, source_name.escape_default().to_string());
    listing.add_runtime(&RuntimeTemplate { source_name, layout, runtime }.to_string());
    listing
}

#[derive(Template)]
#[template(path = "rust/head.rs.txt", escape = "none")]
struct HeadTemplate {
    is_module: bool,
}

#[derive(Template)]
#[template(path = "rust/runtime.rs.txt", escape = "none")]
struct RuntimeTemplate {
    source_name: String,
    layout: Layout,
    runtime: String,
}

#[derive(Template)]
#[template(path = "rust/program.rs.txt", escape = "none")]
struct ProgramTemplate<'a> {
    general: &'a Machine<'a>,
    fast: Option<&'a Machine<'a>>,
}

#[derive(Template)]
#[template(path = "rust/module.rs.txt", escape = "none")]
struct ModuleTemplate<'a> {
    general: &'a Machine<'a>,
    fast: Option<&'a Machine<'a>>,
    methods: &'a BTreeMap<MacroName, String>,
}

impl ModuleTemplate<'_> {
    /// Each typed call's name, and the function that serves it.
    fn typed_calls(&self) -> Vec<(String, FunctionPrinter<'_>)> {
        let program = self.general.version.program;
        let call = |id: FunctionId| {
            let Origin::Export(name) = program[id].origin else { return None };
            let method =
                self.methods.get(&name).cloned().unwrap_or_else(|| format!("call_{}", name.stem()));
            Some((method, FunctionPrinter::new(self.general, id)))
        };
        program.ids().filter_map(call).collect()
    }
}
