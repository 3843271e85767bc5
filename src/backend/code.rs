//! Expressions as documents, which know where they may be broken and when they need parentheses.

use pretty::RcDoc;

use crate::ir::Binary;
use crate::operators::Arithmetic;

pub(super) const INDENT: usize = 4;

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Binding {
    Choice,
    /// Rust's `as`, which is clearer in parentheses, and before `<` only valid in them.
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

#[derive(Clone)]
pub(super) struct Code {
    pub document: RcDoc<'static>,
    binding: Binding,
}

impl<T: Into<String>> From<T> for Code {
    fn from(text: T) -> Self {
        Self { document: RcDoc::text(text.into()), binding: Binding::Atom }
    }
}

impl Code {
    pub fn number(digits: String) -> Self {
        let binding = if digits.starts_with('-') { Binding::Prefix } else { Binding::Atom };
        Self::from(digits).binding(binding)
    }

    /// The items stand on one line, or else each on its own.
    pub fn list(open: impl Into<Self>, items: impl IntoIterator<Item = Self>, close: &str) -> Self {
        let items: Vec<_> = items.into_iter().map(|item| item.document).collect();
        let mut inside = RcDoc::nil();
        if !items.is_empty() {
            let items = RcDoc::intersperse(items, RcDoc::text(",").append(RcDoc::line()));
            inside = RcDoc::line_().append(items).nest(INDENT as isize).append(RcDoc::line_());
        }
        let document = open.into().document.append(inside.append(close.to_owned()).group());
        Self { document, binding: Binding::Atom }
    }

    pub fn call(name: impl Into<Self>, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::list(name.into().then("("), arguments, ")")
    }

    pub fn index(array: &str, index: Self) -> Self {
        Self::from(format!("{array}[")).then(index).then("]")
    }

    pub fn prefix(symbol: &str, operand: Self) -> Self {
        Self::from(symbol).then(operand).binding(Binding::Prefix)
    }

    pub fn infix(left: Self, op: Binary, right: Self) -> Self {
        use Binding::*;
        let (binding, left_least, right_least) = match (op, op.arithmetic()) {
            // gcc asks for parentheses around `&&` inside `||`.
            (Binary::Or, _) => (Or, if left.binding == Or { Or } else { Comparison }, Comparison),
            (Binary::And, _) => (And, And, And),
            (Binary::Compare(_), _) => (Comparison, Sum, Sum),
            (_, Some(Arithmetic::Add | Arithmetic::Subtract)) => (Sum, Sum, Product),
            (_, Some(_)) => (Product, Product, Prefix),
            (_, None) => (Bits, Prefix, Prefix),
        };
        let right = Self::from(format!("{} ", op.symbol())).then(right.at_least(right_least));
        left.at_least(left_least).then_or_below([right]).binding(binding)
    }

    pub fn then(self, more: impl Into<Self>) -> Self {
        Self { document: self.document.append(more.into().document), ..self }
    }

    /// The parts follow after a blank each, or else each on an indented line.
    pub fn then_or_below(self, parts: impl IntoIterator<Item = Self>) -> Self {
        let parts =
            RcDoc::concat(parts.into_iter().map(|part| RcDoc::line().append(part.document)));
        Self { document: self.document.append(parts.nest(INDENT as isize)).group(), ..self }
    }

    pub fn binding(self, binding: Binding) -> Self {
        Self { binding, ..self }
    }

    /// In parentheses, if it binds more loosely than `binding`.
    pub fn at_least(self, binding: Binding) -> Self {
        if self.binding < binding { Self::from("(").then(self).then(")") } else { self }
    }
}
