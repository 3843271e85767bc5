//! The sequence of glibc's `rand`, which the reference interpreter's programs expect.

use super::*;

//: Random
/// The last 31 terms of r(i) = r(i − 31) + r(i − 3), as a ring.
pub(crate) struct Random {
    terms: [u32; 31],
    oldest: usize,
}

//: Random
impl Random {
    fn seeded(seed: u32) -> Self {
        let mut terms = [seed.max(1); 31];
        for i in 1..31 {
            terms[i] = (u64::from(terms[i - 1]) * 16807 % 2_147_483_647) as u32;
        }
        let mut random = Self { terms, oldest: 3 };
        for _ in 34..344 {
            random.step();
        }
        random
    }

    fn step(&mut self) -> u32 {
        let term = self.terms[self.oldest].wrapping_add(self.terms[(self.oldest + 28) % 31]);
        self.terms[self.oldest] = term;
        self.oldest = (self.oldest + 1) % 31;
        term
    }
}

//: Random
impl Default for Random {
    fn default() -> Self {
        Self::seeded(1)
    }
}

//: seed_random needs Random nearest
pub(crate) fn seed_random(random: &mut Random, x: f64) {
    *random = Random::seeded(nearest(x) as u32 & 0x7fff_ffff);
}

//: next_random needs Random
pub(crate) fn next_random(random: &mut Random) -> f64 {
    f64::from(random.step() >> 1) / 2_147_483_647.0
}
