//! Speculation, and the removal of tests.
//!
//! A *check* that fails is the Mouse program's own error. A *guard* that fails abandons the fast
//! version, and the general one runs from the start. So a guard may always be stricter than it need
//! be, or come earlier.

mod aliases;
mod eliminate;
mod heap_base;
mod hoist;
mod journal;
mod merge;
mod pointers;

use super::manager::Pass;
use crate::ir::Stage;

/// Addresses that look like an array's are guarded to be in the heap, where no variable is.
pub(super) const AGAINST_ALIASES: Pass = Pass::new("guard against aliases", aliases::run);
/// A pointer that has been through memory is guarded to be one of a few variables, or in the heap.
pub(super) const RESOLVE_POINTERS: Pass = Pass::new("resolve pointers", pointers::run);
/// Decides where the heap starts, and guards calls against growing into it.
pub(super) const PLACE_HEAP: Pass = Pass::with_ranges("place the heap", heap_base::run);
/// The tests in a counted loop become guards before it.
pub(super) const HOIST: Pass = Pass::with_ranges("hoist guards", hoist::run);
/// One guard stands for the tests of neighbouring addresses.
pub(super) const MERGE: Pass = Pass::with_ranges("merge guards", merge::run);
/// Tests that are sure to pass go.
pub(super) const ELIMINATE: Pass =
    Pass::with_ranges("eliminate tests", eliminate::run).at(Stage::Committed).keeping_ranges();
/// The fast version notes what it does with files and the clock.
pub(super) const KEEP_JOURNAL: Pass =
    Pass::on_each_function("keep a journal", journal::keep).at(Stage::Committed);
/// The general version reads that, and does none of it again.
pub(super) const REPLAY_JOURNAL: Pass =
    Pass::on_each_function("replay the journal", journal::replay).at(Stage::Committed);
