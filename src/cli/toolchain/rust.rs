//! rustc's command line.

use std::env;
use std::process::{Command, Stdio};

use super::{EXECUTABLE, Job, Tool};
use crate::cli::Refusal;

const COMPILER: Tool =
    Tool { role: "Rust compiler", remedy: "install Rust, or name a compiler with RUSTC" };

pub(super) fn compile(job: &Job, source: &str) -> Result<(), Refusal> {
    let mut command = Command::new(
        env::var_os("RUSTC").filter(|rustc| !rustc.is_empty()).unwrap_or_else(|| "rustc".into()),
    );
    command.args(["--edition=2021", "-Cpanic=abort", "-Ccodegen-units=1"]);
    command.args(job.optimises().then_some("-Copt-level=3"));
    command.arg(if job.options.line_directives { "-g" } else { "-Cstrip=symbols" });
    command.args(job.remappings("--remap-path-prefix="));
    command.arg(job.write("program.rs", source)?).arg("-o").arg(job.scratch.join(EXECUTABLE));
    job.run(&COMPILER, &mut command, Stdio::null())
}
