//! The intermediate representation: structured statements over typed variables.
//!
//! It stays structured so that back ends can print `if` and loops as they are. `verify` enforces
//! its invariants:
//!
//! - **Expressions are pure and cannot fail.** An address, a divisor or a shift is a constant or
//!   the result of a [`Test`], and integer arithmetic wraps. Only the last passes, which move
//!   nothing upwards, rely on ranges instead.
//! - **Parameters are never assigned**, and a variable is read only where it has surely been
//!   assigned.
//! - **A block ends at its first jump**, and a jump is inside its target. Control never runs off
//!   the end of a function.
//! - **Types agree** without implicit conversions.
//!
//! A Mouse parameter is a closure: a function with its first arguments already supplied. Every
//! function runs at a frame, the address of the cells of the innermost active call.

mod expr;
mod fold;
mod lower;
mod names;
mod operators;
mod place;
mod print;
mod range;
pub(crate) mod routines;
mod test;
mod verify;
mod visit;

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

use crate::runtime::ErrorKind;
use crate::syntax::Position;
use crate::syntax::ast::{FRAME_CELLS, MacroName};
use crate::words::Routine;
pub(crate) use expr::{Binary, Expr, Kind, Spelling, Type, Unary};
pub(crate) use lower::{Export, computes_parameter, lower};
pub(crate) use names::Names;
pub(crate) use place::{Cell, Place, Space};
pub(crate) use range::{EXACT_IN_DOUBLE, Range, Wide};
pub(crate) use test::{Hope, Requirement, Test};
pub(crate) use verify::{Licence, verify};
pub(crate) use visit::{
    any, any_exit, falls_through, rewrite, size, walk, walk_exprs, walk_exprs_mut, walk_mut,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FunctionId(pub usize);

/// One parameter of one macro, as an index into [`Program::slots`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SlotId(pub usize);

/// An index into [`Function::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Label(pub u32);

#[derive(Clone, Debug)]
pub(crate) struct Program {
    /// The main program is first.
    pub functions: Vec<Function>,
    pub slots: Vec<Slot>,
    pub layout: Layout,
    /// The spaces of Mouse-2002 that hold integers instead of cells.
    pub integer_spaces: Vec<Space>,
    /// By address, the variables that functions share but that need no place in memory.
    pub statics: BTreeMap<i64, Variable>,
    pub trace_from_start: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    /// The type of the values on the stack and in memory.
    pub cell: Type,
    /// The main program's frame.
    pub origin: i64,
    /// The address after the main program's variables.
    pub globals_end: i64,
    /// Where [`Space::Heap`] starts; the end of memory in a program that has none.
    pub floor: i64,
    /// The frame of the deepest call allowed.
    pub last_frame: i64,
    /// Cells in memory, and in the array.
    pub cells: i64,
    /// Memory outlives a run, as in a module: it does not start as zeros, nor end unseen.
    pub persistent: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub owner: MacroName,
    /// Counted from 1.
    pub number: i64,
    pub shape: Shape,
    pub passing: Passing,
}

/// What all the closures in a slot do to the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Undecided,
    /// They leave it alone.
    Action,
    /// They push one value, which becomes their result.
    Number,
    /// Anything else: they use the run-time stack.
    Stack,
}

/// How a parameter is passed, with the reason for `check --explain`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passing {
    Value(&'static str),
    Name(&'static str),
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub origin: Origin,
    pub at: Position,
    pub parameters: Vec<Var>,
    pub results: Vec<Type>,
    pub variables: Vec<Variable>,
    pub labels: u32,
    /// The frames that it can run at.
    pub frames: Range,
    /// Whether callers must say which.
    pub takes_frame: bool,
    pub body: Block,
}

/// The Mouse text that a function came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Main,
    /// A typed call from Rust.
    Export(MacroName),
    Macro(MacroName),
    /// The start of a macro, to be inlined into its callers.
    Prologue(MacroName),
    /// The code written for a parameter at one call.
    Argument(SlotId),
    /// A piece of a function that was too long.
    Part,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable {
    pub ty: Type,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Temporary,
    /// Stands for the Mouse variable with this letter.
    Named(char),
    /// The same, in one loop that it counts.
    Counter(char),
    /// The Mouse parameter with this number.
    Parameter(i64),
    /// The address of the variable that is given for the Mouse parameter with this number.
    Reference(i64),
    /// In a closure, the frame of the macro it was written in.
    OuterFrame,
    /// The frame of a recursion that has become a loop.
    Frame,
}

pub(crate) type Block = Vec<Statement>;

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub op: Op,
    pub at: Position,
}

