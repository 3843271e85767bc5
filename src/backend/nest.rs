//! Finds the calls, reads and tests that can be written where their result is used.
//!
//! **Invariant:** whatever order the target language may evaluate an expression in, every effect
//! that could be told from another keeps its place, and nothing is evaluated before a test that
//! makes it safe.

use std::collections::HashMap;

use crate::analysis::calls::{CallGraph, each_call};
use crate::ir::{
    Binary, Callee, Expr, Function, Kind, Op, Place, Program, Role, Statement, Type, Unary, Var,
    any,
};

/// More than this in one statement is no longer easier to read.
const MOST_NESTED: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rules {
    /// Operands are evaluated in any order.
    C,
    /// From left to right, but what borrows the machine excludes what changes it. With `exits`,
    /// even a test changes it.
    Rust { exits: bool },
}

impl Rules {
    /// Whether the runtime can check an address and access this place in one call.
    pub fn can_fuse(self, place: &Place, program: &Program) -> bool {
        self != Self::C || program.type_at(place) == program.layout.cell
    }
}

/// What running something can do.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Conduct {
    reads: bool,
    writes: bool,
    /// It can fail or be seen, so its order among others of the kind matters.
    shows: bool,
}

impl Conduct {
    fn and(self, other: Self) -> Self {
        Self {
            reads: self.reads | other.reads,
            writes: self.writes | other.writes,
            shows: self.shows | other.shows,
        }
    }

    fn commutes(self, other: Self) -> bool {
        let disturbs = |a: Self, b: Self| a.writes && (b.reads || b.writes);
        !(disturbs(self, other) || disturbs(other, self) || self.shows && other.shows)
    }

    fn of_call(callee: &Callee, functions: &[Self]) -> Self {
        callee
            .direct()
            .map_or(Self { reads: true, writes: true, shows: true }, |id| functions[id.0])
    }

    /// Of the statement itself, given that of each function.
    fn of(op: &Op, functions: &[Self]) -> Self {
        match op {
            Op::Call(call) => Self::of_call(&call.callee, functions),
            Op::Store(..) => Self { writes: true, ..Self::default() },
            Op::Assign(..) | Op::If { .. } | Op::Labelled(..) | Op::Break(_) | Op::Continue(_) => {
                Self::default()
            }
            // A restart leaves no trace.
            Op::Return(_) | Op::Guard(..) | Op::Restart => Self::default(),
            _ => Self { shows: true, ..Self::default() },
        }
    }

    pub fn of_functions(program: &Program) -> Vec<Self> {
        let (graph, mut all) =
            (CallGraph::dynamic(program), vec![Self::default(); program.functions.len()]);
        for id in program.ids() {
            let test = |part: fn(Self) -> bool| {
                any(&program[id].body, &|op| !matches!(op, Op::Call(_)) && part(Self::of(op, &[])))
            };
            let loads = |op: &Op| {
                let mut found = false;
                op.each_subexpr(|expr| found |= matches!(expr.kind, Kind::Load(_)));
                found
            };
            let shows = test(|each| each.shows) || graph.is_cyclic(id);
            all[id.0] = Self {
                reads: any(&program[id].body, &loads),
                writes: test(|each| each.writes),
                shows,
            };
        }
        graph.solve(|id| {
            let mut conduct = all[id.0];
            each_call(&program[id], |call| {
                conduct = conduct.and(Self::of_call(&call.callee, &all))
            });
            std::mem::replace(&mut all[id.0], conduct) != conduct
        });
        all
    }
}

/// The statements that are printed in place of the variables they assign.
pub(super) type Nested<'a> = HashMap<Var, &'a Statement>;

pub(super) fn find<'a>(
    function: &'a Function,
    program: &Program,
    functions: &[Conduct],
    rules: Rules,
) -> Nested<'a> {
    let (assignments, reads) = (function.assignment_counts(), function.read_counts());
    let is_single_use = |var: Var| {
        (assignments[var.index()], reads[var.index()]) == (1, 1)
            && function[var].role == Role::Temporary
    };
    let mut nester = Nester {
        program,
        function,
        functions,
        rules,
        is_single_use: &is_single_use,
        nested: Nested::new(),
    };
    nester.block(&function.body);
    nester.nested
}

struct Nester<'a, 'b> {
    program: &'b Program,
    function: &'a Function,
    functions: &'b [Conduct],
    rules: Rules,
    is_single_use: &'b dyn Fn(Var) -> bool,
    nested: Nested<'a>,
}

