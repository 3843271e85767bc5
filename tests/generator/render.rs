//! Writes a generated tree as Mouse text that is valid and terminates.
//!
//! What makes no sense where it stands, or in the dialect, becomes something that does. Loops and
//! recursive calls draw on budgets kept in cells that no generated address is likely to hit.

use mouse2c::Dialect;

use super::tree::{Address, Call, Expr, Tree};

pub const LOOP_BUDGET: (&str, &str) = ("30011", "60");
const CALL_BUDGET: (&str, &str) = ("30013", "7");

/// Fibonacci, Ackermann and Takeuchi in their by-name forms, and a sum that copies its parameters.
const RECURSIONS: &str = "
$P 1% 2 < [ 2% @ ] #P,1% 1 -,2% 1 +; #P,1% 2 -,2%; + @
$Q 1% 1 < [ 2% @ ] #Q,1% 1 -,#Q,1% 2 -,2% 3 +;; @
$R 1% 2 < [ 1% @ ] 1% 3 = [ 2% @ ] #R,1% 1 -,2% 2 *; 1 + @
$S 1% m: 2% n: m. 1 < [ n. @ ] #S,m. 1 -,#S,m. 2 -,n. m. +;; m. + @";

#[derive(Clone, Copy)]
pub struct Writer {
    pub dialect: Dialect,
    /// The index of the macro being written.
    pub inside: Option<usize>,
    pub in_parameter: bool,
    pub in_loop: bool,
    /// The innermost loop steps its counter at its end, so it must not be restarted.
    pub counted: bool,
    pub counters: u8,
}

pub fn text(tree: &Tree) -> String {
    let main = Writer {
        dialect: tree.dialect,
        inside: None,
        in_parameter: false,
        in_loop: false,
        counted: false,
        counters: 0,
    };
    let body = main.block(&tree.main) + "\n";
    let copies = if tree.long { 1 + 12_000 / body.len() } else { 1 };
    let echo = if tree.echoes {
        format!("( {} Z. ^ Z. ! )\n", main.assign('Z', "?"))
    } else {
        String::new()
    };
    let mut text = format!("{echo}11 12 13 {} {}", main.assign('B', "?"), body.repeat(copies));
    if tree.dump > 0 {
        text += "\"=\" A. ! \" \" B. ! \" \" C. ! \" \" D. !\n";
    }
    if tree.dump > 1 {
        text += "\"=\" 26 . ! 27 . ! 28 . ! 29 . ! 52 . ! 53 . ! 54 . ! 600 . ! 601 . ! !\n";
    }
    for (index, definition) in tree.macros.iter().enumerate() {
        let writer = Writer { inside: Some(index), ..main };
        let copies = ['a', 'b']
            .into_iter()
            .zip(1..=definition.copies)
            .map(|(letter, n)| writer.assign(letter, &writer.parameter(n)));
        let result = if index % 2 == 0 { writer.expr(&definition.result) } else { String::new() };
        text += &format!(
            "${} {} {} {result} @\n",
            name(index),
            copies.collect::<Vec<_>>().join(" "),
            writer.block(&definition.body)
        );
    }
    text += &Writer { inside: Some(0), ..main }.descent();
    if !main.is_79() {
        text += &format!(
            "$F 0 1% : ( {} ^ 1% . 2% < ^ 3% 1% . 1 + 1% : ) @{RECURSIONS}",
            main.spend(LOOP_BUDGET)
        );
    }
    text
}

fn name(index: usize) -> char {
    char::from(b'A' + index as u8)
}

impl Writer {
    pub fn is_79(self) -> bool {
        matches!(self.dialect, Dialect::Mouse79 | Dialect::Mouse79Fuller)
    }

    pub fn is_2002(self) -> bool {
        self.dialect == Dialect::Mouse2002
    }

    pub fn letter(self, letter: char) -> char {
        if self.is_79() { letter.to_ascii_uppercase() } else { letter }
    }

    pub fn store(self, address: &str, value: &str) -> String {
        if self.is_79() { format!("{address} {value} =") } else { format!("{value} {address} :") }
    }

    pub fn assign(self, letter: char, value: &str) -> String {
        self.store(&self.letter(letter).to_string(), value)
    }

    pub fn binary(self, y: &str, op: &str, x: &str) -> String {
        match op {
            "-" | "/" if self.dialect == Dialect::Mouse79Fuller => format!("{x} {y} {op}"),
            "+" | "-" | "*" | "/" => format!("{y} {x} {op}"),
            "<" if self.is_79() => self.binary(x, "-", y),
            _ if self.is_79() => self.binary(y, "-", x),
            _ if op.starts_with('&') && !self.is_2002() => format!("{y} {x} >"),
            _ => format!("{y} {x} {op}"),
        }
    }

