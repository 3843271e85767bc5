//! Functions and statements in C.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use askama::Template;

use super::expr::{Expressions, position};
use super::text::comment;
use crate::backend::body::{Arm, Body};
use crate::backend::code::Code;
use crate::backend::notes::description;
use crate::backend::page::Page;
use crate::backend::scope::Jump;
use crate::ir::{Expr, For, Kind, Label, Op, Role, Statement, Type, Var, any, walk_assigned};
use crate::operators::Arithmetic;
use crate::options::IntBits;

#[derive(Template)]
#[template(path = "c/function.c", escape = "none")]
pub(super) struct FunctionPrinter<'a> {
    pub c: Expressions<'a>,
    page: &'a Page,
    pub is_closure: bool,
}

#[derive(Template)]
#[template(path = "c/statement.c", escape = "none")]
struct StatementPrinter<'a> {
    f: &'a FunctionPrinter<'a>,
    page: &'a Page,
    statement: &'a Statement,
}

impl<'a> FunctionPrinter<'a> {
    pub fn new(body: Body<'a>, may_wrap: bool, tiny: Option<IntBits>) -> Self {
        let is_closure = body.version.is_closure[body.id];
        Self { page: body.page, is_closure, c: Expressions { body, may_wrap, tiny } }
    }

    pub fn description(&self) -> String {
        let Body { function, program, version, .. } = self.c.body;
        comment(&description(function, program, version.ast))
    }

    pub fn signature(&self) -> Code {
        let (function, name) = (self.c.body.function, self.c.body.name());
        let frame = format!("{}frame", self.c.type_name(Type::Int));
        let result = match function.results[..] {
            _ if self.is_closure => {
                self.page.need("parameter");
                return format!("cell {name}(const parameter *self, {frame})").into();
            }
            [only] => self.c.type_name(only).to_owned(),
            [_, _, ..] if !self.is_tiny() => format!("struct {name} "),
            _ => "void ".to_owned(),
        };
        let frame = function.takes_frame.then_some(frame);
        let nothing =
            (frame.is_none() && function.parameters.is_empty()).then(|| "void".to_owned());
        let parameters = function.parameters.iter().map(|var| self.declaration(var));
        Code::call(
            result + name,
            frame.into_iter().chain(parameters).chain(nothing).map(Code::from),
        )
    }

    pub fn is_tiny(&self) -> bool {
        self.c.tiny.is_some()
    }

    pub fn declaration(&self, var: &Var) -> String {
        format!("{}{}", self.type_of(var), self.c.body.name_of(*var))
    }

    /// What a closure's struct calls the variable that it captures at `index`.
    pub fn member(&self, index: usize) -> String {
        let body = &self.c.body;
        if self.is_tiny() {
            format!("c{index}")
        } else {
            body.name_of(body.function.parameters[index])
        }
    }

    /// Every variable, for C89, which declares them before the first statement.
    fn declarations(&self) -> Vec<String> {
        let (body, mut all, mut seen) = (&self.c.body, Vec::new(), BTreeSet::new());
        walk_assigned(&body.function.body, &mut |var| {
            let name = &body.names[var];
            // The counters of two loops may have one name.
            if !body.scope.is_read(var)
                || body.function.parameters.contains(&var)
                || !seen.insert(name)
            {
                return;
            }
            let made =
                body.scope.declaration(var).filter(|_| body.function[var].role == Role::Closure);
            all.push(match made.and_then(|statement| self.as_closure(statement)) {
                Some((_, _, [])) => format!("parameter {name}"),
                Some((_, code, _)) => format!("struct {code} {name}"),
                None => self.declaration(&var),
            });
        });
        all
    }

