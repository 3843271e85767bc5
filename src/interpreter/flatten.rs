//! Flattens the AST into instructions with jumps.

use super::code::{CallSite, Code, Peak};
use super::instruction::{Address, Instruction, Service, Unary, parameter_index};
use super::number::Number;
use super::straight::{Straight, Value};
use crate::operators::Arithmetic;
use crate::options::Options;
use crate::syntax::Source;
use crate::syntax::ast::{self, Ast, MacroName, Node, Op};
use crate::words::{Meaning, Part, Word};

/// Adds a program to the code, and returns the start of its main program. With `steps`, the
/// stack is real between any two operators.
pub(super) fn append<N: Number>(
    code: &mut Code<N>,
    ast: &Ast,
    steps: Option<&Source>,
    ticks: bool,
    options: &Options,
) -> Address {
    let out = Straight::new(code, options);
    let mut flattener = Flattener { out, steps, ticks, origin: ast.origin, loops: Vec::new() };
    let start = flattener.out.label();
    flattener.block(&ast.main);
    flattener.out.begin_operator((1, 1));
    flattener.leave(Instruction::Service(Service::Stop));
    for (name, definition) in &ast.macros {
        flattener.out.code.macros[name.index()] = flattener.out.label();
        flattener.block(&definition.body);
    }
    start
}

fn reads_input(op: &Op) -> bool {
    match op {
        Op::Word(Word { meaning: Meaning::Routines(all), .. }) => {
            all[0].0.parts.contains(&Part::Input)
        }
        op => matches!(op, Op::ReadNumber | Op::ReadByte),
    }
}

/// One side of a branch that does not yet know where it goes.
type Exit = (Address, usize);

#[derive(Default)]
struct OpenLoop {
    start: Address,
    breaks: Vec<Exit>,
    /// The exit of a do-while that skips its tail.
    finish: Option<Exit>,
}

struct Flattener<'a, N> {
    out: Straight<'a, N>,
    steps: Option<&'a Source>,
    ticks: bool,
    origin: i64,
    loops: Vec<OpenLoop>,
}

