//! Finding and reading source files.

use std::collections::{BTreeSet, HashSet, VecDeque};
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

/// What a search has come across.
#[derive(Default)]
pub(crate) struct Found {
    /// Sorted.
    pub programs: Vec<PathBuf>,
    /// A sentence for each place that may hold a source, and was not taken.
    pub passed_over: Vec<String>,
}

/// The path itself, or if it is a folder, the Mouse files in and below it. An error is a sentence.
pub(crate) fn programs_at(path: &Path) -> Result<Found, String> {
    if !path.is_dir() {
        return Ok(Found { programs: vec![path.to_owned()], passed_over: Vec::new() });
    }
    let (mut found, mut searched) = (Found::default(), HashSet::new());
    let unreadable = |path: &Path, cause| format!("cannot read {}: {cause}", path.display());
    let root = path.canonicalize().map_err(|cause| unreadable(path, cause))?;
    let mut folders = VecDeque::from([path.to_owned()]);
    while let Some(folder) = folders.pop_front() {
        let real = folder.canonicalize().map_err(|cause| unreadable(&folder, cause))?;
        if real != root && root.starts_with(&real) {
            found.pass_over(&folder, "it leads back up, out of the folder");
            continue;
        } else if !searched.insert(real) {
            continue;
        }
        for path in entries(&folder).map_err(|cause| unreadable(&folder, cause))? {
            match (is_hidden(&path), path.is_dir()) {
                (true, _) if holds_source(&path) => found.pass_over(&path, "it is hidden"),
                (true, _) => {}
                // Links wait, so that a folder is found under its own name if it can be.
                (false, true) if path.is_symlink() => folders.push_back(path),
                (false, true) => folders.push_front(path),
                _ if has_mouse_extension(&path) => found.programs.push(path),
                _ if !path.exists() => found.pass_over(&path, "it cannot be reached"),
                _ => {}
            }
        }
    }
    found.programs.sort();
    Ok(found)
}

impl Found {
    fn pass_over(&mut self, path: &Path, why: &str) {
        self.passed_over.push(format!("{} is passed over, because {why}", path.display()));
    }
}

fn entries(folder: &Path) -> io::Result<BTreeSet<PathBuf>> {
    folder.read_dir()?.map(|entry| Ok(entry?.path())).collect()
}

fn name_starts_with(path: &Path, start: &str) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(start.as_bytes()))
}

fn is_hidden(path: &Path) -> bool {
    name_starts_with(path, ".")
}

/// Whether it is a source, or a folder with one in or below it.
fn holds_source(path: &Path) -> bool {
    if !path.is_dir() {
        // Emacs's locks and macOS's attributes are named after a source, but are none.
        return has_mouse_extension(path)
            && !name_starts_with(path, ".#")
            && !name_starts_with(path, "._");
    }
    // Links to folders could loop.
    let mut inside = entries(path).into_iter().flatten();
    inside.any(|each| !(each.is_symlink() && each.is_dir()) && holds_source(&each))
}
