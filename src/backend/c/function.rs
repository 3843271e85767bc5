//! Functions and statements in C.

use std::cell::Cell;

use askama::Template;

use super::Unit;
use super::expr::suffix;
use crate::backend::body::Body;
use crate::backend::code::{check_for, commas, guard, indented};
use crate::backend::listing::tagged;
use crate::backend::nest::Rules;
use crate::backend::notes::description;
use crate::backend::scope::Jump;
use crate::backend::shape::{Arm, Item, Loop, as_update};
use crate::backend::version::Version;
use crate::ir::{
    Binary, Call, Callee, Expr, FunctionId, Label, Op, Role, Statement, Test, Type, Var, any,
};
use crate::runtime::ErrorKind;
use crate::syntax::Position;
use crate::words::Part;

#[derive(Template)]
#[template(path = "c/function.c", escape = "none")]
pub(super) struct FunctionPrinter<'a> {
    pub unit: &'a Unit,
    pub body: Body<'a>,
    pub is_closure: bool,
    /// Numbers the variables that receive several results at once.
    bundles: Cell<u32>,
}

#[derive(Template)]
#[template(path = "c/statement.c", escape = "none")]
struct ItemTemplate<'a> {
    f: &'a FunctionPrinter<'a>,
    item: &'a Item<'a>,
}

pub(super) fn position(at: Position) -> String {
    format!("\"{at}\"")
}

/// In a form that cannot end the comment, open another or join the next line to it.
fn comment(lines: &[String]) -> String {
    let defused = lines
        .iter()
        .map(|line| line.replace("*/", "* /").replace("/*", "/ *").replace("??", "? ? "));
    let defused: Vec<_> =
        defused.map(|line| if line.ends_with('\\') { line + "." } else { line }).collect();
    format!("/* {} */", defused.join("\n * "))
}

impl<'a> FunctionPrinter<'a> {
    pub fn new(unit: &'a Unit, version: &'a Version<'a>, id: FunctionId) -> Self {
        let body = Body::new(version, id, Rules::C);
        Self { unit, body, is_closure: version.is_closure[id.0], bundles: Cell::new(0) }
    }

    fn description(&self) -> String {
        let Version { program, ast, .. } = self.body.version;
        comment(&description(self.body.function, program, ast))
    }

    pub fn signature(&self) -> String {
        let (function, name) = (self.body.function, self.body.name());
        let result = match function.results[..] {
            _ if self.is_closure => {
                return format!("cell {name}(const parameter *self, int64_t frame)");
            }
            [] => "void ".to_owned(),
            [only] => only.in_c().to_owned(),
            _ => format!("struct {name} "),
        };
        let frame = function.takes_frame.then(|| "int64_t frame".to_owned());
        let parameters = commas(
            frame.into_iter().chain(function.parameters.iter().map(|var| self.declaration(var))),
        );
        format!("{result}{name}({})", if parameters.is_empty() { "void" } else { &parameters })
    }

    pub fn declaration(&self, var: &Var) -> String {
        let ty = match self.body.function[*var] {
            variable if matches!(variable.role, Role::Reference(_)) => "cell *",
            variable => variable.ty.in_c(),
        };
        format!("{ty}{}", self.body.scope.name(*var))
    }

    /// From the signature to the closing brace.
    fn definition(&self) -> String {
        let Body { function, scope, frames, .. } = &self.body;
        let mut start = Vec::new();
        if self.is_closure && !function.parameters.is_empty() {
            start.push(format!("const struct {} *closure = (const void *)self;", self.body.name()));
            let unpack =
                |var: &Var| format!("{} = closure->{};", self.declaration(var), scope.name(*var));
            start.extend(function.parameters.iter().map(unpack));
        }
        start.extend(
            self.body.is_recursive().then(|| format!("check_stack({});", position(function.at))),
        );
        start.extend(frames.iter().map(|(frame, name)| {
            let ty = if name == "global" { "globals" } else { "locals" };
            format!("{ty} *{name} = {ty}_at({});", self.expr(&frame.address()))
        }));
        start.extend(scope.hoisted.iter().map(|var| format!("{} = 0;", self.declaration(var))));

        let has_result = self.is_closure || !function.results.is_empty();
        let statements = match &function.body[..] {
            [rest @ .., Statement { op: Op::Return(_), .. }] if !has_result => rest,
            whole => whole,
        };
        // What a `for` declares is gone after it.
        let is_declared = |start: &Statement| {
            start
                .op
                .assigned()
                .iter()
                .all(|&var| self.body.is_counter(var) || !scope.is_declared_by(var, start))
        };
        let items = self.body.items(statements, &|start, _, _| is_declared(start));
        // A compiler that sees no `return` at all does not believe that none is needed.
        let lacks_return = has_result && !any(statements, &|op| matches!(op, Op::Return(_)));
        let unreached = lacks_return.then(|| {
            format!("return{};", self.returned(&vec![Expr::int(0); function.results.len()]))
        });
        let head =
            tagged(&format!("static {} {{{}", self.signature(), indented(start)), function.at.line);
        let end = function.body.last().map_or(function.at, |last| last.at);
        format!(
            "{head}{}{}",
            self.block(&items),
            tagged(&format!("{}\n}}", indented(unreached)), end.line)
        )
    }

