//! Snapshots of passes at work: a small program, its IR before the pass, and after.

use super::manager::{Manager, Pass};
use super::pipeline::{Pipeline, Turn, finishing};
use super::{Syntax, guards};
use crate::ir;
use crate::{Options, Program, Target};

fn lower(file: &str, source: &str) -> ir::Program {
    let parsed = Program::parse(file, source.as_bytes(), &Options::new()).unwrap();
    ir::lower(&parsed.ast, &parsed.options, None, ir::Tracing::Ignored)
}

fn run(program: &mut ir::Program, passes: &[Pass]) {
    Manager::new(program).run(passes, Pipeline::General.clean_ups());
}

fn snapshot(file: &str, text: &str) {
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!(file.split('.').next().unwrap().to_owned(), text);
    });
}

/// The pass, the name of the snapshot with the program's dialect, and the program.
#[rustfmt::skip]
const EXAMPLES: &[(&str, &str, &str)] = &[
    ("stack to values", "stack_values.m83", "3 4 #S; ! $S + @"),
    ("stack to values", "stack_values_dynamic.m83", "( ? 0 ^ 7 ? ^ ) ( 1 ? ^ ) ! 2 3 + !"),
    ("stack to values", "forward.m83", "X. 2 X: X. + !"),
    ("stack to values", "dead_code.m02", "1 2 + &DROP 1 ? / &DROP"),
    ("stack to values", "control_flow.m83", "0 [ \"never\" ] ( \"once\" 0 ^ \"not again\" )"),
    ("by value", "by_value.m83", "#P,X. 1 +,1 X. /; $P 1% [ 2% ! ] @"),
    ("by reference", "by_reference.m83", "? I: ? J: #X,I.,J.; $X 1% . 2% . 1% : 2% : @"),
    ("split prologues", "prologue.m83", "#P,?,?; $P 1% a: 2% b: a. b. - ! @"),
    ("specialise", "specialise.m83", "#R,\"x\"; $R ? [ 1% #R,1%; ] @"),
    ("inline", "inline.m83", "#T,\"x\"; $T 1% 1% @"),
    ("loop tail calls", "recursion.m83", "#G,?,?; ! $G 1% a: 2% b: b. 0 = [ a. @ ] #G,b.,a. b. \\; @"),
    ("fix frames", "fixed_frames.m83", "#A; $A #B; @ $B n. ! @"),
    ("promote", "promote.m02", "? X: #A; #A; T. ! 5 B ?' 1 > + : B. X. + ! $A T. 1 + T: @"),
    ("cache", "cache.m83", "? N: ( N. ^ 0 ? : N. 1 - N: ) ? . !"),
    ("propagate constants", "constants.m83", "8 W: ( ? X: X. ^ X. W. \\ W. < [ X. ! ] )"),
    ("prove integers", "prove.m02", "0 I: ( I. 9 < ^ I. 2 * ! I. 2_ * ! I. 1 + I: )"),
    ("speculate integers", "speculate.m02", "? X: ( X. ^ X. 10 \\ ! X. 3 - X: )"),
    ("select operators", "operators.m83", "0 I: ( I. 9 < ^ I. 3 / ! I. 1 + I: )"),
    ("guard against aliases", "aliases.m83", "? I: 1 500 I. + : 2 A I. + :"),
    ("place the heap", "heap_base.m83", "#R,500; $R 1% p: p. . [ #R,p. 1 +; ] p. ! @"),
    ("resolve pointers", "pointers.m83", "C 900 : ( ? ^ 7 900 . : ) C. !"),
    ("stack to cells", "stack_cells.m83", "( ? ^ 7 ) !"),
    ("join the closing code", "closing.m02", "( ? ^ ( ? ^ K. 1 + K: K. K. &STO ) ) K. 3 / 1 &STO 2 &RCL !"),
    ("keep a journal", "journal.m02", "&TIME ! 1 1 &FOPEN"),
    ("hoist guards", "hoist.m83", "? B: 0 I: ( I. 9 < ^ B. I. + . ! I. 1 + I: )"),
    ("merge guards", "merge.m83", "( ? P: P. . P. 1 + . + P. 2 + : )"),
    ("eliminate tests", "eliminate.m83", "0 I: ( I. 9 < ^ 7 100 I. + : I. 1 + I: )"),
    ("unused parameters", "unused.m83", "#K,?,?; ! $K 1% a: 2% b: b. @"),
    ("direct conditions", "conditions.m83", "?' 1 + N: N. [ 1 ! ] N. 0 = [ 2 ! ] 9 N. - [ 3 ! ]"),
    ("choices", "choices.m83", "? [ 7 | 8 ] !"),
    ("nest", "nest.m83", "? . 1 + ! ? ? - !"),
    ("share temporaries", "share.m83", "( ? ^ 7 ) ( ? ^ + ! - ! )"),
    ("head loops", "loops.m83", "0 I: ( I. 3 < ^ I. ! I. 1 + I: ) ? I: I. I. * !"),
];

/// Shows the first run of each pass in the first pipeline that has it, with its clean-ups.
#[test]
fn each_pass_does_what_its_snapshot_shows() {
    let pipelines = [Pipeline::General, Pipeline::Fast, Pipeline::Readable];
    let pipelines =
        pipelines.map(|each| [each.passes(), finishing(Syntax::TinyC, Turn::First)].concat());
    for &(pass, file, source) in EXAMPLES {
        let find = |passes: &[Pass]| passes.iter().position(|each| each.name == pass);
        let passes =
            pipelines.iter().find_map(|passes| Some(&passes[..=find(passes)?])).expect(pass);
        let [before, after] = [&passes[..passes.len() - 1], passes].map(|passes| {
            let mut program = lower(file, source);
            run(&mut program, passes);
            program.to_string()
        });
        assert_ne!(before, after, "{pass} should change {file}");
        snapshot(file, &format!("{source}\n\n--- before {pass}\n{before}\n--- after\n{after}"));
    }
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
    assert_eq!(ir::verify(&program), Ok(()));
    spoil(&mut program.functions[0]);
    ir::verify(&program).unwrap_err()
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
