//! Source text as people save it, brought to one form.
//!
//! The text stays bytes, because strings are printed unchanged whatever their encoding.

use std::fmt;
use std::ops::Range;

pub(crate) const MAX_SOURCE_BYTES: usize = 4 << 20;

const CTRL_Z: u8 = 0x1a;

/// A line and a column in characters, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// A stretch of the decoded text, with the position of its first character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
    pub at: Position,
}

impl Span {
    pub const START: Self = Self { start: 0, end: 0, at: Position::START };

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Source {
    name: String,
    text: Vec<u8>,
    first_line: u32,
}

impl Source {
    pub fn decode(name: &str, bytes: &[u8]) -> Self {
        let converted = from_wide_encoding(bytes);
        let mut rest = converted.as_ref().map_or(bytes, String::as_bytes);
        while let Some(unmarked) = rest.strip_prefix("\u{feff}".as_bytes()) {
            rest = unmarked;
        }
        let mut text = Vec::with_capacity(rest.len());
        let mut bytes = rest.iter().copied().take_while(|&byte| byte != CTRL_Z).peekable();
        while let Some(byte) = bytes.next() {
            if byte == b'\r' {
                bytes.next_if_eq(&b'\n');
            }
            text.push(if byte == b'\r' { b'\n' } else { byte });
        }
        Self { name: name.to_owned(), text, first_line: 1 }
    }

    /// Numbers the lines as a continuation of earlier text.
    #[cfg(feature = "cli")]
    pub fn starting_at(self, first_line: u32) -> Self {
        Self { first_line, ..self }
    }

    pub fn start(&self) -> Position {
        Position { line: self.first_line, column: 1 }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// Whether only blanks come before it on its line.
    pub fn starts_line(&self, span: Span) -> bool {
        let before = self.text[..span.start as usize].iter().rev();
        before.take_while(|&&byte| byte != b'\n').all(u8::is_ascii_whitespace)
    }

    /// The text of a line, fit for display.
    #[cfg(feature = "cli")]
    pub fn line(&self, number: u32) -> Option<String> {
        let index = number.checked_sub(self.first_line)? as usize;
        self.text.split(|&byte| byte == b'\n').nth(index).map(displayable)
    }

    /// The whole lines that cover `spans`: their text, the first one's number, and where each
    /// span lies in that text.
    pub fn excerpt(&self, spans: [Span; 2]) -> (String, u32, [Range<usize>; 2]) {
        let first = if spans[0].start <= spans[1].start { spans[0] } else { spans[1] };
        let last_byte = spans[0].end.max(spans[1].end) as usize;
        let is_break = |&byte: &u8| byte == b'\n';
        let before = self.text[..first.start as usize].iter().rposition(is_break);
        let start = before.map_or(0, |index| index + 1);
        let after = self.text[last_byte..].iter().position(is_break);
        let end = after.map_or(self.text.len(), |index| last_byte + index);
        let text = displayable(&self.text[start..end]);
        let offset = |byte: u32| {
            text.floor_char_boundary(displayable(&self.text[start..byte as usize]).len())
        };
        let ranges = spans.map(|span| offset(span.start)..offset(span.end));
        (text, first.at.line, ranges)
    }
}

/// Bytes that are not UTF-8 are shown as Latin-1, the likeliest reading.
pub(crate) fn displayable(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    text
}

/// The character at the start of `bytes`, as [`displayable`] shows it, and its length in bytes.
pub(crate) fn first_character(bytes: &[u8]) -> Option<(char, usize)> {
    let &first = bytes.first()?;
    if first.is_ascii() {
        return Some((first.into(), 1));
    }
    let chunk = bytes[..bytes.len().min(4)].utf8_chunks().next()?;
    Some(chunk.valid().chars().next().map_or((first.into(), 1), |c| (c, c.len_utf8())))
}

/// Converts UTF-16 and UTF-32. Without a byte-order mark, UTF-16 shows by the zero half of its
/// first characters.
fn from_wide_encoding(bytes: &[u8]) -> Option<String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
        char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    let utf32 = |unit: fn([u8; 4]) -> u32| {
        let units = bytes.as_chunks().0.iter().map(|&quad| char::from_u32(unit(quad)));
        units.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    match bytes {
        [0xff, 0xfe, 0, 0, ..] => Some(utf32(u32::from_le_bytes)),
        [0, 0, 0xfe, 0xff, ..] => Some(utf32(u32::from_be_bytes)),
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(utf16(u16::from_le_bytes)),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(utf16(u16::from_be_bytes)),
        _ => None,
    }
}
