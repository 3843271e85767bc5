//! The language server, through the real binary.

mod client;
mod clients;
mod neovim;
mod requests;
mod robustness;

use client::Client;
use serde_json::{Value, json};

/// A file with a cursor in it.
struct Editor {
    client: Client,
    text: String,
    cursor: Value,
}

impl Editor {
    /// `¦` marks the cursor.
    fn open(name: &str, marked: &str) -> Self {
        let (text, before) = (marked.replace('¦', ""), marked.split('¦').next().unwrap());
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let cursor = json!({ "line": before.matches('\n').count(), "character": character });
        Self { client: Client::open(name, &text), text, cursor }
    }

    /// With every parameter that any request needs.
    fn attempt(&mut self, request: &str, new_name: &str) -> Result<Value, String> {
        let [start, end] = [0, 9999].map(|line| json!({ "line": line, "character": 0 }));
        let params = json!({
            "position": self.cursor,
            "range": { "start": start, "end": end },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false },
            "newName": new_name,
        });
        self.client.ask(request, params)
    }

    fn ask(&mut self, request: &str) -> Value {
        self.attempt(request, "").unwrap()
    }

    fn offset(&self, position: &Value) -> usize {
        let [line, units] =
            ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
        let start: usize = self.text.split_inclusive('\n').take(line).map(str::len).sum();
        let before: Vec<_> = self.text[start..].encode_utf16().take(units).collect();
        start + String::from_utf16(&before).unwrap().len()
    }

    /// The text with the `range` of each item replaced by what `new` makes of it.
    fn with(&self, items: &Value, new: impl Fn(&Value, &str) -> String) -> String {
        let mut text = self.text.clone();
        for item in items.as_array().unwrap().iter().rev() {
            let [start, end] = ["start", "end"].map(|key| self.offset(&item["range"][key]));
            text.replace_range(start..end, &new(item, &self.text[start..end]));
        }
        text
    }

    fn marking(&self, items: &Value) -> String {
        self.with(items, |_, old| format!("«{old}»"))
    }

    fn after(&self, edit: &Value) -> String {
        self.with(&edit["changes"][&self.client.uri], |edit, _| {
            edit["newText"].as_str().unwrap().into()
        })
    }
}

/// One field of each item.
fn each(items: &Value, key: &str) -> Value {
    items.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}
