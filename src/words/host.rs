//! What the words' routines work on when the interpreter calls them.

use std::io::{BufRead, Write};

use crate::runtime::{self, Outcome};

/// A field for each [`Part`](super::Part) but the stack and the journal.
pub(crate) struct Host<'io> {
    pub input: runtime::Input<Box<dyn BufRead + 'io>>,
    pub output: runtime::Output<Box<dyn Write + 'io>>,
    pub format: runtime::Format,
    pub angle: runtime::Angle,
    pub random: runtime::Random,
    pub clock: runtime::Clock,
    pub files: runtime::Files,
    pub tracer: runtime::Tracer,
}

impl<'io> Host<'io> {
    pub fn new(
        file: &str,
        input: impl BufRead + 'io,
        output: impl Write + 'io,
        by_line: bool,
    ) -> Self {
        Self {
            input: runtime::Input::new(Box::new(input)),
            output: runtime::Output::new(Box::new(output), by_line),
            format: Default::default(),
            angle: Default::default(),
            random: Default::default(),
            clock: Default::default(),
            files: Default::default(),
            tracer: runtime::Tracer::new(file, false),
        }
    }

    pub fn flush(&mut self) -> Outcome<()> {
        self.output.flush().and(self.files.flush())
    }
}
