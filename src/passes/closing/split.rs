//! Cuts the main program after its last costly statement, and makes the rest a program of its own.
//!
//! ```text
//! fn main() { loop { … }  report(memory[K]) }
//!     →    fn main() { loop { … }  return memory[K] }    and    fn main() { report(memory[K]) }
//! ```
//!
//! The main program returns whatever the closing code may need and it may keep out of memory. The
//! closing code keeps every variable in memory, and assumes nothing about what is there.

use std::collections::BTreeSet;

use super::cost::Costs;
use crate::analysis::effects::{Effects, Flags, Viewpoint};
use crate::analysis::ranges::{self, Ranges};
use crate::analysis::sharing::Sharing;
use crate::ir::*;
use crate::passes::cleanup;

/// Code is closing if it costs no more than this, or than this share of what comes before it.
const NEGLIGIBLE: u64 = 20_000;
const NEGLIGIBLE_SHARE: u64 = 100_000;
/// The macros that it calls are copied.
const LARGEST_CLOSING: usize = 3000;

pub(in crate::passes) fn run(program: &mut Program, optimise: fn(&mut Program)) -> bool {
    let Some(cut) = find_cut(program) else { return false };
    let (main, mut closing) = (&program[Program::MAIN], program.clone());
    let Some(handed_over) = shared_temporaries(main, cut) else { return false };
    closing[Program::MAIN].body.drain(..cut);
    closing[Program::MAIN].parameters.clone_from(&handed_over);
    closing.layout.persistent = true;
    cleanup::unused_functions(&mut closing);
    if closing.size() > LARGEST_CLOSING || !would_be_guarded(&closing) {
        return false;
    }
    optimise(&mut closing);

    let (layout, ranges) = (program.layout, ranges::infer(&mut closing));
    let effects = Effects::infer(program, Ranges::none());
    let before = effects.within(main).of_block(&main.body[..cut]);
    let after = Effects::infer(&closing, &ranges).functions[Program::MAIN].clone();
    if before.may(Flags::STACK) && after.may(Flags::STACK) || reads_old_locals(&closing, &ranges) {
        return false;
    }
    let viewpoint = Viewpoint::of(main, layout);
    let is_passed = |&address: &i64| {
        [&before.writes, &after.reads]
            .iter()
            .all(|cells| viewpoint.may_have(cells, Cell::Fixed(address)))
    };
    let variables: Vec<_> =
        (layout.origin..layout.globals_end.min(layout.cells)).filter(is_passed).collect();

    let main = &mut program[Program::MAIN];
    let at = main.body.split_off(cut)[0].at;
    walk_mut(&mut main.body, &mut |statement| {
        if let Op::Return(_) = statement.op {
            statement.op = Op::Stop;
        }
    });
    let fetch = |&address| {
        Expr::load(
            Place::variable(layout.letter_of(Cell::Fixed(address)), Expr::int(address)),
            layout.cell,
        )
    };
    let results: Vec<_> =
        variables.iter().map(fetch).chain(handed_over.iter().map(|&var| main.read(var))).collect();
    main.results = results.iter().map(|value| value.ty).collect();
    main.body.push(Op::Return(results).at(at));
    program.closing = Some(Box::new(Closing { program: closing, variables }));
    true
}

/// Where the closing code starts, if any follows the real work.
fn find_cut(program: &Program) -> Option<usize> {
    let (costs, body) = (Costs::estimate(program), &program[Program::MAIN].body);
    let each: Vec<_> = (0..body.len()).map(|index| costs.of_last(&body[..=index])).collect();
    let allowance = NEGLIGIBLE.max(each.iter().max()? / NEGLIGIBLE_SHARE);
    let mut total = 0_u64;
    let last_costly = each.iter().rposition(|&cost| {
        total = total.saturating_add(cost);
        total > allowance
    });
    // In a program that is all cheap, a loop may yet have been misjudged.
    last_costly
        .filter(|&index| each[index] > allowance / 2 && index + 1 < body.len())
        .map(|index| index + 1)
}

/// The values that have come off the stack before the cut and are used after it, unless some
/// cannot become parameters.
fn shared_temporaries(main: &Function, cut: usize) -> Option<Vec<Var>> {
    let (before, after) = main.body.split_at(cut);
    let (mut assigned, mut shared) = (BTreeSet::new(), BTreeSet::new());
    walk_assigned(before, &mut |var| _ = assigned.insert(var));
    walk_exprs(after, &mut |expr| {
        shared.extend(expr.as_var().filter(|var| assigned.contains(var)))
    });
    let assigns_one = |op: &Op| op.assigned().iter().any(|var| shared.contains(var));
    let stays_by_its_test = any(before, &|op| op.test().is_some() && assigns_one(op));
    (!stays_by_its_test && !any(after, &assigns_one)).then(|| shared.into_iter().collect())
}

/// Whether the fast version could have a guard in it. If not, it may as well stay.
fn would_be_guarded(closing: &Program) -> bool {
    let is_rounded =
        |expr: &Expr| matches!(expr.kind, Kind::Unary(Unary::Round | Unary::Truncate, _));
    let keeps_numbers =
        closing.functions.len() > 1 || closing.any_op(|op| matches!(op, Op::Store(..)));
    closing.places().any(|(_, place)| place.letter.is_none())
        || closing.layout.cell == Type::Real && (keeps_numbers || closing.any_expr(is_rounded))
}

/// Whether it may read by name what a finished call has left in its locals. The fast version will
/// not have stored that.
fn reads_old_locals(closing: &Program, ranges: &Ranges) -> bool {
    let in_outer_frame = |place: &Place| place.letter.is_some() && place.cell().is_none();
    Sharing::infer(closing, ranges).exposes(Range::new(closing.layout.globals_end, i64::MAX))
        || closing.any_expr(|expr| expr.as_load().is_some_and(in_outer_frame))
}
