//! Users' text in Rust: literals and comments that can be nothing else.

pub(super) fn byte_string(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes)
        && !text.is_ascii()
    {
        return format!("{text:?}.as_bytes()");
    }
    let escape =
        |&byte: &u8| if byte == b'\'' { "'".to_owned() } else { byte.escape_ascii().to_string() };
    format!("b\"{}\"", bytes.iter().map(escape).collect::<String>())
}

/// A line of a doc comment in which the Mouse comment is plain text, never Markdown or a doc test.
pub(super) fn doc_line(line: &str) -> String {
    let after_number = line.len() - line.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    let escaped = line.char_indices().map(|(index, c)| match c {
        '\\' | '`' | '[' | '<' | '*' => format!("\\{c}"),
        '-' | '+' | '>' | '#' | '~' | '=' | '.' | ')' if index == after_number => format!("\\{c}"),
        _ => c.to_string(),
    });
    format!("/// {}", escaped.collect::<String>()).trim_end().to_owned()
}
