//! `mouse2c debug`: the interpreter, paused before an operator.

mod command;
mod view;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{BufRead, BufReader};

use super::args::{Common, DebugArgs};
use super::console::{Console, Line};
use super::load::SourceFile;
use super::run::call_chain;
use super::{Refusal, Status, tell};
use crate::interpreter::{Interpreter, Pause};
use crate::syntax::ast::{self, MacroName};
use crate::syntax::displayable;
use crate::{Program, RunErrorKind};
use command::{Command, Location, Pace};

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
    let interpreter = program.interpreter(console.host(program.source.name(), input), true);
    let breakpoints = BTreeMap::new();
    Debugger { program: &program, console, interpreter, breakpoints, created: 0, ended: None }
        .serve()
}

enum Breakpoint {
    Line(u32),
    Macro(MacroName),
    Watch { address: i64, name: String },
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
    program: &'a Program,
    console: Console,
    interpreter: Interpreter<'a>,
    breakpoints: BTreeMap<usize, Breakpoint>,
    created: usize,
    ended: Option<Status>,
}

/// What cells held when the program last stopped, for those stored to since.
type Before = BTreeMap<i64, String>;

const MOST_CHANGES_SHOWN: usize = 8;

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
        let (program, interpreter) = (self.program, &self.interpreter);
        let cell = |location| {
            let address = view::address(location, program, interpreter);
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
            Command::BreakAtLine(line) => self.add(Breakpoint::Line(self.line_with_code(line)?)),
            Command::BreakInMacro(letter) => match program.macro_named(letter) {
                Some(name) => self.add(Breakpoint::Macro(name)),
                None => return Err(format!("there is no macro {letter}")),
            },
            Command::Watch(location) => {
                let (address, name, _) = cell(location)?;
                self.add(Breakpoint::Watch { address, name })
            }
            Command::ListBreakpoints if self.breakpoints.is_empty() => {
                "no breakpoints\n".to_owned()
            }
            Command::ListBreakpoints => self
                .breakpoints
                .iter()
                .map(|(number, each)| format!("breakpoint {number} {each}\n"))
                .collect(),
            Command::Delete(None) => {
                self.breakpoints.clear();
                "deleted every breakpoint\n".to_owned()
            }
            Command::Delete(Some(number)) => match self.breakpoints.remove(&number) {
                Some(breakpoint) => format!("deleted breakpoint {number} {breakpoint}\n"),
                None => return Err(format!("there is no breakpoint {number}")),
            },
            Command::Print(location) => {
                cell(location).map(|(_, name, value)| format!("{name} = {value}\n"))?
            }
            Command::Vars => view::variables(program, interpreter),
            Command::Stack => format!("stack: {}\n", interpreter.stack()),
            Command::Where => format!(
                "{}\n{}  in the main program\n",
                self.here(),
                call_chain(&mut self.interpreter)
            ),
            Command::List => view::listing(program, interpreter.position()),
            Command::Help => command::HELP.to_owned(),
        })
    }

    fn add(&mut self, breakpoint: Breakpoint) -> String {
        self.created += 1;
        let answer = format!("breakpoint {} {breakpoint}\n", self.created);
        self.breakpoints.insert(self.created, breakpoint);
        answer
    }

    fn line_with_code(&self, first: u32) -> Result<u32, String> {
        let mut lines = BTreeSet::new();
        for block in self.program.ast.bodies() {
            ast::walk(block, &mut |node| _ = lines.insert(node.span.at.line));
        }
        lines
            .range(first..)
            .next()
            .copied()
            .ok_or_else(|| format!("there is no code at or after line {first}"))
    }

    fn here(&self) -> String {
        let scope = self
            .interpreter
            .scope()
            .0
            .map_or("the main program".to_owned(), |name| format!("macro {name}"));
        format!("{}:{}, in {scope}", self.program.source.name(), self.interpreter.position())
    }

    fn run(&mut self, mut pace: Pace) -> Result<(), Refusal> {
        let (nesting, mut before) = (self.interpreter.nesting(), Before::new());
        // The latest position at each level of nesting, so that coming back to a line from a
        // call is not taken for entering it. Nor is running a parameter on the line of its call.
        let mut trail = BTreeMap::new();
        let reason = loop {
            let (was_nested, depth) = (self.interpreter.nesting(), self.interpreter.depth());
            trail.insert(was_nested, self.interpreter.position());
            match self.console.step(&mut self.interpreter) {
                Ok(Pause::Step) => {}
                Ok(Pause::Finished | Pause::Quit) => {
                    self.ended = Some(Status::Success);
                    return self.console.say(&format!(
                        "the program has finished\nstack: {}\n",
                        self.interpreter.stack()
                    ));
                }
                Err(error) => {
                    self.ended = Some(if error.kind() == RunErrorKind::OutputClosed {
                        Status::Success
                    } else {
                        Status::Failed
                    });
                    self.console.say("")?;
                    tell(&format!("{error}\n"));
                    break None;
                }
            }
            let (now_nested, at) = (self.interpreter.nesting(), self.interpreter.position());
            let called = self.interpreter.depth() > depth;
            let previous = if now_nested > was_nested {
                self.interpreter.supplier()
            } else {
                trail.get(&now_nested).copied()
            };
            let entered_line = called
                || previous.is_some_and(|previous| {
                    previous.line != at.line
                        || now_nested == was_nested && previous.column >= at.column
                });
            let changed = self.note_store(&mut before);
            let hit = self.breakpoints.iter().find(|(_, breakpoint)| match **breakpoint {
                Breakpoint::Line(line) => entered_line && line == at.line,
                Breakpoint::Macro(name) => called && self.interpreter.scope().0 == Some(name),
                Breakpoint::Watch { address, .. } => {
                    changed.as_ref().is_some_and(|(stored, _)| *stored == address)
                }
            });
            if let Some((number, breakpoint)) = hit {
                if let (Breakpoint::Watch { .. }, Some(change)) = (breakpoint, changed) {
                    before = Before::from([change]);
                }
                break Some(format!("breakpoint {number} {breakpoint}"));
            } else if self.console.take_interrupt() {
                break Some("interrupted".to_owned());
            }
            match &mut pace {
                Pace::Next(_) if now_nested > nesting => {}
                Pace::Step(1) | Pace::Next(1) => break None,
                Pace::Step(count) | Pace::Next(count) => *count -= 1,
                Pace::Finish if now_nested < nesting => break None,
                Pace::Finish | Pace::Continue => {}
            }
        };
        self.show_stop(reason, &before)
    }

    /// The cell that the latest operator changed, with its old value.
    fn note_store(&mut self, before: &mut Before) -> Option<(i64, String)> {
        let (address, old) = self.interpreter.take_latest_store()?;
        if self.interpreter.cell(address).as_ref() == Some(&old) {
            return None;
        }
        before.entry(address).or_insert_with(|| old.clone());
        // One more than is shown is enough to know that there are more.
        if before.len() > MOST_CHANGES_SHOWN + 1 {
            before.pop_last();
        }
        Some((address, old))
    }

    fn show_stop(&mut self, reason: Option<String>, before: &Before) -> Result<(), Refusal> {
        // If the output cannot be written, what follows is about to say so.
        let _ = self.interpreter.host().flush();
        let (program, interpreter) = (self.program, &self.interpreter);
        let mut text = reason.map(|reason| reason + "\n").unwrap_or_default();
        text += &format!(
            "{}\n{}stack: {}\n",
            self.here(),
            view::source_line(program, interpreter.position()),
            interpreter.stack()
        );
        for (&address, old) in before.iter().take(MOST_CHANGES_SHOWN) {
            if let Some(new) = interpreter.cell(address).filter(|new| new != old) {
                text += &format!(
                    "changed: {} = {new} (was {old})\n",
                    view::cell_name(address, program, interpreter)
                );
            }
        }
        if before.len() > MOST_CHANGES_SHOWN {
            text += "changed: more cells at higher addresses\n";
        }
        self.console.say(&text)
    }
}
