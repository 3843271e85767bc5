//! Functions and statements in Rust.

use std::fmt::{self, Display};

use askama::Template;

use super::expr::{Expressions, is_untyped, position};
use super::machine::{Kind as MachineKind, Machine, primitive, space_field};
use super::text::doc_line;
use crate::backend::body::Body;
use crate::backend::code::{Binding, Code};
use crate::backend::notes::description;
use crate::backend::page::Page;
use crate::backend::scope::{Blocks, Jump};
use crate::ir::*;
use crate::operators::Comparison;
use crate::runtime::ErrorKind;
use crate::words::Part;

/// How many short texts one call may print.
const MOST_JOINED: usize = 8;

#[derive(Template)]
#[template(path = "rust/function.rs.txt", escape = "none")]
pub(super) struct FunctionPrinter<'a> {
    pub rust: Expressions<'a>,
    page: &'a Page,
}

#[derive(Template)]
#[template(path = "rust/statement.rs.txt", escape = "none")]
struct StatementPrinter<'a> {
    f: &'a FunctionPrinter<'a>,
    page: &'a Page,
    /// One statement, or several that print short texts.
    run: &'a [Statement],
    /// Its value is the function's.
    is_last: bool,
}

/// One item as it is; any other number of them in parentheses.
fn tuple(items: impl IntoIterator<Item = Code>) -> Code {
    <[Code; 1]>::try_from(Vec::from_iter(items))
        .map_or_else(|items| Code::list("(", items, ")"), |[only]| only)
}

impl<'a> FunctionPrinter<'a> {
    pub fn new(machine: &'a Machine<'a>, id: FunctionId) -> Self {
        let (body, mut counters) =
            (Body::new(machine.page, machine.version, id, Blocks::Labelled), Vec::new());
        walk(&body.function.body, &mut |statement| {
            let Op::For(repeat) = &statement.op else { return };
            // An inclusive range compiles to slower code than `while` does.
            let range =
                repeat.range().filter(|range| range.2 == Comparison::Less || machine.is_readable);
            counters.extend(range.map(|(counter, ..)| counter));
        });
        Self { page: machine.page, rust: Expressions { machine, body, counters } }
    }

    pub fn documentation(&self) -> Vec<String> {
        let Body { function, program, version, .. } = self.rust.body;
        let mut lines = description(function, program, version.ast);
        if lines.len() > 1 {
            lines.insert(lines.len() - 1, String::new());
        }
        lines.iter().map(|line| doc_line(line)).collect()
    }

    /// The name and the parameters.
    pub fn head(&self, name: &str) -> Code {
        let function = self.rust.body.function;
        let first = ["&mut self"].into_iter().chain(function.takes_frame.then_some("frame: i64"));
        let declared = |var: &Var| format!("{}: {}", self.binding(var), self.ty(var)).into();
        Code::call(name, first.map(Code::from).chain(function.parameters.iter().map(declared)))
    }

    /// A call of it by the names of its parameters.
    pub fn forwarded(&self) -> Code {
        let body = &self.rust.body;
        Code::call(
            body.name(),
            body.function.parameters.iter().map(|&var| body.name_of(var).into()),
        )
    }

    pub fn result(&self) -> Code {
        let function = self.rust.body.function;
        let name = |&ty| {
            if function.is_entry() { primitive(ty).to_owned() } else { self.rust.machine.ty(ty) }
        };
        tuple(function.results.iter().map(name).map(Code::from))
    }

    fn is_fallible(&self) -> bool {
        self.rust.machine.is_fallible[self.rust.body.id]
    }

    fn grows(&self) -> bool {
        self.rust.machine.kind == MachineKind::Module
    }

    fn ty(&self, &var: &Var) -> String {
        let ty = self.rust.body.function[var].ty;
        if self.rust.holds_bare(var) { primitive(ty).to_owned() } else { self.rust.machine.ty(ty) }
    }

    fn zero(&self, &var: &Var) -> Code {
        self.rust
            .as_form(&Expr::number(0, self.rust.body.function[var].ty), self.rust.holds_bare(var))
    }

