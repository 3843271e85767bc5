//! Inlines the code of parameters, and those macros that the purpose calls for. The others stay
//! functions, which the C or Rust compiler can still inline.
//!
//! **Invariant:** inlined code keeps the frame it would have had, so its locals are the same cells.

use std::collections::HashMap;

use super::specialise::{bind_closures, skip_forwarders};
use crate::analysis::calls::{CallGraph, each_call, each_closure, keep_one_in_each_cycle};
use crate::ir::{
    Block, Call, Callee, Cell, Expr, Function, Kind, Label, Op, Origin, Program, Role, Shape,
    Statement, Type, Var, any, rewrite, size, walk, walk_mut,
};
use crate::syntax::Position;

const LARGEST_CALLEE: usize = 400;
const LARGEST_CALLER: usize = 2000;
const DEEPEST_NESTING: usize = 48;
/// A macro this small is no more to read than the closures that a call of it would need.
const LARGEST_ONE_LINER: usize = 40;

/// Inlines macros in loops that share memory or the stack with their callers, where the passes
/// that follow gain by seeing both sides.
pub(super) fn for_speed(program: &mut Program) -> bool {
    run(program, Purpose::Speed)
}

/// Inlines macros that are given code, so that a `for` loop comes out as one.
pub(super) fn control_structures(program: &mut Program) -> bool {
    skip_forwarders(program);
    run(program, Purpose::Reading)
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Speed,
    Reading,
}

fn run(program: &mut Program, purpose: Purpose) -> bool {
    let graph = CallGraph::lexical(program);
    let mut references = vec![0; program.functions.len()];
    let mut hot: Vec<_> = program.ids().map(|id| graph.is_cyclic(id)).collect();
    for id in graph.callees_first().rev() {
        each_closure(&program[id], |closure| {
            references[closure.0] += 2;
            hot[closure.0] = true;
        });
        each_direct_call(&program[id].body, hot[id.0], &mut |callee, repeated| {
            // The start of a macro takes its call of the rest along to every caller.
            let is_start = matches!(program[id].origin, Origin::Prologue(_));
            references[callee] += if is_start { references[id.0] } else { 1 };
            hot[callee] |= repeated;
        });
    }
    let is_recursive = |id| graph.is_cyclic(id) && matches!(program[id].origin, Origin::Macro(_));
    let mut kept: Vec<_> = program.ids().map(is_recursive).collect();
    if purpose == Purpose::Speed {
        keep_one_in_each_cycle(program, &graph, &mut kept);
    }
    let waiting = |&kept: &bool| if kept { Progress::Recursive } else { Progress::Waiting };
    let progress = kept.iter().map(waiting).collect();
    let budget = 4000 + 2 * program.size();
    let mut inliner = Inliner { program, purpose, references, hot, progress, budget };
    for id in graph.callees_first() {
        inliner.function(id.0);
    }
    super::prune::functions(program);
    true
}

