//! What `check --explain` says about the versions of a program.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::ir::{self, Op, Origin, Reason, Space, walk};
use crate::program::Program;
use crate::translate::with_room;

pub(super) struct VersionFacts {
    summary: &'static str,
    /// By line, what slows the fast version or leaves it.
    obstacles: BTreeMap<u32, &'static str>,
}

impl VersionFacts {
    pub fn of(program: &Program) -> Self {
        with_room(|| {
            let versions = program.versions(None, program.options.level);

            let fast = versions.fast.as_ref().or(versions.is_proven.then_some(&versions.general));
            Self { summary: versions.summary, obstacles: fast.map(obstacles).unwrap_or_default() }
        })
    }

    pub fn text(&self) -> String {
        let lines = self.obstacles.iter().map(|(line, what)| format!("  line {line}: {what}\n"));
        format!("versions: {}\n{}", self.summary, lines.collect::<String>())
    }

    pub fn json(&self) -> Value {
        let obstacles =
            self.obstacles.iter().map(|(line, what)| json!({ "line": line, "reason": what }));
        json!({ "summary": self.summary, "obstacles": obstacles.collect::<Value>() })
    }
}

fn obstacles(fast: &ir::Program) -> BTreeMap<u32, &'static str> {
    let mut found = BTreeMap::new();
    // The closing code comes last, with the macros that it calls, and runs only once.
    let closing = fast.functions.iter().position(|function| function.origin == Origin::Closing);
    for (index, function) in fast.functions.iter().enumerate() {
        walk(&function.body, &mut |statement| {
            if let Op::Restart(reason) = statement.op {
                found.extend(why_it_restarts(reason).map(|why| (statement.at.line, why)));
            }
            statement.op.each_place(|place| {
                if place.space == Space::Memory
                    && place.letter.is_none()
                    && closing.is_none_or(|first| index < first)
                {
                    let what = "an address that may be a variable's keeps variables in memory";
                    found.entry(statement.at.line).or_insert(what);
                }
            });
        });
    }
    found
}

/// For a guard that is bound to fail.
fn why_it_restarts(reason: Reason) -> Option<&'static str> {
    Some(match reason {
        // What is left when no other case applies, and so not expected to be reached.
        Reason::Pointer => return None,
        Reason::Trace => "`{` leaves the fast version",
        Reason::Heap | Reason::EveryRound | Reason::Neighbours => {
            "an address among the variables leaves the fast version"
        }
        Reason::Depth => "a call whose variables reach an array leaves the fast version",
        Reason::OldLocals => "a fetch from a finished call's variables leaves the fast version",
        Reason::Stack => "an overflow or underflow of the stack leaves the fast version",
        Reason::SmallSteps | Reason::Exact | Reason::Ordinary => {
            "a very large number leaves the fast version"
        }
        Reason::Whole | Reason::PlusZero | Reason::PositiveDivisor | Reason::NoRemainder => {
            "a number that cannot be an integer leaves the fast version"
        }
    })
}
