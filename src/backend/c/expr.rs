//! Expressions in C.

use super::function::{FunctionPrinter, position};
use crate::backend::code::{Binding, Code, as_character, as_truth_test, commas};
use crate::ir::{Binary, Expr, Kind, Place, Range, Role, Space, Spelling, Type, Unary};
use crate::operators::BitOp;

const INT: Range = Range::new(i32::MIN as i64, i32::MAX as i64);

impl FunctionPrinter<'_> {
    /// Where C converts to the right type by itself.
    pub(super) fn value(&self, expr: &Expr) -> Code {
        match &expr.kind {
            Kind::Unary(Unary::ToReal, integer) => self.expr(integer),
            _ => self.expr(expr),
        }
    }

    pub(super) fn expr(&self, expr: &Expr) -> Code {
        if let Some(character) = as_character(expr) {
            return Code::atom(character);
        } else if let Some(real) = as_truth_test(expr) {
            return self.applied("is_true", [real]);
        }
        match &expr.kind {
            Kind::Int(i64::MIN) => Code::atom("INT64_MIN".to_owned()),
            Kind::Int(value) => self.with_letter(Code::literal(value.to_string()), expr),
            Kind::Real(bits) => Code::literal(match f64::from_bits(*bits) {
                f64::INFINITY => "HUGE_VAL".to_owned(),
                f64::NEG_INFINITY => "-HUGE_VAL".to_owned(),
                value if value.is_nan() => "(double)NAN".to_owned(),
                value => format!("{value:?}"),
            }),
            Kind::Text(bytes) => Code::atom(string_literal(bytes)),
            Kind::Var(var) => match self.body.nested.get(var) {
                Some(statement) => Code::atom(self.action(statement)),
                None => Code::atom(self.body.scope.name(*var).to_owned()),
            },
            Kind::Frame(offset) => self.with_letter(Code::frame(*offset), expr),
            Kind::Load(place) => match self.body.fused_check(place) {
                Some((address, at)) => Code::atom(format!(
                    "fetch{}({}, {})",
                    suffix(place),
                    self.expr(address),
                    position(at)
                )),
                None => self.place(place),
            },
            Kind::Unary(op, operand) => self.unary(*op, operand),
            Kind::Binary(op, operands) => {
                self.binary(*op, &operands[0], &operands[1], expr.range())
            }
            Kind::Choose(operands) => {
                let arm = |arm: &Expr| {
                    self.expr(&arm.clone().spelt(Spelling::Digits)).at_least(Binding::Or)
                };
                let condition = self.expr(&operands[0]).at_least(Binding::Or);
                Code::new(
                    Binding::Choice,
                    format!("{condition} ? {} : {}", arm(&operands[1]), arm(&operands[2])),
                )
            }
            Kind::Apply(routine, arguments) => self.applied(&super::symbol(routine), arguments),
            Kind::Closure(id, captured) => {
                let name = &self.body.version.functions[id.0];
                let values = commas(captured.iter().map(|each| self.value(each)));
                Code::new(
                    Binding::Prefix,
                    match captured.is_empty() {
                        true => format!("&(parameter){{{name}}}"),
                        false => format!("&(struct {name}){{{{{name}}}, {values}}}.head"),
                    },
                )
            }
        }
    }

    /// Says which variable an address is that of.
    fn with_letter(&self, code: Code, address: &Expr) -> Code {
        match address
            .as_cell()
            .filter(|_| address.spelling == Spelling::Letter && address.range().high >= 0)
        {
            Some(cell) => code.followed_by(&format!(
                " /* {} */",
                self.body.version.program.layout.letter_of(cell)
            )),
            None => code,
        }
    }

    pub(super) fn place(&self, place: &Place) -> Code {
        let is_reference = |var| matches!(self.body.function[var].role, Role::Reference(_));
        if let Some(name) = self.body.static_name(place) {
            Code::atom(name.to_owned())
        } else if let Some(variable) = place.letter.and_then(|_| self.variable_at(&place.address)) {
            Code::atom(variable)
        } else if place.address.as_var().is_some_and(is_reference) {
            Code::new(Binding::Prefix, format!("*{}", self.expr(&place.address)))
        } else {
            let storage = super::storage(self.body.version.program, place.space);
            Code::atom(format!("{storage}[{}]", self.expr(&place.address)))
        }
    }

    pub(super) fn variable_at(&self, address: &Expr) -> Option<String> {
        let (_, frame, letter) = self.body.in_frame(address)?;
        Some(format!(
            "{frame}->{}",
            if frame == "global" { letter.to_ascii_uppercase() } else { letter }
        ))
    }

    fn applied<'e>(&self, name: &str, arguments: impl IntoIterator<Item = &'e Expr>) -> Code {
        Code::atom(format!(
            "{name}({})",
            commas(arguments.into_iter().map(|each| self.value(each)))
        ))
    }

    fn prefixed(&self, prefix: &str, operand: &Expr, binding: Binding) -> Code {
        Code::new(Binding::Prefix, format!("{prefix}{}", self.expr(operand).at_least(binding)))
    }

    fn unary(&self, op: Unary, operand: &Expr) -> Code {
        match op {
            Unary::FromBool => self.expr(operand),
            Unary::Round => self.applied("nearest", [operand]),
            Unary::Truncate => self.applied("toward_zero", [operand]),
            Unary::ToReal => self.applied("real", [operand]),
            Unary::Absolute => self.applied(
                if operand.ty == Type::Real { "magnitude" } else { "absolute" },
                [operand],
            ),
            Unary::Not => self.prefixed("!", operand, Binding::Atom),
            Unary::Negate => self.prefixed("-", operand, Binding::Atom),
            Unary::ToInt => self.prefixed("(int64_t)", operand, Binding::Prefix),
            Unary::Wrap(bits) => {
                self.prefixed(&format!("(int{}_t)", bits.count()), operand, Binding::Prefix)
            }
        }
    }

    fn binary(&self, op: Binary, left: &Expr, right: &Expr, range: Range) -> Code {
        if op == Binary::Bits(BitOp::Xor) && right.as_int() == Some(-1) && !is_narrow(left) {
            return self.prefixed("~", left, Binding::Prefix);
        } else if let Some(name) = self.helper(op, left) {
            return self.applied(&name, [left, right]);
        }
        let could_overflow = op.arithmetic().is_some()
            && is_narrow(left)
            && is_narrow(right)
            && !range.is_within(INT);
        let left = if could_overflow {
            self.prefixed("(int64_t)", left, Binding::Prefix)
        } else {
            self.expr(left)
        };
        Code::infix(left, op, self.expr(right))
    }

    /// The runtime function for an operation that no C operator does safely.
    pub(super) fn helper(&self, op: Binary, left: &Expr) -> Option<String> {
        Some(match op {
            Binary::WrappingAdd | Binary::WrappingSubtract | Binary::WrappingMultiply
                if self.unit.may_wrap =>
            {
                self.unit.wraps.set(true);
                return None;
            }
            Binary::WrappingAdd => "add".to_owned(),
            Binary::WrappingSubtract => "subtract".to_owned(),
            Binary::WrappingMultiply => "multiply".to_owned(),
            Binary::WrappingDivide => "divide".to_owned(),
            Binary::WrappingRemainder => "modulo".to_owned(),
            Binary::CappedMultiply => "capped_multiply".to_owned(),
            Binary::UnsignedDivide(bits) => format!("divide_u{}", bits.count()),
            Binary::UnsignedRemainder(bits) => format!("modulo_u{}", bits.count()),
            Binary::Bits(BitOp::ShiftLeft) => "shift_left".to_owned(),
            Binary::Bits(BitOp::ShiftRight) if left.range().low < 0 || is_narrow(left) => {
                "shift_right".to_owned()
            }
            _ => return None,
        })
    }
}

