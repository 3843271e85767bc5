//! One snapshot for each pass: a small program, its IR before the pass, and after.

use super::manager::{Manager, Pass};
use super::pipeline::{Pipeline, finishing};
use super::{Syntax, cleanup, guards};
use crate::ir::{self, Stage};
use crate::{Options, Program, Target};

fn lower(file: &str, source: &str) -> ir::Program {
    let parsed = Program::parse(file, source.as_bytes(), &Options::new()).unwrap();
    ir::lower(&parsed.ast, &parsed.options, None, None)
}

fn run(program: &mut ir::Program, passes: &[Pass]) {
    Manager::new(program).run(passes, Pipeline::General.clean_ups());
}

fn snapshot(file: &str, text: &str) {
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!(file.split('.').next().unwrap().to_owned(), text);
    });
}

/// Shows the first run of `pass` in the first pipeline that has it, with its clean-ups.
#[track_caller]
fn check(pass: &str, file: &str, source: &str) {
    let pipelines = [Pipeline::General, Pipeline::Fast, Pipeline::Readable];
    let mut pipelines =
        pipelines.map(|each| [each.passes(), finishing(Syntax::C).into()].concat()).into_iter();
    let found = pipelines
        .find_map(|passes| Some((passes.iter().position(|each| each.name == pass)?, passes)));
    let (index, passes) = found.expect("the pass exists");
    let [before, after] = [index, index + 1].map(|count| {
        let mut program = lower(file, source);
        run(&mut program, &passes[..count]);
        program.to_string()
    });
    assert_ne!(before, after, "the pass should change this program");
    snapshot(file, &format!("{source}\n\n--- before {pass}\n{before}\n--- after\n{after}"));
}

/// Shows what the clean-ups make of a program whose values have just left the stack.
#[track_caller]
fn check_clean_ups(file: &str, source: &str) {
    let mut program = lower(file, source);
    Manager::new(&mut program).run(&[super::stack::TO_VALUES], &[]);
    let before = program.to_string();
    run(&mut program, &[cleanup::NOW]);
    snapshot(
        file,
        &format!("{source}\n\n--- before the clean-ups\n{before}\n--- after\n{program}"),
    );
}

#[test]
fn stack_slots_become_arguments_and_results() {
    check("stack to values", "stack_values.m83", "3 4 #S; ! $S + @");
}

#[test]
fn only_a_region_of_varying_height_uses_the_stack() {
    check("stack to values", "stack_values_dynamic.m83", "( ? 0 ^ 7 ? ^ ) ( 1 ? ^ ) ! 2 3 + !");
}

#[test]
fn temporaries_are_forwarded_but_not_past_a_store() {
    check_clean_ups("forward.m83", "X. 2 X: X. + !");
}

#[test]
fn unused_values_go_but_their_checks_stay() {
    check_clean_ups("dead_code.m02", "1 2 + &DROP 1 ? / &DROP");
}

#[test]
fn decided_branches_and_unreachable_code_go() {
    check_clean_ups("control_flow.m83", "0 [ \"never\" ] ( \"once\" 0 ^ \"not again\" )");
}

#[test]
fn only_harmless_parameters_go_by_value() {
    check("by value", "by_value.m83", "#P,X. 1 +,1 X. /; $P 1% [ 2% ! ] @");
}

#[test]
fn parameters_run_on_entry_move_to_the_caller() {
    check("split prologues", "prologue.m83", "#P,?,?; $P 1% a: 2% b: a. b. - ! @");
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
    check("fix frames", "fixed_frames.m83", "#A; $A #B; @ $B n. ! @");
}

#[test]
fn known_values_become_constants() {
    check("propagate constants", "constants.m83", "8 W: ( ? X: X. ^ X. W. \\ W. < [ X. ! ] )");
}

#[test]
fn ranges_remove_checks_and_wrapping() {
    let source = "0 I: ( I. 9 < ^ I. 2 / 100 I. + : I. 1 + I: )";
    check("eliminate tests", "eliminate.m83", source);
    check("select operators", "operators.m83", source);
}

#[test]
fn an_address_that_turns_out_constant_is_a_variable() {
    let mut program = lower("name.m83", "7 A 2 + : 7 100 :");
    run(&mut program, &[super::stack::TO_VALUES]);
    let mut letters = Vec::new();
    ir::walk(&program.functions[0].body, &mut |each| {
        each.op.each_place(|place| letters.push(place.letter))
    });
    assert_eq!(letters, [Some('C'), None]);
}

#[test]
fn only_addresses_without_a_letter_are_taken_to_be_in_the_heap() {
    check("guard against aliases", "aliases.m83", "? I: 1 500 I. + : 2 A I. + :");
}

