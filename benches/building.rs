//! Times translating and building, on the kinds of source that have made them slow.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The least of three runs.
fn seconds(command: &mut Command) -> Result<f64> {
    let mut least = f64::INFINITY;
    for _ in 0..3 {
        let start = Instant::now();
        command.status()?.success().then_some(()).ok_or_else(|| format!("{command:?} failed"))?;
        least = least.min(start.elapsed().as_secs_f64());
    }
    Ok(least)
}

fn main() -> Result<()> {
    let (scratch, root) = (tempfile::tempdir()?, Path::new(env!("CARGO_MANIFEST_DIR")));
    let mouse2c = |source: &Path, flags: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mouse2c"));
        seconds(command.current_dir(&scratch).arg("-q").arg(source).args(flags))
    };
    let write = |name: &str, text: &str| {
        let path = scratch.path().join(name);
        std::fs::write(&path, text).map(|()| path)
    };
    println!("| what | ratio |\n|---|--:|");

    let hello = write("hello.m83", "\"Hello!\"")?;
    let twin = write("hello.c", "#include <stdio.h>\nint main(void) { puts(\"Hello\"); }")?;
    let by_hand = seconds(Command::new("cc").current_dir(&scratch).arg("-O2").arg(twin))?;
    let ratio = mouse2c(&hello, &["-o", "p"])? / by_hand;
    println!("| building hello world, over `cc -O2` on one in C | {ratio:.1} |");

    for (name, backend) in [("C", "c"), ("Rust", "rust")] {
        let flags = ["-o", "p", "--backend", backend];
        let ratio = mouse2c(&root.join("benches/tangle.m83"), &flags)? / mouse2c(&hello, &flags)?;
        println!("| building `benches/tangle.m83` through {name}, over hello world | {ratio:.1} |");
    }

    let loops = |count| {
        let each = |n| format!("0 I: ( I. N. < ^ I. {n} = [ $ ] I. 100 I. + : I. 1 + I: )\n");
        let text: String = (0..count).map(each).collect();
        mouse2c(&write("loops.m02", &format!("? N: {text}"))?, &["-o", "p.c"])
    };
    for (few, many) in [(125, 1000), (2000, 16_000)] {
        let ratio = loops(many)? / loops(few)?;
        println!(
            "| translating {many} loops that can each stop the program, over {few} | {ratio:.1} |"
        );
    }
    Ok(())
}
