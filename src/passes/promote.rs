//! Takes variables out of memory: into the function that uses them where nothing else can tell,
//! and into statics where functions share them by name.
//!
//! **Invariant:** no address that the program can compute is that of a variable which has moved.

use crate::analysis::sharing::{Reach, Sharing};
use crate::ir::{Block, Cell, Expr, Kind, Op, Program, Role, Variable, walk_mut};

pub(super) fn run(program: &mut Program) -> bool {
    let (sharing, ty) = (Sharing::infer(program), program.layout.cell);
    for (function, variables) in program.functions.iter_mut().zip(&sharing.variables) {
        let mut start = Block::new();
        let vars = variables.cells.iter().map(|&(cell, letter)| {
            let role = Role::Named(letter);
            match (sharing.reach(cell, function.frames), cell) {
                (Reach::Private, _) => {
                    let var = function.declare(ty, role);
                    start.push(Op::Assign(var, Expr::number(0, ty)).at(function.at));
                    return Some(var);
                }
                (Reach::Shared, Cell::Fixed(address)) => {
                    program.statics.entry(address).or_insert(Variable { ty, role });
                }
                _ => {}
            }
            None
        });
        let vars: Vec<_> = vars.collect();
        let var_at = |place: &_| vars[variables.index_of(place)?];
        walk_mut(&mut function.body, &mut |statement| {
            statement.op.each_expr_mut(|expr| {
                expr.substitute(&mut |inner| match &inner.kind {
                    Kind::Load(place) => var_at(place).map(|var| Expr::var(var, ty)),
                    _ => None,
                });
            });
            if let Op::Store(place, value) = &mut statement.op
                && let Some(var) = var_at(place)
            {
                statement.op = Op::Assign(var, value.take());
            }
        });
        function.body.splice(0..0, start);
    }
    super::clean_all(program)
}
