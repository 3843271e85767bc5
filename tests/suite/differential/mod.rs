//! Generated programs must mean the same in the interpreter, C and Rust.
//!
//! `MOUSE2C_PROGRAMS` sets how many each test tries, and `MOUSE2C_SEED` which ones.

mod case;
mod engines;
mod generate;
mod render;

use mouse2c::Dialect;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use case::Case;
use engines::{BATCH, check};
use generate::Tree;

#[test]
fn integer_dialects_agree() {
    use Dialect::*;
    search(&[Mouse83, Mouse83, Mouse83Cpm, Mouse83Cpm, Mouse83Rc, Mouse79, Mouse79Fuller]);
}

#[test]
fn mouse_2002_agrees() {
    search(&[Dialect::Mouse2002]);
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect(name))
}

fn search(dialects: &'static [Dialect]) {
    let wanted = setting("MOUSE2C_PROGRAMS", 30) as usize;
    let mut runner = TestRunner::new(Config {
        rng_seed: RngSeed::Fixed(setting("MOUSE2C_SEED", 1979)),
        ..Config::default()
    });
    let strategy = generate::program(dialects);
    let (mut tried, mut finished) = (0, 0);
    while tried < wanted {
        let fresh = std::iter::repeat_with(|| strategy.new_tree(&mut runner).unwrap());
        let usable = fresh.filter_map(|tree| Case::new(&tree.current()).map(|case| (tree, case)));
        let (mut trees, cases): (Vec<_>, Vec<_>) = usable.take(BATCH.min(wanted - tried)).unzip();
        if let Err((index, _)) = check(&cases, tried) {
            let number = tried + index;
            panic!("program {}:\n{}", number + 1, shrink(trees.swap_remove(index), number));
        }
        tried += cases.len();
        eprintln!("{tried} of {wanted}");
        finished += cases.iter().filter(|case| case.runs[0].expected.status == 0).count();
    }
    println!("{tried} programs agree; {finished} of them end without an error");
    println!("the slowest build took {:.1?}", engines::slowest_build());
    assert!(finished * 2 > tried, "most programs should run to their end");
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
