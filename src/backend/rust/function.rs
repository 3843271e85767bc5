//! Functions and statements in Rust.

use askama::Template;

use super::expr::is_untyped;
use super::machine::{Kind as MachineKind, Machine};
use crate::backend::body::Body;
use crate::backend::code::{Binding, check_for, commas, guard, indented};
use crate::backend::listing::tagged;
use crate::backend::nest::Rules;
use crate::backend::notes::description;
use crate::backend::scope::Jump;
use crate::backend::shape::{Item, Loop, as_update};
use crate::backend::version::Version;
use crate::ir::{
    Binary, Call, Callee, Expr, FunctionId, Kind, Label, Op, Origin, Place, Role, Statement, Var,
    routines, walk,
};
use crate::operators::{Arithmetic, Comparison};
use crate::runtime::ErrorKind;
use crate::syntax::Position;
use crate::words::{Part, Routine};

const MOST_JOINED: usize = 8;

#[derive(Template)]
#[template(path = "rust/function.rs.txt", escape = "none")]
pub(super) struct FunctionPrinter<'a> {
    machine: &'a Machine<'a>,
    pub body: Body<'a>,
}

#[derive(Template)]
#[template(path = "rust/statement.rs.txt", escape = "none")]
struct ItemTemplate<'a> {
    f: &'a FunctionPrinter<'a>,
    item: &'a Item<'a>,
    /// Its value is the function's.
    last: bool,
}

pub(super) fn position(at: Position) -> String {
    format!("({}, {})", at.line, at.column)
}

/// One item as it is; any other number of them in parentheses.
fn tuple(items: Vec<String>) -> String {
    if let [only] = &items[..] { only.clone() } else { format!("({})", items.join(", ")) }
}

impl<'a> FunctionPrinter<'a> {
    pub fn new(machine: &'a Machine<'a>, id: FunctionId) -> Self {
        let rules = Rules::Rust { exits: machine.kind == MachineKind::Exiting };
        Self { machine, body: Body::new(machine.version, id, rules) }
    }

