//! `mouse2c check`

use std::path::Path;

use serde_json::{Value, json};

use super::args::{CheckArgs, Common};
use super::explain::VersionFacts;
use super::load::{SourceFile, describe_choice, expand_folders, show};
use super::{Refusal, Status, print, report};
use crate::Diagnostic;
use crate::ide::{Document, MacroFacts};
use crate::ir::Passing;

pub(super) fn check(args: &CheckArgs, common: &Common) -> Result<Status, Refusal> {
    let (mut status, mut records) = (Status::Success, Vec::new());
    for path in expand_folders(&args.programs)? {
        status = status.max(check_one(&path, args, common, &mut records).unwrap_or_else(report));
    }
    if args.json {
        print(format!("{:#}\n", Value::from(records)))?;
    }
    Ok(status)
}

fn check_one(
    path: &Path,
    args: &CheckArgs,
    common: &Common,
    records: &mut Vec<Value>,
) -> Result<Status, Refusal> {
    let file = SourceFile::read(path)?;
    let document = Document::new(&file.name, &file.bytes, &common.options());
    let (source, program) = (document.source(), document.program());
    let diagnostics = if common.quiet && program.is_some() { &[] } else { document.diagnostics() };
    let is_accepted =
        |facts: &&MacroFacts| program.is_some_and(|it| it.ast.macros.contains_key(&facts.name));
    let macros = program
        .filter(|_| args.explain)
        .map(|_| document.macros().iter().filter(is_accepted).collect::<Vec<_>>());
    let versions = program.filter(|_| args.explain).map(VersionFacts::of);
    if args.json {
        records.push(json!({
            "file": file.name,
            "dialect": program.map(|program| program.dialect().name()),
            "dialect_reason": program.map(|program| &program.choice.reason),
            "diagnostics": diagnostics.iter().map(diagnostic_json).collect::<Value>(),
            "versions": versions.as_ref().map(VersionFacts::json),
        "macros": macros.map(|macros| macros.iter().map(explanation_json).collect::<Value>()),
        }));
    } else {
        // A dialect that the user or the file names goes without saying.
        if let Some(program) = program.filter(|program| {
            program.choice.guessed && !common.quiet || common.verbose || args.explain
        }) {
            print(describe_choice(program))?;
        }
        show(diagnostics, source);
        print(macros.iter().flatten().map(explanation_text).collect::<String>())?;
        print(versions.as_ref().map(VersionFacts::text).unwrap_or_default())?;
    }
    Ok(if program.is_some() { Status::Success } else { Status::Refused })
}

fn diagnostic_json(diagnostic: &Diagnostic) -> Value {
    json!({
        "severity": diagnostic.severity.name(),
        "line": diagnostic.line(),
        "column": diagnostic.column(),
        "message": diagnostic.message,
        "hint": diagnostic.hint,
    })
}

fn explanation_json(facts: &&MacroFacts) -> Value {
    let parameter = |&(number, passing): &(i64, Passing)| {
        let (mode, reason) = passing.mode_and_reason();
        json!({ "number": number, "passed_by": mode, "reason": reason })
    };
    json!({
        "name": facts.name.to_string(),
        "takes": facts.effect.signature().map(|(takes, _)| takes),
        "leaves": facts.effect.signature().map(|(_, leaves)| leaves),
        "returns": facts.returns(),
        "parameters": facts.parameters.iter().map(parameter).collect::<Value>(),
    })
}

fn explanation_text(facts: &&MacroFacts) -> String {
    let parameters: String =
        facts.describe_parameters().map(|line| format!("  {line}\n")).collect();
    format!("macro {}: {}\n{parameters}", facts.name, facts.describe_effect())
}
