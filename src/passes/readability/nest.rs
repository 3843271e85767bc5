//! Moves a call, a read or a test into the next statement, where its result is used.
//!
//! ```text
//! t1 = read();  t2 = check t1 in memory;  x = memory[t2] + 1    →    x = memory[checked read()] + 1
//! ```
//!
//! The statement ran before all of the next one's operands, and C may evaluate those in any order.
//! So it moves only if it can swap with each of them.

use crate::analysis::effects::{Context, Effect, Effects};
use crate::analysis::ranges::Ranges;
use crate::ir::*;
use crate::runtime::ErrorKind;

/// More than this in one statement is no longer easier to read.
const MOST_NESTED: usize = 4;
/// A long chain of operators would otherwise become one expression, too deep for C compilers.
const LARGEST_MOVED: usize = 24;

/// What a program will be printed as.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Syntax {
    C,
    /// Several results are returned one by one in a static array, so no call may come among them.
    TinyC,
    /// A call, a routine or a pop needs the machine to itself, so it cannot be an operand of
    /// anything that borrows the machine.
    Rust,
    /// An error ends the process on the spot, so even a test needs the machine to itself.
    ExitingRust,
}

pub(super) fn run(program: &mut Program, syntax: Syntax) -> bool {
    let effects = Effects::infer(program, Ranges::none());
    for id in program.ids() {
        let mut function = program[id].take();
        let (assignments, reads) = (function.assignment_counts(), function.read_counts());
        let is_single_use = |var: Var| {
            (assignments[var], reads[var], program[id][var].role) == (1, 1, Role::Temporary)
        };
        let nester = Nester { program, syntax, effects: effects.within(&function) };
        rewrite(&mut function.body, &mut |mut statement, block| {
            while let Some(before) = block.pop_if(|before| {
                matches!(*before.op.assigned(), [var] if is_single_use(var) && nester.can_move(before, var, &statement.op))
            }) {
                nester.nest(before, &mut statement.op);
            }
            block.push(statement);
        });
        program[id] = function;
    }
    true
}

struct Nester<'a> {
    program: &'a Program,
    syntax: Syntax,
    effects: Context<'a>,
}

/// A statement that might move to where its result is read.
struct Candidate {
    result: Var,
    effect: Effect,
    is_address_check: bool,
    needs_the_machine: bool,
}

impl Nester<'_> {
    fn can_move(&self, statement: &Statement, result: Var, into: &Op) -> bool {
        let op = &statement.op;
        let (moving, present) =
            (actions(op) + usize::from(!matches!(op, Op::Assign(..))), actions(into));
        let is_too_large = matches!(op, Op::Assign(_, value) if value.size() > LARGEST_MOVED);
        let fills_array =
            self.syntax == Syntax::TinyC && matches!(into, Op::Return(values) if values.len() > 1);
        if moving == 0 || moving + present > MOST_NESTED || is_too_large || fills_array {
            return false;
        }
        let candidate = Candidate {
            result,
            effect: self.effects.of_statement(statement),
            is_address_check: is_address_check(op),
            needs_the_machine: self.needs_the_machine(op),
        };
        let mut operands = Vec::new();
        into.each_expr(|operand| operands.push(operand));
        let borrows = match into {
            Op::Store(place, _) => place.cell().is_none() && !candidate.checks(place),
            _ => matches!(into, Op::Call(_) | Op::Runtime { .. } | Op::Push(_)),
        };
        self.fits_among(&candidate, &operands) && !(borrows && candidate.needs_the_machine)
    }

    fn needs_the_machine(&self, op: &Op) -> bool {
        let is_exclusive = |op: &Op| match self.syntax {
            Syntax::C | Syntax::TinyC => false,
            Syntax::Rust => op.test().is_none() && !matches!(op, Op::Assign(..)),
            Syntax::ExitingRust => true,
        };
        let mut found = is_exclusive(op);
        op.each_subexpr(|expr| {
            found |= matches!(&expr.kind, Kind::Nested(inner) if is_exclusive(&inner.op))
        });
        found
    }

    /// Whether one of the operands has a place for it, and it can swap with all the others.
    fn fits_among(&self, candidate: &Candidate, operands: &[&Expr]) -> bool {
        let (users, others): (Vec<&Expr>, Vec<&Expr>) =
            operands.iter().partition(|each| each.reads(candidate.result));
        let can_swap =
            |other| self.effects.can_swap(&candidate.effect, &self.effects.of_expr(other));
        matches!(users[..], [user] if self.fits(candidate, user))
            && others.into_iter().all(can_swap)
    }

    fn fits(&self, candidate: &Candidate, user: &Expr) -> bool {
        let mut operands: Vec<_> = user.operands().iter().collect();
        let borrows = match &user.kind {
            Kind::Var(_) => return true,
            Kind::Closure(..) => return false,
            // Only the first operand is sure to be evaluated, and it comes before the others.
            Kind::Binary(Binary::And | Binary::Or, _) | Kind::Choose(_) => {
                operands.truncate(1);
                false
            }
            Kind::Load(place) => !candidate.checks(place),
            Kind::Nested(inner) => {
                inner.op.each_expr(|operand| operands.push(operand));
                inner.op.test().is_none()
            }
            _ => false,
        };
        self.fits_among(candidate, &operands) && !(borrows && candidate.needs_the_machine)
    }

    fn nest(&self, statement: Statement, into: &mut Op) {
        let (result, mut moving) = (statement.op.assigned()[0], Some(statement));
        // The runtime checks an address and accesses its cell in one call.
        into.each_place_mut(|place| {
            let fuses = place.address.as_var() == Some(result)
                && self.program.type_at(place) == self.program.layout.cell;
            if let Some(Statement { op: Op::Check(test, _), at }) =
                moving.take_if(|each| fuses && is_address_check(&each.op))
            {
                (place.address, place.check) = (test.value, Some(at));
            }
        });
        into.each_expr_mut(|expr| {
            expr.walk_mut(&mut |inner| match moving.take_if(|_| inner.as_var() == Some(result)) {
                Some(Statement { op: Op::Assign(_, value), .. }) => *inner = value,
                Some(statement) => inner.kind = Kind::Nested(Box::new(statement)),
                None => {}
            });
        });
    }
}

impl Candidate {
    fn checks(&self, place: &Place) -> bool {
        self.is_address_check
            && !self.needs_the_machine
            && place.address.as_var() == Some(self.result)
    }
}

fn is_address_check(op: &Op) -> bool {
    matches!(op, Op::Check(_, ErrorKind::AddressOutOfRange))
}

/// How many statements are nested in one.
fn actions(op: &Op) -> usize {
    let mut count = 0;
    op.each_subexpr(|expr| count += usize::from(expr.is_action()));
    count
}
