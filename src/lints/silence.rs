//! The warnings that comments allow.

use std::collections::BTreeSet;

use crate::diagnostic::{Diagnostic, Severity};
use crate::syntax::{Pragma, Source, Span, displayable, pragmas};

#[derive(Default)]
pub(super) struct Silence {
    lines: BTreeSet<u32>,
    whole_file: bool,
}

impl Silence {
    pub fn of(source: &Source, comments: &[Span]) -> Self {
        let mut silence = Self::default();
        // Backwards, so that a comment on a line of its own knows which code comes next.
        let mut later = None;
        for comment in comments.iter().rev() {
            let line = comment.at.line;
            let target = match later {
                _ if !source.starts_line(*comment) => line,
                Some((its_line, its_target)) if its_line == line + 1 => its_target,
                _ => line + 1,
            };
            later = Some((line, target));
            for (_, pragma) in pragmas(&displayable(&source.text()[comment.range()])) {
                silence.lines.extend((pragma == Pragma::Allow).then_some(target));
                silence.whole_file |= pragma == Pragma::AllowAll;
            }
        }
        silence
    }

    pub fn covers(&self, diagnostic: &Diagnostic) -> bool {
        diagnostic.severity == Severity::Warning
            && (self.whole_file || self.lines.contains(&diagnostic.line()))
    }
}
