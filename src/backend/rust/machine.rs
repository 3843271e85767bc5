//! The struct that holds the state of one version of the program, and has its functions as methods.

use askama::Template;

use super::function::FunctionPrinter;
use crate::analysis::calls::{CallGraph, each_call};
use crate::backend::version::Version;
use crate::ir::{FunctionId, Op, Shape, Space, Type, any};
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

#[derive(Template)]
#[template(path = "rust/machine.rs.txt", escape = "none")]
pub(super) struct Machine<'a> {
    pub version: &'a Version<'a>,
    pub kind: Kind,
    pub is_readable: bool,
    /// For each function, whether it returns an `Outcome`.
    fallible: Vec<bool>,
}

pub(super) struct Field {
    pub name: String,
    pub ty: String,
    pub initial: String,
}

impl Type {
    pub(super) fn in_rust(self) -> &'static str {
        match self {
            Self::Int => "i64",
            Self::Real => "f64",
            Self::Bool | Self::Text | Self::Closure(_) => unreachable!("no number has this type"),
        }
    }

    pub(super) fn zero(self) -> &'static str {
        if self == Self::Real { "0.0" } else { "0" }
    }
}

impl Space {
    pub(super) fn field(self) -> &'static str {
        if self == Self::Array { "array" } else { "memory" }
    }
}

impl Part {
    pub(super) fn field(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

impl<'a> Machine<'a> {
    pub fn new(version: &'a Version<'a>, kind: Kind, is_readable: bool) -> Self {
        let program = version.program;
        let can_fail = |op: &Op| match op {
            Op::Runtime { routine, .. } => routine.fallible,
            Op::Call(call) => call.callee.direct().is_none(),
            Op::Push(_) | Op::Pop(_) | Op::Stop | Op::Fail(_) | Op::Restart => true,
            _ => op.test().is_some(),
        };
        let may_grow = |op: &Op| {
            let mut found = false;
            op.each_place(|place| {
                found |= program.static_at(place).is_none()
                    && (place.letter.is_some() || matches!(op, Op::Store(..)));
            });
            found && kind == Kind::Module
        };
        let fails_itself = |id: FunctionId| {
            let is_called_blindly = version.is_closure[id.0] || program[id].is_entry();
            is_called_blindly
                || version.needs.recursive[id.0]
                || any(&program[id].body, &|op| can_fail(op) || may_grow(op))
        };
        let mut fallible: Vec<_> =
            program.ids().map(|id| kind != Kind::Exiting && fails_itself(id)).collect();
        CallGraph::lexical(program).solve(|id| {
            let mut fails = fallible[id.0];
            each_call(&program[id], |call| {
                fails |= call.callee.direct().is_some_and(|callee| fallible[callee.0])
            });
            std::mem::replace(&mut fallible[id.0], fails) != fails
        });
        Self { version, kind, is_readable, fallible }
    }

    pub fn is_fallible(&self, id: FunctionId) -> bool {
        self.fallible[id.0]
    }

    fn functions(&self) -> impl Iterator<Item = FunctionPrinter<'_>> {
        self.version.program.ids().map(|id| FunctionPrinter::new(self, id))
    }

    pub fn uses(&self, part: Part) -> bool {
        self.version.needs.uses(part)
    }

    /// Whether it computes for long enough between two prints to keep the first waiting.
    pub fn may_linger(&self) -> bool {
        self.version.needs.recurses()
            || self.version.program.any_op(|op| matches!(op, Op::Loop(..)))
    }

    /// Every field but the input, the output and the stack budget.
    pub fn fields(&self) -> Vec<Field> {
        let Version { program, needs, statics, .. } = self.version;
        let (cell, grows) = (program.layout.cell.in_rust(), self.kind == Kind::Module);
        let field = |name: &str, ty: String, initial: &str| Field {
            name: name.to_owned(),
            ty,
            initial: initial.to_owned(),
        };
        let spaces = needs.spaces().map(|(space, count)| {
            let (ty, count) =
                (program.type_in(space).in_rust(), count.min(program.layout.cells).unsigned_abs());
            match grows {
                true => {
                    field(space.field(), format!("GrowingCells<{ty}>"), "GrowingCells::default()")
                }
                false => field(
                    space.field(),
                    format!("Cells<{ty}, {}>", count.next_power_of_two()),
                    "Cells::new()?",
                ),
            }
        });
        let parts = needs.parts.iter().filter_map(|&part| {
            let (ty, initial) = match part {
                Part::Input | Part::Output => return None,
                Part::Stack if grows => {
                    (format!("GrowingStack<{cell}>"), "GrowingStack::default()".to_owned())
                }
                Part::Stack => (format!("Stack<{cell}>"), "Stack::new()?".to_owned()),
                Part::Tracer => (
                    "Tracer".to_owned(),
                    format!("Tracer::new(SOURCE_NAME, {})", program.trace_from_start),
                ),
                _ => (format!("{part:?}"), format!("{part:?}::default()")),
            };
            Some(field(&part.field(), ty, &initial))
        });
        let variables = program.statics.iter().map(|(address, each)| {
            field(&statics[address], each.ty.in_rust().to_owned(), each.ty.zero())
        });
        spaces.chain(parts).chain(variables).collect()
    }

    pub fn has_closures(&self) -> bool {
        let mut variables = self
            .version
            .program
            .functions
            .iter()
            .flat_map(|each| each.parameters.iter().map(|&var| each[var]));
        variables.any(|variable| matches!(variable.ty, Type::Closure(_)))
    }

    /// The type of a variable.
    pub fn ty(&self, ty: Type) -> String {
        let program = self.version.program;
        match ty {
            Type::Closure(slot) if program[slot].shape == Shape::Number => {
                format!("Parameter<Self, {}>", program.layout.cell.in_rust())
            }
            Type::Closure(_) => "Parameter<Self, ()>".to_owned(),
            number => number.in_rust().to_owned(),
        }
    }
}
