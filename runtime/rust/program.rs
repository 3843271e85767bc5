//! What only a whole program needs: it owns the process.

//: each line
use std::hint::black_box;
use std::io;
use std::io::BufReader;
use std::io::IsTerminal;
use std::io::Write;

use super::checks::*;
use super::*;

//: StandardInput needs Input BufReader RawStdin
pub(crate) type StandardInput = Input<BufReader<RawStdin>>;

//: StandardOutput needs Output RawStdout
pub(crate) type StandardOutput = Output<RawStdout>;

//: standard_input needs StandardInput IsTerminal
pub(crate) fn standard_input() -> StandardInput {
    let mut input = Input::new(BufReader::new(RawStdin));
    input.is_terminal = IsTerminal::is_terminal(&io::stdin());
    input
}

//: standard_output needs StandardOutput IsTerminal
pub(crate) fn standard_output() -> StandardOutput {
    Output::new(RawStdout, IsTerminal::is_terminal(&io::stdout()))
}

//: exit_with needs Outcome Write stderr
pub(crate) fn exit_with(outcome: Outcome<()>) -> ! {
    match outcome {
        Err(error) if error.kind() != ErrorKind::OutputClosed => {
            let message = std::format!("{}\n", error.in_file(SOURCE_NAME));
            let _ = Write::write_all(&mut io::stderr(), message.as_bytes());
            std::process::exit(1)
        }
        _ => std::process::exit(0),
    }
}

//: run_deep needs StackBudget black_box
/// Runs a recursive program. How much stack a call takes is up to the compiler, so this does not
/// guess: it reserves what it can get, of which only the part in use costs memory.
pub(crate) fn run_deep(mut program: impl FnMut(StackBudget) -> Outcome<()> + Send) -> Outcome<()> {
    // Under a cap on address space, the stack leaves this much for the input and files.
    let mut spare = Vec::<u8>::new();
    let _ = spare.try_reserve_exact(32 << 20);
    let mut run = |bytes: usize| {
        drop(black_box(std::mem::take(&mut spare)));
        let mut budget = StackBudget::new(bytes - bytes / 4, ErrorKind::OutOfMemory);
        budget.begin();
        program(budget)
    };
    let mut bytes = usize::try_from(1_u64 << 34).unwrap_or(1 << 29);
    while bytes > 1 << 20 {
        let builder = std::thread::Builder::new().stack_size(bytes);
        let ended = std::thread::scope(|scope| {
            builder.spawn_scoped(scope, || run(bytes)).ok().map(|thread| thread.join())
        });
        if let Some(ended) = ended {
            return ended.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
        bytes /= 2;
    }
    run(bytes)
}
