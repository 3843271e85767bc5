//! What each request answers.

use serde_json::json;

use super::{Editor, each};

#[test]
fn diagnostics_follow_the_text_in_utf16_with_any_line_end() {
    for end in ["\n", "\r\n"] {
        let mut editor =
            Editor::open("p.m02", &format!("\u{feff}\"🐭\" ]{end}\"é{end}🐭\" &SQRTT"));
        let found = editor.client.diagnostics();
        assert_eq!(editor.marking(&found), format!("\u{feff}\"🐭\" «]»{end}\"é{end}🐭\" «&SQRTT»"));
        assert_eq!(each(&found, "severity"), json!([2, 1]));
        editor.client.change("1 + !");
        assert_eq!(each(&editor.client.diagnostics(), "severity"), json!([2]));
        editor.client.change("1 !");
        assert_eq!(editor.client.diagnostics(), json!([]));
    }
}

#[test]
fn a_certain_hint_is_a_quick_fix() {
    for (name, text, fixed) in [
        ("p.m83", "“hi, you” 1 !", "\"hi, you\" 1 !"),
        ("p.m02", "2 &SQRTT !", "2 &SQRT !"),
        ("p.m02", "7 2 &mod !", "7 2 \\ !"),
        ("p.m83", "#Double,4; ! $Double 1% 2 * @", "#Double,4; ! $D 1% 2 * @"),
        ("p.m83", "? -1 * !", "? 0 1 - * !"),
        ("p.m83", "? 5 <= !", "? 5 > 0 = !"),
        ("p.m83", "X 7 : X. !", "7 X: X. !"),
        ("p.m83", "#F,3; ! $F %1 2 * @", "#F,3; ! $F 1% 2 * @"),
        ("p.m83", "?' '\\n' = !", "?' 10 = !"),
        ("p.m83", "5 N: N !", "5 N: N. !"),
        ("p.m02", "1E-12!", "1 12_ &EEX !"),
        ("p.mse", "#A; $A 1 X: X. ! @", "~ mouse2c: dialect=83\n#A; $A 1 X: X. ! @"),
    ] {
        let mut editor = Editor::open(name, text);
        let actions = editor.ask("codeAction");
        assert_eq!(editor.after(&actions[0]["edit"]), fixed);
    }
}

#[test]
fn hover_explains_operators_words_macros_and_variables() {
    let repeat = "\n\n~ Asks until 0.\n$U ( 1% ^ ) 2% @";
    for (name, text, expected) in [
        ("p.m83", "7 2 ¦\\ !".to_owned(), &["( Y X -- ", "emainder"][..]),
        ("p.m02", "2 &SQ¦RT !".to_owned(), &["( X -- ", "square root"]),
        ("p.m83", "#A; $A 1 ¦x: X. @".to_owned(), &["Local"]),
        ("p.m02", "#A; $A 1 x: ¦X. @".to_owned(), &["Global"]),
        ("p.m83", "1 ¦X: #A; $A 2 X: @".to_owned(), &["of the main program", "cannot name it"]),
        (
            "p.m83",
            format!("#¦Until,?,5; !{repeat}"),
            &["Asks until 0.", "leaves 1", "1: by name, because", "2: by value, because"],
        ),
    ] {
        let shown = Editor::open(name, &text).ask("hover")["contents"]["value"].to_string();
        assert!(expected.iter().all(|part| shown.contains(part)), "{text}: {shown}");
    }
    assert_eq!(Editor::open("p.m83", "1 ¦  2").ask("hover"), json!(null));
}

#[test]
fn a_comment_reaches_the_hover_unharmed() {
    let mut editor = Editor::open("p.m83", "#¦F;\n~ a *b* <c> \\\n~ ```\n$F @");
    let shown = editor.ask("hover")["contents"]["value"].take();
    assert!(shown.as_str().unwrap().ends_with("\n\n````text\na *b* <c> \\\n```\n````"), "{shown}");
}

#[test]
fn hints_count_the_stack_where_it_is_known() {
    let text = "1 2 ~ two\n#S;\n? [ 3\n| 4 ]\n( 5\n? ^ )\n$S\n+ @";
    let mut editor = Editor::open("p.m02", text);
    let mut hints = editor.ask("inlayHint");
    for hint in hints.as_array_mut().unwrap() {
        hint["range"] = json!({ "start": hint["position"], "end": hint["position"] });
    }
    assert_eq!(
        editor.with(&hints, |hint, _| format!("«{}»", hint["label"].as_str().unwrap())),
        "1 2«stack 2» ~ two\n#S;«stack 1»\n? [ 3«stack 2»\n| 4 ]«stack 2»\n( 5\n? ^ )\n\
         $S«( 2 -- 1 )»\n+ @«stack 1»"
    );
}

#[test]
fn definition_finds_a_macro_and_where_a_variable_is_set() {
    for (text, expected) in [
        ("#Ad¦d; $B @ $A [ @", "#Add; $B @ «$A» [ @"),
        ("#A; 1 x: $A x. 2 x: x¦. @", "#A; 1 x: $A x. 2 «x»: x. @"),
    ] {
        let mut editor = Editor::open("p.m83", text);
        let found = editor.ask("definition");
        assert_eq!(editor.marking(&json!([found])), expected);
    }
}

