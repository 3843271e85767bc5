//! The program that is being linted, and ways to read its text.

use crate::options::Options;
use crate::syntax::ast::{self, Ast, Macro, MacroName, Node, Op};
use crate::syntax::{Properties, Source, Span, displayable};

#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub source: &'a Source,
    pub ast: &'a Ast,
    pub dialect: Properties,
    pub options: &'a Options,
}

impl<'a> Subject<'a> {
    /// Without a main program, the file is a library of macros.
    pub(super) fn is_library(self) -> bool {
        self.ast.main.is_empty()
    }

    /// The macros that can run.
    pub(super) fn macros(self) -> impl Iterator<Item = (MacroName, &'a Macro)> {
        let all = self.ast.macros.iter().map(|(&name, definition)| (name, definition));
        all.filter(move |(_, definition)| definition.called || self.is_library())
    }

    /// The main program, which has no name, and the macros that can run.
    pub(super) fn bodies(self) -> impl Iterator<Item = (Option<MacroName>, &'a [Node])> {
        let macros = self.macros().map(|(name, definition)| (Some(name), &definition.body[..]));
        std::iter::once((None, &self.ast.main[..])).chain(macros)
    }

    /// Visits those bodies, and every block in them that can run.
    pub(super) fn each_block(self, mut visit: impl FnMut(Option<MacroName>, &'a [Node])) {
        let mut pending: Vec<_> = self.bodies().collect();
        while let Some((owner, block)) = pending.pop() {
            visit(owner, block);
            for (index, node) in block.iter().enumerate() {
                let skipped = usize::from(is_commented_out(block, index));
                pending.extend(node.op.blocks().skip(skipped).map(|inner| (owner, &inner[..])));
            }
        }
    }

    pub(super) fn any_node(self, test: impl Fn(&Node) -> bool) -> bool {
        let mut found = false;
        self.bodies().for_each(|(_, body)| ast::walk(body, &mut |node| found |= test(node)));
        found
    }

    pub(super) fn text(self, span: Span) -> &'a [u8] {
        &self.source.text()[span.range()]
    }

    /// The text, cut to a length that suits a message.
    pub(super) fn quote(self, span: Span) -> String {
        const LONGEST: usize = 40;
        match self.text(span).split_at_checked(LONGEST) {
            Some((start, [_, ..])) => displayable(start) + "...",
            _ => displayable(self.text(span)),
        }
    }

    /// The name that a `#X` or `$X` spells out: its letter, and those that follow without a gap.
    pub(super) fn name_at(self, marker: Span) -> &'a [u8] {
        let rest = &self.source.text()[marker.end as usize - 1..];
        &rest[..rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count()]
    }

    /// Whether it starts a word, as people who write with blanks see words.
    pub(super) fn starts_word(self, span: Span) -> bool {
        let before = self.source.text()[..span.start as usize].last();
        before.is_none_or(|byte| byte.is_ascii_whitespace() || b",([|".contains(byte))
    }

    pub(super) fn ends_word(self, span: Span) -> bool {
        let after = self.source.text().get(span.end as usize);
        after.is_none_or(|byte| byte.is_ascii_whitespace() || b",;)]|~".contains(byte))
    }

    /// How this dialect stores `value` in `variable`.
    pub(super) fn store(self, value: &str, variable: char) -> String {
        match self.dialect.original_syntax {
            true => format!("{variable} {value} ="),
            false => format!("{value} {variable}:"),
        }
    }
}

/// Whether the node at `index` is the `[` of `0 [ … ]`, which is how old programs hold prose.
pub(super) fn is_commented_out(block: &[Node], index: usize) -> bool {
    matches!(block[index].op, Op::If(..)) && literal_before(block, index) == Some(0.0)
}

pub(super) fn literal_before(block: &[Node], index: usize) -> Option<f64> {
    block[..index].last()?.op.literal()
}

/// From the start of one to the end of the other.
pub(super) fn between(first: Span, last: Span) -> Span {
    Span { end: last.end, ..first }
}
