//! Changes holders from doubles to integers, and mends the code around them.

use crate::analysis::calls::made_into_closures;
use crate::analysis::flows::{Holder, Solution};
use crate::ir::*;
use crate::syntax::Position;

/// The holders that are used by code that expects cells.
pub(super) fn must_be_real(program: &Program) -> Solution<bool> {
    let is_closure = made_into_closures(program);
    let signatures =
        program.ids().filter(|&id| is_closure[id] || program[id].is_entry()).flat_map(|id| {
            let results =
                (0..program[id].results.len()).map(move |index| Holder::Result(id, index));
            program[id].parameters.iter().map(move |&var| Holder::Var(id, var)).chain(results)
        });
    signatures.map(|holder| (holder, true)).collect()
}

/// Where statements go that must run before the one being rewritten.
pub(super) struct Site<'a> {
    pub id: FunctionId,
    pub function: &'a mut Function,
    block: &'a mut Block,
    at: Position,
}

impl Site<'_> {
    pub fn guarded(&mut self, value: Expr, requirement: Requirement, reason: Reason) -> Expr {
        let (test, result) = self.function.test(value, requirement);
        self.block.push(Op::Guard(test, reason).at(self.at));
        result
    }

    pub fn require(&mut self, condition: Expr, reason: Reason) {
        self.block.push(Op::Guard(Test::of(condition, Requirement::NonZero), reason).at(self.at));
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

pub(super) fn apply(program: &mut Program, reals: &Solution<bool>, converter: &impl Converter) {
    let change = |ty: &mut Type, holder| {
        if *ty == Type::Real && !reals.contains_key(&holder) {
            *ty = Type::Int;
        }
    };
    for id in program.ids() {
        let Function { variables, results, .. } = &mut program[id];
        variables
            .iter_mut_enumerated()
            .for_each(|(var, each)| change(&mut each.ty, Holder::Var(id, var)));
        (0..).zip(results).for_each(|(index, ty)| change(ty, Holder::Result(id, index)));
    }
    for (&address, each) in &mut program.statics {
        change(&mut each.ty, Holder::Fixed(address));
    }
    for space in [Space::Memory, Space::Array, Space::Stack] {
        if program.type_in(space) == Type::Real && !reals.contains_key(&Holder::Space(space)) {
            program.integer_spaces.push(space);
        }
    }
    for id in program.ids() {
        let (mut body, mut function) =
            (std::mem::take(&mut program[id].body), program[id].without_body());
        rewrite(&mut body, &mut |Statement { mut op, at }, block| {
            let mut site = Site { id, function: &mut function, block, at };
            mend(&mut op, program, &mut site, converter);
            let arrivals = receive(&mut op, program, site.function);
            site.block.push(op.at(at));
            for (var, value) in arrivals {
                let value = match value.ty {
                    Type::Real => converter.integer(value, &mut site),
                    _ => value.exactly_as(Type::Real),
                };
                site.block.push(Op::Assign(var, value).at(at));
            }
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
                *inner = inner.take().exactly_as(wanted);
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
            let Some(callee) = call.function().map(|id| &program[id]) else { return };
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

/// Where a result arrives with another type than its variable now has, gives it a variable of its
/// own. Returns the old variables, and what has yet to be converted for each.
fn receive(op: &mut Op, program: &Program, function: &mut Function) -> Vec<(Var, Expr)> {
    let types = match &*op {
        Op::Call(call) if let Some(callee) = call.function() => program[callee].results.clone(),
        Op::Runtime { routine, .. } if **routine == routines::READ_BYTE => vec![Type::Int],
        Op::Pop(_) | Op::Call(_) | Op::Runtime { .. } => vec![Type::Real],
        _ => Vec::new(),
    };
    let mut arrivals = Vec::new();
    for (var, ty) in op.assigned_mut().iter_mut().zip(types) {
        if function[*var].ty != ty {
            let own = function.temporary(ty);
            arrivals.push((std::mem::replace(var, own), function.read(own)));
        }
    }
    arrivals
}
