//! A function and its variables.

use std::ops::{Index, IndexMut};

use index_vec::{IndexVec, define_index_type, index_vec};

use super::*;
use crate::syntax::Position;
use crate::syntax::ast::MacroName;

define_index_type! { pub(crate) struct Var = u32; }

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub origin: Origin,
    pub at: Position,
    pub parameters: Vec<Var>,
    pub results: Vec<Type>,
    pub variables: IndexVec<Var, Variable>,
    /// How many labels it has made.
    pub labels: usize,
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
    /// The end of the main program, which does without speculation.
    Closing,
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
    /// The same, but used only in the one `for` loop that it counts.
    Counter(char),
    /// The Mouse parameter with this number.
    Parameter(i64),
    /// The address of the variable that is given for the Mouse parameter with this number.
    Reference(i64),
    /// In a closure, the frame of the macro that it was written in. That is below its own.
    OuterFrame,
    /// The frame of a recursion that has become a loop.
    Frame,
    /// The height of the run-time stack.
    Height,
    /// Holds a closure for the length of one call.
    Closure,
}

impl Function {
    pub fn new(origin: Origin, at: Position, layout: Layout) -> Self {
        let takes_frame = !matches!(origin, Origin::Main | Origin::Export(_));
        let frames = if takes_frame { layout.call_frames() } else { Range::exactly(layout.origin) };
        let (parameters, results, variables, labels, body) = Default::default();
        Self { origin, at, parameters, results, variables, labels, frames, takes_frame, body }
    }

    pub fn without_body(&self) -> Self {
        let (parameters, results) = (self.parameters.clone(), self.results.clone());
        Self { parameters, results, variables: self.variables.clone(), body: Block::new(), ..*self }
    }

    /// Moves the function out to be worked on, and leaves its signature for others to consult.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, self.without_body())
    }

    /// Lends the body apart from the rest, so that `change` can declare variables as it goes.
    pub fn edit<T>(&mut self, change: impl FnOnce(&mut Block, &mut Self) -> T) -> T {
        let mut body = std::mem::take(&mut self.body);
        let result = change(&mut body, self);
        self.body = body;
        result
    }

    /// A function that can never be called keeps the frames that it had.
    pub fn narrow_frames(&mut self, possible: Range) {
        if self.frames.overlaps(possible) {
            self.frames = self.frames.meet(possible);
        }
    }

    pub fn is_entry(&self) -> bool {
        matches!(self.origin, Origin::Main | Origin::Export(_))
    }

    /// The parameters that are closures, with their slots.
    pub fn closure_parameters(&self) -> impl Iterator<Item = (Var, SlotId)> {
        self.parameters.iter().filter_map(|&var| Some((var, self[var].ty.slot()?)))
    }

    pub fn is_reference(&self, var: Var) -> bool {
        matches!(self[var].role, Role::Reference(_))
    }

    pub fn declare(&mut self, ty: Type, role: Role) -> Var {
        self.variables.push(Variable { ty, role })
    }

    pub fn temporary(&mut self, ty: Type) -> Var {
        self.declare(ty, Role::Temporary)
    }

    /// A test of `value`, and what to use in place of the value once it has passed.
    pub fn test(&mut self, value: Expr, requirement: Requirement) -> (Test, Expr) {
        let test = Test::of(value, requirement);
        let result = self.temporary(test.result_type());
        (Test { result: Some(result), ..test }, self.read(result))
    }

    pub fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label::new(self.labels - 1)
    }

    pub fn read(&self, var: Var) -> Expr {
        Expr::var(var, self[var].ty)
    }

    /// How often each variable is assigned; being a parameter counts once.
    pub fn assignment_counts(&self) -> IndexVec<Var, u32> {
        let mut counts = index_vec![0; self.variables.len()];
        self.parameters.iter().for_each(|&var| counts[var] += 1);
        walk_assigned(&self.body, &mut |var| counts[var] += 1);
        counts
    }

    /// How often each variable is read.
    pub fn read_counts(&self) -> IndexVec<Var, u32> {
        let mut counts = index_vec![0; self.variables.len()];
        walk_exprs(&self.body, &mut |expr| {
            expr.as_var().into_iter().for_each(|var| counts[var] += 1)
        });
        counts
    }
}

impl Index<Var> for Function {
    type Output = Variable;

    fn index(&self, var: Var) -> &Variable {
        &self.variables[var]
    }
}

impl IndexMut<Var> for Function {
    fn index_mut(&mut self, var: Var) -> &mut Variable {
        &mut self.variables[var]
    }
}
