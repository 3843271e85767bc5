//! Picks the items of a runtime that a program needs.
//!
//! A runtime's file is a series of paragraphs. Those that can be embedded start with a marker:
//!
//! ```text
//! //: divide needs subtract        an item that defines `divide`, and uses `subtract`
//! //: finish when get and peek     an item that comes by itself once both of those have
//! //: each line needs position     a list of prototypes or imports, each an item of its own
//! //: preamble                     comes with any other item of its file
//! ```
//!
//! In C, a line that ends in `//? name` is there only for a program that needs `name` anyway.

use std::collections::{BTreeSet, HashMap, HashSet};

pub(crate) struct Runtime {
    pub items: Vec<Item>,
    /// A C function has two: its prototype and its definition.
    definers: HashMap<&'static str, Vec<usize>>,
}

pub(crate) struct Item {
    /// An index into the files that the runtime was made from.
    pub file: usize,
    /// None for a preamble.
    pub names: Vec<&'static str>,
    pub needs: Vec<&'static str>,
    /// It comes with these together.
    when: Option<(&'static str, &'static str)>,
    pub text: &'static str,
}

impl Runtime {
    pub fn new(files: &[&'static str]) -> Self {
        let mut items = Vec::new();
        for (file, text) in files.iter().enumerate() {
            for marked in text.split("//: ").skip(1) {
                let (marker, rest) = marked.split_once('\n').expect("an item follows its marker");
                let (names, needs) = marker.split_once(" needs ").unwrap_or((marker, ""));
                let needs = Vec::from_iter(needs.split_whitespace());
                let (names, when) = names.split_once(" when ").unwrap_or((names, ""));
                let when = when.split_once(" and ");
                let item = |names, text| Item { file, names, needs: needs.clone(), when, text };
                // An indented line after a gap is still inside an `impl`.
                let end = rest
                    .match_indices("\n\n")
                    .find(|(index, _)| !rest[index + 2..].starts_with(' '));
                let text = rest[..end.map_or(rest.len(), |(index, _)| index)].trim_end();
                match names {
                    "preamble" => items.push(item(Vec::new(), text)),
                    "each line" => items.extend(
                        text.lines().filter_map(|line| Some(item(vec![declared_by(line)?], line))),
                    ),
                    _ => items.push(item(names.split(' ').collect(), text)),
                }
            }
        }
        let mut definers: HashMap<_, Vec<_>> = HashMap::new();
        for (index, item) in items.iter().enumerate() {
            item.names.iter().for_each(|&name| definers.entry(name).or_default().push(index));
        }
        Self { items, definers }
    }

    pub fn defines(&self, name: &str) -> bool {
        self.definers.contains_key(name)
    }

    /// The items that define `names`, and all that those need, in their original order.
    pub fn needed<'n>(&self, names: impl IntoIterator<Item = &'n str>) -> Vec<&Item> {
        let (mut kept, mut pending) = (BTreeSet::new(), Vec::from_iter(names));
        while let Some(name) = pending.pop() {
            let definers =
                self.definers.get(name).unwrap_or_else(|| panic!("the runtime has no `{name}`"));
            for &index in definers.iter().filter(|&&index| kept.insert(index)) {
                pending.extend(&self.items[index].needs);
            }
            if pending.is_empty() {
                let has = |name| self.definers[name].iter().any(|index| kept.contains(index));
                let is_due = |item: &&Item| {
                    item.when
                        .is_some_and(|(one, other)| has(one) && has(other) && !has(item.names[0]))
                };
                pending.extend(self.items.iter().filter(is_due).map(|item| item.names[0]));
            }
        }
        let (files, mut seen): (HashSet<_>, _) =
            (kept.iter().map(|&index| self.items[index].file).collect(), HashSet::new());
        let is_wanted = |(index, item): &(usize, &Item)| {
            kept.contains(index) || item.names.is_empty() && files.contains(&item.file)
        };
        self.items
            .iter()
            .enumerate()
            .filter(is_wanted)
            .map(|(_, item)| item)
            .filter(|item| seen.insert(item.text))
            .collect()
    }
}

/// The name in a prototype or an import.
fn declared_by(line: &str) -> Option<&str> {
    line.strip_suffix(';')?.split('(').next()?.rsplit([' ', '*', ':']).next()
}

/// With a blank line between two items, unless both are one line long.
pub(super) fn joined<'i>(items: impl IntoIterator<Item = &'i Item>) -> String {
    let (mut text, mut follows_a_line) = (String::new(), true);
    for item in items {
        let is_a_line = !item.text.contains('\n');
        text.extend((!(text.is_empty() || is_a_line && follows_a_line)).then_some('\n'));
        text.extend([item.text, "\n"]);
        follows_a_line = is_a_line;
    }
    text
}

/// The text of items, less the lines that serve none of those `present`.
pub(crate) fn pruned(text: &str, present: &[&Item]) -> String {
    lines_for(text, |name| present.iter().any(|item| item.names.contains(&name)))
}

/// A runtime's file as it is handed out whole.
pub(super) fn without_markers(file: &str) -> String {
    lines_for(file, |_| true)
}

fn lines_for(text: &str, is_present: impl Fn(&str) -> bool) -> String {
    let kept = text.lines().filter_map(|line| match line.split_once(" //? ") {
        Some((code, name)) => is_present(name).then_some(code),
        None => Some(line).filter(|line| !line.starts_with("//: ")),
    });
    kept.flat_map(|line| [line, "\n"]).collect()
}
