//! Cuts very long functions into parts, because C and Rust compilers take more than linear time in
//! the length of a function.
//!
//! ```text
//! fn main() { a;  b;  c;  d }    →    fn main() { x = part(x);  part_2(x) }
//! ```
//!
//! A part runs at its parent's frame, is entered only at its start, and is left only at its end or by
//! ending the program. A test stays with the operator that relies on it.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;

use crate::ir::*;

pub(super) fn long_functions(program: &mut Program) -> bool {
    cut(program, 1000, |function| size(&function.body) > 3000)
}

/// Cuts huge functions before anything else looks at them, since the passes too are quicker on
/// pieces that fit in the cache. The code of a parameter stays whole, so that it can go by value.
pub(super) fn huge_functions(program: &mut Program) -> bool {
    cut(program, 3000, |function| {
        !matches!(function.origin, Origin::Argument(_)) && size(&function.body) > 30_000
    })
}

fn cut(program: &mut Program, part_size: usize, is_too_long: impl Fn(&Function) -> bool) -> bool {
    let count = program.functions.len();
    for id in program.ids() {
        if is_too_long(&program[id]) {
            let (assignments, reads) = (program[id].assignment_counts(), program[id].read_counts());
            let mut body = std::mem::take(&mut program[id].body);
            // A part is given each variable that it may assign, whether or not that has a value yet.
            let joined = assignments.iter_enumerated().filter(|(_, count)| **count > 1);
            let zero =
                |var| Op::Assign(var, Expr::number(0, program[id][var].ty)).at(program[id].at);
            let start: Block = joined.map(|(var, _)| zero(var)).collect();
            let assignments =
                assignments.into_iter().map(|count| count + u32::from(count > 1)).collect();
            Outliner { program, id, part_size, assignments, reads }.block(&mut body);
            body.splice(0..0, start);
            program[id].body = body;
        }
    }
    program.functions.len() > count
}

struct Outliner<'a> {
    program: &'a mut Program,
    id: FunctionId,
    part_size: usize,
    assignments: IndexVec<Var, u32>,
    reads: IndexVec<Var, u32>,
}

impl Outliner<'_> {
    fn block(&mut self, block: &mut Block) {
        if size(block) <= self.part_size {
            return;
        }
        let (mut part, mut weight, mut awaited) = (Block::new(), 0, BTreeSet::new());
        // The statements since the last point at which no test's result was awaited, and whether
        // they have to stay where they are.
        let (mut run, mut pinned) = (Block::new(), false);
        for mut statement in std::mem::take(block) {
            let own = size(std::slice::from_ref(&statement));
            statement.op.each_read(|var| _ = awaited.remove(&var));
            let result = statement.op.test().and_then(|test| test.result);
            awaited.extend(result.filter(|&var| self.reads[var] > 0));
            if own > self.part_size || jumps_out(&statement) {
                statement.op.blocks_mut().for_each(|inner| self.block(inner));
                self.flush(&mut part, &mut weight, block);
                run.push(statement);
                block.append(&mut run);
                pinned = !awaited.is_empty();
            } else if pinned {
                block.push(statement);
                pinned = !awaited.is_empty();
            } else {
                run.push(statement);
                if awaited.is_empty() {
                    weight += size(&run);
                    part.append(&mut run);
                }
                if weight >= self.part_size {
                    self.flush(&mut part, &mut weight, block);
                }
            }
        }
        self.flush(&mut part, &mut weight, block);
        block.append(&mut run);
    }

    fn flush(&mut self, part: &mut Block, weight: &mut usize, block: &mut Block) {
        if std::mem::take(weight) < self.part_size / 10 {
            block.append(part);
        } else {
            self.extract(std::mem::take(part), block);
        }
    }

    fn extract(&mut self, mut body: Block, block: &mut Block) {
        let mut inside: BTreeMap<Var, (u32, u32)> = BTreeMap::new();
        walk(&body, &mut |statement| {
            statement.op.assigned().iter().for_each(|&var| inside.entry(var).or_default().0 += 1);
            statement.op.each_read(|var| inside.entry(var).or_default().1 += 1);
        });
        let (layout, at) = (self.program.layout, body[0].at);
        let (parent, mut part) =
            (&mut self.program[self.id], Function::new(Origin::Part, at, layout));
        (part.labels, part.frames) = (parent.labels, parent.frames);
        let renamed: BTreeMap<_, _> = inside
            .keys()
            .map(|&var| (var, part.declare(parent[var].ty, parent[var].role)))
            .collect();
        rename(&mut body, &mut |var| renamed[&var]);

        let frame = if parent.is_entry() { Expr::int(parent.frames.low) } else { Expr::frame(0) };
        let (mut arguments, mut results, mut returned, mut after) =
            (Vec::new(), Vec::new(), Vec::new(), Block::new());
        for (&var, &(assignments, reads)) in &inside {
            let own = renamed[&var];
            let set_outside = assignments < self.assignments[var];
            if set_outside {
                let parameter = if assignments == 0 { own } else { part.temporary(part[own].ty) };
                part.parameters.push(parameter);
                if parameter != own {
                    part.body.push(Op::Assign(own, part.read(parameter)).at(at));
                }
                arguments.push(parent.read(var));
            }
            if assignments > 0 && (set_outside || reads < self.reads[var]) {
                let result = parent.temporary(parent[var].ty);
                after.push(Op::Assign(var, parent.read(result)).at(at));
                results.push(result);
                part.results.push(part[own].ty);
                returned.push(part.read(own));
            }
        }
        part.body.extend(body);
        part.body.push(Op::Return(returned).at(at));
        let callee = self.program.functions.push(part);
        block.push(Op::Call(Call::direct(callee, frame, arguments, results)).at(at));
        block.extend(after);
    }
}

fn jumps_out(statement: &Statement) -> bool {
    let is_local = |op: &Op| matches!(op, Op::Break(_) | Op::Continue(_) | Op::Return(_));
    let alone = std::slice::from_ref(statement);
    !falls_through(alone) || any_exit(alone, is_local)
}
