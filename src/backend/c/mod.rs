//! Prints the IR as one self-contained C99 file.

mod expr;

use std::cell::Cell;

use askama::Template;

use super::code::{commas, description, indented};
use super::needs::Needs;
use super::scope::{Jump, Scope, as_else_if, as_while};
use super::shake::{self, Language};
use crate::analysis::calls::made_into_closures;
use crate::ir::{
    Call, Callee, Expr, Function, FunctionId, Label, Op, Origin, Program, Statement, Type, Var,
};
use crate::syntax::Position;
use crate::syntax::ast::Ast;
use crate::words::{Part, Routine};
use expr::string_literal;

const RUNTIME: [&str; 11] = [
    include_str!("../../../runtime/c/base.c"),
    include_str!("../../../runtime/c/integer.c"),
    include_str!("../../../runtime/c/stack.c"),
    include_str!("../../../runtime/c/calls.c"),
    include_str!("../../../runtime/c/input.c"),
    include_str!("../../../runtime/c/real.c"),
    include_str!("../../../runtime/c/maths.c"),
    include_str!("../../../runtime/c/random.c"),
    include_str!("../../../runtime/c/clock.c"),
    include_str!("../../../runtime/c/files.c"),
    include_str!("../../../runtime/c/trace.c"),
];

/// Without optimisation, a compiler gives every variable and many operands a slot.
const STACK_BYTES_PER_NODE: u64 = 8;

pub(crate) fn print(
    program: &Program,
    ast: &Ast,
    source_name: &str,
    line_directives: bool,
) -> String {
    let source_name = string_literal(source_name.as_bytes());
    let unit = Unit {
        program,
        ast,
        names: program.function_names(),
        lines: line_directives.then_some(&source_name),
    };
    let is_closure = made_into_closures(program);
    let functions =
        program.ids().map(|id| FunctionPrinter::new(&unit, id, is_closure[id.0])).collect();
    let needs = Needs::of(program);
    let native_stack = needs.native_stack(program, STACK_BYTES_PER_NODE);
    let code = ProgramTemplate { program, functions, needs, native_stack }.to_string();
    let runtime = shake::needed(&RUNTIME, Language::C, &code);
    format!(
        "{}\n",
        FileTemplate { cell: program.layout.cell, source_name: &source_name, runtime, code }
    )
}

#[derive(Template)]
#[template(path = "c/file.c", escape = "none")]
struct FileTemplate<'a> {
    cell: Type,
    source_name: &'a str,
    runtime: String,
    code: String,
}

#[derive(Template)]
#[template(path = "c/program.c", escape = "none")]
struct ProgramTemplate<'a> {
    program: &'a Program,
    functions: Vec<FunctionPrinter<'a>>,
    needs: Needs,
    native_stack: Option<u64>,
}

#[derive(Template)]
#[template(path = "c/statement.c", escape = "none")]
struct StatementTemplate<'a> {
    f: &'a FunctionPrinter<'a>,
    op: &'a Op,
    at: String,
}

struct Unit<'a> {
    program: &'a Program,
    ast: &'a Ast,
    names: Vec<String>,
    /// The file name for `#line`.
    lines: Option<&'a str>,
}

#[derive(Template)]
#[template(path = "c/function.c", escape = "none")]
struct FunctionPrinter<'a> {
    unit: &'a Unit<'a>,
    function: &'a Function,
    name: &'a str,
    is_closure: bool,
    scope: Scope,
    /// Numbers the variables that receive several results at once.
    bundles: Cell<u32>,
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

impl<'a> FunctionPrinter<'a> {
    fn new(unit: &'a Unit<'a>, id: FunctionId, is_closure: bool) -> Self {
        let function = &unit.program[id];
        Self {
            unit,
            function,
            name: &unit.names[id.0],
            is_closure,
            scope: Scope::new(function, false),
            bundles: Cell::new(0),
        }
    }

    fn comment(&self) -> String {
        let lines = description(self.function, self.unit.program, self.unit.ast);
        let defused = lines
            .iter()
            .map(|line| line.replace("*/", "* /").replace("/*", "/ *").replace("??", "? ? "));
        // A backslash at the end of a line would join it to the next.
        let defused: Vec<_> =
            defused.map(|line| if line.ends_with('\\') { line + "." } else { line }).collect();
        format!("/* {} */", defused.join("\n   "))
    }

    fn signature(&self) -> String {
        let result = match self.function.results[..] {
            [] => "void ".to_owned(),
            [only] => only.in_c().to_owned(),
            _ => format!("struct {}_results ", self.name),
        };
        let frame = self.function.takes_frame.then(|| "int64_t frame".to_owned());
        let parameters = commas(
            frame
                .into_iter()
                .chain(self.function.parameters.iter().map(|var| self.declaration(var))),
        );
        format!(
            "{result}{}({})",
            self.name,
            if parameters.is_empty() { "void" } else { &parameters }
        )
    }

