//! Generated programs must mean the same in the interpreter, C and Rust.
//!
//! `MOUSE2C_PROGRAMS` sets how many each test tries, and `MOUSE2C_SEED` which ones.

mod generate;
mod render;

use mouse2c::{Dialect, Options, Program, RunErrorKind, Target};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::support::{Folder, Ran, STRICT_C, run, rust_linter};
use generate::Tree;

/// Programs to a run of rustc.
const BATCH: usize = 50;

#[test]
fn integer_dialects_agree() {
    use Dialect::*;
    search(&[Mouse83, Mouse83, Mouse83Cpm, Mouse83Cpm, Mouse79, Mouse79Fuller]);
}

#[test]
fn mouse_2002_agrees() {
    search(&[Dialect::Mouse2002]);
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect(name))
}

fn search(dialects: &'static [Dialect]) {
    let wanted = setting("MOUSE2C_PROGRAMS", 100) as usize;
    let mut runner = TestRunner::new(Config {
        rng_seed: RngSeed::Fixed(setting("MOUSE2C_SEED", 1979)),
        ..Config::default()
    });
    let strategy = generate::program(dialects);
    let (mut tried, mut finished) = (0, 0);
    while tried < wanted {
        let fresh = std::iter::repeat_with(|| strategy.new_tree(&mut runner).unwrap());
        let usable = fresh.filter_map(|tree| Case::new(&tree.current()).map(|case| (tree, case)));
        let (mut trees, cases): (Vec<_>, Vec<_>) = usable.take(BATCH.min(wanted - tried)).unzip();
        if let Err((index, _)) = check(&cases, tried) {
            panic!("{}", shrink(trees.swap_remove(index), tried + index));
        }
        tried += cases.len();
        eprintln!("{tried} of {wanted}");
        finished += cases.iter().filter(|case| case.expected.status == 0).count();
    }
    println!("{tried} programs agree; {finished} of them end without an error");
    assert!(finished * 2 > tried, "most programs should run to their end");
}

fn shrink(mut tree: impl ValueTree<Value = Tree>, number: usize) -> String {
    let complaint = |tree: &Tree| {
        Case::new(tree)
            .and_then(|case| check(&[case], number).err())
            .map(|(_, complaint)| complaint)
    };
    let mut smallest = complaint(&tree.current()).expect("it fails alone too");
    let (mut more, mut attempts) = (tree.simplify(), setting("MOUSE2C_SHRINK", 1000));
    while more && attempts > 0 {
        more = match complaint(&tree.current()) {
            Some(complaint) => {
                smallest = complaint;
                tree.simplify()
            }
            None => tree.complicate(),
        };
        attempts -= 1;
    }
    smallest
}

struct Case {
    text: String,
    options: Options,
    input: String,
    expected: Ran,
}

impl Case {
    /// `None` if the program prints too much, or meets a limit that optimised code may not.
    fn new(tree: &Tree) -> Option<Self> {
        let options = Options::new()
            .dialect(tree.dialect)
            .int_bits(tree.bits)
            .memory(tree.memory.unwrap_or(1 << 24));
        let (text, input) = (
            render::text(tree),
            (tree.input.join("\n") + "\n").repeat(if tree.long { 100 } else { 1 }),
        );
        let program = Program::parse("p.mse", text.as_bytes(), &options).unwrap();
        let mut output = std::io::Cursor::new([0; 50_000]);
        let stderr = match program.interpret(input.as_bytes(), &mut output) {
            Ok(()) => String::new(),
            Err(error)
                if matches!(
                    error.kind(),
                    RunErrorKind::WriteFailed | RunErrorKind::StackOverflow
                ) =>
            {
                return None;
            }
            Err(error) => format!("{error}\n"),
        };
        let stdout = output.get_ref()[..output.position() as usize].to_vec();
        Some(Self {
            text,
            options,
            input,
            expected: Ran { status: (!stderr.is_empty()).into(), stdout, stderr },
        })
    }

    fn translate(&self, target: Target, optimise: bool) -> String {
        Program::parse("p.mse", self.text.as_bytes(), &self.options.clone().optimise(optimise))
            .unwrap()
            .translate(target)
    }

    fn complain(&self, engine: &str, actual: &Ran) -> String {
        let Self { text, options, input, expected } = self;
        format!(
            "{text}\n{options:?}\ninput {input:?}\ninterpreter: {expected:?}\n{engine}: {actual:?}"
        )
    }
}

/// The index of the first case that fails, and how. A case's number picks its form of Rust.
fn check(cases: &[Case], first_number: usize) -> Result<(), (usize, String)> {
    let folder = Folder::new();
    let verify = |index: usize, engine, actual: Ran| match actual == cases[index].expected {
        true => Ok(()),
        false => Err((index, cases[index].complain(engine, &actual))),
    };
    let (mut modules, mut arms) = (String::new(), String::new());
    for (index, case) in cases.iter().enumerate() {
        folder.write("p.c", case.translate(Target::C, true));
        let built = run(
            folder
                .command("cc")
                .args(STRICT_C.split(' '))
                .args(["-O2", "-pthread", "p.c", "-o", "c", "-lm"]),
            "",
        );
        verify(
            index,
            "C",
            if built.status == 0 {
                run(&mut folder.command(folder.path("c")), &case.input)
            } else {
                built
            },
        )?;

        let (target, optimise, start) = match (first_number + index) % 10 {
            0 => (Target::Rust, false, "main()"),
            1..5 => (Target::Rust, true, "main()"),
            _ => (
                Target::RustModule,
                true,
                "crate::finish(run(std::io::stdin().lock(), std::io::stdout()))",
            ),
        };
        folder.write(format!("p{index}.rs"), case.translate(target, optimise));
        modules += &format!(
            "mod p{index} {{ include!(\"p{index}.rs\"); pub fn start() {{ {start} }} }}\n"
        );
        arms += &format!("\"{index}\" => p{index}::start(),\n");
    }

    // A debug build checks the arithmetic that the optimiser has declared safe from overflow.
    let finish = "#[allow(dead_code)] fn finish(outcome: Result<(), impl std::error::Error>) {
        if let Err(error) = outcome { eprintln!(\"{error}\"); std::process::exit(1) } }";
    let main = format!(
        "fn main() {{ match std::env::args().nth(1).unwrap().as_str() {{ {arms} _ => panic!() }} }}"
    );
    folder.write("batch.rs", format!("{modules}\n{finish}\n{main}"));
    let edition =
        if (first_number / BATCH).is_multiple_of(2) { "--edition=2021" } else { "--edition=2024" };
    let built = run(
        folder.command(rust_linter()).args([edition, "-Dwarnings", "-Funsafe_code", "batch.rs"]),
        "",
    );
    if built.status != 0 {
        let blamed = (0..cases.len())
            .find(|index| built.stderr.contains(&format!("p{index}.rs")))
            .unwrap_or(0);
        return verify(blamed, "rustc", built);
    }
    let mut runs = cases.iter().enumerate();
    runs.try_for_each(|(index, case)| {
        verify(
            index,
            "Rust",
            run(folder.command(folder.path("batch")).arg(index.to_string()), &case.input),
        )
    })
}
