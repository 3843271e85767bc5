//! The flags that the user gives a C compiler.

use std::env;
use std::ffi::OsString;

use super::Job;
use crate::Level;
use crate::cli::Refusal;

/// The starts of the flags that let arithmetic on doubles give other results.
const INEXACT: [&str; 19] = [
    "-fapprox-func",
    "-fassociative-math",
    "-fdenormal-fp-math=p",
    "-ffast-math",
    "-ffinite-math-only",
    "-ffp-contract=fast",
    "-ffp-contract=on",
    "-ffp-model=aggressive",
    "-ffp-model=fast",
    "-ffp-model=precise",
    "-fno-honor-infinities",
    "-fno-honor-nans",
    "-fno-signed-zeros",
    "-freciprocal-math",
    "-fsingle-precision-constant",
    "-funsafe-math-optimizations",
    "-mdaz-ftz",
    "-mpc32",
    "-mrecip",
];

/// The same for those that take back `-fwrapv`.
const UNWRAPPING: [&str; 3] = ["-fno-wrapv", "-fstrict-overflow", "-ftrapv"];

/// The same for those that may change any program: its loops, its timer, its text or its structs.
const UNSOUND: [&str; 6] = [
    "-Ofast",
    "-fallow-store-data-races",
    "-fexec-charset=",
    "-ffinite-loops",
    "-finput-charset=",
    "-fpack-struct",
];

/// The same for those that record a file's path in a way that `-ffile-prefix-map` does not reach.
const RECORDING: [&str; 7] = [
    "--coverage",
    "-fprofile",
    "-frecord",
    "-fsanitize",
    "-ftest-coverage",
    "-grecord",
    "-gsplit-dwarf",
];

fn is_among(flag: &OsString, starts: &[&str]) -> bool {
    starts.iter().any(|start| flag.as_encoded_bytes().starts_with(start.as_bytes()))
}

pub(super) fn records_paths(flag: &OsString) -> bool {
    is_among(flag, &RECORDING)
}

/// Leaves out the flags that would change what the program does, and says so.
///
/// Flags that undo them would not do: after `-Ofast`, gcc still links code that zeroes tiny numbers.
pub(super) fn vetted(job: &Job, flags: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let mut kept = Vec::<OsString>::new();
    for flag in flags {
        let is_harmful = is_among(&flag, &UNSOUND)
            || job.has_reals && is_among(&flag, &INEXACT)
            || job.options.level == Level::Readable && is_among(&flag, &UNWRAPPING);
        if is_harmful {
            job.common.warn(&format!(
                "`{}` is left out, because it could change the program's results",
                flag.display()
            ));
            // As in `-Xclang -ffast-math`.
            kept.pop_if(|before| *before == "-Xclang");
        } else {
            kept.push(flag);
        }
    }
    kept
}

/// A variable's words, split as a shell would.
pub(super) fn from_variable(name: &str) -> Result<Vec<OsString>, Refusal> {
    let value = env::var_os(name).unwrap_or_default();
    let words = value.to_str().and_then(shlex::split).ok_or_else(|| {
        Refusal::Because(format!("{name} is malformed: it has an open quote, or is not UTF-8"))
    })?;
    Ok(words.into_iter().map(OsString::from).collect())
}

/// The names under which the cc crate reads a variable.
pub(super) fn spellings(name: &str, host: &str) -> [String; 4] {
    [
        name.to_owned(),
        format!("HOST_{name}"),
        format!("{name}_{host}"),
        format!("{name}_{}", host.replace('-', "_")),
    ]
}
