//! What an editor asks beyond colours, faults and hovers.

mod completion;
mod heights;
mod navigation;
mod rename;

pub(crate) use completion::CompletionKind;
pub(crate) use navigation::Fold;
