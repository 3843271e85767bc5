//! Finds out which way a program leaves its fast version, by building its C with a probe.

use std::collections::BTreeMap;
use std::fmt;

use mouse2c::{Level, Target};

use super::case::Case;
use crate::support::{Folder, run};

/// What guards are for, a guard that is bound to fail, and the input outgrowing its log.
pub const WAYS_OF_INTEGERS: [&str; 8] = [
    "heap",
    "depth",
    "every round",
    "small steps",
    "neighbours",
    "stack",
    "bound to fail",
    "input",
];
/// Only `tests/suite/restart.rs` is sure to take these.
const RARE_WAYS: [&str; 2] = ["old locals", "ordinary size"];
pub const WAYS_OF_REALS: [&str; 5] =
    ["whole", "exact", "plus zero", "positive divisor", "no remainder"];

/// The value may hold guards of its own, so it is computed before the way is noted.
const PROBE: &str = r#"
static const char *way;
static void report(void);
#define PROBED(guard, reason, value, ...) \
    guard(({ __auto_type tested = (value); way = reason; tested; }), ##__VA_ARGS__)
static void start_again(void) {
    report();
"#;
const REPORT: &str = r#"
static void report(void) {
    if (mouse_input.end + 4 > 16 << 20) way = "input";
    fprintf(stderr, "%s:%d", way, progress.known > 0 && mouse_input.capacity > 8192);
    _Exit(3);
}
"#;

pub struct Exit {
    pub way: String,
    /// Output had been written, and the input had been read more than once.
    pub is_late: bool,
}

/// An executable that stops where it would start again.
pub struct Probe(Folder);

impl Probe {
    /// From C that has a fast version.
    pub fn build(code: &str) -> Self {
        let (header, program) = code.split_once("static void start_again(void) {").unwrap();
        let program =
            program.replace("mouse_restart();", "way = \"bound to fail\", mouse_restart();");
        let mut pieces = program.split("guard");
        let mut probed = [header, PROBE, pieces.next().unwrap()].concat();
        for piece in pieces {
            let (suffix, arguments) = piece.split_once('(').unwrap();
            let comment = arguments.trim_start().strip_prefix("/* ");
            let reason = match comment.and_then(|comment| comment.split_once(" */")) {
                Some((reason, _)) => reason,
                None => suffix.trim_start_matches('_'),
            };
            probed += &format!("PROBED(guard{suffix}, \"{reason}\", {arguments}");
        }
        let folder = Folder::with("probe.c", probed + REPORT);
        run(folder.command("cc").args(["probe.c", "-lm", "-pthread", "-o", "probe"]), "").ok();
        Self(folder)
    }

    pub fn exit_on(&self, input: &str) -> Option<Exit> {
        let ran = run(&mut self.0.command(self.0.path("probe")), input);
        let (way, is_late) = ran.stderr.split_once(':').filter(|_| ran.status == 3)?;
        Some(Exit { way: way.to_owned(), is_late: is_late == "1" })
    }
}

/// How many runs have taken each way out, early and late.
pub struct Tally<'a> {
    wanted: &'a [&'a str],
    counts: BTreeMap<String, [usize; 2]>,
}

impl<'a> Tally<'a> {
    pub fn new(wanted: &'a [&'a str]) -> Self {
        Self { wanted, counts: BTreeMap::new() }
    }

    /// The wanted ways that no run has taken late.
    pub fn missing(&self) -> Vec<&str> {
        let is_missing = |way: &&str| self.counts.get(*way).is_none_or(|[_, late]| *late == 0);
        self.wanted.iter().copied().filter(is_missing).collect()
    }

    pub fn lacks(&self, exit: &Exit) -> bool {
        exit.is_late && self.missing().contains(&&*exit.way)
    }

    pub fn add(&mut self, exits: Vec<Exit>) {
        for Exit { way, is_late } in exits {
            let mut listed = WAYS_OF_INTEGERS.iter().chain(&WAYS_OF_REALS).chain(&RARE_WAYS);
            assert!(listed.any(|each| *each == way), "{way} is not listed as a way out");
            self.counts.entry(way).or_default()[usize::from(is_late)] += 1;
        }
    }
}

impl fmt::Display for Tally<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.counts.iter().try_for_each(|(way, [early, late])| {
            writeln!(f, "{way:>20}: {early} early, {late} late")
        })
    }
}

/// On each of its inputs. A translation that fails is left for the comparison to report.
pub fn of(case: &Case) -> Vec<Exit> {
    match case.translate(Target::C, Level::Fast) {
        Ok(code) if code.contains("start_again") => {
            let probe = Probe::build(&code);
            case.runs.iter().filter_map(|run| probe.exit_on(&run.input)).collect()
        }
        _ => Vec::new(),
    }
}
