//! The programs that the differential tests compile, and the same in a cramped memory.

#[allow(dead_code, reason = "long inputs are for the runtimes")]
#[path = "../../../tests/generator/mod.rs"]
mod generator;

use fastrand::Rng;
use proptest::strategy::{BoxedStrategy, Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::tokens;
use crate::Dialect::*;
use crate::Options;
use crate::validate::judge::Trial;
use generator::{Input, Tree, render};

/// Moves the arrays down among the frames, and the budgets of loops and calls to just above.
const CRAMPED: [(&str, &str); 5] =
    [("600", "50"), ("601", "51"), ("29990", "140"), ("30011", "157"), ("30013", "159")];

thread_local! {
    static TREES: BoxedStrategy<Tree> = generator::program(&[
        Mouse2002, Mouse2002, Mouse2002, Mouse83, Mouse83Cpm, Mouse83Rc, Mouse79, Mouse79Fuller,
    ]);
}

pub(in crate::validate) fn trial(random: &mut Rng) -> Trial {
    let rng_seed = RngSeed::Fixed(random.u64(..));
    let mut runner = TestRunner::new(Config { rng_seed, ..Config::default() });
    let tree = TREES.with(|trees| trees.new_tree(&mut runner).unwrap().current());
    let options = Options::new().dialect(tree.dialect).int_bits(tree.bits);
    let source = render::text(&tree);
    let input = |input: &Input| {
        let numbers = input.numbers.iter().map(|number| tree.suited(number));
        tree.echoes.then_some("0").into_iter().chain(numbers).collect::<Vec<_>>().join(" ")
    };
    let inputs = tree.inputs.iter().map(input).collect();
    if random.bool() {
        let options = options.memory(tree.memory.unwrap_or(1 << 24)).max_depth(200);
        return Trial { source, options, inputs };
    }
    let moved = |token| CRAMPED.iter().find(|pair| pair.0 == token).map_or(token, |pair| pair.1);
    let source = tokens(&source).into_iter().map(moved).collect::<Vec<_>>().join(" ");
    Trial { source, options: options.memory(160).max_depth(random.u32(3..8)), inputs }
}
