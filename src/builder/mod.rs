//! Turning Mouse files into Rust modules from a build script.

mod ledger;

use std::collections::BTreeMap;
use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};

use crate::backend::rust::names::is_keyword;
use crate::options::{IntBits, Level, Options};
use crate::program::Program;
use crate::syntax::{Dialect, files};
use ledger::Ledger;

/// The methods that every generated `Machine` has.
const TAKEN_NAMES: [&str; 4] = ["new", "run", "with_stack_budget", "into_output"];

/// Translates Mouse files to Rust modules, for a `build.rs`.
///
/// Each `NAME.mse` becomes `$OUT_DIR/NAME.rs`:
///
/// ```no_run
/// fn main() -> Result<(), mouse2c::BuildError> {
///     mouse2c::Build::new().file("src/gcd.mse").name_macro('G', "gcd").generate()
/// }
/// ```
///
/// The crate then includes it with `mod gcd { include!(concat!(env!("OUT_DIR"), "/gcd.rs")); }`.
#[derive(Clone, Debug, Default)]
pub struct Build {
    inputs: Vec<Input>,
    /// Names given before any file.
    stray_names: Vec<String>,
    options: Options,
    out_dir: Option<PathBuf>,
}

#[derive(Clone, Debug)]
struct Input {
    path: PathBuf,
    names: Vec<Naming>,
}

/// A macro's letter, and the name for its typed call.
type Naming = (char, String);

/// Why a [`Build`] failed. It prints as readable text, also through `Debug`, which is what `?` in
/// `main` uses.
pub struct BuildError(String);

impl Build {
    /// A build with no files and the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a Mouse file.
    pub fn file(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.inputs.push(Input { path: path.as_ref().to_owned(), names: Vec::new() });
        self
    }

    /// Adds every `.mse`, `.mou`, `.mouse`, `.m79`, `.m83` and `.m02` file in or below a folder.
    pub fn folder(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.file(path)
    }

    /// Calls the typed call of a macro in the file added last `name`, instead of `call_x`.
    pub fn name_macro(&mut self, letter: char, name: &str) -> &mut Self {
        match self.inputs.last_mut() {
            Some(input) => input.names.push((letter, name.to_owned())),
            None => self.stray_names.push(name.to_owned()),
        }
        self
    }

    /// Reads every file as this dialect instead of detecting one.
    pub fn dialect(&mut self, dialect: Dialect) -> &mut Self {
        self.options.dialect = Some(dialect);
        self
    }

    /// See [`Options::int_bits`].
    pub fn int_bits(&mut self, int_bits: IntBits) -> &mut Self {
        self.options.int_bits = int_bits;
        self
    }

    /// See [`Options::memory`].
    pub fn memory(&mut self, cells: u32) -> &mut Self {
        self.options.memory = cells;
        self
    }

    /// See [`Options::max_depth`].
    pub fn max_depth(&mut self, calls: u32) -> &mut Self {
        self.options.max_depth = calls;
        self
    }

    /// See [`Options::level`].
    pub fn level(&mut self, level: Level) -> &mut Self {
        self.options.level = level;
        self
    }

    /// Writes the modules here instead of in `$OUT_DIR`.
    pub fn out_dir(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.out_dir = Some(path.as_ref().to_owned());
        self
    }

    /// Writes the modules whose text has changed, removes those that it wrote before and that are
    /// no longer asked for, and tells Cargo about sources and warnings.
    pub fn generate(&self) -> Result<(), BuildError> {
        let out_dir = (self
            .out_dir
            .clone()
            .or_else(|| std::env::var_os("OUT_DIR").map(PathBuf::from)))
        .ok_or_else(|| {
            BuildError("OUT_DIR is not set: call this from build.rs, or give `out_dir`".to_owned())
        })?;
        let ledger = Ledger::of(&out_dir, self.inputs.iter().map(|input| input.path.as_path()));
        // Every source is translated before anything is written.
        let modules = self.modules(&out_dir).inspect_err(|_| {
            // A script may ignore the error, and must then fare as it would in a clean build.
            if self.out_dir.is_none() {
                let _ = ledger.replace_modules(&[]);
            }
        })?;
        fs::create_dir_all(&out_dir).map_err(|cause| failed("create", &out_dir, &cause))?;
        ledger.replace_modules(&modules)
    }

