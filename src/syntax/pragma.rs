//! The comments that speak to mouse2c itself.

const PREFIX: &str = "mouse2c: ";

/// Followed by the name of a dialect.
pub(super) const DIALECT: &str = "mouse2c: dialect=";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pragma {
    Dialect,
    /// `mouse2c: allow` silences the warnings of one line.
    Allow,
    /// `mouse2c: allow-all` silences those of the file.
    AllowAll,
}

/// The pragmas in a comment, each with the index where it starts.
pub(crate) fn pragmas(comment: &str) -> impl Iterator<Item = (usize, Pragma)> {
    comment.match_indices(PREFIX).filter_map(|(index, _)| {
        let mut words =
            comment[index + PREFIX.len()..].split(|c: char| !c.is_alphabetic() && c != '-');
        match words.next()? {
            "allow" => Some((index, Pragma::Allow)),
            "allow-all" => Some((index, Pragma::AllowAll)),
            _ => comment[index..].starts_with(DIALECT).then_some((index, Pragma::Dialect)),
        }
    })
}
