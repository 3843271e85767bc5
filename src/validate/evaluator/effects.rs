//! Holds the active calls to what the effect analysis says that they may do.

use super::{Machine, Step, claim};
use crate::analysis::effects::{Flags, Locations, Viewpoint};
use crate::ir::{Cell, Place, Range};
use crate::runtime::ErrorKind;
use crate::validate::behaviour::Ending;
use crate::words::{Part, Routine};

/// A caller's effect is made from its callees', so a few levels show whether that is done rightly.
const INNERMOST: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Access {
    Read,
    Write,
}

impl Machine<'_, '_> {
    pub(super) fn admit_access(&self, place: &Place, address: i64, access: Access) -> Step<()> {
        self.active.iter().rev().take(INNERMOST).try_for_each(|&(id, frame)| {
            let mut viewpoint = Viewpoint::of(&self.program[id], self.program.layout);
            viewpoint.frames = Range::exactly(frame);
            let cell = match place.letter {
                Some(_) => Locations::of_cell(Cell::Fixed(address)),
                None => viewpoint.locate(place, Range::exactly(address)),
            };
            let effect = &self.claims.effects.functions[id];
            let claimed = if access == Access::Read { &effect.reads } else { &effect.writes };
            claim(viewpoint.overlap(claimed, &cell), || {
                format!("an effect lacks the {access:?} of {address}")
            })
        })
    }

    pub(super) fn admit_routine(&self, routine: &Routine) -> Step<()> {
        self.admit(if routine.parts.iter().any(|&part| part != Part::Stack) {
            Flags::STATE
        } else {
            Flags::empty()
        })
    }

    /// The ending, unless the innermost call was not supposed to end so.
    pub(super) fn admit_ending(&self, ending: Ending) -> Ending {
        let flags = match ending {
            Ending::Finished => Flags::STOPS,
            Ending::Restarted => Flags::RESTARTS,
            Ending::Failed(ErrorKind::NestedTooDeeply | ErrorKind::StackOverflow, _) => {
                Flags::LIMIT
            }
            Ending::Failed(..) => Flags::FAILS,
            Ending::OutOfSteps | Ending::Unsound(_) => Flags::empty(),
        };
        self.admit(flags).err().unwrap_or(ending)
    }

    fn admit(&self, flags: Flags) -> Step<()> {
        self.active.iter().rev().take(INNERMOST).try_for_each(|&(id, _)| {
            claim(self.claims.effects.functions[id].flags.contains(flags), || {
                format!("an effect lacks {flags:?}")
            })
        })
    }
}
