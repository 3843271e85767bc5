//! Facts about the IR. Nothing here changes what a program does.

pub(crate) mod addresses;
pub(crate) mod calls;
pub(crate) mod effects;
pub(crate) mod exposure;
pub(crate) mod flows;
pub(crate) mod footprint;
pub(crate) mod ranges;
pub(crate) mod sharing;
pub(crate) mod stack;
pub(crate) mod strictness;
