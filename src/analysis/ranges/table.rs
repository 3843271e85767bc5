//! The result of range analysis: a side table, keyed by the numbers of expressions.

use std::sync::LazyLock;

use index_vec::IndexVec;

use crate::ir::*;

/// An entry holds where its expression stood, and wherever that is moved down to.
pub(crate) struct Ranges(IndexVec<ExprId, Range>);

impl Ranges {
    /// Knows only what the form of an expression shows.
    pub fn none() -> &'static Self {
        static NONE: LazyLock<Ranges> = LazyLock::new(|| Ranges(IndexVec::new()));
        &NONE
    }

    pub(super) fn unknown_for(program: &mut Program) -> Self {
        let mut table = IndexVec::new();
        for function in &mut program.functions {
            walk_exprs_mut(&mut function.body, &mut |expr| expr.id = Some(table.push(Range::FULL)));
        }
        Self(table)
    }

    pub(super) fn set(&mut self, expr: &Expr, range: Range) {
        self.0[expr.id.expect("every expression has been numbered")] = range;
    }

    pub fn of(&self, expr: &Expr) -> Range {
        let evident = match &expr.kind {
            Kind::Int(_) | Kind::Real(_) => {
                return expr.as_whole().map_or(Range::FULL, Range::exactly);
            }
            Kind::Unary(Unary::FromBool, _) => Range::TRUTH,
            Kind::Unary(Unary::ToReal { exact: true }, int) => {
                Some(self.of(int)).filter(|range| range.is_whole()).unwrap_or(Range::WHOLE)
            }
            _ if expr.ty == Type::Bool => Range::TRUTH,
            _ => Range::FULL,
        };
        let found = expr.id.and_then(|id| self.0.get(id)).map(|found| found.meet(evident));
        found.filter(|range| !range.is_empty()).unwrap_or(evident)
    }

    /// The range of an address in a function that runs at `frames`.
    pub fn extent(&self, address: &Expr, frames: Range) -> Range {
        address.as_cell().map_or_else(|| self.of(address), |cell| cell.extent(frames))
    }

    /// Whether its range says anything about a value: an unknown real may even be NaN.
    pub(super) fn is_integral(&self, expr: &Expr) -> bool {
        expr.ty != Type::Real || self.of(expr).is_whole()
    }

    /// Whether a test passes, if that is known.
    pub fn verdict(&self, test: &Test) -> Option<bool> {
        let is_positive = least_value(&test.value).is_some_and(|least| least > 0.0);
        let passes = is_positive && test.requirement == Requirement::NonZero;
        if passes { Some(true) } else { test.verdict(self.of(&test.value)) }
    }
}

/// A bound that a sum of squares and constants is not below, so that `1 + x²` needs no check
/// before it divides.
fn least_value(real: &Expr) -> Option<f64> {
    match &real.kind {
        _ if real.ty != Type::Real => None,
        Kind::Binary(Binary::Multiply, operands) if operands[0] == operands[1] => Some(0.0),
        Kind::Binary(Binary::Add, operands) => {
            Some(least_value(&operands[0])? + least_value(&operands[1])?)
        }
        _ => real.as_real(),
    }
}
