//! Expressions in Rust, and the statements that can stand in one.
//!
//! At `-O1`, a Mouse integer is an `Int`, which wraps. Literals, addresses and what the runtime
//! returns are *bare* `i64`s, and are converted where the two meet.

use super::machine::{Kind as MachineKind, Machine, part_field, primitive, space_field};
use super::text::byte_string;
use crate::backend::body::Body;
use crate::backend::code::{Binding, Code};
use crate::backend::phrases::{self, as_character, as_truth_test, check_for};
use crate::ir::*;
use crate::operators::BitOp;
use crate::runtime::ErrorKind;
use crate::syntax::Position;
use crate::words::{Part, Routine};

pub(super) struct Expressions<'a> {
    pub machine: &'a Machine<'a>,
    pub body: Body<'a>,
    /// The counters of `for` loops.
    pub counters: Vec<Var>,
}

pub(super) fn position(at: Position) -> String {
    format!("({}, {})", at.line, at.column)
}

/// Whether a variable is an `i64` even where numbers wrap.
pub(super) fn is_bare_in(function: &Function, var: Var) -> bool {
    matches!(function[var].role, Role::OuterFrame | Role::Reference(_))
        || function.is_entry() && function.parameters.contains(&var)
}

/// Whether it is made of nothing but literals, so that Rust would have to guess its type.
pub(super) fn is_untyped(expr: &Expr) -> bool {
    match &expr.kind {
        _ if as_character(expr).is_some() => false,
        Kind::Int(_) => expr.ty == Type::Int,
        Kind::Real(bits) => f64::from_bits(*bits).is_finite(),
        _ => false,
    }
}

