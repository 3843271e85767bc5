//! Finding and reading source files.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::source::MAX_SOURCE_BYTES;

/// The extensions under which Mouse programs are found.
pub(crate) const EXTENSIONS: [&str; 6] = ["mou", "mse", "mouse", "m79", "m83", "m02"];

pub(crate) fn has_mouse_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| {
        EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
    })
}

/// Stops just past the size limit, so that an endless source is refused at once.
pub(crate) fn read_source(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The path itself, or if it is a folder, the Mouse files in and below it, sorted.
pub(crate) fn programs_at(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut found = Vec::new();
    for entry in path.read_dir()? {
        let entry = entry?;
        let path = entry.path();
        // Editors and macOS leave hidden copies beside a file. Links to folders could loop.
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        } else if entry.file_type()?.is_dir() {
            found.extend(programs_at(&path)?);
        } else if has_mouse_extension(&path) {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}
