//! Functions and statements in Rust.

use askama::Template;

use super::Unit;
use crate::backend::code::{commas, description, indented};
use crate::backend::scope::{Jump, Scope, as_else_if, as_while};
use crate::ir::{
    Binary, Call, Callee, Expr, Function, FunctionId, Kind, Label, Op, Origin, Statement, Type,
    Var, routines,
};
use crate::runtime::ErrorKind;
use crate::syntax::Position;
use crate::words::{BitOp, Part, Routine};

#[derive(Template)]
#[template(path = "rust/function.rs.txt", escape = "none")]
pub(super) struct FunctionPrinter<'a> {
    pub unit: &'a Unit<'a>,
    pub function: &'a Function,
    pub name: &'a str,
    pub scope: Scope,
    recursive: bool,
}

#[derive(Template)]
#[template(path = "rust/statement.rs.txt", escape = "none")]
struct StatementTemplate<'a> {
    f: &'a FunctionPrinter<'a>,
    op: &'a Op,
    at: String,
    /// Its value is the function's.
    last: bool,
}

fn position(at: Position) -> String {
    format!("({}, {})", at.line, at.column)
}

/// One item as it is; any other number of them in parentheses.
fn tuple(items: Vec<String>) -> String {
    if let [only] = &items[..] { only.clone() } else { format!("({})", items.join(", ")) }
}

impl<'a> FunctionPrinter<'a> {
    pub fn new(unit: &'a Unit<'a>, id: FunctionId) -> Self {
        let function = &unit.program[id];
        Self {
            unit,
            function,
            name: &unit.names[id.0],
            scope: Scope::new(function, true),
            recursive: unit.needs.recursive[id.0],
        }
    }

    /// Doc comment lines in which the Mouse comment is plain text, never Markdown or a doc test.
    pub fn documentation(&self) -> Vec<String> {
        let mut lines = description(self.function, self.unit.program, self.unit.ast);
        if lines.len() > 1 {
            let summary = lines.remove(0);
            lines.extend([String::new(), summary]);
        }
        let escape = |line: &String| {
            let numbered = line.trim_start_matches(|c: char| c.is_ascii_digit());
            let starts_block = |index| index == line.len() - numbered.len();
            let escaped = line.char_indices().map(|(index, c)| match c {
                '\\' | '`' | '[' | '<' | '*' => format!("\\{c}"),
                '-' | '+' | '>' | '#' | '~' | '=' | '.' | ')' if starts_block(index) => {
                    format!("\\{c}")
                }
                _ => c.to_string(),
            });
            format!("/// {}", escaped.collect::<String>()).trim_end().to_owned()
        };
        lines.iter().map(escape).collect()
    }

    /// Each starts with a comma, to follow `&mut self`.
    pub fn parameters(&self) -> String {
        let frame = self.function.takes_frame.then(|| ", frame: i64".to_owned());
        let declared = |&var: &Var| {
            format!(", {}: {}", self.scope.name(var), self.unit.ty(self.function[var].ty))
        };
        frame.into_iter().chain(self.function.parameters.iter().map(declared)).collect()
    }

    pub fn parameter_names(&self) -> String {
        commas(self.function.parameters.iter().map(|&var| self.scope.name(var)))
    }

    pub fn result(&self) -> String {
        tuple(self.function.results.iter().map(|ty| ty.in_rust().to_owned()).collect())
    }

    fn body(&self) -> String {
        let guard = (self.recursive && self.unit.is_module())
            .then(|| format!("self.budget.check({})?;", position(self.function.at)));
        let hoisted = self.scope.hoisted.iter().map(|&var| {
            let ty = self.function[var].ty;
            format!(
                "let mut {}: {} = {};",
                self.scope.name(var),
                ty.in_rust(),
                if ty == Type::Real { "0.0" } else { "0" }
            )
        });
        indented(guard.into_iter().chain(hoisted)) + &self.block(&self.function.body, &true)
    }

    fn block(&self, block: &[Statement], last: &bool) -> String {
        let printed = block
            .iter()
            .enumerate()
            .map(|(index, each)| self.statement(each, &(*last && index + 1 == block.len())));
        indented(printed)
    }

    fn statement(&self, statement: &Statement, last: &bool) -> String {
        StatementTemplate { f: self, op: &statement.op, at: position(statement.at), last: *last }
            .to_string()
    }

