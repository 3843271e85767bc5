//! Remembers which modules were written to a folder, so that those left over can be removed.
//!
//! Cargo never empties `OUT_DIR`, and other builds, other generators and people may write to the same
//! folder. So each package keeps a file there, with a line for each module: a hash of its build's
//! inputs, and a hash of its name and text. A file is removed only if it has such a hash.

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use super::{BuildError, failed};

/// What the builds in this process have done so far. Its lock keeps them in turn.
static THIS_RUN: Mutex<Run> = Mutex::new(Run { builds: BTreeSet::new(), removed: BTreeMap::new() });

struct Run {
    builds: BTreeSet<u64>,
    /// A later build may write one of these again, and it should not look changed.
    removed: BTreeMap<u64, SystemTime>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    build: u64,
    module: u64,
}

pub(super) struct Ledger<'a> {
    folder: &'a Path,
    path: PathBuf,
    build: u64,
}

impl<'a> Ledger<'a> {
    pub fn of<'i>(folder: &'a Path, inputs: impl Iterator<Item = &'i Path>) -> Self {
        let package = env::var("CARGO_PKG_NAME").map(|name| format!("-{name}")).unwrap_or_default();
        let build = hash(inputs.map(|input| input.as_os_str().as_encoded_bytes()));
        Self { folder, path: folder.join(format!(".mouse2c{package}")), build }
    }

    /// Makes these the build's modules, in place of those that it had.
    pub fn replace_modules(&self, modules: &[(PathBuf, String)]) -> Result<(), BuildError> {
        let mut run = THIS_RUN.lock().unwrap_or_else(PoisonError::into_inner);
        run.builds.insert(self.build);
        // A build script makes all its builds each time, so one that has not been seen may be gone.
        let is_script = ["OUT_DIR", "HOST"].iter().all(|name| env::var_os(name).is_some());
        let (old, mut entries): (BTreeSet<_>, BTreeSet<_>) =
            self.read().into_iter().partition(|entry| {
                entry.build == self.build || is_script && !run.builds.contains(&entry.build)
            });
        let hashes = modules.iter().map(|(path, text)| module_hash(path, text.as_bytes()));
        entries.extend(hashes.clone().map(|module| Entry { build: self.build, module }));
        let is_wanted = |module: &u64| entries.iter().any(|entry| entry.module == *module);
        let stale: BTreeSet<_> =
            old.iter().map(|entry| entry.module).filter(|module| !is_wanted(module)).collect();
        if !stale.is_empty() {
            self.remove(&stale, &mut run)?;
        }
        // First, so that a build that is cut short leaves no module unlisted.
        let line = |Entry { build, module }: &Entry| format!("{build:016x} {module:016x}\n");
        write_if_changed(&self.path, &entries.iter().map(line).collect::<String>())?;
        for ((path, text), module) in modules.iter().zip(hashes) {
            write_if_changed(path, text)?;
            if let Some(time) = run.removed.remove(&module) {
                let _ = fs::File::options().write(true).open(path).map(|it| it.set_modified(time));
            }
        }
        Ok(())
    }

    fn read(&self) -> Vec<Entry> {
        let number = |digits| u64::from_str_radix(digits, 16).ok();
        let text = fs::read_to_string(&self.path).unwrap_or_default();
        let pairs = text.lines().filter_map(|line| line.split_once(' '));
        pairs
            .filter_map(|(build, module)| {
                Some(Entry { build: number(build)?, module: number(module)? })
            })
            .collect()
    }

    fn remove(&self, stale: &BTreeSet<u64>, run: &mut Run) -> Result<(), BuildError> {
        let files = self.folder.read_dir().map_err(|cause| failed("read", self.folder, &cause))?;
        let is_rust =
            |path: &PathBuf| path.extension().is_some_and(|it| it == "rs") && path.is_file();
        for path in files.flatten().map(|file| file.path()).filter(is_rust) {
            let module = fs::read(&path).map(|text| module_hash(&path, &text));
            if let Some(module) = module.ok().filter(|module| stale.contains(module)) {
                let time = path.metadata().and_then(|metadata| metadata.modified());
                run.removed.extend(time.map(|time| (module, time)));
                fs::remove_file(&path).map_err(|cause| failed("remove", &path, &cause))?;
            }
        }
        Ok(())
    }
}

fn module_hash(path: &Path, text: &[u8]) -> u64 {
    hash([path.file_name().unwrap_or_default().as_encoded_bytes(), text].into_iter())
}

/// FNV-1a, because the standard library's hash may change with its version.
fn hash<'p>(parts: impl Iterator<Item = &'p [u8]>) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    parts.flat_map(|part| part.iter().chain(&[0])).fold(0xcbf2_9ce4_8422_2325, step)
}

fn write_if_changed(path: &Path, text: &str) -> Result<(), BuildError> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    let draft = path.with_added_extension(std::process::id().to_string());
    fs::write(&draft, text).and_then(|()| fs::rename(&draft, path)).map_err(|cause| {
        let _ = fs::remove_file(&draft);
        failed("write", path, &cause)
    })
}
