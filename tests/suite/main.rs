//! The integration tests, in one binary so that they link once.

mod check;
mod compare;
mod conformance;
mod debugger;
mod dialects;
mod differential;
mod docs;
mod examples;
#[path = "../generator/mod.rs"]
mod generator;
mod limits;
mod lsp;
mod modules;
mod names;
mod operators;
mod outputs;
mod processes;
mod readable;
mod repl;
mod restart;
mod slips;
mod snapshots;
mod support;
mod terminal;
mod toolchain;
mod words;
mod writes;