    fn block(&self, items: &[Item]) -> String {
        indented(items.iter().map(|item| item.tagged(ItemTemplate { f: self, item }.to_string())))
    }

    /// The text of a short jump, which needs no braces.
    fn lone_jump(&self, arms: &[Arm], otherwise: &[Item]) -> Option<String> {
        let ([Arm { condition, body, .. }], []) = (arms, otherwise) else { return None };
        let [Item::Simple(statement)] = body[..] else { return None };
        let mut size = condition.size();
        statement.op.each_expr(|expr| {
            size += if expr.has_nested(&self.body.nested) { 100 } else { expr.size() }
        });
        (statement.op.is_jump() && size <= 8 && !condition.has_nested(&self.body.nested))
            .then(|| self.statement(statement))
    }

    fn loop_head(&self, repeat: &Loop) -> String {
        let start = repeat.counting.map(|(start, _)| self.statement(start));
        let condition = repeat.condition.as_ref().map(|condition| self.expr(condition).to_string());
        match (start.zip(repeat.counting), condition) {
            (Some((start, (_, step))), condition) => {
                let step = self.statement(step);
                let step = step.trim_end_matches(';');
                let by_one = [(" += 1", "++"), (" -= 1", "--")]
                    .into_iter()
                    .find_map(|(long, short)| Some(step.strip_suffix(long)?.to_owned() + short));
                format!(
                    "for ({start} {}; {})",
                    condition.unwrap_or_default(),
                    by_one.as_deref().unwrap_or(step)
                )
            }
            (None, Some(condition)) => format!("while ({condition})"),
            (None, None) => "for (;;)".to_owned(),
        }
    }

    /// What stands before a value that is assigned to `var`.
    fn target(&self, var: Var, statement: &Statement) -> String {
        match () {
            () if !self.body.scope.is_read(var) => String::new(),
            () if self.body.scope.is_declared_by(var, statement) => {
                format!("{} = ", self.declaration(&var))
            }
            () => format!("{} = ", self.body.scope.name(var)),
        }
    }

    fn statement(&self, statement: &Statement) -> String {
        let (op, at) = (&statement.op, position(statement.at));
        let update = as_update(op).filter(|(operator, other)| {
            self.helper(*operator, other).is_none()
                && !matches!(operator, Binary::Bits(op) if op.is_shift())
        });
        let assigned = |target: &str, value| match update {
            Some((operator, other)) => {
                format!("{target} {}= {};", operator.symbol(), self.expr(other))
            }
            None => format!("{target} = {};", self.value(value)),
        };
        match op {
            Op::Assign(var, value) if update.is_some() => {
                assigned(self.body.scope.name(*var), value)
            }
            Op::Assign(var, value) if !self.body.scope.is_read(*var) => {
                format!("(void)({});", self.expr(value))
            }
            Op::Assign(var, value) => {
                format!("{}{};", self.target(*var, statement), self.value(value))
            }
            Op::Store(place, value) => match self.body.fused_check(place) {
                Some((address, at)) => format!(
                    "store{}({}, {}, {});",
                    suffix(place),
                    self.expr(address),
                    self.value(value),
                    position(at)
                ),
                None => assigned(&self.place(place).to_string(), value),
            },
            Op::Push(value) => format!("push({}, {at});", self.value(value)),
            Op::Call(call) if call.results.len() > 1 => self.unpacked(call, statement),
            Op::Break(label) => self
                .far(label, Jump::Break)
                .map_or("break;".to_owned(), |number| format!("goto done_{number};")),
            Op::Continue(label) => self
                .far(label, Jump::Continue)
                .map_or("continue;".to_owned(), |number| format!("goto next_{number};")),
            Op::Return(values) => format!("return{};", self.returned(values)),
            Op::Stop => "mouse_stop();".to_owned(),
            Op::Restart => "mouse_restart();".to_owned(),
            Op::Fail(error) => format!("mouse_fail({at}, \"{error}\");"),
            _ => format!(
                "{}{};",
                op.assigned().first().map(|&var| self.target(var, statement)).unwrap_or_default(),
                self.action(statement)
            ),
        }
    }

