//! The server goes on, whatever it is sent.

use std::io::Write;

use serde_json::json;

use super::{Editor, each};
use crate::support::programs_in;

const REQUESTS: [&str; 12] = [
    "codeAction",
    "hover",
    "inlayHint",
    "definition",
    "references",
    "documentHighlight",
    "prepareRename",
    "completion",
    "signatureHelp",
    "documentSymbol",
    "foldingRange",
    "semanticTokens/full",
];

fn ask_everything(editor: &mut Editor) {
    REQUESTS.into_iter().for_each(|request| _ = editor.ask(request));
    assert_ne!(editor.attempt("rename", "Q"), Err("mouse2c has a bug".to_owned()));
}

#[test]
fn every_request_is_answered_in_a_half_written_program() {
    for path in programs_in("examples") {
        let whole = std::fs::read_to_string(&path).unwrap();
        let mut editor = Editor::open(path.file_name().unwrap().to_str().unwrap(), "");
        for (cut, _) in whole.char_indices().step_by(23) {
            let (before, after) = whole.split_at(cut);
            let character = before.rsplit('\n').next().unwrap().len();
            editor.cursor = json!({ "line": before.matches('\n').count(), "character": character });
            let later_lines = after.find('\n').map_or("", |end| &after[end..]);
            for text in [before.to_owned(), format!("{before}{later_lines}")] {
                editor.client.change(&text);
                ask_everything(&mut editor);
            }
        }
    }
}

#[test]
fn a_bad_message_gets_an_error() {
    let mut editor = Editor::open("p.m83", "1 ¦!");
    let client = &mut editor.client;
    for body in ["{", "[]", "", "{\"id\":{}}"] {
        client.send(body);
        assert_eq!(client.receive(|message| message["error"].is_object())["error"]["code"], -32700);
    }
    client
        .input
        .write_all(b"\xff\r\nContent-Length: many\r\n\r\n{}Content-Length: 99999999999999\r\n\r\n")
        .unwrap();
    client.notify("textDocument/didChange", json!(7));
    assert_eq!(client.exchange("mouse/squeak", json!({}))["error"]["code"], -32601);
    assert_eq!(client.exchange("textDocument/hover", json!({}))["error"]["code"], -32602);
    assert!(editor.ask("hover").is_object());

    editor.cursor = json!({ "line": u32::MAX, "character": u32::MAX });
    ask_everything(&mut editor);
    editor.client.uri = "file:///never-opened.m83".to_owned();
    assert_eq!(editor.ask("hover"), json!(null));
}

#[test]
fn a_huge_file_gets_its_errors() {
    for text in
        [")".repeat(1 << 18), "[".repeat(1 << 20), "#A,".repeat(1 << 16), "1 ".repeat(3 << 20)]
    {
        let mut editor = Editor::open("p.mse", &format!("¦{text}"));
        assert_eq!(each(&editor.client.diagnostics(), "severity")[0], 1);
        ask_everything(&mut editor);
    }
}

#[test]
fn closing_a_file_clears_its_diagnostics() {
    let Editor { mut client, .. } = Editor::open("p.m83", "]");
    assert_ne!(client.diagnostics(), json!([]));
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": client.uri } }));
    assert_eq!(client.receive(|_| true)["params"]["diagnostics"], json!([]));
}

#[test]
fn the_status_says_whether_it_was_shut_down() {
    for status in [0, 1] {
        let Editor { mut client, .. } = Editor::open("p.m83", "");
        if status == 0 {
            client.exchange("shutdown", json!(null));
        }
        client.notify("exit", json!(null));
        assert_eq!(client.server.wait().unwrap().code(), Some(status));
    }
}