#[derive(Clone, Debug)]
pub(crate) enum Op {
    Assign(Var, Expr),
    Store(Place, Expr),
    Push(Expr),
    Pop(Var),
    /// Stops with the error unless the test passes.
    Check(Test, ErrorKind),
    /// Restarts unless the test passes. It may be stricter than it need be, or come earlier.
    Guard(Test, Hope),
    /// A test that earlier guards ensure will pass.
    Assume(Test),
    Runtime {
        routine: &'static Routine,
        arguments: Vec<Expr>,
        result: Option<Var>,
    },
    Call(Call),
    If {
        condition: Expr,
        then: Block,
        otherwise: Block,
    },
    Loop(Label, Block),
    Labelled(Label, Block),
    Break(Label),
    Continue(Label),
    Return(Vec<Expr>),
    /// Ends the program with success.
    Stop,
    Fail(ErrorKind),
    /// Gives up the fast version of the program, and runs the general one from the start.
    Restart,
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub callee: Callee,
    pub frame: Expr,
    pub arguments: Vec<Expr>,
    pub results: Vec<Var>,
}

#[derive(Clone, Debug)]
pub(crate) enum Callee {
    Direct(FunctionId),
    Closure(Expr),
}

impl Callee {
    pub fn direct(&self) -> Option<FunctionId> {
        if let Self::Direct(id) = *self { Some(id) } else { None }
    }
}

impl Op {
    pub fn at(self, at: Position) -> Statement {
        Statement { op: self, at }
    }

    pub fn when(condition: Expr, then: Block) -> Self {
        Self::If { condition, then, otherwise: Block::new() }
    }

    pub fn test(&self) -> Option<&Test> {
        match self {
            Self::Check(test, _) | Self::Guard(test, _) | Self::Assume(test) => Some(test),
            _ => None,
        }
    }

    /// What a test comes to when it is known whether it `passes`.
    pub fn decided(self, passes: bool) -> Option<Self> {
        match self {
            Self::Check(_, kind) if !passes => Some(Self::Fail(kind)),
            Self::Guard(..) | Self::Assume(_) if !passes => Some(Self::Restart),
            Self::Check(test, _) | Self::Guard(test, _) | Self::Assume(test) => {
                let ty = test.result_type();
                Some(Self::Assign(test.result?, test.value.converted(ty)))
            }
            other => Some(other),
        }
    }
}

impl Program {
    pub const MAIN: FunctionId = FunctionId(0);

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = FunctionId> + use<> {
        (0..self.functions.len()).map(FunctionId)
    }

    /// The functions that are called from outside.
    pub fn entries(&self) -> impl Iterator<Item = FunctionId> {
        self.ids().filter(|&id| self[id].is_entry())
    }

    pub fn add(&mut self, function: Function) -> FunctionId {
        self.functions.push(function);
        FunctionId(self.functions.len() - 1)
    }

    pub fn static_at(&self, place: &Place) -> Option<(i64, Variable)> {
        let Cell::Fixed(address) = place.cell()? else { return None };
        self.statics.get(&address).map(|&variable| (address, variable))
    }

    pub fn type_in(&self, space: Space) -> Type {
        if self.integer_spaces.contains(&space.storage()) { Type::Int } else { self.layout.cell }
    }

    pub fn type_at(&self, place: &Place) -> Type {
        self.static_at(place).map_or(self.type_in(place.space), |(_, variable)| variable.ty)
    }

