//! The verdict on one program, as a table or JSON.

use serde_json::{Value, json};

use super::difference::{self, Difference};
use super::engines::{Observed, Run};
use crate::cli::Status;
use crate::cli::process::Ending;

/// From best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Agree,
    Unfinished,
    Unavailable,
    Differ,
}

impl Verdict {
    fn name(self) -> &'static str {
        match self {
            Self::Agree => "agree",
            Self::Unfinished => "unfinished",
            Self::Unavailable => "unavailable",
            Self::Differ => "differ",
        }
    }
}

struct Row {
    run: Run,
    verdict: Verdict,
    difference: Option<Difference>,
    /// Over the interpreter.
    speed_up: Option<f64>,
}

pub(super) struct Comparison {
    file: String,
    rows: Vec<Row>,
}

fn finished(run: &Run) -> Option<&Observed> {
    run.result.as_ref().ok().filter(|observed| matches!(observed.process.ending, Ending::Exited(_)))
}

impl Row {
    fn result(&self) -> String {
        self.run
            .result
            .as_ref()
            .map_or("not run".to_owned(), |observed| difference::describe(observed.process.ending))
    }

    fn seconds(&self) -> Option<f64> {
        self.run.result.as_ref().ok().map(|observed| observed.process.time.as_secs_f64())
    }
}

impl Comparison {
    /// The first run is the judge.
    pub fn new(file: String, runs: Vec<Run>) -> Self {
        let judge = |run: &Run| match (finished(&runs[0]), finished(run)) {
            _ if run.result.is_err() => (Verdict::Unavailable, None, None),
            (Some(expected), Some(actual)) => {
                let difference = difference::first(expected, actual, run.output_only);
                let speed_up = expected.process.time.div_duration_f64(actual.process.time);
                (
                    if difference.is_some() { Verdict::Differ } else { Verdict::Agree },
                    difference,
                    Some(speed_up),
                )
            }
            _ => (Verdict::Unfinished, None, None),
        };
        let judged: Vec<_> = runs.iter().map(judge).collect();
        let rows = runs.into_iter().zip(judged).map(|(run, (verdict, difference, speed_up))| Row {
            run,
            verdict,
            difference,
            speed_up,
        });
        Self { file, rows: rows.collect() }
    }

    fn verdict(&self) -> Verdict {
        self.rows.iter().map(|row| row.verdict).max().unwrap_or(Verdict::Agree)
    }

    pub fn status(&self) -> Status {
        match self.verdict() {
            Verdict::Agree => Status::Success,
            Verdict::Differ | Verdict::Unfinished => Status::Failed,
            Verdict::Unavailable => Status::Refused,
        }
    }

    pub fn table(&self) -> String {
        let summary = match self.verdict() {
            Verdict::Agree => "all engines agree",
            Verdict::Unfinished => "no verdict, because a run did not finish",
            Verdict::Unavailable => "no verdict, because an engine could not be run",
            Verdict::Differ => "the engines differ",
        };
        let width =
            self.rows.iter().map(|row| row.run.engine.chars().count()).max().unwrap_or_default();
        let line = |cells: [&str; 4]| {
            format!("  {:width$}  {:16}{:>10}{:>10}", cells[0], cells[1], cells[2], cells[3])
                .trim_end()
                .to_owned()
                + "\n"
        };
        let mut text =
            format!("{}: {summary}\n{}", self.file, line(["engine", "result", "time", "speed-up"]));
        for row in &self.rows {
            let result = row.result() + if row.difference.is_some() { ", differs" } else { "" };
            let time = row.seconds().map(|seconds| format!("{:.1} ms", 1000.0 * seconds));
            let speed_up = row.speed_up.map(|ratio| format!("{ratio:.1}x"));
            text += &line([
                &row.run.engine,
                &result,
                &time.unwrap_or_default(),
                &speed_up.unwrap_or_default(),
            ]);
        }
        for Row { run, difference, .. } in &self.rows {
            if let Err(why) = &run.result {
                text += &format!("{}: {why}\n", run.engine);
            }
            if let Some(Difference { subject, line, context, expected, actual }) = difference {
                text += &format!("{}: {subject} differs at line {line}\n", run.engine);
                text.extend(context.iter().map(|same| format!("  {:width$} | {same}\n", "")));
                text += &format!(
                    "  {:width$} | {expected}\n  {:width$} | {actual}\n",
                    self.rows[0].run.engine, run.engine
                );
            }
        }
        text
    }

    pub fn json(&self) -> Value {
        let engine = |row: &Row| {
            let status =
                row.run.result.as_ref().ok().and_then(|observed| match observed.process.ending {
                    Ending::Exited(status) => status.code(),
                    _ => None,
                });
            json!({
                "engine": row.run.engine,
                "verdict": row.verdict.name(),
                "result": row.result(),
                "status": status,
                "seconds": row.seconds(),
                "speed_up": row.speed_up,
                "problem": row.run.result.as_ref().err(),
                "difference": row.difference.as_ref().map(|difference| json!({
                    "in": difference.subject,
                    "line": difference.line,
                    "expected": difference.expected,
                    "actual": difference.actual,
                })),
            })
        };
        json!({ "file": self.file, "verdict": self.verdict().name(), "engines": self.rows.iter().map(engine).collect::<Value>() })
    }
}
