//! Expressions in C.

use super::FunctionPrinter;
use crate::backend::code::{Binding, Code, commas};
use crate::ir::{Binary, Expr, Kind, Place, Space, Unary};
use crate::words::BitOp;

impl FunctionPrinter<'_> {
    pub(super) fn expr(&self, expr: &Expr) -> Code {
        match &expr.kind {
            Kind::Int(i64::MIN) => Code::atom("INT64_MIN".to_owned()),
            Kind::Int(value) => Code::literal(value.to_string()),
            Kind::Real(bits) => Code::literal(match f64::from_bits(*bits) {
                f64::INFINITY => "INFINITE_REAL".to_owned(),
                f64::NEG_INFINITY => "-INFINITE_REAL".to_owned(),
                value if value.is_nan() => "NOT_A_REAL".to_owned(),
                value => format!("{value:?}"),
            }),
            Kind::Text(bytes) => Code::atom(format!("{}, {}", string_literal(bytes), bytes.len())),
            Kind::Var(var) => Code::atom(self.scope.name(*var).to_owned()),
            Kind::Frame(offset) => Code::frame(*offset),
            Kind::Load(place) => Code::atom(self.place(place)),
            Kind::Unary(op, operand) => self.unary(*op, operand),
            Kind::Binary(op, operands) => match helper(*op) {
                Some(name) => self.applied(&name, &operands[..]),
                None => Code::infix(self.expr(&operands[0]), *op, self.expr(&operands[1])),
            },
            Kind::Outside(operands, end) => self
                .applied("outside", &[operands[0].clone(), operands[1].clone(), Expr::int(*end)]),
            Kind::Apply(routine, arguments) => self.applied(routine.symbol, arguments),
            Kind::Closure(id, captured) => {
                let name = &self.unit.names[id.0];
                let captured: String =
                    captured.iter().map(|each| format!(", {}", self.expr(each))).collect();
                Code::new(
                    Binding::Prefix,
                    format!("&(struct {name}_closure){{{{run_{name}}}{captured}}}.code"),
                )
            }
        }
    }

    pub(super) fn place(&self, place: &Place) -> String {
        let space = if place.space == Space::Memory { "memory" } else { "array" };
        format!("{space}[{}]", self.expr(&place.address))
    }

    fn applied(&self, name: &str, arguments: &[Expr]) -> Code {
        Code::atom(format!("{name}({})", commas(arguments.iter().map(|each| self.expr(each)))))
    }

    fn unary(&self, op: Unary, operand: &Expr) -> Code {
        let call = |name| self.applied(name, std::slice::from_ref(operand));
        let (prefix, binding) = match op {
            Unary::Round => return call("nearest"),
            Unary::Truncate => return call("toward_zero"),
            Unary::IsWhole => return call("is_whole"),
            Unary::Not => ("!".to_owned(), Binding::Atom),
            Unary::Negate => ("-".to_owned(), Binding::Atom),
            Unary::ToReal => ("(double)".to_owned(), Binding::Prefix),
            Unary::FromBool | Unary::ToInt => ("(int64_t)".to_owned(), Binding::Prefix),
            Unary::Wrap(bits) => (format!("(int64_t)(int{}_t)", bits.count()), Binding::Prefix),
        };
        Code::new(Binding::Prefix, prefix + &self.expr(operand).at_least(binding))
    }
}

/// The runtime function for an operation that no C operator does safely.
fn helper(op: Binary) -> Option<String> {
    Some(match op {
        Binary::WrappingAdd => "add".to_owned(),
        Binary::WrappingSubtract => "subtract".to_owned(),
        Binary::WrappingMultiply => "multiply".to_owned(),
        Binary::WrappingDivide => "divide".to_owned(),
        Binary::WrappingRemainder => "modulo".to_owned(),
        Binary::UnsignedDivide(bits) => format!("divide_u{}", bits.count()),
        Binary::UnsignedRemainder(bits) => format!("modulo_u{}", bits.count()),
        Binary::Bits(BitOp::ShiftLeft) => "shift_left".to_owned(),
        Binary::Bits(BitOp::ShiftRight) => "shift_right".to_owned(),
        _ => return None,
    })
}

/// Printable ASCII only. Octal escapes, unlike hexadecimal ones, end after three digits.
pub(super) fn string_literal(bytes: &[u8]) -> String {
    let mut literal = String::from('"');
    for &byte in bytes {
        match byte {
            b'"' | b'\\' => literal.extend(['\\', byte.into()]),
            b'?' if literal.ends_with('?') => literal.push_str("\\?"),
            b'\n' => literal.push_str("\\n"),
            b' '..=b'~' => literal.push(byte.into()),
            _ => literal.push_str(&format!("\\{byte:03o}")),
        }
    }
    literal + "\""
}
