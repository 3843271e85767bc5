//! Asks a C compiler what it is, what it builds for and which flags it takes.
//!
//! Its name would not say: it may be a wrapper, and a flag may choose its target.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use super::Job;
use crate::cli::Refusal;
use crate::cli::process::{self, Ending};

#[derive(Default)]
pub(super) struct Probe {
    /// Those that it predefines; none if it would not say.
    macros: HashMap<String, String>,
    /// The flags that it takes, of those that were offered.
    pub taken: Vec<OsString>,
}

impl Probe {
    /// `compiler` makes a command with the given flags.
    pub fn new(
        job: &Job,
        compiler: impl Fn(&[OsString]) -> Command,
        offered: Vec<OsString>,
    ) -> Result<Self, Refusal> {
        let (source, listing) = (job.write("probe.c", "")?, job.scratch.join("probe.h"));
        let macros_with = |flags: &[OsString]| {
            let mut command = compiler(flags);
            command.args(["-w", "-E", "-dM"]).arg(&source).arg("-o").arg(&listing);
            Ok(ask(job, &mut command)?.and_then(|_| fs::read(&listing).ok()).map(definitions))
        };
        if let Some(macros) = macros_with(&offered)? {
            return Ok(Self { macros, taken: offered });
        }
        // If it fails even so, the build will show why.
        let Some(macros) = macros_with(&[])? else { return Ok(Self::default()) };
        let mut taken = Vec::new();
        for flag in offered {
            taken.extend(macros_with(std::slice::from_ref(&flag))?.map(|_| flag));
        }
        Ok(Self { macros, taken })
    }

    fn defines(&self, name: &str) -> bool {
        self.macros.contains_key(name)
    }

    fn value(&self, name: &str) -> &str {
        self.macros.get(name).map_or("", String::as_str)
    }

    pub fn is_gcc(&self) -> bool {
        self.defines("__GNUC__") && !self.defines("__clang__") && !self.defines("__INTEL_COMPILER")
    }

    /// tcc takes any `-f` flag, and ignores it.
    pub fn remaps_paths(&self) -> bool {
        let is_remapping = |flag: &OsString| flag.as_encoded_bytes().starts_with(b"-ffile-prefix");
        self.defines("__GNUC__") && self.taken.iter().any(is_remapping)
    }

    pub fn has_posix_threads(&self) -> bool {
        (self.defines("__unix__") || self.defines("__APPLE__")) && !self.defines("__wasm__")
    }

    pub fn is_mingw(&self) -> bool {
        self.defines("__MINGW32__")
    }

    /// Why its arithmetic on doubles may differ from the other engines'.
    pub fn inexactness(&self) -> Option<&'static str> {
        let liberties =
            ["__FAST_MATH__", "__ASSOCIATIVE_MATH__", "__RECIPROCAL_MATH__", "__NO_SIGNED_ZEROS__"];
        if liberties.iter().any(|name| self.defines(name))
            || self.value("__FINITE_MATH_ONLY__") == "1"
        {
            Some("has been told to use fast maths")
        } else if ["2", "-1"].contains(&self.value("__FLT_EVAL_METHOD__")) {
            Some("computes with more than double precision (on x86, add -msse2 -mfpmath=sse)")
        } else {
            None
        }
    }
}

/// The archiver that comes with a compiler, which knows its target's objects.
pub(super) fn archiver(job: &Job, mut compiler: Command) -> Result<Option<PathBuf>, Refusal> {
    let answer = ask(job, compiler.arg("-print-prog-name=ar"))?;
    let path = answer.and_then(|bytes| Some(PathBuf::from(str::from_utf8(&bytes).ok()?.trim())));
    Ok(path.filter(|path| path.is_absolute() && path.is_file()))
}

/// What a command prints, if it succeeds.
fn ask(job: &Job, command: &mut Command) -> Result<Option<Vec<u8>>, Refusal> {
    let Ok(finished) = process::run(command, Stdio::null(), job.scratch, None) else {
        return Ok(None);
    };
    match finished.ending {
        Ending::Exited(status) => Ok(status.success().then_some(finished.stdout)),
        _ => Err(Refusal::Interrupted),
    }
}

fn definitions(listing: Vec<u8>) -> HashMap<String, String> {
    let definition = |line: &str| {
        let (name, value) = line.strip_prefix("#define ")?.split_once(' ')?;
        Some((name.to_owned(), value.to_owned()))
    };
    String::from_utf8_lossy(&listing).lines().filter_map(definition).collect()
}