    /// What follows a `Result` to get its value.
    fn unwrapped(&self) -> &'static str {
        if self.unit.is_module() { "?" } else { ".or_exit(self)" }
    }

    fn binding(&self, var: Var) -> String {
        let mutable = if self.scope.is_reassigned(var) { "mut " } else { "" };
        format!("{mutable}{}", self.scope.name(var))
    }

    /// What stands before a value that is assigned to `var`.
    fn target(&self, var: &Var) -> String {
        match () {
            () if !self.scope.is_read(*var) => String::new(),
            () if self.scope.declares(*var) => {
                format!("let {}: {} = ", self.binding(*var), self.function[*var].ty.in_rust())
            }
            () => format!("{} = ", self.scope.name(*var)),
        }
    }

    fn assignment(&self, var: &Var, value: &Expr) -> String {
        if let Kind::Binary(
            op @ (Binary::Add
            | Binary::Subtract
            | Binary::Multiply
            | Binary::Divide
            | Binary::Remainder
            | Binary::Bits(_)),
            operands,
        ) = &value.kind
        {
            let commutes = matches!(
                op,
                Binary::Add | Binary::Multiply | Binary::Bits(BitOp::And | BitOp::Or | BitOp::Xor)
            );
            let other = match operands.each_ref().map(|operand| operand.as_var() == Some(*var)) {
                [true, _] => Some(&operands[1]),
                [_, true] if commutes => Some(&operands[0]),
                _ => None,
            };
            if let Some(other) = other {
                return format!("{} {}= {}", self.scope.name(*var), op.symbol(), self.expr(other));
            }
        }
        format!("{}{}", self.target(var), self.expr(value))
    }

    fn routine(&self, routine: &Routine, arguments: &[Expr], at: &str) -> String {
        let parts = routine.parts.iter().map(|&part| match part {
            Part::Stack if *routine != routines::CLEAR_STACK => "self.stack.values()".to_owned(),
            _ if routine.changes(part) => format!("&mut self.{}", part.field()),
            _ => format!("&self.{}", part.field()),
        });
        let arguments = arguments.iter().map(|argument| self.expr(argument).to_string());
        let list = commas(parts.chain(arguments).chain(routine.fallible.then(|| at.to_owned())));
        format!(
            "{}({list}){}",
            routine.symbol,
            if routine.fallible { self.unwrapped() } else { "" }
        )
    }

    fn call(&self, call: &Call) -> String {
        let text = match &call.callee {
            Callee::Closure(closure) => {
                format!("{}(self, {})", self.expr(closure), self.expr(&call.frame))
            }
            Callee::Direct(callee) => {
                let frame = self.unit.program[*callee].takes_frame.then_some(&call.frame);
                let arguments =
                    frame.into_iter().chain(&call.arguments).map(|each| self.expr(each));
                format!("self.{}({})", self.unit.names[callee.0], commas(arguments))
            }
        };
        let text = format!("{text}{};", if self.unit.is_module() { "?" } else { "" });
        match &call.results[..] {
            results if !results.iter().any(|&var| self.scope.is_read(var)) => text,
            [only] => self.target(only) + &text,
            results => {
                let mut moves = String::new();
                let patterns = results.iter().map(|&var| match () {
                    () if !self.scope.is_read(var) => "_".to_owned(),
                    () if self.scope.declares(var) => self.binding(var),
                    () => {
                        moves += &format!("\n{0} = new_{0};", self.scope.name(var));
                        format!("new_{}", self.scope.name(var))
                    }
                });
                let patterns = commas(patterns);
                format!("let ({patterns}) = {text}{moves}")
            }
        }
    }

    fn returned(&self, values: &[Expr]) -> String {
        let value = tuple(values.iter().map(|value| self.expr(value).to_string()).collect());
        match () {
            () if self.unit.is_module() => format!("Ok({value})"),
            () if values.is_empty() => String::new(),
            () => value,
        }
    }

    /// The name of a loop or block, if any jump needs it.
    fn label(&self, label: &Label) -> Option<String> {
        let number =
            self.scope.far(*label, Jump::Break).or(self.scope.far(*label, Jump::Continue))?;
        Some(format!("'l{number}"))
    }
}
