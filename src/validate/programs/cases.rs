//! The cases of the test suite, and programs that are a few edits away from them.

use fastrand::Rng;
use toml::Table;

use super::{inputs, limits, pick, tokens};
use crate::validate::judge::Trial;
use crate::{Dialect, IntBits, Options};

const FILES: [&str; 3] = [
    include_str!("../../../tests/data/conformance.toml"),
    include_str!("../../../tests/data/corners.toml"),
    include_str!("../../../tests/data/optimiser.toml"),
];

#[rustfmt::skip]
const TROUBLEMAKERS: &[&str] = &[
    "?", "? !", "\"x\"", "? [ $ ]", "1 ? /", "0", "1", "30", "0 1 -", "e", "e.", "e:", "a.", "a:",
    "A.", "I.", "z 1 +", "z 1 + :", "30 .", "30 :", "1%", "2%", "1% !", ".", ":", "!", "+", "*",
    "\\", "? ^", "I. 1 + I:", "( ? ^ \"y\" )",
];

pub(in crate::validate) fn all() -> Vec<Trial> {
    let tables = FILES.into_iter().flat_map(|file| file.parse::<Table>().unwrap());
    tables.filter_map(|(_, case)| trial(case.as_table()?)).collect()
}

/// The cases that are worth editing.
pub(in crate::validate) fn seeds() -> Vec<Trial> {
    let mut seeds = all();
    seeds.retain(|seed| seed.source.len() < 1200 && seed.source.contains(['(', '#']));
    seeds
}

fn trial(case: &Table) -> Option<Trial> {
    let text = |key| case.get(key).and_then(toml::Value::as_str);
    let flags = case.get("flags").and_then(toml::Value::as_array).map_or(&[][..], Vec::as_slice);
    let flag = |name| {
        let pair = flags.windows(2).find(|pair| pair[0].as_str() == Some(name))?;
        pair[1].as_str()?.parse::<u32>().ok()
    };
    let mut options = Options::new().max_depth(flag("--max-depth").unwrap_or(200).min(200));
    options.dialect = text("dialect").and_then(Dialect::from_name);
    options.memory = flag("--memory").unwrap_or(options.memory);
    options.int_bits = match flag("--int-bits") {
        Some(16) => IntBits::Bits16,
        Some(32) => IntBits::Bits32,
        _ => IntBits::Bits64,
    };
    let inputs = vec![text("stdin").unwrap_or_default().to_owned()];
    Some(Trial { source: text("source")?.to_owned(), options, inputs })
}

pub(in crate::validate) fn edited(seeds: &[Trial], random: &mut Rng) -> Trial {
    let [seed, other] = [(); 2].map(|()| &seeds[random.usize(..seeds.len())]);
    let (mut text, donor) = (tokens(&seed.source), tokens(&other.source));
    for _ in 0..random.usize(1..4) {
        let (here, own) = (balanced_run(&text, random), balanced_run(&text, random));
        let new = match random.u8(..8) {
            0 => Vec::new(),
            1 | 2 => text[own].to_vec(),
            3 => donor[balanced_run(&donor, random)].to_vec(),
            4 => [&["( ? ^"], &text[here.clone()], &[")"]].concat(),
            _ => vec![pick(TROUBLEMAKERS, random)],
        };
        let replaced = if random.bool() { here } else { here.start..here.start };
        text.splice(replaced, new);
    }
    let mut options = limits(seed.options.clone(), random);
    if options.dialect == Some(Dialect::Mouse83) {
        options.dialect = Some(pick(&[Dialect::Mouse83, Dialect::Mouse2002], random));
    }
    let mut inputs = inputs(options.dialect, random);
    inputs[0].insert_str(0, &format!("{} ", seed.inputs[0]));
    Trial { source: text.join(" "), options, inputs }
}

/// A few neighbouring operators or whole brackets, within one body.
fn balanced_run(tokens: &[&str], random: &mut Rng) -> std::ops::Range<usize> {
    let (start, mut wanted, mut depth) = (random.usize(..=tokens.len()), random.u8(1..5), 0);
    let is_inside = |token: &&&str| {
        let is_done = wanted == 0;
        match token.as_bytes()[0] {
            b'(' | b'[' | b'#' => depth += 1,
            b')' | b']' | b';' | b',' | b'|' | b'@' | b'$' if depth == 0 => return false,
            b')' | b']' | b';' => depth -= 1,
            _ => {}
        }
        wanted -= u8::from(depth == 0 && !is_done);
        !is_done
    };
    start..start + tokens[start..].iter().take_while(is_inside).count()
}
