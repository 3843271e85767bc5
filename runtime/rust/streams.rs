//! Standard input and output as C has them.
//!
//! The standard library's own pretend that all is well with a descriptor that cannot be read or
//! written, and refuse to write bytes that are not UTF-8 to a Windows console. A `File` does neither.

//: each line
use std::io;
use std::io::IsTerminal;
use std::io::Read;
use std::io::Write;
use std::sync::OnceLock;

//: duplicate needs io
#[cfg(unix)]
fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<std::fs::File> {
    stream.as_fd().try_clone_to_owned().map(From::from)
}

//: duplicate needs io
#[cfg(windows)]
fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<std::fs::File> {
    stream.as_handle().try_clone_to_owned().map(From::from)
}

//: duplicate needs io
#[cfg(not(any(unix, windows)))]
fn duplicate<T>(_: T) -> io::Result<std::fs::File> {
    Err(io::ErrorKind::Unsupported.into())
}

//: RawStdin
/// Standard input, unbuffered, and with every error reported.
pub(crate) struct RawStdin;

//: RawStdin needs Read OnceLock IsTerminal duplicate
impl Read for RawStdin {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        static FILE: OnceLock<Option<std::fs::File>> = OnceLock::new();
        match FILE.get_or_init(|| duplicate(io::stdin()).ok()).as_ref() {
            // The standard library turns what is typed at a Windows console into UTF-8.
            Some(mut file) if !(std::cfg!(windows) && file.is_terminal()) => file.read(bytes),
            _ => io::stdin().read(bytes),
        }
    }
}

//: RawStdout
/// Standard output, unbuffered, and with every error reported.
pub(crate) struct RawStdout;

//: RawStdout needs Write OnceLock IsTerminal duplicate
impl Write for RawStdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        static FILE: OnceLock<Option<std::fs::File>> = OnceLock::new();
        let through_std =
            |bytes| io::stdout().write(bytes).and_then(|n| io::stdout().flush().map(|()| n));
        let Some(mut file) = FILE.get_or_init(|| duplicate(io::stdout()).ok()).as_ref() else {
            return through_std(bytes);
        };
        // The standard library shows UTF-8 on a Windows console, whatever its code page.
        let is_console = std::cfg!(windows) && file.is_terminal();
        match is_console.then(|| bytes.utf8_chunks().next()).flatten() {
            Some(chunk) if chunk.valid().is_empty() => file.write(chunk.invalid()),
            Some(chunk) => through_std(chunk.valid().as_bytes()),
            None => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
