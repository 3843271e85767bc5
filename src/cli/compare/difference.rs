//! Finds and shows the first difference between two runs.

use super::engines::Observed;
use crate::RunErrorKind;
use crate::cli::process::Ending;
use crate::syntax::displayable;

pub(super) struct Difference {
    /// `output`, `exit status`, `error message` or a file.
    pub subject: String,
    /// Counted from 1.
    pub line: usize,
    /// The lines before it, on which both agree.
    pub context: Vec<String>,
    pub expected: String,
    pub actual: String,
}

pub(super) fn first(
    expected: &Observed,
    actual: &Observed,
    output_only: bool,
) -> Option<Difference> {
    let output = between("output", &expected.process.stdout, &actual.process.stdout);
    if output.is_some() || output_only {
        return output;
    }
    let [first, second] = [expected, actual].map(|run| describe(run.process.ending));
    let names = expected.files.keys().chain(actual.files.keys());
    let mut files =
        names.filter_map(|name| match (expected.files.get(name), actual.files.get(name)) {
            (Some(first), Some(second)) => between(&format!("file {name}"), first, second),
            (first, second) => {
                let [first, second] = [first, second]
                    .map(|file| if file.is_some() { "written" } else { "not written" });
                between(&format!("file {name}"), first.as_bytes(), second.as_bytes())
            }
        });
    between("exit status", first.as_bytes(), second.as_bytes())
        .or_else(|| between("error message", message(expected), message(actual)))
        .or_else(|| files.next())
}

/// Optimised code may meet a limit at another operator, so there the position is left out.
fn message(run: &Observed) -> &[u8] {
    let stderr = &run.process.stderr[..];
    let limits = [RunErrorKind::StackOverflow, RunErrorKind::NestedTooDeeply]
        .map(|kind| format!("{kind}\n"));
    let limit = limits.iter().find(|limit| stderr.ends_with(limit.as_bytes()));
    limit.map_or(stderr, |limit| &stderr[stderr.len() - limit.len()..])
}

pub(super) fn describe(ending: Ending) -> String {
    match ending {
        Ending::Exited(status) => {
            status.code().map_or_else(|| status.to_string(), |code| format!("exit {code}"))
        }
        Ending::TimedOut => "timed out".to_owned(),
        Ending::TooMuchOutput => "too much output".to_owned(),
        Ending::Interrupted => "interrupted".to_owned(),
    }
}

fn between(subject: &str, expected: &[u8], actual: &[u8]) -> Option<Difference> {
    if expected == actual {
        return None;
    }
    let common = expected.iter().zip(actual).take_while(|(a, b)| a == b).count();
    let mut before: Vec<_> = expected[..common].rsplit(|&byte| byte == b'\n').take(3).collect();
    let same = before.remove(0).len();
    // Of a long line, only the part around the difference.
    let start = common - same.min(60);
    let line = |text: &[u8]| match text[start..].split_inclusive(|&byte| byte == b'\n').next() {
        Some(line) => format!("{}{}", if same > 60 { "..." } else { "" }, shown(line)),
        None => "(nothing more)".to_owned(),
    };
    Some(Difference {
        subject: subject.to_owned(),
        line: 1 + expected[..common].iter().filter(|&&byte| byte == b'\n').count(),
        context: before.into_iter().rev().map(shown).collect(),
        expected: line(expected),
        actual: line(actual),
    })
}

/// With control characters spelt out, so that a missing line break can be seen.
fn shown(line: &[u8]) -> String {
    let visible =
        |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    let text: String = displayable(&line[..line.len().min(120)]).chars().map(visible).collect();
    if line.len() > 120 { text + "..." } else { text }
}
