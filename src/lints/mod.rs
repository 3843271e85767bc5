//! Finds the slips that leave a program valid but wrong.
//!
//! Almost any text is Mouse, and dense programs use all of it, so a false alarm is worse than a
//! miss: a spelling alone is seldom a reason to warn. It takes *evidence* that the program cannot
//! work as written, such as a value that nothing can use. The spelling then says what was meant.
//!
//! Everything here works on the AST, in time that is linear in its size.

mod balance;
mod frames;
mod macros;
mod operands;
mod parameters;
mod reachability;
mod silence;
mod spellings;
mod stack;
mod subject;
mod variables;

use crate::diagnostic::Diagnostic;
use operands::Operations;
use parameters::Parameters;
pub(crate) use silence::unsilenced;
use stack::StackFacts;
pub(crate) use subject::Subject;
use variables::Accesses;

/// The slips that are all but certain, which every way of reading a program reports.
pub(crate) fn certain(subject: Subject) -> Vec<Diagnostic> {
    Review::of(subject).certain()
}

/// Those, and the likely ones.
#[cfg_attr(not(feature = "ide"), expect(dead_code))]
pub(crate) fn all(subject: Subject) -> Vec<Diagnostic> {
    let review = Review::of(subject);
    let Review { stack, operations, accesses, parameters, .. } = &review;
    let mut found = review.certain();
    // One slip sets off several of these, so they wait until the certain ones are mended.
    if found.is_empty() {
        found.extend(variables::missing_fetches(subject, operations, accesses));
        found.extend(variables::literals_meant_as_fetches(subject, operations, accesses));
        found.extend(balance::unused_values(subject, stack));
        found.extend(parameters.ignored(subject));
    }
    found.extend(parameters.unsupplied(subject));
    found.extend(variables::unset(subject, operations, accesses));
    found.extend(frames::arrays_in_reach(subject, operations));
    found.extend(spellings::escaped_line_breaks(subject));
    found.extend(macros::never_called(subject));
    found.extend(reachability::unreachable_code(subject));
    found
}

struct Review<'a> {
    subject: Subject<'a>,
    stack: StackFacts<'a>,
    operations: Operations<'a>,
    accesses: Accesses,
    parameters: Parameters,
}

impl<'a> Review<'a> {
    fn of(subject: Subject<'a>) -> Self {
        let operations = Operations::of(subject);
        let accesses = Accesses::of(&operations);
        let (stack, parameters) = (StackFacts::of(subject), Parameters::of(subject));
        Self { subject, stack, operations, accesses, parameters }
    }

    fn certain(&self) -> Vec<Diagnostic> {
        let Self { subject, stack, operations, accesses, parameters } = self;
        let mut found = balance::misspellings(*subject, stack);
        // A misspelt program does not mean what it says, so its operands are no guide.
        if found.is_empty() {
            found.extend(balance::underflows(*subject, stack, parameters));
            found.extend(variables::reversed_stores(*subject, operations, accesses));
        }
        found.extend(macros::two_names(*subject));
        found.extend(reachability::missing_returns(*subject));
        found
    }
}
