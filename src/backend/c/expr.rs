//! Expressions in C, and the statements that C counts as expressions.

use super::names::{storage, symbol, type_name};
use super::text::string_literal;
use super::tiny;
use crate::backend::body::Body;
use crate::backend::code::{Binding, Code};
use crate::backend::frames::Frame;
use crate::backend::phrases::{self, as_character, as_truth_test, check_for};
use crate::ir::*;
use crate::operators::{Arithmetic, BitOp};
use crate::options::IntBits;
use crate::runtime::ErrorKind;
use crate::syntax::Position;
use crate::words::Part;

pub(super) struct Expressions<'a> {
    pub body: Body<'a>,
    /// Whether signed `+`, `-` and `*` may be left to wrap, as the compiler is then told.
    pub may_wrap: bool,
    /// With the tiny runtime, the width of every integer. Only what is about to be wrapped, and a
    /// constant operand, can be wider in the IR.
    pub tiny: Option<IntBits>,
}

pub(super) fn position(at: Position) -> String {
    format!("\"{at}\"")
}

impl Expressions<'_> {
    pub fn type_name(&self, ty: Type) -> &'static str {
        if self.tiny.is_some() && ty == Type::Int { "cell " } else { type_name(ty) }
    }

    /// Whether a frame's variables are reached through a pointer. A small machine is better off
    /// with a fixed address.
    pub fn points_to(&self, frame: &Frame) -> bool {
        self.tiny.is_none() || !matches!(frame, Frame::At(Cell::Fixed(_)))
    }

    /// For where C converts to the right type by itself.
    pub fn value(&self, expr: &Expr) -> Code {
        match &expr.kind {
            Kind::Unary(Unary::ToReal { .. }, integer) => self.expr(integer),
            _ => self.expr(expr),
        }
    }

    pub fn expr(&self, expr: &Expr) -> Code {
        if let Some(character) = as_character(expr) {
            return character.into();
        } else if let Some(real) = as_truth_test(expr) {
            return self.applied("is_true", [real]);
        }
        match &expr.kind {
            Kind::Int(i64::MIN) if self.tiny.is_none() => "INT64_MIN".into(),
            Kind::Int(value) => self.with_letter(self.integer(*value), expr),
            Kind::Real(bits) => Code::number(match f64::from_bits(*bits) {
                f64::INFINITY => "HUGE_VAL".to_owned(),
                f64::NEG_INFINITY => "-HUGE_VAL".to_owned(),
                value if value.is_nan() => "(double)NAN".to_owned(),
                value => format!("{value:?}"),
            }),
            Kind::Text(bytes) => string_literal(bytes).into(),
            Kind::Var(var) => {
                match (self.body.function[*var].role, self.body.scope.declaration(*var)) {
                    (Role::Closure, Some(Statement { op: Op::Assign(_, closure), .. })) => {
                        let member = if closure.operands().is_empty() { "" } else { ".head" };
                        Code::prefix("&", format!("{}{member}", self.body.names[*var]).into())
                    }
                    _ => self.body.name_of(*var).into(),
                }
            }
            Kind::Frame(offset) => self.with_letter(phrases::frame(*offset), expr),
            Kind::Load(place) => match place.check {
                Some(at) => self.checked_access("fetch", place, None, at),
                None => self.place(place),
            },
            Kind::Unary(Unary::Wrap(_), operand) if let Some(bits) = self.tiny => {
                self.wrapped(operand, bits)
            }
            Kind::Binary(op, operands)
                if let (Some(bits), Some(_)) = (self.tiny, op.arithmetic())
                    && operands.iter().filter_map(Expr::as_int).any(|n| bits.wrap(n) != n) =>
            {
                self.wrapped(expr, bits)
            }
            Kind::Unary(op, operand) => self.unary(*op, operand),
            Kind::Binary(op, operands) => self.binary(*op, &operands[0], &operands[1]),
            Kind::Choose(operands) => {
                // A character is an `int`, and two of them would make the choice one.
                let part = |part: &Expr| match as_character(part) {
                    Some(_) => self.expr(&part.clone().spelt(Spelling::Digits)),
                    None => self.expr(part).at_least(Binding::Or),
                };
                let [condition, first, second] = operands.each_ref().map(part);
                let arms = [Code::prefix("? ", first), Code::prefix(": ", second)];
                condition.then_or_below(arms).binding(Binding::Choice)
            }
            Kind::Apply(routine, arguments) => self.applied(&symbol(routine), arguments),
            Kind::Nested(statement) => self.action(statement),
            Kind::Closure(..) => unreachable!("a closure is made by a statement of its own"),
        }
    }

    fn integer(&self, value: i64) -> Code {
        let Some(bits) = self.tiny else { return Code::number(value.to_string()) };
        let literal = Code::number(tiny::literal(value, bits));
        if tiny::is_wide(value, bits) { self.body.page.call("wide", [literal]) } else { literal }
    }

    /// The tiny runtime's arithmetic wraps by itself, and so does its reading.
    fn wrapped(&self, expr: &Expr, bits: IntBits) -> Code {
        let narrow = |value| self.integer(bits.wrap(value));
        match &expr.kind {
            Kind::Frame(offset) => self.body.page.call("add", ["frame".into(), narrow(*offset)]),
            Kind::Binary(op, operands) if let Some(op) = op.arithmetic() => {
                let name = self.helper(Binary::wrapping(op)).expect("no operator of C wraps");
                let operand = |each: &Expr| each.as_int().map_or_else(|| self.expr(each), narrow);
                self.body.page.call(&name, operands.iter().map(operand))
            }
            _ => self.expr(expr),
        }
    }

    /// Says which variable an address is that of.
    fn with_letter(&self, code: Code, address: &Expr) -> Code {
        let is_lettered =
            address.spelling == Spelling::Letter && address.as_int().is_none_or(|fixed| fixed >= 0);
        match address.as_cell().filter(|_| is_lettered) {
            Some(cell) => code.then(format!(" /* {} */", self.body.program.layout.letter_of(cell))),
            None => code,
        }
    }

    pub fn place(&self, place: &Place) -> Code {
        if let Some(name) = self.body.static_name(place) {
            name.into()
        } else if let Some(variable) = place.letter.and_then(|_| self.variable_at(&place.address)) {
            variable.into()
        } else if self.is_reference(&place.address) {
            Code::prefix("*", self.expr(&place.address))
        } else {
            Code::index(storage(self.body.program, place.space), self.expr(&place.address))
        }
    }

    pub fn checked_access(
        &self,
        verb: &str,
        place: &Place,
        value: Option<&Expr>,
        at: Position,
    ) -> Code {
        let name = format!("{verb}{}", if place.space == Space::Array { "_element" } else { "" });
        let operands = [&place.address].into_iter().chain(value).map(|each| self.value(each));
        self.body.page.call(&name, operands.chain([position(at).into()]))
    }

    fn is_reference(&self, address: &Expr) -> bool {
        address.as_var().is_some_and(|var| self.body.function.is_reference(var))
    }

    fn variable_at(&self, address: &Expr) -> Option<String> {
        let (frame, name, letter) =
            self.body.in_frame(address).filter(|(frame, ..)| self.points_to(frame))?;
        let is_global = frame.is_global(self.body.program.layout);
        Some(format!("{name}->{}", if is_global { letter.to_ascii_uppercase() } else { letter }))
    }

    fn applied<'e>(&self, name: &str, arguments: impl IntoIterator<Item = &'e Expr>) -> Code {
        self.body.page.call(name, arguments.into_iter().map(|each| self.value(each)))
    }

    fn prefixed(&self, prefix: &str, operand: &Expr, binding: Binding) -> Code {
        Code::prefix(prefix, self.expr(operand).at_least(binding))
    }

    fn unary(&self, op: Unary, operand: &Expr) -> Code {
        match op {
            // As a number, `!x` needs parentheses, or gcc suspects a slip.
            Unary::FromBool if matches!(operand.kind, Kind::Unary(Unary::Not, _)) => {
                self.expr(operand).binding(Binding::Comparison)
            }
            Unary::FromBool => self.expr(operand),
            Unary::ToBits => self.applied("bits_of", [operand]),
            Unary::FromWholeOrBits => self.applied("whole_or_bits", [operand]),
            Unary::Round => self.applied("nearest", [operand]),
            Unary::Truncate => self.applied("toward_zero", [operand]),
            Unary::ToReal { .. } => self.applied("real", [operand]),
            Unary::Absolute if operand.ty == Type::Real => self.applied("magnitude", [operand]),
            Unary::Absolute => self.applied("absolute", [operand]),
            Unary::Not => self.prefixed("!", operand, Binding::Atom),
            Unary::Negate => self.prefixed("-", operand, Binding::Atom),
            Unary::ToInt => self.prefixed("(int64_t)", operand, Binding::Prefix),
            Unary::Wrap(bits) => {
                self.prefixed(&format!("(int{}_t)", bits.count()), operand, Binding::Prefix)
            }
        }
    }

    fn binary(&self, op: Binary, left: &Expr, right: &Expr) -> Code {
        if op == Binary::Bits(BitOp::Xor) && right.as_int() == Some(-1) && int_bound(left).is_none()
        {
            return self.prefixed("~", left, Binding::Prefix);
        } else if op == Binary::Subtract && may_fold_to_zero(left) {
            return self.applied("difference", [left, right]);
        } else if let Some(name) = self.helper(op) {
            return self.applied(&name, [left, right]);
        }
        if let Binary::Compare(comparison) = op {
            match self.tiny.zip(right.as_int()) {
                // cc65 cannot be told to keep quiet about `x > 32767`.
                Some((bits, n)) if n.max(!n) == i64::MAX >> (64 - bits.count()) => {
                    let mirrored = Binary::Compare(comparison.mirrored());
                    return Code::infix(self.expr(right), mirrored, self.expr(left));
                }
                _ if self.tiny.is_none() => _ = self.body.page.need("PRAGMAS_FOR_LOGIC"),
                _ => {}
            }
        }
        let outgrows_int = bound_of(op, left, right).is_some_and(|most| most > SMALLEST_INT);
        let left = match (op.arithmetic().filter(|_| outgrows_int), self.tiny) {
            (None, _) | (_, Some(IntBits::Bits16)) => self.expr(left),
            (Some(_), None) => self.prefixed("(int64_t)", left, Binding::Prefix),
            // SDCC 4.2 gets the product of a widened `int` wrong.
            (Some(op), Some(_)) => return self.binary(Binary::wrapping(op), left, right),
        };
        Code::infix(left, op, self.expr(right))
    }

    /// The runtime's function for an operation that no operator of C does safely.
    pub fn helper(&self, op: Binary) -> Option<String> {
        let name = match op {
            Binary::WrappingAdd | Binary::WrappingSubtract | Binary::WrappingMultiply
                if self.may_wrap =>
            {
                return None;
            }
            Binary::WrappingAdd => "add",
            Binary::WrappingSubtract => "subtract",
            Binary::WrappingMultiply => "multiply",
            // cc65 2.19 divides by a power of two with a shift, which rounds the wrong way.
            Binary::Divide if self.tiny.is_some() => "divide",
            // The least cell by -1 is safe only in the IR's 64 bits.
            Binary::Remainder if self.tiny.is_some() => "modulo",
            Binary::WrappingDivide => "divide",
            Binary::WrappingRemainder => "modulo",
            Binary::Bits(BitOp::ShiftLeft) => "shift_left",
            Binary::Bits(BitOp::ShiftRight) => "shift_right",
            _ => return phrases::helper_for(op),
        };
        Some(name.to_owned())
    }

    /// A call, a test, a push or a pop.
    pub fn action(&self, Statement { op, at }: &Statement) -> Code {
        let (page, at) = (self.body.page, Code::from(position(*at)));
        match op {
            Op::Push(value) => page.call("push", [self.value(value), at]),
            Op::Pop(_) => page.call("pop", [at]),
            Op::Call(call) => self.call(call),
            Op::Runtime { routine, arguments, .. } => {
                let shows_stack = routine.parts.contains(&Part::Stack) && routine.fallible;
                let stack = ["stack", "stack_height"]
                    .into_iter()
                    .filter(|_| shows_stack)
                    .map(|name| page.need(name).into());
                let has_zero =
                    |text: &Expr| matches!(&text.kind, Kind::Text(bytes) if bytes.contains(&0));
                let suffix = if self.tiny.is_some() && arguments.iter().any(has_zero) {
                    "_bytes"
                } else {
                    ""
                };
                let arguments = arguments.iter().map(|argument| self.value(argument));
                page.call(
                    &(symbol(routine) + suffix),
                    stack.chain(arguments).chain(routine.fallible.then_some(at)),
                )
            }
            Op::Check(test, ErrorKind::DivisionByZero) if test.value.ty == Type::Real => {
                page.call("nonzero_real", [self.value(&test.value), at])
            }
            Op::Check(test, error) => page.call(check_for(*error), [self.value(&test.value), at]),
            Op::Guard(test, reason) => phrases::guard(page, test, *reason, self.expr(&test.value)),
            _ => unreachable!("no other statement is an action"),
        }
    }

    fn call(&self, call: &Call) -> Code {
        let id = match &call.callee {
            Callee::Direct(id) => *id,
            Callee::Closure(closure) => return self.applied("evaluate", [closure, &call.frame]),
        };
        let callee = &self.body.program[id];
        let arguments = callee.parameters.iter().zip(&call.arguments).map(|(&var, argument)| {
            match self.variable_at(argument) {
                _ if !callee.is_reference(var) || self.is_reference(argument) => {
                    self.value(argument)
                }
                Some(variable) => format!("&{variable}").into(),
                None => Code::index("&memory", self.expr(argument)),
            }
        });
        let frame = callee.takes_frame.then(|| self.expr(&call.frame));
        Code::call(&self.body.version.functions[id], frame.into_iter().chain(arguments))
    }
}

