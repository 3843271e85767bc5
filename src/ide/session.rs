//! A program that is being stepped through.

use std::collections::{BTreeMap, BTreeSet};

use crate::interpreter::{Interpreter, Pause, Pauses};
use crate::syntax::Position;
use crate::syntax::ast;
use crate::words::Host;
use crate::{Program, RunError, RunErrorKind};

pub(crate) struct Session<'io> {
    pub program: Program,
    pub interpreter: Interpreter<'io>,
    /// By number.
    pub breakpoints: BTreeMap<usize, Breakpoint>,
}

#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "the playground breaks only at lines"))]
pub(crate) enum Breakpoint {
    Line(u32),
    Macro(ast::MacroName),
    Watch { address: i64, name: String },
}

#[derive(Clone, Copy)]
pub(crate) enum Pace {
    Step(u64),
    /// A call or a parameter counts as one step.
    Next(u64),
    /// To the end of the running macro or parameter.
    Finish,
    Continue,
}

pub(crate) enum Stop {
    Arrived,
    Breakpoint(#[cfg_attr(not(feature = "cli"), expect(dead_code))] usize),
    /// The same leg can be taken up again.
    Interrupted,
    Finished,
    Failed(RunError),
}

/// A stretch of running, from one command to where it stops.
pub(crate) struct Leg {
    pace: Pace,
    nesting: usize,
    /// The latest position at each level of nesting, so that coming back to a line from a call is
    /// not taken for entering it.
    trail: BTreeMap<usize, Position>,
    /// What the lowest cells that it has changed held before.
    pub changed: BTreeMap<i64, String>,
}

impl Leg {
    /// It notes one more than this, which shows that there are more.
    pub const MOST_CHANGES: usize = 8;

    /// Whether only a breakpoint can end it before the program does.
    #[cfg(all(feature = "playground", not(feature = "cli")))]
    pub fn is_open_ended(&self) -> bool {
        matches!((self.pace, self.nesting), (Pace::Continue, _) | (Pace::Finish, 0))
    }

    /// Whether it runs to the end of a macro or a parameter.
    #[cfg(all(feature = "playground", not(feature = "cli")))]
    pub fn is_leaving(&self) -> bool {
        matches!((self.pace, self.nesting), (Pace::Finish, 1..))
    }
}

/// Runs to the next pause. If a read fails while it `is_interrupted`, that operator is still to come.
pub(crate) fn resume(
    interpreter: &mut Interpreter,
    stepping: bool,
    is_interrupted: &dyn Fn() -> bool,
) -> Result<Pause, RunError> {
    match interpreter.resume(stepping) {
        Err(error) if error.kind() == RunErrorKind::ReadFailed && is_interrupted() => {
            interpreter.retry();
            Ok(Pause::Step)
        }
        outcome => outcome,
    }
}

impl<'io> Session<'io> {
    /// To be stepped, it must pause always. One step then brings it to the first operator.
    pub fn new(program: Program, host: Host<'io>, pauses: Pauses) -> Self {
        let interpreter = program.interpreter(host, pauses);
        Self { program, interpreter, breakpoints: BTreeMap::new() }
    }

    pub fn leg(&self, pace: Pace) -> Leg {
        let (trail, changed) = Default::default();
        Leg { pace, nesting: self.interpreter.nesting(), trail, changed }
    }

    #[cfg(feature = "cli")]
    pub fn advance(&mut self, leg: &mut Leg, is_interrupted: &dyn Fn() -> bool) -> Stop {
        self.advance_observed(leg, is_interrupted, |_| {})
    }

    /// `observe` sees the run after each operator. A store that it takes is not noted in the leg.
    pub fn advance_observed(
        &mut self,
        leg: &mut Leg,
        is_interrupted: &dyn Fn() -> bool,
        mut observe: impl FnMut(&mut Interpreter),
    ) -> Stop {
        loop {
            let (was_nested, depth) = (self.interpreter.nesting(), self.interpreter.depth());
            if !self.interpreter.is_mid_operator() || leg.trail.is_empty() {
                leg.trail.insert(was_nested, self.interpreter.position());
            }
            let outcome = resume(&mut self.interpreter, true, is_interrupted);
            observe(&mut self.interpreter);
            match outcome {
                Ok(Pause::Step) if self.interpreter.is_mid_operator() => return Stop::Interrupted,
                Ok(Pause::Step) => {}
                Ok(Pause::Finished | Pause::Quit) => return Stop::Finished,
                Err(error) => return Stop::Failed(error),
            }
            if let Some(number) =
                self.breakpoint_hit(leg, was_nested, self.interpreter.depth() > depth)
            {
                return Stop::Breakpoint(number);
            }
            let nesting = self.interpreter.nesting();
            match &mut leg.pace {
                Pace::Next(_) if nesting > leg.nesting => {}
                Pace::Step(1) | Pace::Next(1) => return Stop::Arrived,
                Pace::Step(count) | Pace::Next(count) => *count -= 1,
                Pace::Finish if nesting < leg.nesting => return Stop::Arrived,
                Pace::Finish | Pace::Continue => {}
            }
            if is_interrupted() {
                return Stop::Interrupted;
            }
        }
    }

