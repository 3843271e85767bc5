//! `mouse2c lsp`: a language server on standard input and output.
//!
//! It keeps the open files and answers from `ide`. Only this folder knows of the protocol.

mod client;
mod fault;
mod file;
mod markup;
mod requests;
mod transport;

use std::collections::HashMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use super::args::Common;
use super::{Refusal, Status, printed, tell};
use crate::Options;
use client::Client;
use fault::{Fault, parameter};
use file::File;

pub(super) fn serve(common: &Common) -> Result<Status, Refusal> {
    let messages = transport::read_in_background();
    let mut server = Server { options: common.options(), ..Server::default() };
    let mut serve = || {
        // Diagnostics wait for a lull, so that fast typing is not checked at every key.
        loop {
            let waiting = messages.try_recv().ok();
            if waiting.is_none() {
                server.publish()?;
            }
            let Some(message) = waiting.or_else(|| messages.recv().ok()) else { break };
            match message {
                Ok(Message::Notification(notice)) if notice.method == "exit" => break,
                Ok(Message::Notification(notice)) => server.notice(notice)?,
                Ok(Message::Request(request)) => server.request(request)?,
                Ok(Message::Response(_)) => {}
                Err(complaint) => transport::refuse(&complaint)?,
            }
        }
        io::Result::Ok(())
    };
    printed(serve())?;
    Ok(if server.stage == Stage::ShutDown { Status::Success } else { Status::Failed })
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    New,
    Serving,
    ShutDown,
}

#[derive(Default)]
struct Server {
    options: Options,
    client: Client,
    /// By their URIs.
    files: HashMap<String, File>,
    stage: Stage,
}

impl Server {
    fn request(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        let answer = match (self.stage, method.as_str()) {
            (Stage::New, "initialize") => {
                (self.stage, self.client) = (Stage::Serving, Client::new(&params["capabilities"]));
                let about = json!({ "name": "mouse2c", "version": env!("CARGO_PKG_VERSION") });
                let capabilities = requests::capabilities(self.client);
                Ok(json!({ "capabilities": capabilities, "serverInfo": about }))
            }
            (Stage::New, _) => {
                Err(Fault(ErrorCode::ServerNotInitialized, "`initialize` comes first".into()))
            }
            (Stage::ShutDown, _) => {
                Err(Fault(ErrorCode::InvalidRequest, "the server has shut down".into()))
            }
            (_, "shutdown") => {
                self.publish()?;
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            _ => contained(|| self.answer(&method, &params)).unwrap_or_else(|| {
                Err(Fault(ErrorCode::InternalError, "mouse2c has a bug".into()))
            }),
        };
        transport::send(match answer {
            Ok(result) => Response::new_ok(id, result),
            Err(Fault(code, message)) => Response::new_err(id, code as i32, message),
        })
    }

    /// Of a file that is not open, nothing is known.
    fn answer(&self, method: &str, params: &Value) -> Result<Value, Fault> {
        let handler = requests::handler(method).ok_or_else(|| {
            Fault(ErrorCode::MethodNotFound, format!("{method} is not supported"))
        })?;
        match self.files.get(&parameter::<String>(params, "/textDocument/uri")?) {
            Some(file) => handler(requests::Question { file, client: self.client, params }),
            None => Ok(Value::Null),
        }
    }

    fn notice(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
        let outcome = match method.as_str() {
            "textDocument/didOpen" => {
                self.files.remove(uri);
                self.update(&params, "/textDocument/text")
            }
            "textDocument/didChange" => {
                let count = params["contentChanges"].as_array().map_or(0, Vec::len);
                self.update(&params, &format!("/contentChanges/{}/text", count.saturating_sub(1)))
            }
            "textDocument/didClose" if self.files.remove(uri).is_some() => {
                return publish(json!({ "uri": uri, "diagnostics": [] }));
            }
            _ => Ok(()),
        };
        if let Err(Fault(_, cause)) = outcome {
            tell(&format!("{method} is ignored: {cause}\n"));
        }
        Ok(())
    }

    /// `text` points to the file's whole text among the parameters.
    fn update(&mut self, params: &Value, text: &str) -> Result<(), Fault> {
        let uri: String = parameter(params, "/textDocument/uri")?;
        let (version, text) =
            (parameter(params, "/textDocument/version")?, parameter(params, text)?);
        let language = params["textDocument"]["languageId"].as_str().unwrap_or_default();
        let opened = |uri: &String| File::new(uri, language, &self.options);
        self.files.entry(uri).or_insert_with_key(opened).set_text(version, text);
        Ok(())
    }

    fn publish(&mut self) -> io::Result<()> {
        for file in self.files.values_mut().filter(|file| !file.is_published) {
            file.is_published = true;
            let found = contained(|| file.diagnostics(self.client)).unwrap_or_default();
            publish(json!({ "uri": file.uri, "version": file.version, "diagnostics": found }))?;
        }
        Ok(())
    }
}

/// A fault in the analysis of one text costs one answer, not the session.
fn contained<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

fn publish(params: Value) -> io::Result<()> {
    transport::send(Notification::new("textDocument/publishDiagnostics".to_owned(), params))
}
