//! The shape of a generated program.

use mouse2c::{Dialect, IntBits};

use super::gamble::Gamble;

#[derive(Clone, Debug)]
pub struct Tree {
    pub dialect: Dialect,
    pub bits: IntBits,
    pub memory: Option<u32>,
    pub main: Vec<Statement>,
    pub macros: Vec<Macro>,
    /// Print the variables, and then the first frames too, at the end.
    pub dump: u8,
    /// Repeat the main program until it is long enough to be cut into parts.
    pub long: bool,
    /// Start by printing the numbers of the input, up to a zero.
    pub echoes: bool,
    /// Each build is run on all of these.
    pub inputs: [Input; 3],
}

impl Tree {
    /// A number of an input, without its fraction if the dialect has none.
    pub fn suited<'a>(&self, number: &'a str) -> &'a str {
        if self.dialect == Dialect::Mouse2002 { number } else { number.trim_end_matches(".5") }
    }
}

#[derive(Clone, Debug)]
pub struct Input {
    /// For a program that echoes: so many that input and output are well under way after them.
    pub has_long_start: bool,
    pub numbers: Vec<&'static str>,
    /// Before this number come more spaces than the fast version will keep.
    pub gap: Option<usize>,
}

/// Those at even indices leave a value. Parameters 1 and 2 are meant as numbers, 3 as code.
#[derive(Clone, Debug)]
pub struct Macro {
    /// How many parameters it first copies to locals.
    pub copies: u8,
    pub body: Vec<Statement>,
    pub result: Expr,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub callee: u8,
    pub numbers: Vec<Expr>,
    pub code: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub enum Expr {
    Literal(&'static str),
    Fraction(&'static str),
    Variable(char),
    Address(Box<Address>),
    Fetch(Box<Address>),
    Element(Box<Expr>),
    Binary(&'static str, Box<Expr>, Box<Expr>),
    /// Mouse-2002 text that turns one value into another.
    Word(&'static str, Box<Expr>),
    Parameter(u8),
    Call(Box<Call>),
    /// A call of one of the fixed recursive macros, which have no effects.
    Recursion(char, Box<Expr>, Box<Expr>),
    Choice(Box<Expr>, Box<Expr>, Box<Expr>),
    After(Box<Statement>, Box<Expr>),
    Read(&'static str),
    /// Whatever is on the stack.
    Popped,
}

#[derive(Clone, Debug)]
pub enum Address {
    Fixed(u16),
    /// A variable's address plus a number below the bound, less a frame or not.
    Near(char, Expr, u8, bool),
    Array(u16, Expr),
    /// A base held in a variable, plus a multiple of the loop counter.
    Strided(char, &'static str),
    Anywhere(Expr),
}

#[derive(Clone, Debug)]
pub enum Statement {
    Assign(char, Expr),
    Store(Address, Expr),
    StoreElement(Expr, Expr),
    Print(Expr),
    Push(Expr),
    Text(&'static str),
    /// Mouse-2002 text that needs nothing but the stack.
    Word(&'static str),
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// Two conditionals, on a value and on its being zero.
    Either(char, Vec<Statement>, Vec<Statement>),
    /// Runs for as long as a shared budget of rounds lasts.
    Loop(Vec<Statement>),
    /// The same as a do-while: what comes before its test, after it, and after its `)`.
    DoWhile(Expr, [Vec<Statement>; 3]),
    /// Counts a variable up to a limit, with no budget if the body cannot touch it.
    Count(Expr, Vec<Statement>),
    /// The same through the fixed for-loop macro.
    For(char, Expr, Vec<Statement>),
    /// Halves or divides a variable until it is used up, as in digit sums.
    Reduce(Expr, &'static str, Vec<Statement>),
    /// A counted loop that copies between two arrays.
    Sweep(Address, Address, bool),
    /// A counted loop that fills an array from its counter, and one that adds the array up.
    Fill(u16, Expr, &'static str),
    /// Reads a variable, then uses it both as an operand and as the address for the result.
    Twice(char, &'static str, &'static str, bool),
    /// Sets a variable, then fetches or stores at or near its address, as the input decides.
    Aim(char, Expr, bool),
    /// Prints what an operator makes of a constant such as 0 or −1 and a number from the input.
    Identity(&'static str, &'static str, &'static str, bool),
    Gamble(Gamble),
    Break(Expr),
    Continue(Expr),
    Return(Expr),
    Stop(Expr),
    Call(Call),
    Parameter(u8),
    ComputedParameter(Expr),
}
