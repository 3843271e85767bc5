//! Finds the slips that leave a program valid but wrong.
//!
//! Almost any text is Mouse, and dense programs use all of it, so a false alarm is worse than a
//! miss: a spelling alone is seldom a reason to warn. It takes *evidence* that the program cannot
//! work as written, such as a value that nothing can use. The spelling then says what was meant.
//!
//! Everything here works on the AST, in time that is linear in its size.

mod balance;
mod conditions;
mod fractions;
mod frames;
mod macros;
mod operands;
mod parameters;
mod reachability;
mod scopes;
mod silence;
mod spellings;
mod stack;
mod strings;
mod subject;
mod variables;

use crate::diagnostic::{Diagnostic, Findings, Severity};
use crate::syntax::Span;
use operands::Operations;
use parameters::Parameters;
use silence::Silence;
use stack::StackFacts;
pub(crate) use subject::Subject;
use variables::Accesses;

/// Which slips to report.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Confidence {
    /// Those that are all but certain.
    Certain,
    /// The likely ones too.
    Likely,
}

/// The `remarks` from reading a program and its slips, less what its `comments` silence. A note
/// comes first, and the rest in source order. A flood is cut short.
pub(crate) fn warnings(
    subject: Subject,
    remarks: &[Diagnostic],
    comments: &[Span],
    confidence: Confidence,
) -> Vec<Diagnostic> {
    let (stack, operations) = (&StackFacts::of(subject), &Operations::of(subject));
    let (accesses, parameters) = (&Accesses::of(operations), &Parameters::of(subject));
    let mut report = Report { silence: Silence::of(subject.source, comments), found: Vec::new() };

    // A program that is misread or misspelt does not mean what it says. One such slip would set
    // off several of the later rules, so they wait until it is mended.
    report.add(remarks.to_vec());
    report.add(balance::misspellings(subject, stack));
    if !report.has_warning() {
        report.add(balance::underflows(subject, stack, parameters));
        report.add(variables::reversed_stores(subject, operations, accesses));
    }
    report.add(macros::two_names(subject));
    report.add(reachability::missing_returns(subject));
    report.add(reachability::code_between_macros(subject, confidence == Confidence::Likely));
    report.add(conditions::inverted_bits(operations, accesses));

    if confidence == Confidence::Likely {
        if !report.has_warning() {
            report.add(variables::missing_fetches(subject, operations, accesses));
            report.add(variables::literals_meant_as_fetches(subject, operations, accesses));
            report.add(balance::unused_values(subject, stack));
            report.add(parameters.ignored(subject));
            report.add(parameters::numbers_as_addresses(subject, operations));
        }
        if !report.has_warning() {
            report.add(conditions::endless_loops(operations));
            report.add(conditions::idle_loops(operations));
        }
        report.add(parameters.unsupplied(subject));
        report.add(scopes::unset(subject, operations, accesses));
        report.add(scopes::both_cases(operations));
        report.add(scopes::globals_across_recursion(subject, operations));
        report.add(frames::arrays_in_reach(subject, operations));
        report.add(conditions::differences_as_inequalities(operations));
        report.add(fractions::midpoints(subject, operations));
        report.add(strings::escaped_line_breaks(subject));
        report.add(strings::exclamations(subject));
        report.add(macros::never_called(subject));
        report.add(reachability::unreachable_code(subject));
    }

    report.found.sort_by_key(|each| (each.severity != Severity::Note, each.span.start));
    report.found.truncate(Findings::MOST_KEPT);
    report.found
}

struct Report {
    silence: Silence,
    found: Vec<Diagnostic>,
}

impl Report {
    fn add(&mut self, diagnostics: Vec<Diagnostic>) {
        self.found.extend(diagnostics.into_iter().filter(|each| !self.silence.covers(each)));
    }

    fn has_warning(&self) -> bool {
        self.found.iter().any(|each| each.severity == Severity::Warning)
    }
}
