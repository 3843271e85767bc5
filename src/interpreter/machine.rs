//! The state of a run, and what can be asked of it.
//!
//! The call at depth d owns the cells from 26·d. `scope` is the depth of the call in whose text
//! the running code was written: a call makes it the new depth, and running a parameter moves it
//! back to the caller's without ending any call.

use super::code::{CallSite, Code};
use super::instruction::{Address, TEMPORARIES};
use super::number::Number;
use super::storage::Memory;
use super::{Activity, flatten};
use crate::options::Options;
use crate::runtime::STACK_VALUES;
use crate::syntax::ast::{Ast, FRAME_CELLS, MacroName};
use crate::syntax::{Position, Source};
use crate::words::Host;

#[derive(Clone, Copy)]
pub(super) struct ActiveCall {
    pub site: u32,
    pub callers_scope: u32,
    /// The first parameter's index in the code's table, and how many there are.
    pub arguments: [u32; 2],
}

#[derive(Clone, Copy)]
pub(super) struct RunningParameter {
    pub resume: Address,
    pub users_scope: u32,
    pub index: u32,
    /// How many calls were active when it started.
    pub depth: u32,
}

pub(crate) struct Machine<'io, N> {
    pub(super) host: Host<'io>,
    pub(super) memory: Memory<N>,
    pub(super) array: Memory<N>,
    pub(super) slots: Box<[N; STACK_VALUES]>,
    pub(super) height: usize,
    pub(super) calls: Vec<ActiveCall>,
    pub(super) parameters: Vec<RunningParameter>,
    pub(super) scope: u32,
    pub(super) latest_store: Option<(i64, N)>,
    pub(super) code: Code<N>,
    pub(super) next: usize,
    pub(super) options: Options,
}

impl<'io, N: Number> Machine<'io, N> {
    pub(super) fn new(host: Host<'io>, options: &Options) -> Self {
        let Ok(slots) = vec![N::default(); STACK_VALUES].try_into() else {
            unreachable!("the lengths are equal")
        };
        Self {
            host,
            memory: Memory::new(options.memory),
            array: Memory::new(options.memory),
            slots,
            height: 0,
            calls: Vec::new(),
            parameters: Vec::new(),
            scope: 0,
            latest_store: None,
            code: Code::new(),
            next: 0,
            options: options.clone(),
        }
    }

    pub(super) fn load(&mut self, ast: &Ast, steps: Option<&Source>) {
        self.next = flatten::append(&mut self.code, ast, steps, &self.options) as usize;
        let constants = &self.code.constants;
        self.memory.registers[TEMPORARIES as usize..][..constants.len()].copy_from_slice(constants);
        self.calls.clear();
        self.parameters.clear();
        self.scope = 0;
    }

    pub(super) fn stack(&self) -> &[N] {
        &self.slots[..self.height]
    }

    pub(super) fn position(&self) -> Position {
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

    pub(super) fn scope_name(&self) -> Option<MacroName> {
        (self.scope > 0).then(|| self.name_at_depth(self.scope))
    }

    pub(super) fn supplier(&self) -> Option<Position> {
        let user = self.parameters.last()?.users_scope;
        Some(self.position_of(self.site_at_depth(user).from))
    }

    pub(super) fn activities(&self) -> Vec<Activity> {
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

#[inline(always)]
pub(super) fn frame_of(scope: u32) -> i64 {
    i64::from(scope) * FRAME_CELLS
}
