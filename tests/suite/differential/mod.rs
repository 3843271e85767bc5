//! Generated programs must mean the same in the interpreter, C with either runtime, and Rust.
//!
//! `MOUSE2C_PROGRAMS` sets how many each test tries, and `MOUSE2C_SEED` which ones. A test then
//! searches on until programs have left the fast version in every way, and late.

mod case;
mod engines;
pub mod exits;

use mouse2c::Dialect;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::generator::{self, Tree};
use case::Case;
use engines::{BATCH, check};
use exits::{Tally, WAYS_OF_INTEGERS, WAYS_OF_REALS};

/// In search of a way out, beyond the programs that are wanted.
const MOST_DRAWS: usize = 1000;

#[test]
fn integer_dialects_agree() {
    use Dialect::*;
    search(
        &[Mouse83, Mouse83, Mouse83Cpm, Mouse83Cpm, Mouse83Rc, Mouse79, Mouse79Fuller],
        &WAYS_OF_INTEGERS,
    );
}

#[test]
fn mouse_2002_agrees() {
    search(&[Dialect::Mouse2002], &WAYS_OF_REALS);
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect(name))
}

fn search(dialects: &'static [Dialect], ways_out: &[&str]) {
    let wanted = setting("MOUSE2C_PROGRAMS", 24) as usize;
    let mut runner = TestRunner::new(Config {
        rng_seed: RngSeed::Fixed(setting("MOUSE2C_SEED", 1979)),
        ..Config::default()
    });
    let strategy = generator::program(dialects);
    let fresh = std::iter::repeat_with(|| strategy.new_tree(&mut runner).unwrap());
    let mut usable = fresh.filter_map(|tree| Case::new(&tree.current()).map(|case| (tree, case)));
    let mut tally = Tally::new(ways_out);
    let (mut batch, mut tried, mut finished, mut tiny) = (Vec::new(), 0, 0, 0);
    for drawn in 1.. {
        let (tree, case) = usable.next().unwrap();
        let exits = exits::of(&case);
        if drawn <= wanted || exits.iter().any(|exit| tally.lacks(exit)) {
            tally.add(exits);
            finished += usize::from(case.runs[0].expected.status == 0);
            tiny += usize::from(case.tiny.is_some());
            batch.push((tree, case));
        }
        let is_over = drawn >= wanted && tally.missing().is_empty() || drawn > wanted + MOST_DRAWS;
        if is_over || batch.len() == BATCH {
            tried += compare(std::mem::take(&mut batch), tried);
            eprintln!("{tried} of {wanted}, from {drawn}");
        }
        if is_over {
            break;
        }
    }
    println!("{tried} programs agree; {finished} of them end without an error");
    println!("the slowest build took {:.1?}", engines::slowest_build());
    println!("runs that left the fast version:\n{tally}");
    assert!(finished * 2 > tried, "most programs should run to their end");
    assert!(tiny * 2 > tried || dialects == [Dialect::Mouse2002], "only {tiny} could be tiny");
    assert!(tally.missing().is_empty(), "no program left late by {:?}", tally.missing());
}

/// Returns how many programs there were.
fn compare(batch: Vec<(impl ValueTree<Value = Tree>, Case)>, first_number: usize) -> usize {
    let (mut trees, cases): (Vec<_>, Vec<_>) = batch.into_iter().unzip();
    if let Err((index, _)) = check(&cases, first_number) {
        let number = first_number + index;
        panic!("program {}:\n{}", number + 1, shrink(trees.swap_remove(index), number));
    }
    cases.len()
}

fn shrink(mut tree: impl ValueTree<Value = Tree>, number: usize) -> String {
    let complaint = |tree: &Tree| {
        Case::new(tree)
            .and_then(|case| check(&[case], number).err())
            .map(|(_, complaint)| complaint)
    };
    let mut smallest = complaint(&tree.current()).expect("it fails alone too");
    let (mut more, mut attempts) = (tree.simplify(), setting("MOUSE2C_SHRINK", 1000));
    while more && attempts > 0 {
        more = match complaint(&tree.current()) {
            Some(complaint) => {
                smallest = complaint;
                tree.simplify()
            }
            None => tree.complicate(),
        };
        attempts -= 1;
    }
    smallest
}
