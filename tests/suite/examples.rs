//! The examples and the benchmarks give the right output.

use std::fs;

use crate::support::{ENGINES, Folder, check_all, programs_in, root, run};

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

#[test]
fn kernels_agree_with_their_twins() {
    check_twins("benches/kernels");
}

#[test]
fn whole_programs_agree_with_their_twins() {
    check_twins("benches/programs");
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
