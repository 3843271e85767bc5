//! Prints the IR as C99: one self-contained file, or the program alone over `mouse.h`. With the
//! tiny runtime it is C89, and no integer is wider than a cell.

mod expr;
mod function;
mod names;
pub(crate) mod runtime;
mod text;
pub(crate) mod tiny;

use std::collections::BTreeMap;

use askama::Template;

use super::body::Body;
use super::page::{Listing, Page};
use super::scope::Blocks;
use super::translation::Translation;
use super::version::Version;
use crate::ir::{Namespace, Op, Origin, Type};
use crate::options::{IntBits, Level, Linkage, Options};
use crate::words::Part;
use function::FunctionPrinter;
use names::type_name;

pub(crate) fn print(translation: &Translation) -> Listing {
    let &Translation { ref general, ref fast, ast, source_name, options, ref fault, .. } =
        translation;
    let tiny = options.is_tiny().then_some(options.int_bits);
    let is_reserved = if tiny.is_some() { names::is_reserved_in_tiny } else { names::is_reserved };
    let general = Version::new(general, ast, "", Namespace::new(is_reserved));
    let fast =
        fast.as_ref().map(|fast| Version::new(fast, ast, "fast_", general.namespace.inner()));
    let source_name = &text::string_literal(source_name.as_bytes());
    // No directive may stand among a macro's arguments, and a line without one is miscounted.
    let page = &if options.line_directives { Page::unbroken() } else { Page::default() };
    let wraps = options.level == Level::Readable && general.program.has_wrapping_arithmetic();

    let versions = fast.iter().chain([&general]).map(|version| {
        let body = |id| Body::new(page, version, id, Blocks::AsLoops);
        let printer = |id| FunctionPrinter::new(body(id), wraps && tiny.is_none(), tiny);
        (version, version.program.ids().map(printer).collect())
    });
    let program = ProgramTemplate {
        page,
        versions: versions.collect(),
        source_name,
        is_tiny: tiny.is_some(),
    };
    let directive = |line| format!("#line {line} {source_name}");
    let program = page.print(program, options.line_directives.then_some(&directive));
    let fault_comment = fault.as_ref().map(|fault| text::comment(std::slice::from_ref(fault)));
    if let Some(bits) = tiny.map(IntBits::count) {
        let (version, runtime) = (&general, tiny::needed(&page.needs.borrow()));
        let head = tiny::Head { version, options, bits, source_name, runtime, fault_comment };
        return Listing::between(&format!("{head}\n\n"), program, "", fault);
    }

    let computes_reals = fast
        .iter()
        .chain([&general])
        .any(|each| each.program.any_expr(|expr| expr.ty == Type::Real));
    let lingers =
        general.program.any_op(|op| matches!(op, Op::Loop(..) | Op::For(_) | Op::Call(_)));
    let extras = [
        (computes_reals, "PRAGMAS_FOR_REALS"),
        (wraps, "PRAGMAS_FOR_WRAPPING"),
        (lingers, "start_timer"),
    ];
    extras.into_iter().filter(|extra| extra.0).for_each(|(_, name)| _ = page.need(name));

    let is_linked = options.linkage == Linkage::Link;
    let [interface, rest] =
        if is_linked { Default::default() } else { runtime::needed(&page.needs.borrow()) };
    let (reals, defaults) = (general.program.layout.cell == Type::Real, &Options::new());
    let head =
        HeadTemplate { is_linked, reals, wraps, options, defaults, interface, fault_comment };
    let tail = if is_linked {
        rest
    } else {
        format!("\n/* ---- The rest of the runtime ---- */\n\n{rest}")
    };
    Listing::between(&format!("{head}\n\n"), program, &tail, fault)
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
    fault_comment: Option<String>,
}

#[derive(Template)]
#[template(path = "c/program.c", escape = "none")]
struct ProgramTemplate<'a> {
    page: &'a Page,
    /// The one that runs first comes first.
    versions: Vec<(&'a Version<'a>, Vec<FunctionPrinter<'a>>)>,
    source_name: &'a str,
    is_tiny: bool,
}

impl ProgramTemplate<'_> {
    fn recurses(&self) -> bool {
        self.versions.iter().any(|(version, _)| version.needs.recurses())
    }

    fn uses_stack(&self) -> bool {
        self.versions.iter().any(|(version, _)| version.needs.uses(Part::Stack))
    }

    fn reads_input(&self) -> bool {
        self.versions.iter().any(|(version, _)| version.needs.uses(Part::Input))
    }

    /// The storage of one version, with the type and number of its cells.
    fn spaces(&self, version: &Version) -> Vec<(&'static str, &'static str, i64)> {
        let storage = |space| match names::storage(version.program, space) {
            name if runtime::RUNTIME.defines(name) && !self.is_tiny => self.page.need(name),
            name => name,
        };
        let ty = |space| type_name(version.program.type_in(space));
        version.needs.spaces().map(|(space, cells)| (storage(space), ty(space), cells)).collect()
    }

    /// The storage that the runtime does not declare, with the type of its cells.
    fn own_spaces(&self) -> BTreeMap<&'static str, &'static str> {
        let spaces = self.versions.iter().flat_map(|(Version { program, needs, .. }, _)| {
            needs.spaces().map(|(space, _)| {
                (names::storage(program, space), type_name(program.type_in(space)))
            })
        });
        spaces.filter(|(name, _)| !runtime::RUNTIME.defines(name)).collect()
    }
}
