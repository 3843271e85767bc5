//! Expressions. Build them with the constructors in `fold`, which simplify as they go.

use std::cell::Cell as Mutable;
use std::rc::Rc;

use super::{Cell, FunctionId, Place, Range, SlotId, Var};
use crate::operators::{BitOp, Comparison};
use crate::options::IntBits;
use crate::words::Routine;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Int,
    Real,
    Bool,
    Text,
    Closure(SlotId),
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: Kind,
    pub ty: Type,
    pub spelling: Spelling,
    /// What range analysis found. It describes the value, so it survives being moved or copied,
    /// but not being evaluated where it would not have been.
    range: Mutable<Range>,
}

/// How the source wrote a number. It guides guesses and printing, and changes no meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    Digits,
    Character,
    /// As the address of a variable.
    Letter,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    /// Also `false` and `true`, as 0 and 1.
    Int(i64),
    /// The bits, so that −0 and NaN compare as they should.
    Real(u64),
    Text(Rc<[u8]>),
    Var(Var),
    /// An address: the function's frame plus this.
    Frame(i64),
    Load(Box<Place>),
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<[Expr; 2]>),
    /// The second operand if the first holds, else the third. Only the last pass makes these.
    Choose(Box<[Expr; 3]>),
    Apply(&'static Routine, Vec<Expr>),
    Closure(FunctionId, Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Not,
    /// 1 or 0.
    FromBool,
    Wrap(IntBits),
    Negate,
    Absolute,
    ToReal,
    /// These two saturate, and take NaN as 0.
    Round,
    Truncate,
    /// Truncates a real that is known to fit.
    ToInt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    /// On reals, or on integers that are known not to overflow.
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    WrappingAdd,
    WrappingSubtract,
    WrappingMultiply,
    WrappingDivide,
    WrappingRemainder,
    /// Gives the largest integer where the product would wrap.
    CappedMultiply,
    /// Both operands are known to be non-negative and to fit the width.
    UnsignedDivide(IntBits),
    UnsignedRemainder(IntBits),
    Bits(BitOp),
    Compare(Comparison),
    And,
    Or,
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind && self.ty == other.ty
    }
}

impl Expr {
    pub fn new(kind: Kind, ty: Type) -> Self {
        let expr = Self { kind, ty, spelling: Spelling::Digits, range: Mutable::new(Range::FULL) };
        expr.forget_range();
        expr
    }

    /// Keeps only what its form shows.
    pub fn forget_range(&self) {
        self.range.set(match self.kind {
            Kind::Int(value) => Range::exactly(value),
            Kind::Real(bits) => as_whole(f64::from_bits(bits)).map_or(Range::FULL, Range::exactly),
            Kind::Unary(Unary::FromBool, _) => Range::TRUTH,
            _ if self.ty == Type::Bool => Range::TRUTH,
            _ => Range::FULL,
        });
    }

    pub fn spelt(self, spelling: Spelling) -> Self {
        Self { spelling, ..self }
    }

    /// Takes over what is known of the expression that this one stands in for.
    pub fn in_place_of(self, old: &Self) -> Self {
        let new = self.known_in(old.range());
        if old.spelling == Spelling::Letter { new.spelt(Spelling::Letter) } else { new }
    }

    pub fn int(value: i64) -> Self {
        Self::new(Kind::Int(value), Type::Int)
    }

    pub fn real(value: f64) -> Self {
        Self::new(Kind::Real(value.to_bits()), Type::Real)
    }

    pub fn truth(value: bool) -> Self {
        Self::new(Kind::Int(value.into()), Type::Bool)
    }

    /// A whole number as a constant of any type but text and closures.
    pub fn number(value: i64, ty: Type) -> Self {
        if ty == Type::Real { Self::real(value as f64) } else { Self::new(Kind::Int(value), ty) }
    }

    pub fn text(bytes: &[u8]) -> Self {
        Self::new(Kind::Text(bytes.into()), Type::Text)
    }

    pub fn var(var: Var, ty: Type) -> Self {
        Self::new(Kind::Var(var), ty)
    }

    pub fn frame(offset: i64) -> Self {
        Self::new(Kind::Frame(offset), Type::Int)
    }

    pub fn load(place: Place, ty: Type) -> Self {
        Self::new(Kind::Load(Box::new(place)), ty)
    }

    pub fn range(&self) -> Range {
        self.range.get()
    }

    /// Its range in a function that runs at `frames`.
    pub fn extent(&self, frames: Range) -> Range {
        self.as_cell().map_or(self.range(), |cell| cell.extent(frames))
    }