    /// Doc comment lines in which the Mouse comment is plain text, never Markdown or a doc test.
    pub fn documentation(&self) -> Vec<String> {
        let Version { program, ast, .. } = self.body.version;
        let mut lines = description(self.body.function, program, ast);
        if lines.len() > 1 {
            lines.insert(lines.len() - 1, String::new());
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
        let function = self.body.function;
        let frame = function.takes_frame.then(|| ", frame: i64".to_owned());
        let declared =
            |&var: &Var| format!(", {}: {}", self.binding(var), self.machine.ty(function[var].ty));
        frame.into_iter().chain(function.parameters.iter().map(declared)).collect()
    }

    pub fn parameter_names(&self) -> String {
        commas(self.body.function.parameters.iter().map(|&var| self.body.scope.name(var)))
    }

    pub fn result(&self) -> String {
        tuple(self.body.function.results.iter().map(|ty| ty.in_rust().to_owned()).collect())
    }

    fn is_fallible(&self) -> bool {
        self.machine.is_fallible(self.body.id)
    }

    /// From the signature to the closing brace.
    fn definition(&self) -> String {
        let Body { function, scope, frames, .. } = &self.body;
        let (at, unwrapped) = (position(function.at), self.unwrapped());
        let result = match () {
            () if self.is_fallible() => format!(" -> Outcome<{}>", self.result()),
            () if function.results.is_empty() => String::new(),
            () => format!(" -> {}", self.result()),
        };
        let mut start = Vec::from_iter(
            self.body.is_recursive().then(|| format!("self.budget.check({at}){unwrapped};")),
        );
        start.extend(frames.iter().map(|(frame, name)| match self.expr(&frame.address()) {
            frame if self.grows() && self.is_fallible() => {
                format!("let {name} = self.memory.letters_at({frame}, {at})?;")
            }
            frame => format!("let {name} = Letters::at({frame});"),
        }));
        start.extend(scope.hoisted.iter().map(|&var| {
            format!(
                "let mut {}: {} = {};",
                scope.name(var),
                function[var].ty.in_rust(),
                function[var].ty.zero()
            )
        }));
        let head = format!(
            "fn {}(&mut self{}){result} {{{}",
            self.body.name(),
            self.parameters(),
            indented(start)
        );
        let items = self.body.items(&function.body, &|start, condition, body| {
            self.range(start, condition, body).is_some()
        });
        let text = format!("{}{}", tagged(&head, function.at.line), self.block(&items, &true));
        if text.contains('\n') { text + "\n}" } else { format!("{head}}}") }
    }

    fn grows(&self) -> bool {
        self.machine.kind == MachineKind::Module
    }

    fn block(&self, items: &[Item], last: &bool) -> String {
        let end = items.iter().rposition(|item| !matches!(item, Item::Comment { .. }));
        let end = end.map(|index| &items[index]).filter(|_| *last);
        let print = |run: &[Item]| {
            run[0].tagged(match run {
                [item] => {
                    let last = end.is_some_and(|end| std::ptr::eq(end, item));
                    ItemTemplate { f: self, item, last }.to_string()
                }
                _ => self.texts(run),
            })
        };
        let joins = |item: &Item| !self.machine.is_readable && short_text(item).is_some();
        let runs = items.chunk_by(|first, second| joins(first) && joins(second));
        indented(runs.flat_map(|run| run.chunks(MOST_JOINED)).map(print))
    }

    fn texts(&self, run: &[Item]) -> String {
        let piece = |(text, at)| format!("({}, {})", self.expr(text), position(at));
        let pieces = commas(run.iter().filter_map(short_text).map(piece));
        let output = self.part(Part::Output, &routines::PRINT_TEXT);
        format!("print_texts({output}, &[{pieces}]){};", self.unwrapped())
    }

    /// The values of a counter that goes up by one to a fixed end, and changes in no other way.
    fn range(
        &self,
        start: &Statement,
        condition: Option<&Expr>,
        body: &[Statement],
    ) -> Option<String> {
        let (Op::Assign(counter, first), Op::Assign(_, next)) = (&start.op, &body.last()?.op)
        else {
            return None;
        };
        let (Kind::Binary(Binary::Compare(comparison), ends), Kind::Binary(step, terms)) =
            (&condition?.kind, &next.kind)
        else {
            return None;
        };
        let mut assigned = Vec::new();
        walk(body, &mut |statement| assigned.extend(statement.op.assigned()));
        let moves = |expr: &Expr| {
            matches!(expr.kind, Kind::Load(_))
                || expr.as_var().is_some_and(|var| assigned.contains(&var))
        };
        let counts = self.body.is_counter(*counter)
            && assigned.iter().filter(|&var| var == counter).count() == 1
            && [&ends[0], &terms[0]].iter().all(|each| each.as_var() == Some(*counter))
            && step.arithmetic() == Some(Arithmetic::Add)
            && terms[1].as_int() == Some(1)
            && !ends[1].any(&moves);
        let dots = match comparison {
            Comparison::Less => "..",
            // It compiles to slower code than `while` does.
            Comparison::LessOrEqual if self.machine.is_readable && *step == Binary::Add => "..=",
            _ => return None,
        };
        let end = if is_untyped(first) { self.typed(&ends[1]) } else { self.expr(&ends[1]) };
        counts.then(|| {
            format!(
                "{}{dots}{}",
                self.expr(first).at_least(Binding::Sum),
                end.at_least(Binding::Sum)
            )
        })
    }

    fn loop_head(&self, repeat: &Loop) -> String {
        let counted = repeat.counting.and_then(|(start, _)| {
            Some((
                start.op.assigned()[0],
                self.range(start, repeat.condition.as_ref(), repeat.whole)?,
            ))
        });
        match (counted, &repeat.condition) {
            // Its test and its step are two of its reads.
            (Some((var, range)), _) if self.body.scope.reads(var) == 2 => {
                format!("for _ in {range}")
            }
            (Some((var, range)), _) => format!("for {} in {range}", self.body.scope.name(var)),
            (None, Some(condition)) => format!("while {}", self.expr(condition)),
            (None, None) => "loop".to_owned(),
        }
    }

    /// What follows a `Result` to get its value.
    pub fn unwrapped(&self) -> &'static str {
        if self.machine.kind == MachineKind::Exiting { ".or_exit(self)" } else { "?" }
    }

    fn binding(&self, var: Var) -> String {
        let mutable = if self.body.scope.is_reassigned(var) { "mut " } else { "" };
        format!("{mutable}{}", self.body.scope.name(var))
    }

