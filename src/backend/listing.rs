//! Generated text, with the line of Mouse that each of its lines came from.
//!
//! While the text is put together, a line carries that number as a tag at its end.

use super::layout::{self, Style};

/// A control character, which no generated text can hold unescaped.
const TAG: char = '\u{1}';

/// Tags each line of `text` that has no tag yet.
pub(super) fn tagged(text: &str, source_line: u32) -> String {
    let tag = |line: &str| match line.contains(TAG) || line.trim().is_empty() {
        true => line.to_owned(),
        false => format!("{line}{TAG}{source_line}"),
    };
    text.lines().map(tag).collect::<Vec<_>>().join("\n")
}

#[derive(Default)]
pub(crate) struct Listing {
    pub text: String,
    /// One for each line of the text.
    pub sources: Vec<Option<u32>>,
    /// The lines, counted from 0, that are the program rather than the runtime.
    pub program: std::ops::Range<usize>,
}

impl Listing {
    pub(super) fn add_runtime(&mut self, text: &str) {
        text.lines().for_each(|line| self.add_line(line, None));
    }

    /// With `directive`, each line of Mouse's making gets the line that it returns before it.
    pub(super) fn add_program(
        &mut self,
        tagged: &str,
        style: Style,
        directive: Option<&dyn Fn(u32) -> String>,
    ) {
        let start = self.sources.len();
        for line in tagged.lines() {
            let (code, source) =
                line.split_once(TAG).map_or((line, None), |(code, tag)| (code, tag.parse().ok()));
            for piece in layout::wrap(code, style).lines().chain(code.is_empty().then_some("")) {
                if let Some((directive, source)) = directive.zip(source) {
                    self.add_line(&directive(source), None);
                }
                self.add_line(piece, source);
            }
        }
        self.program = start..self.sources.len();
    }

    fn add_line(&mut self, line: &str, source: Option<u32>) {
        self.text.extend([line, "\n"]);
        self.sources.push(source);
    }
}
