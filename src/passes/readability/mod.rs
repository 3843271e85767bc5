//! Shapes the code as a person would write it. The other passes count on these coming last.

mod choices;
mod closures;
mod coalesce;
mod conditions;
mod loops;
mod nest;
mod parameters;

use super::cleanup::forward;
use super::manager::Pass;
use crate::ir::Stage::{Committed, Printable};
pub(crate) use nest::Syntax;

/// `a - b > 0` becomes `a > b`, and two opposite `if`s one with an `else`.
pub(super) const DIRECT_CONDITIONS: Pass =
    Pass::with_ranges("direct conditions", conditions::run).at(Committed).cleaned_up();
/// A variable is read where it is used, past calls that cannot change it.
pub(super) const FORWARD_PAST_CALLS: Pass =
    Pass::new("forward past calls", forward::past_calls).at(Committed).cleaned_up();
/// An `if` that only picks a value becomes a conditional expression.
pub(super) const CHOICES: Pass =
    Pass::on_each_function("choices", choices::run).at(Committed).cleaned_up();
/// A temporary and the variable that it is copied to become one.
pub(super) const COALESCE: Pass =
    Pass::on_each_function("coalesce", coalesce::run).at(Committed).cleaned_up();
/// A function that is both called and made into a closure gets a wrapper for the closure.
pub(super) const WRAP_CLOSURES: Pass = Pass::new("wrap closures", closures::wrap).at(Committed);
/// Each closure is made by a statement of its own.
pub(super) const NAME_CLOSURES: Pass =
    Pass::on_each_function("name closures", closures::name).at(Printable);
/// Loops become `while` and `for`.
pub(super) const HEAD_LOOPS: Pass = Pass::new("head loops", loops::run).at(Printable);
/// A parameter takes the name, or the place, of the variable that it is copied to.
pub(super) const INHERIT_PARAMETERS: Pass =
    Pass::on_each_function("inherit parameters", parameters::run).at(Printable);

/// Calls, reads and tests move into the expressions that use their results.
pub(super) fn nest(syntax: Syntax) -> Pass {
    let run: fn(&mut _) -> _ = match syntax {
        Syntax::C => |program| nest::run(program, Syntax::C),
        Syntax::TinyC => |program| nest::run(program, Syntax::TinyC),
        Syntax::Rust => |program| nest::run(program, Syntax::Rust),
        Syntax::ExitingRust => |program| nest::run(program, Syntax::ExitingRust),
    };
    Pass::new("nest", run).at(Printable)
}
