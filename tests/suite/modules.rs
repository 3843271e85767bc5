//! What a module's typed calls do.

use crate::support::{Folder, run};

/// What a program prints that uses the module made from `source`, as `m`.
fn use_module(source: &str, level: &str, statements: &str) -> String {
    let folder = Folder::with("p.m83", source);
    folder.mouse2c(&["-q", "p.m83", level, "--emit", "rust-module", "-o", "m.rs"], "").ok();
    let machine = "let mut m = m::Machine::new(std::io::empty(), std::io::sink());";
    folder.write(
        "main.rs",
        format!("mod m {{ include!(\"m.rs\"); }} fn main() {{ {machine} {statements} }}"),
    );
    run(folder.command("rustc").args(["--edition=2021", "main.rs"]), "").ok();
    run(&mut folder.command(folder.path("main")), "").ok()
}

#[test]
fn a_recursive_macro_that_nothing_calls_has_a_typed_call() {
    let source = "$G 2% 0 = [ 1% @ ] #G,2%,1% 2% \\; @ $F 1% [ #F,1% 1 -; 1% * @ ] 1 @";
    let calls = r#"print!("{:?}", (m.call_g(12, 18), m.call_f(5)));"#;
    assert_eq!(use_module(source, "-O2", calls), "(Ok(6), Ok(120))");
}

#[test]
fn a_store_before_a_stop_is_there_for_the_next_call() {
    let calls = r#"m.run().unwrap(); print!("{:?}", m.call_r());"#;
    for level in ["-O1", "-O2"] {
        assert_eq!(use_module("#M,5,$; $M 1% a: 2% a. ! @ $R a. @", level, calls), "Ok(5)");
    }
}