    pub fn set_range(&self, range: Range) {
        self.range.set(range);
    }

    /// Adds what is known from elsewhere.
    pub fn known_in(self, range: Range) -> Self {
        let both = self.range().meet(range);
        if !both.is_empty() && (self.ty != Type::Real || both.is_whole()) {
            self.set_range(both);
        }
        self
    }

    pub fn as_int(&self) -> Option<i64> {
        if let Kind::Int(value) = self.kind { Some(value) } else { None }
    }

    pub fn as_real(&self) -> Option<f64> {
        if let Kind::Real(bits) = self.kind { Some(f64::from_bits(bits)) } else { None }
    }

    pub fn as_var(&self) -> Option<Var> {
        if let Kind::Var(var) = self.kind { Some(var) } else { None }
    }

    pub fn as_cell(&self) -> Option<Cell> {
        match self.kind {
            Kind::Int(address) => Some(Cell::Fixed(address)),
            Kind::Frame(offset) => Some(Cell::Local(offset)),
            _ => None,
        }
    }

    /// The slot that a closure belongs to.
    pub fn slot(&self) -> SlotId {
        let Type::Closure(slot) = self.ty else { unreachable!("only closures have slots") };
        slot
    }

    /// Whether its value is the same throughout one run of the function.
    pub fn is_constant(&self) -> bool {
        match &self.kind {
            Kind::Int(_) | Kind::Real(_) | Kind::Frame(_) => true,
            Kind::Unary(Unary::ToReal, operand) => operand.is_constant(),
            _ => false,
        }
    }

    pub fn operands(&self) -> &[Self] {
        match &self.kind {
            Kind::Int(_) | Kind::Real(_) | Kind::Text(_) | Kind::Var(_) | Kind::Frame(_) => &[],
            Kind::Load(place) => std::slice::from_ref(&place.address),
            Kind::Unary(_, operand) => std::slice::from_ref(operand),
            Kind::Binary(_, operands) => &operands[..],
            Kind::Choose(operands) => &operands[..],
            Kind::Apply(_, operands) | Kind::Closure(_, operands) => operands,
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Self] {
        match &mut self.kind {
            Kind::Int(_) | Kind::Real(_) | Kind::Text(_) | Kind::Var(_) | Kind::Frame(_) => &mut [],
            Kind::Load(place) => std::slice::from_mut(&mut place.address),
            Kind::Unary(_, operand) => std::slice::from_mut(operand),
            Kind::Binary(_, operands) => &mut operands[..],
            Kind::Choose(operands) => &mut operands[..],
            Kind::Apply(_, operands) | Kind::Closure(_, operands) => operands,
        }
    }

    /// Visits this expression, then everything in it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.operands().iter().for_each(|operand| operand.walk(visit));
    }

    /// Visits everything in this expression, then the expression.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        self.operands_mut().iter_mut().for_each(|operand| operand.walk_mut(visit));
        visit(self);
    }

    pub fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
        self.walk_mut(&mut |expr| {
            if let Kind::Var(var) = &mut expr.kind {
                *var = renamed(*var);
            }
        });
    }

    /// Rewrites addresses in the function's frame as offsets from `frame`.
    pub fn rebase(&mut self, frame: &Self) {
        self.substitute(&mut |expr| match expr.kind {
            Kind::Frame(offset) => Some(frame.clone().plus(offset)),
            _ => None,
        });
    }

    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.operands().iter().any(|operand| operand.any(test))
    }

    pub fn reads(&self, var: Var) -> bool {
        self.any(&|expr| expr.as_var() == Some(var))
    }

    pub fn size(&self) -> usize {
        1 + self.operands().iter().map(Self::size).sum::<usize>()
    }

    /// Moves the expression out, to be rebuilt.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::int(0))
    }

    /// Replaces the subexpressions for which `replacement` has one, and folds the result.
    pub fn substitute(&mut self, replacement: &mut impl FnMut(&Self) -> Option<Self>) -> bool {
        if let Some(new) = replacement(self) {
            *self = new.in_place_of(self);
            return true;
        }
        let mut changed = false;
        for operand in self.operands_mut() {
            changed |= operand.substitute(replacement);
        }
        if changed {
            self.refold();
        }
        changed
    }
}

/// The integer that `value` is, if it is one that ranges can describe.
pub(super) fn as_whole(value: f64) -> Option<i64> {
    let whole = value as i64;
    (Range::WHOLE.has(whole) && (whole as f64).to_bits() == value.to_bits()).then_some(whole)
}
