//! Finding a program, reading it and showing what is wrong with it.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::args::Common;
use super::{Refusal, tell};
use crate::diagnostic::render_all;
use crate::runtime::RawStdin;
use crate::syntax::{Source, files};
use crate::{Diagnostic, Options, Program};

pub(super) struct SourceFile {
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    pub name: String,
    pub bytes: Vec<u8>,
}

impl SourceFile {
    pub fn read(given: &Path) -> Result<Self, Refusal> {
        let path = (given != Path::new("-")).then(|| with_implied_extension(given));
        let name = path.as_ref().map_or("<stdin>".to_owned(), |path| path.display().to_string());
        let bytes = match &path {
            Some(path) => File::open(path).and_then(files::read_source),
            None => files::read_source(RawStdin),
        };
        let bytes = bytes.map_err(|cause| Refusal::io("read", Path::new(&name), &cause))?;
        Ok(Self { path, name, bytes })
    }

    /// Shows the diagnostics, whether or not the program is accepted.
    pub fn parse(&self, options: &Options, common: &Common) -> Result<Program, Refusal> {
        let program = Program::parse(&self.name, &self.bytes, options).map_err(|error| {
            show(error.diagnostics(), &error.source);
            Refusal::Rejected
        })?;
        if common.verbose {
            tell(&describe_choice(&program));
        }
        if !common.quiet {
            show(program.warnings(), &program.source);
        }
        Ok(program)
    }
}

pub(super) fn describe_choice(program: &Program) -> String {
    format!(
        "{}: dialect {}, because {}\n",
        program.source.name(),
        program.dialect(),
        program.choice.reason
    )
}

pub(super) fn show(diagnostics: &[Diagnostic], source: &Source) {
    let colour = anstream::AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never;
    tell(&render_all(diagnostics, source, colour));
}

/// Files as they are, and the Mouse files in folders.
pub(super) fn expand_folders(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Refusal> {
    let mut programs = Vec::new();
    for path in paths {
        let found = files::programs_at(path).map_err(Refusal::Because)?;
        found.passed_over.iter().for_each(|warning| tell(&format!("warning: {warning}\n")));
        if found.programs.is_empty() {
            return Err(Refusal::Because(format!(
                "there are no Mouse files in {}",
                path.display()
            )));
        }
        programs.extend(found.programs);
    }
    Ok(programs)
}

/// `hanoi` means `hanoi.mou` when there is no such file, or it is the executable built from it.
fn with_implied_extension(given: &Path) -> PathBuf {
    if given.exists() && !given.is_dir() && !is_executable_image(given) {
        return given.to_owned();
    }
    let extensions =
        files::EXTENSIONS.iter().flat_map(|&lower| [lower.to_owned(), lower.to_uppercase()]);
    let mut candidates = extensions.map(|extension| given.with_added_extension(extension));
    candidates.find(|path| path.is_file()).unwrap_or_else(|| given.to_owned())
}

fn is_executable_image(path: &Path) -> bool {
    let mut magic = [0; 4];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok()
        && matches!(&magic, b"\x7fELF" | b"\xcf\xfa\xed\xfe" | b"MZ\x90\0")
}
