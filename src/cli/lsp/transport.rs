//! Messages in and out. lsp-server's own reader ends at the first bad message and allocates
//! whatever length a header claims, so the framing is read here.

use std::io::{self, BufRead, BufWriter, Read, Write};
use std::sync::mpsc::{Receiver, sync_channel};

use lsp_server::{ErrorCode, Message};
use serde_json::json;

use crate::runtime::RawStdout;

const LONGEST_HEADER: u64 = 1 << 20;
const LONGEST_MESSAGE: u64 = 256 << 20;

/// Each message, or what is wrong with it, up to the end of the input.
pub(super) fn read_in_background() -> Receiver<Result<Message, String>> {
    let (sender, receiver) = sync_channel(16);
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        std::iter::from_fn(|| read(&mut input)).try_for_each(|message| sender.send(message))
    });
    receiver
}

fn read(input: &mut impl BufRead) -> Option<Result<Message, String>> {
    let mut length: Option<u64> = None;
    let length = loop {
        let mut line = Vec::new();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // After a message without a length, the next header follows its body on the same line.
        match (line.rsplit_once("content-length:"), length) {
            (Some((_, number)), _) => length = number.trim().parse().ok(),
            (None, Some(length)) if line.trim().is_empty() => break length,
            _ => {}
        }
    };
    if length > LONGEST_MESSAGE {
        return Some(Err(format!("a message of {length} bytes is too long")));
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    Some(serde_json::from_slice(&body).map_err(|cause| cause.to_string()))
}

pub(super) fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut BufWriter::new(RawStdout))
}

/// Answers a message whose id is not known, which lsp-server has no type for.
pub(super) fn refuse(complaint: &str) -> io::Result<()> {
    let error = json!({ "code": ErrorCode::ParseError as i32, "message": complaint });
    let body = json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
    let mut output = BufWriter::new(RawStdout);
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
