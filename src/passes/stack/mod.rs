//! Takes values off the stack.

mod to_cells;
mod to_values;

use super::manager::Pass;

/// Values with a fixed place on the stack become variables, arguments and results.
pub(super) const TO_VALUES: Pass = Pass::new("stack to values", to_values::run).cleaned_up();
/// What is left of the stack becomes an array, with its height in a variable.
pub(super) const TO_CELLS: Pass = Pass::new("stack to cells", to_cells::run).cleaned_up();
