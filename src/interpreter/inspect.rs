//! What a stepper can ask of a paused run.

use super::code::CallSite;
use super::instruction::{Address, Instruction, Service};
use super::machine::Machine;
use super::number::Number;
use super::{Interpreter, either};
use crate::runtime;
use crate::syntax::Position;
use crate::syntax::ast::{FRAME_CELLS, MacroName};

/// Something that is under way.
pub(crate) enum Activity {
    Call { name: MacroName, called_at: Position },
    Parameter { number: usize, of: MacroName, used_at: Position },
}

#[cfg(feature = "cli")]
impl Activity {
    pub fn describe(&self, file: &str) -> String {
        match self {
            Self::Call { name, called_at } => {
                format!("in macro {name}, called at {file}:{called_at}")
            }
            Self::Parameter { number, of, used_at } => {
                format!("in parameter {number} of macro {of}, used at {file}:{used_at}")
            }
        }
    }
}

impl Interpreter<'_> {
    pub fn position(&self) -> Position {
        either!(self, machine => machine.position())
    }

    /// Calls and running parameters, innermost first.
    pub fn activities(&self) -> Vec<Activity> {
        either!(self, machine => machine.activities())
    }

    /// Gets ready to run the operator that has just failed once more.
    pub fn retry(&mut self) {
        either!(self, machine => machine.next -= 1);
    }

    /// Whether it has paused anywhere but just before an operator, as at one to be tried again.
    pub fn is_mid_operator(&self) -> bool {
        either!(self, machine => machine.is_mid_operator())
    }

    /// Where the call is that supplied the innermost running parameter.
    pub fn supplier(&self) -> Option<Position> {
        either!(self, machine => machine.supplier())
    }

    /// How many calls are active.
    pub fn depth(&self) -> usize {
        either!(self, machine => machine.calls.len())
    }

    /// How many activities there are.
    pub fn nesting(&self) -> usize {
        either!(self, machine => machine.calls.len() + machine.parameters.len())
    }

    /// The macro whose text is running, and the distance from the main program's cells to its own.
    pub fn scope(&self) -> (Option<MacroName>, i64) {
        either!(self, machine => (machine.scope_name(), machine.scope as i64 * FRAME_CELLS))
    }

    #[cfg(feature = "cli")]
    pub fn stack(&self) -> String {
        match self {
            Self::Integer(machine) => runtime::stack_picture(machine.stack(), |n| n.to_string()),
            Self::Real(machine) => runtime::stack_picture(machine.stack(), runtime::show_real),
        }
    }

    pub fn cell(&self, address: i64) -> Option<String> {
        match self {
            Self::Integer(machine) => machine.memory.fetch(address).ok().map(|n| n.to_string()),
            Self::Real(machine) => machine.memory.fetch(address).ok().map(runtime::show_real),
        }
    }

    /// The address that the latest step stored to, and what it held before.
    pub fn take_latest_store(&mut self) -> Option<(i64, String)> {
        match self {
            Self::Integer(machine) => {
                machine.latest_store.take().map(|(at, n)| (at, n.to_string()))
            }
            Self::Real(machine) => {
                machine.latest_store.take().map(|(at, x)| (at, runtime::show_real(x)))
            }
        }
    }
}

/// One of the two memories.
#[cfg(all(feature = "playground", not(feature = "cli")))]
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Store {
    Memory,
    /// Mouse-2002's second array.
    Array,
}

#[cfg(all(feature = "playground", not(feature = "cli")))]
impl Interpreter<'_> {
    pub fn height(&self) -> usize {
        either!(self, machine => machine.height)
    }

    /// Counted from the bottom.
    pub fn stack_value(&self, index: usize) -> String {
        match self {
            Self::Integer(machine) => machine.stack()[index].to_string(),
            Self::Real(machine) => runtime::show_real(machine.stack()[index]),
        }
    }

    pub fn value(&self, store: Store, address: i64) -> Option<String> {
        match (store, self) {
            (Store::Array, Self::Real(machine)) => {
                machine.array.fetch(address).ok().map(runtime::show_real)
            }
            (Store::Array, Self::Integer(_)) => None,
            (Store::Memory, _) => self.cell(address),
        }
    }

    /// Visits each address that holds anything but 0, in order.
    pub fn for_each_in_use(&self, store: Store, mut visit: impl FnMut(i64)) {
        either!(self, machine => {
            let memory = if store == Store::Memory { &machine.memory } else { &machine.array };
            let cells = (0..).zip(&memory.registers[super::instruction::BEFORE_MEMORY..]);
            cells.filter(|(_, value)| value.to_real() != 0.0).for_each(|(at, _)| visit(at))
        })
    }

    /// As [`Self::take_latest_store`], without the cost of writing out the old value.
    pub fn take_stored_address(&mut self) -> Option<i64> {
        either!(self, machine => machine.latest_store.take().map(|(address, _)| address))
    }
}

impl<N: Number> Machine<'_, N> {
    fn stack(&self) -> &[N] {
        &self.slots[..self.height]
    }

    fn is_mid_operator(&self) -> bool {
        let latest = self.code.instructions[..self.next].last();
        !matches!(latest, None | Some(Instruction::Service(Service::Step)))
    }

    fn position(&self) -> Position {
        self.position_of(self.next.saturating_sub(1) as Address)
    }

    fn position_of(&self, address: Address) -> Position {
        let (line, column) = self.code.positions[address as usize];
        Position { line, column }
    }

    fn site_at_depth(&self, depth: u32) -> &CallSite {
        &self.code.calls[self.calls[depth as usize - 1].site as usize]
    }

    fn name_at_depth(&self, depth: u32) -> MacroName {
        self.site_at_depth(depth).name
    }

    fn scope_name(&self) -> Option<MacroName> {
        (self.scope > 0).then(|| self.name_at_depth(self.scope))
    }

    fn supplier(&self) -> Option<Position> {
        let user = self.parameters.last()?.users_scope;
        Some(self.position_of(self.site_at_depth(user).from))
    }

    fn activities(&self) -> Vec<Activity> {
        let mut parameters = self.parameters.iter().rev().peekable();
        let mut activities = Vec::new();
        for depth in (1..=self.calls.len() as u32).rev() {
            while let Some(parameter) = parameters.next_if(|parameter| parameter.depth == depth) {
                activities.push(Activity::Parameter {
                    number: parameter.index as usize + 1,
                    of: self.name_at_depth(parameter.users_scope),
                    used_at: self.position_of(parameter.resume - 1),
                });
            }
            let called_at = self.position_of(self.site_at_depth(depth).from);
            activities.push(Activity::Call { name: self.name_at_depth(depth), called_at });
        }
        activities
    }
}
