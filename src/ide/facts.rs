//! What the optimiser's analyses say about each macro.

use std::collections::BTreeMap;
use std::fmt;

use crate::Options;
use crate::analysis::stack::{Height, StackEffect, StackEffects};
use crate::ir::{self, Origin, Passing};
use crate::passes::{Manager, Pipeline};
use crate::syntax::Parsed;
use crate::syntax::ast::MacroName;
use crate::translate::with_plain_ir;

pub(super) struct Effects {
    pub macros: BTreeMap<MacroName, StackEffect>,
    /// What running each parameter does to the height of the stack, by its number.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub parameters: BTreeMap<(MacroName, i64), Height>,
}

pub(crate) struct MacroFacts {
    pub name: MacroName,
    pub effect: StackEffect,
    pub parameters: Vec<(i64, Passing)>,
}

/// A macro with a fault in it has an unknown effect, and so have its callers.
pub(super) fn effects(draft: &Parsed, options: &Options) -> Effects {
    with_plain_ir(&draft.ast, options, |ir| {
        let name = |id: ir::FunctionId| {
            if let Origin::Macro(name) = ir[id].origin { Some(name) } else { None }
        };
        let is_faulty = |id| name(id).is_some_and(|name| draft.faulty.contains(&name));
        let effects = StackEffects::infer(&ir, is_faulty);
        let macros = ir.ids().filter_map(|id| name(id).zip(Some(effects.functions[id])));
        let slots = ir.slots.iter().map(|slot| (slot.owner, slot.number));
        Effects {
            macros: macros.collect(),
            parameters: slots.zip(effects.slots.iter().copied()).collect(),
        }
    })
}

pub(super) fn explain(draft: &Parsed, effects: &Effects, options: &Options) -> Vec<MacroFacts> {
    let slots = with_plain_ir(&draft.ast, options, |mut ir| {
        Manager::new(&mut ir).optimise(Pipeline::Parameters);
        ir.slots
    });
    let facts = |(&name, &effect): (_, &StackEffect)| {
        let own = slots.iter().filter(|slot| slot.owner == name);
        MacroFacts {
            name,
            effect,
            parameters: own.map(|slot| (slot.number, slot.passing)).collect(),
        }
    };
    effects.macros.iter().map(facts).collect()
}

impl MacroFacts {
    pub fn returns(&self) -> bool {
        self.effect.height != Height::Never
    }

    pub fn describe_effect(&self) -> String {
        match self.effect.signature() {
            Some((takes, leaves)) if self.returns() => {
                format!("takes {takes} from the stack, leaves {leaves}")
            }
            Some((takes, _)) => format!("takes {takes} from the stack, never returns"),
            None => "its stack effect depends on the data or its parameters".to_owned(),
        }
    }

    pub fn describe_parameters(&self) -> impl Iterator<Item = String> {
        self.parameters.iter().map(|(number, passing)| format!("parameter {number}: {passing}"))
    }

    /// `None` if the macro does not use that parameter.
    pub fn passing(&self, number: i64) -> Option<Passing> {
        self.parameters.iter().find_map(|&(used, passing)| (used == number).then_some(passing))
    }
}

impl Passing {
    pub fn mode_and_reason(self) -> (&'static str, &'static str) {
        match self {
            Self::Value(reason) => ("value", reason),
            Self::Name(reason) => ("name", reason),
        }
    }
}

impl fmt::Display for Passing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mode, reason) = self.mode_and_reason();
        write!(f, "by {mode}, because {reason}")
    }
}
