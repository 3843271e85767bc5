//! Runs a program a slice of time at a time, so that the page can show its output, answer its
//! reads and stop it without shared memory.
//!
//! Every run starts by steps, so that it can pause anywhere and shows all its state if it fails.
//! One that goes on for long with no breakpoint changes to fast code, until it is asked to pause.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::addresses::Addresses;
use super::state::{self, Stores};
use super::system::milliseconds;
use super::terminal::{Keyboard, Stream, Typed};
use crate::ide::{self, Breakpoint, Leg, Pace, Session, Stop};
use crate::interpreter::{Pause, Pauses};
use crate::words::Host;
use crate::{Program, RunError};

const SLICE_MILLISECONDS: f64 = 30.0;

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
    leg: Leg,
    is_fast: bool,
    /// What the breakpoints were set from.
    marked_lines: Vec<u32>,
    stores: Stores,
    addresses: Addresses,
    typed: Rc<RefCell<Typed>>,
}

impl Run {
    /// Prepared `input` is read as a file would be. `zone` is how many seconds the page's clock is
    /// ahead of UTC.
    pub fn new(program: Program, input: Option<String>, zone: i64) -> Self {
        let is_terminal = input.is_none();
        let typed = Rc::new(RefCell::new(Typed::default()));
        typed.borrow_mut().add(&input.unwrap_or_default(), !is_terminal);
        let keyboard = Keyboard::new(Rc::clone(&typed));
        let mut host = Host::new(program.source.name(), keyboard, Stream::Output, false);
        host.input.is_terminal = is_terminal;
        (host.clock.now, host.clock.zone) = (|| (milliseconds() / 1000.0) as i64, zone);
        Stream::clear_all();
        let mut session = Session::new(program, host, Pauses::Sometimes);
        session.interpreter.reload(&session.program.ast, Some(&session.program.source));
        Self {
            leg: session.leg(Pace::Continue),
            is_fast: false,
            marked_lines: Vec::new(),
            stores: Stores::new(&session.program),
            addresses: Addresses::new(&session.program.ast),
            session,
            typed,
        }
    }

    pub fn advance(&mut self, how: Advance) -> Value {
        self.typed.borrow_mut().add(&how.typed, how.ends_input);
        if let Some(command) = how.pace {
            self.stores.forget_recent();
            self.leg = self.session.leg(match command {
                Command::Step => Pace::Step(1),
                Command::Next => Pace::Next(1),
                Command::Finish => Pace::Finish,
                Command::Continue => Pace::Continue,
            });
        }
        // A breakpoint in a loop would otherwise keep the macro from being left.
        self.mark(if self.leg.is_leaving() { Vec::new() } else { how.breakpoints });
        if self.is_watched() {
            self.set_fast(false);
        }
        let stop = if self.is_fast { self.fast_slice() } else { self.stepped_slice() };
        let is_awaited = self.typed.borrow().is_awaited;
        if matches!(stop, Stop::Interrupted) && self.session.interpreter.is_at_tick() {
            self.set_fast(!is_awaited && !self.is_watched());
        }
        self.progress(stop, is_awaited)
    }

    fn mark(&mut self, marked_lines: Vec<u32>) {
        if self.marked_lines != marked_lines {
            let lines = marked_lines.iter().filter_map(|&line| self.session.line_with_code(line));
            self.session.breakpoints = lines.map(Breakpoint::Line).enumerate().collect();
            self.marked_lines = marked_lines;
        }
    }

    /// Whether anything needs to see each operator.
    fn is_watched(&self) -> bool {
        !self.leg.is_open_ended()
            || !self.marked_lines.is_empty()
            || self.session.program.ast.turns_tracing_on(false)
    }

    fn set_fast(&mut self, is_fast: bool) {
        if std::mem::replace(&mut self.is_fast, is_fast) != is_fast {
            let Session { program, interpreter, .. } = &mut self.session;
            interpreter.reload(&program.ast, (!is_fast).then_some(&program.source));
            self.stores.forget_recent();
            self.addresses.forget();
        }
    }

    fn fast_slice(&mut self) -> Stop {
        let end = milliseconds() + SLICE_MILLISECONDS;
        let is_awaited = || self.typed.borrow().is_awaited;
        loop {
            match ide::resume(&mut self.session.interpreter, false, &is_awaited) {
                Ok(Pause::Step) if !is_awaited() && milliseconds() < end => {}
                Ok(Pause::Step) => return Stop::Interrupted,
                Ok(Pause::Finished | Pause::Quit) => return Stop::Finished,
                Err(error) => return Stop::Failed(error),
            }
        }
    }

    fn stepped_slice(&mut self) -> Stop {
        let (end, steps) = (milliseconds() + SLICE_MILLISECONDS, Cell::new(0_u8));
        // Asking the page for the time costs as much as many steps.
        let is_late =
            || steps.replace(steps.get().wrapping_add(1)) == u8::MAX && milliseconds() > end;
        let is_interrupted = || self.typed.borrow().is_awaited || is_late();
        self.session.advance_observed(&mut self.leg, &is_interrupted, |interpreter| {
            self.stores.observe(interpreter);
            self.addresses.observe(interpreter);
        })
    }

    fn progress(&mut self, stop: Stop, is_awaited: bool) -> Value {
        // Writing to the page cannot fail.
        let _ = self.session.interpreter.host().output.flush();
        let (state, error) = match stop {
            Stop::Interrupted if is_awaited => ("waiting", None),
            Stop::Interrupted => ("running", None),
            Stop::Arrived | Stop::Breakpoint(_) => ("paused", None),
            Stop::Finished => ("finished", None),
            Stop::Failed(error) => ("failed", Some(error)),
        };
        if error.is_some() || state == "finished" && self.leg.is_open_ended() {
            // It may never have paused, and then everything would stand out.
            self.stores.forget_recent();
        }
        let hides_stack =
            error.is_some() && self.is_fast && !self.session.interpreter.failed_at_tick();
        let view = (state != "running")
            .then(|| state::view(&self.session, &self.stores, &self.addresses, !hides_stack));
        let mut output = std::mem::take(&mut self.typed.borrow_mut().transcript);
        output.push(Stream::Output.take(matches!(state, "finished" | "failed")));
        json!({
            "state": state,
            "error": error.as_ref().map(message),
            "output": output,
            "trace": Stream::Trace.take(true),
            "view": view,
        })
    }
}

/// Without the position, which the view has.
fn message(error: &RunError) -> String {
    let text = error.to_string();
    text.split_once("error: ").map_or(&text[..], |(_, message)| message).to_owned()
}
