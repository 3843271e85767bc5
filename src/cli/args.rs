//! The command line, from which the help, the completions and the man page are all made.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, Args, CommandFactory, Parser, Subcommand, ValueEnum, ValueHint};

use crate::options::Linkage;
use crate::{Dialect, IntBits, Level, Options};

const EXAMPLES: &str = "\
Examples:
  mouse2c prog.mse -o prog        Build a native executable
  mouse2c prog.mse -o prog.c      Write one self-contained C file
  mouse2c prog.mse -o prog.rs     Write one self-contained Rust program
  mouse2c prog.mse -O1 -o -       Show it as C that is meant to be read
  mouse2c run prog.mse            Interpret it
  mouse2c compare prog.mse        Check that the interpreter, C and Rust agree

Exit status:
  0  success
  1  a run-time error, or `compare` found a difference
  2  bad usage, a rejected program or a missing tool

Environment:
  CC, CFLAGS       the C compiler and its extra flags
  LDFLAGS, LDLIBS  its flags and libraries for linking
  RUSTC            the Rust compiler
  MOUSE_NOW        Unix seconds at which to freeze Mouse-2002's clock";

/// Translates Mouse programs to C, Rust or native executables, and interprets them
#[derive(Parser)]
#[command(name = "mouse2c", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(
    subcommand_negates_reqs = true,
    override_usage = "mouse2c [OPTIONS] <PROG>\n       mouse2c <COMMAND> [OPTIONS]"
)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub build: BuildArgs,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Run a program in the interpreter
    Run(RunArgs),
    /// Run programs in the interpreter, as C and as Rust, and compare the results
    Compare(CompareArgs),
    /// Report errors and likely mistakes without running anything
    Check(CheckArgs),
    /// Step through a program
    Debug(DebugArgs),
    /// Run Mouse a line at a time (dialect 2002 unless --dialect is given)
    Repl,
    /// Serve an editor by the Language Server Protocol, on standard input and output
    Lsp {
        /// Some editors always pass this.
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Write mouse.h and mouse.c, the runtime for --runtime link
    Runtime {
        #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
        folder: PathBuf,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}

#[derive(Args)]
pub(super) struct BuildArgs {
    /// The Mouse program, or - for standard input
    #[arg(value_name = "PROG", required = true, value_hint = ValueHint::FilePath)]
    pub program: Option<PathBuf>,
    /// Where to write; .c and .rs choose source, and - is standard output [default: PROG without
    /// its extension for an executable, standard output for text]
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// What to write, whatever OUT is called
    #[arg(long, value_name = "KIND")]
    pub emit: Option<Emit>,
    /// The language that an executable is built through
    #[arg(long, value_name = "LANGUAGE", default_value = "c")]
    pub backend: Backend,
    /// Where C finds its runtime
    #[arg(long, value_name = "WAY", default_value = "embed")]
    pub runtime: Linkage,
    /// Values on the tiny runtime's stack [default: a quarter of --memory, from 64 to 4096]
    #[arg(long, value_name = "VALUES", value_parser = clap::value_parser!(u32).range(1..=32767))]
    pub stack: Option<u32>,
    /// Add #line directives and debug information, so that gdb shows the Mouse source
    #[arg(short = 'g')]
    pub debug_info: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Emit {
    Exe,
    C,
    Rust,
    RustModule,
    Ir,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Backend {
    C,
    Rust,
}

#[derive(Args)]
pub(super) struct Common {
    /// The dialect [default: from a comment, the extension or the content]
    #[arg(long, global = true, value_name = "NAME", ignore_case = true, value_parser = dialect())]
    pub dialect: Option<Dialect>,
    /// The width at which integers wrap [default: 64, or 16 for the tiny runtime]
    #[arg(long, global = true, value_name = "BITS", value_parser = int_bits())]
    pub int_bits: Option<IntBits>,
    /// Cells in memory, and in Mouse-2002's array [default: 16777216, or 512 for the tiny runtime]
    #[arg(long, global = true, value_name = "CELLS")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    pub memory: Option<u32>,
    /// How many calls may be active [default: 100000, or 16 for the tiny runtime]
    #[arg(long, global = true, value_name = "CALLS")]
    pub max_depth: Option<u32>,
    /// 0 pushes and pops; 1 is for reading; 2 and 3 are for speed, and the default
    #[arg(short = 'O', global = true, value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(..=3))]
    pub level: Option<u8>,
    /// The C compiler, with any arguments [default: $CC, else cc]
    #[arg(long, global = true, value_name = "COMMAND")]
    pub cc: Option<String>,
    /// Trace every operation to standard error
    #[arg(long, global = true)]
    pub trace: bool,
    /// Say which dialect was chosen and why, and show compiler commands
    #[arg(short, long, global = true)]
    pub verbose: bool,
    /// Show no warnings or notes
    #[arg(short, long, global = true)]
    pub quiet: bool,
}

#[derive(Args)]
pub(super) struct RunArgs {
    /// The Mouse program, or - for standard input
    #[arg(value_name = "PROG", value_hint = ValueHint::FilePath)]
    pub program: PathBuf,
    /// For `compare`: report errors as an executable would, with this file name.
    #[arg(long, hide = true)]
    pub as_executable: Option<String>,
}

#[derive(Args)]
pub(super) struct CompareArgs {
    /// Mouse programs, or folders of them
    #[arg(value_name = "PROG", required = true, value_hint = ValueHint::AnyPath)]
    pub programs: Vec<PathBuf>,
    /// The programs' input [default: piped standard input, else a .in file beside each program]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub input: Option<PathBuf>,
    /// Also run this outside interpreter and compare its output; {} stands for the program
    #[arg(long, value_name = "COMMAND")]
    pub against: Vec<String>,
    /// How long each run may take
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub timeout: Duration,
    /// Print JSON instead of a table
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub(super) struct CheckArgs {
    /// Mouse programs, or folders of them
    #[arg(value_name = "PROG", required = true, value_hint = ValueHint::AnyPath)]
    pub programs: Vec<PathBuf>,
    /// List each macro's stack effect, and how each parameter is passed and why
    #[arg(long)]
    pub explain: bool,
    /// Print JSON instead of text
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub(super) struct DebugArgs {
    /// The Mouse program
    #[arg(value_name = "PROG", value_hint = ValueHint::FilePath)]
    pub program: PathBuf,
    /// The program's input [default: standard input, shared with the commands]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub input: Option<PathBuf>,
}

/// Every command accepts the options for building, but only those that build list them.
pub(super) fn command() -> clap::Command {
    let command = Cli::command();
    let is_for_building = |option: &&Arg| ["level", "cc"].contains(&option.get_id().as_str());
    let options = command.get_arguments().filter(is_for_building);
    let hidden: Vec<_> = options.map(|option| option.clone().hide(true)).collect();
    command.mut_subcommands(
        |each| if each.get_name() == "compare" { each } else { each.args(&hidden) },
    )
}

fn dialect() -> impl TypedValueParser<Value = Dialect> {
    PossibleValuesParser::new(Dialect::ALL.map(Dialect::name))
        .try_map(|name| Dialect::from_name(&name).ok_or("unknown dialect"))
}

fn int_bits() -> impl TypedValueParser<Value = IntBits> {
    PossibleValuesParser::new(["16", "32", "64"]).map(|bits| match bits.as_str() {
        "16" => IntBits::Bits16,
        "32" => IntBits::Bits32,
        _ => IntBits::Bits64,
    })
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text
        .strip_suffix('s')
        .unwrap_or(text)
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds")
}

impl Common {
    pub fn options(&self) -> Options {
        self.options_for(Linkage::Embed)
    }

    pub fn options_for(&self, linkage: Linkage) -> Options {
        let defaults = if linkage == Linkage::Tiny { Options::tiny() } else { Options::new() };
        Options {
            dialect: self.dialect,
            int_bits: self.int_bits.unwrap_or(defaults.int_bits),
            memory: self.memory.unwrap_or(defaults.memory),
            max_depth: self.max_depth.unwrap_or(defaults.max_depth),
            level: match self.level {
                Some(0) => Level::Plain,
                Some(1) => Level::Readable,
                _ => Level::Fast,
            },
            linkage,
            trace: self.trace,
            ..defaults
        }
    }
}
