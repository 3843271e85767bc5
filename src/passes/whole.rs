//! Keeps Mouse-2002's whole numbers in integers.
//!
//! **Invariant:** a value becomes an integer only if range analysis has shown that it is a whole
//! number of at most 2⁵³, and not −0. Integer and double arithmetic then agree exactly.

use crate::analysis::calls::{each_call, made_into_closures};
use crate::analysis::ranges;
use crate::ir::{
    Binary, Callee, Expr, Function, Kind, Op, Place, Program, Space, Type, Unary, walk, walk_mut,
};
use crate::syntax::ast::Arithmetic;

pub(super) fn run(program: &mut Program) {
    if ranges::annotate(program).is_whole() {
        program.element = Type::Int;
    }
    let whole = whole_variables(program);
    for (function, (variables, results)) in program.functions.iter_mut().zip(whole) {
        let types = function
            .variables
            .iter_mut()
            .map(|variable| &mut variable.ty)
            .chain(&mut function.results);
        for (ty, whole) in types.zip(variables.into_iter().chain(results)) {
            if *ty == Type::Real && whole {
                *ty = Type::Int;
            }
        }
    }
    let signatures: Vec<Vec<_>> = program
        .functions
        .iter()
        .map(|each| each.parameters.iter().map(|&var| each[var].ty).collect())
        .collect();
    for function in &mut program.functions {
        retype(function, &signatures, program.element);
    }
}

/// For each function, which variables and which results only ever hold whole numbers.
fn whole_variables(program: &Program) -> Vec<(Vec<bool>, Vec<bool>)> {
    let is_closure = made_into_closures(program);
    let mut whole = Vec::new();
    for (function, is_closure) in program.functions.iter().zip(is_closure) {
        // Closures and entries are called by code that expects cells.
        let adaptable = !is_closure && !function.is_entry();
        let (mut variables, mut results) =
            (vec![true; function.variables.len()], vec![adaptable; function.results.len()]);
        function.parameters.iter().for_each(|var| variables[var.index()] = adaptable);
        walk(&function.body, &mut |statement| match &statement.op {
            Op::Assign(var, value) => variables[var.index()] &= value.range().is_whole(),
            Op::Return(values) => results
                .iter_mut()
                .zip(values)
                .for_each(|(whole, value)| *whole &= value.range().is_whole()),
            Op::Call(call) if matches!(call.callee, Callee::Direct(_)) => {}
            op => op.assigned().iter().for_each(|var| variables[var.index()] = false),
        });
        whole.push((variables, results));
    }
    for id in program.ids() {
        each_call(&program[id], |call| {
            let Callee::Direct(callee) = call.callee else { return };
            for (parameter, argument) in program[callee].parameters.iter().zip(&call.arguments) {
                whole[callee.0].0[parameter.index()] &= argument.range().is_whole();
            }
            for (index, var) in call.results.iter().enumerate() {
                whole[id.0].0[var.index()] = whole[callee.0].1[index];
            }
        });
    }
    whole
}

fn retype(function: &mut Function, signatures: &[Vec<Type>], element: Type) {
    let Function { body, variables, results, .. } = function;
    let convert = |expr: &mut Expr, ty| *expr = expr.take().converted(ty);
    walk_mut(body, &mut |statement| {
        statement.op.each_expr_mut(|expr| {
            expr.walk_mut(&mut |inner| {
                let held_as = match &inner.kind {
                    Kind::Var(var) => variables[var.index()].ty,
                    Kind::Load(place) if place.space == Space::Array => element,
                    _ => return use_integers(inner),
                };
                let wanted = std::mem::replace(&mut inner.ty, held_as);
                convert(inner, wanted);
            });
        });
        match &mut statement.op {
            Op::Assign(var, value) => convert(value, variables[var.index()].ty),
            Op::Store(Place { space: Space::Array, .. }, value) => convert(value, element),
            Op::Return(values) => {
                values.iter_mut().zip(&*results).for_each(|(value, &ty)| convert(value, ty))
            }
            Op::Call(call) => {
                if let Callee::Direct(callee) = call.callee {
                    call.arguments
                        .iter_mut()
                        .zip(&signatures[callee.0])
                        .for_each(|(value, &ty)| convert(value, ty));
                }
            }
            _ => {}
        }
    });
}

/// Does an operation on converted integers before the conversion instead.
fn use_integers(expr: &mut Expr) {
    let range = expr.range();
    let integers =
        |operands: &[Expr; 2]| operands[0].as_converted_int().zip(operands[1].as_converted_int());
    let integer = match &expr.kind {
        _ if !range.is_whole() => None,
        Kind::Binary(op, operands) if expr.ty == Type::Real => {
            let op = op.arithmetic().filter(|&op| op != Arithmetic::Divide);
            op.zip(integers(operands)).map(|(op, (y, x))| y.binary(Binary::plain(op), x))
        }
        Kind::Unary(Unary::Negate, operand) => {
            operand.as_converted_int().map(|x| Expr::int(0).binary(Binary::Subtract, x))
        }
        Kind::Unary(Unary::Truncate, quotient) => match &quotient.kind {
            Kind::Binary(Binary::Divide, operands) => {
                integers(operands).map(|(y, x)| y.binary(Binary::Divide, x))
            }
            _ => None,
        },
        _ => None,
    };
    match integer {
        Some(integer) => *expr = integer.known_in(range).converted(expr.ty),
        None => expr.refold(),
    }
}
