//! Leaves out the warnings that a comment allows.

use std::collections::BTreeSet;

use crate::diagnostic::{Diagnostic, Findings, Severity};
use crate::syntax::{Pragma, Source, Span, displayable, pragmas};

/// What is not silenced, with a note first and the rest in source order. A flood is cut short.
pub(crate) fn unsilenced(
    diagnostics: impl Iterator<Item = Diagnostic>,
    source: &Source,
    comments: &[Span],
) -> Vec<Diagnostic> {
    let (mut lines, mut whole_file) = (BTreeSet::new(), false);
    // Backwards, so that a comment on a line of its own knows which code comes next.
    let mut next_code = (0, 0);
    for comment in comments.iter().rev() {
        let line = comment.at.line;
        let before = source.text()[..comment.start as usize].iter().rev();
        let target = match before.take_while(|&&byte| byte != b'\n').all(u8::is_ascii_whitespace) {
            true if next_code.0 == line + 1 => next_code.1,
            true => line + 1,
            false => line,
        };
        next_code = (line, target);
        for (_, pragma) in pragmas(&displayable(&source.text()[comment.range()])) {
            lines.extend((pragma == Pragma::Allow).then_some(target));
            whole_file |= pragma == Pragma::AllowAll;
        }
    }
    let is_allowed = |each: &Diagnostic| {
        each.severity == Severity::Warning && (whole_file || lines.contains(&each.line()))
    };
    let mut kept: Vec<_> = diagnostics.filter(|each| !is_allowed(each)).collect();
    kept.sort_by_key(|each| (each.severity != Severity::Note, each.span.start));
    kept.truncate(Findings::MOST_KEPT);
    kept
}
