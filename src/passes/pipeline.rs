//! Which passes run, and in what order. Each folder's `mod.rs` says in a line what its passes do.

use super::manager::{Manager, Pass};
use super::readability::Syntax;
use super::{calls, cleanup, closing, guards, memory, numbers, parameters, readability, stack};
use crate::ir::{Program, Stage, verify};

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
    /// `-O2` for the tiny runtime: what can be proved right, and makes the code no longer.
    Small,
    /// As far as deciding how each parameter is passed, for editors and `check --explain`.
    #[cfg(feature = "ide")]
    Parameters,
}

/// When a version of a program runs.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Turn {
    Only,
    First,
    /// After the first has restarted.
    Second,
}

impl Manager<'_> {
    pub fn optimise(&mut self, pipeline: Pipeline) {
        self.run(&pipeline.passes(), pipeline.clean_ups());
    }

    /// Makes an optimised program ready to print. `Err` is the first rule of the IR that it breaks.
    pub fn finish(&mut self, syntax: Syntax, turn: Turn) -> Result<(), String> {
        // The last stage allows what would be a fault in those before it.
        verify(self.program)?;
        self.run(&finishing(syntax, turn), &[]);
        verify(self.program)
    }
}

/// The other passes can see nothing until values have left the stack.
const START: &[Pass] = &[calls::OUTLINE_HUGE, stack::TO_VALUES];

/// Copies no macro, so that each is there to be read once.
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
];

/// Constants take code away, and can show that no address reaches a variable.
const SMALL: &[Pass] =
    &[cleanup::PROPAGATE_CONSTANTS, memory::PROMOTE, cleanup::PROPAGATE_CONSTANTS];

/// Brings together the code of each call and that of its parameters: first by the ways that copy
/// nothing. Inlining can fix a height that varied from call to call, so the stack is tried again.
const RESOLVE_CALLS: &[Pass] = &[
    parameters::BY_VALUE,
    parameters::SPLIT_PROLOGUES,
    calls::OUTLINE,
    parameters::SKIP_FORWARDERS,
    calls::SPECIALISE,
    calls::INLINE,
    stack::TO_VALUES,
];

/// Each step lets ranges see more, and each constant that they find helps the next step.
const GENERAL: &[Pass] = &[
    memory::FIX_FRAMES,
    cleanup::PROPAGATE_CONSTANTS,
    memory::PROMOTE,
    cleanup::PROPAGATE_CONSTANTS,
    memory::CACHE,
    cleanup::PROPAGATE_CONSTANTS,
    numbers::PROVE_INTEGERS,
    cleanup::PROPAGATE_CONSTANTS,
];

/// Comes before calls are resolved, so that more parameters go by value, and again after, when the
/// addresses that were parameters can be seen.
const SEPARATE_ARRAYS: &[Pass] = &[guards::RESOLVE_POINTERS, guards::AGAINST_ALIASES];

/// As [`GENERAL`], with guards. Those get the variables out of memory, so none needs caching.
const FAST: &[Pass] = &[
    // The heap's base depends on the frames, and then limits them.
    memory::FIX_FRAMES,
    guards::PLACE_HEAP,
    memory::FIX_FRAMES,
    stack::TO_CELLS,
    cleanup::PROPAGATE_CONSTANTS,
    memory::PROMOTE,
    cleanup::PROPAGATE_CONSTANTS,
    numbers::SPECULATE_INTEGERS,
    numbers::PROVE_INTEGERS,
    cleanup::PROPAGATE_CONSTANTS,
    guards::HOIST,
    cleanup::PROPAGATE_CONSTANTS,
];

/// It comes late, because only by now is a function small, and its frame unused.
const RECURSION: &[Pass] = &[calls::LOOP_TAIL_CALLS, calls::UNROLL_RECURSION];

/// From here on the code relies on ranges, so nothing may move up.
const COMMIT: &[Pass] = &[memory::MEASURE, guards::ELIMINATE, numbers::SELECT_OPERATORS];

const POLISH: &[Pass] = &[
    readability::DIRECT_CONDITIONS,
    cleanup::UNUSED_PARAMETERS,
    readability::FORWARD_PAST_CALLS,
    readability::CHOICES,
    readability::COALESCE,
];

/// The closing code runs once, so it gets only what keeps it small.
fn optimise_closing(closing: &mut Program) {
    let passes = [RESOLVE_CALLS, &[memory::FIX_FRAMES, cleanup::PROPAGATE_CONSTANTS], COMMIT];
    Manager::new(closing).run(&passes.concat(), Pipeline::General.clean_ups());
}

const SPLIT_CLOSING: Pass =
    Pass::new("split off the closing code", |all| closing::split::run(all, optimise_closing))
        .cleaned_up();
const JOIN_CLOSING: Pass =
    Pass::new("join the closing code", closing::join::run).at(Stage::Committed).cleaned_up();

impl Pipeline {
    pub(super) fn passes(self) -> Vec<Pass> {
        let parts: &[&[Pass]] = match self {
            Self::Plain => &[&[cleanup::NOW, calls::OUTLINE, cleanup::UNUSED_PARAMETERS]],
            Self::Readable => &[START, READABLE, COMMIT, POLISH],
            Self::Small => &[START, READABLE, SMALL, COMMIT, POLISH],
            Self::General => &[
                START,
                RESOLVE_CALLS,
                GENERAL,
                RECURSION,
                COMMIT,
                &[numbers::DIVIDE_UNSIGNED],
                POLISH,
            ],
            Self::Fast => &[
                START,
                &[SPLIT_CLOSING],
                SEPARATE_ARRAYS,
                RESOLVE_CALLS,
                SEPARATE_ARRAYS,
                FAST,
                RECURSION,
                &[guards::MERGE],
                COMMIT,
                &[numbers::DIVIDE_UNSIGNED, JOIN_CLOSING, guards::ELIMINATE],
                POLISH,
            ],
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
pub(super) fn finishing(syntax: Syntax, turn: Turn) -> Vec<Pass> {
    let journal: &[Pass] = match turn {
        Turn::Only => &[],
        Turn::First => &[guards::KEEP_JOURNAL],
        Turn::Second => &[guards::REPLAY_JOURNAL],
    };
    let shaping = [
        readability::WRAP_CLOSURES,
        cleanup::UNUSED_FRAMES_AND_STATICS,
        readability::nest(syntax),
        readability::NAME_CLOSURES,
        readability::HEAD_LOOPS,
        readability::INHERIT_PARAMETERS,
    ];
    let sharing: &[Pass] = if syntax == Syntax::TinyC { &[cleanup::SHARE] } else { &[] };
    [journal, &shaping, sharing].concat()
}
