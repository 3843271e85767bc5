//! Pieces of output that C and Rust spell alike.

use std::fmt;

use crate::ir::{
    Binary, Cell, Expr, Function, Hope, Kind, Layout, Place, Range, Requirement, Role, Spelling,
    Test, Type, Unary, Var,
};
use crate::operators::{Arithmetic, Comparison};
use crate::runtime::ErrorKind;
use crate::syntax::ast::FRAME_CELLS;

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Binding {
    Choice,
    /// Rust's `as`, which is clearer, and before `<` only valid, in parentheses.
    Cast,
    Or,
    And,
    Comparison,
    Bits,
    Sum,
    Product,
    Prefix,
    Atom,
}

/// A printed expression.
pub(super) struct Code {
    text: String,
    binding: Binding,
}

impl Code {
    pub fn new(binding: Binding, text: String) -> Self {
        Self { text, binding }
    }

    pub fn atom(text: String) -> Self {
        Self::new(Binding::Atom, text)
    }

    pub fn literal(text: String) -> Self {
        Self::new(if text.starts_with('-') { Binding::Prefix } else { Binding::Atom }, text)
    }

    pub fn frame(offset: i64) -> Self {
        match offset {
            0 => Self::atom("frame".to_owned()),
            _ => Self::new(Binding::Sum, format!("frame + {offset}")),
        }
    }

    pub fn infix(left: Self, op: Binary, right: Self) -> Self {
        let (binding, left_least, right_least) = match (op, op.arithmetic()) {
            // gcc asks for parentheses around `&&` inside `||`.
            (Binary::Or, _) if left.binding == Binding::Or => {
                (Binding::Or, Binding::Or, Binding::Comparison)
            }
            (Binary::Or, _) => (Binding::Or, Binding::Comparison, Binding::Comparison),
            (Binary::And, _) => (Binding::And, Binding::And, Binding::And),
            (Binary::Compare(_), _) => (Binding::Comparison, Binding::Sum, Binding::Sum),
            (_, Some(Arithmetic::Add | Arithmetic::Subtract)) => {
                (Binding::Sum, Binding::Sum, Binding::Product)
            }
            (_, Some(_)) => (Binding::Product, Binding::Product, Binding::Prefix),
            (_, None) => (Binding::Bits, Binding::Prefix, Binding::Prefix),
        };
        let text = format!(
            "{} {} {}",
            left.at_least(left_least),
            op.symbol(),
            right.at_least(right_least)
        );
        Self::new(binding, text)
    }

    pub fn followed_by(self, comment: &str) -> Self {
        Self { text: self.text + comment, ..self }
    }

    /// The text, in parentheses if it binds more loosely than `binding`.
    pub fn at_least(self, binding: Binding) -> String {
        if self.binding < binding { format!("({})", self.text) } else { self.text }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

pub(super) fn commas<T: fmt::Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// Each line of each piece, on a new line and one level in.
pub(super) fn indented(pieces: impl IntoIterator<Item = String>) -> String {
    let mut text = String::new();
    for piece in pieces {
        for line in piece.lines().filter(|line| !line.trim().is_empty()) {
            text.push_str("\n    ");
            text.push_str(line);
        }
    }
    text
}

/// The printable character that a constant was written as.
pub(super) fn as_character(expr: &Expr) -> Option<String> {
    let is_constant = matches!(expr.kind, Kind::Int(_) | Kind::Real(_));
    let code =
        expr.range().single().filter(|_| is_constant && expr.spelling == Spelling::Character)?;
    match u8::try_from(code).ok().filter(|code| (b' '..=b'~').contains(code))? {
        quoted @ (b'\'' | b'\\') => Some(format!("'\\{}'", char::from(quoted))),
        plain => Some(format!("'{}'", char::from(plain))),
    }
}

/// The double whose being true, as `[` has it, is all that a condition asks.
pub(super) fn as_truth_test(condition: &Expr) -> Option<&Expr> {
    let Kind::Unary(Unary::Not, inner) = &condition.kind else { return None };
    let Kind::Binary(Binary::Compare(Comparison::LessOrEqual), operands) = &inner.kind else {
        return None;
    };
    (operands[1].as_real() == Some(0.0)).then_some(&operands[0])
}

/// The runtime's function for the check that gives this error.
pub(super) fn check_for(error: ErrorKind) -> &'static str {
    match error {
        ErrorKind::DivisionByZero => "nonzero",
        ErrorKind::AddressOutOfRange => "valid_address",
        ErrorKind::InvalidArgument => "valid_shift",
        ErrorKind::NestedTooDeeply => "check_depth",
        _ => unreachable!("lowering makes no other checks"),
    }
}

/// The call of the runtime that makes a guard. A comment says what for, unless its name does.
pub(super) fn guard(
    Test { value, requirement, .. }: &Test,
    hope: Hope,
    print: impl Fn(&Expr) -> Code,
) -> String {
    let (routine, bounds) = match *requirement {
        Requirement::NonZero if value.ty == Type::Bool => ("guard", String::new()),
        Requirement::NonZero => ("guard_nonzero", String::new()),
        Requirement::Whole => ("guard_whole", String::new()),
        Requirement::Within(Range::EXACT) => ("guard_exact", String::new()),
        Requirement::Within(Range { low: i64::MIN, high }) => {
            ("guard_at_most", format!(", {high}"))
        }
        Requirement::Within(Range { low, high: i64::MAX }) => {
            ("guard_at_least", format!(", {low}"))
        }
        Requirement::Within(Range { low, high }) => ("guard_within", format!(", {low}, {high}")),
    };
    let (value, hope) = (print(value), hope.name());
    match routine.ends_with(hope) {
        true => format!("{routine}({value}{bounds})"),
        false => format!("{routine}(/* {hope} */ {value}{bounds})"),
    }
}

/// A frame through which a function reaches variables in memory.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Frame {
    At(Cell),
    /// The one in which the code of a parameter was written.
    Outer(Var),
}

impl Frame {
    /// The frame and the index in it of a variable's address.
    pub fn of(address: &Expr, function: &Function, layout: Layout) -> Option<(Self, u8)> {
        let split = |offset: i64| (offset - offset % FRAME_CELLS, (offset % FRAME_CELLS) as u8);
        match address.as_cell() {
            Some(Cell::Fixed(address)) if !(layout.origin..layout.cells).contains(&address) => None,
            Some(Cell::Fixed(address)) => {
                let (frame, index) = split(address - layout.origin);
                Some((Self::At(Cell::Fixed(layout.origin + frame)), index))
            }
            Some(Cell::Local(offset)) => {
                Some((Self::At(Cell::Local(split(offset).0)), split(offset).1))
            }
            None => {
                let (outer, offset) = Place::frame_and_offset_of(address)?;
                (function.parameters.contains(&outer)
                    && function[outer].role == Role::OuterFrame
                    && (0..FRAME_CELLS).contains(&offset))
                .then_some((Self::Outer(outer), offset as u8))
            }
        }
    }

    pub fn address(self) -> Expr {
        match self {
            Self::At(cell) => cell.address(),
            Self::Outer(var) => Expr::var(var, Type::Int),
        }
    }

    pub fn stem(self, layout: Layout) -> &'static str {
        match self {
            Self::At(Cell::Fixed(address)) if address == layout.origin => "global",
            Self::At(Cell::Fixed(address)) if address < layout.globals_end => "lower_case",
            Self::At(_) => "local",
            Self::Outer(_) => "caller",
        }
    }
}
