//! Every Mouse variable is a cell of memory. These passes keep them where a compiler can see them.

mod cache;
mod fixed_frames;
mod measure;
mod promote;

use super::manager::Pass;

/// A macro that always runs at one depth gets fixed addresses for its locals.
pub(super) const FIX_FRAMES: Pass = Pass::new("fix frames", fixed_frames::run).cleaned_up();
/// Variables that no computed address can reach leave memory.
pub(super) const PROMOTE: Pass = Pass::with_ranges("promote", promote::run).cleaned_up();
/// Those that have to stay get a copy, which is read instead.
pub(super) const CACHE: Pass = Pass::with_ranges("cache", cache::run).cleaned_up();
/// Records how much memory the program can reach.
pub(super) const MEASURE: Pass = Pass::with_ranges("measure memory", measure::run).keeping_ranges();