impl<N: Number> Flattener<'_, N> {
    fn block(&mut self, mut nodes: &[Node]) {
        while !nodes.is_empty() {
            let (texts, text) = ast::leading_text(if self.steps.is_some() { &[] } else { nodes });
            let (done, rest) = nodes.split_at(texts.max(1));
            let node = &done[done.len() - 1];
            if self.steps.is_some() {
                self.out.label();
            }
            self.out.begin_operator((node.span.at.line, node.span.at.column));
            if let Some(source) = self.steps {
                let operator = self.out.code.text(node.operator(source).as_bytes());
                self.out.emit(Instruction::Service(Service::Step));
                self.out.emit(Instruction::Service(Service::Trace(operator)));
            }
            if reads_input(&node.op) {
                self.tick();
            }
            if texts > 1 {
                self.node(&Op::PrintText(text.into()))
            } else {
                self.node(&node.op)
            }
            nodes = rest;
        }
    }

    fn node(&mut self, op: &Op) {
        use {self::Service::*, Instruction::*};
        let out = &mut self.out;
        match *op {
            Op::Integer(value) => {
                out.push(Value::Constant(N::from_integer(out.options.int_bits.wrap(value))))
            }
            Op::Character(code) => out.push(Value::Constant(N::from_integer(code.into()))),
            Op::Real(value) => out.push(Value::Constant(N::from_real(value))),
            Op::Variable(variable) => {
                let address = (self.origin + variable.index()) as u32;
                out.push(Value::Address { address, is_local: !variable.global });
            }
            Op::Fetch => out.fetch(),
            Op::Store(order) => {
                let top = out.pop_value();
                let (value, address) = order.arrange(out.pop_value(), top);
                out.store(value, address);
            }
            Op::Arithmetic(op, order) => {
                let [y, x] = out.pop_two();
                let pair = order.arrange(y, x).into();
                out.compute(|to| match op {
                    Arithmetic::Add => Add(to, pair),
                    Arithmetic::Subtract => Subtract(to, pair),
                    Arithmetic::Multiply => Multiply(to, pair),
                    Arithmetic::Divide => Divide(to, pair),
                    Arithmetic::Remainder => Remainder(to, pair),
                });
            }
            Op::Compare(comparison) => {
                let pair = out.pop_two();
                out.compute(|to| Compare(to, pair, comparison));
            }
            Op::Negate => self.unary(self::Unary::Negate),
            Op::Word(word) => self.word(&word.meaning),
            Op::PrintText(ref text) => {
                let text = out.code.text(text);
                out.emit(Service(PrintText(text)));
            }
            Op::WriteText(ref text) => {
                let text = out.code.text(text);
                self.leave(Service(WriteText(text)));
            }
            Op::PrintNumber | Op::PrintByte => {
                let print = if matches!(op, Op::PrintByte) { PrintByte } else { PrintNumber };
                let x = out.pop();
                out.emit(Service(print(x)));
            }
            Op::ReadNumber | Op::ReadByte => {
                let read = if matches!(op, Op::ReadByte) { ReadByte } else { ReadNumber };
                let result = out.result_of(|to| Service(read(to)));
                out.push(Value::In(result));
            }
            Op::Trace(on) => out.emit(Service(SetTracing(on))),
            Op::If(ref then, ref otherwise) => self.conditional(then, otherwise),
            Op::Loop(ref body) => self.repeat(body, &[]),
            Op::DoWhile { ref body, ref tail } => self.repeat(body, tail),
            Op::BreakUnless => {
                let exit = out.branch();
                self.innermost_loop().breaks.push(exit);
            }
            Op::While => self.innermost_loop().finish = Some(self.out.branch()),
            Op::Continue => {
                let start = self.innermost_loop().start;
                self.go_round(start);
            }
            Op::Call(name, ref parameters) => self.call(name, parameters),
            Op::Parameter(Some(number)) => self.parameter(number),
            Op::Parameter(None) => match out.pop_value() {
                Value::Constant(number) => self.parameter(number.truncated()),
                number => {
                    let number = out.register(number);
                    self.leave(ComputedParameter(number));
                }
            },
            Op::Return => self.leave(Return),
            Op::Stop => self.leave(Service(Stop)),
            Op::Quit => self.leave(Service(Quit)),
        }
    }

    fn word(&mut self, meaning: &'static Meaning) {
        let out = &mut self.out;
        match *meaning {
            Meaning::Shuffle { pops, pushes } => {
                let popped: Vec<_> = (0..pops).map(|_| out.pop_value()).collect();
                pushes.iter().for_each(|&index| out.push(popped[pops - 1 - index]));
            }
            Meaning::Bits(op) => {
                let pair = out.pop_two();
                out.compute(|to| Instruction::Bits(to, pair, op));
            }
            Meaning::Square => {
                let x = out.pop();
                out.compute(|to| Instruction::Multiply(to, [x, x]));
            }
            Meaning::FetchElement => {
                let index = out.pop_value();
                let sum = out.sum(index, None);
                out.compute(|to| Instruction::FetchElement(to, sum));
            }
            Meaning::StoreElement => {
                let (index, value) = (out.pop_value(), out.pop());
                let sum = out.sum(index, Some(value));
                out.emit(Instruction::StoreElement(value, sum));
            }
            Meaning::Not => self.unary(Unary::Not),
            Meaning::Absolute => self.unary(Unary::Absolute),
            Meaning::Truncate => self.unary(Unary::Truncate),
            Meaning::Round => self.unary(Unary::Round),
            Meaning::Routines(each) => self.leave(Instruction::Service(Service::Routines(each))),
            Meaning::ClearStack => self.leave(Instruction::Service(Service::ClearStack)),
            Meaning::PrintStack => self.leave(Instruction::Service(Service::PrintStack)),
            Meaning::Constant(_) | Meaning::Compare(_) | Meaning::Continue | Meaning::Quit => {
                unreachable!("the lexer turns these into operators")
            }
        }
    }

    fn unary(&mut self, op: Unary) {
        let x = self.out.pop();
        self.out.compute(|to| Instruction::Unary(to, x, op));
    }

    /// Emits an instruction that needs the real stack, or after which registers may have changed.
    fn leave(&mut self, instruction: Instruction<N>) {
        self.out.flush();
        self.out.emit(instruction);
        self.out.label();
    }

    fn conditional(&mut self, then: &[Node], otherwise: &[Node]) {
        let mut pending = self.out.branch();
        self.block(then);
        if !otherwise.is_empty() {
            self.leave(Instruction::Jump(0));
            let skip = (self.out.label() - 1, 0);
            self.land(std::mem::replace(&mut pending, skip));
            self.block(otherwise);
        }
        self.land(pending);
    }

    fn repeat(&mut self, body: &[Node], tail: &[Node]) {
        let start = self.out.label();
        self.loops.push(OpenLoop { start, ..OpenLoop::default() });
        self.block(body);
        if body.is_empty() && self.steps.is_some() {
            // Even an empty loop must give Ctrl-C a chance.
            self.out.emit(Instruction::Service(Service::Step));
        }
        self.go_round(start);
        let OpenLoop { breaks, finish, .. } = self.loops.pop().unwrap_or_default();
        breaks.into_iter().for_each(|exit| self.land(exit));
        self.block(tail);
        finish.into_iter().for_each(|exit| self.land(exit));
    }

    /// A loop that starts with its test ends with a copy of it, which saves a jump each round.
    fn go_round(&mut self, start: Address) {
        self.tick();
        let here = self.out.label();
        let first_exit = self.innermost_loop().breaks.first().copied();
        let Some((_, side)) = first_exit.filter(|&(test, _)| test == start) else {
            return self.leave(Instruction::Jump(start));
        };
        let code = &mut self.out.code;
        let peaks = code.peaks_before(start).to_vec();
        code.peaks.extend(peaks.into_iter().map(|peak| Peak { before: here, ..peak }));
        let test = code.instructions[start as usize];
        self.leave(test);
        self.innermost_loop().breaks.push((here, side));
    }

    fn call(&mut self, name: MacroName, parameters: &[Vec<Node>]) {
        self.tick();
        let from = self.out.label();
        let code = &mut self.out.code;
        let (site, first) = (code.calls.len(), code.arguments.len());
        let arguments = [first as u32, parameters.len() as u32];
        code.calls.push(CallSite { name, from, arguments, resume: 0 });
        code.arguments.resize(first + parameters.len(), 0);
        self.out.emit(Instruction::Call(site as u32));
        for (index, parameter) in (first..).zip(parameters) {
            self.out.code.arguments[index] = self.out.label();
            self.block(parameter);
            let end = self.out.formula().map_or(Instruction::EndParameter, Instruction::Yield);
            self.leave(end);
        }
        self.out.code.calls[site].resume = self.out.label();
    }

    fn tick(&mut self) {
        if self.ticks {
            self.leave(Instruction::Tick);
        }
    }

    fn parameter(&mut self, number: i64) {
        self.leave(Instruction::Parameter(parameter_index(number)));
    }

    fn innermost_loop(&mut self) -> &mut OpenLoop {
        self.loops.last_mut().expect("the parser rejects `^` and `&CONT` outside loops")
    }

    /// Points an earlier jump at the next instruction.
    fn land(&mut self, (jump, side): Exit) {
        let here = self.out.label();
        match &mut self.out.code.instructions[jump as usize] {
            Instruction::Jump(target) => *target = here,
            test => test.fork_mut().into_iter().for_each(|fork| fork[side] = here),
        }
    }
}
