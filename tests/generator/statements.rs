//! Writes the statements of a generated tree.

use super::render::{LOOP_BUDGET, Writer};
use super::tree::{Expr, Statement};

impl Writer {
    pub fn block(self, block: &[Statement]) -> String {
        block.iter().map(|statement| self.statement(statement)).collect::<Vec<_>>().join(" ")
    }

    /// Each nested loop has a counter of its own, which generated code never assigns by name.
    pub fn counter(self, depth: u8) -> char {
        let local = self.inside.is_some() && !self.is_79();
        char::from(if local { b'i' } else { b'I' } + depth)
    }

    /// The counter of a new loop, and the writer for its body.
    pub fn counting(self) -> (char, Self) {
        let inner = Self { in_loop: true, counted: true, counters: self.counters + 1, ..self };
        (self.counter(self.counters), inner)
    }

    /// The body of a loop with a counter, and the test of the budget if it may change that counter.
    fn counted_body(self, body: &[Statement]) -> (char, String) {
        let (counter, inner) = self.counting();
        let tree = format!("{body:?}");
        let may_store_anywhere =
            ["Store(", "Sweep", "Fill", "Twice", "Aim", "Gamble", "Call", "Parameter"]
                .iter()
                .any(|node| tree.contains(node));
        let guard = if may_store_anywhere {
            format!("{} ^", self.spend(LOOP_BUDGET))
        } else {
            String::new()
        };
        (counter, format!("{guard} {}", inner.block(body)))
    }

