//! Takes one program through every pipeline, and finds the first pass that gets it wrong.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::behaviour::{Behaviour, Ending};
use super::evaluator;
use crate::ir::{self, Export};
use crate::passes::{self, Pipeline};
use crate::{Options, Program};

/// Operators of the interpreter. A run that is cut short still has to agree as far as it goes.
const MOST_STEPS: u64 = 20_000;

#[derive(Clone)]
pub(super) struct Trial {
    pub source: String,
    pub options: Options,
    pub inputs: Vec<String>,
}

pub(super) struct Fault {
    /// The pipeline and the pass.
    pub culprit: String,
    evidence: String,
}

/// What a program has to do on one input.
struct Expectation<'a> {
    input: &'a str,
    truth: Behaviour,
    /// Statements of IR that are plenty for it.
    steps: u64,
}

impl Trial {
    /// `Ok(false)` if the text is not a program that can be judged.
    pub fn judge(&self) -> Result<bool, Fault> {
        let Ok(program) = Program::parse("p.mse", self.source.as_bytes(), &self.options) else {
            return Ok(false);
        };
        let exports = program.exports();
        let lower = |library| ir::lower(&program.ast, &program.options, library, None);
        if program.ast.turns_tracing_on(true) || !evaluator::can_run(&lower(Some(&exports))) {
            return Ok(false);
        }

        let expected = self.expect(|input| Behaviour::interpreted(&program, input, MOST_STEPS));
        for pipeline in [Pipeline::Plain, Pipeline::Readable, Pipeline::General, Pipeline::Fast] {
            follow(pipeline, "", lower(None), &expected)?;
        }
        self.judge_module(lower(Some(&exports)), &exports).map(|()| true)
    }

    /// The interpreter has no typed calls, so a module is held to its own plain IR.
    fn judge_module(&self, plain: ir::Program, exports: &[Export]) -> Result<(), Fault> {
        if exports.is_empty() {
            return Ok(());
        }
        let expected = self.expect(|input| {
            let truth = evaluator::run(&plain, input, MOST_STEPS);
            let steps = if truth.ending == Ending::OutOfSteps { 0 } else { MOST_STEPS };
            (truth, steps)
        });
        [Pipeline::Readable, Pipeline::General]
            .into_iter()
            .try_for_each(|pipeline| follow(pipeline, " module", plain.clone(), &expected))
    }

    fn expect(&self, run: impl Fn(&str) -> (Behaviour, u64)) -> Vec<Expectation<'_>> {
        let expect = |input| {
            let (truth, steps) = run(input);
            let steps = if truth.is_cut_short() { steps.min(1000) } else { 20 * steps };
            Expectation { input, truth, steps: steps + 2000 }
        };
        self.inputs.iter().map(String::as_str).map(expect).collect()
    }
}

fn follow(
    pipeline: Pipeline,
    form: &str,
    mut program: ir::Program,
    expected: &[Expectation],
) -> Result<(), Fault> {
    let (mut fault, mut latest) = (None, "lowering");
    let blame = |pass: &str, evidence| Fault { culprit: format!("{pipeline:?}{form}, {pass}"), evidence };
    let observe = |pass, program: &ir::Program, is_runnable| {
        latest = pass;
        if is_runnable && fault.is_none() {
            fault = compare(program, expected).err().map(|evidence| blame(pass, evidence));
        }
    };
    let ran =
        catch_unwind(AssertUnwindSafe(|| passes::run_observed(pipeline, &mut program, observe)));
    let panicked = ran.err().map(|panic| {
        let message = panic.downcast_ref::<String>().cloned().unwrap_or_default();
        blame(&format!("after {latest}"), format!("panicked: {message}"))
    });
    fault.or(panicked).map_or(Ok(()), Err)
}

fn compare(program: &ir::Program, expected: &[Expectation]) -> Result<(), String> {
    expected.iter().try_for_each(|Expectation { input, truth, steps }| {
        let actual = evaluator::run(program, input, *steps);
        match actual.refines(truth) {
            true => Ok(()),
            false => Err(format!("on {input:.60?}\nexpected {truth}\nbut got  {actual}")),
        }
    })
}

impl fmt::Display for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Options { dialect, int_bits, memory, max_depth, .. } = self.options;
        let dialect = dialect.map(|dialect| format!("--dialect {dialect} ")).unwrap_or_default();
        let limits = format!("--memory {memory} --max-depth {max_depth}");
        write!(f, "{dialect}--int-bits {} {limits}\n{}", int_bits.count(), self.source)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.culprit, self.evidence)
    }
}
