//! One snapshot for each pass: a small program, its IR before the pass, and after.

use super::manager::Manager;
use super::{COMMIT, HOIST, Pipeline};
use crate::{Options, Program, ir};

fn lower(file: &str, source: &str) -> ir::Program {
    let parsed = Program::parse(file, source.as_bytes(), &Options::new()).unwrap();
    ir::lower(&parsed.ast, &parsed.options, None, None)
}

/// Shows the first run of `pass` in the first pipeline that has it.
#[track_caller]
fn check(pass: &str, file: &str, source: &str) {
    let (mut program, mut manager) = (lower(file, source), Manager::new());
    let mut pipelines =
        [Pipeline::General, Pipeline::Fast, Pipeline::Readable].map(Pipeline::passes).into_iter();
    let found = pipelines
        .find_map(|passes| Some((passes.iter().position(|each| each.name == pass)?, passes)));
    let (index, passes) = found.expect("the pass exists");
    manager.run(&passes[..index], &mut program);
    let before = program.to_string();
    manager.run(&passes[index..=index], &mut program);
    assert_ne!(before, program.to_string(), "the pass should change this program");
    let name = file.split('.').next().unwrap().to_owned();
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!(name, format!("{source}\n\n--- before {pass}\n{before}\n--- after\n{program}"));
    });
}

#[test]
fn stack_slots_become_arguments_and_results() {
    check("stack values", "stack_values.m83", "3 4 #S; ! $S + @");
}

#[test]
fn only_a_region_of_varying_height_uses_the_stack() {
    check("stack values", "stack_values_dynamic.m83", "( ? 0 ^ 7 ? ^ ) ( 1 ? ^ ) ! 2 3 + !");
}

#[test]
fn temporaries_are_forwarded_but_not_past_a_store() {
    check("clean", "forward.m83", "X. 2 X: X. + !");
}

#[test]
fn unused_values_go_but_their_checks_stay() {
    check("clean", "dead_code.m02", "1 2 + &DROP 1 ? / &DROP");
}

#[test]
fn decided_branches_and_unreachable_code_go() {
    check("clean", "tidy.m83", "0 [ \"never\" ] ( \"once\" 0 ^ \"not again\" )");
}

#[test]
fn only_harmless_parameters_go_by_value() {
    check("by value", "by_value.m83", "#P,X. 1 +,1 X. /; $P 1% [ 2% ! ] @");
}

#[test]
fn parameters_run_on_entry_move_to_the_caller() {
    check("prologue", "prologue.m83", "#P,?,?; $P 1% a: 2% b: a. b. - ! @");
}

#[test]
fn a_recursion_is_copied_for_the_code_it_hands_on() {
    check("specialise", "specialise.m83", "#R,\"x\"; $R ? [ 1% #R,1%; ] @");
}

#[test]
fn the_code_of_parameters_is_inlined() {
    check("inline", "inline.m83", "#T,\"x\"; $T 1% 1% @");
}

#[test]
fn a_macro_with_one_depth_gets_fixed_addresses() {
    check("frames", "frames.m83", "#A; $A #B; @ $B n. ! @");
}

#[test]
fn known_values_become_constants() {
    check("simplify", "simplify.m83", "8 W: ( ? X: X. ^ X. W. \\ W. < [ X. ! ] )");
}

#[test]
fn ranges_remove_checks_and_wrapping() {
    check("commit", "commit.m83", "0 I: ( I. 9 < ^ I. 2 / 100 I. + : I. 1 + I: )");
}

#[test]
fn an_address_that_turns_out_constant_is_a_variable() {
    let mut program = lower("name.m83", "7 A 2 + : 7 100 :");
    Manager::new().run(&Pipeline::Parameters.passes(), &mut program);
    let mut letters = Vec::new();
    ir::walk(&program.functions[0].body, &mut |each| {
        each.op.each_place(|place| letters.push(place.letter))
    });
    assert_eq!(letters, [Some('C'), None]);
}

#[test]
fn only_addresses_without_a_letter_are_hoped_to_be_in_the_heap() {
    check("separate", "separate.m83", "? I: 1 500 I. + : 2 A I. + :");
}

#[test]
fn the_heap_starts_below_the_lowest_array_and_recursion_stops_there() {
    check("floor", "floor.m83", "#R,500; $R 1% p: p. . [ #R,p. 1 +; ] p. ! @");
}

#[test]
fn variables_leave_memory_unless_an_address_can_reach_them() {
    check(
        "promote",
        "promote.m83",
        "? X: 0 T: #A; #A; T. ! 5 B ?' 1 > + : B. X. + ! $A T. 1 + T: @ ~ mouse2c: dialect=83-cpm",
    );
}

#[test]
fn variables_that_may_change_between_uses_go_by_reference() {
    check("by reference", "by_reference.m83", "? I: ? J: #X,I.,J.; $X 1% . 2% . 1% : 2% : @");
}

