//! Makes a faulty program as short as it will go.

use super::judge::{Fault, Trial};
use super::programs::tokens;

/// Deletes runs of tokens, long ones first, for as long as the same pass stays at fault.
pub(super) fn smallest(original: &Trial) -> (Trial, Fault) {
    let mut fault = original.judge().expect_err("a fault comes back every time");
    let (mut trial, mut kept) = (original.clone(), tokens(&original.source));
    let halves = std::iter::successors(Some(kept.len() / 2), |length| Some(length / 2));
    let long = halves.take_while(|&length| length > 6);
    for length in long.chain([6, 5, 4, 3, 2, 1].repeat(2)) {
        let mut start = 0;
        while start + length <= kept.len() {
            let shorter = [&kept[..start], &kept[start + length..]].concat();
            let candidate = Trial { source: shorter.join(" "), ..original.clone() };
            match candidate.judge() {
                Err(found) if found.culprit == fault.culprit => {
                    (kept, trial, fault) = (shorter, candidate, found);
                }
                _ => start += length.div_ceil(6),
            }
        }
    }
    (trial, fault)
}
