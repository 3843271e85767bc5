//! What a page has in place of an operating system.

use super::terminal::Stream;
pub(crate) use crate::memory_files::File;

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    /// Since 1970.
    pub(super) safe fn milliseconds() -> f64;
}

pub(crate) fn stderr() -> Stream {
    Stream::Trace
}
