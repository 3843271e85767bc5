//! Removes assignments whose values nothing needs, and the branches that this leaves empty.
//!
//! ```text
//! t1 = check x is not 0;  t2 = 1 / t1    →    t1 = check x is not 0
//! ```
//!
//! Only expressions and assignments go, and those can neither fail nor be seen.

use crate::analysis::liveness::Liveness;
use crate::ir::{Function, retain};

pub(super) fn run(function: &mut Function) {
    let mut needed = Liveness::of(function).needed;
    retain(&mut function.body, &mut |_| needed.pop() == Some(true));
}
