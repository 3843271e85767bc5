//! Facts about the IR. Each question has one answer here, and no answer changes a program.
//!
//! | question | module |
//! |---|---|
//! | What may this do, and may these two swap? | [`effects`] |
//! | What values can this have? | [`ranges`] |
//! | Is this value still needed? | [`liveness`] |
//! | How do two integers differ? | [`affine`] |
//! | What does this loop count? | [`loops`] |
//! | Who calls whom? | [`calls`] |
//! | How high is the stack? | [`stack`] |
//! | Is this parameter sure to be run? | [`strictness`] |
//! | Is this variable read before it is set? | [`exposure`] |
//! | Who else can see this variable? | [`sharing`] |
//! | Where does this value end up? | [`flows`] |
//! | What does this address probably point into? | [`addresses`] |

pub(crate) mod addresses;
pub(crate) mod affine;
pub(crate) mod calls;
pub(crate) mod effects;
pub(crate) mod exposure;
pub(crate) mod flows;
pub(crate) mod liveness;
pub(crate) mod loops;
pub(crate) mod ranges;
pub(crate) mod sharing;
pub(crate) mod stack;
pub(crate) mod strictness;
