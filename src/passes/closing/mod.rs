//! Keeps speculation out of the code that ends a program, such as a report.
//!
//! That code runs once, so it gains nothing from a guard, and a guard that failed there would cost
//! a whole second run. It is split off, optimised without speculation, and joined on again.

mod cost;
pub(super) mod join;
pub(super) mod split;
