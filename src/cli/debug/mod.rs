//! `mouse2c debug`: the interpreter, paused before an operator.

mod command;
mod view;

use std::fs::File;
use std::io::{BufRead, BufReader};

use super::args::{Common, DebugArgs};
use super::console::{Console, Line};
use super::load::SourceFile;
use super::run::call_chain;
use super::{Refusal, Status, tell};
use crate::RunErrorKind;
use crate::ide::{Breakpoint, Leg, Pace, Session, Stop};
use crate::interpreter::Pauses;
use crate::syntax::displayable;
use command::{Command, Location};

pub(super) fn debug(args: &DebugArgs, common: &Common) -> Result<Status, Refusal> {
    let program = SourceFile::read(&args.program)?.parse(&common.options(), common)?;
    let open = |path| File::open(path).map_err(|cause| Refusal::io("read", path, &cause));
    let input = args
        .input
        .as_deref()
        .map(open)
        .transpose()?
        .map(|file| Box::new(BufReader::new(file)) as Box<dyn BufRead>);
    let console = Console::new(command::NAMES.map(|(name, _)| name.to_owned()).into(), None);
    let host = console.host(program.source.name(), input);
    Debugger {
        session: Session::new(program, host, Pauses::Always),
        console,
        created: 0,
        ended: None,
    }
    .serve()
}

impl std::fmt::Display for Breakpoint {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Line(line) => write!(f, "at line {line}"),
            Self::Macro(name) => write!(f, "in macro {name}"),
            Self::Watch { name, .. } => write!(f, "watching {name}"),
        }
    }
}

struct Debugger<'a> {
    session: Session<'a>,
    console: Console,
    created: usize,
    ended: Option<Status>,
}

impl Debugger<'_> {
    fn serve(&mut self) -> Result<Status, Refusal> {
        self.run(Pace::Step(1))?;
        let mut pace = Pace::Step(1);
        loop {
            let command = match self.console.read("(mouse) ")? {
                Line::Cancelled => continue,
                Line::End => Ok(Command::Quit),
                Line::Text(text) if text.trim_ascii().is_empty() => Ok(Command::Run(pace)),
                Line::Text(text) => {
                    Command::parse(displayable(&text).trim_start_matches('\u{feff}').trim())
                }
            };
            match command.and_then(|command| self.answer(command).map(|answer| (command, answer))) {
                Ok((Command::Quit, _)) => return Ok(self.ended.unwrap_or(Status::Success)),
                Ok((Command::Run(chosen), _)) => {
                    pace = chosen;
                    self.run(pace)?;
                }
                Ok((_, answer)) => self.console.say(&answer)?,
                Err(complaint) => tell(&format!("{complaint}\n")),
            }
        }
    }

    /// Carries out whatever does not run the program.
    fn answer(&mut self, command: Command) -> Result<String, String> {
        let Session { program, interpreter, .. } = &self.session;
        let cell = |location| {
            let address = match location {
                Location::Variable(letter) => self.session.address_of(letter),
                Location::Address(address) => address,
            };
            let value = interpreter
                .cell(address)
                .ok_or_else(|| format!("address {address} is out of range"))?;
            let name = match location {
                Location::Variable(letter) => letter.to_string(),
                Location::Address(_) => format!("cell {address}"),
            };
            Ok::<_, String>((address, name, value))
        };
        Ok(match command {
            Command::Run(_) if self.ended.is_some() => {
                return Err("the program has ended; `quit` leaves".to_owned());
            }
            Command::Run(_) | Command::Quit => String::new(),
            Command::BreakAtLine(first) => match self.session.line_with_code(first) {
                Some(line) => self.add(Breakpoint::Line(line)),
                None => return Err(format!("there is no code at or after line {first}")),
            },
            Command::BreakInMacro(letter) => match program.macro_named(letter) {
                Some(name) => self.add(Breakpoint::Macro(name)),
                None => return Err(format!("there is no macro {letter}")),
            },
            Command::Watch(location) => {
                let (address, name, _) = cell(location)?;
                self.add(Breakpoint::Watch { address, name })
            }
            Command::ListBreakpoints if self.session.breakpoints.is_empty() => {
                "no breakpoints\n".to_owned()
            }
            Command::ListBreakpoints => self
                .session
                .breakpoints
                .iter()
                .map(|(number, each)| format!("breakpoint {number} {each}\n"))
                .collect(),
            Command::Delete(None) => {
                self.session.breakpoints.clear();
                "deleted every breakpoint\n".to_owned()
            }
            Command::Delete(Some(number)) => match self.session.breakpoints.remove(&number) {
                Some(breakpoint) => format!("deleted breakpoint {number} {breakpoint}\n"),
                None => return Err(format!("there is no breakpoint {number}")),
            },
            Command::Print(location) => {
                cell(location).map(|(_, name, value)| format!("{name} = {value}\n"))?
            }
            Command::Vars => view::variables(&self.session),
            Command::Stack => format!("stack: {}\n", interpreter.stack()),
            Command::Where => format!(
                "{}\n{}  in the main program\n",
                self.here(),
                call_chain(&mut self.session.interpreter)
            ),
            Command::List => view::listing(program, interpreter.position()),
            Command::Help => command::HELP.to_owned(),
        })
    }

    fn add(&mut self, breakpoint: Breakpoint) -> String {
        self.created += 1;
        let answer = format!("breakpoint {} {breakpoint}\n", self.created);
        self.session.breakpoints.insert(self.created, breakpoint);
        answer
    }

    fn here(&self) -> String {
        let Session { program, interpreter, .. } = &self.session;
        format!("{}:{}, in {}", program.source.name(), interpreter.position(), self.session.scope())
    }

    fn run(&mut self, pace: Pace) -> Result<(), Refusal> {
        let mut leg = self.session.leg(pace);
        let stop = self.session.advance(&mut leg, &|| self.console.is_interrupted());
        self.console.take_interrupt();
        let reason = match stop {
            Stop::Arrived => String::new(),
            Stop::Breakpoint(number) => {
                format!("breakpoint {number} {}\n", self.session.breakpoints[&number])
            }
            Stop::Interrupted => "interrupted\n".to_owned(),
            Stop::Finished => {
                self.ended = Some(Status::Success);
                let stack = self.session.interpreter.stack();
                return self.console.say(&format!("the program has finished\nstack: {stack}\n"));
            }
            Stop::Failed(error) => {
                let is_quiet = error.kind() == RunErrorKind::OutputClosed;
                self.ended = Some(if is_quiet { Status::Success } else { Status::Failed });
                self.console.say("")?;
                tell(&format!("{error}\n"));
                String::new()
            }
        };
        // If the output cannot be written, what follows is about to say so.
        let _ = self.session.interpreter.host().flush();
        self.console.say(&(reason + &self.describe_stop(&leg)))
    }

    fn describe_stop(&self, leg: &Leg) -> String {
        let Session { program, interpreter, .. } = &self.session;
        let line = view::source_line(program, interpreter.position());
        let mut text = format!("{}\n{line}stack: {}\n", self.here(), interpreter.stack());
        for (&address, old) in leg.changed.iter().take(Leg::MOST_CHANGES) {
            if let Some(new) = interpreter.cell(address).filter(|new| new != old) {
                let name = self.session.cell_name(address);
                text += &format!("changed: {name} = {new} (was {old})\n");
            }
        }
        if leg.changed.len() > Leg::MOST_CHANGES {
            text += "changed: more cells at higher addresses\n";
        }
        text
    }
}
