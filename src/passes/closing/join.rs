//! Puts the closing code back, after the main program has been optimised without it.
//!
//! ```text
//! fn main() { …  return K }    →    fn main() { …  memory[10] = K;  closing_code() }
//! ```
//!
//! The closing code finds memory as the interpreter would have left it, with two exceptions:
//!
//! - The locals of finished calls are missing. A guard keeps computed addresses from reading them.
//! - The cells may now be integers. A double is then stored as its bits, which no whole number
//!   that the fast version stores can be mistaken for.

use crate::analysis::calls::each_reference_mut;
use crate::analysis::ranges::{self, Ranges};
use crate::ir::*;
use crate::operators::Comparison;

pub(in crate::passes) fn run(program: &mut Program) -> bool {
    let Some(closing) = program.closing.take() else { return false };
    let Closing { program: mut closing, variables } = *closing;
    let (layout, first) = (program.layout, program.functions.next_idx());
    let ranges = ranges::infer(&mut closing);
    let missing = Range::new(layout.globals_end, layout.highest_variable);
    let integer_spaces = &program.integer_spaces;

    let own_variables =
        closing.places().filter_map(|(id, at)| Some(at.cell()?.extent(closing[id].frames).high));
    let highest = own_variables
        .chain(variables.iter().copied())
        .fold(closing.layout.highest_address, i64::max);
    program.layout.highest_address = layout.highest_address.max(highest).min(layout.cells - 1);
    program.layout.highest_index = layout.highest_index.max(closing.layout.highest_index);
    each_reference_mut(&mut closing, |id, _| *id += first);
    for function in &mut closing.functions {
        guard_loads(function, missing, &ranges);
        use_plain_cells(&mut function.body, integer_spaces);
        function.edit(|body, function| store_as_bits(body, function, integer_spaces));
    }
    closing[Program::MAIN].origin = Origin::Closing;

    program.functions[Program::MAIN].edit(|body, main| {
        main.results.clear();
        rewrite(body, &mut |Statement { op, at }, block| {
            let Op::Return(mut values) = op else { return block.push(op.at(at)) };
            let arguments = values.split_off(variables.len());
            let store = |(&address, value)| {
                Op::Store(Place::computed(Space::Memory, Expr::int(address)), value).at(at)
            };
            let mut stores = variables.iter().zip(values).map(store).collect();
            store_as_bits(&mut stores, main, integer_spaces);
            let call = Call::direct(first, Expr::int(layout.origin), arguments, Vec::new());
            block.extend(
                stores.into_iter().chain([Op::Call(call).at(at), Op::Return(Vec::new()).at(at)]),
            );
        });
    });
    program.functions.extend(closing.functions);
    true
}

fn guard_loads(function: &mut Function, missing: Range, ranges: &Ranges) {
    let frames = function.frames;
    rewrite(&mut function.body, &mut |mut statement, block| {
        statement.op.each_expr_mut(|expr| {
            expr.walk_mut(&mut |inner| {
                let Some(Place { space: Space::Memory, letter: None, address, .. }) =
                    inner.as_load()
                else {
                    return;
                };
                if ranges.extent(address, frames).overlaps(missing) {
                    block.push(guard_outside(address, missing, Reason::OldLocals).at(statement.at));
                }
            });
        });
        block.push(statement);
    });
}

fn guard_outside(value: &Expr, range: Range, reason: Reason) -> Op {
    let is_below = value.clone().compare(Comparison::Less, Expr::int(range.low));
    let is_above = value.clone().compare(Comparison::Greater, Expr::int(range.high));
    Op::Guard(Test::of(is_below.binary(Binary::Or, is_above), Requirement::NonZero), reason)
}

/// No place is a variable any more, as the main program may have a static with the same letter.
fn use_plain_cells(body: &mut Block, integer_spaces: &[Space]) {
    walk_mut(body, &mut |statement| statement.op.each_place_mut(|place| place.letter = None));
    walk_exprs_mut(body, &mut |expr| {
        if expr.as_load().is_some_and(|place| integer_spaces.contains(&place.space)) {
            *expr = Expr::new(expr.take().kind, Type::Int).unary(Unary::FromWholeOrBits);
        }
    });
}

fn store_as_bits(body: &mut Block, function: &mut Function, integer_spaces: &[Space]) {
    rewrite(body, &mut |Statement { mut op, at }, block| {
        if let Op::Store(place, value) = &mut op
            && integer_spaces.contains(&place.space)
        {
            *value = value.as_converted_int().unwrap_or_else(|| {
                let bits = function.temporary(Type::Int);
                block.push(Op::Assign(bits, value.take().unary(Unary::ToBits)).at(at));
                // Zero is its own bits. Only NaNs and extreme sizes would pass for other integers.
                let is_zero = function.read(bits).compare(Comparison::Equal, Expr::int(0));
                let guard = guard_outside(&function.read(bits), Range::WHOLE, Reason::Ordinary);
                block.push(Op::when(is_zero.negated(), vec![guard.at(at)]).at(at));
                function.read(bits)
            });
        }
        block.push(op.at(at));
    });
}
