//! Inlines the code of parameters, and those macros that the purpose calls for. The others stay
//! functions, which the C or Rust compiler can still inline.
//!
//! ```text
//! t(code{})  with  fn t(p1) { p1();  p1() }  and  fn code() { print("x") }    →    print("x");  print("x")
//! ```
//!
//! Inlined code keeps the frame that it would have had, so its locals are the same cells.

use super::expand::expand;
use crate::analysis::calls::{CallGraph, each_closure, keep_one_in_each_cycle};
use crate::ir::*;
use crate::passes::cleanup;

const LARGEST_CALLEE: usize = 400;
const LARGEST_CALLER: usize = 2000;
const DEEPEST_NESTING: usize = 48;
/// A macro this small is no more to read than the closures that a call of it would need.
const LARGEST_ONE_LINER: usize = 40;
/// One this small may compute an address, whose test can leave a loop only if the sum is in sight.
const LARGEST_ACCESSOR: usize = 16;

/// Inlines macros in loops that share memory, addresses or the stack with their callers, where the
/// passes that follow gain by seeing both sides.
pub(super) fn for_speed(program: &mut Program) -> bool {
    run(program, Purpose::Speed)
}

/// Inlines macros that are given code, so that a `for` loop comes out as one.
pub(super) fn control_structures(program: &mut Program) -> bool {
    run(program, Purpose::Reading)
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Speed,
    Reading,
}

fn run(program: &mut Program, purpose: Purpose) -> bool {
    let graph = CallGraph::lexical(program);
    let mut references = program.per_function(|_| 0);
    let mut hot = program.per_function(|id| graph.is_cyclic(id));
    for id in graph.callees_first().rev() {
        each_closure(&program[id], |closure| {
            references[closure] += 2;
            hot[closure] = true;
        });
        each_direct_call(&program[id].body, hot[id], &mut |callee, repeated| {
            // The start of a macro takes its call of the rest along to every caller.
            let is_start = matches!(program[id].origin, Origin::Prologue(_));
            references[callee] += if is_start { references[id] } else { 1 };
            hot[callee] |= repeated;
        });
    }
    let is_recursive = |id| graph.is_cyclic(id) && matches!(program[id].origin, Origin::Macro(_));
    let mut kept = program.per_function(is_recursive);
    if purpose == Purpose::Speed {
        keep_one_in_each_cycle(program, &graph, &mut kept);
    }
    let waiting = |&kept: &bool| if kept { Progress::Recursive } else { Progress::Waiting };
    let progress = kept.iter().map(waiting).collect();
    let budget = 4000 + 2 * program.size();
    let mut inliner = Inliner { program, purpose, references, hot, progress, budget, room: 0 };
    for id in graph.callees_first() {
        inliner.function(id);
    }
    true
}

/// Also tells whether each call is in a loop.
fn each_direct_call(block: &[Statement], repeated: bool, visit: &mut impl FnMut(FunctionId, bool)) {
    for statement in block {
        if let Op::Call(Call { callee: Callee::Direct(callee), .. }) = statement.op {
            visit(callee, repeated);
        }
        let repeated = repeated || matches!(statement.op, Op::Loop(..));
        statement.op.blocks().for_each(|inner| each_direct_call(inner, repeated, visit));
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Waiting,
    /// Waiting too, but never inlined: every cycle of calls has one of these.
    Recursive,
    /// Being worked on, or done and never to be inlined.
    Closed,
    Inlinable {
        size: usize,
        nesting: usize,
        shares_state: bool,
    },
}

struct Inliner<'a> {
    program: &'a mut Program,
    purpose: Purpose,
    references: PerFunction<usize>,
    /// Called from a loop or a recursion.
    hot: PerFunction<bool>,
    progress: PerFunction<Progress>,
    /// How much more the program may grow, and the function that is being worked on.
    budget: usize,
    room: usize,
}