#[test]
fn polish_makes_choices_and_counters() {
    check("polish", "polish.m83", "0 I: ( I. 3 < ^ I. 1 = [ 7 | 8 ] ! I. 1 + I: ) ? I: I. I. * !");
}

#[test]
fn checks_move_out_of_a_counted_loop() {
    check("hoist", "hoist.m83", "? B: 0 I: ( I. 9 < ^ B. I. + . ! I. 1 + I: )");
}

#[test]
fn what_looks_whole_is_guarded_and_becomes_an_integer() {
    check("hope whole", "hope_whole.m02", "? X: ( X. ^ X. 10 \\ ! X. 3 - X: )");
}

#[test]
fn whole_numbers_become_integers_unless_they_may_be_minus_zero() {
    check("prove whole", "prove_whole.m02", "0 I: ( I. 9 < ^ I. 2 * ! I. 2_ * ! I. 1 + I: )");
}

#[test]
fn unused_parameters_are_pruned() {
    check("prune", "prune.m83", "#K,?,?; ! $K 1% a: 2% b: b. @");
}

#[test]
fn a_tail_call_becomes_a_loop() {
    check(
        "recursion",
        "recursion.m83",
        "#G,?,?; ! $G 1% a: 2% b: b. 0 = [ a. @ ] #G,b.,a. b. \\; @",
    );
}

#[test]
fn a_long_function_is_cut_into_parts() {
    let source = format!("? X: {}", "X. ! ".repeat(1600));
    let parsed = Program::parse("outline.m83", source.as_bytes(), &Options::new()).unwrap();
    let text = parsed.with_translation(None, |ir| ir.to_string());
    let outline: Vec<_> = text.lines().filter(|line| !line.contains("print_integer")).collect();
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!("outline", outline.join("\n"));
    });
}

#[test]
#[should_panic = "the pass `hoist` needs Total"]
fn a_wrong_order_fails_at_once() {
    let passes = [&Pipeline::General.passes()[..], &[HOIST]].concat();
    Manager::new().run(&passes, &mut lower("p.m83", "1 !"));
}

/// Breaks a program's IR just before ranges are relied on, or just after.
fn complaint(committed: bool, spoil: impl Fn(&mut ir::Function)) -> String {
    let (mut program, passes) =
        (lower("p.m83", "? I: ( 100 I. / I. : I. ^ ) I. 3 * !"), Pipeline::General.passes());
    let commit = passes.iter().position(|pass| pass.name == COMMIT.name).unwrap();
    Manager::new().run(&passes[..commit + usize::from(committed)], &mut program);
    let licence = if committed { ir::Licence::TestsAndRanges } else { ir::Licence::Tests };
    assert_eq!(ir::verify(&program, licence), Ok(()));
    spoil(&mut program.functions[0]);
    ir::verify(&program, licence).unwrap_err()
}

#[test]
fn the_verifier_enforces_each_invariant() {
    use ir::{Binary, Expr, Kind, Label, Op};
    fn in_loop(function: &mut ir::Function) -> &mut ir::Block {
        function.body.iter_mut().find_map(|statement| statement.op.blocks_mut().next()).unwrap()
    }
    let plain_product = |function: &mut ir::Function| {
        ir::walk_exprs_mut(&mut function.body, &mut |expr| {
            expr.forget_range();
            if let Kind::Binary(op @ Binary::WrappingMultiply, _) = &mut expr.kind {
                *op = Binary::Multiply;
            }
        });
    };
    let untested = |function: &mut ir::Function| {
        ir::rewrite(&mut function.body, &mut |each, block| {
            block.extend(each.op.decided(true).map(|op| op.at(each.at)))
        });
    };
    let at = crate::syntax::Position::START;
    for (found, expected) in [
        (
            complaint(false, |function| in_loop(function).rotate_left(1)),
            "read where its assignment may not have run",
        ),
        (complaint(false, untested), "beyond its facts"),
        (complaint(false, plain_product), "beyond its facts"),
        (complaint(true, plain_product), "beyond its facts"),
        (
            complaint(false, |function| function.body.insert(0, Op::Stop.at(at))),
            "a jump does not end its block",
        ),
        (
            complaint(false, |function| in_loop(function).push(Op::Break(Label(9)).at(at))),
            "a jump has no target",
        ),
        (
            complaint(false, |function| function.body.insert(0, Op::Push(Expr::real(0.5)).at(at))),
            "types in a statement",
        ),
        (complaint(false, |function| _ = function.body.pop()), "control runs off the end"),
    ] {
        assert!(found.starts_with("in main_program") && found.contains(expected), "{found}");
    }
}

#[test]
fn one_guard_stands_for_the_fields_of_a_record() {
    check("combine", "combine.m83", "( ? P: P. . P. 1 + . + P. 2 + : )");
}

#[test]
fn a_variable_in_memory_is_read_again_only_if_a_store_may_have_hit_it() {
    check("cache", "cache.m83", "? N: ( N. ^ 0 ? : N. 1 - N: ) ? . !");
}