    fn binding(&self, &var: &Var) -> String {
        let mutable = if self.rust.body.scope.is_reassigned(var) { "mut " } else { "" };
        format!("{mutable}{}", self.rust.body.name_of(var))
    }

    /// Each statement on a new line, one level in, after its comments.
    fn block<'s>(&'s self, block: &'s [Statement], &is_last: &bool) -> impl Display {
        let joins = |statement: &Statement| {
            !self.rust.machine.is_readable && short_text(statement).is_some()
        };
        // A function that ends without a value says nothing there.
        let is_silent = |last: &Statement| {
            is_last
                && !self.is_fallible()
                && matches!(&last.op, Op::Return(values) if values.is_empty())
        };
        let (block, is_last) = block
            .split_last()
            .filter(|(last, _)| is_silent(last))
            .map_or((block, is_last), |(_, rest)| (rest, false));
        self.page.indented(fmt::from_fn(move |out| {
            let runs = block.chunk_by(|first, second| joins(first) && joins(second));
            let mut runs = runs.flat_map(|run| run.chunks(MOST_JOINED)).peekable();
            while let Some(run) = runs.next() {
                let is_last = is_last && runs.peek().is_none();
                let printer = StatementPrinter { f: self, page: self.page, run, is_last };
                write!(out, "\n{}", self.page.credited(run[0].at.line, printer))?;
            }
            Ok(())
        }))
    }

    fn texts(&self, run: &[Statement]) -> Code {
        let piece = |each: &Statement| {
            Some(tuple([self.rust.expr(short_text(each)?), position(each.at).into()]))
        };
        let output = self.rust.part(Part::Output, &routines::PRINT_TEXT);
        let pieces = Code::list("&[", run.iter().filter_map(piece), "]");
        self.page.call("print_texts", [output.into(), pieces]).then(self.rust.unwrap())
    }

    /// What stands between `for` and the body, if Rust's `for` is to be used.
    fn range(&self, repeat: &For) -> Option<Code> {
        let (counter, first, comparison, end) =
            repeat.range().filter(|range| self.rust.counters.contains(&range.0))?;
        // Its test and its step are two of its reads.
        let name = if self.rust.body.scope.reads(counter) == 2 {
            "_"
        } else {
            &self.rust.body.names[counter]
        };
        let end = if is_untyped(first) {
            self.rust.typed(end, true)
        } else {
            self.rust.as_form(end, true)
        };
        let dots = if comparison == Comparison::Less { ".." } else { "..=" };
        let first = self.rust.as_form(first, true).at_least(Binding::Sum);
        let range = first.then(dots).then(end.at_least(Binding::Sum));
        Some(Code::prefix(&format!("{name} in "), range))
    }

    /// An assignment, a store or an action.
    fn simple(&self, statement: &Statement) -> Code {
        let (op, rust) = (&statement.op, &self.rust);
        let (destination, is_bare) = match op {
            Op::Store(place, value) if !self.is_assignable(place) => {
                return match place.check.or(self.grows().then_some(statement.at)) {
                    Some(at) => rust.checked_access("store", place, Some(value), at),
                    None => Code::call(
                        format!("self.{}.set", space_field(place.space)),
                        [rust.expr(&place.address), rust.number(value)],
                    ),
                };
            }
            Op::Store(place, _) => (rust.place(place), false),
            _ if let Some(target) = self.target(statement) => {
                (target, rust.holds_bare(op.assigned()[0]))
            }
            _ => return rust.action(statement),
        };
        // An operator of `Int` borrows its left side while the right is evaluated.
        let borrows = |each: &Expr| each.is_action() || each.loads() && op.assigned().is_empty();
        let can_update = |other: &Expr| !rust.machine.wraps || !is_bare && !other.any(&borrows);
        let update =
            op.as_update().filter(|(op, other)| rust.has_operator(*op) && can_update(other));
        let (sign, value) = match op {
            _ if let Some((op, other)) = update => (op.symbol(), rust.expr(other)),
            Op::Assign(_, value) | Op::Store(_, value) => ("", rust.as_form(value, is_bare)),
            _ => {
                let ty = rust.body.function[op.assigned()[0]].ty;
                let gives_bare = matches!(op, Op::Runtime { .. });
                ("", rust.converted(rust.action(statement), ty, gives_bare, is_bare))
            }
        };
        destination.then(format!(" {sign}= ")).then(value)
    }

    /// What stands before the `=` of a statement whose results are wanted.
    fn target(&self, statement: &Statement) -> Option<Code> {
        let (body, vars) = (&self.rust.body, statement.op.assigned());
        let is_new =
            |&var: &Var| body.scope.is_declared_by(var, statement) || !body.scope.is_read(var);
        let declares = vars.iter().all(is_new);
        let pattern = |var: &Var| match (body.scope.is_read(*var), declares) {
            (true, true) => self.binding(var),
            (true, false) => body.name_of(*var),
            (false, _) => "_".to_owned(),
        };
        let is_bare = |&var: &Var| !self.rust.machine.wraps || self.rust.holds_bare(var);
        let needs_type =
            |var, value: &Expr| value.ty.slot().is_some() || is_untyped(value) && is_bare(var);
        let annotation = match &statement.op {
            Op::Assign(var, value) if declares && needs_type(var, value) => {
                format!(": {}", self.ty(var))
            }
            Op::Assign(..) => String::new(),
            _ => vars.iter().any(|&var| body.scope.is_read(var)).then(String::new)?,
        };
        let patterns = tuple(vars.iter().map(pattern).map(Code::from));
        Some(Code::from(if declares { "let " } else { "" }).then(patterns).then(annotation))
    }

    /// The new variables among a call's results, if others are not new: one `let` cannot do both.
    fn declared_ahead(&self, statement: &Statement) -> Vec<Var> {
        let (scope, vars) = (&self.rust.body.scope, statement.op.assigned().iter().copied());
        let (new, old): (Vec<_>, Vec<_>) = vars
            .filter(|&var| scope.is_read(var))
            .partition(|&var| scope.is_declared_by(var, statement));
        if old.is_empty() { old } else { new }
    }

    /// An index that reads the machine would borrow it twice, and memory may have yet to grow.
    fn is_assignable(&self, place: &Place) -> bool {
        let is_plain =
            place.check.is_none() && !place.address.any(&|expr| expr.is_action() || expr.loads());
        let has_grown = || place.letter.and(self.rust.variable_at(&place.address)).is_some();
        place.cell().is_some() || is_plain && (!self.grows() || has_grown())
    }

    fn returned(&self, values: &[Expr]) -> Code {
        let is_entry = self.rust.body.function.is_entry();
        match values {
            [Expr { kind: Kind::Nested(only), .. }]
                if let Some(call) =
                    only.op.call().filter(|call| self.rust.is_fallible(call) && !is_entry) =>
            {
                self.rust.call(call)
            }
            _ => {
                let value = tuple(values.iter().map(|value| self.rust.as_form(value, is_entry)));
                if self.is_fallible() { Code::call("Ok", [value]) } else { value }
            }
        }
    }

    /// The error by which a stop, a failure or a restart leaves.
    fn error(&self, Statement { op, at }: &Statement) -> String {
        let kind = match op {
            Op::Restart(_) => return "Error::restart()".to_owned(),
            Op::Fail(kind) => *kind,
            _ => ErrorKind::Stopped,
        };
        format!("Error::new(ErrorKind::{kind:?}, {})", position(*at))
    }

    /// The name of a loop or a block, if any jump needs it.
    fn label(&self, label: &Label) -> Option<String> {
        let far = |jump| self.rust.body.scope.far(*label, jump);
        Some(format!("'l{}", far(Jump::Break).or(far(Jump::Continue))?))
    }
}

/// The text of a print that `print_texts` can join to its neighbours.
fn short_text(statement: &Statement) -> Option<&Expr> {
    let Op::Runtime { routine, arguments, .. } = &statement.op else { return None };
    let is_short = |text: &&Expr| matches!(&text.kind, Kind::Text(bytes) if bytes.len() <= 7);
    arguments.first().filter(is_short).filter(|_| **routine == routines::PRINT_TEXT)
}
