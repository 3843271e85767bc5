//! Simplifies control flow: decided branches, unreachable code, and needless jumps and labels.
//!
//! ```text
//! if false { a }  loop { b;  break;  c }    →    b
//! ```
//!
//! Every run has the same effects, in the same order.

use crate::ir::*;

/// How many early exits of one block may become a chain of `else if`, which compilers limit.
const MOST_NESTED_EXITS: u32 = 100;
/// An exit that indents the rest of the block counts for this many.
const INDENTED: u32 = 25;

pub(super) fn run(function: &mut Function) {
    let frames = function.frames;
    rewrite(&mut function.body, &mut |Statement { op, at }, block| {
        let op = match op.test().and_then(|test| test.evident_verdict(frames)) {
            // One that passes on a value is left to `copies`, which puts that where it is used.
            Some(passes) if !passes || op.assigned().is_empty() => op.decided(passes),
            _ => Some(op),
        };
        op.into_iter().for_each(|op| append(op.at(at), block));
    });
    let returns_nothing = |op: &Op| matches!(op, Op::Return(values) if values.is_empty());
    if let Some(end) = function.body.pop_if(|last| returns_nothing(&last.op)) {
        drop_final_jumps(&mut function.body, &returns_nothing, 0);
        append(end, &mut function.body);
    }
}

/// Appends a statement whose own blocks are already simplified.
fn append(Statement { op, at }: Statement, block: &mut Block) {
    if !falls_through(block) {
        return;
    }
    let op = match op {
        Op::If { condition, mut then, mut otherwise } => {
            if let Some(value) = condition.as_int() {
                return block.extend(if value == 1 { then } else { otherwise });
            }
            if then.is_empty() && otherwise.is_empty() {
                return;
            }
            // Mouse-83 has no `else`, so programs test `x` and then `x 0 =`.
            if otherwise.is_empty()
                && let Some(Statement { op: before, .. }) = block.last_mut()
                && let Op::If { condition: first, then: done, otherwise: empty } = before
                && empty.is_empty()
                && *first == condition.clone().negated()
                && !condition.loads()
                && !assigns_input(done, &condition)
            {
                return empty.append(&mut then);
            }
            let condition = match then.is_empty() {
                true => {
                    std::mem::swap(&mut then, &mut otherwise);
                    condition.negated()
                }
                false => condition,
            };
            Op::If { condition, then, otherwise }
        }
        Op::Labelled(label, mut body) => {
            drop_final_jumps(&mut body, &|op| op.breaks(label), MOST_NESTED_EXITS);
            if !any(&body, &|op| op.breaks(label)) {
                return block.extend(body);
            }
            Op::Labelled(label, body)
        }
        Op::Loop(label, mut body) => {
            drop_final_jumps(&mut body, &|op| op.continues(label), 0);
            if !falls_through(&body) && !any(&body, &|op| op.continues(label)) {
                return append(Op::Labelled(label, body).at(at), block);
            }
            Op::Loop(label, body)
        }
        other => other,
    };
    block.push(op.at(at));
}

/// Removes jumps that go where control would go anyway, at the end of `block`. With `nesting`
/// to spare, `if c { …; jump } rest` first becomes `if c { … } else { rest }`.
fn drop_final_jumps(block: &mut Block, is_final: &impl Fn(&Op) -> bool, nesting: u32) {
    let exits_early = |statement: &Statement| {
        matches!(&statement.op, Op::If { then, otherwise, .. }
            if otherwise.is_empty() && then.last().is_some_and(|last| is_final(&last.op)))
    };
    let first_exit = block.iter().position(exits_early);
    let cost = if first_exit == Some(0) { 1 } else { INDENTED };
    if let Some(index) = first_exit.filter(|_| nesting > 0) {
        let rest = block.split_off(index + 1);
        if let Op::If { otherwise, .. } = &mut block[index].op {
            *otherwise = rest;
        }
    }
    let Some(mut last) = block.pop() else { return };
    if matches!(last.op, Op::If { .. }) {
        last.op
            .blocks_mut()
            .for_each(|branch| drop_final_jumps(branch, is_final, nesting.saturating_sub(cost)));
        append(last, block);
    } else if !is_final(&last.op) {
        block.push(last);
    }
}
