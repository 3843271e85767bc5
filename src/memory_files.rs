//! Files that are kept in memory, for the playground and for the evaluator's tests.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::rc::Rc;

const LARGEST_FILE: u64 = 16 << 20;

type Contents = Rc<RefCell<Vec<u8>>>;

thread_local! {
    static FILES: RefCell<BTreeMap<String, Contents>> = RefCell::default();
}

/// Removes every file, and returns their contents in the order of their names.
#[cfg(test)]
pub(crate) fn take_all() -> Vec<(String, Vec<u8>)> {
    FILES.take().into_iter().map(|(name, contents)| (name, contents.take())).collect()
}

/// It lasts from one run to the next.
pub(crate) struct File {
    contents: Contents,
    position: u64,
}

impl File {
    pub fn open(name: &str) -> io::Result<Self> {
        let contents = FILES.with_borrow(|files| files.get(name).cloned());
        Ok(Self {
            contents: contents.ok_or_else(|| io::Error::other("no such file"))?,
            position: 0,
        })
    }

    pub fn create(name: &str) -> io::Result<Self> {
        FILES.with_borrow_mut(|files| files.entry(name.to_owned()).or_default().take());
        Self::open(name)
    }

    fn with_cursor<T>(&mut self, act: impl FnOnce(&mut io::Cursor<&mut Vec<u8>>) -> T) -> T {
        let mut contents = self.contents.borrow_mut();
        let mut cursor = io::Cursor::new(&mut *contents);
        cursor.set_position(self.position);
        let result = act(&mut cursor);
        self.position = cursor.position();
        result
    }
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.with_cursor(|cursor| cursor.read(buffer))
    }
}

impl Write for File {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.position > LARGEST_FILE {
            return Err(io::Error::other("the file is too large for a page"));
        }
        self.with_cursor(|cursor| cursor.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for File {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.with_cursor(|cursor| cursor.seek(to))
    }
}
