//! Writes a generated tree as Mouse text that is valid and terminates.
//!
//! What makes no sense where it stands, or in the dialect, becomes something that does. Loops and
//! recursive calls draw on budgets kept in cells that no generated address is likely to hit.

use mouse2c::Dialect;

use super::{Address, Call, Expr, Statement, Tree};

const LOOP_BUDGET: (&str, &str) = ("30011", "60");
const CALL_BUDGET: (&str, &str) = ("30013", "7");

/// Fibonacci, Ackermann and Takeuchi in their by-name forms, and a sum that copies its parameters.
const RECURSIONS: &str = "
$P 1% 2 < [ 2% @ ] #P,1% 1 -,2% 1 +; #P,1% 2 -,2%; + @
$Q 1% 1 < [ 2% @ ] #Q,1% 1 -,#Q,1% 2 -,2% 3 +;; @
$R 1% 2 < [ 1% @ ] 1% 3 = [ 2% @ ] #R,1% 1 -,2% 2 *; 1 + @
$S 1% m: 2% n: m. 1 < [ n. @ ] #S,m. 1 -,#S,m. 2 -,n. m. +;; m. + @";

#[derive(Clone, Copy)]
pub struct Writer {
    dialect: Dialect,
    /// The index of the macro being written.
    inside: Option<usize>,
    in_parameter: bool,
    in_loop: bool,
    /// The innermost loop steps its counter at its end, so it must not be restarted.
    counted: bool,
    counters: u8,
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
    fn is_79(self) -> bool {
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
    fn spend(self, (cell, size): (&str, &str)) -> String {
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

    fn argument(self) -> Self {
        Self { in_parameter: true, in_loop: false, ..self }
    }

    fn call(self, call: &Call, wants_value: bool) -> String {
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

    fn address(self, address: &Address) -> String {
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

    fn expr(self, expr: &Expr) -> String {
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

    pub fn block(self, block: &[Statement]) -> String {
        block.iter().map(|statement| self.statement(statement)).collect::<Vec<_>>().join(" ")
    }

    /// Each nested loop has a counter of its own, which generated code never assigns by name.
    fn counter(self, depth: u8) -> char {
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

    fn statement(self, statement: &Statement) -> String {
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
