//! Runs a program a slice of time at a time, so that the page can show its output, answer its
//! reads and stop it without shared memory.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::system::{Console, Keyboard, Typed, milliseconds};
use crate::Program;
use crate::ide::{self, Breakpoint, Leg, Pace, Session, Stop};
use crate::interpreter::{Activity, Pause, Pauses};
use crate::syntax::{Position, displayable};
use crate::words::Host;

const SLICE_MILLISECONDS: f64 = 30.0;
const MOST_ACTIVITIES: usize = 50;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Advance {
    /// `None` goes on as before.
    pace: Option<Command>,
    /// Lines, counted from 1.
    breakpoints: Vec<u32>,
    typed: String,
    ends_input: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Command {
    Step,
    Next,
    Finish,
    Continue,
}

pub(super) struct Run {
    session: Session<'static>,
    /// `None` at full speed.
    leg: Option<Leg>,
    /// What the breakpoints were set from.
    marked_lines: Vec<u32>,
    typed: Rc<RefCell<Typed>>,
}

impl Run {
    /// `zone` is how many seconds the page's clock is ahead of UTC.
    pub fn new(program: Program, stepping: bool, zone: i64) -> Self {
        let typed = Rc::default();
        let keyboard = Keyboard { typed: Rc::clone(&typed), taken: Default::default() };
        let mut host = Host::new(program.source.name(), keyboard, Console, false);
        host.input.is_terminal = true;
        (host.clock.now, host.clock.zone) = (|| (milliseconds() / 1000.0) as i64, zone);
        Console::take(true);
        let session =
            Session::new(program, host, if stepping { Pauses::Always } else { Pauses::Sometimes });
        Self {
            leg: stepping.then(|| session.leg(Pace::Step(1))),
            session,
            marked_lines: Vec::new(),
            typed,
        }
    }

    pub fn advance(&mut self, how: Advance) -> Value {
        self.typed.replace_with(|old| Typed {
            bytes: [&old.bytes, how.typed.as_bytes()].concat(),
            has_ended: old.has_ended || how.ends_input,
            is_awaited: false,
        });
        if self.leg.is_some() && self.marked_lines != how.breakpoints {
            let lines =
                how.breakpoints.iter().filter_map(|&line| self.session.line_with_code(line));
            self.session.breakpoints = lines.map(Breakpoint::Line).enumerate().collect();
            self.marked_lines = how.breakpoints;
        }
        if let Some((command, leg)) = how.pace.zip(self.leg.as_mut()) {
            *leg = self.session.leg(match command {
                Command::Step => Pace::Step(1),
                Command::Next => Pace::Next(1),
                Command::Finish => Pace::Finish,
                Command::Continue => Pace::Continue,
            });
        }

        let stop = self.slice();
        // Writing to the console cannot fail.
        let _ = self.session.interpreter.host().output.flush();
        let (state, error) = match stop {
            Stop::Interrupted if self.typed.borrow().is_awaited => ("waiting", None),
            Stop::Interrupted => ("running", None),
            Stop::Arrived | Stop::Breakpoint(_) => ("paused", None),
            Stop::Finished => ("finished", None),
            Stop::Failed(error) => ("failed", Some(error.to_string())),
        };
        let (output, is_cut) = Console::take(matches!(state, "finished" | "failed"));
        let view = self.leg.as_ref().map(|leg| self.view(leg));
        json!({ "state": state, "error": error, "output": displayable(&output), "isCut": is_cut, "view": view })
    }

    fn slice(&mut self) -> Stop {
        let (end, steps) = (milliseconds() + SLICE_MILLISECONDS, Cell::new(0_u8));
        let is_awaited = || self.typed.borrow().is_awaited;
        let Some(leg) = &mut self.leg else {
            return loop {
                match ide::resume(&mut self.session.interpreter, false, &is_awaited) {
                    Ok(Pause::Step) if !is_awaited() && milliseconds() < end => {}
                    Ok(Pause::Step) => break Stop::Interrupted,
                    Ok(Pause::Finished | Pause::Quit) => break Stop::Finished,
                    Err(error) => break Stop::Failed(error),
                }
            };
        };
        // Asking the page for the time costs as much as many steps.
        let is_late =
            || steps.replace(steps.get().wrapping_add(1)) == u8::MAX && milliseconds() > end;
        self.session.advance(leg, &|| is_awaited() || is_late())
    }

    fn view(&self, leg: &Leg) -> Value {
        let Self { session, .. } = self;
        let place = |at: Position| json!({ "line": at.line, "column": at.column });
        let variables = session.variables().into_iter().filter_map(|address| {
            let (value, changed) = (session.interpreter.cell(address)?, leg.changed.contains_key(&address));
            (changed || value != "0").then(|| json!({ "name": session.cell_name(address), "value": value, "changed": changed }))
        });
        let activities = session.interpreter.activities();
        let chain = activities.iter().take(MOST_ACTIVITIES).map(|activity| match *activity {
            Activity::Call { name, called_at } => json!({ "what": format!("macro {name}"), "from": place(called_at) }),
            Activity::Parameter { number, of, used_at } => {
                json!({ "what": format!("parameter {number} of macro {of}"), "from": place(used_at) })
            }
        });
        json!({
            "at": place(session.interpreter.position()),
            "scope": session.scope(),
            "stack": session.interpreter.stack(),
            "variables": variables.collect::<Value>(),
            "chain": chain.collect::<Value>(),
            "hidden": activities.len().saturating_sub(MOST_ACTIVITIES),
        })
    }
}