#[test]
fn the_heap_starts_below_the_lowest_array_and_recursion_stops_there() {
    check("place the heap", "heap_base.m83", "#R,500; $R 1% p: p. . [ #R,p. 1 +; ] p. ! @");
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
fn an_if_that_picks_a_value_becomes_a_choice() {
    check("choices", "choices.m83", "? [ 7 | 8 ] !");
}

#[test]
fn a_counter_that_is_not_needed_afterwards_belongs_to_its_loop() {
    check("head loops", "loops.m83", "0 I: ( I. 3 < ^ I. ! I. 1 + I: ) ? I: I. I. * !");
}

#[test]
fn a_read_nests_only_where_the_order_of_operands_cannot_show() {
    check("nest", "nest.m83", "? . 1 + ! ? ? - !");
}

#[test]
fn comparisons_are_direct_and_opposite_tests_share_an_if() {
    check(
        "direct conditions",
        "conditions.m83",
        "?' 1 + N: N. [ \"a\" ] N. 0 = [ \"b\" ] 9 N. - [ \"c\" ]",
    );
}

#[test]
fn checks_move_out_of_a_counted_loop() {
    check("hoist guards", "hoist.m83", "? B: 0 I: ( I. 9 < ^ B. I. + . ! I. 1 + I: )");
}

#[test]
fn what_looks_whole_is_guarded_and_becomes_an_integer() {
    check("speculate integers", "speculate.m02", "? X: ( X. ^ X. 10 \\ ! X. 3 - X: )");
}

#[test]
fn whole_numbers_become_integers_unless_they_may_be_minus_zero() {
    check("prove integers", "prove.m02", "0 I: ( I. 9 < ^ I. 2 * ! I. 2_ * ! I. 1 + I: )");
}

#[test]
fn unused_parameters_go() {
    check("unused parameters", "unused.m83", "#K,?,?; ! $K 1% a: 2% b: b. @");
}

#[test]
fn a_tail_call_becomes_a_loop() {
    check(
        "loop tail calls",
        "recursion.m83",
        "#G,?,?; ! $G 1% a: 2% b: b. 0 = [ a. @ ] #G,b.,a. b. \\; @",
    );
}

#[test]
fn a_long_function_is_cut_into_parts() {
    let source = format!("? X: {}", "X. ! ".repeat(1600));
    let parsed = Program::parse("outline.m83", source.as_bytes(), &Options::new()).unwrap();
    let text = parsed.with_translation(Target::C, None, |ir| ir.to_string());
    let outline: Vec<_> = text.lines().filter(|line| !line.contains("print_integer")).collect();
    snapshot("outline", &outline.join("\n"));
}

#[test]
#[should_panic = "the pass `hoist guards` comes too late"]
fn a_wrong_order_fails_at_once() {
    let passes = [&Pipeline::General.passes()[..], &[guards::HOIST]].concat();
    run(&mut lower("p.m83", "1 !"), &passes);
}

/// Breaks a program's IR just before ranges are relied on.
fn complaint(spoil: impl Fn(&mut ir::Function)) -> String {
    let (mut program, passes) =
        (lower("p.m83", "? I: ( 100 I. / I. : I. ^ ) I. 3 * !"), Pipeline::General.passes());
    let committed = passes.iter().position(|pass| pass.name == guards::ELIMINATE.name).unwrap();
    run(&mut program, &passes[..committed]);
    assert_eq!(ir::verify(&program, Stage::Total), Ok(()));
    spoil(&mut program.functions[0]);
    ir::verify(&program, Stage::Total).unwrap_err()
}

#[test]
fn the_verifier_enforces_each_invariant() {
    use ir::{Binary, Expr, Kind, Label, Op};
    fn in_loop(function: &mut ir::Function) -> &mut ir::Block {
        function.body.iter_mut().find_map(|statement| statement.op.blocks_mut().next()).unwrap()
    }
    let plain_product = |function: &mut ir::Function| {
        ir::walk_exprs_mut(&mut function.body, &mut |expr| {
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
            complaint(|function| in_loop(function).rotate_left(1)),
            "read where its assignment may not have run",
        ),
        (complaint(untested), "beyond its facts"),
        (complaint(plain_product), "beyond its facts"),
        (
            complaint(|function| function.body.insert(0, Op::Stop.at(at))),
            "a jump does not end its block",
        ),
        (
            complaint(|function| in_loop(function).push(Op::Break(Label::new(9)).at(at))),
            "a jump has no target",
        ),
        (
            complaint(|function| function.body.insert(0, Op::Push(Expr::real(0.5)).at(at))),
            "types in a statement",
        ),
        (complaint(|function| _ = function.body.pop()), "control runs off the end"),
    ] {
        assert!(found.starts_with("in main_program") && found.contains(expected), "{found}");
    }
}

#[test]
fn one_guard_stands_for_the_fields_of_a_record() {
    check("merge guards", "merge.m83", "( ? P: P. . P. 1 + . + P. 2 + : )");
}

#[test]
fn a_variable_in_memory_is_read_again_only_if_a_store_may_have_hit_it() {
    check("cache", "cache.m83", "? N: ( N. ^ 0 ? : N. 1 - N: ) ? . !");
}
