//! Random programs, as trees that proptest can shrink. They are dense in what breaks optimisers.

mod gamble;
pub mod render;
mod statements;
mod tree;

use mouse2c::{Dialect, IntBits};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::Union;

use gamble::gamble;
pub use tree::{Address, Call, Expr, Input, Macro, Statement, Tree};

/// Like `prop_oneof!`, but a weight may be zero.
macro_rules! weighted {
    ($($weight:expr => $strategy:expr),+ $(,)?) => {
        Union::new_weighted([$(($weight, $strategy.boxed())),+].into_iter().filter(|choice| choice.0 > 0).collect())
    };
}

const LITERALS: &[&str] = &["1", "0", "2", "3", "1", "2", "5", "7", "10", "26", "27", "30", "100"];
const EDGES: &[&str] = &[
    "255",
    "32767",
    "32768",
    "65536",
    "16777215",
    "16777216",
    "2147483647",
    "2147483648",
    "4294967295",
    "4294967296",
    "94906267",
    "4503599627370497",
    "9007199254740991",
    "9007199254740992",
    "9007199254740993",
    "4611686018427387904",
    "9223372036854775807",
    "9223372036854775808",
    "18446744073709551615",
];
const FRACTIONS: &[&str] = &[
    "0.5",
    "2.5",
    "0.1",
    "1_",
    "0_",
    "3_",
    "0.49999999999999994",
    "2.5_",
    "400 &10X",
    "400 &10X &DUP -",
];
const OPERATORS: &[&str] = &[
    "+", "-", "*", "+", "-", "*", "+", "<", "=", ">", "/", "\\", "&LE", "&GE", "&NE", "&AND",
    "&OR", "&XOR",
];
const WORDS: &[&str] = &[
    "_",
    "&INT",
    "&ROUND",
    "&ABS",
    "&SQR",
    "&DUP *",
    "&DUP +",
    "2 /",
    "3 / &INT",
    "2 \\",
    "7 \\",
    "0 *",
    "&NOT",
    "3 &SHL",
    "2 &SHR",
    "&FRAC",
    "&ABS &SQRT",
    "&SIN",
    "&ATAN",
    "&EXP",
    "&CUBE",
    "&ABS 1 + &LN",
    "5 &SWAP -",
    "2 &OVER * +",
    "1 2 &ROT - *",
    "4 &TUCK * -",
    "9 &NIP",
    "2 &R>P +",
    "&RAND *",
    "&H>HMS",
];
const WORD_STATEMENTS: &[&str] = &[
    "&DUP",
    "&SWAP",
    "&DROP",
    "&ROT",
    "&OVER",
    "&!STK",
    "&CLRSTK 1 2 3",
    "&DEG",
    "3 &FIX",
    "17 &GEN",
    "5 &SEED",
];
const SMALL_INPUTS: &[&str] = &["3", "0", "1", "2", "5", "8", "-1", "-4", "13", "27", "29", "55"];
const EDGE_INPUTS: &[&str] = &[
    "0",
    "-0",
    "2.5",
    "32767",
    "-32768",
    "70000",
    "16777215",
    "16777216",
    "2147483648",
    "-2147483648",
    "4294967296",
    "8589934592",
    "9007199254740991",
    "9007199254740993",
    "-9007199254740992",
    "9223372036854775807",
    "-9223372036854775808",
];
pub const ARITHMETIC: &[&str] = &["+", "-", "*", "/", "\\"];

fn letter() -> impl Strategy<Value = char> {
    select(&['A', 'B', 'C', 'D', 'a', 'b', 'c', 'd'][..])
}

type Exprs = BoxedStrategy<Expr>;
type Statements = BoxedStrategy<Statement>;

fn strided() -> impl Strategy<Value = Address> {
    (select(&['B', 'B', 'a', 'C'][..]), select(&["", "2 *", "B. *", "9 *"][..]))
        .prop_map(|(base, stride)| Address::Strided(base, stride))
}

