//! `mouse2c check`

use std::path::Path;

use serde_json::{Value, json};

use super::args::{CheckArgs, Common};
use super::load::{SourceFile, describe_choice, expand_folders, show};
use super::{Refusal, Status, print, report};
use crate::ir::Passing;
use crate::lint::{self, Explanation};
use crate::{Diagnostic, Program};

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
    let parsed = Program::parse(&file.name, &file.bytes, &common.options());
    let (source, mut diagnostics) = match &parsed {
        Ok(program) if common.quiet => (&program.source, Vec::new()),
        Ok(program) => (&program.source, [program.warnings(), &lint::warnings(program)].concat()),
        Err(error) => (&error.source, error.diagnostics().to_vec()),
    };
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    let program = parsed.as_ref().ok();
    let macros = program.filter(|_| args.explain).map(lint::explain);
    if args.json {
        records.push(json!({
            "file": file.name,
            "dialect": program.map(|program| program.dialect().name()),
            "dialect_reason": program.map(|program| &program.choice.reason),
            "diagnostics": diagnostics.iter().map(diagnostic_json).collect::<Value>(),
            "macros": macros.map(|macros| macros.iter().map(explanation_json).collect::<Value>()),
        }));
    } else {
        // A dialect that the user or the file names goes without saying.
        if let Some(program) = program.filter(|program| {
            program.choice.guessed && !common.quiet || common.verbose || args.explain
        }) {
            print(describe_choice(program))?;
        }
        show(&diagnostics, source);
        print(macros.iter().flatten().map(explanation_text).collect::<String>())?;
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

fn mode_and_reason(passing: Passing) -> (&'static str, &'static str) {
    match passing {
        Passing::Value(reason) => ("value", reason),
        Passing::Name(reason) => ("name", reason),
    }
}

fn explanation_json(explanation: &Explanation) -> Value {
    let parameter = |&(number, passing): &(i64, Passing)| {
        let (mode, reason) = mode_and_reason(passing);
        json!({ "number": number, "passed_by": mode, "reason": reason })
    };
    json!({
        "name": explanation.name.to_string(),
        "takes": explanation.effect.map(|(takes, _)| takes),
        "leaves": explanation.effect.map(|(_, leaves)| leaves),
        "returns": explanation.returns,
        "parameters": explanation.parameters.iter().map(parameter).collect::<Value>(),
    })
}

fn explanation_text(explanation: &Explanation) -> String {
    let effect = match explanation.effect {
        Some((takes, leaves)) if explanation.returns => {
            format!("takes {takes} from the stack, leaves {leaves}")
        }
        Some((takes, _)) => format!("takes {takes} from the stack, never returns"),
        None => "its stack effect depends on the data or its parameters".to_owned(),
    };
    let parameters = explanation.parameters.iter().map(|&(number, passing)| {
        let (mode, reason) = mode_and_reason(passing);
        format!("  parameter {number}: by {mode}, because {reason}\n")
    });
    format!("macro {}: {effect}\n{}", explanation.name, parameters.collect::<String>())
}
