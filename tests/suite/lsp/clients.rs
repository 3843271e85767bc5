//! Editors differ in what they can show, and in how they name a file.

use serde_json::{Value, json};

use super::{Client, Editor, each};

fn dialect(client: &mut Client) -> Value {
    let params = json!({ "textDocument": { "uri": client.uri } });
    client.exchange("mouse2c/dialect", params)["result"].take()
}

#[test]
fn a_uri_comes_back_as_it_was_written() {
    for uri in ["file:///[old]/a b.m79", "file:///c#/%zz/é.M79", "git:/a.m79?{\"ref\":\"1.0\"}"] {
        let mut client = Client::start(json!({}), uri, "mouse", "#A; ] $A @");
        assert_eq!(client.receive(|_| true)["params"]["uri"], uri);
        let at = json!({ "position": { "line": 0, "character": 1 }, "newName": "B" });
        assert_eq!(client.ask("definition", at.clone()).unwrap()["uri"], uri);
        assert!(client.ask("rename", at).unwrap()["changes"][uri].is_array());
        assert_eq!(dialect(&mut client)["name"], "79");
    }
}

#[test]
fn the_language_mode_counts_as_an_extension() {
    for (uri, language, text, name, marker) in [
        ("untitled:1", "mouse79", "1 !", "79", "'"),
        ("file:///a.m83", "mouse79", "1 !", "79", "'"),
        ("untitled:1", "mouse79", "~ mouse2c: dialect=2002", "2002", "~"),
        ("file:///a.mse", "mouse", "X 7 = X. !", "79", "'"),
        ("file:///a.mse", "mouse", "1 !", "83", "~"),
    ] {
        let mut client = Client::start(json!({}), uri, language, "");
        client.change(text);
        assert_eq!(dialect(&mut client), json!({ "name": name, "commentMarker": marker }));
    }
}

#[test]
fn a_client_gets_only_what_it_can_show() {
    let text = "#Add,1; #Also,2;\n~ a *b*\n~ `c`\n$A 1% n:\n@";
    let capabilities =
        json!({ "textDocument": { "hover": 7, "foldingRange": { "rangeLimit": 1 } } });
    let client = Client::start(capabilities, "file:///p.m83", "mouse", text);
    let cursor = json!({ "line": 0, "character": 1 });
    let mut plain = Editor { client, text: text.to_owned(), cursor };
    let mut rich = Editor::open("p.m83", &text.replacen('#', "#¦", 1));

    let [found, rich_found] = [&mut plain, &mut rich].map(|it| it.client.diagnostics()[0].take());
    assert!(found["message"].as_str().unwrap().contains("\n1:1: its other name\n"), "{found}");
    assert_eq!(found["relatedInformation"], json!(null));
    assert_eq!(each(&rich_found["relatedInformation"], "message"), json!(["its other name"]));

    let hover = plain.ask("hover")["contents"].take();
    assert_eq!(hover["kind"], "plaintext");
    assert!(hover["value"].as_str().unwrap().contains("leaves 0\n\na *b*\n`c`\n\n"), "{hover}");
    assert!(plain.ask("completion")[0]["documentation"].is_string());
    assert_eq!(rich.ask("completion")[0]["documentation"]["kind"], "markdown");
    let signature = plain.ask("signatureHelp")["signatures"][0].take();
    assert!(signature["documentation"].is_string() && signature["parameters"][0]["label"] == "n");
    assert_eq!(plain.ask("documentSymbol")[0]["location"]["uri"], "file:///p.m83");

    let folds = [&mut plain, &mut rich].map(|it| it.ask("foldingRange").as_array().unwrap().len());
    assert_eq!(folds, [1, 2]);
    for (provider, simple) in [("codeActionProvider", false), ("renameProvider", true)] {
        assert_eq!(plain.client.offered[provider], simple);
        assert!(rich.client.offered[provider].is_object());
    }
}
