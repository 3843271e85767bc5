//! Users' text in C: string literals and comments that can be nothing else.

/// Octal escapes, unlike hexadecimal ones, end after three digits.
pub(super) fn string_literal(bytes: &[u8]) -> String {
    let octal = |bytes: &[u8]| bytes.iter().map(|byte| format!("\\{byte:03o}")).collect::<String>();
    let mut literal = String::from('"');
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '"' | '\\' => literal.extend(['\\', c]),
                '?' if literal.ends_with('?') => literal.push_str("\\?"),
                '\n' => literal.push_str("\\n"),
                _ if c == '\'' || c.escape_debug().len() == 1 => literal.push(c),
                _ => literal.push_str(&octal(c.to_string().as_bytes())),
            }
        }
        literal.push_str(&octal(chunk.invalid()));
    }
    literal + "\""
}

/// In a form that cannot end the comment, open another, or join the next line to it.
pub(super) fn comment(lines: &[String]) -> String {
    let defused = lines
        .iter()
        .map(|line| line.replace("*/", "* /").replace("/*", "/ *").replace("??", "? ? "));
    let defused: Vec<_> =
        defused.map(|line| if line.ends_with('\\') { line + "." } else { line }).collect();
    format!("/* {} */", defused.join("\n * "))
}
