//! A generated program, with what the interpreter makes of it on each input.

use mouse2c::{Level, Options, Program, RunErrorKind, Target};

use crate::generator::{Input, Tree, render};
use crate::support::{Folder, MOUSE2C, Ran, run};

pub struct Case {
    text: String,
    options: Options,
    pub runs: Vec<Run>,
    /// The same program under the tiny runtime's limits, if it can have that.
    pub tiny: Option<Box<Self>>,
}

pub struct Run {
    pub input: String,
    pub expected: Ran,
}

impl Case {
    /// `None` if the program prints too much, or meets a limit that optimised code may not.
    pub fn new(tree: &Tree) -> Option<Self> {
        let (text, inputs) = (render::text(tree), Vec::from_iter(&tree.inputs));
        let case = Self::under(Options::new(), tree, &text, &inputs)?;
        // The tiny runtime reads a byte at a time, which through a gap takes too long.
        let inputs = Vec::from_iter(inputs.into_iter().filter(|input| input.gap.is_none()));
        let options = Options::tiny().max_depth(1000).stack(32767);
        let suits =
            Program::parse("p.mse", text.as_bytes(), &options.clone().dialect(tree.dialect));
        let tiny = suits.ok().and_then(|_| Self::under(options, tree, &text, &inputs));
        Some(Self { tiny: tiny.map(Box::new), ..case })
    }

    fn under(options: Options, tree: &Tree, text: &str, inputs: &[&Input]) -> Option<Self> {
        let options = options
            .dialect(tree.dialect)
            .int_bits(tree.bits)
            .memory(tree.memory.unwrap_or(1 << 24));
        let program = Program::parse("p.mse", text.as_bytes(), &options).unwrap();
        let run = |input: &Input| {
            let input = input_text(input, tree);
            let ran = if text.contains("&FOPEN") {
                interpret_elsewhere(text, tree, &input)
            } else {
                interpret(&program, &input)
            };
            ran.map(|expected| Run { input, expected })
        };
        let runs = inputs.iter().copied().map(run).collect::<Option<_>>()?;
        Some(Self { text: text.to_owned(), options, runs, tiny: None })
    }

    /// A fault that the verifier finds is a failure to shrink like any other.
    pub fn translate(&self, target: Target, level: Level) -> Result<String, String> {
        let Self { text, options, .. } = self;
        let program =
            Program::parse("p.mse", text.as_bytes(), &options.clone().level(level)).unwrap();
        let code = program.translate(target);
        match code.lines().find(|line| line.contains("a fault in mouse2c")) {
            Some(fault) => Err(format!("{text}\n{options:?}\n{target:?}, {level:?}: {fault}")),
            None => Ok(code),
        }
    }

    /// Checks one engine on every input.
    pub fn verify(&self, engine: &str, execute: impl Fn(&str) -> Ran) -> Result<(), String> {
        self.runs.iter().try_for_each(|Run { input, expected }| match execute(input) {
            actual if actual == *expected => Ok(()),
            actual => Err(format!(
                "{}\n{:?}\ninput {:?}\ninterpreter: {expected:?}\n{engine}: {actual:?}",
                self.text,
                self.options,
                input.replace(&long_start(), "<long start>").replace(&gap(), "<gap>")
            )),
        })
    }
}

/// More than the runtimes read at once.
fn long_start() -> String {
    (1..2200).map(|number| format!("{number}\n")).collect()
}

fn gap() -> String {
    " ".repeat(16 << 20)
}

fn input_text(input: &Input, tree: &Tree) -> String {
    let mut text = match (tree.echoes, input.has_long_start) {
        (true, true) => long_start() + "0\n",
        (true, false) => "0\n".to_owned(),
        (false, _) => String::new(),
    };
    let numbers = input.numbers.repeat(if tree.long { 100 } else { 1 });
    for (index, number) in numbers.into_iter().enumerate() {
        if input.gap == Some(index) {
            text += &gap();
        }
        text += tree.suited(number);
        text += "\n";
    }
    text
}

fn interpret(program: &Program, input: &str) -> Option<Ran> {
    let mut output = std::io::Cursor::new([0; 50_000]);
    let stderr = match program.interpret(input.as_bytes(), &mut output) {
        Ok(()) => String::new(),
        Err(error) => match error.kind() {
            RunErrorKind::WriteFailed | RunErrorKind::StackOverflow => return None,
            _ => format!("{error}\n"),
        },
    };
    let stdout = output.get_ref()[..output.position() as usize].to_vec();
    Some(Ran { status: (!stderr.is_empty()).into(), stdout, stderr })
}

/// For a program that writes files, which must not land in the working directory.
fn interpret_elsewhere(text: &str, tree: &Tree, input: &str) -> Option<Ran> {
    let (folder, memory) =
        (Folder::with("p.mse", text), tree.memory.unwrap_or(1 << 24).to_string());
    let script =
        r#"{ "$0" run -q --dialect 2002 --memory "$1" p.mse; echo $? > status; } | head -c 50000"#;
    let ran = run(folder.command("sh").args(["-c", script, MOUSE2C, &memory]), input);
    let stderr = ran.stderr.split_inclusive('\n').next().unwrap_or_default().to_owned();
    let status = folder.read("status").trim().parse().unwrap();
    (ran.stdout.len() < 50_000 && !stderr.contains("stack overflow")).then_some(Ran {
        status,
        stderr,
        ..ran
    })
}
