//! Chooses how numbers are held and computed.
//!
//! Mouse-2002 has only doubles. One becomes an integer only if it is a whole number of at most 2⁵³,
//! and not −0: integer and double arithmetic then agree exactly.

mod guess;
mod operators;
mod prove;
mod retype;
mod speculate;

use super::manager::Pass;
use crate::ir::Stage;

/// Doubles become integers where ranges show that they are whole.
pub(super) const PROVE_INTEGERS: Pass =
    Pass::with_ranges("prove integers", prove::run).cleaned_up();
/// Doubles that look whole become integers, behind guards.
pub(super) const SPECULATE_INTEGERS: Pass =
    Pass::with_ranges("speculate integers", speculate::run).cleaned_up();
/// Arithmetic that cannot overflow uses the language's own operators.
pub(super) const SELECT_OPERATORS: Pass =
    Pass::with_ranges("select operators", operators::plain).at(Stage::Committed).keeping_ranges();
/// Division is unsigned where that is quicker.
pub(super) const DIVIDE_UNSIGNED: Pass =
    Pass::with_ranges("divide unsigned", operators::fastest).at(Stage::Committed).keeping_ranges();
