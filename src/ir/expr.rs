//! Expressions. Build an operator with the constructors in `fold`, which simplify as they go.

use std::rc::Rc;

use index_vec::define_index_type;

use super::{Binary, Cell, FunctionId, Place, Range, SlotId, Statement, Unary, Var};
use crate::words::Routine;

define_index_type! { pub(crate) struct ExprId = u32; }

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
    /// Its key in the latest table of ranges, unless it is newer than that.
    pub id: Option<ExprId>,
}

/// How the source wrote a number. It guides guesses and printing, and changes no meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    Digits,
    Character,
    /// As the address of a variable.
    Letter,
}

/// Operands are evaluated in any order, except that the first of `And`, `Or` and `Choose` comes
/// first and decides which of the others is evaluated.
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
    /// The second operand if the first holds, else the third.
    Choose(Box<[Expr; 3]>),
    /// A call of a pure routine.
    Apply(&'static Routine, Vec<Expr>),
    Closure(FunctionId, Vec<Expr>),
    /// Runs a call, a test or a pop, and has its result as its value.
    Nested(Box<Statement>),
}

impl Type {
    /// The slot that a closure belongs to.
    pub fn slot(self) -> Option<SlotId> {
        if let Self::Closure(slot) = self { Some(slot) } else { None }
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind && self.ty == other.ty
    }
}

impl Expr {
    pub fn new(kind: Kind, ty: Type) -> Self {
        Self { kind, ty, spelling: Spelling::Digits, id: None }
    }

    pub fn spelt(self, spelling: Spelling) -> Self {
        Self { spelling, ..self }
    }

    /// Takes over what is known of an expression that has the same value.
    pub fn in_place_of(self, old: &Self) -> Self {
        let spelling = if old.spelling == Spelling::Letter { old.spelling } else { self.spelling };
        Self { spelling, id: old.id.or(self.id), ..self }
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

    pub fn as_int(&self) -> Option<i64> {
        if let Kind::Int(value) = self.kind { Some(value) } else { None }
    }

    pub fn as_real(&self) -> Option<f64> {
        if let Kind::Real(bits) = self.kind { Some(f64::from_bits(bits)) } else { None }
    }

    /// The value of a constant that is a whole number, of either type.
    pub fn as_whole(&self) -> Option<i64> {
        self.as_int().or_else(|| Range::as_whole(self.as_real()?))
    }

    pub fn as_var(&self) -> Option<Var> {
        if let Kind::Var(var) = self.kind { Some(var) } else { None }
    }

    pub fn as_load(&self) -> Option<&Place> {
        if let Kind::Load(place) = &self.kind { Some(place) } else { None }
    }

    pub fn as_cell(&self) -> Option<Cell> {
        match self.kind {
            Kind::Int(address) => Some(Cell::Fixed(address)),
            Kind::Frame(offset) => Some(Cell::Local(offset)),
            _ => None,
        }
    }

    /// Whether its value is the same throughout one run of the function.
    pub fn is_constant(&self) -> bool {
        match &self.kind {
            Kind::Int(_) | Kind::Real(_) | Kind::Frame(_) => true,
            Kind::Unary(Unary::ToReal { .. }, operand) => operand.is_constant(),
            _ => false,
        }
    }

    /// Whether evaluating its outermost node can do more than give a value.
    pub fn is_action(&self) -> bool {
        matches!(self.kind, Kind::Nested(_)) || self.as_load().is_some_and(|at| at.check.is_some())
    }

    /// Those of a nested statement are not among them.
    pub fn operands(&self) -> &[Self] {
        match &self.kind {
            Kind::Load(place) => std::slice::from_ref(&place.address),
            Kind::Unary(_, operand) => std::slice::from_ref(operand),
            Kind::Binary(_, operands) => &operands[..],
            Kind::Choose(operands) => &operands[..],
            Kind::Apply(_, operands) | Kind::Closure(_, operands) => operands,
            _ => &[],
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Self] {
        match &mut self.kind {
            Kind::Load(place) => std::slice::from_mut(&mut place.address),
            Kind::Unary(_, operand) => std::slice::from_mut(operand),
            Kind::Binary(_, operands) => &mut operands[..],
            Kind::Choose(operands) => &mut operands[..],
            Kind::Apply(_, operands) | Kind::Closure(_, operands) => operands,
            _ => &mut [],
        }
    }

    /// Visits this expression, then everything in it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        match &self.kind {
            Kind::Nested(statement) => statement.op.each_expr(|operand| operand.walk(visit)),
            _ => self.operands().iter().for_each(|operand| operand.walk(visit)),
        }
    }

    /// Visits everything in this expression, then the expression.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        match &mut self.kind {
            Kind::Nested(statement) => statement.op.each_expr_mut(|each| each.walk_mut(visit)),
            _ => self.operands_mut().iter_mut().for_each(|operand| operand.walk_mut(visit)),
        }
        visit(self);
    }

    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |expr| found = found || test(expr));
        found
    }

    pub fn reads(&self, var: Var) -> bool {
        self.any(&|expr| expr.as_var() == Some(var))
    }

    pub fn loads(&self) -> bool {
        self.any(&|expr| expr.as_load().is_some())
    }

    pub fn uses_frame(&self) -> bool {
        self.any(&|expr| matches!(expr.kind, Kind::Frame(_)))
    }

    pub fn size(&self) -> usize {
        let mut size = 0;
        self.walk(&mut |_| size += 1);
        size
    }

    /// Moves the expression out, to be rebuilt.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::int(0))
    }

    /// For an address in the function's frame, the same address when that frame is `frame`.
    pub fn rebased(&self, frame: &Self) -> Option<Self> {
        if let Kind::Frame(offset) = self.kind { Some(frame.clone().plus(offset)) } else { None }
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