/// A statement that is looking for its place in a later one.
#[derive(Clone, Copy)]
struct Guest<'a> {
    var: Var,
    op: &'a Op,
    conduct: Conduct,
    /// In Rust, it needs the machine to itself.
    is_exclusive: bool,
}

impl Guest<'_> {
    fn is_check_of(self, place: &Place) -> bool {
        matches!(self.op, Op::Check(..)) && place.address.as_var() == Some(self.var)
    }
}

impl<'a> Nester<'a, '_> {
    fn block(&mut self, block: &'a [Statement]) {
        let mut host: Option<(&Statement, usize)> = None;
        for statement in block.iter().rev() {
            statement.op.blocks().for_each(|inner| self.block(inner));
            host = match (host, self.as_guest(&statement.op)) {
                (Some((host, count)), Some(guest))
                    if count < MOST_NESTED
                        && self.fits_statement(guest, &host.op) == Some(true) =>
                {
                    self.nested.insert(guest.var, statement);
                    Some((host, count + 1))
                }
                _ => Some((statement, 0)),
            };
        }
    }

    fn as_guest(&self, op: &'a Op) -> Option<Guest<'a>> {
        let &[var] = op.assigned() else { return None };
        let mut conduct = Conduct::of(op, self.functions);
        op.each_subexpr(|expr| conduct.reads |= matches!(expr.kind, Kind::Load(_)));
        // A fetch that was kept apart for the sake of its check, which is about to follow it.
        let is_fetch = matches!(op, Op::Assign(_, Expr { kind: Kind::Load(place), .. }) if place.letter.is_none() && place.address.as_var().is_some());
        conduct.shows |= is_fetch;
        let is_exclusive =
            op.test().is_none() && !is_fetch || self.rules == Rules::Rust { exits: true };
        let guest = Guest { var, op, conduct, is_exclusive };
        ((self.is_single_use)(var) && (is_fetch || !matches!(op, Op::Assign(..)))).then_some(guest)
    }

    /// `None` if the statement does not use the guest's result.
    fn fits_statement(&self, guest: Guest, op: &Op) -> Option<bool> {
        let mut operands = Vec::new();
        op.each_expr(|expr| operands.push(expr));
        let in_order = matches!(self.rules, Rules::Rust { .. });
        let (fits, borrows) = match op {
            // `store` takes its address unchecked, and checks it after the value is worked out.
            Op::Store(place, value)
                if self.is_fused(place)
                    && value.any_nested(&self.nested, &|expr| expr.as_var() == Some(guest.var)) =>
            {
                let check = &self.nested[&place.address.as_var()?].op;
                (self.fits_among(guest, &[&check.test()?.value, value], in_order)?, true)
            }
            Op::Store(place, value) if guest.is_check_of(place) => {
                (self.may_precede(value, guest), false)
            }
            Op::Store(place, _) => {
                (self.fits_among(guest, &operands, false)?, place.cell().is_none())
            }
            Op::Call(call) => {
                let is_closure = matches!(call.callee, Callee::Closure(_));
                (self.fits_among(guest, &operands, in_order)? && !is_closure, true)
            }
            Op::Runtime { .. } | Op::Push(_) => {
                (self.fits_among(guest, &operands, in_order)?, true)
            }
            _ => (self.fits_among(guest, &operands, in_order)?, false),
        };
        Some(fits && !(borrows && in_order && guest.is_exclusive))
    }

    /// Whether an address is a check that is printed as part of the access.
    fn is_fused(&self, place: &Place) -> bool {
        let check = place.address.as_var().and_then(|var| self.nested.get(&var));
        check.is_some_and(|check| matches!(check.op, Op::Check(..)))
            && self.rules.can_fuse(place, self.program)
    }

    /// The guest came before all of `operands`, and has to seem to still.
    fn fits_among(&self, guest: Guest, operands: &[&Expr], in_order: bool) -> Option<bool> {
        let (index, fits) = operands
            .iter()
            .enumerate()
            .find_map(|(index, each)| Some((index, self.fits(guest, each)?)))?;
        let is_earlier = |other: usize| other < index || other > index && !in_order;
        let mut others = operands.iter().enumerate().filter(|&(other, _)| is_earlier(other));
        Some(fits && others.all(|(_, other)| self.may_precede(other, guest)))
    }

    fn fits(&self, guest: Guest, expr: &Expr) -> Option<bool> {
        let is_rust = matches!(self.rules, Rules::Rust { .. });
        let operands: Vec<_> = expr.operands().iter().collect();
        match &expr.kind {
            Kind::Var(var) if *var == guest.var => Some(true),
            Kind::Var(var) => {
                let inner = &self.nested.get(var)?.op;
                // The address of a fetch is checked by the memory, which is borrowed meanwhile.
                let borrows = is_rust && guest.is_exclusive && matches!(inner, Op::Check(..));
                self.fits_statement(guest, inner).map(|fits| fits && !borrows)
            }
            // Only the first operand is sure to be evaluated, and it comes first.
            Kind::Binary(Binary::And | Binary::Or, _) | Kind::Choose(_) => {
                let first = self.fits(guest, operands[0]);
                first.or_else(|| self.fits_among(guest, &operands[1..], true).map(|_| false))
            }
            Kind::Closure(..) => self.fits_among(guest, &operands, true).map(|_| false),
            Kind::Load(place) => {
                let is_its_check = guest.is_check_of(place);
                self.fits(guest, &place.address)
                    .map(|fits| fits && (is_its_check || !(is_rust && guest.is_exclusive)))
            }
            _ => self.fits_among(guest, &operands, is_rust),
        }
    }

    fn may_precede(&self, expr: &Expr, guest: Guest) -> bool {
        let relies = |part: &Expr| self.is_partial(part) && self.may_vouch_for(guest.op, part);
        self.conduct(expr).commutes(guest.conduct) && !expr.any_nested(&self.nested, &relies)
    }

    fn is_call(&self, expr: &Expr) -> bool {
        let nested = expr.as_var().and_then(|var| self.nested.get(&var));
        nested.is_some_and(|statement| matches!(statement.op, Op::Call(_)))
    }

    /// Whether its outermost operation is defined only for some operands. A function may rely on
    /// what is known wherever it is called.
    fn is_partial(&self, expr: &Expr) -> bool {
        let is_safe = |var| {
            self.nested.contains_key(&var) || matches!(self.function[var].role, Role::Reference(_))
        };
        match &expr.kind {
            Kind::Load(place) => {
                place.letter.is_none() && !place.address.as_var().is_some_and(is_safe)
            }
            Kind::Binary(op, _) => {
                expr.ty == Type::Int && !op.is_total() || expr.needs_a_tested_operand()
            }
            kind => matches!(kind, Kind::Unary(Unary::ToInt, _)) || self.is_call(expr),
        }
    }

    /// A check tells only of what it reads, but a guard may stand for the tests of other values.
    fn may_vouch_for(&self, op: &Op, expr: &Expr) -> bool {
        let Op::Check(test, _) = op else { return matches!(op, Op::Guard(..)) };
        let is_narrowed = |read: &Expr| {
            test.value.any(&|tested| match (&tested.kind, &read.kind) {
                (Kind::Load(a), Kind::Load(b)) => a.may_be(b, self.function.frames),
                (Kind::Load(_), _) => self.is_call(read),
                (Kind::Var(a), Kind::Var(b)) => a == b,
                kinds => matches!(kinds, (Kind::Frame(_), Kind::Frame(_))),
            })
        };
        expr.any_nested(&self.nested, &is_narrowed)
    }

    fn conduct(&self, expr: &Expr) -> Conduct {
        let mut conduct = Conduct::default();
        expr.walk(&mut |inner| match &inner.kind {
            Kind::Load(_) => conduct.reads = true,
            Kind::Var(var) if let Some(Statement { op, .. }) = self.nested.get(var) => {
                conduct = conduct.and(Conduct::of(op, self.functions));
                op.each_expr(|operand| conduct = conduct.and(self.conduct(operand)));
            }
            _ => {}
        });
        conduct
    }
}

impl Expr {
    /// As [`Self::any`], looking also into the statements nested in it.
    fn any_nested(&self, nested: &Nested, test: &dyn Fn(&Self) -> bool) -> bool {
        self.any(&|expr| {
            let mut found = test(expr);
            if let Some(inner) = expr.as_var().and_then(|each| nested.get(&each)) {
                inner.op.each_expr(|operand| found |= operand.any_nested(nested, test));
            }
            found
        })
    }

    pub(super) fn has_nested(&self, nested: &Nested) -> bool {
        self.any(&|expr| expr.as_var().is_some_and(|var| nested.contains_key(&var)))
    }
}
