//! Translates Peter Grogono's stack language Mouse to C and Rust, and interprets it.
//!
//! - [`Build`] turns Mouse files into Rust modules from a `build.rs`.
//! - [`Program`] parses, interprets and translates, for other tools.
//!
//! ```
//! use mouse2c::{Options, Program};
//!
//! let source = b"#G,12,18; ! $G 1% a: 2% b: ( b. ^ a. b. \\ b. a: b: ) a. @";
//! let program = Program::parse("gcd.mse", source, &Options::new())?;
//! let mut output = Vec::new();
//! program.interpret(std::io::empty(), &mut output)?;
//! assert_eq!(output, b"6");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The default feature `cli` is the command-line tool. As a dependency, turn it off with
//! `default-features = false`.

#![warn(missing_docs)]

mod analysis;
mod backend;
mod builder;
#[cfg(feature = "cli")]
mod cli;
mod diagnostic;
#[cfg(feature = "ide")]
mod ide;
mod interpreter;
mod ir;
mod lints;
#[cfg(any(test, all(feature = "playground", not(feature = "cli"))))]
mod memory_files;
mod operators;
mod options;
mod passes;
#[cfg(all(feature = "playground", not(feature = "cli")))]
mod playground;
mod program;
#[path = "../runtime/rust/mod.rs"]
mod runtime;
mod syntax;
mod tiny;
mod translate;
#[cfg(test)]
mod validate;
mod versions;
mod words;

// The generator of programs is shared with the integration tests, which know the crate by name.
#[cfg(test)]
extern crate self as mouse2c;

pub use builder::{Build, BuildError};
pub use diagnostic::{Diagnostic, Severity};
pub use options::{IntBits, Level, Options};
pub use program::{ParseError, Program};
pub use runtime::{Error as RunError, ErrorKind as RunErrorKind};
pub use syntax::Dialect;
pub use translate::Target;

/// The binary's entry point. It is not part of the library's API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as cli_main;
