//! The integration tests, in one binary so that they link once.

mod build_scripts;
mod check;
mod compare;
mod conformance;
mod debugger;
mod dialects;
mod differential;
mod docs;
mod embedding;
mod examples;
mod flags;
#[path = "../generator/mod.rs"]
mod generator;
mod host_crates;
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
mod tiny;
mod toolchain;
mod words;
mod writes;
