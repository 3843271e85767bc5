//! Works out which code each comment describes.

use super::ast::{Note, walk};
use super::parser::Body;
use super::pragma::pragmas;
use super::source::{Source, Span, displayable};

#[derive(Default)]
pub(super) struct Described {
    /// The lines directly above a definition, or all those before the main program.
    pub above: Vec<String>,
    pub inside: Vec<Note>,
}

/// The comments of each body. Those in the prose between macros belong to none.
pub(super) fn describe(source: &Source, bodies: &[Body], comments: &[Span]) -> Vec<Described> {
    let mut rest = comments;
    let mut described: Vec<_> = bodies.iter().map(|_| Described::default()).collect();
    for (body, own) in bodies.iter().zip(&mut described).rev() {
        let mut lines = Vec::new();
        walk(&body.block, &mut |node| lines.push(node.span.at.line));
        let Some((&first_line, &last_line)) = lines.first().zip(lines.iter().max()) else {
            continue;
        };
        let start = body.name.map_or(body.block[0].span, |(_, span)| span);
        let (before, after) = rest.split_at(rest.partition_point(|each| each.start < start.start));
        let is_inside =
            |comment: &&Span| comment.start < body.extent.end || comment.at.line == last_line;
        for comment in after.iter().filter(is_inside) {
            let next = lines.get(lines.partition_point(|&line| line < comment.at.line));
            let (line, body) = (next.copied().unwrap_or(last_line), first_line..=last_line);
            own.inside.extend(text(source, comment).map(|text| Note { line, body, text }));
        }
        let adjoining = (1..).zip(before.iter().rev()).take_while(|&(distance, comment)| {
            body.name.is_none()
                || comment.at.line + distance == start.at.line
                    && source.starts_line(*comment)
                    && source.starts_line(start)
        });
        let above;
        (rest, above) = before.split_at(before.len() - adjoining.count());
        own.above = above.iter().filter_map(|comment| text(source, comment)).collect();
    }
    described
}

/// Without its marker, or what it says to mouse2c.
fn text(source: &Source, comment: &Span) -> Option<String> {
    let text = displayable(&source.text()[comment.range()][1..]);
    let text = text[..pragmas(&text).next().map_or(text.len(), |(start, _)| start)].trim();
    (!text.is_empty()).then(|| text.to_owned())
}
