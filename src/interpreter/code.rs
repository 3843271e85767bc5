//! Flattens the AST into instructions with jumps. It analyses nothing.

use super::number::Number;
use crate::options::IntBits;
use crate::runtime::At;
use crate::syntax::Source;
use crate::syntax::ast::{Arithmetic, Ast, Comparison, FRAME_CELLS, MacroName, Node, Op, Order};
use crate::words::Word;

/// An index into [`Code::instructions`].
pub(super) type Address = u32;

#[derive(Clone, Copy)]
pub(super) enum Instruction<N> {
    Push(N),
    Variable(Cell),
    Fetch,
    Store(Order),
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Reversed(Arithmetic),
    Compare(Comparison),
    Jump(Address),
    JumpUnless(Address),
    /// Indexes [`Code::calls`].
    Call(u32),
    Parameter(Option<u32>),
    Return,
    EndParameter,
    Stop,
    Quit,
    /// Indexes [`Code::texts`], as `WriteText` and `Trace` do.
    PrintText(u32),
    WriteText(u32),
    PrintNumber,
    PrintByte,
    ReadNumber,
    ReadByte,
    Negate,
    Word(&'static Word),
    SetTracing(bool),
    /// These two precede each operator when tracing or debugging.
    Step,
    Trace(u32),

    // Each of these replaces the first of a common pair, does the work of both and skips the
    // second, which stays in place for jumps to land on and for its position.
    FetchVariable(Cell),
    StoreVariable(Cell),
    PushAdd(N),
    PushSubtract(N),
    PushMultiply(N),
    PushParameter(u32),
    CompareJumpUnless(Comparison, Address),
    // These do the work of three.
    FetchAdd(Cell),
    PushTest(Comparison, N, Address),
}

#[derive(Clone, Copy)]
pub(super) struct Cell {
    offset: u32,
    /// How far it moves with each level of scope: a frame if it is local, else 0.
    stride: u32,
}

impl Cell {
    #[inline(always)]
    pub fn address(self, scope: u32) -> i64 {
        i64::from(self.offset) + i64::from(scope) * i64::from(self.stride)
    }
}

pub(super) struct CallSite {
    pub name: MacroName,
    pub parameters: Box<[Address]>,
    /// Where the caller goes on, after the parameters' code.
    pub resume: Address,
}

#[derive(Default)]
pub(super) struct Code<N> {
    pub instructions: Vec<Instruction<N>>,
    pub positions: Vec<At>,
    pub calls: Vec<CallSite>,
    pub texts: Vec<Box<[u8]>>,
    pub macros: [Address; 26],
}

impl<N: Number> Code<N> {
    /// Adds a program to the code already here, and returns the start of its main program.
    pub fn append(&mut self, ast: &Ast, steps: Option<&Source>, bits: IntBits) -> Address {
        let start = self.instructions.len();
        let mut flattener =
            Flattener { code: self, steps, bits, origin: ast.origin, loops: Vec::new() };
        flattener.block(&ast.main);
        flattener.emit(Instruction::Stop, (1, 1));
        for (name, definition) in &ast.macros {
            flattener.code.macros[name.index()] = flattener.here();
            flattener.block(&definition.body);
        }
        for index in start..self.instructions.len() {
            if let Some(fused) = fuse(&self.instructions[index..]) {
                self.instructions[index] = fused;
            }
        }
        start as Address
    }
}

fn fuse<N: Number>(ahead: &[Instruction<N>]) -> Option<Instruction<N>> {
    use Instruction::*;
    Some(match *ahead {
        [Variable(cell), Fetch, Add, ..] => FetchAdd(cell),
        [Variable(cell), Fetch, ..] => FetchVariable(cell),
        [Variable(cell), Store(Order::Normal), ..] => StoreVariable(cell),
        [Push(x), Add, ..] => PushAdd(x),
        [Push(x), Subtract, ..] => PushSubtract(x),
        [Push(x), Multiply, ..] => PushMultiply(x),
        [Push(x), Parameter(None), ..] => {
            let number = u32::try_from(x.truncated()).ok();
            PushParameter(number.filter(|&number| N::from_integer(number.into()) == x)?)
        }
        [Push(x), Compare(comparison), JumpUnless(target), ..] => PushTest(comparison, x, target),
        [Compare(comparison), JumpUnless(target), ..] => CompareJumpUnless(comparison, target),
        _ => return None,
    })
}

struct Flattener<'a, N> {
    code: &'a mut Code<N>,
    steps: Option<&'a Source>,
    bits: IntBits,
    origin: i64,
    /// The start of each open loop, and the jumps that leave it.
    loops: Vec<(Address, Vec<Address>)>,
}

