//! Programs over a small alphabet of troublemakers: reads, prints, stops, failing divisions,
//! addresses that are also variables, calls and parameters.
//!
//! The programs of each size can be counted, so they are numbered, and made from their numbers.

use fastrand::Rng;

use super::{inputs, limits, pick};
use crate::validate::judge::Trial;
use crate::{Dialect, Options};

const VALUE: char = '□';
const ADDRESS: char = '△';
const ACTION: char = '○';
const PROGRAM: char = '☆';

/// What each hole can be filled with. In a first call, `e` is cell 30 and `z 1 +` is the next
/// call's `a`.
#[rustfmt::skip]
const GRAMMAR: [(char, &[&str]); 4] = [
    (VALUE, &[
        "?", "0", "5", "a.", "e.", "A.", "1%", "2%", "#G,1%;", "e", "△ .", "5 □ /", "□ 1 -",
        "□ □ +", "□ □ *", "□ □ <", "□ □ \\", "□ [ □ | □ ]", "○ □", "#M,□,□;", "#G,□;",
    ]),
    (ADDRESS, &["a", "e", "A", "30", "z 1 +", "a 26 -", "□", "100 □ +"]),
    (ACTION, &[
        "\"x\"", "? [ $ ]", "1% a:", "2% e:", "□ !", "□ a:", "□ A:", "□ △ :", "□ [ ○ ]", "□ [ 5 @ ]",
        "○ ○", "( ? ^ ○ )", "( □ ^ ○ ? ^ )", "0 a: ( a. □ < ^ ○ a. 1 + a: )",
    ]),
    (PROGRAM, &[
        "#M,□,□; ! $M □ @ $G □ @",
        "#M,□,□; ! $M ○ 2% @ $G □ @",
        "( ? ^ #M,□,5; ! ) $M ○ e. @ $G a. @",
        "○ □ ! $M □ @ $G □ @",
    ]),
];

const LARGEST: usize = 12;

pub(in crate::validate) struct Programs {
    /// For each kind of hole and each size, how many ways there are to fill it.
    counts: [Vec<u128>; GRAMMAR.len()],
}

fn kind_of(symbol: char) -> Option<usize> {
    GRAMMAR.iter().position(|&(hole, _)| hole == symbol)
}

fn holes(rule: &str) -> Vec<usize> {
    rule.chars().filter_map(kind_of).collect()
}

impl Programs {
    /// The size of a program is the number of rules that made it.
    pub fn new() -> Self {
        let mut programs = Self { counts: GRAMMAR.map(|_| vec![0]) };
        for size in 1..=LARGEST {
            for (kind, (_, rules)) in GRAMMAR.iter().enumerate() {
                let count = rules.iter().map(|rule| programs.ways(&holes(rule), size - 1)).sum();
                programs.counts[kind].push(count);
            }
        }
        programs
    }

    pub fn nth_smallest(&self, number: u64, random: &mut Rng) -> Trial {
        let mut number = number.into();
        let size = select(1..=LARGEST, &mut number, |size| self.programs_of(size));
        self.trial(size, number, random)
    }

    fn programs_of(&self, size: usize) -> u128 {
        self.counts[GRAMMAR.len() - 1][size]
    }

    fn trial(&self, size: usize, number: u128, random: &mut Rng) -> Trial {
        let text = self.fill(GRAMMAR.len() - 1, size, number);
        let (main, macros) = text.split_once("$M").expect("every program defines M");
        let main = main.replace("1%", "B.").replace("2%", "?").replace('@', "!");
        let dialect = pick(&[Dialect::Mouse83, Dialect::Mouse83Cpm, Dialect::Mouse2002], random);
        Trial {
            source: format!("{main}$M{macros}"),
            options: limits(Options::new().dialect(dialect), random),
            inputs: inputs(Some(dialect), random),
        }
    }

    /// How many ways there are to fill `holes` so that their sizes add up to `size`.
    fn ways(&self, holes: &[usize], size: usize) -> u128 {
        let [first, rest @ ..] = holes else { return (size == 0).into() };
        (1..=size).map(|own| self.counts[*first][own] * self.ways(rest, size - own)).sum()
    }

    fn fill(&self, kind: usize, size: usize, mut number: u128) -> String {
        let (rules, mut left) = (GRAMMAR[kind].1.iter(), size - 1);
        let rule = select(rules, &mut number, |rule| self.ways(&holes(rule), left));
        let (mut text, mut rest) = (String::new(), &holes(rule)[..]);
        for symbol in rule.chars() {
            let Some(kind) = kind_of(symbol) else {
                text.push(symbol);
                continue;
            };
            rest = &rest[1..];
            let counts = &self.counts[kind];
            let own =
                select(1..=left, &mut number, |own| counts[own] * self.ways(rest, left - own));
            text += &self.fill(kind, own, number % counts[own]);
            (number, left) = (number / counts[own], left - own);
        }
        text
    }
}

/// The choice that `number` falls in, where each has `count` numbers. Leaves its place in that.
fn select<T: Copy>(
    mut choices: impl Iterator<Item = T>,
    number: &mut u128,
    count: impl Fn(T) -> u128,
) -> T {
    let has_it =
        |&choice: &T| number.checked_sub(count(choice)).map(|rest| *number = rest).is_none();
    choices.find(has_it).expect("the number is below the count")
}

#[test]
fn each_number_gives_another_program() {
    let programs = Programs::new();
    let count = programs.programs_of(5);
    let texts = (0..count).map(|number| programs.fill(GRAMMAR.len() - 1, 5, number));
    let distinct = texts.collect::<std::collections::HashSet<_>>().len() as u128;
    // Some programs can be derived in two ways.
    assert!(count > 10_000 && distinct * 10 > count * 9, "{distinct} of {count}");
}