    /// If a statement makes a closure: the variable's name, the function's, and what it captures.
    fn as_closure<'s>(&self, statement: &'s Statement) -> Option<(&str, &str, &'s [Expr])> {
        let Op::Assign(var, Expr { kind: Kind::Closure(id, captured), .. }) = &statement.op else {
            return None;
        };
        Some((&self.c.body.names[*var], &self.c.body.version.functions[*id], captured))
    }

    pub fn type_of(&self, &var: &Var) -> &'static str {
        let function = self.c.body.function;
        function[var].ty.slot().inspect(|_| _ = self.page.need("parameter"));
        if function.is_reference(var) { "cell *" } else { self.c.type_name(function[var].ty) }
    }

    /// Its statements, without a last `return` that C does not need.
    fn statements(&self) -> &'a [Statement] {
        match &self.c.body.function.body[..] {
            [rest @ .., Statement { op: Op::Return(values), .. }]
                if values.is_empty() && !self.is_closure =>
            {
                rest
            }
            all => all,
        }
    }

    /// A compiler that sees no `return` at all does not believe that none is needed.
    fn unreached_return(&self) -> Option<Statement> {
        let function = self.c.body.function;
        let zeros = function.results.iter().map(|&ty| Expr::number(0, ty)).collect();
        let lacks_one = !any(&function.body, &|op| matches!(op, Op::Return(_)));
        (lacks_one && (self.is_closure || !function.results.is_empty()))
            .then(|| Op::Return(zeros).at(self.end()))
    }

    fn end(&self) -> crate::syntax::Position {
        self.c.body.function.body.last().map_or(self.c.body.function.at, |last| last.at)
    }

    /// Each statement on a new line, one level in, after its comments.
    fn block<'s>(&'s self, block: &'s [Statement]) -> impl Display {
        self.page.indented(fmt::from_fn(move |out| {
            block.iter().try_for_each(|statement| {
                let printer = StatementPrinter { f: self, page: self.page, statement };
                write!(out, "\n{}", self.page.credited(statement.at.line, printer))
            })
        }))
    }

    /// A short `if` that only jumps needs no braces.
    fn lone_jump<'s>(
        &'s self,
        arms: &[Arm<'s>],
        otherwise: &[Statement],
    ) -> Option<StatementPrinter<'s>> {
        let ([Arm { condition, body: [statement] }], []) = (arms, otherwise) else { return None };
        let (mut size, mut acts) = (condition.size(), condition.any(&Expr::is_action));
        statement.op.each_subexpr(|expr| (size, acts) = (size + 1, acts || expr.is_action()));
        let is_one_line = !matches!(&statement.op, Op::Return(values) if values.len() > 1)
            && !self.c.body.version.notes.are_due(statement.at.line);
        (statement.op.is_jump() && size <= 8 && !acts && is_one_line).then_some(StatementPrinter {
            f: self,
            page: self.page,
            statement,
        })
    }

    /// What a `for` declares is gone after it, so a variable that is needed later starts before it.
    fn starts_before<'s>(&self, repeat: &'s For) -> Option<&'s Statement> {
        let body = &self.c.body;
        let outlives =
            |start: &Statement, var| body.scope.is_declared_by(var, start) && !body.is_counter(var);
        repeat
            .start
            .first()
            .filter(|start| start.op.assigned().iter().any(|&var| outlives(start, var)))
    }

    fn for_head(&self, repeat: &For) -> Code {
        let start = repeat.start.first().filter(|_| self.starts_before(repeat).is_none());
        let start = start.map_or("".into(), |start| self.simple(start));
        let condition = if repeat.condition.as_int().is_some() {
            "".into()
        } else {
            self.c.expr(&repeat.condition)
        };
        let step = &repeat.step[0];
        let step = match step
            .op
            .as_update()
            .filter(|(op, by)| by.as_int() == Some(1) && self.c.helper(*op).is_none())
        {
            Some((op, _)) if op.arithmetic() == Some(Arithmetic::Add) => {
                self.destination(step).then("++")
            }
            Some((op, _)) if op.arithmetic() == Some(Arithmetic::Subtract) => {
                self.destination(step).then("--")
            }
            _ => self.simple(step),
        };
        start.then(";").then_or_below([condition.then(";"), step])
    }

    /// What an assignment or a store writes to.
    fn destination(&self, statement: &Statement) -> Code {
        match &statement.op {
            Op::Store(place, _) => self.c.place(place),
            op => self.target(&op.assigned()[0], statement).into(),
        }
    }

    fn target(&self, var: &Var, statement: &Statement) -> String {
        if self.c.body.scope.is_declared_by(*var, statement) && !self.is_tiny() {
            self.declaration(var)
        } else {
            self.c.body.name_of(*var)
        }
    }

    /// A statement that C writes as an expression or a declaration.
    fn simple(&self, statement: &Statement) -> Code {
        let (op, c) = (&statement.op, &self.c);
        let is_dropped = !op.assigned().iter().any(|&var| c.body.scope.is_read(var));
        let update = op.as_update().filter(|(op, _)| c.helper(*op).is_none());
        let (sign, value) = match op {
            Op::Store(place, value) if let Some(at) = place.check => {
                return c.checked_access("store", place, Some(value), at);
            }
            _ if let Some((op, other)) = update => (op.symbol(), c.expr(other)),
            Op::Assign(_, value) if is_dropped => return Code::call("(void)", [c.expr(value)]),
            Op::Assign(_, value) | Op::Store(_, value) => ("", c.value(value)),
            _ if is_dropped => return c.action(statement),
            _ => ("", c.action(statement)),
        };
        self.destination(statement).then(format!(" {sign}= ")).then(value)
    }

    /// The initialiser of a struct.
    fn braced(&self, code: Option<&&str>, values: &[Expr]) -> Code {
        let head = code.map(|code| format!("{{{code}}}").into());
        Code::list("{", head.into_iter().chain(values.iter().map(|value| self.c.expr(value))), "}")
    }

    fn far(&self, label: &Label, jump: Jump) -> Option<usize> {
        self.c.body.scope.far(*label, jump)
    }
}

impl StatementPrinter<'_> {
    fn comments(&self) -> impl Iterator<Item = String> {
        self.f.c.body.comments(self.statement).into_iter().map(|line| comment(&[line]))
    }

    /// For a call with several results that are not all dropped: its function, and their name.
    fn as_bundle(&self) -> Option<(&str, &str)> {
        let (body, call) = (&self.f.c.body, self.statement.op.call()?);
        let is_read =
            call.results.len() > 1 && call.results.iter().any(|&var| body.scope.is_read(var));
        is_read.then(|| {
            Some((
                &*body.version.functions[call.function()?],
                &**body.bundles.get(&std::ptr::from_ref(call))?,
            ))
        })?
    }
}
