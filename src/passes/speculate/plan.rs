//! Chooses what to assume about a loop. A poor choice costs time, never correctness.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::ir::{
    Binary, Cell, Expr, Function, Kind, Label, Op, Range, Statement, Type, Unary, Var,
    falls_through, routines, walk, walk_common, walk_exprs,
};
use crate::syntax::ast::{Arithmetic, Comparison};

/// Products must stay within 2⁵³, and zero times a negative number is −0.
const FACTOR: Range = Range::new(0, 1 << 26);
/// Leaves room for a few sums and small multiples.
const TERM: Range = Range::new(-(1 << 44), 1 << 44);

pub(super) struct Plan {
    pub label: Label,
    pub assumed: BTreeMap<Var, Range>,
    /// What is live at the start of this loop and of each in it.
    pub live: HashMap<Label, BTreeSet<Var>>,
    /// Divisors of which the loop also takes a remainder, so that it probably divides exactly.
    pub exact_divisors: Vec<Expr>,
    /// The lowest address that is clear of every variable that the loop guards.
    pub floor: Option<Cell>,
}

/// The address that one of promotion's guards tests, and the lowest that needs no repair.
pub(super) fn as_alias_guard(op: &Op) -> Option<(&Expr, Cell)> {
    let Op::If { condition, then, otherwise, rare: true } = op else { return None };
    match &condition.kind {
        Kind::Outside(operands, _) | Kind::Binary(Binary::Compare(Comparison::Less), operands)
            if otherwise.is_empty() && falls_through(then) =>
        {
            Some((&operands[0], operands[1].as_cell()?))
        }
        _ => None,
    }
}

impl Plan {
    pub fn new(
        function: &Function,
        label: Label,
        body: &[Statement],
        live: &HashMap<Label, BTreeSet<Var>>,
    ) -> Option<Self> {
        let mut exact_divisors = Vec::new();
        walk_exprs(body, &mut |expr| match &expr.kind {
            Kind::Binary(op, operands) if op.arithmetic() == Some(Arithmetic::Remainder) => {
                exact_divisors.push(unconverted(&operands[1]));
            }
            _ => {}
        });
        let (fractional, factors) =
            (fractional_variables(function, &exact_divisors), factors(body));
        let mut unproven = BTreeSet::new();
        walk_exprs(body, &mut |expr| {
            unproven
                .extend(expr.as_var().filter(|_| expr.ty == Type::Real && !expr.range().is_whole()))
        });
        let candidates = &(&relevant_variables(body) & &unproven) - &fractional;
        let bound = |var| if factors.contains(&var) { FACTOR } else { TERM };
        let assumed: BTreeMap<_, _> = candidates.into_iter().map(|var| (var, bound(var))).collect();

        let (mut own_live, mut floor) = (HashMap::from([(label, live[&label].clone())]), None);
        walk(body, &mut |statement| {
            floor = floor.max(as_alias_guard(&statement.op).map(|(_, floor)| floor));
            if let Op::Loop(inner, _) = statement.op {
                own_live.insert(inner, live[&inner].clone());
            }
        });
        let is_innermost = own_live.len() == 1;
        let promising = cost(body) > 0 && (!assumed.is_empty() || floor.is_some() && is_innermost);
        promising.then_some(Self { label, assumed, live: own_live, exact_divisors, floor })
    }
}

/// What a loop spends on conversions and on guarding variables. Inner loops count more.
pub(super) fn cost(block: &[Statement]) -> u64 {
    let statement_cost = |statement: &Statement| {
        let mut own = u64::from(as_alias_guard(&statement.op).is_some());
        each_conversion(&statement.op, |_| own += 1);
        match &statement.op {
            Op::Loop(_, body) => cost(body).saturating_mul(8),
            Op::If { rare: true, otherwise, .. } => cost(otherwise).saturating_add(own),
            op => op.blocks().map(|inner| cost(inner)).fold(own, u64::saturating_add),
        }
    };
    block.iter().map(statement_cost).fold(0, u64::saturating_add)
}

