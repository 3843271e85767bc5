//! Takes one program through every pipeline, and finds the first pass that gets it wrong.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::behaviour::{Behaviour, Ending};
use super::evaluator::{self, Claims};
use crate::analysis::ranges::Ranges;
use crate::ir::{self, Export, Tracing};
use crate::passes::{Manager, Pipeline, Syntax, Turn};
use crate::{IntBits, Options, Program};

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
    bits: IntBits,
}

impl Trial {
    /// `Ok(false)` if the text is not a program that can be judged.
    pub fn judge(&self) -> Result<bool, Fault> {
        let Ok(program) = Program::parse("p.mse", self.source.as_bytes(), &self.options) else {
            return Ok(false);
        };
        let exports = program.exports();
        let lower = |library| ir::lower(&program.ast, &program.options, library, Tracing::Ignored);
        if program.ast.turns_tracing_on(true) {
            return Ok(false);
        }

        let expected = self.expect(|input| Behaviour::interpreted(&program, input, MOST_STEPS));
        let lowered = lower(None);
        follow(Pipeline::Plain, &lowered, None, &expected)?;
        follow(Pipeline::Readable, &lowered, None, &expected)?;
        if !program.ast.reals {
            follow(Pipeline::Small, &lowered, None, &expected)?;
        }
        let general = follow(Pipeline::General, &lowered, None, &expected)?;
        follow(Pipeline::Fast, &lowered, Some(&general), &expected)?;
        self.judge_module(lower(Some(&exports)), &exports).map(|()| true)
    }

    /// The interpreter has no typed calls, so a module is held to its own plain IR.
    fn judge_module(&self, plain: ir::Program, exports: &[Export]) -> Result<(), Fault> {
        if exports.is_empty() {
            return Ok(());
        }
        let expected = self.expect(|input| {
            let truth =
                evaluator::run(&[(&plain, &Claims::of(&plain, Ranges::none()))], input, MOST_STEPS);
            let steps = if truth.ending == Ending::OutOfSteps { 0 } else { MOST_STEPS };
            (truth, steps)
        });
        [Pipeline::Readable, Pipeline::General]
            .into_iter()
            .try_for_each(|pipeline| follow(pipeline, &plain, None, &expected).map(drop))
    }

    fn expect(&self, run: impl Fn(&str) -> (Behaviour, u64)) -> Vec<Expectation<'_>> {
        let expect = |input| {
            let (truth, steps) = run(input);
            let steps = if truth.is_cut_short() { steps.min(1000) } else { 20 * steps };
            Expectation { input, truth, steps: steps + 2000, bits: self.options.int_bits }
        };
        self.inputs.iter().map(String::as_str).map(expect).collect()
    }
}

/// Looks at the result, and wherever ranges are inferred. Only if something is wrong does it go
/// through the pipeline again, and look after every pass. A restart runs `fallback`.
fn follow(
    pipeline: Pipeline,
    lowered: &ir::Program,
    fallback: Option<&ir::Program>,
    expected: &[Expectation],
) -> Result<ir::Program, Fault> {
    let attempt = |after_every_pass| {
        optimise(pipeline, lowered.clone(), fallback, expected, after_every_pass)
    };
    let form = if lowered.layout.persistent { " module" } else { "" };
    attempt(false).map_err(|found| {
        let (pass, evidence) = attempt(true).err().unwrap_or(found);
        Fault { culprit: format!("{pipeline:?}{form}, {pass}"), evidence }
    })
}

/// `Err` has the pass at fault, and the evidence.
fn optimise(
    pipeline: Pipeline,
    mut program: ir::Program,
    fallback: Option<&ir::Program>,
    expected: &[Expectation],
    after_every_pass: bool,
) -> Result<ir::Program, (String, String)> {
    let (mut fault, mut latest) = (None, "lowering");
    let syntax = if pipeline == Pipeline::Small { Syntax::TinyC } else { Syntax::C };
    // These are the ones that the tiny runtime can be given.
    let is_narrow = !matches!(pipeline, Pipeline::General | Pipeline::Fast)
        && program.layout.cell == ir::Type::Int
        && !program.layout.persistent;
    let mut watch = |pass: &'static str, program: &ir::Program, ranges: Option<&Ranges>| {
        let name = if pass.starts_with("the ") {
            format!("{pass} after {latest}")
        } else {
            pass.to_owned()
        };
        latest = if pass.starts_with("the ") { latest } else { pass };
        if fault.is_none() && (after_every_pass || ranges.is_some()) && !program.awaits_its_heap() {
            fault = compare(program, ranges, None, expected, false)
                .err()
                .map(|evidence| (name, evidence));
        }
    };
    let verdict = catch_unwind(AssertUnwindSafe(|| {
        let mut manager = Manager::new(&mut program);
        manager.watcher = Some(&mut watch);
        manager.optimise(pipeline);
        manager.finish(syntax, if fallback.is_some() { Turn::First } else { Turn::Second })
    }));
    let verdict = verdict
        .unwrap_or_else(|panic| Err(panic.downcast_ref::<String>().cloned().unwrap_or_default()));
    let at_the_end =
        || verdict.and_then(|()| compare(&program, None, fallback, expected, is_narrow)).err();
    fault.or_else(|| Some((format!("after {latest}"), at_the_end()?))).map_or(Ok(program), Err)
}

/// Where statements nest in expressions, it tries both orders of the operands.
fn compare(
    program: &ir::Program,
    ranges: Option<&Ranges>,
    fallback: Option<&ir::Program>,
    expected: &[Expectation],
    is_narrow: bool,
) -> Result<(), String> {
    let mut claims = Claims::of(program, ranges.unwrap_or(Ranges::none()));
    claims.width = expected.first().filter(|_| is_narrow).map_or(claims.width, |first| first.bits);
    let fallback = fallback.map(|general| (general, Claims::of(general, Ranges::none())));
    let orders = if program.any_expr(ir::Expr::is_action) { &[false, true][..] } else { &[false] };
    for &right_to_left in orders {
        claims.right_to_left = right_to_left;
        let later = fallback.iter().map(|(general, claims)| (*general, claims));
        let versions: Vec<_> = [(program, &claims)].into_iter().chain(later).collect();
        for Expectation { input, truth, steps, .. } in expected {
            let actual = evaluator::run(&versions, input, *steps);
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