    fn declaration(&self, var: &Var) -> String {
        format!("{}{}", self.function[*var].ty.in_c(), self.scope.name(*var))
    }

    /// The call that a closure of this function makes.
    fn closure_call(&self) -> String {
        let frame = self.function.takes_frame.then(|| "frame".to_owned());
        let captured = self
            .function
            .parameters
            .iter()
            .map(|&var| format!("closure->{}", self.scope.name(var)));
        format!("{}({})", self.name, commas(frame.into_iter().chain(captured)))
    }

    fn body(&self) -> String {
        let body = match &self.function.body[..] {
            [rest @ .., Statement { op: Op::Return(values), .. }] if values.is_empty() => rest,
            whole => whole,
        };
        let hoisted =
            self.scope.hoisted.iter().map(|var| format!("{} = 0;", self.declaration(var)));
        let end = self.function.body.last().map_or(self.function.at, |last| last.at);
        let hoisted = indented(hoisted.map(|text| self.located(text, self.function.at)));
        format!("{hoisted}{}\n{}", self.block(body), self.located("}".to_owned(), end))
    }

    fn block(&self, block: &[Statement]) -> String {
        indented(
            block.iter().map(|statement| self.located(self.statement(statement), statement.at)),
        )
    }

    fn statement(&self, statement: &Statement) -> String {
        let at = format!("AT({}, {})", statement.at.line, statement.at.column);
        StatementTemplate { f: self, op: &statement.op, at }.to_string()
    }

    /// With `-g`, puts a `#line` before each line that has none, lest it count as the next
    /// line of the Mouse source.
    fn located(&self, text: String, at: Position) -> String {
        let Some(file) = self.unit.lines else { return text };
        let (mut located, mut directed) = (Vec::new(), false);
        for line in text.lines() {
            if !directed && !line.starts_with('#') {
                located.push(format!("#line {} {file}", at.line));
            }
            directed = line.starts_with('#');
            located.push(line.to_owned());
        }
        located.join("\n")
    }

    /// What stands before a value that is assigned to `var`.
    fn target(&self, var: &Var) -> String {
        match () {
            () if !self.scope.is_read(*var) => "(void)".to_owned(),
            () if self.scope.declares(*var) => format!("{} = ", self.declaration(var)),
            () => format!("{} = ", self.scope.name(*var)),
        }
    }

    fn routine(&self, routine: &Routine, arguments: &[Expr], at: &str) -> String {
        let arguments = arguments.iter().map(|argument| self.expr(argument).to_string());
        format!(
            "{}({})",
            routine.symbol,
            commas(arguments.chain(routine.fallible.then(|| at.to_owned())))
        )
    }

    fn call(&self, call: &Call) -> String {
        let callee = match &call.callee {
            Callee::Direct(callee) => *callee,
            Callee::Closure(closure) => {
                let target = call.results.first().map(|var| self.target(var)).unwrap_or_default();
                return format!(
                    "{target}{0}->run({0}, {1});",
                    self.expr(closure),
                    self.expr(&call.frame)
                );
            }
        };
        let frame = self.unit.program[callee].takes_frame.then_some(&call.frame);
        let name = &self.unit.names[callee.0];
        let text = format!(
            "{name}({});",
            commas(frame.into_iter().chain(&call.arguments).map(|each| self.expr(each)))
        );
        match &call.results[..] {
            results if !results.iter().any(|&var| self.scope.is_read(var)) => text,
            [only] => self.target(only) + &text,
            results => {
                self.bundles.set(self.bundles.get() + 1);
                let bundle = format!("results{}", self.bundles.get());
                let read = results.iter().enumerate().filter(|(_, var)| self.scope.is_read(**var));
                let unpacked: String = read
                    .map(|(index, var)| format!("\n{}{bundle}.r{};", self.target(var), index + 1))
                    .collect();
                format!("struct {name}_results {bundle} = {text}{unpacked}")
            }
        }
    }

    fn returned(&self, values: &[Expr]) -> String {
        let list = commas(values.iter().map(|value| self.expr(value)));
        match values.len() {
            0 => String::new(),
            1 => format!(" {list}"),
            _ => format!(" (struct {}_results){{{list}}}", self.name),
        }
    }

    fn far_break(&self, label: &Label) -> Option<usize> {
        self.scope.far(*label, Jump::Break)
    }

    fn far_continue(&self, label: &Label) -> Option<usize> {
        self.scope.far(*label, Jump::Continue)
    }
}
