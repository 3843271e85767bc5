//! The library as a WebAssembly module: a request in JSON goes in, and its answer comes out.
//!
//! `playground/src/protocol.ts` has the same shapes for the page.

mod addresses;
mod inspect;
mod run;
mod state;
pub(crate) mod system;
mod terminal;

use std::cell::RefCell;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::ide::Document;
use crate::{Dialect, Level, Options, Target};
use run::Run;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum Request {
    Analyse { program: Source },
    Hover { program: Source, at: u32 },
    Translate { program: Source, rust: bool, level: u8 },
    Reference { dialect: String },
    Decode { name: String, bytes: Vec<u8> },
    Start { program: Source, input: Option<String>, zone: i64 },
    Advance(run::Advance),
}

#[derive(Deserialize)]
struct Source {
    text: String,
    /// `None` to guess it.
    dialect: Option<String>,
}

impl Source {
    fn read(&self, level: Level) -> Document {
        let dialect = self.dialect.as_deref().and_then(Dialect::from_name);
        Document::new(
            "program.mse",
            self.text.as_bytes(),
            &Options { dialect, ..Options::new().level(level) },
        )
    }
}

thread_local! {
    /// The request, and then its answer.
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
    static RUN: RefCell<Option<Run>> = RefCell::default();
}

/// Makes the buffer this long, and returns its address.
#[unsafe(no_mangle)]
extern "C" fn buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Replaces the request in the buffer by its answer, and returns the length of that.
#[unsafe(no_mangle)]
extern "C" fn answer() -> usize {
    let reply = match serde_json::from_slice(&BUFFER.take()) {
        Ok(request) => json!({ "value": serve(request) }),
        Err(cause) => json!({ "error": cause.to_string() }),
    };
    BUFFER.set(reply.to_string().into_bytes());
    BUFFER.with_borrow(Vec::len)
}

fn serve(request: Request) -> Value {
    match request {
        Request::Analyse { program } => inspect::analyse(&program.read(Level::Fast)),
        Request::Hover { program, at } => inspect::hover(&program.read(Level::Fast), at),
        Request::Translate { program, rust, level } => {
            let level = [Level::Plain, Level::Readable].get(usize::from(level)).copied();
            let target = if rust { Target::Rust } else { Target::C };
            inspect::translate(&program.read(level.unwrap_or_default()), target)
        }
        Request::Reference { dialect } => {
            json!(Dialect::from_name(&dialect).map(Document::reference).unwrap_or_default())
        }
        Request::Decode { name, bytes } => inspect::decode(&name, &bytes),
        Request::Start { program, input, zone } => {
            let program = program.read(Level::Fast).program().cloned();
            RUN.set(program.map(|program| Run::new(program, input, zone)));
            RUN.with_borrow(Option::is_some).into()
        }
        Request::Advance(how) => {
            RUN.with_borrow_mut(|run| run.as_mut().map(|run| run.advance(how)).into())
        }
    }
}