/// What tells the array's checked accesses from memory's.
pub(super) fn suffix(place: &Place) -> &'static str {
    if place.space == Space::Array { "_element" } else { "" }
}

/// Whether C may take it for an `int`.
fn is_narrow(expr: &Expr) -> bool {
    match &expr.kind {
        _ if expr.ty == Type::Real => false,
        Kind::Int(value) => INT.has(*value),
        Kind::Unary(op, _) => matches!(op, Unary::FromBool | Unary::Wrap(_)),
        Kind::Binary(_, operands) => operands.iter().all(is_narrow),
        Kind::Choose(operands) => operands[1..].iter().all(is_narrow),
        _ => false,
    }
}

/// Octal escapes, unlike hexadecimal ones, end after three digits.
pub(super) fn string_literal(bytes: &[u8]) -> String {
    let octal = |bytes: &[u8]| bytes.iter().map(|byte| format!("\\{byte:03o}")).collect::<String>();
    let mut literal = String::from('"');
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '"' | '\\' => literal.extend(['\\', c]),
                '?' if literal.ends_with('?') => literal.push_str("\\?"),
                '\n' => literal.push_str("\\n"),
                _ if c == '\'' || c.escape_debug().len() == 1 => literal.push(c),
                _ => literal.push_str(&octal(c.to_string().as_bytes())),
            }
        }
        literal.push_str(&octal(chunk.invalid()));
    }
    literal + "\""
}
