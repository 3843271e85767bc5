//! Times the language server's answers to an edit, through the real binary.

#[path = "../tests/suite/lsp/client.rs"]
mod client;

use std::time::Instant;

use client::Client;
use serde_json::json;

/// Twenty-five macros that loop, branch, index an array and call each other.
fn program(lines: usize) -> String {
    let mut text = "? N: #A,N.,N. 1 +; ! \"!\"\n".to_owned();
    for (name, next) in ('A'..='Y').zip('B'..) {
        text += &format!("~ Step {name}.\n${name} 1% n: 0 s:\n");
        for k in 0..lines / 100 {
            text += &format!(
                "  0 i: ( i. n. < ^  ~ pass {k}\n    i. 1000 + . {k} * s. + s:\n    \
                 s. 7 \\ 0 = [ #{next},i.,2%; | 2% ] i. 1000 + :\n    i. 1 + i: )\n"
            );
        }
        text += "  s. @\n";
    }
    text + "$Z 1% 2% + @\n"
}

/// From an edit until the diagnostics and what an editor then asks for have all come; the median.
fn milliseconds(text: &str, typed: &str) -> f64 {
    let mut client = Client::open("p.mse", text);
    let middle = text.len() / 2 + text[text.len() / 2..].find('\n').expect("it has more lines");
    let [start, end] =
        [0, text.lines().count()].map(|line| json!({ "line": line, "character": 0 }));
    let params = json!({ "position": start, "range": { "start": start, "end": end } });
    let mut edit = |blanks: usize| {
        let edited = [&text[..middle], &" ".repeat(blanks), typed, &text[middle..]].concat();
        let clock = Instant::now();
        client.change(&edited);
        client.diagnostics();
        for request in ["semanticTokens/full", "inlayHint", "foldingRange", "documentSymbol"] {
            client.ask(request, params.clone()).expect(request);
        }
        clock.elapsed().as_secs_f64() * 1000.0
    };
    let mut times: Vec<_> = (1..=21).map(&mut edit).collect();
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn main() {
    println!("| program | time | over 200 lines |\n|---|--:|--:|");
    for (state, typed) in [("correct", "\"a\""), ("half written", "[ #B, &")] {
        let [short, long] = [200, 2000].map(|lines| milliseconds(&program(lines), typed));
        println!("| 2,000 lines, {state} | {long:.0} ms | {:.1} |", long / short);
    }
}