    /// What stands before a value that is assigned to `var`.
    fn target(&self, var: Var, statement: &Statement) -> String {
        let needs_type = matches!(&statement.op, Op::Assign(_, value) if is_untyped(value));
        let ty = if needs_type {
            format!(": {}", self.body.function[var].ty.in_rust())
        } else {
            String::new()
        };
        match () {
            () if !self.body.scope.is_read(var) && matches!(statement.op, Op::Assign(..)) => {
                format!("let _{ty} = ")
            }
            () if !self.body.scope.is_read(var) => String::new(),
            () if self.body.scope.is_declared_by(var, statement) => {
                format!("let {}{ty} = ", self.binding(var))
            }
            () => format!("{} = ", self.body.scope.name(var)),
        }
    }

    fn statement(&self, statement: &Statement, last: &bool) -> String {
        let (op, at) = (&statement.op, position(statement.at));
        let update = as_update(op).filter(|(operator, _)| is_built_in(*operator));
        let assigned = |target: &str, value| match update {
            Some((operator, other)) => {
                format!("{target} {}= {};", operator.symbol(), self.expr(other))
            }
            None => format!("{target} = {};", self.expr(value)),
        };
        let leave = |value: String| if *last { value } else { format!("return {value};") };
        let fail = |error: String| match self.machine.kind {
            MachineKind::Exiting => format!("self.exit(Err({error}));"),
            _ => leave(format!("Err({error})")),
        };
        match op {
            Op::Assign(var, value) if update.is_some() => {
                assigned(self.body.scope.name(*var), value)
            }
            Op::Assign(var, value) => {
                format!("{}{};", self.target(*var, statement), self.expr(value))
            }
            Op::Store(place, value) if self.is_assignable(place) => {
                assigned(&self.place(place), value)
            }
            Op::Store(place, value) => {
                let (space, value) = (place.space.field(), self.expr(value));
                match self
                    .body
                    .fused_check(place)
                    .or(self.grows().then_some((&place.address, statement.at)))
                {
                    Some((address, at)) => format!(
                        "self.{space}.store({}, {value}, {}){};",
                        self.expr(address),
                        position(at),
                        self.unwrapped()
                    ),
                    None => format!("self.{space}.set({}, {value});", self.expr(&place.address)),
                }
            }
            Op::Push(value) => {
                format!("self.stack.push({}, {at}){};", self.expr(value), self.unwrapped())
            }
            Op::Call(call) if call.results.len() > 1 => self.unpacked(call, statement),
            Op::Break(label) => format!(
                "break{};",
                self.label(label).map(|name| format!(" {name}")).unwrap_or_default()
            ),
            Op::Continue(label) => format!(
                "continue{};",
                self.label(label).map(|name| format!(" {name}")).unwrap_or_default()
            ),
            Op::Return(values) if *last => self.returned(values),
            Op::Return(values) => {
                format!("return {}", self.returned(values)).trim_end().to_owned() + ";"
            }
            Op::Stop if self.machine.kind == MachineKind::Exiting => {
                "self.exit(Ok(()));".to_owned()
            }
            Op::Stop => fail(format!("Error::new(ErrorKind::{:?}, {at})", ErrorKind::Stopped)),
            Op::Fail(error) => fail(format!("Error::new(ErrorKind::{error:?}, {at})")),
            Op::Restart => fail("Error::restart()".to_owned()),
            _ => format!(
                "{}{};",
                op.assigned().first().map(|&var| self.target(var, statement)).unwrap_or_default(),
                self.action(statement)
            ),
        }
    }

    /// An index that reads the machine would borrow it twice, and memory may have yet to grow.
    fn is_assignable(&self, place: &Place) -> bool {
        let is_plain = !place.address.has_nested(&self.body.nested)
            && !place.address.any(&|expr| matches!(expr.kind, Kind::Load(_)));
        place.cell().is_some()
            || is_plain
                && (!self.grows() || place.letter.and(self.variable_at(&place.address)).is_some())
    }

    /// A statement that is also an expression.
    pub fn action(&self, Statement { op, at }: &Statement) -> String {
        let (at, unwrapped) = (position(*at), self.unwrapped());
        match op {
            Op::Assign(_, fetch) => self.expr(fetch).to_string(),
            Op::Pop(_) => format!("self.stack.pop({at}){unwrapped}"),
            Op::Call(call) => self.call(call),
            Op::Runtime { routine, .. } if **routine == routines::CLEAR_STACK => {
                "self.stack.clear()".to_owned()
            }
            Op::Runtime { routine, arguments, .. } => self.routine(routine, arguments, at),
            Op::Check(test, error) => {
                format!("{}({}, {at}){unwrapped}", check_for(*error), self.typed(&test.value))
            }
            Op::Guard(test, hope) => guard(test, *hope, |expr| self.expr(expr)) + unwrapped,
            _ => unreachable!("no other statement has a value"),
        }
    }

