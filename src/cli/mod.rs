//! The command layer: the only part of the crate that prints or chooses an exit status.

mod args;
mod build;
mod check;
mod compare;
mod console;
mod debug;
mod explain;
mod load;
mod lsp;
mod naming;
mod output;
mod process;
mod repl;
mod run;
mod signals;
mod toolchain;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use crate::runtime::RawStdout;
use args::{Cli, Command, Common};

/// From best to worst, so that the worst of several is their maximum.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success = 0,
    /// A run-time error, or a difference between engines.
    Failed = 1,
    /// Bad usage, a rejected program or a missing tool.
    Refused = 2,
    /// Only where this process cannot die of the signal itself.
    Interrupted = 130,
}

/// Why a command could not do its work.
enum Refusal {
    Because(String),
    /// The diagnostics have been shown.
    Rejected,
    Interrupted,
}

impl Refusal {
    fn io(verb: &str, path: &Path, cause: &io::Error) -> Self {
        Self::Because(format!("cannot {verb} {}: {cause}", path.display()))
    }
}

impl Common {
    fn warn(&self, warning: &str) {
        if !self.quiet {
            tell(&format!("warning: {warning}\n"));
        }
    }
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    let parsed = Cli::from_arg_matches(&args::command().get_matches());
    let Cli { command, build, common } = parsed.unwrap_or_else(|error| error.exit());
    let outcome = match command {
        Some(_) if build.output.is_some() || build.emit.is_some() || build.program.is_some() => {
            Err(Refusal::Because(
                "a command comes first, and takes neither -o nor --emit; see `mouse2c --help`"
                    .to_owned(),
            ))
        }
        None => build::build(&build, &common),
        Some(Command::Run(args)) => run::run(&args, &common),
        Some(Command::Compare(args)) => compare::compare(&args, &common),
        Some(Command::Check(args)) => check::check(&args, &common),
        Some(Command::Debug(args)) => debug::debug(&args, &common),
        Some(Command::Repl) => repl::repl(&common),
        Some(Command::Lsp { .. }) => lsp::serve(&common),
        Some(Command::Runtime { folder }) => build::write_runtime(&folder),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut args::command(), "mouse2c", &mut script);
            print(script).map(|()| Status::Success)
        }
        Some(Command::Man) => print(man_page()).map(|()| Status::Success),
    };
    ExitCode::from(outcome.unwrap_or_else(report) as u8)
}

/// One page, with a section for each command's own options.
fn man_page() -> Vec<u8> {
    let mut page = Vec::new();
    let mut render = || {
        clap_mangen::Man::new(Cli::command()).render(&mut page)?;
        for command in Cli::command()
            .get_subcommands()
            .filter(|command| command.get_arguments().next().is_some())
        {
            let mut section = Vec::new();
            clap_mangen::Man::new(command.clone().disable_help_flag(true))
                .render_options_section(&mut section)?;
            let title = format!(".SH \"OPTIONS OF {}\"", command.get_name().to_uppercase());
            page.write_all(
                String::from_utf8_lossy(&section).replace(".SH OPTIONS", &title).as_bytes(),
            )?;
        }
        io::Result::Ok(())
    };
    render().expect("writing to memory succeeds");
    page
}

fn report(refusal: Refusal) -> Status {
    match refusal {
        Refusal::Because(message) => tell(&format!("error: {message}\n")),
        Refusal::Rejected => {}
        Refusal::Interrupted => return Status::Interrupted,
    }
    Status::Refused
}

/// Writes requested text to standard output.
fn print(text: impl AsRef<[u8]>) -> Result<(), Refusal> {
    printed(RawStdout.write_all(text.as_ref()))
}

/// A reader that has had enough is not an error.
fn printed(outcome: io::Result<()>) -> Result<(), Refusal> {
    match outcome {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Refusal::Because(format!("cannot write the output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Writes to standard error; if that fails, there is nowhere left to say so.
fn tell(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
