//! Which passes run, and in what order. Each folder's `mod.rs` says in a line what its passes do.

use super::manager::Pass;
use super::readability::Syntax;
use super::{calls, cleanup, guards, memory, numbers, parameters, readability, stack};
use crate::ir::Program;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pipeline {
    /// `-O0`: only what it takes for the output to compile quickly and without warnings.
    Plain,
    /// `-O1`: only what brings the output closer to what a person would write.
    Readable,
    /// `-O2`'s general version: everything that can be proved right.
    General,
    /// `-O2`'s fast version: that, and what is right for as long as its guards pass.
    Fast,
    /// As far as deciding how each parameter is passed, for editors and `check --explain`.
    #[cfg(feature = "ide")]
    Parameters,
}

const START: &[Pass] = &[calls::OUTLINE_HUGE, stack::TO_VALUES];

const READABLE: &[Pass] = &[
    parameters::BY_VALUE,
    parameters::BY_VALUE_WITH_RANGES,
    parameters::BY_REFERENCE,
    parameters::SPLIT_PROLOGUES,
    calls::OUTLINE,
    parameters::SKIP_FORWARDERS,
    calls::INLINE_CONTROL_STRUCTURES,
    stack::TO_VALUES,
    memory::FIX_FRAMES,
    memory::PROMOTE,
    memory::MEASURE,
    guards::ELIMINATE,
    numbers::SELECT_PLAIN_OPERATORS,
];

/// Brings together the code of each call and that of its parameters.
const RESOLVE_CALLS: &[Pass] = &[
    parameters::BY_VALUE,
    parameters::SPLIT_PROLOGUES,
    calls::OUTLINE,
    parameters::SKIP_FORWARDERS,
    calls::SPECIALISE,
    calls::INLINE,
    stack::TO_VALUES,
];

const GENERAL: &[Pass] = &[
    memory::FIX_FRAMES,
    cleanup::PROPAGATE_CONSTANTS,
    memory::PROMOTE,
    cleanup::PROPAGATE_CONSTANTS,
    memory::CACHE,
    cleanup::PROPAGATE_CONSTANTS,
    numbers::PROVE_INTEGERS,
    cleanup::PROPAGATE_CONSTANTS,
    calls::LOOP_TAIL_CALLS,
    calls::UNROLL_RECURSION,
];

const FAST: &[Pass] = &[
    guards::AGAINST_ALIASES,
    memory::FIX_FRAMES,
    guards::PLACE_HEAP,
    memory::FIX_FRAMES,
    cleanup::PROPAGATE_CONSTANTS,
    memory::PROMOTE,
    cleanup::PROPAGATE_CONSTANTS,
    numbers::SPECULATE_INTEGERS,
    numbers::PROVE_INTEGERS,
    cleanup::PROPAGATE_CONSTANTS,
    guards::HOIST,
    cleanup::PROPAGATE_CONSTANTS,
    calls::LOOP_TAIL_CALLS,
    calls::UNROLL_RECURSION,
    guards::MERGE,
];

/// From here on the code relies on ranges, so nothing may move up.
const COMMIT: &[Pass] = &[memory::MEASURE, guards::ELIMINATE, numbers::SELECT_FASTEST_OPERATORS];

const POLISH: &[Pass] = &[
    readability::DIRECT_CONDITIONS,
    cleanup::UNUSED_PARAMETERS,
    readability::FORWARD_PAST_CALLS,
    readability::CHOICES,
    readability::COALESCE,
];

impl Pipeline {
    pub(super) fn passes(self) -> Vec<Pass> {
        let parts: &[&[Pass]] = match self {
            Self::Plain => &[&[cleanup::NOW, calls::OUTLINE, cleanup::UNUSED_PARAMETERS]],
            Self::Readable => &[START, READABLE, POLISH],
            Self::General => &[START, RESOLVE_CALLS, GENERAL, COMMIT, POLISH],
            Self::Fast => &[START, &[guards::AGAINST_ALIASES], RESOLVE_CALLS, FAST, COMMIT, POLISH],
            #[cfg(feature = "ide")]
            Self::Parameters => &[START, &[parameters::BY_VALUE, parameters::SPLIT_PROLOGUES]],
        };
        parts.concat()
    }

    /// What the manager runs after a pass that is `cleaned_up`.
    pub(super) fn clean_ups(self) -> &'static [fn(&mut Program)] {
        match self {
            Self::Plain => &[cleanup::control_flow_only, cleanup::unused_functions],
            // A macro that nothing calls is still to be explained.
            #[cfg(feature = "ide")]
            Self::Parameters => &[cleanup::each_function, cleanup::name_variables],
            _ => &[cleanup::each_function, cleanup::name_variables, cleanup::unused_functions],
        }
    }
}

/// What follows every pipeline, once it is known what the program will be printed as.
pub(super) fn finishing(syntax: Syntax) -> [Pass; 6] {
    [
        readability::WRAP_CLOSURES,
        cleanup::UNUSED_FRAMES_AND_STATICS,
        readability::nest(syntax),
        readability::NAME_CLOSURES,
        readability::HEAD_LOOPS,
        readability::INHERIT_PARAMETERS,
    ]
}
