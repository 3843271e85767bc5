//! `mouse2c lsp`: a language server on standard input and output.
//!
//! It keeps the open files and answers from `ide`. Only this folder knows of the protocol.

mod file;
mod requests;
mod transport;

use std::collections::HashMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Notification as Notice,
    PublishDiagnostics,
};
use lsp_types::{PublishDiagnosticsParams, Uri};
use serde_json::{Value, json};

use super::args::Common;
use super::{Refusal, Status, printed, tell};
use crate::Options;
use file::File;

type Answer = Result<Value, (ErrorCode, String)>;

pub(super) fn serve(common: &Common) -> Result<Status, Refusal> {
    let messages = transport::read_in_background();
    let mut server = Server { options: common.options(), files: HashMap::new(), stage: Stage::New };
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

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    New,
    Serving,
    ShutDown,
}

struct Server {
    options: Options,
    /// By their URIs.
    files: HashMap<String, File>,
    stage: Stage,
}

impl Server {
    fn request(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        let answer = match (self.stage, method.as_str()) {
            (Stage::New, "initialize") => {
                self.stage = Stage::Serving;
                let about = json!({ "name": "mouse2c", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "capabilities": requests::capabilities(), "serverInfo": about }))
            }
            (Stage::New, _) => {
                Err((ErrorCode::ServerNotInitialized, "`initialize` comes first".into()))
            }
            (Stage::ShutDown, _) => {
                Err((ErrorCode::InvalidRequest, "the server has shut down".into()))
            }
            (_, "shutdown") => {
                self.publish()?;
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            _ => {
                let file =
                    params["textDocument"]["uri"].as_str().and_then(|uri| self.files.get(uri));
                let answer = contained(|| requests::answer(&method, params.clone(), file));
                answer
                    .unwrap_or_else(|| Err((ErrorCode::InternalError, "mouse2c has a bug".into())))
            }
        };
        transport::send(match answer {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        })
    }

    fn notice(&mut self, notice: Notification) -> io::Result<()> {
        match notice.method.as_str() {
            DidOpenTextDocument::METHOD
                if let Some(opened) = read::<DidOpenTextDocument>(&notice) =>
            {
                let opened = opened.text_document;
                self.set(opened.uri, opened.version, opened.text);
            }
            DidChangeTextDocument::METHOD
                if let Some(mut edit) = read::<DidChangeTextDocument>(&notice) =>
            {
                if let Some(whole) = edit.content_changes.pop() {
                    self.set(edit.text_document.uri, edit.text_document.version, whole.text);
                }
            }
            DidCloseTextDocument::METHOD
                if let Some(closed) = read::<DidCloseTextDocument>(&notice) =>
            {
                self.files.remove(closed.text_document.uri.as_str());
                publish(PublishDiagnosticsParams::new(closed.text_document.uri, Vec::new(), None))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn set(&mut self, uri: Uri, version: i32, text: String) {
        self.files
            .insert(uri.as_str().to_owned(), File::new(uri, version, text, self.options.clone()));
    }

    fn publish(&mut self) -> io::Result<()> {
        for file in self.files.values_mut().filter(|file| !file.is_published) {
            file.is_published = true;
            let diagnostics = contained(|| file.diagnostics()).unwrap_or_default();
            publish(PublishDiagnosticsParams::new(
                file.uri.clone(),
                diagnostics,
                Some(file.version),
            ))?;
        }
        Ok(())
    }
}

/// A fault in the analysis of one text costs one answer, not the session.
fn contained<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

fn read<N: Notice>(notice: &Notification) -> Option<N::Params> {
    let complain =
        |cause: &serde_json::Error| tell(&format!("{} is ignored: {cause}\n", N::METHOD));
    serde_json::from_value(notice.params.clone()).inspect_err(complain).ok()
}

fn publish(params: PublishDiagnosticsParams) -> io::Result<()> {
    transport::send(Notification::new(PublishDiagnostics::METHOD.to_owned(), params))
}
