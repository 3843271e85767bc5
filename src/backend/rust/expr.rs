//! Expressions in Rust.

use super::function::{FunctionPrinter, position};
use crate::backend::code::{Binding, Code, as_character, as_truth_test, commas};
use crate::ir::{Binary, Expr, FunctionId, Kind, Place, Spelling, Type, Unary};
use crate::operators::BitOp;

impl FunctionPrinter<'_> {
    pub(super) fn expr(&self, expr: &Expr) -> Code {
        if let Some(character) = as_character(expr) {
            return Code::atom(format!("{}::from(b{character})", expr.ty.in_rust()));
        } else if let Some(real) = as_truth_test(expr) {
            return self.applied("is_true", [real]);
        } else if let Some(variable) =
            self.variable_at(expr).filter(|_| expr.spelling == Spelling::Letter)
        {
            return Code::atom(variable);
        }
        match &expr.kind {
            Kind::Int(value) if expr.ty == Type::Bool => Code::atom((*value == 1).to_string()),
            Kind::Int(value) => Code::literal(value.to_string()),
            Kind::Real(bits) => Code::literal(match f64::from_bits(*bits) {
                f64::INFINITY => "f64::INFINITY".to_owned(),
                f64::NEG_INFINITY => "f64::NEG_INFINITY".to_owned(),
                value if value.is_nan() => "f64::NAN".to_owned(),
                value => format!("{value:?}"),
            }),
            Kind::Text(bytes) => Code::atom(byte_string(bytes)),
            Kind::Var(var) => match self.body.nested.get(var) {
                Some(statement) => Code::atom(self.action(statement)),
                None => Code::atom(self.body.scope.name(*var).to_owned()),
            },
            Kind::Frame(offset) => Code::frame(*offset),
            Kind::Load(place) => Code::atom(match self.body.fused_check(place) {
                Some((address, at)) => {
                    format!(
                        "self.{}.fetch({}, {}){}",
                        place.space.field(),
                        self.expr(address),
                        position(at),
                        self.unwrapped()
                    )
                }
                None => self.place(place),
            }),
            Kind::Unary(op, operand) => self.unary(*op, operand),
            Kind::Binary(op, operands) => self.binary(*op, &operands[0], &operands[1]),
            Kind::Choose(operands) => self.choice(operands, self.expr(&operands[1])),
            Kind::Apply(routine, arguments) => self.applied(routine.symbol, arguments),
            Kind::Closure(id, captured) => {
                let mut bindings = Vec::new();
                let closure = self.closure(*id, captured, &mut bindings);
                Code::new(
                    Binding::Prefix,
                    match bindings.is_empty() {
                        true => format!("&{closure}"),
                        false => format!(
                            "&{{ {} move {} }}",
                            bindings.join(" "),
                            closure.replacen("machine", "machine: &mut Self", 1)
                        ),
                    },
                )
            }
        }
    }

    pub(super) fn place(&self, place: &Place) -> String {
        let address = || {
            place
                .letter
                .and_then(|_| self.variable_at(&place.address))
                .unwrap_or_else(|| self.expr(&place.address).to_string())
        };
        match self.body.static_name(place) {
            Some(name) => format!("self.{name}"),
            None => format!("self.{}[{}]", place.space.field(), address()),
        }
    }

    pub(super) fn variable_at(&self, address: &Expr) -> Option<String> {
        let (_, frame, letter) = self.body.in_frame(address).filter(|_| address.ty == Type::Int)?;
        Some(format!("{frame}.{letter}"))
    }

    fn applied<'e>(&self, name: &str, arguments: impl IntoIterator<Item = &'e Expr>) -> Code {
        Code::atom(format!("{name}({})", commas(arguments.into_iter().map(|each| self.expr(each)))))
    }

    fn choice(&self, [condition, _, second]: &[Expr; 3], first: Code) -> Code {
        Code::new(
            Binding::Choice,
            format!("if {} {{ {first} }} else {{ {} }}", self.expr(condition), self.expr(second)),
        )
    }

    /// What it captures from the machine is worked out now, in `bindings`, not when it runs.
    fn closure(&self, id: FunctionId, captured: &[Expr], bindings: &mut Vec<String>) -> String {
        let framed = self.body.version.program[id].takes_frame;
        let captured = captured.iter().map(|each| match &each.kind {
            Kind::Closure(inner, captured) => {
                format!("&{}", self.closure(*inner, captured, bindings))
            }
            _ if !each.any(&|inner| matches!(inner.kind, Kind::Load(_))) => {
                self.expr(each).to_string()
            }
            _ => {
                let name = format!("captured{}", bindings.len() + 1);
                bindings.push(format!("let {name} = {};", self.expr(each)));
                name
            }
        });
        let arguments = commas(framed.then(|| "top".to_owned()).into_iter().chain(captured));
        let top = if framed { "top" } else { "_" };
        format!("|machine, {top}| machine.{}({arguments})", self.body.version.functions[id.0])
    }

    fn unary(&self, op: Unary, operand: &Expr) -> Code {
        let cast = |ty: &str| {
            Code::new(
                Binding::Cast,
                format!("{} as {ty}", self.typed(operand).at_least(Binding::Prefix)),
            )
        };
        let prefixed = |sign: &str| {
            Code::new(
                Binding::Prefix,
                format!("{sign}{}", self.expr(operand).at_least(Binding::Atom)),
            )
        };
        match op {
            Unary::Not => prefixed("!"),
            Unary::Negate => prefixed("-"),
            Unary::Absolute => {
                let method = if operand.ty == Type::Real { "abs" } else { "wrapping_abs" };
                Code::atom(format!("{}.{method}()", self.typed(operand).at_least(Binding::Atom)))
            }
            Unary::FromBool => self.applied("i64::from", [operand]),
            Unary::Wrap(bits) => {
                Code::atom(format!("i64::from({})", cast(&format!("i{}", bits.count()))))
            }
            Unary::ToReal => match &operand.kind {
                Kind::Unary(Unary::FromBool, condition) => {
                    self.applied("f64::from", [&**condition])
                }
                _ => cast("f64"),
            },
            Unary::Truncate | Unary::ToInt => cast("i64"),
            Unary::Round => self.applied("nearest", [operand]),
        }
    }

    fn binary(&self, op: Binary, left: &Expr, right: &Expr) -> Code {
        let method = match op {
            Binary::WrappingAdd => "wrapping_add",
            Binary::WrappingSubtract => "wrapping_sub",
            Binary::WrappingMultiply => "wrapping_mul",
            Binary::WrappingDivide => "wrapping_div",
            Binary::WrappingRemainder => "wrapping_rem",
            Binary::CappedMultiply => return self.applied("capped_multiply", [left, right]),
            Binary::UnsignedDivide(bits) => {
                return self.applied(&format!("divide_u{}", bits.count()), [left, right]);
            }
            Binary::UnsignedRemainder(bits) => {
                return self.applied(&format!("modulo_u{}", bits.count()), [left, right]);
            }
            Binary::Bits(BitOp::Xor) if right.as_int() == Some(-1) => {
                return self.unary(Unary::Not, left);
            }
            Binary::Bits(op) if op.is_shift() => {
                return Code::infix(self.typed(left), Binary::Bits(op), self.expr(right));
            }
            _ if is_untyped(right) => return Code::infix(self.typed(left), op, self.expr(right)),
            _ => return Code::infix(self.expr(left), op, self.expr(right)),
        };
        Code::atom(format!(
            "{}.{method}({})",
            self.typed(left).at_least(Binding::Atom),
            self.expr(right)
        ))
    }

    /// For places where Rust would not infer the type of a literal.
    pub(super) fn typed(&self, expr: &Expr) -> Code {
        match &expr.kind {
            _ if !is_untyped(expr) => self.expr(expr),
            Kind::Choose(operands) => self.choice(operands, self.typed(&operands[1])),
            Kind::Int(value) => Code::literal(format!("{value}_i64")),
            Kind::Real(bits) => Code::literal(format!("{:?}_f64", f64::from_bits(*bits))),
            Kind::Unary(Unary::Negate, operand) => Code::new(
                Binding::Prefix,
                format!("-{}", self.typed(operand).at_least(Binding::Atom)),
            ),
            _ => self.expr(expr),
        }
    }
}

/// Whether it is made of nothing but literals.
pub(super) fn is_untyped(expr: &Expr) -> bool {
    match &expr.kind {
        _ if as_character(expr).is_some() => false,
        Kind::Int(_) => expr.ty == Type::Int,
        Kind::Real(bits) => f64::from_bits(*bits).is_finite(),
        Kind::Choose(operands) => operands[1..].iter().all(is_untyped),
        Kind::Unary(Unary::Negate, operand) => is_untyped(operand),
        _ => false,
    }
}

fn byte_string(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes)
        && !text.is_ascii()
    {
        return format!("{text:?}.as_bytes()");
    }
    let escape =
        |&byte: &u8| if byte == b'\'' { "'".to_owned() } else { byte.escape_ascii().to_string() };
    format!("b\"{}\"", bytes.iter().map(escape).collect::<String>())
}
