//! Statements, and the parts of one.

use index_vec::define_index_type;

use super::{Binary, Cell, Expr, FunctionId, Kind, Place, Reason, Test, Var};
use crate::operators::Comparison;
use crate::runtime::ErrorKind;
use crate::syntax::Position;
use crate::words::Routine;

define_index_type! { pub(crate) struct Label = u32; }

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
    Guard(Test, Reason),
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
    For(Box<For>),
    Labelled(Label, Block),
    Break(Label),
    Continue(Label),
    Return(Vec<Expr>),
    /// Ends the program with success.
    Stop,
    Fail(ErrorKind),
    /// Gives up the fast version of the program, and runs the general one from the start.
    Restart(Reason),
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

/// C's `for (start; condition; step) body`, which with neither a start nor a step is a `while`.
#[derive(Clone, Debug)]
pub(crate) struct For {
    pub label: Label,
    /// One assignment or store each, or none. A loop with a step has no `continue`.
    pub start: Block,
    pub step: Block,
    pub condition: Expr,
    pub body: Block,
    /// Its own counter goes up by one, to an end that never moves.
    pub is_range: bool,
}

impl For {
    /// The counter, its first value, how it is compared with the end, and the end.
    pub fn range(&self) -> Option<(Var, &Expr, Comparison, &Expr)> {
        let Op::Assign(counter, first) = &self.start.first().filter(|_| self.is_range)?.op else {
            return None;
        };
        let Kind::Binary(Binary::Compare(comparison), sides) = &self.condition.kind else {
            return None;
        };
        let goes_up = matches!(comparison, Comparison::Less | Comparison::LessOrEqual);
        let counts = goes_up && sides[0].as_var() == Some(*counter);
        counts.then_some((*counter, first, *comparison, &sides[1]))
    }
}

/// Two runs of a statement need not give the same value, so it equals only itself.
impl PartialEq for Statement {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Call {
    pub fn direct(id: FunctionId, frame: Expr, arguments: Vec<Expr>, results: Vec<Var>) -> Self {
        Self { callee: Callee::Direct(id), frame, arguments, results }
    }

    /// The function, unless it calls a closure.
    pub fn function(&self) -> Option<FunctionId> {
        if let Callee::Direct(id) = self.callee { Some(id) } else { None }
    }

    pub fn closure(&self) -> Option<&Expr> {
        if let Callee::Closure(closure) = &self.callee { Some(closure) } else { None }
    }

    /// Whether these are its results, all of them and in order.
    pub fn is_returned_by(&self, values: &[Expr]) -> bool {
        values.iter().map(Expr::as_var).eq(self.results.iter().copied().map(Some))
    }

    /// The callee's frame or, in a recursion that has become a loop, the least that it can be.
    pub fn least_frame(&self) -> Cell {
        self.frame.as_cell().unwrap_or(Cell::Local(0))
    }
}

/// Shared and mutable access differ only in `mut`.
macro_rules! parts {
    ($each_expr:ident, $assigned:ident, $blocks:ident, $as_slice:ident, $from:ident $(, $mut:tt)?) => {
        /// Visits the statement's own expressions: not their operands, nor those of its blocks.
        pub fn $each_expr<'a>(&'a $($mut)? self, mut visit: impl FnMut(&'a $($mut)? Expr)) {
            match self {
                Self::Assign(_, expr) | Self::Push(expr) | Self::If { condition: expr, .. } => {
                    visit(expr)
                }
                Self::For(repeat) => visit(& $($mut)? repeat.condition),
                Self::Check(test, _) | Self::Guard(test, _) | Self::Assume(test) => {
                    visit(& $($mut)? test.value)
                }
                Self::Store(place, value) => {
                    [& $($mut)? place.address, value].into_iter().for_each(visit)
                }
                Self::Runtime { arguments, .. } | Self::Return(arguments) => {
                    arguments.into_iter().for_each(visit)
                }
                Self::Call(Call { callee, frame, arguments, .. }) => {
                    if let Callee::Closure(closure) = callee {
                        visit(closure);
                    }
                    [frame].into_iter().chain(arguments).for_each(visit);
                }
                Self::Pop(_) | Self::Loop(..) | Self::Labelled(..) | Self::Break(_) => {}
                Self::Continue(_) | Self::Stop | Self::Fail(_) | Self::Restart(_) => {}
            }
        }

        pub fn $assigned(& $($mut)? self) -> & $($mut)? [Var] {
            match self {
                Self::Assign(var, _) | Self::Pop(var) => std::slice::$from(var),
                Self::Runtime { result, .. } => result.$as_slice(),
                Self::Check(test, _) | Self::Guard(test, _) | Self::Assume(test) => {
                    test.result.$as_slice()
                }
                Self::Call(call) => & $($mut)? call.results,
                _ => & $($mut)? [],
            }
        }

        pub fn $blocks(& $($mut)? self) -> impl Iterator<Item = & $($mut)? Block> {
            let blocks = match self {
                Self::If { then, otherwise, .. } => [Some(then), Some(otherwise), None],
                Self::Loop(_, body) | Self::Labelled(_, body) => [Some(body), None, None],
                Self::For(repeat) => {
                    let For { start, body, step, .. } = & $($mut)? **repeat;
                    [Some(start), Some(body), Some(step)]
                }
                _ => [None, None, None],
            };
            blocks.into_iter().map_while(|block| block)
        }
    };
}

impl Op {
    parts!(each_expr, assigned, blocks, as_slice, from_ref);
    parts!(each_expr_mut, assigned_mut, blocks_mut, as_mut_slice, from_mut, mut);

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