impl Expressions<'_> {
    pub fn holds_bare(&self, var: Var) -> bool {
        is_bare_in(self.body.function, var) || self.counters.contains(&var)
    }

    fn is_bare(&self, expr: &Expr) -> bool {
        match &expr.kind {
            _ if self.as_variable(expr).is_some() => true,
            Kind::Var(var) => self.holds_bare(*var),
            Kind::Binary(op, operands) => {
                !op.wraps() && operands.iter().all(|each| self.is_bare(each))
            }
            Kind::Choose(operands) => operands[1..].iter().all(|each| self.is_bare(each)),
            Kind::Nested(statement) => matches!(statement.op, Op::Runtime { .. }),
            kind => !matches!(kind, Kind::Load(_)),
        }
    }

    /// Converts an integer from one form to the other, where numbers wrap.
    pub fn converted(&self, code: Code, ty: Type, is_bare: bool, as_bare: bool) -> Code {
        match (is_bare, as_bare) {
            _ if !self.machine.wraps || ty != Type::Int || is_bare == as_bare => code,
            (true, _) => self.body.page.call("Int", [code]),
            (false, _) => code.at_least(Binding::Atom).then(".0"),
        }
    }

    pub fn as_form(&self, expr: &Expr, as_bare: bool) -> Code {
        self.converted(self.expr(expr), expr.ty, self.machine.wraps && self.is_bare(expr), as_bare)
    }

    /// As memory and the stack hold it.
    pub fn number(&self, expr: &Expr) -> Code {
        self.as_form(expr, false)
    }

    /// For where Rust would not infer the type of a literal.
    pub fn typed(&self, expr: &Expr, as_bare: bool) -> Code {
        match &expr.kind {
            _ if !is_untyped(expr) || self.machine.wraps && !as_bare => self.as_form(expr, as_bare),
            Kind::Real(bits) => Code::number(format!("{:?}_f64", f64::from_bits(*bits))),
            _ => Code::number(format!("{}_i64", expr.as_int().unwrap_or_default())),
        }
    }

    /// In whichever form it has.
    pub fn expr(&self, expr: &Expr) -> Code {
        if let Some(character) = as_character(expr) {
            return format!("{}::from(b{character})", primitive(expr.ty)).into();
        } else if let Some(real) = as_truth_test(expr) {
            return self.applied("is_true", [real]);
        } else if let Some(variable) = self.as_variable(expr) {
            return variable.into();
        }
        match &expr.kind {
            Kind::Int(value) if expr.ty == Type::Bool => (*value == 1).to_string().into(),
            Kind::Int(value) => Code::number(value.to_string()),
            Kind::Real(bits) => Code::number(match f64::from_bits(*bits) {
                f64::INFINITY => "f64::INFINITY".to_owned(),
                f64::NEG_INFINITY => "f64::NEG_INFINITY".to_owned(),
                value if value.is_nan() => "f64::NAN".to_owned(),
                value => format!("{value:?}"),
            }),
            Kind::Text(bytes) => byte_string(bytes).into(),
            Kind::Var(var) => self.body.name_of(*var).into(),
            Kind::Frame(offset) => phrases::frame(*offset),
            Kind::Load(place) => match place.check {
                Some(at) => self.checked_access("fetch", place, None, at),
                None => self.place(place),
            },
            Kind::Unary(op, operand) => self.unary(*op, operand),
            Kind::Binary(op, operands) => {
                self.binary(*op, &operands[0], &operands[1], self.is_bare(expr))
            }
            Kind::Choose(operands) => {
                let ([condition, first, second], is_bare) = (&**operands, self.is_bare(expr));
                let first = if is_untyped(second) {
                    self.typed(first, is_bare)
                } else {
                    self.as_form(first, is_bare)
                };
                let arms = [
                    Code::from("{ ").then(first).then(" }"),
                    Code::from("else { ").then(self.as_form(second, is_bare)).then(" }"),
                ];
                Code::from("if ")
                    .then(self.expr(condition))
                    .then_or_below(arms)
                    .binding(Binding::Choice)
            }
            Kind::Apply(routine, arguments) => self.applied(routine.symbol, arguments),
            Kind::Nested(statement) => self.action(statement),
            Kind::Closure(id, captured) => {
                let top = if self.body.program[*id].takes_frame { "top" } else { "_" };
                Code::prefix(
                    &format!("&|machine, {top}| "),
                    self.method_call("machine", *id, top.into(), captured),
                )
            }
        }
    }

    /// The name for an address that was written as a letter.
    fn as_variable(&self, expr: &Expr) -> Option<String> {
        (expr.spelling == Spelling::Letter).then(|| self.variable_at(expr))?
    }

    pub fn variable_at(&self, address: &Expr) -> Option<String> {
        let (_, frame, letter) = self.body.in_frame(address).filter(|_| address.ty == Type::Int)?;
        Some(format!("{frame}.{letter}"))
    }

    pub fn place(&self, place: &Place) -> Code {
        if let Some(name) = self.body.static_name(place) {
            return format!("self.{name}").into();
        }
        let address = place.letter.and_then(|_| self.variable_at(&place.address));
        let address = address.map_or_else(|| self.expr(&place.address), Code::from);
        Code::index(&format!("self.{}", space_field(place.space)), address)
    }

    pub fn checked_access(
        &self,
        verb: &str,
        place: &Place,
        value: Option<&Expr>,
        at: Position,
    ) -> Code {
        let operands =
            [self.expr(&place.address)].into_iter().chain(value.map(|value| self.number(value)));
        let access = Code::call(
            format!("self.{}.{verb}", space_field(place.space)),
            operands.chain([position(at).into()]),
        );
        access.then(self.unwrap())
    }

    fn applied<'e>(&self, name: &str, arguments: impl IntoIterator<Item = &'e Expr>) -> Code {
        self.body.page.call(name, arguments.into_iter().map(|each| self.expr(each)))
    }

    fn method(&self, receiver: &Expr, name: &str, argument: Option<&Expr>) -> Code {
        let receiver = self.typed(receiver, true).at_least(Binding::Atom);
        Code::call(receiver.then(format!(".{name}")), argument.map(|argument| self.expr(argument)))
    }

    fn unary(&self, op: Unary, operand: &Expr) -> Code {
        let cast = |ty: &str| {
            self.typed(operand, true)
                .at_least(Binding::Prefix)
                .then(format!(" as {ty}"))
                .binding(Binding::Cast)
        };
        match (op, &operand.kind) {
            (Unary::Not, _) => Code::prefix("!", self.expr(operand).at_least(Binding::Atom)),
            (Unary::Negate, _) => Code::prefix("-", self.expr(operand).at_least(Binding::Atom)),
            (Unary::Absolute, _) => self.method(
                operand,
                if operand.ty == Type::Real { "abs" } else { "wrapping_abs" },
                None,
            ),
            (Unary::FromBool, _) => Code::call("i64::from", [self.expr(operand)]),
            (Unary::Wrap(bits), _) => {
                Code::call("i64::from", [cast(&format!("i{}", bits.count()))])
            }
            (Unary::ToReal { .. }, Kind::Unary(Unary::FromBool, condition)) => {
                Code::call("f64::from", [self.expr(condition)])
            }
            (Unary::ToReal { .. }, _) => cast("f64"),
            (Unary::Truncate | Unary::ToInt, _) => cast("i64"),
            (Unary::ToBits, _) => {
                self.method(operand, "to_bits", None).then(" as i64").binding(Binding::Cast)
            }
            (Unary::FromWholeOrBits, _) => self.applied("whole_or_bits", [operand]),
            (Unary::Round, _) => self.applied("nearest", [operand]),
        }
    }

    fn binary(&self, op: Binary, left: &Expr, right: &Expr, is_bare: bool) -> Code {
        let method = match op {
            _ if let Some(helper) = phrases::helper_for(op) => {
                return self.applied(&helper, [left, right]);
            }
            Binary::Bits(BitOp::Xor) if right.as_int() == Some(-1) => {
                return self.unary(Unary::Not, left);
            }
            Binary::Bits(shift) if shift.is_shift() => {
                return Code::infix(self.typed(left, true), op, self.expr(right));
            }
            _ if self.has_operator(op) => {
                // To compare `Int`s borrows the left one, and with it the machine that a call needs.
                let borrows = matches!(op, Binary::Compare(_)) && left.as_load().is_some();
                let is_bare = is_bare || borrows && right.any(&Expr::is_action);
                return Code::infix(self.as_form(left, is_bare), op, self.as_form(right, is_bare));
            }
            Binary::WrappingAdd => "wrapping_add",
            Binary::WrappingSubtract => "wrapping_sub",
            Binary::WrappingMultiply => "wrapping_mul",
            Binary::WrappingDivide => "wrapping_div",
            _ => "wrapping_rem",
        };
        self.method(left, method, Some(right))
    }

    pub fn has_operator(&self, op: Binary) -> bool {
        phrases::helper_for(op).is_none() && (self.machine.wraps || !op.wraps())
    }

    /// What follows a `Result` to get its value.
    pub fn unwrap(&self) -> &'static str {
        if self.machine.kind == MachineKind::Exiting { ".or_exit(self)" } else { "?" }
    }

    /// A call, a test, a push or a pop.
    pub fn action(&self, Statement { op, at }: &Statement) -> Code {
        let (page, at) = (self.body.page, Code::from(position(*at)));
        let outcome = match op {
            Op::Push(value) => Code::call("self.stack.push", [self.number(value), at]),
            Op::Pop(_) => Code::call("self.stack.pop", [at]),
            Op::Call(call) => {
                return self.call(call).then(if self.is_fallible(call) { "?" } else { "" });
            }
            Op::Runtime { routine, .. } if **routine == routines::CLEAR_STACK => {
                return "self.stack.clear()".into();
            }
            Op::Runtime { routine, arguments, .. } => {
                let parts = routine.parts.iter().map(|&part| self.part(part, routine).into());
                let arguments = arguments.iter().map(|argument| self.expr(argument));
                let call = page.call(
                    routine.symbol,
                    parts.chain(arguments).chain(routine.fallible.then_some(at)),
                );
                return call.then(if routine.fallible { self.unwrap() } else { "" });
            }
            Op::Check(test, error) => page.call(
                check_for(*error),
                [self.typed(&test.value, *error == ErrorKind::NestedTooDeeply), at],
            ),
            Op::Guard(test, reason) => phrases::guard(page, test, *reason, self.expr(&test.value)),
            _ => unreachable!("no other statement is an action"),
        };
        outcome.then(self.unwrap())
    }

    pub fn part(&self, part: Part, routine: &Routine) -> String {
        match part {
            Part::Stack => "self.stack.values()".to_owned(),
            _ if self.machine.borrows(part) => {
                format!("self.{}", part_field(part))
            }
            _ if routine.changes(part) => format!("&mut self.{}", part_field(part)),
            _ => format!("&self.{}", part_field(part)),
        }
    }

    pub fn is_fallible(&self, call: &Call) -> bool {
        call.function()
            .map_or(self.machine.kind != MachineKind::Exiting, |id| self.machine.is_fallible[id])
    }

    /// Its result is not unwrapped.
    pub fn call(&self, call: &Call) -> Code {
        let frame = self.as_form(&call.frame, true);
        match &call.callee {
            Callee::Direct(id) => self.method_call("self", *id, frame, &call.arguments),
            Callee::Closure(closure) => Code::call(self.expr(closure), ["self".into(), frame]),
        }
    }

    fn method_call(&self, receiver: &str, id: FunctionId, frame: Code, arguments: &[Expr]) -> Code {
        let callee = &self.body.program[id];
        let arguments = callee.parameters.iter().zip(arguments).map(|(&var, argument)| {
            let variable = self.variable_at(argument).filter(|_| callee.is_reference(var));
            variable.map_or_else(|| self.as_form(argument, is_bare_in(callee, var)), Code::from)
        });
        let name = format!("{receiver}.{}", self.body.version.functions[id]);
        Code::call(name, callee.takes_frame.then_some(frame).into_iter().chain(arguments))
    }
}
