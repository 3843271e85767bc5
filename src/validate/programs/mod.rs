//! Where the programs come from.

pub(super) mod cases;
pub(super) mod generated;
pub(super) mod grammar;
pub(super) mod swarm;

use fastrand::Rng;

use crate::{Dialect, IntBits, Options};

const SMALL_INPUTS: &[&str] = &["0", "0", "1", "1", "2", "3", "5", "-1", "4", "27", "30", "100"];
const EDGE_INPUTS: &[&str] = &[
    "-0",
    "-2147483648",
    "2147483647",
    "4294967296",
    "94906267",
    "9007199254740991",
    "9223372036854775807",
    "-9223372036854775808",
];

fn pick<T: Copy>(choices: &[T], random: &mut Rng) -> T {
    choices[random.usize(..choices.len())]
}

/// One input of small numbers, and one with some at the edges.
fn inputs(dialect: Option<Dialect>, random: &mut Rng) -> Vec<String> {
    let mut number = |edges: u8| match random.u8(..12) {
        0 if edges > 0 && dialect == Some(Dialect::Mouse2002) => "2.5",
        chance if chance < edges => pick(EDGE_INPUTS, random),
        _ => pick(SMALL_INPUTS, random),
    };
    [0, 4].map(|edges| (0..16).map(|_| number(edges)).collect::<Vec<_>>().join(" ")).into()
}

/// Often with so little memory that the frames reach its end, and at times with narrow integers.
fn limits(options: Options, random: &mut Rng) -> Options {
    let (memory, max_depth) = match random.u8(..8) {
        0 => (random.u32(20..140), random.u32(1..5)),
        1 => (128, 3),
        _ => (options.memory, 40),
    };
    let bits = match random.u8(..12) {
        0 => IntBits::Bits16,
        1 => IntBits::Bits32,
        _ => options.int_bits,
    };
    options.memory(memory).max_depth(max_depth).int_bits(bits)
}

/// Pieces of source that can be joined with blanks again. A comment keeps its line break.
pub(super) fn tokens(mut source: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    loop {
        source = source.trim_start();
        let Some(first) = source.chars().next() else { return tokens };
        let rest = &source[first.len_utf8()..];
        let run = |is_inside: fn(char) -> bool| rest.find(|c| !is_inside(c)).unwrap_or(rest.len());
        let through = |end| rest.find(end).map_or(rest.len(), |index| index + 1);
        let more = match first {
            '"' => through('"'),
            '~' => through('\n'),
            '&' => run(|c| !c.is_whitespace() && !";$,[]()|^@#".contains(c)),
            '#' | '$' => run(|c| c.is_ascii_alphabetic()),
            '0'..='9' => run(|c| c.is_ascii_digit() || c == '.' || c == '%'),
            '!' | '?' => usize::from(rest.starts_with('\'')),
            '\'' | '%' => rest.chars().next().map_or(0, char::len_utf8),
            'a'..='z' | 'A'..='Z' => usize::from(rest.starts_with(['.', ':'])),
            _ => 0,
        };
        let token;
        (token, source) = source.split_at(first.len_utf8() + more);
        tokens.push(token);
    }
}
