//! Moves a run between code that is fast and code that can be stepped.
//!
//! Both have the same ticks, calls and uses of parameters, in the same order, and at each of those
//! no value is held back from the stack. So only addresses need translating.

use super::code::Code;
use super::instruction::{Address, Instruction, TEMPORARIES};
use super::machine::Machine;
use super::number::Number;
use super::{Interpreter, either, flatten};
use crate::syntax::Source;
use crate::syntax::ast::Ast;

impl Interpreter<'_> {
    /// Whether it has paused at a tick, or at a read that is to be tried again.
    pub fn is_at_tick(&self) -> bool {
        either!(self, machine => machine.follows_tick(machine.next))
    }

    /// Whether the operator that failed found all its operands on the stack, even in fast code.
    pub fn failed_at_tick(&self) -> bool {
        either!(self, machine => machine.follows_tick(machine.next.saturating_sub(1)))
    }

    /// The run was loaded to pause sometimes, and is at its start or at a tick. With `steps`, it
    /// goes on in code that also pauses before each operator.
    pub fn reload(&mut self, ast: &Ast, steps: Option<&Source>) {
        either!(self, machine => machine.reload(ast, steps));
    }
}

impl<N: Number> Machine<'_, N> {
    fn follows_tick(&self, address: usize) -> bool {
        matches!(self.code.instructions[..address].last(), Some(Instruction::Tick))
    }

    fn reload(&mut self, ast: &Ast, steps: Option<&Source>) {
        let old = resting_places(&std::mem::replace(&mut self.code, Code::new()));
        flatten::append(&mut self.code, ast, steps, true, &self.options);
        let constants = &self.code.constants;
        self.memory.registers[TEMPORARIES as usize..][..constants.len()].copy_from_slice(constants);

        let new = resting_places(&self.code);
        let moved = |address| new[old.binary_search(&address).expect("the run is at rest")];
        self.next = moved(self.next as Address) as usize;
        self.parameters.iter_mut().for_each(|running| running.resume = moved(running.resume));
    }
}

/// The start, and what follows each tick and each use of a parameter.
fn resting_places<N>(code: &Code<N>) -> Vec<Address> {
    use Instruction::{ComputedParameter, Parameter, Tick};
    let after = (1..).zip(&code.instructions).filter_map(|(next, instruction)| {
        matches!(instruction, Tick | Parameter(_) | ComputedParameter(_)).then_some(next)
    });
    std::iter::once(0).chain(after).collect()
}
