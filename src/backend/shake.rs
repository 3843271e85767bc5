//! Picks the parts of a runtime that some generated code uses.
//!
//! A runtime file is a series of items with blank lines between them. An item is kept if
//! something kept mentions a name it defines, so there is no list of dependencies to maintain.

use std::collections::{HashMap, HashSet};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Language {
    C,
    Rust,
}

/// The items of `files` that `code` needs, in their original order.
pub(super) fn needed(files: &[&'static str], language: Language, code: &str) -> String {
    let items: Vec<(usize, &str)> = (files.iter().enumerate())
        .flat_map(|(file, text)| {
            split_items(text, language).into_iter().map(move |item| (file, item))
        })
        .collect();
    let mut definers: HashMap<&str, Vec<usize>> = HashMap::new();
    let mut is_preamble = Vec::new();
    for (index, (_, item)) in items.iter().enumerate() {
        let names: Vec<_> = item.lines().filter_map(|line| defined_name(line, language)).collect();
        is_preamble.push(names.is_empty());
        names.into_iter().for_each(|name| definers.entry(name).or_default().push(index));
    }

    let (mut kept, mut pending) = (vec![false; items.len()], vec![code]);
    while let Some(text) = pending.pop() {
        for name in identifiers(text) {
            for index in definers.remove(name).unwrap_or_default() {
                if !std::mem::replace(&mut kept[index], true) {
                    pending.push(items[index].1);
                }
            }
        }
    }

    // A C file's opening comment and includes come along with any of its items.
    let files_used: HashSet<_> =
        items.iter().zip(&kept).filter(|(_, kept)| **kept).map(|(item, _)| item.0).collect();
    let mut printed = HashSet::new();
    let chosen = items.iter().enumerate().filter(|&(index, &(file, item))| {
        (kept[index] || is_preamble[index] && language == Language::C && files_used.contains(&file))
            && printed.insert(item)
    });
    let (imports, rest): (Vec<_>, Vec<_>) =
        chosen.map(|(_, item)| item.1).partition(|item| item.starts_with("use "));
    let imports = imports.join("\n");
    [imports.as_str()]
        .into_iter()
        .filter(|text| !text.is_empty())
        .chain(rest)
        .collect::<Vec<_>>()
        .join("\n\n")
}

fn split_items(text: &str, language: Language) -> Vec<&str> {
    let (mut items, mut start) = (Vec::new(), 0);
    let gaps = text.match_indices("\n\n").map(|(index, _)| index);
    // An indented line after a gap is still inside an `impl`.
    for end in
        gaps.filter(|&index| !text[index + 2..].starts_with(' ')).chain([text.trim_end().len()])
    {
        let item = text[start..end].trim();
        match language == Language::Rust && item.starts_with("use ") {
            true => items.extend(item.lines().filter(|line| line.starts_with("use std::"))),
            false => items.push(item),
        }
        start = end;
    }
    items
}

/// The name that an unindented line defines; for an `impl`, the type that it belongs to.
fn defined_name(line: &str, language: Language) -> Option<&str> {
    let last_word = |text| words(text).last();
    match language {
        Language::C if line.starts_with("#define ") => words(line).nth(1),
        Language::C if line.starts_with("static ") => match line.split_once("(*") {
            Some((before, pointer)) if !before.contains('(') => words(pointer).next(),
            _ => last_word(line.split(['(', '[', '=', ';']).next()?),
        },
        Language::C if line.ends_with(';') && line.starts_with(['}', 't']) => last_word(line),
        Language::C => None,
        Language::Rust if line.starts_with("use ") => last_word(line),
        Language::Rust if line.starts_with("impl") => {
            let target = line
                .split_once(" for ")
                .or(line.split_once("> "))
                .map_or(&line[4..], |(_, target)| target);
            words(target.split('<').next()?).next()
        }
        Language::Rust if line.starts_with([' ', '/', '#']) => None,
        Language::Rust => words(line)
            .skip_while(|word| !["fn", "struct", "enum", "type", "const"].contains(word))
            .nth(1),
    }
}

fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_word_character(c)).filter(|word| !word.is_empty())
}

/// The names that code mentions: not in strings or comments, and not as members.
fn identifiers(mut code: &str) -> HashSet<&str> {
    let mut found = HashSet::new();
    let word_length = |text: &str| text.find(|c| !is_word_character(c)).unwrap_or(text.len());
    while let Some(first) = code.chars().next() {
        let through =
            |end: &str| code[2..].find(end).map_or(code.len(), |index| 2 + index + end.len());
        let length = match code.as_bytes() {
            [b'/', b'/', ..] => through("\n"),
            [b'/', b'*', ..] => through("*/"),
            [b'\'', b'"', b'\'', ..] => 3,
            [b'"', ..] => string_length(code),
            [b'.', b'.', ..] => 2,
            [b'.', ..] => 1 + word_length(&code[1..]),
            [b'-', b'>', ..] => 2 + word_length(&code[2..]),
            _ if is_word_character(first) => {
                found.insert(&code[..word_length(code)]);
                word_length(code)
            }
            _ => first.len_utf8(),
        };
        code = &code[length..];
    }
    found
}

fn string_length(code: &str) -> usize {
    let mut escaped = true;
    let closing = code.bytes().position(|byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    });
    closing.map_or(code.len(), |index| index + 1)
}
