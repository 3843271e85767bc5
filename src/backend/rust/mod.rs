//! Prints the IR as Rust: a whole program, or a module for `include!`.
//!
//! The two differ in how an error leaves: a module returns it through every call, while a
//! program exits on the spot and so pays nothing for errors until one happens.

mod expr;
mod function;

use std::collections::BTreeMap;

use askama::Template;

use super::needs::Needs;
use super::shake::{self, Language};
use crate::ir::{Origin, Program, Shape, Type};
use crate::syntax::ast::{Ast, MacroName};
use crate::words::Part;
use function::FunctionPrinter;

const RUNTIME: [&str; 11] = [
    include_str!("../../../runtime/rust/error.rs"),
    include_str!("../../../runtime/rust/output.rs"),
    include_str!("../../../runtime/rust/input.rs"),
    include_str!("../../../runtime/rust/arithmetic.rs"),
    include_str!("../../../runtime/rust/stack.rs"),
    include_str!("../../../runtime/rust/format.rs"),
    include_str!("../../../runtime/rust/maths.rs"),
    include_str!("../../../runtime/rust/random.rs"),
    include_str!("../../../runtime/rust/clock.rs"),
    include_str!("../../../runtime/rust/files.rs"),
    include_str!("../../../runtime/rust/trace.rs"),
];
const PROGRAM_RUNTIME: &str = include_str!("../../../runtime/rust/program.rs");
const MODULE_RUNTIME: &str = include_str!("../../../runtime/rust/module.rs");

/// A debug build gives every operand and `Result` a slot.
const DEBUG_STACK_BYTES_PER_NODE: u64 = 24;
const STACK_BYTES_PER_NODE: u64 = 8;

/// With `methods`, the output is a module, and these are the names chosen for its typed calls.
pub(crate) fn print(
    program: &Program,
    ast: &Ast,
    source_name: &str,
    methods: Option<&BTreeMap<MacroName, String>>,
) -> String {
    let unit =
        Unit { program, ast, names: program.function_names(), needs: Needs::of(program), methods };
    let functions = program.ids().map(|id| FunctionPrinter::new(&unit, id)).collect();
    let code = MachineTemplate { unit: &unit, functions }.to_string();
    let own_runtime = if unit.is_module() { MODULE_RUNTIME } else { PROGRAM_RUNTIME };
    let runtime = shake::needed(&[&RUNTIME[..], &[own_runtime]].concat(), Language::Rust, &code);
    let runtime = runtime
        .lines()
        .map(|line| if line.is_empty() { "\n".to_owned() } else { format!("\n    {line}") })
        .collect();
    let source_name = source_name.escape_default().to_string();
    format!("{}\n", FileTemplate { is_module: unit.is_module(), source_name, code, runtime })
}

#[derive(Template)]
#[template(path = "rust/file.rs.txt", escape = "none")]
struct FileTemplate {
    is_module: bool,
    source_name: String,
    code: String,
    runtime: String,
}

#[derive(Template)]
#[template(path = "rust/machine.rs.txt", escape = "none")]
struct MachineTemplate<'a> {
    unit: &'a Unit<'a>,
    functions: Vec<FunctionPrinter<'a>>,
}

struct Unit<'a> {
    program: &'a Program,
    ast: &'a Ast,
    names: Vec<String>,
    needs: Needs,
    methods: Option<&'a BTreeMap<MacroName, String>>,
}

/// A field of the generated `Machine`.
struct Field {
    name: &'static str,
    ty: String,
    initial: String,
}

impl Type {
    fn in_rust(self) -> &'static str {
        match self {
            Self::Int => "i64",
            Self::Real => "f64",
            Self::Bool | Self::Text | Self::Closure(_) => unreachable!("no number has this type"),
        }
    }
}

impl Part {
    fn field(self) -> &'static str {
        match self {
            Self::Input => "input",
            Self::Output => "output",
            Self::Stack => "stack",
            Self::Format => "format",
            Self::Angle => "angle",
            Self::Random => "random",
            Self::Clock => "clock",
            Self::Files => "files",
            Self::Tracer => "tracer",
        }
    }
}

impl Unit<'_> {
    fn is_module(&self) -> bool {
        self.methods.is_some()
    }

    /// Every field but the input and the output.
    fn fields(&self) -> Vec<Field> {
        let Self { program, needs, .. } = self;
        let cell = program.layout.cell.in_rust();
        let spaces =
            [("memory", cell, needs.memory), ("array", program.element.in_rust(), needs.array)];
        let spaces = spaces.into_iter().filter(|(_, _, count)| *count > 0);
        let spaces =
            spaces.map(|(name, ty, count)| (name, ty, count.unsigned_abs().next_power_of_two()));
        let mut fields: Vec<_> = spaces
            .map(|(name, ty, count)| Field {
                name,
                ty: format!("Cells<{ty}, {count}>"),
                initial: "Cells::new()".to_owned(),
            })
            .collect();
        for &part in needs.parts.iter().filter(|part| !matches!(part, Part::Input | Part::Output)) {
            let (ty, initial) = match part {
                Part::Stack => (format!("Stack<{cell}>"), "Stack::new()".to_owned()),
                Part::Tracer => {
                    let on = program.trace_from_start;
                    (
                        "Tracer".to_owned(),
                        format!("Tracer {{ file: SOURCE_NAME.to_owned(), on: {on} }}"),
                    )
                }
                _ => (format!("{part:?}"), format!("{part:?}::default()")),
            };
            fields.push(Field { name: part.field(), ty, initial });
        }
        fields
    }

    /// For a debug build, and for a release build.
    fn native_stack(&self) -> Option<(u64, u64)> {
        let bytes = |per_node| self.needs.native_stack(self.program, per_node);
        bytes(DEBUG_STACK_BYTES_PER_NODE).zip(bytes(STACK_BYTES_PER_NODE))
    }

    fn has_closures(&self) -> bool {
        let mut variables = self
            .program
            .functions
            .iter()
            .flat_map(|each| each.parameters.iter().map(|&var| each[var]));
        variables.any(|variable| matches!(variable.ty, Type::Closure(_)))
    }

    /// The type of a variable.
    fn ty(&self, ty: Type) -> String {
        match ty {
            Type::Closure(slot) => {
                let result = if self.program[slot].shape == Shape::Number {
                    self.program.layout.cell.in_rust()
                } else {
                    "()"
                };
                format!("Parameter<'_, Self, {result}>")
            }
            number => number.in_rust().to_owned(),
        }
    }

    /// The name of the typed call that a function serves.
    fn method(&self, origin: &Origin) -> Option<String> {
        let Origin::Export(name) = origin else { return None };
        Some(
            self.methods?
                .get(name)
                .cloned()
                .unwrap_or_else(|| format!("call_{}", name.lower_case())),
        )
    }
}
