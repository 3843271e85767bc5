//! Programs of several macros, each made from a few troublemakers only.
//!
//! A fault usually needs three or four features to meet, with nothing else in the way. Leaving most
//! features out of each program makes that likely (swarm testing).

use fastrand::Rng;

use super::{inputs, limits, pick};
use crate::validate::judge::Trial;
use crate::{Dialect, Options};

/// In a rule, each of these stands for any rule of its kind.
const VALUE: char = '□';
const ADDRESS: char = '△';
const ACTION: char = '○';
/// A macro that is defined later, so that most runs end.
const LATER: char = '↓';
const ANY_MACRO: char = '↑';
const ITSELF: char = '↺';

/// In the first call `e` is cell 30, and in the second `a` is cell 52.
#[rustfmt::skip]
const RULES: [(char, &[&str]); 3] = [
    (VALUE, &[
        "?", "0", "5", "a.", "e.", "A.", "1%", "1%", "2%", "a", "1% 2% +", "2% 1% -", "△ .", "△ .",
        "5 □ /", "□ 1 -", "□ □ +", "□ □ *", "□ □ <", "□ □ =", "□ □ \\", "□ 7 \\", "□ [ □ | □ ]",
        "○ □", "○ □", "□ ○", "#↓,□,□;", "#↓,□,□;", "#↓,1%,2%;", "#↓,□,1%;", "#↓,5,0;", "□ a: a.",
        "? [ #↑,□,□; | □ ]", "□ #K;", "a. . #J,a.; . +", "□ %", "e. ○ e. =", "e. 7 △ : e. -",
    ]),
    (ADDRESS, &["a", "e", "A", "30", "52", "78", "z 1 +", "a 26 -", "□", "1%", "100 □ +", "100 a. +", "z 1048575 +", "110 .", "110 . □ +"]),
    (ACTION, &[
        "\"x\"", "? [ $ ]", "□ [ $ ]", "1% a:", "2% e:", "5 e:", "□ !", "□ a:", "□ A:", "□ △ :", "7 △ :",
        "□ [ ○ ]", "□ [ ○ | ○ ]", "□ [ □ @ ]", "○ ○", "○ ○", "( ? ^ ○ )", "( □ ^ ○ ? ^ )", "( □ ^ □ ^ ○ 0 ^ )",
        "0 a: ( a. 3 < ^ ○ a. 1 + a: )", "0 a: ( a. □ < ^ ○ a. 1 + a: )", "3 e: ( e. ^ ○ e. 1 - e: )",
        "30 . ○ 30 :", "e. 7 △ : e:", "□ a: a. 100 > a. 999 < * [ ○ ]", "( ? ^ □ ) !",
        "( □ [ ○ 0 ^ ) ○ ]", "0 a: ( a. 3 □ 0 * + < ^ ○ a. 1 + a: )", "A 110 :", "B 110 :", "#L,□; e: a:", "□ ( ? ^ □ ) + !", "□ ( ? ^ ! )",
    ]),
];

/// What only Mouse-2002 has.
#[rustfmt::skip]
const REAL_RULES: [&[&str]; 3] = [
    &[
        "0.5", "□ _", "□ 2 /", "□ □ / &INT", "□ 1 &AND", "□ &RCL", "□ □ &SWAP -", "□ &DUP *", "□ &ABS",
        "□ &SQRT", "□ □ &SHL", "&TIME 7 \\", "1 &FEOF", "2 &F?'", "2 &F?", "□ 300 &EEX 300 &EEX",
    ],
    &[],
    &["□ □ &STO", "( ? ^ □ [ &CONT ] ○ )", "□ &DROP", "□ 1 &F!", "□ 1 &F!'", "1 1 &FOPEN", "1 &FREWIND", "&CLRSTK"],
];

#[rustfmt::skip]
const BODIES: &[&str] = &[
    "□", "○ □", "#↓,□,□;", "○ #↓,□,□;", "1% a: 2% e: □", "1% △ : 2% □ +", "1% s: 2% n: n. 0 > [ #↺,□,n. 1 -; @ ] s.",
];

