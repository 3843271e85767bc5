//! Expressions in Rust.

use super::function::FunctionPrinter;
use crate::backend::code::{Binding, Code, commas};
use crate::ir::{Binary, Expr, FunctionId, Kind, Place, Space, Type, Unary};
use crate::words::BitOp;

impl Place {
    pub(super) fn field(&self) -> &'static str {
        if self.space == Space::Memory { "self.memory" } else { "self.array" }
    }
}

impl FunctionPrinter<'_> {
    pub(super) fn expr(&self, expr: &Expr) -> Code {
        match &expr.kind {
            Kind::Int(value) if expr.ty == Type::Bool => Code::atom((*value == 1).to_string()),
            Kind::Int(value) => Code::literal(value.to_string()),
            Kind::Real(bits) => Code::literal(match f64::from_bits(*bits) {
                f64::INFINITY => "f64::INFINITY".to_owned(),
                f64::NEG_INFINITY => "f64::NEG_INFINITY".to_owned(),
                value if value.is_nan() => "f64::NAN".to_owned(),
                value => format!("{value:?}"),
            }),
            Kind::Text(bytes) => Code::atom(format!("b\"{}\"", bytes.escape_ascii())),
            Kind::Var(var) => Code::atom(self.scope.name(*var).to_owned()),
            Kind::Frame(offset) => Code::frame(*offset),
            Kind::Load(place) => {
                Code::atom(format!("{}.get({})", place.field(), self.expr(&place.address)))
            }
            Kind::Unary(op, operand) => self.unary(*op, operand),
            Kind::Binary(op, operands) => self.binary(*op, &operands[0], &operands[1]),
            Kind::Outside(operands, end) => Code::atom(format!(
                "outside({}, {}, {end})",
                self.expr(&operands[0]),
                self.expr(&operands[1])
            )),
            Kind::Apply(routine, arguments) => Code::atom(format!(
                "{}({})",
                routine.symbol,
                commas(arguments.iter().map(|each| self.expr(each)))
            )),
            Kind::Closure(id, captured) => {
                let mut bindings = Vec::new();
                let closure = self.closure(*id, captured, &mut bindings);
                Code::new(
                    Binding::Prefix,
                    match bindings.is_empty() {
                        true => format!("&{closure}"),
                        false => format!("&{{ {} {closure} }}", bindings.join(" ")),
                    },
                )
            }
        }
    }

    /// Captured values are worked out now, in `bindings`, not when the closure runs.
    fn closure(&self, id: FunctionId, captured: &[Expr], bindings: &mut Vec<String>) -> String {
        let framed = self.unit.program[id].takes_frame;
        let captured = captured.iter().map(|each| match &each.kind {
            Kind::Closure(inner, captured) => {
                format!("&{}", self.closure(*inner, captured, bindings))
            }
            _ if each.operands().is_empty() => self.expr(each).to_string(),
            _ => {
                let name = format!("captured{}", bindings.len() + 1);
                bindings.push(format!("let {name} = {};", self.expr(each)));
                name
            }
        });
        let arguments = commas(framed.then(|| "top".to_owned()).into_iter().chain(captured));
        let top = if framed { "top" } else { "_" };
        format!(
            "move |machine: &mut Self, {top}: i64| machine.{}({arguments})",
            self.unit.names[id.0]
        )
    }

    fn unary(&self, op: Unary, operand: &Expr) -> Code {
        let code = self.expr(operand);
        let cast = |code: Code, ty| {
            Code::new(Binding::Cast, format!("{} as {ty}", code.at_least(Binding::Prefix)))
        };
        match op {
            Unary::Not => Code::new(Binding::Prefix, format!("!{}", code.at_least(Binding::Atom))),
            Unary::Negate => {
                Code::new(Binding::Prefix, format!("-{}", code.at_least(Binding::Atom)))
            }
            Unary::FromBool => Code::atom(format!("i64::from({code})")),
            Unary::Wrap(bits) => {
                Code::atom(format!("i64::from({})", cast(code, format!("i{}", bits.count()))))
            }
            Unary::ToReal => cast(code, "f64".to_owned()),
            Unary::Truncate | Unary::ToInt => cast(code, "i64".to_owned()),
            Unary::Round => Code::atom(format!("nearest({code})")),
            Unary::IsWhole => Code::atom(format!("is_whole({code})")),
        }
    }

    fn binary(&self, op: Binary, left: &Expr, right: &Expr) -> Code {
        let method = match op {
            Binary::WrappingAdd => "wrapping_add",
            Binary::WrappingSubtract => "wrapping_sub",
            Binary::WrappingMultiply => "wrapping_mul",
            Binary::WrappingDivide => "wrapping_div",
            Binary::WrappingRemainder => "wrapping_rem",
            Binary::UnsignedDivide(bits) | Binary::UnsignedRemainder(bits) => {
                let name =
                    if matches!(op, Binary::UnsignedDivide(_)) { "divide" } else { "modulo" };
                return Code::atom(format!(
                    "{name}_u{}({}, {})",
                    bits.count(),
                    self.expr(left),
                    self.expr(right)
                ));
            }
            Binary::Bits(BitOp::ShiftLeft | BitOp::ShiftRight) => {
                return Code::infix(self.typed(left), op, self.expr(right));
            }
            _ => return Code::infix(self.expr(left), op, self.expr(right)),
        };
        Code::atom(format!(
            "{}.{method}({})",
            self.typed(left).at_least(Binding::Atom),
            self.expr(right)
        ))
    }

    /// For places where Rust would not infer the type of a literal.
    fn typed(&self, expr: &Expr) -> Code {
        expr.as_int().map_or_else(|| self.expr(expr), |value| Code::literal(format!("{value}_i64")))
    }
}