    /// A statement that is also an expression.
    pub fn action(&self, Statement { op, at }: &Statement) -> String {
        let at = position(*at);
        match op {
            Op::Assign(_, fetch) => self.expr(fetch).to_string(),
            Op::Pop(_) => format!("pop({at})"),
            Op::Call(call) => self.call(call),
            Op::Runtime { routine, arguments, .. } => {
                let stack = (routine.parts.contains(&Part::Stack) && routine.fallible)
                    .then(|| "stack, stack_height".to_owned());
                let arguments = arguments.iter().map(|argument| self.value(argument).to_string());
                format!(
                    "{}({})",
                    super::symbol(routine),
                    commas(
                        stack.into_iter().chain(arguments).chain(routine.fallible.then_some(at))
                    )
                )
            }
            Op::Check(Test { value, .. }, error) => {
                let check = match error {
                    ErrorKind::DivisionByZero if value.ty == Type::Real => "nonzero_real",
                    error => check_for(*error),
                };
                format!("{check}({}, {at})", self.value(value))
            }
            Op::Guard(test, hope) => guard(test, *hope, |expr| self.expr(expr)),
            _ => unreachable!("no other statement has a value"),
        }
    }

    fn call(&self, call: &Call) -> String {
        let id = match &call.callee {
            Callee::Direct(id) => *id,
            Callee::Closure(closure) => {
                return format!("evaluate({}, {})", self.expr(closure), self.expr(&call.frame));
            }
        };
        let callee = &self.body.version.program[id];
        let frame = callee.takes_frame.then(|| self.expr(&call.frame).to_string());
        let arguments = callee.parameters.iter().zip(&call.arguments).map(|(&var, argument)| {
            match callee[var].role {
                Role::Reference(_) if let Some(variable) = self.variable_at(argument) => {
                    format!("&{variable}")
                }
                Role::Reference(_)
                    if argument.as_var().is_some_and(|own| {
                        matches!(self.body.function[own].role, Role::Reference(_))
                    }) =>
                {
                    self.expr(argument).to_string()
                }
                Role::Reference(_) => format!("&memory[{}]", self.expr(argument)),
                _ => self.value(argument).to_string(),
            }
        });
        format!(
            "{}({})",
            self.body.version.functions[id.0],
            commas(frame.into_iter().chain(arguments))
        )
    }

    fn unpacked(&self, call: &Call, statement: &Statement) -> String {
        let read =
            call.results.iter().enumerate().filter(|(_, var)| self.body.scope.is_read(**var));
        let bundle = format!("results{}", self.bundles.get() + 1);
        let text = self.call(call);
        let moves: String = read
            .map(|(index, &var)| {
                format!("\n{}{bundle}.r{};", self.target(var, statement), index + 1)
            })
            .collect();
        let Some(callee) = call.callee.direct().filter(|_| !moves.is_empty()) else {
            return text + ";";
        };
        self.bundles.set(self.bundles.get() + 1);
        format!("struct {} {bundle} = {text};{moves}", self.body.version.functions[callee.0])
    }

    fn returned(&self, values: &[Expr]) -> String {
        let list = commas(values.iter().map(|value| self.value(value)));
        match values.len() {
            0 if self.is_closure => " 0".to_owned(),
            0 => String::new(),
            1 => format!(" {list}"),
            _ => format!(" (struct {}){{{list}}}", self.body.name()),
        }
    }

    fn far(&self, label: &Label, jump: Jump) -> Option<usize> {
        self.body.scope.far(*label, jump)
    }
}
