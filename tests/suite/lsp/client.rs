//! An editor's end of the protocol, talking to the real binary about one file.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

pub struct Client {
    pub server: Child,
    pub input: ChildStdin,
    output: BufReader<ChildStdout>,
    pub uri: String,
    version: u32,
    /// The server's capabilities.
    pub offered: Value,
}

impl Client {
    /// As an editor that has every capability.
    pub fn open(name: &str, text: &str) -> Self {
        let formats = json!(["markdown", "plaintext"]);
        let capabilities = json!({ "textDocument": {
            "hover": { "contentFormat": formats },
            "completion": { "completionItem": { "documentationFormat": formats } },
            "signatureHelp": { "signatureInformation": {
                "documentationFormat": formats,
                "parameterInformation": { "labelOffsetSupport": true },
            } },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "publishDiagnostics": { "relatedInformation": true },
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } },
            "rename": { "prepareSupport": true },
        } });
        Self::start(capabilities, &format!("file:///{name}"), "mouse", text)
    }

    pub fn start(capabilities: Value, uri: &str, language: &str, text: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mouse2c"));
        command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut server = command.spawn().unwrap();
        let (input, output) = (server.stdin.take().unwrap(), server.stdout.take().unwrap());
        let (output, uri) = (BufReader::new(output), uri.to_owned());
        let mut client = Self { server, input, output, uri, version: 1, offered: Value::Null };
        let mut answer = client.exchange("initialize", json!({ "capabilities": capabilities }));
        client.offered = answer["result"]["capabilities"].take();
        client.notify("initialized", json!({}));
        let file = json!({ "uri": client.uri, "languageId": language, "version": 1, "text": text });
        client.notify("textDocument/didOpen", json!({ "textDocument": file }));
        client
    }

    pub fn change(&mut self, text: &str) {
        self.version += 1;
        let file = json!({ "uri": self.uri, "version": self.version });
        let change = json!({ "textDocument": file, "contentChanges": [{ "text": text }] });
        self.notify("textDocument/didChange", change);
    }

    /// Those of the latest text. No request may come between it and this.
    pub fn diagnostics(&mut self) -> Value {
        let version = self.version;
        self.receive(|message| message["params"]["version"] == version)["params"]["diagnostics"]
            .take()
    }

    /// The result of a `textDocument/` request, or the message of its error.
    pub fn ask(&mut self, request: &str, mut params: Value) -> Result<Value, String> {
        params["textDocument"] = json!({ "uri": self.uri });
        let mut answer = self.exchange(&format!("textDocument/{request}"), params);
        match answer["error"]["message"].as_str() {
            Some(message) => Err(message.to_owned()),
            None => Ok(answer["result"].take()),
        }
    }

    pub fn exchange(&mut self, method: &str, params: Value) -> Value {
        self.send(
            &json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }).to_string(),
        );
        self.receive(|message| message["id"] == 1)
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    pub fn send(&mut self, body: &str) {
        write!(self.input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    pub fn receive(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let mut header = String::new();
            self.output
                .read_line(&mut header)
                .and_then(|_| self.output.read_line(&mut header))
                .unwrap();
            let length =
                header.trim().strip_prefix("Content-Length: ").expect("the server has ended");
            let mut body = vec![0; length.parse().unwrap()];
            self.output.read_exact(&mut body).unwrap();
            let message = serde_json::from_slice(&body).unwrap();
            if is_wanted(&message) {
                return message;
            }
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}
