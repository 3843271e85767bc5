//! Statements that the fast version makes a guess about, which the input proves right or wrong.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::render::Writer;
use super::{ARITHMETIC, Expr, Statement};

#[derive(Clone, Debug)]
pub enum Gamble {
    Walk(Walk),
    /// Uses the cells at these distances from a pointer: fetches (0), stores (1) or may store (2).
    Record(u32, Vec<(i8, u8)>),
    /// Recurses towards an array.
    Descent,
    /// Stores through a pointer that is kept in memory, at a distance that the input gives.
    Pointer(char),
    /// Pushes and then pops as many values as the input says.
    Pile,
    /// Writes a file, reads it back, and reads the clock.
    Outside,
    /// An operator on two numbers that look whole: how each is prepared, and a word for the result.
    Calculation([&'static str; 2], &'static str, &'static str),
}

/// A counted loop over an array with no other way out, so that its guards are hoisted.
#[derive(Clone, Debug)]
pub struct Walk {
    base: u32,
    /// Added to a number from the input, to start the counter.
    start: &'static str,
    /// The index is the counter less its start.
    is_relative: bool,
    stride: &'static str,
    step: &'static str,
    goes_up: bool,
    includes_limit: bool,
    body: Vec<Statement>,
}

/// Among the variables, among the frames, above them, and at the end of memory.
const BASES: &[u32] = &[600, 600, 24, 56, 16_777_200];
const PREPARATIONS: &[&str] = &["", "3 \\", "3 \\", "94906267 *", "4503599627370497 +"];

pub fn gamble(statement: &BoxedStrategy<Statement>) -> impl Strategy<Value = Gamble> + use<> {
    let walk = (
        select(BASES),
        select(&["0", "0", "2147483640", "4294967296"][..]),
        select(&["", "", "3 *", "B. *"][..]),
        select(&["1", "1", "2"][..]),
        any::<[bool; 3]>(),
        vec(statement.clone(), 0..2),
    );
    let walk =
        walk.prop_map(|(base, start, stride, step, [relative, goes_up, includes_limit], body)| {
            let is_relative = relative || start != "0";
            Gamble::Walk(Walk {
                base,
                start,
                is_relative,
                stride,
                step,
                goes_up,
                includes_limit,
                body,
            })
        });
    let record = (select(BASES), vec((-3..4_i8, 0..3_u8), 2..4));
    let preparations = [select(PREPARATIONS), select(PREPARATIONS)];
    let operator = prop_oneof![select(ARITHMETIC), select(&["*", "/"][..])];
    let calculation = (preparations, operator, select(&["", "", "_", "&ABS"][..]));
    prop_oneof![
            3 => walk,
            2 => record.prop_map(|(base, fields)| Gamble::Record(base, fields)),
            1 => Just(Gamble::Descent),
    1 => select(&['A', 'C'][..]).prop_map(Gamble::Pointer),
    1 => Just(Gamble::Pile),
    1 => Just(Gamble::Outside),
            4 => calculation.prop_map(|(inputs, op, word)| Gamble::Calculation(inputs, op, word)),
        ]
}

impl Writer {
    pub fn gamble(self, gamble: &Gamble) -> String {
        match gamble {
            Gamble::Walk(walk) => self.walk(walk),
            Gamble::Record(base, fields) => {
                let uses = fields.iter().map(|&(distance, usage)| {
                    let sign = if distance < 0 { "-" } else { "+" };
                    let field = self.binary("V.", sign, &distance.abs().to_string());
                    match usage {
                        0 => format!(" {field} . !"),
                        1 => format!(" {}", self.store(&field, "V.")),
                        _ => format!(" ? [ {} ]", self.store(&field, "5")),
                    }
                });
                self.assign('V', &format!("? {base} +")) + &uses.collect::<String>()
            }
            // The remainders are what make the variables look whole, and the division exact.
            Gamble::Calculation([y, x], op, word) if self.is_2002() => format!(
                "? {y} V: ? {x} W: W. 0 &NE [ V. W. \\ ! ] W. 0 &NE {} + [ V. W. {op} {word} X: X. ! X. 7 \\ ! ]",
                u8::from(!matches!(*op, "/" | "\\"))
            ),
            Gamble::Pointer(letter) => {
                let target = format!("640 . {} +", self.below(&Expr::Read("?"), 2));
                format!(
                    "{} {} {letter}. !",
                    self.store("640", &letter.to_string()),
                    self.store(&target, "9")
                )
            }
            Gamble::Pile => {
                let [pushes, pops] =
                    [4, 3].map(|most| self.assign('V', &self.below(&Expr::Read("?"), most)));
                let next = self.assign('V', &self.binary("V.", "-", "1"));
                format!("{pushes} ( V. ^ V. {next} ) {pops} ( V. ^ ! {next} )")
            }
            Gamble::Outside if self.is_2002() => {
                "1 1 &FOPEN ? 1 &F! 1 0 &FOPEN 1 &F? ! &TIME &TIME &LE !".to_owned()
            }
            Gamble::Descent | Gamble::Calculation(..) | Gamble::Outside => {
                let cell = format!("600 {} +", self.below(&Expr::Read("?"), 26));
                format!("{} #T,?; {cell} . !", self.store(&cell, "7"))
            }
        }
    }

    /// The macro of a descent, written from inside.
    pub fn descent(self) -> String {
        let n = format!("{}.", self.letter('n'));
        let (is_small, less) = (self.binary(&n, "<", "60"), self.binary(&n, "-", "1"));
        let copy = self.assign('n', &self.parameter(1));
        format!("$T {copy} {n} [ {is_small} [ #T,{less}; ] ] {n} ! @\n")
    }

    /// It prints in every round, so the limit on output ends one whose counter is overwritten.
    fn walk(self, walk: &Walk) -> String {
        let (i, inner) = self.counting();
        let counter = format!("{i}.");
        let index =
            if walk.is_relative { self.binary(&counter, "-", "G.") } else { counter.clone() };
        let cell = format!("{} {index} {} +", walk.base, walk.stride);
        let sign = if walk.goes_up { "+" } else { "-" };
        let (low, high) = if walk.goes_up { (&*counter, "H.") } else { ("H.", &*counter) };
        let high = if walk.includes_limit { format!("{high} 1 +") } else { high.to_owned() };
        format!(
            "{} {} {} ( {} ^ {cell} . ! {} {} {} )",
            self.assign('G', &format!("? {} +", walk.start)),
            self.assign('H', &self.binary("G.", sign, &self.below(&Expr::Read("?"), 30))),
            self.assign(i, "G."),
            self.binary(low, "<", &high),
            self.store(&cell, &counter),
            inner.block(&walk.body),
            self.assign(i, &self.binary(&counter, sign, walk.step)),
        )
    }
}
