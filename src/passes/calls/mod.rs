//! Moves code between functions.

mod expand;
mod inline;
mod outline;
mod recursion;
mod specialise;

use super::manager::Pass;

/// A function is copied for the closures that it is given, and calls them directly.
pub(super) const SPECIALISE: Pass = Pass::new("specialise", specialise::run).cleaned_up();
/// Parameters, and macros that share state with a loop around them, go into their callers.
pub(super) const INLINE: Pass = Pass::new("inline", inline::for_speed).cleaned_up();
/// Only macros that are given code go into their callers, so that a `for` macro becomes a loop.
pub(super) const INLINE_CONTROL_STRUCTURES: Pass =
    Pass::new("inline control structures", inline::control_structures).cleaned_up();
/// A long function is cut into parts, for the C or Rust compiler's sake.
pub(super) const OUTLINE: Pass = Pass::new("outline", outline::long_functions);
/// A huge one is cut first of all, for the sake of the other passes.
pub(super) const OUTLINE_HUGE: Pass = Pass::new("outline huge functions", outline::huge_functions);
/// A small function's call of itself in tail position becomes a jump.
pub(super) const LOOP_TAIL_CALLS: Pass =
    Pass::new("loop tail calls", recursion::loop_tail_calls).cleaned_up();
/// Its other calls of itself are inlined, a few levels deep.
pub(super) const UNROLL_RECURSION: Pass =
    Pass::new("unroll recursion", recursion::unroll).cleaned_up();
