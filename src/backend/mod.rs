//! The back ends. They only print: every decision about speed was made on the IR.
//!
//! Templates own the shape of files, functions and statements; `*/expr.rs` print expressions.

pub(crate) mod c;
mod code;
mod needs;
pub(crate) mod rust;
mod scope;
mod shake;