fn address(expr: &Exprs) -> BoxedStrategy<Address> {
    weighted![
        2 => select(&[0_u16, 2, 26, 27, 28, 53, 600, 601][..]).prop_map(Address::Fixed),
        4 => (letter(), expr.clone(), select(&[2_u8, 4, 30, 60][..]), prop::bool::weighted(0.2)).prop_map(|(a, b, c, d)| Address::Near(a, b, c, d)),
        5 => (select(&[600_u16, 600, 600, 24, 50][..]), expr.clone()).prop_map(|(base, index)| Address::Array(base, index)),
        3 => strided(),
        1 => expr.clone().prop_map(Address::Anywhere),
    ]
    .boxed()
}

fn call(expr: &Exprs, statement: &Statements) -> BoxedStrategy<Call> {
    let numbers = weighted![15 => vec(expr.clone(), 2), 1 => vec(expr.clone(), 0..4)];
    (0..4_u8, numbers, vec(statement.clone(), 0..3))
        .prop_map(|(callee, numbers, code)| Call { callee, numbers, code })
        .boxed()
}

fn leaf_expr() -> Exprs {
    weighted![
        20 => select(LITERALS).prop_map(Expr::Literal),
        3 => select(EDGES).prop_map(Expr::Literal),
        2 => select(FRACTIONS).prop_map(Expr::Fraction),
        30 => letter().prop_map(Expr::Variable),
        12 => (1..=2_u8).prop_map(Expr::Parameter),
        2 => select(&["?", "?", "?'"][..]).prop_map(Expr::Read),
    ]
    .boxed()
}

/// With `wild` zero, expressions have no effects and memory is only reached by name or in arrays.
fn grow_expr(expr: &Exprs, statement: &Statements, wild: u32) -> Exprs {
    let boxed = || expr.clone().prop_map(Box::new);
    weighted![
        30 => leaf_expr(),
        30 => (select(OPERATORS), boxed(), boxed()).prop_map(|(op, y, x)| Expr::Binary(op, y, x)),
        8 => (select(WORDS), boxed()).prop_map(|(word, x)| Expr::Word(word, x)),
        2 => boxed().prop_map(Expr::Element),
        6 => call(expr, statement).prop_map(|call| Expr::Call(call.into())),
        2 => (select(&['P', 'Q', 'R', 'S'][..]), boxed(), boxed()).prop_map(|(name, y, x)| Expr::Recursion(name, y, x)),
        3 => (boxed(), boxed(), boxed()).prop_map(|(test, y, x)| Expr::Choice(test, y, x)),
        5 * wild => address(expr).prop_map(|address| Expr::Fetch(address.into())),
        wild => address(expr).prop_map(|address| Expr::Address(address.into())),
        2 * wild => (statement.clone(), boxed()).prop_map(|(first, x)| Expr::After(first.into(), x)),
        wild => Just(Expr::Popped),
    ]
    .boxed()
}

fn leaf_statement(expr: &Exprs, wild: u32) -> Statements {
    weighted![
        30 => (letter(), expr.clone()).prop_map(|(letter, value)| Statement::Assign(letter, value)),
        12 => expr.clone().prop_map(Statement::Print),
        2 => select(&["x", "!", "-"][..]).prop_map(Statement::Text),
        3 => (expr.clone(), expr.clone()).prop_map(|(index, value)| Statement::StoreElement(index, value)),
        4 => expr.clone().prop_map(Statement::Break),
        1 => expr.clone().prop_map(Statement::Continue),
        2 => expr.clone().prop_map(Statement::Return),
        4 => Just(Statement::Parameter(3)),
        4 => (select(&["0", "0", "1", "-1", "-0"][..]), select(ARITHMETIC), select(&["", "&INT", "&ROUND", "_", "7 \\"][..]), any::<bool>())
            .prop_map(|(constant, op, word, first)| Statement::Identity(constant, op, word, first)),
        3 * wild => (letter(), select(LITERALS), select(ARITHMETIC), any::<bool>())
            .prop_map(|(letter, other, op, first)| Statement::Twice(letter, other, op, first)),
        3 * wild => (letter(), expr.clone(), any::<bool>()).prop_map(|(letter, value, stores)| Statement::Aim(letter, value, stores)),
        2 * wild => (select(&[600_u16, 600, 24, 29990][..]), expr.clone(), select(ARITHMETIC))
            .prop_map(|(base, value, op)| Statement::Fill(base, value, op)),
        10 * wild => (address(expr), expr.clone()).prop_map(|(address, value)| Statement::Store(address, value)),
        2 * wild => expr.clone().prop_map(Statement::Push),
        wild => Just(Statement::Print(Expr::Popped)),
        wild => select(WORD_STATEMENTS).prop_map(Statement::Word),
        wild => expr.clone().prop_map(Statement::Stop),
        wild => expr.clone().prop_map(Statement::ComputedParameter),
    ]
    .boxed()
}

