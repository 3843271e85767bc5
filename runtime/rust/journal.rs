//! What the fast version of a program has done with files and the clock, so that after a restart
//! the general version does none of it again.

use super::*;

//: Journal
#[derive(Default)]
pub(crate) struct Journal {
    /// How many routines have run, and have not yet been repeated.
    actions: u64,
    /// Their results. A byte is a small whole number plus one, `AGAIN`, or `BITS` before eight more.
    bytes: Vec<u8>,
    next: usize,
    /// The latest result that took `BITS`.
    previous: u64,
    /// The result for which there was no room.
    last: f64,
}

//: AGAIN BITS
const AGAIN: u8 = 254;
const BITS: u8 = 255;

//: note_action needs Journal
pub(crate) fn note_action(journal: &mut Journal) {
    journal.actions += 1;
}

//: note_result needs Journal BITS At Outcome is_whole
/// Gives up the fast version when the journal is full.
pub(crate) fn note_result(journal: &mut Journal, x: f64, _: At) -> Outcome<()> {
    (journal.actions, journal.last) = (journal.actions + 1, x);
    if journal.bytes.len() + 9 > 16 << 20 || journal.bytes.try_reserve(9).is_err() {
        return Err(Error::restart());
    } else if is_whole(x) && (-1.0..=252.0).contains(&x) {
        journal.bytes.push((x + 1.0) as u8);
    } else if std::mem::replace(&mut journal.previous, x.to_bits()) == x.to_bits() {
        journal.bytes.push(AGAIN);
    } else {
        journal.bytes.push(BITS);
        journal.bytes.extend(x.to_bits().to_le_bytes());
    }
    Ok(())
}

//: is_repeated needs Journal
/// 1 if the next routine has run already.
pub(crate) fn is_repeated(journal: &mut Journal) -> i64 {
    let is_repeated = journal.actions > 0;
    journal.actions -= u64::from(is_repeated);
    is_repeated.into()
}

//: noted_result needs Journal BITS
pub(crate) fn noted_result(journal: &mut Journal) -> f64 {
    let Some((&code, rest)) = journal.bytes[journal.next..].split_first() else {
        return journal.last;
    };
    journal.next += 1;
    if let (BITS, Some(&bits)) = (code, rest.first_chunk()) {
        (journal.previous, journal.next) = (u64::from_le_bytes(bits), journal.next + 8);
    }
    if code < AGAIN { f64::from(code) - 1.0 } else { f64::from_bits(journal.previous) }
}
