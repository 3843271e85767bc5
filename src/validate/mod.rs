//! Checks the optimiser against the interpreter, with no compiler in between. Tests only.
//!
//! Each program goes through each pipeline, and its IR is evaluated. If it behaves differently from
//! the interpreter, or breaks one of its own claims, the first pass after which it does is named.
//!
//! The evaluator cannot see printed text, so `compilers` and `markers` check that.
//!
//! `MOUSE2C_VALIDATE` sets how many programs each test tries, and `MOUSE2C_SEED` which ones.

mod behaviour;
mod compilers;
mod evaluator;
mod judge;
mod markers;
mod programs;
mod shrink;

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use fastrand::Rng;

use judge::{Fault, Trial};
use programs::{cases, generated, grammar, swarm};

/// Shrinking takes long, and a few faults at a time are enough to work on.
const MOST_FAULTS: usize = 12;

#[test]
fn every_case_of_the_test_suite() {
    let cases = cases::all();
    try_all(cases.len() as u64, |index, _| cases[index as usize].clone());
}

#[test]
fn every_small_program() {
    let programs = grammar::Programs::new();
    try_all(amount(3000), |index, random| programs.nth_smallest(index, random));
}

#[test]
fn larger_programs_over_the_same_alphabet() {
    try_all(amount(2000), |_, random| swarm::trial(random));
}

#[test]
fn edits_and_splices_of_the_cases() {
    let seeds = cases::seeds();
    try_all(amount(1500), |_, random| cases::edited(&seeds, random));
}

#[test]
fn generated_programs() {
    try_all(amount(150), |_, random| generated::trial(random));
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().expect(name))
}

fn seed() -> u64 {
    setting("MOUSE2C_SEED").unwrap_or(1979)
}

fn amount(usual: u64) -> u64 {
    setting("MOUSE2C_VALIDATE").unwrap_or(usual)
}

/// Judges `count` programs on all cores, and fails with the smallest example of each fault.
fn try_all(count: u64, make: impl Fn(u64, &mut Rng) -> Trial + Sync) {
    let seed = seed();
    let (next, accepted) = (AtomicU64::new(0), AtomicU64::new(0));
    let faults = Mutex::new(BTreeMap::<String, Vec<(u64, Trial)>>::new());
    let work = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for index in indices.take_while(|&index| index < count) {
            let trial = make(index, &mut Rng::with_seed(seed << 32 | index));
            match trial.judge() {
                Ok(is_mouse) => _ = accepted.fetch_add(is_mouse.into(), Ordering::Relaxed),
                Err(Fault { culprit, .. }) => {
                    let mut faults = faults.lock().unwrap();
                    faults.entry(culprit).or_default().push((index, trial));
                    if faults.values().flatten().count() >= MOST_FAULTS {
                        break;
                    }
                }
            }
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| crate::translate::with_room(work));
        }
    });
    let (faults, accepted) = (faults.into_inner().unwrap(), accepted.into_inner());
    let report = |(index, trial): &(u64, Trial)| {
        let (trial, fault) = crate::translate::with_room(|| shrink::smallest(trial));
        format!("program {index}: {trial}\n{fault}\n")
    };
    let reports: Vec<_> = faults.values().flat_map(|found| found.iter().take(3)).collect();
    let reports: Vec<_> = reports.into_iter().map(report).collect();
    assert!(reports.is_empty(), "\n{}", reports.join("\n"));
    println!("{accepted} programs pass, of {count} texts");
    assert!(accepted * 3 > count, "too few of the texts were programs");
}