    pub fn call(&self) -> Option<&Call> {
        if let Self::Call(call) = self { Some(call) } else { None }
    }

    /// The label of a loop or labelled block.
    pub fn label(&self) -> Option<Label> {
        match self {
            Self::Loop(label, _) | Self::Labelled(label, _) => Some(*label),
            Self::For(repeat) => Some(repeat.label),
            _ => None,
        }
    }

    /// For `if condition { break label }`, the condition and the label.
    pub fn as_exit(&self) -> Option<(&Expr, Label)> {
        let Self::If { condition, then, otherwise } = self else { return None };
        let ([Statement { op: Self::Break(label), .. }], []) = (&then[..], &otherwise[..]) else {
            return None;
        };
        Some((condition, *label))
    }

    /// The operator and its other operand, for a statement such as `x = x + y`.
    pub fn as_update(&self) -> Option<(Binary, &Expr)> {
        let (Self::Assign(_, value) | Self::Store(_, value)) = self else { return None };
        let Kind::Binary(operator, operands) = &value.kind else { return None };
        let is_target = |operand: &Expr| match (self, &operand.kind) {
            (Self::Assign(target, _), Kind::Var(var)) => target == var,
            (Self::Store(target, _), Kind::Load(place)) => *target == **place,
            _ => false,
        };
        match operands.each_ref().map(is_target) {
            [true, _] => Some((*operator, &operands[1])),
            [_, true] if operator.commutes() => Some((*operator, &operands[0])),
            _ => None,
        }
    }

    /// What a test comes to when it is known whether it `passes`.
    pub fn decided(self, passes: bool) -> Option<Self> {
        match self {
            Self::Check(_, kind) if !passes => Some(Self::Fail(kind)),
            Self::Guard(_, reason) if !passes => Some(Self::Restart(reason)),
            // The guards that it stands for will have failed already.
            Self::Assume(_) if !passes => Some(Self::Restart(Reason::Neighbours)),
            Self::Check(test, _) | Self::Guard(test, _) | Self::Assume(test) => {
                let ty = test.result_type();
                Some(Self::Assign(test.result?, test.value.converted(ty)))
            }
            other => Some(other),
        }
    }

    /// Visits the statement's own expressions and everything in them.
    pub fn each_subexpr<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        self.each_expr(|expr| expr.walk(&mut visit));
    }

    pub fn each_read(&self, mut visit: impl FnMut(Var)) {
        self.each_subexpr(|expr| expr.as_var().into_iter().for_each(&mut visit));
    }

    /// Visits the places that the statement itself loads from or stores to.
    pub fn each_place<'a>(&'a self, mut visit: impl FnMut(&'a Place)) {
        self.each_subexpr(|expr| expr.as_load().into_iter().for_each(&mut visit));
        if let Self::Store(place, _) = self {
            visit(place);
        }
    }

    pub fn each_place_mut(&mut self, mut visit: impl FnMut(&mut Place)) {
        self.each_expr_mut(|expr| {
            expr.walk_mut(&mut |inner| {
                if let Kind::Load(place) = &mut inner.kind {
                    visit(place);
                }
            });
        });
        if let Self::Store(place, _) = self {
            visit(place);
        }
    }

    pub fn is_compound(&self) -> bool {
        self.blocks().next().is_some()
    }

    pub fn is_jump(&self) -> bool {
        use Op::*;
        matches!(self, Break(_) | Continue(_) | Return(_) | Stop | Fail(_) | Restart(_))
    }

    pub fn breaks(&self, label: Label) -> bool {
        matches!(self, Self::Break(to) if *to == label)
    }

    pub fn continues(&self, label: Label) -> bool {
        matches!(self, Self::Continue(to) if *to == label)
    }
}
