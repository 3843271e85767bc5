//! Changes holders from doubles to integers, and mends the code around them.

use crate::analysis::calls::made_into_closures;
use crate::analysis::flows::Holder;
use crate::ir::{
    Block, Expr, Function, FunctionId, Hope, Kind, Op, Program, Range, Requirement, Space,
    Statement, Test, Type, Var, rewrite, routines,
};
use crate::syntax::Position;

/// The holders that are used by code that expects cells.
pub(super) fn must_be_real(program: &Program) -> impl Fn(Holder) -> bool {
    let is_closure = made_into_closures(program);
    move |holder| {
        let is_called_blindly = |id: FunctionId| is_closure[id.0] || program[id].is_entry();
        match holder {
            Holder::Var(id, var) => is_called_blindly(id) && program[id].parameters.contains(&var),
            Holder::Result(id, _) => is_called_blindly(id),
            _ => false,
        }
    }
}

/// Where statements go that must run before the one being rewritten.
pub(super) struct Site<'a> {
    pub id: FunctionId,
    pub function: &'a mut Function,
    block: &'a mut Block,
    at: Position,
}

impl Site<'_> {
    pub fn guarded(&mut self, value: Expr, requirement: Requirement, hope: Hope) -> Expr {
        self.function
            .tested(value, requirement, |test| self.block.push(Op::Guard(test, hope).at(self.at)))
    }

    pub fn require(&mut self, condition: Expr, hope: Hope) {
        self.block.push(Op::Guard(Test::of(condition, Requirement::NonZero), hope).at(self.at));
    }

    /// The value in a form that is cheap to repeat.
    pub fn pinned(&mut self, value: Expr) -> Expr {
        if value.operands().is_empty() {
            return value;
        }
        let var = self.function.temporary(value.ty);
        self.block.push(Op::Assign(var, value).at(self.at));
        self.function.read(var)
    }
}

/// How doubles come to be computed as integers.
pub(super) trait Converter {
    /// Uses integers where that pays within an expression whose holders have changed.
    fn improve(&self, expr: &mut Expr, site: &mut Site);

    /// The integer that a double is, for a holder that has changed.
    fn integer(&self, real: Expr, site: &mut Site) -> Expr;
}

pub(super) fn apply(
    program: &mut Program,
    is_whole: impl Fn(Holder) -> bool,
    converter: &impl Converter,
) {
    let change = |ty: &mut Type, holder| {
        if *ty == Type::Real && is_whole(holder) {
            *ty = Type::Int;
        }
    };
    for id in program.ids() {
        let Function { variables, results, .. } = &mut program[id];
        (0..)
            .zip(variables)
            .for_each(|(index, each)| change(&mut each.ty, Holder::Var(id, Var(index))));
        (0..).zip(results).for_each(|(index, ty)| change(ty, Holder::Result(id, index)));
    }
    program
        .statics
        .iter_mut()
        .for_each(|(&address, each)| change(&mut each.ty, Holder::Fixed(address)));
    for space in [Space::Memory, Space::Array] {
        if program.type_in(space) == Type::Real && is_whole(Holder::Space(space)) {
            program.integer_spaces.push(space);
        }
    }
    for id in program.ids() {
        let (mut body, mut function) =
            (std::mem::take(&mut program[id].body), program[id].without_body());
        rewrite(&mut body, &mut |Statement { mut op, at }, block| {
            let mut site = Site { id, function: &mut function, block, at };
            mend(&mut op, program, &mut site, converter);
            let arrival = receive_as_real(&mut op, site.function);
            block.extend([op].into_iter().chain(arrival).map(|op| op.at(at)));
        });
        program[id] = Function { body, ..function };
    }
}

fn mend(op: &mut Op, program: &Program, site: &mut Site, converter: &impl Converter) {
    op.each_expr_mut(|expr| {
        expr.walk_mut(&mut |inner| {
            let held_as = match &inner.kind {
                Kind::Var(var) if inner.ty == Type::Real => site.function[*var].ty,
                Kind::Load(place) => program.type_at(place),
                _ => return,
            };
            let wanted = std::mem::replace(&mut inner.ty, held_as);
            if wanted != held_as {
                *inner = inner.take().known_in(Range::WHOLE).converted(wanted);
            }
        });
        converter.improve(expr, site);
    });
    let (wanted, values): (Vec<Type>, &mut [Expr]) = match op {
        Op::Assign(var, value)
        | Op::Check(Test { value, result: Some(var), requirement: Requirement::NonZero }, _) => {
            (vec![site.function[*var].ty], std::slice::from_mut(value))
        }
        Op::Store(place, value) => (vec![program.type_at(place)], std::slice::from_mut(value)),
        Op::Return(values) => (site.function.results.clone(), values),
        Op::Call(call) => {
            let Some(callee) = call.callee.direct().map(|id| &program[id]) else { return };
            (callee.parameters.iter().map(|&var| callee[var].ty).collect(), &mut call.arguments)
        }
        _ => return,
    };
    for (value, wanted) in values.iter_mut().zip(wanted) {
        if (value.ty, wanted) == (Type::Real, Type::Int) {
            *value = converter.integer(value.take(), site);
        }
    }
}

/// Where a double arrives for an integer variable, gives it one of its own and returns the guard
/// that converts it.
fn receive_as_real(op: &mut Op, function: &mut Function) -> Option<Op> {
    let is_real = match op {
        Op::Pop(_) => true,
        Op::Runtime { routine, .. } => **routine != routines::READ_BYTE,
        Op::Call(call) => call.callee.direct().is_none(),
        _ => false,
    };
    let var =
        op.assigned_mut().first_mut().filter(|var| is_real && function[**var].ty == Type::Int)?;
    let result = Some(std::mem::replace(var, function.temporary(Type::Real)));
    let test = Test { value: function.read(*var), requirement: Requirement::Whole, result };
    Some(Op::Guard(test, Hope::Whole))
}
