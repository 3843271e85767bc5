//! Turns straight-line stack code into three-address instructions.
//!
//! Pushed values are held back, and become the operands of whatever pops them. They reach the
//! real stack only before a jump, a call or a word. Everything that can fail is emitted at once,
//! so errors come in the order of the source.

use super::code::{Code, Peak};
use super::instruction::{
    Address, BEFORE_MEMORY, Formula, Instruction, Pair, Register, TEMPORARIES,
};
use super::number::Number;
use crate::operators::Comparison;
use crate::options::{IntBits, Options};
use crate::runtime::At;
use crate::syntax::ast::FRAME_CELLS;

/// No more values than this are ever held back.
pub(super) const MOST_HELD: usize = 12;

#[derive(Clone, Copy)]
pub(super) enum Value<N> {
    In(Register),
    Constant(N),
    /// The address of a variable, if the frame were 0.
    Address {
        address: u32,
        is_local: bool,
    },
}

pub(super) struct Straight<'a, N> {
    pub code: &'a mut Code<N>,
    /// The operator being translated.
    pub at: At,
    held: Vec<Value<N>>,
    /// A bit for each temporary that is held, or that this operator has used.
    busy: u32,
    /// Where the run of instructions starts that nothing jumps into.
    start: Address,
    pub options: &'a Options,
}

impl<'a, N: Number> Straight<'a, N> {
    pub fn new(code: &'a mut Code<N>, options: &'a Options) -> Self {
        Self { start: code.here(), code, at: (1, 1), held: Vec::new(), busy: 0, options }
    }

    pub fn begin_operator(&mut self, at: At) {
        if self.held.len() == MOST_HELD {
            self.flush();
        }
        (self.at, self.busy) = (at, 0);
        for index in 0..self.held.len() {
            if let Value::In(register) = self.held[index] {
                self.reserve(register);
            }
        }
    }

    fn reserve(&mut self, register: Register) {
        if register.is_temporary() {
            self.busy |= 1 << register.index(0);
        }
    }

    pub fn emit(&mut self, instruction: Instruction<N>) {
        self.code.emit(instruction, self.at);
    }

    pub fn push(&mut self, value: Value<N>) {
        self.held.push(value);
        self.code.peaks.push(Peak {
            before: self.code.here(),
            height: self.held.len(),
            at: self.at,
        });
    }

    /// Emits an instruction and holds its result. Only a read has more results than operands.
    pub fn compute(&mut self, instruction: impl FnOnce(Register) -> Instruction<N>) {
        let result = self.result_of(instruction);
        self.held.push(Value::In(result));
    }

    pub fn result_of(&mut self, instruction: impl FnOnce(Register) -> Instruction<N>) -> Register {
        let free = Register::fixed(self.busy.trailing_ones());
        self.reserve(free);
        self.emit(instruction(free));
        free
    }

    pub fn pop_value(&mut self) -> Value<N> {
        self.held.pop().unwrap_or_else(|| Value::In(self.result_of(Instruction::Pop)))
    }

    pub fn pop(&mut self) -> Register {
        let value = self.pop_value();
        self.register(value)
    }

    pub fn pop_two(&mut self) -> Pair {
        let x = self.pop();
        [self.pop(), x]
    }

    pub fn register(&mut self, value: Value<N>) -> Register {
        match value {
            Value::In(register) => register,
            Value::Constant(constant) => self.constant(constant),
            Value::Address { address, is_local: false } => {
                self.constant(N::from_integer(address.into()))
            }
            Value::Address { address, .. } => self.result_of(|to| Instruction::Local(to, address)),
        }
    }

    fn constant(&mut self, value: N) -> Register {
        let constants = &mut self.code.constants;
        let index = constants.iter().position(|known| known.is_identical(value));
        let index = index.unwrap_or(constants.len());
        if TEMPORARIES as usize + index == BEFORE_MEMORY {
            return self.result_of(|to| Instruction::Constant(to, value));
        }
        constants.extend((index == constants.len()).then_some(value));
        Register::fixed(TEMPORARIES + index as u32)
    }

    /// Unless a small `--memory` may leave it without a cell.
    fn variable_at(&self, address: Value<N>) -> Option<Register> {
        let Value::Address { address, is_local } = address else { return None };
        let deepest = if is_local { FRAME_CELLS * i64::from(self.options.max_depth) } else { 0 };
        (deepest + i64::from(address) < self.options.memory.min(1 << 31).into())
            .then(|| Register::variable(address, is_local))
    }

