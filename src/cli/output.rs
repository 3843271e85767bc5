//! Writing a result so that nothing is lost: never over a source, and whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::load::SourceFile;
use super::signals::Deferral;
use super::{Refusal, print};
use crate::syntax::files;

pub(super) enum Destination {
    Stdout,
    /// A device, a pipe or an open descriptor, which must be written to rather than replaced.
    Stream(PathBuf),
    File(PathBuf),
}

impl Destination {
    pub fn file(path: &Path) -> Self {
        Self::File(links_from(path).last().unwrap_or_default())
    }

    /// Finds the faults that can be found before the work is done.
    pub fn check(path: &Path, source: &SourceFile) -> Result<Self, Refusal> {
        if path == Path::new("-") {
            return Ok(Self::Stdout);
        }
        let refuse = |why: &str| {
            Err(Refusal::Because(format!(
                "cannot write {}: {why}; choose another name with -o",
                path.display()
            )))
        };
        let Ok(metadata) = fs::metadata(path) else { return Ok(Self::file(path)) };
        if metadata.is_dir() {
            return refuse("it is a folder");
        } else if !metadata.is_file() {
            return Ok(Self::Stream(path.to_owned()));
        }
        // Opening a pipe a second time could wait for ever, and a pipe cannot be overwritten.
        let source = match &source.path {
            Some(source) => source.is_file().then(|| Handle::from_path(source).ok()).flatten(),
            None => Handle::stdin().ok(),
        };
        let existing = Handle::from_path(path).ok();
        match () {
            () if existing.is_some() && existing == source => {
                refuse("that would overwrite the source")
            }
            () if existing.is_some() && existing == Handle::stdout().ok() => Ok(Self::Stdout),
            () if links_from(path).any(|link| names_descriptor(&link)) => {
                Ok(Self::Stream(path.to_owned()))
            }
            () if files::has_mouse_extension(path) => refuse("that would overwrite a Mouse source"),
            () => Ok(Self::file(path)),
        }
    }

    pub fn write(&self, contents: &[u8], executable: bool) -> Result<(), Refusal> {
        match self {
            Self::Stdout => print(contents),
            Self::Stream(path) => match fs::OpenOptions::new()
                .append(true)
                .open(path)
                .and_then(|mut stream| stream.write_all(contents))
            {
                Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
                    Err(Refusal::io("write", path, &cause))
                }
                _ => Ok(()),
            },
            Self::File(path) => {
                let _deferral = Deferral::new();
                replace(path, contents, executable)
                    .map_err(|cause| Refusal::io("write", path, &cause))
            }
        }
    }
}

/// A link is kept, and what it leads to is written, even if that does not exist yet.
fn links_from(path: &Path) -> impl Iterator<Item = PathBuf> {
    let next = |link: &PathBuf| Some(link.with_file_name(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(40)
}

/// As `/dev/fd/2` does, which `/dev/stderr` leads to.
fn names_descriptor(path: &Path) -> bool {
    let folder = path.parent().and_then(|folder| fs::canonicalize(folder).ok()).unwrap_or_default();
    folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
}

fn replace(path: &Path, contents: &[u8], executable: bool) -> io::Result<()> {
    let folder =
        path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::metadata(folder)?;
    let mut builder = tempfile::Builder::new();
    builder.prefix(".mouse2c-");
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(if executable {
        0o777
    } else {
        0o666
    }));
    let mut draft = builder.tempfile_in(folder)?;
    draft.write_all(contents)?;
    if let (Ok(previous), false) = (fs::metadata(path), executable) {
        draft.as_file().set_permissions(previous.permissions())?;
    }
    // Closing first lets a parallel build run the executable as soon as it appears.
    draft.into_temp_path().persist(path).map_err(|failure| failure.error)
}
