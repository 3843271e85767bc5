//! The Rust runtime: compiled into the interpreter, and embedded item by item in generated code.
//!
//! A `//:` line marks each item with its name and what it needs, as `backend::runtime` describes.
//! Each `use` has one name, and names are unique across all the files.

// Only generated code uses every item.
#![allow(dead_code)]

mod arithmetic;
mod checks;
mod clock;
mod error;
mod files;
mod format;
mod input;
pub(crate) mod journal;
mod maths;
mod numbers;
mod output;
mod random;
mod storage;
mod streams;
mod trace;

// Only generated code uses these, but compiling them here gets them checked.
mod module;
mod program;

pub(crate) use arithmetic::*;
pub(crate) use checks::require;
pub(crate) use clock::*;
pub(crate) use error::{At, Outcome, io_error};
pub use error::{Error, ErrorKind};
pub(crate) use files::*;
pub(crate) use format::*;
pub(crate) use input::*;
pub(crate) use maths::*;
pub(crate) use numbers::*;
pub(crate) use output::*;
pub(crate) use random::*;
pub(crate) use storage::STACK_VALUES;
pub(crate) use streams::*;
pub(crate) use trace::*;

// A page has stand-ins for these, and tests have one for files. Generated code imports the real ones.
#[cfg(all(feature = "playground", not(feature = "cli"), not(test)))]
use crate::playground::system::{File, stderr};
#[cfg(not(any(test, all(feature = "playground", not(feature = "cli")))))]
use std::{fs::File, io::stderr};
#[cfg(test)]
use {crate::memory_files::File, std::io::stderr};

// Generated code defines its own.
const SOURCE_NAME: &str = "";
const CELLS: i64 = 1 << 24;
const LAST_FRAME: i64 = 2_600_000;
