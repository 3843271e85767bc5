//! Removes variables that only ever hold a constant, or another variable that never changes.
//!
//! ```text
//! t1 = 7;  t2 = check t1 is not 0;  print(x / t2)    →    print(x / 7)
//! ```
//!
//! Both are assigned once, so they are equal wherever the copy can be read.

use index_vec::{IndexVec, index_vec};

use crate::ir::{Expr, Function, Op, Origin, Role, Spelling, Var, retain};

pub(super) fn run(function: &mut Function) {
    let assignments = function.assignment_counts();
    let is_settled = |var: Var| assignments[var] == 1;
    let mut values: IndexVec<Var, Option<Expr>> = index_vec![None; function.variables.len()];
    let may_rename = !matches!(function.origin, Origin::Export(_));
    let Function { body, variables, frames, .. } = function;
    retain(body, &mut |statement| {
        statement.op.each_expr_mut(|expr| {
            _ = expr.substitute(&mut |inner| values[inner.as_var()?].clone())
        });
        if statement.op.test().is_some_and(|test| test.evident_verdict(*frames) == Some(true)) {
            let Some(copy) = std::mem::replace(&mut statement.op, Op::Stop).decided(true) else {
                return false;
            };
            statement.op = copy;
        }
        let Op::Assign(var, value) = &statement.op else { return true };
        let is_named = matches!(variables[*var].role, Role::Named(_));
        // A name reads better than its number, and ranges see through it.
        let is_constant = value.is_constant() && (!is_named || value.spelling == Spelling::Letter);
        if !is_settled(*var) || !(is_constant || value.as_var().is_some_and(is_settled)) {
            return true;
        }
        if let Some(source) = value.as_var().filter(|_| is_named && may_rename)
            && matches!(variables[source].role, Role::Temporary | Role::Parameter(_))
        {
            variables[source].role = variables[*var].role;
        }
        values[*var] = Some(value.clone());
        false
    });
}