    /// A value from 0 up to but not including `bound`, or near that in 79.
    pub fn below(self, value: &Expr, bound: u8) -> String {
        match self.is_79() {
            true => format!("0 {} [ {} + ]", self.expr(value), bound - 1),
            false => format!("{} {bound} \\ {bound} + {bound} \\", self.expr(value)),
        }
    }

    /// Takes one from a budget, and pushes a positive number if there was any left.
    pub fn spend(self, (cell, size): (&str, &str)) -> String {
        format!(
            "{} {}",
            self.store(cell, &format!("{cell} . 1 +")),
            self.binary(size, "-", &format!("{cell} ."))
        )
    }

    pub fn parameter(self, number: u8) -> String {
        match self.inside {
            None if number == 3 => String::new(),
            None => "B.".to_owned(),
            Some(_) if self.is_79() => format!("%{}", name(usize::from(number) - 1)),
            Some(_) => format!("{number}%"),
        }
    }

    pub fn argument(self) -> Self {
        Self { in_parameter: true, in_loop: false, ..self }
    }

    pub fn call(self, call: &Call, wants_value: bool) -> String {
        let callee = usize::from(call.callee & 2) + usize::from(!wants_value);
        let numbers: String = call
            .numbers
            .iter()
            .map(|number| format!(",{} ", self.argument().expr(number)))
            .collect();
        let text = format!("#{}{numbers},{} ;", name(callee), self.argument().block(&call.code));
        match (self.inside.is_some_and(|caller| callee <= caller), wants_value) {
            (false, _) => text,
            (true, false) => format!("{} [ {text} ]", self.spend(CALL_BUDGET)),
            (true, true) => format!("1 {} [ {text} + ]", self.spend(CALL_BUDGET)),
        }
    }

    pub fn address(self, address: &Address) -> String {
        match address {
            Address::Fixed(address) => address.to_string(),
            Address::Near(letter, offset, bound, callers) => {
                let near = format!("{} {} +", self.letter(*letter), self.below(offset, *bound));
                if *callers && self.inside.is_some() { self.binary(&near, "-", "26") } else { near }
            }
            Address::Array(base, index @ (Expr::Variable(_) | Expr::Parameter(_))) => {
                format!("{base} {} +", self.expr(index))
            }
            Address::Array(base, index) if self.counters > 0 => {
                format!("{base} {}. + {} +", self.counter(self.counters - 1), self.below(index, 3))
            }
            Address::Array(base, index) => format!("{base} {} +", self.below(index, 8)),
            Address::Strided(base, stride) => {
                format!(
                    "{}. {}. {stride} +",
                    self.letter(*base),
                    self.counter(self.counters.saturating_sub(1))
                )
            }
            Address::Anywhere(address) => self.expr(address),
        }
    }

    pub fn expr(self, expr: &Expr) -> String {
        match expr {
            Expr::Literal(text) => (*text).to_owned(),
            Expr::Fraction(text) if self.is_2002() => (*text).to_owned(),
            Expr::Fraction(_) => self.binary("0", "-", "1"),
            Expr::Variable('d') if self.counters > 0 => {
                format!("{}.", self.counter(self.counters - 1))
            }
            Expr::Variable(letter) => format!("{}.", self.letter(*letter)),
            Expr::Address(address) => self.address(address),
            Expr::Fetch(address) => format!("{} .", self.address(address)),
            Expr::Element(index) if self.is_2002() => format!("{} &RCL", self.below(index, 4)),
            // Most divisors are kept from zero, or few programs would get far.
            Expr::Binary(op @ ("/" | "\\"), y, x)
                if !matches!(**x, Expr::Parameter(_) | Expr::Literal(_)) =>
            {
                self.binary(&self.expr(y), op, &format!("{} 2 * 1 +", self.expr(x)))
            }
            Expr::Binary(op, y, x) => self.binary(&self.expr(y), op, &self.expr(x)),
            Expr::Word(word, x) if self.is_2002() => format!("{} {word}", self.expr(x)),
            Expr::Recursion(name, depth, x) if !self.is_79() => {
                // Only a depth that cannot change between uses is sure to run out.
                let depth = if let Expr::Literal(text) = **depth { text.len() % 5 + 2 } else { 4 };
                format!("#{name},{depth},{} ;", self.argument().expr(x))
            }
            Expr::Element(x) | Expr::Word(_, x) | Expr::Recursion(_, _, x) => self.expr(x),
            Expr::Parameter(number) => self.parameter(*number),
            Expr::Call(call) => self.call(call, true),
            Expr::Choice(test, y, x) if self.is_79() => {
                format!("{} {} [ {} + ]", self.expr(y), self.expr(test), self.expr(x))
            }
            Expr::Choice(test, y, x) => {
                format!("{} [ {} | {} ]", self.expr(test), self.expr(y), self.expr(x))
            }
            Expr::After(first, x) => format!("{} {}", self.statement(first), self.expr(x)),
            Expr::Read(text) => if self.is_79() { "?" } else { text }.to_owned(),
            Expr::Popped => String::new(),
        }
    }
}
