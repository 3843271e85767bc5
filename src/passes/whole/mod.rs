//! Keeps Mouse-2002's whole numbers in integers.
//!
//! **Invariant:** a value becomes an integer only if it is a whole number of at most 2⁵³, and not
//! −0. Integer and double arithmetic then agree exactly. `prove` takes that from the ranges, and
//! `hope` has guards see to it.

mod guess;
mod hope;
mod prove;
mod retype;

pub(super) use hope::run as hope;
pub(super) use prove::run as prove;