fn each_direct_call(block: &[Statement], repeated: bool, visit: &mut impl FnMut(usize, bool)) {
    for statement in block {
        if let Op::Call(Call { callee: Callee::Direct(callee), .. }) = statement.op {
            visit(callee.0, repeated);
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
    references: Vec<usize>,
    /// Called from a loop or a recursion.
    hot: Vec<bool>,
    progress: Vec<Progress>,
    budget: usize,
}

impl Inliner<'_> {
    fn function(&mut self, index: usize) {
        let before = self.progress[index];
        if !matches!(before, Progress::Waiting | Progress::Recursive) {
            return;
        }
        self.progress[index] = Progress::Closed;
        let mut callees = Vec::new();
        each_direct_call(&self.program.functions[index].body, false, &mut |callee, _| {
            callees.push(callee)
        });
        for callee in callees {
            if self.progress[callee] == Progress::Waiting {
                self.function(callee);
            }
        }

        let mut body = std::mem::take(&mut self.program.functions[index].body);
        let mut caller = self.program.functions[index].without_body();
        let mut room = LARGEST_CALLER;
        self.block(&mut body, &mut caller, self.hot[index], 0, &mut room);
        caller.body = body;
        super::clean(&mut caller);
        if before == Progress::Waiting {
            let shares_state = self.program.layout.cell == Type::Real || shares_state(&caller);
            self.progress[index] = Progress::Inlinable {
                size: size(&caller.body),
                nesting: nesting(&caller.body),
                shares_state,
            };
        }
        self.program.functions[index] = caller;
    }

    fn block(
        &mut self,
        block: &mut Block,
        caller: &mut Function,
        hot: bool,
        depth: usize,
        room: &mut usize,
    ) {
        for mut statement in std::mem::take(block) {
            let hot = hot || matches!(statement.op, Op::Loop(..));
            statement
                .op
                .blocks_mut()
                .for_each(|inner| self.block(inner, caller, hot, depth + 1, room));
            match statement.op {
                Op::Call(call @ Call { callee: Callee::Direct(callee), .. })
                    if self.admit(callee.0, hot, depth, room) =>
                {
                    let binds_code = call
                        .arguments
                        .iter()
                        .any(|argument| matches!(argument.kind, Kind::Closure(..)));
                    let mut code = expand(call, &self.program[callee], caller, statement.at);
                    if binds_code {
                        self.block(&mut code, caller, hot, depth, room);
                    }
                    block.extend(code);
                }
                _ => block.push(statement),
            }
        }
    }

    /// Decides on one call, and charges the budgets for it.
    fn admit(&mut self, index: usize, hot: bool, depth: usize, room: &mut usize) -> bool {
        let Progress::Inlinable { size, nesting, shares_state } = self.progress[index] else {
            return false;
        };
        let callee = &self.program.functions[index];
        let uses_outer_frame =
            callee.parameters.iter().any(|&var| callee[var].role == Role::OuterFrame);
        let gains = match callee.origin {
            Origin::Part => false,
            Origin::Macro(_) if self.purpose == Purpose::Reading => {
                self.is_control_structure(index, size)
            }
            Origin::Macro(_) => uses_outer_frame || hot && shares_state,
            _ => true,
        };
        // Code no larger than the call it replaces is free, and so is code that only moves.
        let (tiny, moves) = (size <= 8, self.references[index] == 1);
        let affordable =
            tiny || size <= *room && (moves || size <= LARGEST_CALLEE.min(self.budget));
        let admitted = gains && affordable && (nesting == 0 || depth + nesting <= DEEPEST_NESTING);
        if admitted && !tiny {
            *room -= size;
            self.budget -= if moves { 0 } else { size };
        }
        admitted
    }

    fn is_control_structure(&self, index: usize, size: usize) -> bool {
        let callee = &self.program.functions[index];
        let shapes = callee.parameters.iter().filter_map(|&var| match callee[var].ty {
            Type::Closure(slot) => Some(self.program[slot].shape),
            _ => None,
        });
        let shapes: Vec<_> = shapes.collect();
        // An early `@` would need a `goto`.
        let returns_early = callee
            .body
            .iter()
            .flat_map(|each| each.op.blocks())
            .any(|inner| any(inner, &|op| matches!(op, Op::Return(_))));
        let is_one_liner =
            size <= LARGEST_ONE_LINER && !any(&callee.body, &|op| matches!(op, Op::Loop(..)));
        !shapes.is_empty()
            && !returns_early
            && (shapes.contains(&Shape::Action) || is_one_liner || self.references[index] == 1)
    }
}

fn shares_state(function: &Function) -> bool {
    let mut shares = false;
    walk(&function.body, &mut |statement| {
        shares |= matches!(statement.op, Op::Push(_) | Op::Pop(_));
        statement.op.each_place(|place| shares |= !matches!(place.cell(), Some(Cell::Local(_))));
    });
    each_call(function, |call| shares |= matches!(call.callee, Callee::Closure(_)));
    shares
}

fn nesting(block: &[Statement]) -> usize {
    block
        .iter()
        .flat_map(|statement| statement.op.blocks())
        .map(|inner| 1 + nesting(inner))
        .max()
        .unwrap_or(0)
}

/// The statements that do in `caller` what `call` does.
pub(super) fn expand(call: Call, callee: &Function, caller: &mut Function, at: Position) -> Block {
    let mut renamed = HashMap::new();
    let mut rename = |var: Var, caller: &mut Function| {
        *renamed.entry(var).or_insert_with(|| caller.declare(callee[var].ty, callee[var].role))
    };
    let (mut code, mut closures) = (Block::new(), HashMap::new());
    for (parameter, mut argument) in callee.parameters.iter().copied().zip(call.arguments) {
        let parameter = rename(parameter, caller);
        if matches!(argument.ty, Type::Closure(_)) {
            pin_captures(&mut argument, caller, &mut code, at);
            closures.insert(parameter, argument);
        } else {
            code.push(Op::Assign(parameter, argument).at(at));
        }
    }

    let (first_label, end) = (caller.labels, Label(caller.labels + callee.labels));
    caller.labels = end.0 + 1;
    let mut body = callee.body.clone();
    walk_mut(&mut body, &mut |statement| {
        // A prologue's call of the rest of its macro is the call that the source makes.
        if matches!(callee.origin, Origin::Prologue(_)) && statement.at == callee.at {
            statement.at = at;
        }
        statement.op.assigned_mut().iter_mut().for_each(|var| *var = rename(*var, caller));
        statement.op.each_expr_mut(|expr| {
            expr.rename(&mut |var| rename(var, caller));
            expr.rebase(&call.frame);
        });
        if let Op::Loop(label, _)
        | Op::Labelled(label, _)
        | Op::Break(label)
        | Op::Continue(label) = &mut statement.op
        {
            label.0 += first_label;
        }
    });
    bind_closures(&mut body, &closures);
    rewrite(&mut body, &mut |statement, block| match statement.op {
        Op::Return(values) => {
            block.extend(
                call.results
                    .iter()
                    .zip(values)
                    .map(|(&var, value)| Op::Assign(var, value).at(statement.at)),
            );
            block.push(Op::Break(end).at(statement.at));
        }
        _ => block.push(statement),
    });
    code.push(Op::Labelled(end, body).at(at));
    code
}

/// Evaluates what a closure captures now, since the closure is about to be made later.
fn pin_captures(closure: &mut Expr, caller: &mut Function, code: &mut Block, at: Position) {
    for captured in closure.operands_mut() {
        if matches!(captured.ty, Type::Closure(_)) {
            pin_captures(captured, caller, code, at);
        } else {
            let var = caller.temporary(captured.ty);
            code.push(Op::Assign(var, std::mem::replace(captured, caller.read(var))).at(at));
        }
    }
}