    fn part(&self, part: Part, routine: &Routine) -> String {
        match part {
            Part::Stack => "self.stack.values()".to_owned(),
            Part::Input | Part::Output if self.machine.kind == MachineKind::Fast => {
                format!("self.{}", part.field())
            }
            _ if routine.changes(part) => format!("&mut self.{}", part.field()),
            _ => format!("&self.{}", part.field()),
        }
    }

    fn routine(&self, routine: &Routine, arguments: &[Expr], at: String) -> String {
        let parts = routine.parts.iter().map(|&part| self.part(part, routine));
        let arguments = arguments.iter().map(|argument| self.expr(argument).to_string());
        let list = commas(parts.chain(arguments).chain(routine.fallible.then_some(at)));
        format!(
            "{}({list}){}",
            routine.symbol,
            if routine.fallible { self.unwrapped() } else { "" }
        )
    }

    fn call(&self, call: &Call) -> String {
        let Version { program, functions, .. } = self.body.version;
        let id = match &call.callee {
            Callee::Direct(id) => *id,
            Callee::Closure(closure) => {
                let unwrapped = if self.is_fallible() { "?" } else { "" };
                return format!(
                    "{}(self, {}){unwrapped}",
                    self.expr(closure),
                    self.expr(&call.frame)
                );
            }
        };
        let frame = program[id].takes_frame.then(|| self.expr(&call.frame).to_string());
        let arguments =
            program[id].parameters.iter().zip(&call.arguments).map(|(&var, argument)| {
                let variable = self
                    .variable_at(argument)
                    .filter(|_| matches!(program[id][var].role, Role::Reference(_)));
                variable.unwrap_or_else(|| self.expr(argument).to_string())
            });
        let unwrapped = if self.machine.is_fallible(id) { "?" } else { "" };
        format!(
            "self.{}({}){unwrapped}",
            functions[id.0],
            commas(frame.into_iter().chain(arguments))
        )
    }

    fn unpacked(&self, call: &Call, statement: &Statement) -> String {
        let (scope, mut moves) = (&self.body.scope, String::new());
        let patterns = call.results.iter().map(|&var| match () {
            () if !scope.is_read(var) => "_".to_owned(),
            () if scope.is_declared_by(var, statement) => self.binding(var),
            () => {
                moves += &format!("\n{0} = new_{0};", scope.name(var));
                format!("new_{}", scope.name(var))
            }
        });
        let patterns = commas(patterns);
        format!("let ({patterns}) = {};{moves}", self.call(call))
    }

    fn returned(&self, values: &[Expr]) -> String {
        let value = tuple(values.iter().map(|value| self.expr(value).to_string()).collect());
        match values {
            [only] if self.is_fallible() && only.as_var().is_some() && value.ends_with('?') => {
                value.trim_end_matches('?').to_owned()
            }
            _ if self.is_fallible() => format!("Ok({value})"),
            [] => String::new(),
            _ => value,
        }
    }

    /// The name of a loop or block, if any jump needs it.
    fn label(&self, label: &Label) -> Option<String> {
        let far = |jump| self.body.scope.far(*label, jump);
        Some(format!("'l{}", far(Jump::Break).or(far(Jump::Continue))?))
    }
}

/// A print that `print_texts` can join to its neighbours.
fn short_text<'a>(item: &Item<'a>) -> Option<(&'a Expr, Position)> {
    let Item::Simple(Statement { op: Op::Runtime { routine, arguments, .. }, at }) = item else {
        return None;
    };
    let is_short = |text: &&Expr| matches!(&text.kind, Kind::Text(bytes) if bytes.len() <= 7);
    arguments.first().filter(is_short).filter(|_| **routine == routines::PRINT_TEXT).zip(Some(*at))
}

/// Whether Rust has an operator for it, and so one that assigns.
fn is_built_in(op: Binary) -> bool {
    matches!(op, Binary::Bits(_)) || op.arithmetic().map(Binary::plain) == Some(op)
}
