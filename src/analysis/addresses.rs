//! Guesses what each computed address points into, from the constants that it is made of.
//!
//! A wrong guess costs time, never correctness: guards hold the program to it.

use super::flows::{Flows, Holder, Producer, Solution};
use crate::ir::{Expr, FunctionId, Kind, Program, Role, Spelling, Unary};
use crate::operators::Arithmetic;

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Provenance {
    /// A bit for each of the main program's variables from whose address it may be computed, and
    /// the highest for any other variable.
    pub variables: u64,
    /// Such an address has been through memory, where ranges lose sight of it.
    pub was_stored: bool,
    /// The lowest constant in it that could be the start of an array.
    pub base: Option<i64>,
}

impl Provenance {
    pub const OTHER_VARIABLE: u64 = 1 << 63;

    pub fn is_lettered(self) -> bool {
        self.variables != 0
    }

    fn join(self, other: Self) -> Self {
        let base = self.base.into_iter().chain(other.base).min();
        Self {
            variables: self.variables | other.variables,
            was_stored: self.was_stored || other.was_stored,
            base,
        }
    }
}

pub(crate) struct Addresses<'a> {
    program: &'a Program,
    flows: Flows<'a>,
    lowest_base: i64,
    solution: Solution<Provenance>,
}

impl<'a> Addresses<'a> {
    /// Constants below `lowest_base` are taken for offsets.
    pub fn infer(program: &'a Program, lowest_base: i64) -> Self {
        let flows = Flows::by_letter(program);
        let mut addresses = Self { program, flows, lowest_base, solution: Solution::new() };
        addresses.solution = addresses.flows.solve(
            Solution::new(),
            |flow, known| match addresses.evaluate(flow.function, flow.from, known) {
                // Most of what arrays hold is data, and a pointer is used before it is stored.
                found if matches!(flow.to, Holder::Space(_)) => {
                    Provenance { base: None, was_stored: found.is_lettered(), ..found }
                }
                found => found,
            },
            Provenance::join,
        );
        addresses
    }

    pub fn of(&self, function: FunctionId, address: &Expr) -> Provenance {
        self.evaluate(function, Producer::Expr(address), &self.solution)
    }

    fn evaluate(&self, id: FunctionId, from: Producer, known: &Solution<Provenance>) -> Provenance {
        let held = |holder| known.get(&holder).copied().unwrap_or_default();
        let expr = match from {
            Producer::Expr(expr) => expr,
            Producer::Holder(holder) => return held(holder),
            Producer::Routine(_) => return Provenance::default(),
        };
        let operand = |index| self.evaluate(id, Producer::Expr(&expr.operands()[index]), known);
        let global = expr
            .as_whole()
            .filter(|address| (0..self.program.layout.globals_end).contains(address));
        let variables = global.map_or(Provenance::OTHER_VARIABLE, |address| 1 << address);
        let lettered = Provenance { variables, ..Provenance::default() };
        match &expr.kind {
            _ if expr.spelling == Spelling::Letter => lettered,
            Kind::Frame(_) => lettered,
            Kind::Var(var) if self.program[id][*var].role == Role::OuterFrame => lettered,
            Kind::Int(_) | Kind::Real(_) if expr.spelling == Spelling::Digits => {
                let bases = self.lowest_base..self.program.layout.cells;
                Provenance {
                    base: expr.as_whole().filter(|n| bases.contains(n)),
                    ..Provenance::default()
                }
            }
            Kind::Unary(Unary::FromBool | Unary::Negate | Unary::Not, _) => Provenance::default(),
            Kind::Unary(..) => operand(0),
            Kind::Binary(op, _) => match op.arithmetic() {
                Some(Arithmetic::Add) => operand(0).join(operand(1)),
                // The distance between two variables is a plain number.
                Some(Arithmetic::Subtract) if !operand(1).is_lettered() => operand(0),
                _ => Provenance::default(),
            },
            _ => self.flows.read_by(id, expr).map(held).unwrap_or_default(),
        }
    }
}