    /// The latest instruction, if it computed `register` for the value just popped and no other.
    fn maker_of(&mut self, register: Register) -> Option<&mut Instruction<N>> {
        if self.held.iter().any(|value| matches!(value, Value::In(held) if *held == register)) {
            return None;
        }
        let latest = self.code.instructions[self.start as usize..].last_mut()?;
        (register.is_temporary() && latest.result_mut() == Some(&mut { register }))
            .then_some(latest)
    }

    /// Takes back the latest instruction, which cannot fail, to merge it with the next.
    fn retract(&mut self, operands: Pair) {
        operands.into_iter().for_each(|register| self.reserve(register));
        self.advance_peaks();
        self.code.instructions.pop();
        self.code.positions.pop();
    }

    /// Puts the pushes since the latest instruction before it, as no other may come to carry them.
    fn advance_peaks(&mut self) {
        let here = self.code.here();
        let later = self.code.peaks.iter_mut().rev().take_while(|peak| peak.before == here);
        later.for_each(|peak| peak.before -= 1);
    }

    /// Two registers whose sum, in 64 bits, is the address.
    pub fn sum(&mut self, address: Value<N>, stored: Option<Register>) -> Pair {
        let address = self.register(address);
        if self.options.int_bits == IntBits::Bits64
            && stored != Some(address)
            && let Some(&mut Instruction::Add(_, pair)) = self.maker_of(address)
        {
            self.retract(pair);
            return pair;
        }
        [address, self.constant(N::default())]
    }

    /// Pops the latest value, if it is held back.
    pub fn formula(&mut self) -> Option<Formula> {
        let value = match self.held.pop()? {
            Value::Address { address, is_local: true } => return Some(Formula::Local(address)),
            value => self.register(value),
        };
        let (formula, pair) = match self.maker_of(value) {
            Some(&mut Instruction::Add(_, pair)) => (Formula::Sum(pair), pair),
            Some(&mut Instruction::Subtract(_, pair)) => (Formula::Difference(pair), pair),
            _ => return Some(Formula::Value(value)),
        };
        self.retract(pair);
        Some(formula)
    }

    pub fn fetch(&mut self) {
        let address = self.pop_value();
        match self.variable_at(address) {
            Some(variable) => self.held.push(Value::In(variable)),
            None => {
                let sum = self.sum(address, None);
                self.compute(|to| Instruction::Fetch(to, sum));
            }
        }
    }

    pub fn store(&mut self, value: Value<N>, address: Value<N>) {
        // A variable that was fetched earlier keeps the value that it had.
        for index in 0..self.held.len() {
            if let Value::In(variable) = self.held[index]
                && variable.is_variable()
            {
                self.held[index] = Value::In(self.result_of(|to| Instruction::Move(to, variable)));
            }
        }
        let value = self.register(value);
        let Some(variable) = self.variable_at(address) else {
            let sum = self.sum(address, Some(value));
            return self.emit(Instruction::Store(value, sum));
        };
        match self.maker_of(value).and_then(Instruction::result_mut) {
            Some(result) => {
                *result = variable;
                self.advance_peaks();
            }
            None => self.emit(Instruction::Move(variable, value)),
        }
    }

    /// Pops a condition and branches on it: to the next instruction if it is true, and otherwise
    /// to where the returned side of the fork is later pointed.
    pub fn branch(&mut self) -> (Address, usize) {
        use {Comparison::*, Instruction::*};
        let condition = self.pop();
        let compared = match self.maker_of(condition) {
            Some(&mut Compare(_, pair, comparison)) => Some((pair, comparison)),
            _ => None,
        };
        if let Some((pair, _)) = compared {
            self.retract(pair);
        }
        self.flush();
        let fork = [self.code.here() + 1; 2];
        self.emit(match compared {
            None => IfTrue(condition, fork),
            Some((pair, Less)) => IfLess(pair, fork),
            Some(([y, x], Greater)) => IfLess([x, y], fork),
            Some((pair, LessOrEqual)) => IfLessOrEqual(pair, fork),
            Some(([y, x], GreaterOrEqual)) => IfLessOrEqual([x, y], fork),
            Some((pair, Equal | NotEqual)) => IfEqual(pair, fork),
        });
        (self.label() - 1, usize::from(!matches!(compared, Some((_, NotEqual)))))
    }

    /// Puts the values that are held back on the real stack.
    pub fn flush(&mut self) {
        for value in std::mem::take(&mut self.held) {
            let register = self.register(value);
            self.emit(Instruction::Push(register));
        }
    }

    /// A place that can be jumped to.
    pub fn label(&mut self) -> Address {
        self.flush();
        self.start = self.code.here();
        self.start
    }
}