    pub fn statement(self, statement: &Statement) -> String {
        let looped = Self { in_loop: true, counted: false, ..self };
        match statement {
            Statement::Assign(letter, value) => self.assign(*letter, &self.expr(value)),
            Statement::Store(address, value) => {
                self.store(&self.address(address), &self.expr(value))
            }
            Statement::StoreElement(index, value) if self.is_2002() => {
                format!("{} {} &STO", self.expr(value), self.below(index, 4))
            }
            Statement::Push(value) => self.expr(value),
            Statement::Text(text) => format!("\"{text}\""),
            Statement::Word(word) => if self.is_2002() { word } else { "+" }.to_owned(),
            Statement::If(test, then, otherwise) if self.is_79() || otherwise.is_empty() => {
                format!("{} [ {} ]", self.expr(test), self.block(then))
            }
            Statement::If(test, then, otherwise) => {
                format!("{} [ {} | {} ]", self.expr(test), self.block(then), self.block(otherwise))
            }
            Statement::Either(letter, then, otherwise) => {
                let value = format!("{}.", self.letter(*letter));
                format!(
                    "{value} [ {} ] {} [ {} ]",
                    self.block(then),
                    self.binary(&value, "=", "0"),
                    self.block(otherwise)
                )
            }
            Statement::For(letter, limit, body) if !self.is_79() => {
                format!(
                    "#F,{letter},{} ,{} ;",
                    self.argument().expr(limit),
                    self.argument().block(body)
                )
            }
            Statement::Loop(body) | Statement::For(_, _, body) => {
                format!("( {} ^ {} )", self.spend(LOOP_BUDGET), looped.block(body))
            }
            Statement::DoWhile(test, [before, after, tail]) => format!(
                "( {} ^ {} {} [ {} ) {} ]",
                self.spend(LOOP_BUDGET),
                looped.block(before),
                looped.expr(test),
                looped.block(after),
                self.block(tail)
            ),
            Statement::Count(limit, body) => {
                let (i, body) = self.counted_body(body);
                let value = format!("{i}.");
                // A limit that is a plain variable may be huge, so a second test ends the loop.
                let limit = if matches!(limit, Expr::Variable(_) | Expr::Literal(_)) {
                    self.expr(limit)
                } else {
                    "B.".to_owned()
                };
                let (test, cap) = (self.binary(&value, "<", &limit), self.binary(&value, "<", "4"));
                format!(
                    "{} ( {test} ^ {body} {} {cap} ^ )",
                    self.assign(i, "0"),
                    self.assign(i, &format!("{value} 1 +"))
                )
            }
            Statement::Sweep(to, from, up) => {
                let (inner, i) =
                    (Self { counters: self.counters + 1, ..self }, self.counter(self.counters));
                let copy = self
                    .store(&inner.address(to), &format!("{} . {i}. + 1 +", inner.address(from)));
                let (start, test, step) = match up {
                    true => ("0", self.binary(&format!("{i}."), "<", "B."), format!("{i}. 1 +")),
                    false => ("5", format!("{i}."), self.binary(&format!("{i}."), "-", "1")),
                };
                format!(
                    "{} ( {test} ^ {copy} {} {} ^ )",
                    self.assign(i, start),
                    self.assign(i, &step),
                    self.spend(LOOP_BUDGET)
                )
            }
            Statement::Fill(base, value, op) => {
                let (inner, i) =
                    (Self { counters: self.counters + 1, ..self }, self.counter(self.counters));
                let (cell, counter) = (format!("{base} {i}. +"), format!("{i}."));
                let value = self.binary(&inner.expr(value), op, &format!("{counter} 1 +"));
                let each = |body: String| {
                    format!(
                        "{} ( {} ^ {} ^ {body} {} )",
                        self.assign(i, "0"),
                        self.binary(&counter, "<", "B."),
                        self.spend(LOOP_BUDGET),
                        self.assign(i, &format!("{counter} 1 +"))
                    )
                };
                each(self.store(&cell, &value)) + &each(self.assign('D', &format!("D. {cell} . +")))
            }
            Statement::Twice(letter, other, op, first) => {
                let value = format!("{}.", self.letter(*letter));
                let (y, x) = if *first { (&*value, *other) } else { (*other, &*value) };
                let store = self.store(&value, &self.binary(y, op, x));
                format!("{} {store} {value} ! \" \"", self.assign(*letter, "?"))
            }
            Statement::Aim(letter, value, stores) => {
                let letter = self.letter(*letter);
                let near = format!("{letter} {} +", self.below(&Expr::Read("?"), 2));
                let access = match stores {
                    true => format!("{} {letter}.", self.store(&near, "77")),
                    false => format!("{near} ."),
                };
                format!("{} {access} ! \" \"", self.assign(letter, &self.expr(value)))
            }
            Statement::Identity(constant, op, word, first) => {
                let constant = match constant.strip_prefix('-') {
                    Some(size) if self.is_2002() => format!("{size}_"),
                    Some(size) => self.binary("0", "-", size),
                    None => (*constant).to_owned(),
                };
                let number = format!("? {}", if self.is_2002() { word } else { "" });
                let divides = matches!(*op, "/" | "\\");
                let (y, x) =
                    if *first && !divides { (constant, number) } else { (number, constant) };
                let x = if divides { format!("{x} 2 * 1 +") } else { x };
                format!("{} ! \" \"", self.binary(&y, op, &x))
            }
            Statement::Reduce(start, by, body) => {
                let (i, body) = self.counted_body(body);
                let smaller = self.binary(&format!("{i}."), "/", by)
                    + if self.is_2002() && *by != "2" { " &INT" } else { "" };
                let test = if self.is_2002() {
                    format!("{i}. 1 > {i}. 99999999999999999 < *")
                } else {
                    format!("{i}.")
                };
                let guard = if self.counters > 0 || self.inside.is_some() {
                    format!("{} ^", self.spend(LOOP_BUDGET))
                } else {
                    String::new()
                };
                format!(
                    "{} ( {test} ^ {guard} {body} {} )",
                    self.assign(i, &self.expr(start)),
                    self.assign(i, &smaller)
                )
            }
            Statement::Gamble(gamble) => self.gamble(gamble),
            Statement::Break(test) if self.in_loop => format!("{} ^", self.expr(test)),
            Statement::Continue(test) if self.in_loop && !self.counted && self.is_2002() => {
                format!("{} [ &CONT ]", self.expr(test))
            }
            Statement::Return(test) if !self.in_parameter && self.inside.is_some() => {
                let result =
                    if self.inside.is_some_and(|index| index % 2 == 0) { "C." } else { "" };
                format!("{} [ {result} @ ]", self.expr(test))
            }
            Statement::Stop(test) => format!("{} [ $ ]", self.binary(&self.expr(test), ">", "20")),
            Statement::Call(call) => self.call(call, false),
            Statement::Parameter(number) => self.parameter(*number),
            Statement::ComputedParameter(number) if self.inside.is_some() && !self.is_79() => {
                format!("{} %", self.below(number, 5))
            }
            Statement::Print(value)
            | Statement::StoreElement(_, value)
            | Statement::Break(value)
            | Statement::Continue(value)
            | Statement::Return(value)
            | Statement::ComputedParameter(value) => format!("{} ! \" \"", self.expr(value)),
        }
    }
}
