//! Every operator, at every type and width, with every form of operand, through real compilers.
//!
//! The evaluator in `src/validate` cannot see what C and Rust make of the printed text: a literal
//! that is taken for an `int`, say, or a subtraction that gcc turns into a negation.

use mouse2c::{Dialect, IntBits, Level, Options, Program, Target};

use crate::support::{Folder, STRICT_C, check_all, has_tool, is_ci, run};

struct Table {
    options: Options,
    /// Code that uses `y`, and perhaps `x`.
    operators: &'static [&'static str],
    /// Code that may use the variable `v`.
    operands: Vec<String>,
    /// What the variables hold.
    values: Vec<String>,
}

const INTEGER_OPERATORS: &[&str] = &[
    "y x + !",
    "y x - !",
    "y x * !",
    "x 0 = 0 = [ y x / ! y x \\ ! ]",
    "y x < ! y x = !",
    "y [ 1 ! ]",
];

#[rustfmt::skip]
const REAL_OPERATORS: &[&str] = &[
    "y x + !", "y x - !", "y x * !", "x 0 &NE [ y x / ! y x / &INT ! ]", "x &INT 0 &NE [ y x \\ ! ]",
    "y x < ! y x &NE !", "y x &AND ! y x &XOR !", "y x 63 &AND &SHL ! y x 63 &AND &SHR !",
    "y _ ! y &ABS ! y &INT ! y &ROUND ! y &NOT ! y &SQR ! y [ 1 ! ]",
];

fn integers(bits: IntBits, most: i64) -> Table {
    let least = format!("0 {most} - 1 -");
    let literals = ["0", "0 1 -", "'a", &most.to_string(), &least].map(str::to_owned);
    let choices = ["0 1 - | 0 3 -", &format!("{least} | 2"), &format!("1 | {most}")];
    let narrowed = ["v.", "v. 1 +", "v. 200 \\", "v. 2 <"].map(str::to_owned);
    let values = [0, 1, -1, 7, -200, most, -most - 1, most.min(1 << 31), most.isqrt() + 1];
    Table {
        options: Options::new().dialect(Dialect::Mouse83).int_bits(bits),
        operators: INTEGER_OPERATORS,
        operands: [&literals[..], &choices.map(|arms| format!("C. [ {arms} ]")), &narrowed]
            .concat(),
        values: values.map(|value| value.to_string()).into(),
    }
}

fn reals() -> Table {
    #[rustfmt::skip]
    let operands = [
        "0", "1_", "'a", "5000000000", "C. [ 0 | 0.5 ]", "C. [ 5000000000 | 2 ]", "C. [ 2147483648_ | 1_ ]",
        "C. [ 1.5 | 2.5 ] 0 *", "v.", "v. 4294967295 &AND", "v. 200 \\", "v. 2 < 0 =",
    ];
    let values =
        ["0", "-0", "-1", "2.5", "-2147483648", "4294967296", "9007199254740993", "-1e19", "1e300"];
    Table {
        options: Options::new().dialect(Dialect::Mouse2002),
        operators: REAL_OPERATORS,
        operands: operands.map(str::to_owned).into(),
        values: values.map(str::to_owned).into(),
    }
}

impl Table {
    /// Each prints one line: an operator with one left operand, and each right one.
    fn rows(&self) -> Vec<String> {
        let row = |operator: &str, left: &String| {
            let rights =
                &self.operands[..if operator.contains('x') { self.operands.len() } else { 1 }];
            let operator = operator.replace('y', &left.replace('v', "A"));
            let cells: Vec<_> = rights
                .iter()
                .map(|right| operator.replace('x', &right.replace('v', "B")))
                .collect();
            cells.join("  ") + " \"!\"\n"
        };
        self.operators
            .iter()
            .flat_map(|operator| self.operands.iter().map(|left| row(operator, left)))
            .collect()
    }

    fn check(&self, level: Level, compiler: &str) -> Result<(), String> {
        let (rows, options) = (self.rows(), self.options.clone().level(level));
        let source = format!("? A: ? B: ? C:\n{}", rows.concat());
        let program = Program::parse("table.mse", source.as_bytes(), &options).unwrap();
        let (file, target) =
            if compiler.starts_with("rustc") { ("p.rs", Target::Rust) } else { ("p.c", Target::C) };
        let folder = Folder::with(file, program.translate(target));
        let built = run(folder.command("sh").args(["-c", &format!("{compiler} -o p")]), "");
        let complain = |what: String| Err(format!("{options:?}\n{compiler}\n{what}"));
        if built.status != 0 {
            return complain(built.stderr);
        }
        let pairs = self.values.iter().flat_map(|y| self.values.iter().map(move |x| (y, x)));
        for input in pairs.flat_map(|(y, x)| [0, 1].map(|choice| format!("{y} {x} {choice}"))) {
            let (mut expected, ran) =
                (Vec::new(), run(&mut folder.command(folder.path("p")), &input));
            program.interpret(input.as_bytes(), &mut expected).unwrap();
            let (expected, actual) = (String::from_utf8(expected).unwrap(), ran.text());
            let mut lines = rows.iter().zip(expected.lines()).zip(actual.lines().chain([""]));
            if let Some(((row, expected), actual)) =
                lines.find(|((_, expected), actual)| expected != actual)
            {
                return complain(format!(
                    "on {input}, {row}expected {expected}\nbut got  {actual}\n{}",
                    ran.stderr
                ));
            }
        }
        Ok(())
    }
}

fn check_tables(compiler: &str) {
    let widths = [
        (IntBits::Bits16, i16::MAX.into()),
        (IntBits::Bits32, i32::MAX.into()),
        (IntBits::Bits64, i64::MAX),
    ];
    let tables: Vec<_> =
        widths.into_iter().map(|(bits, most)| integers(bits, most)).chain([reals()]).collect();
    let levels = [Level::Fast].into_iter().chain(is_ci().then_some(Level::Readable));
    let jobs: Vec<_> =
        levels.flat_map(|level| tables.iter().map(move |table| (table, level))).collect();
    check_all(&jobs, |(table, level)| table.check(*level, compiler));
}

#[test]
fn through_an_optimising_c_compiler() {
    check_tables(&format!("cc {STRICT_C} -O2 p.c -lm"));
}

#[test]
fn through_clang_with_undefined_behaviour_trapped() {
    if has_tool("clang") {
        let traps = "-fsanitize=undefined,float-cast-overflow -fsanitize-trap=all";
        check_tables(&format!("clang {STRICT_C} -fwrapv -DMOUSE_FWRAPV {traps} p.c -lm"));
    }
}

#[test]
fn through_rustc_with_overflow_checked() {
    check_tables("rustc --edition=2021 -Dwarnings p.rs");
}
