//! Mouse passes parameters by name, as closures. These passes find cheaper ways that mean the same.

mod by_reference;
mod by_value;
mod forwarders;
mod prologue;

use super::manager::Pass;
use crate::analysis::ranges::Ranges;

/// Each round can settle one more parameter that may fail; real macros have few.
const ROUNDS: usize = 8;

/// The caller works out a parameter whose value cannot change.
pub(super) const BY_VALUE: Pass =
    Pass::new("by value", |program| by_value::run(program, Ranges::none()))
        .cleaned_up()
        .repeated(ROUNDS);
/// The same, knowing which cells each computed address can reach.
pub(super) const BY_VALUE_WITH_RANGES: Pass =
    Pass::with_ranges("by value with ranges", by_value::run).cleaned_up().repeated(ROUNDS);
/// A parameter that only fetches a variable becomes its address.
pub(super) const BY_REFERENCE: Pass = Pass::new("by reference", by_reference::run).cleaned_up();
/// The caller runs the parameters that a macro uses only on entry.
pub(super) const SPLIT_PROLOGUES: Pass = Pass::new("split prologues", prologue::run);
/// A parameter that is just `2%` becomes that other parameter.
pub(super) const SKIP_FORWARDERS: Pass = Pass::new("skip forwarders", forwarders::run);
