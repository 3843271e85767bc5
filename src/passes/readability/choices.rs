//! Turns an `if` that only picks a temporary's value into a conditional expression.
//!
//! ```text
//! if c { t = 7 } else { t = 8 }    →    t = choose(c, 7, 8)
//! ```
//!
//! Only the chosen value is evaluated, as before.

use crate::ir::{Expr, Function, Kind, Op, Role, Statement, walk_mut};

/// Two larger values are easier to tell apart on lines of their own.
const LARGEST_CHOICE: usize = 16;

pub(super) fn run(function: &mut Function) -> bool {
    let mut changed = false;
    walk_mut(&mut function.body, &mut |statement| {
        if let Op::If { condition, then, otherwise } = &statement.op
            && let [Statement { op: Op::Assign(var, first), .. }] = &then[..]
            && let [Statement { op: Op::Assign(same, second), .. }] = &otherwise[..]
            && var == same
            && function.variables[*var].role == Role::Temporary
            && first.size() + second.size() <= LARGEST_CHOICE
        {
            let operands = Box::new([condition, first, second].map(Expr::clone));
            statement.op = Op::Assign(*var, Expr::new(Kind::Choose(operands), first.ty));
            changed = true;
        }
    });
    changed
}
