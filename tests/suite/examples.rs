//! The examples and the benchmarks give the right output.

use std::fs;
use std::path::Path;

use crate::support::{ENGINES, Engine, Folder, check_all, programs_in, root, run};

#[test]
fn examples_print_their_expected_output() {
    check_all(&programs_in("examples"), |path| {
        let input = fs::read(path.with_extension("in")).unwrap_or_default();
        let expected = fs::read(path.with_extension("out")).unwrap();
        ENGINES.into_iter().try_for_each(|engine| {
            match Folder::new().execute(engine, &[path.to_str().unwrap()], &input) {
                ran if (ran.status, &ran.stdout, ran.stderr.as_str()) == (0, &expected, "") => {
                    Ok(())
                }
                ran => Err(format!("{} in {engine:?}: {ran:?}", path.display())),
            }
        })
    });
}

fn output_of(example: &Path, input: &[u8]) -> String {
    Folder::new().execute(Engine::Interpreter, &[example.to_str().unwrap()], input).ok()
}

#[test]
fn examples_read_their_input_however_it_was_saved() {
    let mut readers = programs_in("examples");
    readers.retain(|path| path.with_extension("in").exists());
    assert!(readers.len() >= 5);
    check_all(&readers, |path| {
        let [input, output] =
            ["in", "out"].map(|end| fs::read_to_string(path.with_extension(end)).unwrap());
        let spaced = |text: &str| format!("\n{}", text.replace('\n', "\n\n"));
        // An empty line reversed is an empty line. The others pass over it.
        let spaced_output =
            if path.ends_with("reverse.m83") { spaced(&output) } else { output.clone() };
        let forms = [
            (input.replace('\n', "\r\n"), &output),
            (format!("\u{feff}{input}"), &output),
            (input.trim_end().to_owned(), &output),
            (spaced(&input), &spaced_output),
            (format!("\u{feff}{}", spaced(&input).replace('\n', "\r\n")), &spaced_output),
        ];
        forms.iter().try_for_each(|(input, expected)| match output_of(path, input.as_bytes()) {
            printed if printed == **expected => Ok(()),
            printed => Err(format!("{} on {input:?} prints {printed:?}", path.display())),
        })
    });
}

#[test]
fn the_calculator_gives_one_line_for_each_sum() {
    let calculator = root().join("examples/calculator.m02");
    let wrong = "That is not a sum.\n";
    let printed = output_of(&calculator, b"one\n(1 + 2\n4 /\n1 + 2)\n \t\n\t6 * 7\r1 / 2");
    assert_eq!(printed, format!("{}= 42\n= 0.5\n", wrong.repeat(4)));
    assert_eq!(output_of(&calculator, b"\xff\xfe1\0+\x002\0\r\0\n\0"), "= 3\n");
}

#[test]
fn the_sort_keeps_its_array_clear_of_its_deepest_recursion() {
    let sorted: String = (1..=200).map(|number| format!("{number} ")).collect();
    let printed = output_of(&root().join("examples/sort.m83"), format!("200 {sorted}").as_bytes());
    assert_eq!(printed, format!("How many numbers? Which? {sorted}\n"));
}

#[test]
fn kernels_agree_with_their_twins() {
    check_twins("benches/kernels");
}

#[test]
fn whole_programs_agree_with_their_twins() {
    check_twins("benches/programs");
    check_twins("benches/everyday");
}

fn check_twins(name: &str) {
    let kernels = root().join(name);
    let sizes = fs::read_to_string(kernels.join("sizes.tsv")).unwrap();
    let rows: Vec<Vec<_>> = sizes.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert_eq!(rows.len(), programs_in(name).len());
    check_all(&rows, |row| {
        let (folder, path, input) = (Folder::new(), kernels.join(row[0]), row[1]);
        run(folder.command("cc").arg(path.with_extension("c")).args(["-o", "twin", "-lm"]), "")
            .ok();
        let expected = run(&mut folder.command(folder.path("twin")), input);
        let wrong = ENGINES.into_iter().find(|&engine| {
            folder.execute(engine, &["-q", path.to_str().unwrap()], input) != expected
        });
        wrong.map_or(Ok(()), |engine| Err(format!("{} in {engine:?}", row[0])))
    });
}
