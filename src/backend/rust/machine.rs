//! The struct that holds the state of one version of the program, and has its functions as methods.

use crate::analysis::effects::{Effects, Flags};
use crate::analysis::ranges::Ranges;
use crate::backend::page::Page;
use crate::backend::version::Version;
use crate::ir::{Op, PerFunction, Shape, Space, Type};
use crate::words::Part;

/// They differ in how an error leaves, and in what they own.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// A program that exits on the spot, and so pays nothing for errors until one happens.
    Exiting,
    /// A program that returns errors through every call.
    Returning,
    /// The same, but its memory grows, and lasts from call to call.
    Module,
    /// The fast version, which borrows its input and output so that it can give them up.
    Fast,
}

pub(super) struct Machine<'a> {
    pub page: &'a Page,
    pub version: &'a Version<'a>,
    pub kind: Kind,
    pub is_readable: bool,
    /// Whether numbers are `Wrapping<i64>`, so that arithmetic can be written with operators.
    pub wraps: bool,
    /// For each function, whether it returns an `Outcome`.
    pub is_fallible: PerFunction<bool>,
}

pub(super) struct Field {
    pub name: String,
    pub ty: String,
    pub initial: String,
}

pub(super) fn space_field(space: Space) -> &'static str {
    match space {
        Space::Memory | Space::Heap => "memory",
        Space::Array => "array",
        Space::Stack => "fast_stack",
    }
}

pub(super) fn part_field(part: Part) -> String {
    format!("{part:?}").to_lowercase()
}

pub(super) fn primitive(ty: Type) -> &'static str {
    if ty == Type::Real { "f64" } else { "i64" }
}

impl<'a> Machine<'a> {
    pub fn new(page: &'a Page, version: &'a Version<'a>, kind: Kind, is_readable: bool) -> Self {
        let (program, effects) = (version.program, Effects::infer(version.program, Ranges::none()));
        let is_fallible = program.per_function(|id| {
            let effect = &effects.functions[id];
            let may_grow =
                kind == Kind::Module && !(effect.reads.is_empty() && effect.writes.is_empty());
            let is_called_blindly = version.is_closure[id] || program[id].is_entry();
            let may_fail = effect.may((Flags::LEAVES - Flags::LOOPS) | Flags::RUNS_CLOSURE);
            kind != Kind::Exiting && (may_fail || may_grow || is_called_blindly)
        });
        // Code that can trace is plain at every level, and the tracer takes a stack of `i64`.
        let wraps = is_readable
            && !version.needs.uses(Part::Tracer)
            && program.layout.cell == Type::Int
            && program.has_wrapping_arithmetic();
        Self { page, version, kind, is_readable, wraps, is_fallible }
    }

    pub fn uses(&self, part: Part) -> bool {
        self.version.needs.uses(part)
    }

    /// The fast version has to hand these on when it restarts.
    pub fn borrows(&self, part: Part) -> bool {
        self.kind == Kind::Fast
            && matches!(part, Part::Input | Part::Output | Part::Files | Part::Journal)
    }

    /// What it borrows besides the input and the output: each part, its field and its type.
    pub fn borrowed(&self) -> Vec<(Part, String, String)> {
        let parts = [Part::Files, Part::Journal]
            .into_iter()
            .filter(|&part| self.uses(part) && self.borrows(part));
        parts.map(|part| (part, part_field(part), self.page.need(format!("{part:?}")))).collect()
    }

    /// Whether it computes for long enough between two prints to keep the first waiting.
    pub fn may_linger(&self) -> bool {
        self.version.needs.recurses()
            || self.version.program.any_op(|op| matches!(op, Op::Loop(..) | Op::For(_)))
    }

    /// Every field that it owns, but the input, the output and the stack budget.
    pub fn fields(&self) -> Vec<Field> {
        let (Version { program, needs, statics, .. }, page) = (self.version, self.page);
        let (cell, grows) = (self.ty(program.layout.cell), self.kind == Kind::Module);
        let field = |name: &str, ty: &str, arguments: String, constructor: &str| Field {
            name: name.to_owned(),
            ty: format!("{}{arguments}", page.need(ty)),
            initial: format!("{ty}::{constructor}"),
        };
        let spaces = needs.spaces().map(|(space, count)| {
            let (ty, count) = (
                self.ty(program.type_in(space)),
                count.min(program.layout.addresses_in(space).high + 1).unsigned_abs(),
            );
            match grows {
                true => field(space_field(space), "GrowingCells", format!("<{ty}>"), "default()"),
                false => field(
                    space_field(space),
                    "Cells",
                    format!("<{ty}, {}>", count.next_power_of_two()),
                    "new()?",
                ),
            }
        });
        let parts = needs.parts.iter().filter_map(|&part| match part {
            Part::Input | Part::Output => None,
            _ if self.borrows(part) => None,
            Part::Stack if grows => {
                Some(field("stack", "GrowingStack", format!("<{cell}>"), "default()"))
            }
            Part::Stack => Some(field("stack", "Stack", format!("<{cell}>"), "new()?")),
            Part::Tracer => Some(field(
                "tracer",
                "Tracer",
                String::new(),
                &format!("new(SOURCE_NAME, {})", program.trace_from_start),
            )),
            _ => Some(field(&part_field(part), &format!("{part:?}"), String::new(), "default()")),
        });
        let variables = program.statics.iter().map(|(address, each)| Field {
            name: statics[address].clone(),
            ty: self.ty(each.ty),
            initial: self.zero(each.ty).to_owned(),
        });
        spaces.chain(parts).chain(variables).collect()
    }

    pub fn has_closures(&self) -> bool {
        self.version.program.functions.iter().any(|each| each.closure_parameters().next().is_some())
    }

    pub fn ty(&self, ty: Type) -> String {
        let program = self.version.program;
        match ty {
            Type::Closure(slot) if program.slots[slot].shape == Shape::Number => {
                format!("Parameter<'_, Self, {}>", self.ty(program.layout.cell))
            }
            Type::Closure(_) => "Parameter<'_, Self, ()>".to_owned(),
            Type::Int if self.wraps => self.page.need("Int").to_owned(),
            number => primitive(number).to_owned(),
        }
    }

    pub fn zero(&self, ty: Type) -> &'static str {
        match ty {
            Type::Real => "0.0",
            _ if self.wraps => "Int(0)",
            _ => "0",
        }
    }
}