const MACROS: [char; 4] = ['F', 'G', 'H', 'I'];

struct Swarm<'a> {
    random: &'a mut Rng,
    rules: [Vec<&'static str>; 3],
    /// How many macros there are, and how many of them have been begun.
    macros: usize,
    begun: usize,
}

pub(in crate::validate) fn trial(random: &mut Rng) -> Trial {
    let dialect = pick(&[Dialect::Mouse83, Dialect::Mouse83Cpm, Dialect::Mouse2002], random);
    let one_in = random.u8(2..6);
    let rules = [0, 1, 2].map(|kind| {
        let more = if dialect == Dialect::Mouse2002 { REAL_RULES[kind] } else { &[] };
        let all = RULES[kind].1.iter().chain(more).copied();
        all.filter(|_| random.u8(..one_in) == 0).collect()
    });
    let macros = random.usize(1..=MACROS.len());
    let mut swarm = Swarm { random, rules, macros, begun: 0 };

    // What follows two nested loops is closing code.
    let main = [
        "#F,□,□; !",
        "○ #F,□,□; ! □ !",
        "( ? ^ #F,□,□; ! ○ )",
        "( ? ^ ○ ) □ !",
        "○ ( ( ○ #F,□,□; A: ? ^ ) ? ^ ) ○ □ ! △ . !",
        "□ ( ( ○ ? ^ ) ○ ? ^ ) ! ○ ○ □ !",
    ];
    let main = swarm.one_of(&main).replace("1%", "B.").replace("2%", "?");
    let mut source = main.replace('@', "!").replace('%', "");
    for name in &MACROS[..macros] {
        swarm.begun += 1;
        let body = swarm.one_of(BODIES);
        source += &format!(" ${name} {body} @");
    }
    source += " $J 1% @ $K a: a. @ $L 1% n: n. 2 / n. 2 \\ @";
    if source.contains("&F") {
        source.insert_str(0, "2 1 &FOPEN 2 &F\"7 2.5 300 -1 x\" 2 0 &FOPEN 1 1 &FOPEN ");
    }
    let options = limits(Options::new().dialect(dialect), random);
    Trial { source, options, inputs: inputs(Some(dialect), random) }
}

impl Swarm<'_> {
    fn one_of(&mut self, rules: &[&str]) -> String {
        let (rule, depth) = (pick(rules, self.random), self.random.u8(0..4));
        self.expand(rule, depth, false)
    }

    /// A parameter cannot return, nor leave a loop around its call.
    fn expand(&mut self, rule: &str, depth: u8, mut in_parameter: bool) -> String {
        let mut text = String::new();
        for symbol in rule.chars() {
            in_parameter |= symbol == '#';
            match (symbol, RULES.iter().position(|&(hole, _)| hole == symbol)) {
                (_, Some(kind)) => {
                    let rule = self.rule(kind, depth, in_parameter);
                    text += &self.expand(rule, depth.saturating_sub(1), in_parameter);
                }
                (LATER, _) => {
                    let later = &MACROS[self.begun..self.macros];
                    text.push(if later.is_empty() { 'J' } else { pick(later, self.random) });
                }
                (ANY_MACRO, _) => text.push(pick(&MACROS[..self.macros], self.random)),
                (ITSELF, _) => text.push(MACROS[self.begun - 1]),
                _ => text.push(symbol),
            }
        }
        text
    }

    fn rule(&mut self, kind: usize, depth: u8, in_parameter: bool) -> &'static str {
        let suits = |rule: &&str| {
            (depth > 0 || !rule.contains([VALUE, ACTION])) && !(in_parameter && rule.contains('@'))
        };
        let rules: Vec<_> = self.rules[kind].iter().copied().filter(suits).collect();
        if rules.is_empty() { ["1%", "a", "\"y\""][kind] } else { pick(&rules, self.random) }
    }
}
