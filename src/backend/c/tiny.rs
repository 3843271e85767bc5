//! The tiny runtime, and the head of a file that has it.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use askama::Template;

use crate::backend::runtime::{Runtime, joined, pruned};
use crate::backend::version::Version;
use crate::options::{IntBits, Options};
use crate::words::Part;

pub(crate) static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| {
    Runtime::new(&[
        include_str!("../../../runtime/tiny/compiler.h"),
        include_str!("../../../runtime/tiny/machine.c"),
        include_str!("../../../runtime/tiny/output.c"),
        include_str!("../../../runtime/tiny/input.c"),
        include_str!("../../../runtime/tiny/operators.c"),
        include_str!("../../../runtime/tiny/recursion.c"),
    ])
});

/// What it takes to define `names`.
pub(super) fn needed(names: &BTreeSet<String>) -> String {
    let items = RUNTIME.needed(names.iter().map(String::as_str));
    pruned(&joined(items.iter().copied()), &items)
}

/// A constant whose type is no wider than it must be, where an `int` may have 16 bits.
pub(super) fn literal(value: i64, bits: IntBits) -> String {
    match value {
        -32767..=32767 => value.to_string(),
        _ if value == bits.wrap(1 << (bits.count() - 1)) => {
            format!("({} - 1)", literal(value + 1, bits))
        }
        _ if is_wide(value, bits) => format!("{value}LL"),
        _ => format!("{value}L"),
    }
}

/// Whether a constant needs more than a `long` of 32 bits, and cells have more.
pub(super) fn is_wide(value: i64, bits: IntBits) -> bool {
    bits == IntBits::Bits64 && value.unsigned_abs() >= 1 << 31
}

#[derive(Template)]
#[template(path = "c/tiny_head.c", escape = "none")]
pub(super) struct Head<'a> {
    pub version: &'a Version<'a>,
    pub options: &'a Options,
    pub bits: u32,
    pub source_name: &'a str,
    pub runtime: String,
    pub fault_comment: Option<String>,
}

impl Head<'_> {
    /// As many of the cells of `--memory` as a positive integer can reach.
    fn addresses(&self) -> i64 {
        i64::from(self.options.memory).min(1 << (self.bits.min(33) - 1))
    }

    fn cells(&self) -> i64 {
        self.version.needs.spaces().map(|(_, cells)| cells).sum()
    }

    fn last_frame(&self) -> String {
        literal(self.version.program.layout.last_frame, self.options.int_bits)
    }

    fn uses_stack(&self) -> bool {
        self.version.needs.uses(Part::Stack)
    }

    fn stack(&self) -> i64 {
        if self.uses_stack() { self.options.stack_values().into() } else { 0 }
    }

    fn results(&self) -> usize {
        let counts = self.version.program.functions.iter().map(|each| each.results.len());
        counts.filter(|&count| count > 1).max().unwrap_or(0)
    }

    fn variables(&self) -> i64 {
        (self.version.statics.len() + self.results()) as i64
    }

    fn ram(&self) -> i64 {
        (self.cells() + self.stack() + self.variables()) * i64::from(self.bits / 8)
    }
}
