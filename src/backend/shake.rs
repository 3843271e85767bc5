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

/// A runtime, cut into items.
pub(super) struct Runtime {
    language: Language,
    /// Each with the index of its file.
    items: Vec<(usize, &'static str)>,
    definers: HashMap<&'static str, Vec<usize>>,
}

impl Runtime {
    pub fn new(files: &[&'static str], language: Language) -> Self {
        let split =
            |(file, text)| split_items(text, language).into_iter().map(move |item| (file, item));
        let items: Vec<_> = files.iter().copied().enumerate().flat_map(split).collect();
        let mut definers: HashMap<_, Vec<_>> = HashMap::new();
        for (index, (_, item)) in items.iter().enumerate() {
            let names = item.lines().filter_map(|line| defined_name(line, language));
            names.for_each(|name| definers.entry(name).or_default().push(index));
        }
        Self { language, items, definers }
    }

    pub fn defines(&self, name: &str) -> bool {
        self.definers.contains_key(name)
    }

    /// The items that `code` needs, in their original order: those of the first `split` files,
    /// and those of the rest.
    pub fn needed(&self, code: &str, split: usize) -> [String; 2] {
        let (mut kept, mut pending) = (vec![false; self.items.len()], vec![code]);
        while let Some(text) = pending.pop() {
            for &index in
                identifiers(text).iter().filter_map(|name| self.definers.get(name)).flatten()
            {
                if !std::mem::replace(&mut kept[index], true) {
                    pending.push(self.items[index].1);
                }
            }
        }
        // A C file's directives come along with any of its items.
        let used: HashSet<_> =
            self.items.iter().zip(&kept).filter(|each| *each.1).map(|(item, _)| item.0).collect();
        let is_directive = |item: &str| {
            self.language == Language::C
                && item.contains('#')
                && item.lines().all(|line| defined_name(line, Language::C).is_none())
        };
        let (mut printed, mut texts) = (HashSet::new(), [String::new(), String::new()]);
        let mut chosen: Vec<_> = (self.items.iter().zip(kept))
            .filter(|&(&(file, item), kept)| {
                (kept || used.contains(&file) && is_directive(item)) && printed.insert(item)
            })
            .map(|(item, _)| *item)
            .collect();
        chosen.sort_by_key(|(_, item)| !item.starts_with("use "));
        for (file, item) in chosen {
            let text = &mut texts[usize::from(file >= split)];
            let follows_line = text.trim_end().rsplit('\n').next().is_some_and(is_one_liner);
            let gap = if text.is_empty() {
                ""
            } else if follows_line && is_one_liner(item) {
                "\n"
            } else {
                "\n\n"
            };
            text.extend([gap, item]);
        }
        texts
    }
}

/// A `use`, or a prototype.
fn is_one_liner(item: &str) -> bool {
    !item.contains('\n')
        && (item.starts_with("use ") || item.ends_with(");") && !item.starts_with([' ', '#']))
}

fn split_items(text: &str, language: Language) -> Vec<&str> {
    let (mut items, mut start) = (Vec::new(), 0);
    let gaps = text.match_indices("\n\n").map(|(index, _)| index);
    // An indented line after a gap is still inside an `impl`.
    for end in
        gaps.filter(|&index| !text[index + 2..].starts_with(' ')).chain([text.trim_end().len()])
    {
        let item = text[start..end].trim();
        let is_list = !item.contains(['{', '#'])
            && item.lines().filter(|line| line.ends_with(';')).count() > 1;
        match language {
            Language::Rust if item.starts_with("use ") => {
                items.extend(item.lines().filter(|line| line.starts_with("use std::")));
            }
            Language::C if is_list => items.extend(item.lines().filter(|line| line.ends_with(';'))),
            _ => items.push(item),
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
        Language::C if line.starts_with('}') => last_word(line),
        Language::C if !line.starts_with(|c: char| c.is_ascii_alphabetic()) => None,
        Language::C if line.ends_with("struct {") => None,
        Language::C => match line.split_once("(*") {
            Some((before, pointer)) if !before.contains('(') => words(pointer).next(),
            _ => last_word(line.split(['(', '[', '=', ';', ',', '{']).next()?),
        },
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

pub(super) fn string_length(code: &str) -> usize {
    let mut escaped = true;
    let closing = code.bytes().position(|byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    });
    closing.map_or(code.len(), |index| index + 1)
}