impl Inliner<'_> {
    fn function(&mut self, id: FunctionId) {
        let before = self.progress[id];
        if !matches!(before, Progress::Waiting | Progress::Recursive) {
            return;
        }
        self.progress[id] = Progress::Closed;
        let mut callees = Vec::new();
        each_direct_call(&self.program[id].body, false, &mut |callee, _| callees.push(callee));
        for callee in callees {
            if self.progress[callee] == Progress::Waiting {
                self.function(callee);
            }
        }

        let mut caller = self.program[id].take();
        self.room = LARGEST_CALLER;
        caller.edit(|body, caller| self.block(body, caller, self.hot[id], 0));
        // Its callers decide by its size, which cannot wait for the manager to clean up.
        cleanup::function(&mut caller, self.program.layout);
        if before == Progress::Waiting {
            let shares_state = self.program.layout.cell == Type::Real || shares_state(&caller);
            let (size, nesting) = (size(&caller.body), nesting(&caller.body));
            self.progress[id] = Progress::Inlinable { size, nesting, shares_state };
        }
        self.program[id] = caller;
    }

    fn block(&mut self, block: &mut Block, caller: &mut Function, hot: bool, depth: usize) {
        for mut statement in std::mem::take(block) {
            let hot = hot || matches!(statement.op, Op::Loop(..));
            statement.op.blocks_mut().for_each(|inner| self.block(inner, caller, hot, depth + 1));
            match statement.op {
                Op::Call(call @ Call { callee: Callee::Direct(callee), .. })
                    if self.admit(callee, hot, depth) =>
                {
                    let binds_code = call.arguments.iter().any(|each| each.ty.slot().is_some());
                    let mut code = expand(call, &self.program[callee], caller, statement.at);
                    if binds_code {
                        self.block(&mut code, caller, hot, depth);
                    }
                    block.extend(code);
                }
                _ => block.push(statement),
            }
        }
    }

    /// Decides on one call, and charges the budgets for it.
    fn admit(&mut self, id: FunctionId, hot: bool, depth: usize) -> bool {
        let Progress::Inlinable { size, nesting, shares_state } = self.progress[id] else {
            return false;
        };
        let callee = &self.program[id];
        let uses_outer_frame =
            callee.parameters.iter().any(|&var| callee[var].role == Role::OuterFrame);
        let gains = match callee.origin {
            Origin::Part => false,
            Origin::Macro(_) if self.purpose == Purpose::Reading => {
                self.is_control_structure(id, size)
            }
            Origin::Macro(_) => {
                uses_outer_frame || hot && (shares_state || size <= LARGEST_ACCESSOR)
            }
            _ => true,
        };
        // Code no larger than the call it replaces is free, and so is code that only moves.
        let (tiny, moves) = (size <= 8, self.references[id] == 1);
        let affordable =
            tiny || size <= self.room && (moves || size <= LARGEST_CALLEE.min(self.budget));
        let admitted = gains && affordable && (nesting == 0 || depth + nesting <= DEEPEST_NESTING);
        if admitted && !tiny {
            self.room -= size;
            self.budget -= if moves { 0 } else { size };
        }
        admitted
    }

    fn is_control_structure(&self, id: FunctionId, size: usize) -> bool {
        let callee = &self.program[id];
        let shapes: Vec<_> =
            callee.closure_parameters().map(|(_, slot)| self.program.slots[slot].shape).collect();
        // An early `@` would need a `goto`.
        let mut inner = callee.body.iter().flat_map(|each| each.op.blocks());
        let returns_early = inner.any(|inner| any(inner, &|op| matches!(op, Op::Return(_))));
        let is_one_liner =
            size <= LARGEST_ONE_LINER && !any(&callee.body, &|op| matches!(op, Op::Loop(..)));
        !shapes.is_empty()
            && !returns_early
            && (shapes.contains(&Shape::Action) || is_one_liner || self.references[id] == 1)
    }
}

fn shares_state(function: &Function) -> bool {
    let mut shares = false;
    walk(&function.body, &mut |statement| {
        shares |= matches!(statement.op, Op::Push(_) | Op::Pop(_));
        shares |= statement.op.call().is_some_and(|call| call.closure().is_some());
        statement.op.each_place(|place| shares |= !matches!(place.cell(), Some(Cell::Local(_))));
    });
    shares
}

fn nesting(block: &[Statement]) -> usize {
    let inner = block.iter().flat_map(|statement| statement.op.blocks());
    inner.map(|inner| 1 + nesting(inner)).max().unwrap_or(0)
}