#[test]
fn references_follow_the_dialects_scoping() {
    let text = "1 ¦X: #A,X.; $A X. x. \"X\" @";
    for (name, expected) in [
        ("p.m83", "1 «X»: #A,«X».; $A X. x. \"X\" @"),
        ("p.m02", "1 «X»: #A,«X».; $A «X». x. \"X\" @"),
    ] {
        let mut editor = Editor::open(name, text);
        for request in ["references", "documentHighlight"] {
            let found = editor.ask(request);
            assert_eq!(editor.marking(&found), expected);
        }
    }
    let highlights = Editor::open("p.m83", text).ask("documentHighlight");
    assert_eq!(each(&highlights, "kind"), json!([3, 2]));
}

fn renamed(name: &str, text: &str, new_name: &str) -> Result<String, String> {
    let mut editor = Editor::open(name, text);
    editor.attempt("rename", new_name).map(|edit| editor.after(&edit))
}

#[test]
fn rename_changes_every_mention() {
    for (name, text, new_name, expected) in [
        ("p.m83", "#¦Add; #A; $A \"A\" @", "Sum", "#Sum; #Sum; $S \"A\" @"),
        ("p.m83", "? x: #A,x.; $A 1% ¦x: x. ! @", "n", "? x: #A,x.; $A 1% n: n. ! @"),
        ("p.m02", "? ¦X: #A; $A X. 1 + X: X. ! @", "Q", "? Q: #A; $A Q. 1 + Q: Q. ! @"),
        ("p.m79", "¦X ? = X. ! $$", "N", "N ? = N. ! $$"),
        ("p.m83", "? ¦i: i. ! [ i.", "k", "? k: k. ! [ k."),
    ] {
        assert_eq!(renamed(name, text, new_name).as_deref(), Ok(expected));
    }
    let mut editor = Editor::open("p.m83", "#Ad¦d; $A @");
    let range = editor.ask("prepareRename");
    assert_eq!(editor.marking(&json!([{ "range": range }])), "#«Add»; $A @");
}

#[test]
fn rename_refuses_to_change_the_meaning() {
    for (name, text, new_name, reason) in [
        ("p.m83", "1 A: 2 ¦B: A ? + . !", "Z", "array"),
        ("p.m79", "¦B 2 = A 1 + . ! $$", "Z", "address"),
        ("p.m83", "5 ¦B: 1 . !", "Z", "address"),
        ("p.m83", "1 ¦a: 2 b:", "b", "in use"),
        ("p.m02", "#A; $A 1 ¦x: @", "Y", "global"),
        ("p.m83", "#¦A; #B; $A @ $B @", "Bee", "already a macro"),
        ("p.m83", "1 ¦a:", "ab", "single letter"),
        ("p.m83", "#¦A; $A @", "a;", "letters"),
    ] {
        let refusal = renamed(name, text, new_name).unwrap_err();
        assert!(refusal.contains(reason), "{text}: {refusal}");
    }
}

#[test]
fn completion_offers_words_and_macros() {
    let mut editor = Editor::open("p.mse", "2 &SQ¦");
    let words = editor.ask("completion");
    let root = words.as_array().unwrap().iter().find(|item| item["label"] == "&SQRT").unwrap();
    assert_eq!(editor.marking(&json!([root["textEdit"]])), "2 «&SQ»");
    let macros = Editor::open("p.m83", "#Add; [ #¦\n$A @\n$B 1% n: @").ask("completion");
    assert_eq!(each(&macros, "detail"), json!(["#Add;", "#B,n;"]));
    for in_string in ["\"&¦\"", "1 &F\" open\n3 &¦"] {
        assert_eq!(Editor::open("p.m02", in_string).ask("completion"), json!(null));
    }
}

#[test]
fn signature_help_follows_the_commas() {
    let help =
        Editor::open("p.m83", "#Gcd, #Gcd,1,2;, ¦\n$G 1% a: 2% b: a. @").ask("signatureHelp");
    assert_eq!(help["signatures"][0]["label"], "#Gcd,a,b;");
    assert_eq!(each(&help["signatures"][0]["parameters"], "label"), json!([[5, 6], [7, 8]]));
    assert_eq!(help["activeParameter"], 1);
}

#[test]
fn symbols_and_folds_outline_the_program() {
    let mut editor = Editor::open("p.m83", "#Add;\n\n~ Adds.\n~ Really.\n$A (\n0 ^ )\n@\n$B [ @");
    let symbols = editor.ask("documentSymbol");
    assert_eq!(each(&symbols, "name"), json!(["Add", "B"]));
    assert_eq!(symbols[0]["detail"], "Adds.");
    assert!(editor.marking(&symbols).ends_with("«$A (\n0 ^ )\n@»\n«$B [ @»"));
    let folds = editor.ask("foldingRange");
    assert_eq!(
        [each(&folds, "startLine"), each(&folds, "endLine")],
        [json!([4, 4, 2]), json!([6, 5, 3])]
    );
}

#[test]
fn semantic_tokens_follow_the_dialect() {
    let data =
        |name| Editor::open(name, "\"🐭\r\nb\" 'c 1").ask("semanticTokens/full")["data"].take();
    let text = [[0, 0, 3, 1, 0], [1, 0, 2, 1, 0]].concat();
    assert_eq!(data("p.m83"), json!([&text[..], &[0, 3, 2, 1, 0], &[0, 3, 1, 0, 0]].concat()));
    assert_eq!(data("p.m79"), json!([&text[..], &[0, 3, 4, 2, 0]].concat()));
}