fn grow_statement(expr: &Exprs, statement: &Statements, wild: u32, gambles: u32) -> Statements {
    let block = || vec(statement.clone(), 0..4);
    weighted![
        24 => leaf_statement(expr, wild),
        5 => (expr.clone(), block(), block()).prop_map(|(test, then, otherwise)| Statement::If(test, then, otherwise)),
        1 => (letter(), block(), block()).prop_map(|(letter, then, otherwise)| Statement::Either(letter, then, otherwise)),
        3 => block().prop_map(Statement::Loop),
        1 => (expr.clone(), [block(), block(), block()]).prop_map(|(test, parts)| Statement::DoWhile(test, parts)),
        5 => (expr.clone(), block()).prop_map(|(limit, body)| Statement::Count(limit, body)),
        2 => (letter(), expr.clone(), block()).prop_map(|(letter, limit, body)| Statement::For(letter, limit, body)),
        2 => (expr.clone(), select(&["2", "10", "7"][..]), block()).prop_map(|(start, by, body)| Statement::Reduce(start, by, body)),
        3 * wild => (strided(), strided(), any::<bool>()).prop_map(|(to, from, up)| Statement::Sweep(to, from, up)),
        6 => call(expr, statement).prop_map(Statement::Call),
        gambles => gamble(statement).prop_map(Statement::Gamble),
    ]
    .boxed()
}

/// Of every five numbers, about `edges` lie at a boundary.
fn inputs(edges: u32) -> impl Strategy<Value = Input> {
    let number = weighted![5 - edges => select(SMALL_INPUTS), edges => select(EDGE_INPUTS)];
    let gap = if edges == 0 {
        prop::option::weighted(0.06, 0..2_usize).boxed()
    } else {
        Just(None).boxed()
    };
    (prop::bool::weighted(0.8), vec(number, 60), gap)
        .prop_map(|(has_long_start, numbers, gap)| Input { has_long_start, numbers, gap })
}

fn program_of(dialects: &'static [Dialect], wild: u32, gambles: u32) -> BoxedStrategy<Tree> {
    let (mut expr, mut statement) = (leaf_expr(), leaf_statement(&leaf_expr(), wild));
    for _ in 0..3 {
        (expr, statement) =
            (grow_expr(&expr, &statement, wild), grow_statement(&expr, &statement, wild, gambles));
    }
    let definition = (0..3_u8, vec(statement.clone(), 0..4), expr)
        .prop_map(|(copies, body, result)| Macro { copies, body, result });
    let bits = weighted![8 => Just(IntBits::Bits64), 1 => Just(IntBits::Bits32), 1 => Just(IntBits::Bits16)];
    let memory = prop::option::weighted(0.1, select(&[30100_u32, 30100, 56][..]));
    (
        select(dialects),
        bits,
        memory,
        vec(statement, 1..8),
        vec(definition, 4),
        (select(&[0_u8, 0, 1, 1, 2][..]), prop::bool::weighted(0.02), prop::bool::weighted(0.6)),
        [inputs(0), inputs(1), inputs(4)],
    )
        .prop_map(|(dialect, bits, memory, main, macros, (dump, long, echoes), inputs)| Tree {
            dialect,
            bits,
            memory,
            main,
            macros,
            dump,
            long,
            echoes,
            inputs,
        })
        .boxed()
}

/// One computed address anywhere switches off much of the optimiser, so some programs have none.
/// Wild ones soon leave the fast version, so the gambles have tame programs of their own.
pub fn program(dialects: &'static [Dialect]) -> BoxedStrategy<Tree> {
    let kinds = [(0, 0), (1, 3), (0, 60)];
    Union::new(kinds.map(|(wild, gambles)| program_of(dialects, wild, gambles))).boxed()
}
