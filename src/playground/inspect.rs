//! Answers about a text. Places are counted in UTF-16 units, as JavaScript counts.

use serde_json::{Value, json};

use crate::ide::{Class, Document, Lines};
use crate::syntax::displayable;
use crate::{Options, Target};

pub(super) fn analyse(document: &Document) -> Value {
    let lines = Lines::new(document.source().text());
    let tokens = document.tokens().iter().map(|token| {
        json!([lines.units(token.span.start), lines.units(token.span.end), name_of(token.class)])
    });
    let diagnostics = document.diagnostics().iter().map(|each| {
        let fixes = each.fixes.iter().map(|fix| {
            let (from, to) = (lines.units(fix.span.start), lines.units(fix.span.end));
            json!({ "title": fix.title, "from": from, "to": to, "insert": fix.text })
        });
        json!({
            "from": lines.units(each.span.start),
            "to": lines.units(each.span.end),
            "line": each.line(),
            "severity": each.severity.name(),
            "message": each.message,
            "hint": each.hint,
            "fixes": fixes.collect::<Value>(),
        })
    });
    json!({
        "dialect": document.dialect().name(),
        "commentMarker": char::from(document.dialect().properties().comment_marker()),
        "reason": document.choice().map(|choice| &choice.reason),
        "tokens": tokens.collect::<Value>(),
        "diagnostics": diagnostics.collect::<Value>(),
    })
}

fn name_of(class: Class) -> &'static str {
    match class {
        Class::Number => "number",
        Class::Text => "string",
        Class::Comment | Class::Prose => "comment",
        Class::Variable(variable) if variable.global => "global",
        Class::Variable(_) => "local",
        Class::Call(_) => "call",
        Class::Definition(_) => "definition",
        Class::Parameter(_) => "parameter",
        Class::Word => "word",
        Class::Operator => "operator",
        Class::Control => "keyword",
        Class::Invalid => "invalid",
    }
}

pub(super) fn hover(document: &Document, at: u32) -> Value {
    use crate::ide::Paragraph;
    let lines = Lines::new(document.source().text());
    let found = document.hover(lines.offset(at)).map(|(span, paragraphs)| {
        let write = |paragraph| match paragraph {
            Paragraph::Markdown(text) => text,
            // The page knows only code spans and backslashes.
            Paragraph::Verbatim(text) => text.replace('\\', "\\\\").replace('`', "\\`"),
        };
        let markdown = paragraphs.into_iter().map(write).collect::<Vec<_>>().join("\n\n");
        json!({ "from": lines.units(span.start), "to": lines.units(span.end), "markdown": markdown })
    });
    found.into()
}

/// A file's text, and its dialect if the text alone would not give that, or would leave a doubt.
pub(super) fn decode(name: &str, bytes: &[u8]) -> Value {
    let file = Document::new(name, bytes, &Options::new());
    let text = displayable(file.source().text());
    let nameless = Document::new("", text.as_bytes(), &Options::new());
    let has_note = |document: &Document| document.choice().is_some_and(|each| each.note.is_some());
    let needs_name = file.dialect() != nameless.dialect() || has_note(&file) != has_note(&nameless);
    json!({
        "dialect": needs_name.then(|| file.dialect().name()),
        "isLatin1": text.as_bytes() != file.source().text(),
        "text": text,
    })
}

pub(super) fn translate(document: &Document, target: Target) -> Value {
    let listing = document.program().map(|program| program.listing(target));
    let found = listing.map(|listing| {
        let program = [listing.program.start, listing.program.end];
        json!({ "text": listing.text, "sources": listing.sources, "program": program })
    });
    found.into()
}
