//! `mouse2c compare`: runs each engine, and judges the rest against the interpreter.

mod difference;
mod engines;
mod report;

use std::io::{self, IsTerminal, Read};
use std::path::Path;

use serde_json::{Value, json};

use super::args::{Common, CompareArgs};
use super::load::{SourceFile, expand_folders};
use super::{Refusal, Status, print, process, tell};
use crate::Program;
use crate::syntax::ast::{self, Op};
use crate::words::{Meaning, Part};
use engines::Bench;
use report::Comparison;

pub(super) fn compare(args: &CompareArgs, common: &Common) -> Result<Status, Refusal> {
    let paths = expand_folders(&args.programs)?;
    let outside = args
        .against
        .iter()
        .map(|command| process::split_command(command))
        .collect::<Result<Vec<_>, _>>()?;
    let read = |path: &Path| std::fs::read(path).map_err(|cause| Refusal::io("read", path, &cause));
    let mut inputs = Inputs { given: args.input.as_deref().map(read).transpose()?, piped: None };
    let (mut status, mut agreed, mut records) = (Status::Success, 0, Vec::new());
    for (index, path) in paths.iter().enumerate() {
        if paths.len() > 1 && !common.quiet {
            tell(&format!("[{}/{}] {}\n", index + 1, paths.len(), path.display()));
        }
        let compared = SourceFile::read(path).and_then(|file| {
            let program = file.parse(&common.options(), common)?;
            let input = inputs.for_program(&program, &file)?;
            let runs =
                Bench::new(&program, &file, &input, args.timeout, common)?.run_all(&outside)?;
            Ok(Comparison::new(file.name, runs))
        });
        match compared {
            Err(Refusal::Interrupted) => return Err(Refusal::Interrupted),
            Err(refusal) => {
                status = status.max(super::report(refusal));
                records.push(json!({ "file": path.display().to_string(), "verdict": "rejected", "engines": [] }));
            }
            Ok(comparison) => {
                status = status.max(comparison.status());
                agreed += usize::from(comparison.status() == Status::Success);
                records.push(comparison.json());
                if !args.json {
                    print(comparison.table() + if paths.len() > 1 { "\n" } else { "" })?;
                }
            }
        }
    }
    if args.json {
        print(format!("{:#}\n", Value::from(records)))?;
    } else if paths.len() > 1 {
        print(format!("{agreed} of {} programs agree\n", paths.len()))?;
    }
    Ok(status)
}

struct Inputs {
    given: Option<Vec<u8>>,
    /// Read only once a program needs it, since an inherited pipe may never end.
    piped: Option<Vec<u8>>,
}

impl Inputs {
    fn for_program(&mut self, program: &Program, file: &SourceFile) -> Result<Vec<u8>, Refusal> {
        if let Some(given) = &self.given {
            return Ok(given.clone());
        }
        if self.piped.is_none() && reads_input(program) && !io::stdin().is_terminal() {
            let mut piped = Vec::new();
            let read = io::stdin().take(engines::MOST_BYTES + 1).read_to_end(&mut piped);
            if read.map_err(|cause| Refusal::io("read", Path::new("the input"), &cause))? as u64
                > engines::MOST_BYTES
            {
                return Err(Refusal::Because(
                    "the piped input is too long; pass a file with --input".to_owned(),
                ));
            }
            self.piped = Some(piped);
        }
        if let Some(piped) = self.piped.as_ref().filter(|piped| !piped.is_empty()) {
            return Ok(piped.clone());
        }
        let mut beside = file
            .path
            .iter()
            .flat_map(|path| [path.with_added_extension("in"), path.with_extension("in")]);
        match beside.find(|path| path.is_file()) {
            Some(path) => std::fs::read(&path).map_err(|cause| Refusal::io("read", &path, &cause)),
            None => Ok(Vec::new()),
        }
    }
}

fn reads_input(program: &Program) -> bool {
    let mut reads = false;
    for block in program.ast.bodies() {
        ast::walk(block, &mut |node| {
            reads |= match node.op {
                Op::Word(word) => {
                    matches!(word.meaning, Meaning::Routines([(routine, _)]) if routine.parts.contains(&Part::Input))
                }
                ref op => matches!(op, Op::ReadNumber | Op::ReadByte),
            }
        });
    }
    reads
}