    pub fn any_op(&self, test: impl Fn(&Op) -> bool) -> bool {
        self.functions.iter().any(|function| visit::any(&function.body, &test))
    }

    pub fn may_restart(&self) -> bool {
        self.any_op(|op| matches!(op, Op::Guard(..) | Op::Restart))
    }

    pub fn size(&self) -> usize {
        self.functions.iter().map(|function| size(&function.body)).sum()
    }
}

impl Layout {
    pub fn addresses(self) -> Range {
        Range::new(0, self.cells - 1)
    }

    pub fn heap(self) -> Range {
        Range::new(self.floor, self.cells - 1)
    }

    /// The letter that reaches a cell from the frame that it is in.
    pub fn letter_of(self, cell: Cell) -> char {
        let (first, offset) = match cell {
            Cell::Fixed(address) if address < self.origin + FRAME_CELLS => {
                (b'A', address - self.origin)
            }
            Cell::Fixed(address) => (b'a', address - self.origin),
            Cell::Local(offset) => (b'a', offset),
        };
        char::from(first + offset.rem_euclid(FRAME_CELLS) as u8)
    }

    /// The frames of macros.
    pub fn call_frames(self) -> Range {
        let first = self.origin + FRAME_CELLS;
        Range::new(first, self.last_frame.max(first))
    }
}

impl Function {
    pub fn new(origin: Origin, at: Position, frames: Range) -> Self {
        Self {
            origin,
            at,
            parameters: Vec::new(),
            results: Vec::new(),
            variables: Vec::new(),
            labels: 0,
            frames,
            takes_frame: !matches!(origin, Origin::Main | Origin::Export(_)),
            body: Block::new(),
        }
    }

    pub fn without_body(&self) -> Self {
        let (parameters, results) = (self.parameters.clone(), self.results.clone());
        Self { parameters, results, variables: self.variables.clone(), body: Block::new(), ..*self }
    }

    pub fn is_entry(&self) -> bool {
        matches!(self.origin, Origin::Main | Origin::Export(_))
    }

    pub fn declare(&mut self, ty: Type, role: Role) -> Var {
        self.variables.push(Variable { ty, role });
        Var(self.variables.len() as u32 - 1)
    }

    pub fn temporary(&mut self, ty: Type) -> Var {
        self.declare(ty, Role::Temporary)
    }

    /// Appends a test of `value`, and returns what to use in its place.
    pub fn tested(
        &mut self,
        value: Expr,
        requirement: Requirement,
        emit: impl FnOnce(Test),
    ) -> Expr {
        let test = Test::of(value, requirement);
        let result = self.temporary(test.result_type());
        emit(Test { result: Some(result), ..test });
        self.read(result)
    }

    /// A new variable like `original`.
    pub fn copy_of(&mut self, original: Var) -> Var {
        self.declare(self[original].ty, self[original].role)
    }

    pub fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub fn read(&self, var: Var) -> Expr {
        Expr::var(var, self[var].ty)
    }

    /// How often each variable is assigned; being a parameter counts once.
    pub fn assignment_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.variables.len()];
        let mut count = |vars: &[Var]| vars.iter().for_each(|var| counts[var.index()] += 1);
        count(&self.parameters);
        walk(&self.body, &mut |statement| count(statement.op.assigned()));
        counts
    }

    /// How often each variable is read.
    pub fn read_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.variables.len()];
        walk_exprs(&self.body, &mut |expr| {
            if let Kind::Var(var) = expr.kind {
                counts[var.index()] += 1;
            }
        });
        counts
    }
}

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

macro_rules! indexed {
    ($owner:ty, $field:ident, $id:ty, $item:ty) => {
        impl Index<$id> for $owner {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }

        impl IndexMut<$id> for $owner {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0 as usize]
            }
        }
    };
}

indexed!(Program, functions, FunctionId, Function);
indexed!(Program, slots, SlotId, Slot);
indexed!(Function, variables, Var, Variable);
