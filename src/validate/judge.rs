//! Takes one program through every pipeline, and finds the first pass that gets it wrong.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::behaviour::{Behaviour, Ending};
use super::evaluator::{self, Claims};
use crate::analysis::ranges::Ranges;
use crate::ir::{self, Export};
use crate::passes::{Manager, Pipeline, Syntax};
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
            follow(pipeline, "", &lower(None), &expected)?;
        }
        self.judge_module(lower(Some(&exports)), &exports).map(|()| true)
    }

    /// The interpreter has no typed calls, so a module is held to its own plain IR.
    fn judge_module(&self, plain: ir::Program, exports: &[Export]) -> Result<(), Fault> {
        if exports.is_empty() {
            return Ok(());
        }
        let expected = self.expect(|input| {
            let truth =
                evaluator::run(&plain, &Claims::of(&plain, Ranges::none()), input, MOST_STEPS);
            let steps = if truth.ending == Ending::OutOfSteps { 0 } else { MOST_STEPS };
            (truth, steps)
        });
        [Pipeline::Readable, Pipeline::General]
            .into_iter()
            .try_for_each(|pipeline| follow(pipeline, " module", &plain, &expected))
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

/// Looks at the result, and wherever ranges are inferred. Only if something is wrong does it go
/// through the pipeline again, and look after every pass.
fn follow(
    pipeline: Pipeline,
    form: &str,
    lowered: &ir::Program,
    expected: &[Expectation],
) -> Result<(), Fault> {
    let attempt =
        |after_every_pass| first_fault(pipeline, lowered.clone(), expected, after_every_pass);
    let Some(found) = attempt(false) else { return Ok(()) };
    let (pass, evidence) = attempt(true).unwrap_or(found);
    Err(Fault { culprit: format!("{pipeline:?}{form}, {pass}"), evidence })
}

fn first_fault(
    pipeline: Pipeline,
    mut program: ir::Program,
    expected: &[Expectation],
    after_every_pass: bool,
) -> Option<(String, String)> {
    let (mut fault, mut latest) = (None, "lowering");
    let mut watch = |pass: &'static str, program: &ir::Program, ranges: Option<&Ranges>| {
        let name = if pass.starts_with("the ") {
            format!("{pass} after {latest}")
        } else {
            pass.to_owned()
        };
        latest = if pass.starts_with("the ") { latest } else { pass };
        if fault.is_none() && (after_every_pass || ranges.is_some()) && !program.awaits_its_heap() {
            fault = compare(program, ranges, expected).err().map(|evidence| (name, evidence));
        }
    };
    let verdict = catch_unwind(AssertUnwindSafe(|| {
        let mut manager = Manager::new(&mut program);
        manager.watcher = Some(&mut watch);
        manager.optimise(pipeline);
        manager.finish(Syntax::C)
    }));
    let verdict = verdict
        .unwrap_or_else(|panic| Err(panic.downcast_ref::<String>().cloned().unwrap_or_default()));
    let at_the_end = || verdict.and_then(|()| compare(&program, None, expected)).err();
    fault.or_else(|| Some((format!("after {latest}"), at_the_end()?)))
}

/// Where statements nest in expressions, it tries both orders of the operands.
fn compare(
    program: &ir::Program,
    ranges: Option<&Ranges>,
    expected: &[Expectation],
) -> Result<(), String> {
    let mut claims = Claims::of(program, ranges.unwrap_or(Ranges::none()));
    let nests = program.any_expr(ir::Expr::is_action);
    for right_to_left in [false, true].into_iter().take(1 + usize::from(nests)) {
        claims.right_to_left = right_to_left;
        for Expectation { input, truth, steps } in expected {
            let actual = evaluator::run(program, &claims, input, *steps);
            if !actual.refines(truth) {
                return Err(format!("on {input:.60?}\nexpected {truth}\nbut got  {actual}"));
            }
        }
    }
    Ok(())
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
