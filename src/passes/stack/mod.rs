//! Takes values off the stack.

mod to_values;

use super::manager::Pass;

/// Stack slots become variables, arguments and results.
pub(super) const TO_VALUES: Pass = Pass::new("stack to values", to_values::run).cleaned_up();
