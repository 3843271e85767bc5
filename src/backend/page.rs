//! Where generated text is laid out.
//!
//! Templates and documents write straight to the page, which indents each new line and records the
//! line of Mouse that it came from. So nothing ever has to read the text again.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::fmt::{self, Display, Write};

use super::code::{Code, INDENT};

const WIDTH: usize = 100;
/// However deep the indentation, an expression gets this much.
const LEAST_ROOM: usize = 40;

#[derive(Default)]
pub(crate) struct Listing {
    pub text: String,
    /// For each line of the text, the line of Mouse that it came from.
    pub sources: Vec<Option<u32>>,
    /// The lines, counted from 0, that are the program rather than the runtime.
    #[cfg_attr(
        not(feature = "playground"),
        expect(dead_code, reason = "only the page shows them")
    )]
    pub program: std::ops::Range<usize>,
    /// What went wrong in the optimiser, if the text is the plain translation for that reason.
    pub fault: Option<String>,
}

impl Listing {
    /// Puts a program between the two parts of its runtime.
    pub(super) fn between(head: &str, program: Self, tail: &str, fault: &Option<String>) -> Self {
        let [before, after] = [head, tail].map(|text| vec![None; text.lines().count()]);
        Self {
            text: [head, &program.text, tail].concat(),
            program: before.len()..before.len() + program.sources.len(),
            sources: [before, program.sources, after].concat(),
            fault: fault.clone(),
        }
    }
}

#[derive(Default)]
pub(super) struct Page {
    indent: Cell<usize>,
    /// How much of the current line has been written.
    column: Cell<usize>,
    source: Cell<Option<u32>>,
    is_unbroken: bool,
    /// The names of the runtime that have been used.
    pub needs: RefCell<BTreeSet<String>>,
}

impl Page {
    /// One that keeps each expression on one line, however long.
    pub fn unbroken() -> Self {
        Self { is_unbroken: true, ..Self::default() }
    }

    /// Notes that the program uses these names of the runtime, and gives them back.
    pub fn need<T: AsRef<str>>(&self, names: T) -> T {
        self.needs.borrow_mut().extend(names.as_ref().split(' ').map(str::to_owned));
        names
    }

    /// A call of the runtime.
    pub fn call(&self, name: &str, arguments: impl IntoIterator<Item = Code>) -> Code {
        Code::call(self.need(name), arguments)
    }

    /// Breaks the code to fit what is left of the line, with room for a `) {` after it.
    pub fn fit(&self, code: Code) -> impl Display {
        fmt::from_fn(move |f| {
            let used = self.column.get().max(self.indent.get()) + 3;
            let room = WIDTH.saturating_sub(used).max(LEAST_ROOM);
            code.document.render_fmt(if self.is_unbroken { usize::MAX } else { room }, f)
        })
    }

    pub fn indented(&self, text: impl Display) -> impl Display {
        fmt::from_fn(move |f| with(&self.indent, self.indent.get() + INDENT, || text.fmt(f)))
    }

    /// Credits the lines that start within `text` to a line of Mouse.
    pub fn credited(&self, line: u32, text: impl Display) -> impl Display {
        fmt::from_fn(move |f| with(&self.source, Some(line), || text.fmt(f)))
    }

    /// With `directive`, each line of Mouse's making comes after the line that this returns.
    pub fn print(&self, text: impl Display, directive: Option<&dyn Fn(u32) -> String>) -> Listing {
        let mut writer = Writer { page: self, directive, listing: Listing::default() };
        writeln!(writer, "{text}").expect("a string can be written to");
        writer.listing
    }
}

fn with<T, R>(cell: &Cell<T>, value: T, work: impl FnOnce() -> R) -> R {
    let (before, result) = (cell.replace(value), work());
    cell.set(before);
    result
}

struct Writer<'a> {
    page: &'a Page,
    directive: Option<&'a dyn Fn(u32) -> String>,
    listing: Listing,
}

impl Write for Writer<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let (Page { indent, column, source, .. }, listing) = (self.page, &mut self.listing);
        for piece in text.split_inclusive('\n') {
            if column.get() == 0 && piece == "\n" {
                listing.sources.push(None);
            } else if column.get() == 0 {
                if let Some((directive, line)) = self.directive.zip(source.get()) {
                    writeln!(listing.text, "{}", directive(line))?;
                    listing.sources.push(None);
                }
                listing.sources.push(source.get());
                listing.text.extend(std::iter::repeat_n(' ', indent.get()));
                column.set(indent.get());
            }
            listing.text.push_str(piece);
            column.set(if piece.ends_with('\n') { 0 } else { column.get() + piece.len() });
        }
        Ok(())
    }
}