/// Visits the reals that the statement has to convert the slow way, or test.
fn each_conversion<'a>(op: &'a Op, mut visit: impl FnMut(&'a Expr)) {
    op.each_subexpr(|expr| match &expr.kind {
        Kind::Unary(op, operand) if is_unresolved(*op, expr.range()) => visit(operand),
        // A counter that could be an integer has to be converted to meet its limit.
        Kind::Binary(Binary::Compare(_), operands) if operands[0].ty == Type::Real => {
            let [counter, limit] = &**operands;
            if counter.range().is_whole() && !limit.range().is_whole() {
                visit(limit);
            }
        }
        _ => {}
    });
}

fn is_unresolved(op: Unary, result: Range) -> bool {
    match op {
        Unary::Round | Unary::Truncate => !result.is_whole(),
        Unary::IsWhole => result.single().is_none(),
        _ => false,
    }
}

/// The variables that conversions are computed from, and the limits that those are compared with.
fn relevant_variables(body: &[Statement]) -> BTreeSet<Var> {
    let mut relevant = BTreeSet::new();
    walk_common(body, &mut |op| each_conversion(op, |expr| add_variables(expr, &mut relevant)));
    loop {
        let known = relevant.clone();
        walk_common(body, &mut |op| match op {
            Op::Assign(var, value) if known.contains(var) => add_variables(value, &mut relevant),
            Op::If { condition, then, .. }
                if !falls_through(then) && known.iter().any(|&var| condition.reads(var)) =>
            {
                add_variables(condition, &mut relevant)
            }
            _ => {}
        });
        if relevant == known {
            return relevant;
        }
    }
}

/// What a load gives does not follow from its address.
fn add_variables(expr: &Expr, variables: &mut BTreeSet<Var>) {
    variables.extend(expr.as_var());
    if !matches!(expr.kind, Kind::Load(_)) {
        expr.operands().iter().for_each(|operand| add_variables(operand, variables));
    }
}

/// The variables that are multiplied by something other than a constant.
fn factors(body: &[Statement]) -> BTreeSet<Var> {
    fn add_terms(expr: &Expr, factors: &mut BTreeSet<Var>) {
        factors.extend(expr.as_var());
        if matches!(&expr.kind, Kind::Binary(op, _) if op.arithmetic() != Some(Arithmetic::Remainder))
        {
            expr.operands().iter().for_each(|operand| add_terms(operand, factors));
        }
    }
    let mut factors = BTreeSet::new();
    walk_exprs(body, &mut |expr| match &expr.kind {
        Kind::Binary(op, operands)
            if op.arithmetic() == Some(Arithmetic::Multiply)
                && !operands.iter().any(Expr::is_constant) =>
        {
            add_terms(expr, &mut factors);
        }
        _ => {}
    });
    factors
}

/// The variables that are meant to hold fractions, to judge by how they are computed.
fn fractional_variables(function: &Function, exact_divisors: &[Expr]) -> BTreeSet<Var> {
    let mut fractional = BTreeSet::new();
    // Twice, for what flows around a loop.
    for _ in 0..2 {
        walk_common(&function.body, &mut |op| match op {
            Op::Assign(var, value) if is_fractional(value, &fractional, exact_divisors) => {
                _ = fractional.insert(*var)
            }
            Op::Runtime { routine, result, .. } if **routine != routines::READ_REAL => {
                fractional.extend(result)
            }
            _ => {}
        });
    }
    fractional
}

fn is_fractional(expr: &Expr, variables: &BTreeSet<Var>, exact_divisors: &[Expr]) -> bool {
    match &expr.kind {
        _ if expr.ty != Type::Real || expr.range().is_whole() => false,
        Kind::Real(_) | Kind::Apply(..) => true,
        Kind::Var(var) => variables.contains(var),
        Kind::Binary(Binary::Divide, operands)
            if !exact_divisors.contains(&unconverted(&operands[1])) =>
        {
            true
        }
        _ => {
            expr.operands().iter().any(|operand| is_fractional(operand, variables, exact_divisors))
        }
    }
}

/// A divisor in the form that `/` and `\` have in common.
pub(super) fn unconverted(divisor: &Expr) -> Expr {
    match &divisor.kind {
        Kind::Unary(Unary::Truncate | Unary::ToInt, real) => (**real).clone(),
        _ => divisor.clone().converted(Type::Real),
    }
}