    fn breakpoint_hit(&mut self, leg: &mut Leg, was_nested: usize, called: bool) -> Option<usize> {
        let (nesting, at) = (self.interpreter.nesting(), self.interpreter.position());
        // Running a parameter on the line of its call does not enter that line.
        let previous = match nesting > was_nested {
            true => self.interpreter.supplier(),
            false => leg.trail.get(&nesting).copied(),
        };
        let is_earlier = |from: Position| nesting == was_nested && from.column >= at.column;
        let entered_line =
            called || previous.is_some_and(|from| from.line != at.line || is_earlier(from));
        let change = self.note_store(leg);
        let (&number, hit) = self.breakpoints.iter().find(|(_, each)| match **each {
            Breakpoint::Line(line) => entered_line && line == at.line,
            Breakpoint::Macro(name) => called && self.interpreter.scope().0 == Some(name),
            Breakpoint::Watch { address, .. } => {
                change.as_ref().is_some_and(|each| each.0 == address)
            }
        })?;
        if let Breakpoint::Watch { .. } = hit {
            leg.changed = change.into_iter().collect();
        }
        Some(number)
    }

    /// The cell that the latest operator changed, with its old value.
    fn note_store(&mut self, leg: &mut Leg) -> Option<(i64, String)> {
        let (address, old) = self.interpreter.take_latest_store()?;
        if self.interpreter.cell(address).as_ref() == Some(&old) {
            return None;
        }
        leg.changed.entry(address).or_insert_with(|| old.clone());
        if leg.changed.len() > Leg::MOST_CHANGES + 1 {
            leg.changed.pop_last();
        }
        Some((address, old))
    }

    /// The first line at or after `first` that has code.
    pub fn line_with_code(&self, first: u32) -> Option<u32> {
        let mut lines = BTreeSet::new();
        for block in self.program.ast.bodies() {
            ast::walk(block, &mut |node| _ = lines.insert(node.span.at.line));
        }
        lines.range(first..).next().copied()
    }

    /// Whose text is running.
    pub fn scope(&self) -> String {
        let name = self.interpreter.scope().0;
        name.map_or("the main program".to_owned(), |name| format!("macro {name}"))
    }
}

/// Cells by the names that the terminal's debugger gives them.
#[cfg(feature = "cli")]
impl Session<'_> {
    /// The address that a letter has where the program is now.
    pub fn address_of(&self, letter: char) -> i64 {
        let (scope, frame) = self.interpreter.scope();
        let variable =
            ast::Variable::new(letter, scope.is_some(), self.program.dialect().properties());
        self.program.ast.origin + variable.index() + if variable.global { 0 } else { frame }
    }

    /// The letter that reaches an address where the program is now, or else its number.
    pub fn cell_name(&self, address: i64) -> String {
        let dialect = self.program.dialect().properties();
        let prefers_lower = self.interpreter.scope().0.is_some() && !dialect.original_syntax;
        let cases = if prefers_lower { ['a'..='z', 'A'..='Z'] } else { ['A'..='Z', 'a'..='z'] };
        let letter = cases.into_iter().flatten().find(|&letter| self.address_of(letter) == address);
        match (letter, address - dialect.origin) {
            (Some(letter), _) => letter.to_string(),
            (_, index @ 0..ast::FRAME_CELLS) => {
                format!("main's {}", char::from(b'A' + index as u8))
            }
            _ => format!("cell {address}"),
        }
    }

    /// The addresses of the main program's variables, then of those in scope.
    pub fn variables(&self) -> BTreeSet<i64> {
        let origin = self.program.ast.origin;
        let in_scope = ('a'..='z').map(|letter| self.address_of(letter));
        (origin..origin + ast::FRAME_CELLS).chain(in_scope).collect()
    }
}
