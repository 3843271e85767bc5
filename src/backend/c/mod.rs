//! Prints the IR as C99: one self-contained file, or the program alone over `mouse.h`.

mod expr;
mod function;
pub(crate) mod runtime;

use std::cell::Cell;

use askama::Template;

use super::layout::Style;
use super::version::Version;
use super::{Listing, Translation, reserved};
use crate::ir::{Origin, Program, Space, Type};
use crate::options::{Level, Linkage, Options};
use crate::words::{Part, Routine};
use expr::string_literal;
use function::FunctionPrinter;

pub(crate) fn print(translation: &Translation) -> Listing {
    let &Translation { ref general, ref fast, ast, source_name, options } = translation;
    let (runtime, source_name) = (runtime::items(), string_literal(source_name.as_bytes()));
    let version = |program, is_fast| {
        let prefix = if is_fast { "fast_" } else { "" };
        Version::new(program, ast, is_fast, prefix, |name| {
            reserved::in_c(name) || runtime.defines(name)
        })
    };
    let versions: Vec<_> =
        fast.iter().map(|fast| version(fast, true)).chain([version(general, false)]).collect();
    let unit = Unit { may_wrap: options.level == Level::Readable, wraps: Cell::new(false) };
    let printers = versions.iter().map(|version| {
        (
            version,
            version.program.ids().map(|id| FunctionPrinter::new(&unit, version, id)).collect(),
        )
    });
    let code =
        ProgramTemplate { versions: printers.collect(), source_name: &source_name }.to_string();

    let is_linked = options.linkage == Linkage::Link;
    let [interface, implementation] =
        if is_linked { Default::default() } else { runtime::needed(&runtime, &code) };
    let (reals, wraps, defaults) =
        (general.layout.cell == Type::Real, unit.wraps.get(), &Options::new());
    let mut listing = Listing::default();
    listing.add_runtime(
        &HeadTemplate { is_linked, reals, wraps, options, defaults, interface }.to_string(),
    );
    let directive = |line| format!("#line {line} {source_name}");
    listing.add_program(
        &format!("\n{code}"),
        Style::C,
        options.line_directives.then_some(&directive),
    );
    if !is_linked {
        listing
            .add_runtime(&format!("\n/* ---- The rest of the runtime ---- */\n\n{implementation}"));
    }
    listing
}

#[derive(Template)]
#[template(path = "c/head.c", escape = "none")]
struct HeadTemplate<'a> {
    is_linked: bool,
    reals: bool,
    wraps: bool,
    options: &'a Options,
    defaults: &'a Options,
    interface: String,
}

#[derive(Template)]
#[template(path = "c/program.c", escape = "none")]
struct ProgramTemplate<'a> {
    /// The one that runs first comes first.
    versions: Vec<(&'a Version<'a>, Vec<FunctionPrinter<'a>>)>,
    source_name: &'a str,
}

impl ProgramTemplate<'_> {
    fn any(&self, test: impl Fn(&Version) -> bool) -> bool {
        self.versions.iter().any(|(version, _)| test(version))
    }

    fn recurses(&self) -> bool {
        self.any(|version| version.needs.recurses())
    }

    fn uses_stack(&self) -> bool {
        self.any(|version| version.needs.uses(Part::Stack))
    }

    /// The storage of one version, and its size.
    fn spaces(&self, version: &Version) -> Vec<(&'static str, i64)> {
        version
            .needs
            .spaces()
            .map(|(space, cells)| (storage(version.program, space), cells))
            .collect()
    }

    /// The storage that the runtime does not declare.
    fn integer_spaces(&self) -> std::collections::BTreeSet<&'static str> {
        let names = self
            .versions
            .iter()
            .flat_map(|(version, _)| self.spaces(version))
            .map(|(name, _)| name);
        names.filter(|name| name.starts_with("whole_")).collect()
    }
}

struct Unit {
    /// Whether signed arithmetic may be left to wrap, and whether any has been.
    may_wrap: bool,
    wraps: Cell<bool>,
}

fn storage(program: &Program, space: Space) -> &'static str {
    match (space, program.type_in(space) == program.layout.cell) {
        (Space::Array, true) => "array",
        (Space::Array, false) => "whole_array",
        (_, true) => "memory",
        (_, false) => "whole_memory",
    }
}

fn symbol(routine: &Routine) -> String {
    match routine.symbol {
        "print_text" => "mouse_print".to_owned(),
        symbol => format!("mouse_{}", symbol.trim_start_matches("word_")),
    }
}

impl Type {
    /// With the blank that a declaration needs after it.
    fn in_c(self) -> &'static str {
        match self {
            Self::Int => "int64_t ",
            Self::Real => "double ",
            Self::Closure(_) => "const parameter *",
            Self::Bool | Self::Text => unreachable!("no variable has this type"),
        }
    }
}
