//! The state of a run.
//!
//! The call at depth d owns the cells from 26·d. `scope` is the depth of the call in whose text
//! the running code was written: a call makes it the new depth, and running a parameter moves it
//! back to the caller's without ending any call.

use super::code::Code;
use super::flatten;
use super::instruction::{Address, TEMPORARIES};
use super::number::Number;
use super::storage::Memory;
use crate::options::Options;
use crate::runtime::STACK_VALUES;
use crate::syntax::Source;
use crate::syntax::ast::{Ast, FRAME_CELLS};
use crate::words::Host;

#[derive(Clone, Copy)]
pub(super) struct ActiveCall {
    pub site: u32,
    pub callers_scope: u32,
    /// The first parameter's index in the code's table, and how many there are.
    pub arguments: [u32; 2],
}

#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "ide"), expect(dead_code, reason = "only a stepper lists them"))]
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
    /// How many `Tick`s have run.
    pub(super) ticks: u16,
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
            ticks: 0,
            options: options.clone(),
        }
    }

    pub(super) fn load(&mut self, ast: &Ast, steps: Option<&Source>, ticks: bool) {
        self.next = flatten::append(&mut self.code, ast, steps, ticks, &self.options) as usize;
        let constants = &self.code.constants;
        self.memory.registers[TEMPORARIES as usize..][..constants.len()].copy_from_slice(constants);
        self.calls.clear();
        self.parameters.clear();
        self.scope = 0;
    }
}

#[inline(always)]
pub(super) fn frame_of(scope: u32) -> i64 {
    i64::from(scope) * FRAME_CELLS
}
