//! The back ends. They only print: the IR that they are given has been shaped and verified.
//!
//! Templates hold the shape of files, functions and statements, and `*/expr.rs` turn expressions
//! into documents. The other modules serve both languages:
//!
//! - `version`, `needs` and `notes`: a program's names, its storage, and its comments;
//! - `body`, `scope` and `frames`: the same for one function;
//! - `code` and `phrases`: documents, and those that C and Rust spell alike;
//! - `page`: where it is all laid out, with the line of Mouse that each line came from;
//! - `runtime`: the items of a runtime that a program needs.

mod body;
pub(crate) mod c;
mod code;
mod frames;
mod needs;
mod notes;
mod page;
mod phrases;
pub(crate) mod runtime;
pub(crate) mod rust;
mod scope;
mod translation;
mod version;

pub(crate) use page::Listing;
pub(crate) use translation::Translation;
