//! Prints the IR as Rust: a whole program, or a module for `include!`.

mod expr;
mod function;
mod machine;
pub(crate) mod names;
pub(crate) mod runtime;
mod text;

use std::collections::BTreeMap;

use askama::Template;

use super::page::{Listing, Page};
use super::translation::Translation;
use super::version::Version;
use crate::ir::{FunctionId, Layout, Namespace, Origin};
use crate::options::Level;
use crate::passes::Syntax;
use crate::syntax::ast::MacroName;
use crate::words::Part;
use function::FunctionPrinter;
use machine::{Kind, Machine};

/// With `methods`, the output is a module, and these are the names chosen for its typed calls.
pub(crate) fn print(
    translation: &Translation,
    methods: Option<&BTreeMap<MacroName, String>>,
) -> Listing {
    let &Translation { ref general, ref fast, syntax, ast, source_name, options, ref fault } =
        translation;
    let version = |program| Version::new(program, ast, "", Namespace::new(names::is_reserved));
    let (page, general, fast) = (&Page::default(), version(general), fast.as_ref().map(version));
    let kind = match methods {
        Some(_) => Kind::Module,
        None if syntax == Syntax::ExitingRust => Kind::Exiting,
        None => Kind::Returning,
    };
    let machine =
        |version, kind| Machine::new(page, version, kind, options.level == Level::Readable);
    let (general, fast) =
        (&machine(&general, kind), fast.as_ref().map(|fast| machine(fast, Kind::Fast)));
    let (is_module, fast) = (methods.is_some(), fast.as_ref());
    let program = match methods {
        Some(methods) => {
            page.print(page.indented(ModuleTemplate { page, general, fast, methods }), None)
        }
        None => page.print(ProgramTemplate { page, general, fast }, None),
    };
    let head = HeadTemplate { is_module, fault };
    let runtime = RuntimeTemplate {
        is_module,
        source_name: source_name.escape_default().to_string(),
        layout: general.version.program.layout,
        runtime: runtime::needed(&page.needs.borrow()),
    };
    let exports = include_str!("../../../templates/rust/exports.rs.txt").trim_end();
    let tail = match is_module {
        true => page.print(format_args!("{}\n{exports}", page.indented(runtime)), None),
        false => page.print(runtime, None),
    };
    Listing::between(&format!("{head}\n\n"), program, &tail.text, fault)
}

#[derive(Template)]
#[template(path = "rust/head.rs.txt", escape = "none")]
struct HeadTemplate<'a> {
    is_module: bool,
    fault: &'a Option<String>,
}

#[derive(Template)]
#[template(path = "rust/runtime.rs.txt", escape = "none")]
struct RuntimeTemplate {
    is_module: bool,
    source_name: String,
    layout: Layout,
    runtime: String,
}

#[derive(Template)]
#[template(path = "rust/machine.rs.txt", escape = "none")]
struct MachineTemplate<'a> {
    machine: &'a Machine<'a>,
}

impl<'a> MachineTemplate<'a> {
    fn of(machine: &'a Machine<'a>) -> Self {
        Self { machine }
    }

    fn functions(&self) -> impl Iterator<Item = FunctionPrinter<'_>> {
        self.machine.version.program.ids().map(|id| FunctionPrinter::new(self.machine, id))
    }
}

#[derive(Template)]
#[template(path = "rust/program.rs.txt", escape = "none")]
struct ProgramTemplate<'a> {
    page: &'a Page,
    general: &'a Machine<'a>,
    fast: Option<&'a Machine<'a>>,
}

#[derive(Template)]
#[template(path = "rust/module.rs.txt", escape = "none")]
struct ModuleTemplate<'a> {
    page: &'a Page,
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
