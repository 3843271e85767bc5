//! Takes variables out of memory: into the function that uses them where nothing else can tell,
//! and into statics where functions share them by name.
//!
//! ```text
//! memory[X] = read();  print(memory[X])    →    X = read();  print(X)
//! ```
//!
//! No address that the program can compute is that of a variable which has moved.

use crate::analysis::ranges::Ranges;
use crate::analysis::sharing::{Reach, Sharing};
use crate::ir::{Block, Cell, Expr, Op, Program, Role, Variable, substitute, walk_mut};

pub(super) fn run(program: &mut Program, ranges: &Ranges) -> bool {
    let (sharing, ty) = (Sharing::infer(program, ranges), program.layout.cell);
    let lettered = program.places().filter(|(_, place)| place.letter.is_some());
    let highest =
        lettered.map(|(id, at)| ranges.extent(&at.address, program[id].frames).high).max();
    program.layout.highest_variable = highest.unwrap_or(0).min(program.layout.heap_base - 1);
    for (function, variables) in program.functions.iter_mut().zip(&sharing.variables) {
        let (mut start, mut vars) = (Block::new(), Vec::new());
        for &(cell, letter) in &variables.cells {
            let (reach, role) = (sharing.reach(cell, function.frames), Role::Named(letter));
            let var = (reach == Reach::Private).then(|| function.declare(ty, role));
            start.extend(var.map(|var| Op::Assign(var, Expr::number(0, ty)).at(function.at)));
            vars.push(var);
            if let (Reach::Shared, Cell::Fixed(address)) = (reach, cell) {
                program.statics.entry(address).or_insert(Variable { ty, role });
            }
        }
        let var_at = |place: &_| vars[variables.index_of(place)?];
        substitute(&mut function.body, &mut |expr| Some(Expr::var(var_at(expr.as_load()?)?, ty)));
        walk_mut(&mut function.body, &mut |statement| {
            if let Op::Store(place, value) = &mut statement.op
                && let Some(var) = var_at(place)
            {
                statement.op = Op::Assign(var, value.take());
            }
        });
        function.body.splice(0..0, start);
    }
    true
}