/// Whether gcc may see 0.0 in a double. It computes with the arms of a choice, and merges equal ones.
fn may_fold_to_zero(expr: &Expr) -> bool {
    let is_choice = |each: &Expr| matches!(each.kind, Kind::Choose(_));
    expr.as_real() == Some(0.0) || expr.ty == Type::Real && expr.any(&is_choice)
}

/// Every C compiler's `int` holds this much.
const SMALLEST_INT: u64 = i16::MAX as u64;

/// If C may take an expression for an `int`, a bound on its magnitude.
fn int_bound(expr: &Expr) -> Option<u64> {
    match &expr.kind {
        _ if expr.ty == Type::Real => None,
        _ if expr.ty == Type::Bool => Some(1),
        Kind::Int(value) => Some(value.unsigned_abs()).filter(|&size| size <= u32::MAX.into()),
        Kind::Unary(Unary::FromBool, _) => Some(1),
        Kind::Unary(Unary::Wrap(bits), _) => Some(1 << (bits.count() - 1)),
        Kind::Choose(operands) => Some(int_bound(&operands[1])?.max(int_bound(&operands[2])?)),
        // Arithmetic with a larger bound is widened.
        Kind::Binary(op, operands) => bound_of(*op, &operands[0], &operands[1])
            .filter(|&most| most <= SMALLEST_INT || op.arithmetic().is_none()),
        _ => None,
    }
}

fn bound_of(op: Binary, left: &Expr, right: &Expr) -> Option<u64> {
    let (y, x) = int_bound(left).zip(int_bound(right))?;
    Some(match op.arithmetic() {
        Some(Arithmetic::Multiply) => y.saturating_mul(x),
        _ => y.saturating_add(x).saturating_mul(2),
    })
}