impl<N: Number> Flattener<'_, N> {
    fn block(&mut self, block: &[Node]) {
        for node in block {
            let at = (node.span.at.line, node.span.at.column);
            if let Some(source) = self.steps {
                let operator = self.text(node.operator(source).as_bytes());
                self.emit(Instruction::Step, at);
                self.emit(Instruction::Trace(operator), at);
            }
            self.node(&node.op, at);
        }
    }

    fn node(&mut self, op: &Op, at: At) {
        use Instruction::*;
        let instruction = match *op {
            Op::If(ref then, ref otherwise) => return self.conditional(then, otherwise, at),
            Op::Loop(ref body) => return self.repeat(body, at),
            Op::Call(name, ref parameters) => return self.call(name, parameters, at),
            Op::BreakUnless => {
                let exit = self.here();
                self.innermost_loop().1.push(exit);
                JumpUnless(0)
            }
            Op::Continue => Jump(self.innermost_loop().0),
            Op::Integer(value) => Push(N::from_integer(self.bits.wrap(value))),
            Op::Character(code) => Push(N::from_integer(code.into())),
            Op::Real(value) => Push(N::from_real(value)),
            Op::Variable(variable) => {
                let offset = (self.origin + variable.index()) as u32;
                Variable(Cell {
                    offset,
                    stride: if variable.global { 0 } else { FRAME_CELLS as u32 },
                })
            }
            Op::Fetch => Fetch,
            Op::Store(order) => Store(order),
            Op::Arithmetic(op, Order::Reversed) => Reversed(op),
            Op::Arithmetic(Arithmetic::Add, _) => Add,
            Op::Arithmetic(Arithmetic::Subtract, _) => Subtract,
            Op::Arithmetic(Arithmetic::Multiply, _) => Multiply,
            Op::Arithmetic(Arithmetic::Divide, _) => Divide,
            Op::Arithmetic(Arithmetic::Remainder, _) => Remainder,
            Op::Compare(comparison) => Compare(comparison),
            Op::Negate => Negate,
            Op::PrintText(ref text) => PrintText(self.text(text)),
            Op::WriteText(ref text) => WriteText(self.text(text)),
            Op::PrintNumber => PrintNumber,
            Op::PrintByte => PrintByte,
            Op::ReadNumber => ReadNumber,
            Op::ReadByte => ReadByte,
            Op::Word(word) => Word(word),
            Op::Parameter(number) => Parameter(number.map(|number| number as u32)),
            Op::Return => Return,
            Op::Stop => Stop,
            Op::Quit => Quit,
            Op::Trace(on) => SetTracing(on),
        };
        self.emit(instruction, at);
    }

    fn conditional(&mut self, then: &[Node], otherwise: &[Node], at: At) {
        let mut pending = self.emit(Instruction::JumpUnless(0), at);
        self.block(then);
        if !otherwise.is_empty() {
            let skip = self.emit(Instruction::Jump(0), at);
            self.land(std::mem::replace(&mut pending, skip));
            self.block(otherwise);
        }
        self.land(pending);
    }

    fn repeat(&mut self, body: &[Node], at: At) {
        let start = self.here();
        self.loops.push((start, Vec::new()));
        self.block(body);
        if body.is_empty() && self.steps.is_some() {
            // Even an empty loop must give Ctrl-C a chance.
            self.emit(Instruction::Step, at);
        }
        self.emit(Instruction::Jump(start), at);
        for exit in self.loops.pop().into_iter().flat_map(|(_, exits)| exits) {
            self.land(exit);
        }
    }

    fn call(&mut self, name: MacroName, parameters: &[Vec<Node>], at: At) {
        let site = self.code.calls.len();
        self.code.calls.push(CallSite { name, parameters: Box::new([]), resume: 0 });
        self.emit(Instruction::Call(site as u32), at);
        let starts = parameters.iter().map(|parameter| {
            let start = self.here();
            self.block(parameter);
            self.emit(Instruction::EndParameter, at);
            start
        });
        self.code.calls[site] =
            CallSite { name, parameters: starts.collect(), resume: self.here() };
    }

    fn innermost_loop(&mut self) -> &mut (Address, Vec<Address>) {
        self.loops.last_mut().expect("the parser rejects `^` and `&CONT` outside loops")
    }

    /// Points an earlier jump at the next instruction.
    fn land(&mut self, jump: Address) {
        let here = self.here();
        if let Instruction::Jump(target) | Instruction::JumpUnless(target) =
            &mut self.code.instructions[jump as usize]
        {
            *target = here;
        }
    }

    fn text(&mut self, text: &[u8]) -> u32 {
        self.code.texts.push(text.into());
        self.code.texts.len() as u32 - 1
    }

    fn here(&self) -> Address {
        self.code.instructions.len() as Address
    }

    fn emit(&mut self, instruction: Instruction<N>, at: At) -> Address {
        self.code.instructions.push(instruction);
        self.code.positions.push(at);
        self.here() - 1
    }
}
