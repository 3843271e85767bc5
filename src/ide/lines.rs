//! Turns byte offsets into lines and UTF-16 units, which is how editors count, and back.

pub(crate) struct Lines {
    /// Where each line starts, in units.
    #[cfg(feature = "cli")]
    starts: Vec<u32>,
    /// The offset after each character that is not ASCII, in bytes and in units.
    marks: Vec<(u32, u32)>,
}

impl Lines {
    /// `text` is UTF-8.
    pub fn new(text: &[u8]) -> Self {
        let (mut starts, mut marks, mut units) = (vec![0], vec![(0, 0)], 0);
        for (offset, c) in String::from_utf8_lossy(text).char_indices() {
            units += c.len_utf16() as u32;
            starts.extend((c == '\n').then_some(units));
            marks.extend((!c.is_ascii()).then(|| ((offset + c.len_utf8()) as u32, units)));
        }
        Self {
            #[cfg(feature = "cli")]
            starts,
            marks,
        }
    }

    /// From the start of the text. An offset inside a character counts as its end.
    pub fn units(&self, offset: u32) -> u32 {
        let next = self.marks.partition_point(|mark| mark.0 <= offset);
        let (bytes, units) = self.marks[next - 1];
        (units + (offset - bytes)).min(self.marks.get(next).map_or(u32::MAX, |mark| mark.1))
    }

    pub fn offset(&self, units: u32) -> u32 {
        let mark = self.marks[self.marks.partition_point(|mark| mark.1 <= units) - 1];
        mark.0.saturating_add(units - mark.1)
    }
}

/// Lines and columns count from 0.
#[cfg(feature = "cli")]
impl Lines {
    pub fn line_and_column(&self, offset: u32) -> (u32, u32) {
        let units = self.units(offset);
        let line = self.starts.partition_point(|&start| start <= units) - 1;
        (line as u32, units - self.starts[line])
    }

    /// A column past the end of its line means that end.
    pub fn offset_at(&self, line: u32, column: u32) -> u32 {
        let start = self.starts.get(line as usize).copied().unwrap_or(u32::MAX);
        let end =
            self.starts.get((line as usize).saturating_add(1)).map_or(u32::MAX, |next| next - 1);
        self.offset(start.saturating_add(column).min(end))
    }
}
