//! One snapshot for each pass: a small program, its IR before the pass, and after.

use crate::{Options, Program, ir};

#[track_caller]
fn check(pass: &str, file: &str, source: &str) {
    let parsed = Program::parse(file, source.as_bytes(), &Options::new()).unwrap();
    let mut program = ir::lower(&parsed.ast, &parsed.options, None, None);
    let pipeline = super::pipeline(true);
    let index = pipeline.iter().position(|(name, _)| *name == pass).expect("the pass exists");
    pipeline[..index].iter().for_each(|(_, pass)| pass(&mut program));
    let before = program.to_string();
    pipeline[index].1(&mut program);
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
fn ranges_remove_checks_and_wrapping() {
    check("simplify", "simplify.m83", "0 I: ( I. 9 < ^ I. 2 / 100 I. + : I. 1 + I: )");
}

#[test]
fn a_computed_store_is_guarded() {
    check("promote", "promote.m83", "? X: 5 ? : X. !");
}

#[test]
fn checks_move_out_of_a_counted_loop() {
    check("hoist", "hoist.m83", "? B: 0 I: ( I. 9 < ^ B. I. + . ! I. 1 + I: )");
}

#[test]
fn a_loop_gets_a_copy_for_whole_numbers() {
    check("speculate", "speculate.m02", "? X: ( X. ^ X. 10 \\ ! X. 1 - X: )");
}

#[test]
fn whole_numbers_become_integers_unless_they_may_be_minus_zero() {
    check("whole", "whole.m02", "0 I: ( I. 9 < ^ I. 2 * ! I. 2_ * ! I. 1 + I: )");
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
    let text = parsed.with_ir(None, ToString::to_string);
    let outline: Vec<_> = text.lines().filter(|line| !line.contains("print_integer")).collect();
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!("outline", outline.join("\n"));
    });
}