    /// Where each module goes, and its text.
    fn modules(&self, out_dir: &Path) -> Result<Vec<(PathBuf, String)>, BuildError> {
        if let Some(name) = self.stray_names.first() {
            return Err(BuildError(format!(
                "the macro named `{name}` belongs to no file: call `file` first"
            )));
        }
        let mut modules = Vec::new();
        for (path, names) in self.sources()?.into_values() {
            let output = out_dir.join(path.file_name().unwrap_or_default()).with_extension("rs");
            if is_same_file(&output, &path) {
                return Err(BuildError(format!(
                    "{} would be overwritten by its own module",
                    path.display()
                )));
            } else if self.out_dir.is_some() && is_foreign(&output) {
                return Err(BuildError(format!(
                    "cannot write {}: mouse2c did not write the file that is there",
                    output.display()
                )));
            }
            modules.push((output, self.module(&path, names)?));
        }
        Ok(modules)
    }

    /// By output name, in lower case because some file systems do not tell the cases apart.
    fn sources(&self) -> Result<BTreeMap<String, (PathBuf, &[Naming])>, BuildError> {
        let mut sources = BTreeMap::<_, (PathBuf, &[_])>::new();
        for Input { path, names } in &self.inputs {
            tell_cargo("rerun-if-changed", &path.display().to_string());
            let found = files::programs_at(path).map_err(BuildError)?;
            found.passed_over.iter().for_each(|warning| tell_cargo("warning", warning));
            if found.programs.is_empty() {
                tell_cargo("warning", &format!("there are no Mouse files in {}", path.display()));
            }
            for file in found.programs {
                let stem = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
                let (first, known_names) =
                    sources.entry(stem.to_lowercase()).or_insert((file.clone(), names));
                if *first != file && !is_same_file(first, &file) {
                    let (first, second) = (first.display(), file.display());
                    return Err(BuildError(format!(
                        "{first} and {second} would both be written to {stem}.rs"
                    )));
                }
                // A file may be named again, after its folder, to name its macros.
                if known_names.is_empty() {
                    *known_names = names;
                }
            }
        }
        Ok(sources)
    }

    fn module(&self, path: &Path, names: &[Naming]) -> Result<String, BuildError> {
        let shown = path.display().to_string();
        let bytes = fs::File::open(path)
            .and_then(files::read_source)
            .map_err(|cause| failed("read", path, &cause))?;
        let program = Program::parse(&shown, &bytes, &self.options)
            .map_err(|error| BuildError(error.to_string()))?;
        for warning in program.warnings() {
            tell_cargo("warning", &warning.one_line(&program.source));
        }
        let (exports, mut methods) = (program.exports(), BTreeMap::new());
        for (letter, name) in names {
            let refuse =
                |why| BuildError(format!("{shown}: cannot name macro {letter} `{name}`: {why}"));
            let defined = program.macro_named(*letter);
            let letter = defined.ok_or_else(|| refuse("there is no such macro"))?;
            if !exports.iter().any(|export| export.name == letter) {
                return Err(refuse(
                    "its stack effect varies or its parameters are not numbers (see `mouse2c check --explain`)",
                ));
            }
            let method = method_name(name).map_err(refuse)?;
            if methods.values().any(|other| *other == method) {
                return Err(refuse("another macro has that name"));
            }
            methods.insert(letter, method);
        }
        let module = program.module(&exports, &methods);
        module.fault.iter().for_each(|fault| tell_cargo("warning", &format!("{shown}: {fault}")));
        Ok(module.text)
    }
}

fn is_foreign(path: &Path) -> bool {
    let is_ours = |text: &[u8]| String::from_utf8_lossy(text).contains("@generated by mouse2c");
    fs::read(path).is_ok_and(|text| !text.is_empty() && !is_ours(&text))
}

fn is_same_file(first: &Path, second: &Path) -> bool {
    fs::canonicalize(first)
        .is_ok_and(|first| fs::canonicalize(second).is_ok_and(|second| first == second))
}

/// The name as a Rust identifier.
fn method_name(name: &str) -> Result<String, &'static str> {
    let is_identifier = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let is_generated = ["call_", "call_lower_"]
        .iter()
        .any(|start| name.strip_prefix(start).is_some_and(|letter| letter.len() == 1));
    if !is_identifier || ["self", "Self", "super", "crate"].contains(&name) {
        Err("that is not a Rust identifier")
    } else if TAKEN_NAMES.contains(&name) || is_generated {
        Err("the generated `Machine` uses that name itself")
    } else if is_keyword(name) {
        Ok(format!("r#{name}"))
    } else {
        Ok(name.to_owned())
    }
}

/// A line break would start a new instruction.
fn tell_cargo(key: &str, value: &str) {
    println!("cargo:{key}={}", value.replace(['\n', '\r'], " "));
}

fn failed(verb: &str, path: &Path, cause: &std::io::Error) -> BuildError {
    BuildError(format!("cannot {verb} {}: {cause}", path.display()))
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for BuildError {}
