//! `mouse2c repl`: one interpreter that is given one small program after another.

use std::collections::{BTreeMap, BTreeSet};

use super::args::Common;
use super::console::{Console, Line};
use super::load::show;
use super::run::call_chain;
use super::{Refusal, Status, tell};
use crate::diagnostic::any_error;
use crate::ide;
use crate::interpreter::{Interpreter, Pause, Pauses};
use crate::syntax::ast::{self, Ast, MacroName, Node, Op};
use crate::syntax::{self, Extent, Source, Span, Unfinished};
use crate::words::WORDS;
use crate::{Diagnostic, Dialect, RunErrorKind};

const NAME: &str = "<repl>";
/// An open entry of more bytes is not parsed again for every line.
const LONG_ENTRY: usize = 4096;

pub(super) fn repl(common: &Common) -> Result<Status, Refusal> {
    let dialect = common.dialect.unwrap_or(Dialect::Mouse2002);
    let reals = dialect.properties().reals;
    let words = WORDS.iter().filter(|_| reals).map(|word| format!("&{}", word.name));
    let console = Console::new(words.collect(), Some(".mouse2c_history"));
    if console.is_interactive() {
        console.say(&format!("Mouse, dialect {dialect}. Ctrl-D leaves.\n"))?;
    }
    let interpreter = Interpreter::new(reals, console.host(NAME, None), &common.options());
    Repl { console, interpreter, dialect, callees: BTreeMap::new(), lines: 0 }.serve()
}

struct Repl<'io> {
    console: Console,
    interpreter: Interpreter<'io>,
    dialect: Dialect,
    /// The macros defined so far, and those that each calls.
    callees: BTreeMap<MacroName, BTreeSet<MacroName>>,
    /// Lines are numbered through the session, so that an error in a macro can point back.
    lines: u32,
}

impl Repl<'_> {
    fn serve(&mut self) -> Result<Status, Refusal> {
        let (mut entry, mut first_line, mut open) = (Vec::new(), 1, None);
        loop {
            let line = self.console.read(if entry.is_empty() { "> " } else { "... " })?;
            let is_last = matches!(line, Line::End);
            match line {
                Line::Cancelled => {
                    (entry, open) = Default::default();
                    continue;
                }
                Line::End if entry.is_empty() => return Ok(Status::Success),
                Line::End => {}
                Line::Text(text) => {
                    if entry.is_empty() {
                        first_line = self.lines + 1;
                    }
                    // A paste brings several lines at once.
                    let added = Source::decode(NAME, &text);
                    self.lines += added.text().split(|&byte| byte == b'\n').count() as u32;
                    entry.extend(added.text().iter().chain(b"\n"));
                    open = open.and_then(|open: Unfinished| open.after(&added, self.dialect));
                    if open.is_some() && entry.len() > LONG_ENTRY {
                        continue;
                    }
                }
            }
            let source = Source::decode(NAME, &entry).starting_at(first_line);
            let mut parsed = syntax::parse(&source, self.dialect, Extent::Fragment);
            let in_macro = parsed.ast.macros.values().any(|each| lacks_its_end(&each.body));
            open = parsed.unfinished.or(in_macro.then_some(Unfinished::Brackets(1)));
            if open.is_some() && !is_last {
                continue;
            }
            entry.clear();
            parsed.diagnostics.extend(self.undefined_call(&parsed.ast));
            show(&parsed.diagnostics, &source);
            if !any_error(&parsed.diagnostics) && !self.run(&parsed.ast, &source)? || is_last {
                return Ok(Status::Success);
            }
        }
    }

    /// A macro may mention one that is defined later, as long as nothing calls it before then.
    fn undefined_call(&self, ast: &Ast) -> Option<Diagnostic> {
        let (mut pending, mut seen) = (calls_in(&ast.main), BTreeSet::new());
        while let Some((name, span)) = pending.pop() {
            let callees = match ast.macros.get(&name) {
                _ if !seen.insert(name) => continue,
                Some(definition) => names_called(&definition.body),
                None if self.callees.contains_key(&name) => self.callees[&name].clone(),
                None => {
                    return Some(
                        Diagnostic::error(span, format!("undefined macro {name}"))
                            .with_hint(format!("define it with `${name} ... @`")),
                    );
                }
            };
            pending.extend(callees.into_iter().map(|callee| (callee, span)));
        }
        None
    }

    /// Tells whether the session goes on.
    fn run(&mut self, ast: &Ast, source: &Source) -> Result<bool, Refusal> {
        self.callees.extend(
            ast.macros.iter().map(|(&name, definition)| (name, names_called(&definition.body))),
        );
        self.interpreter.load(ast, source, Pauses::Always);
        let complaint = loop {
            match ide::resume(&mut self.interpreter, true, &|| self.console.is_interrupted()) {
                Ok(Pause::Step) if self.console.take_interrupt() => {
                    // If the output cannot be written, showing the stack is about to say so.
                    let _ = self.interpreter.host().flush();
                    break format!("{NAME}:{}: interrupted\n", self.interpreter.position());
                }
                Ok(Pause::Step) => {}
                Ok(Pause::Finished) => break String::new(),
                Ok(Pause::Quit) => return self.console.say("").map(|()| false),
                Err(error) if error.kind() == RunErrorKind::OutputClosed => return Ok(false),
                Err(error) => break format!("{error}\n{}", call_chain(&mut self.interpreter)),
            }
        };
        self.console.say("")?;
        tell(&complaint);
        // On a terminal, the end of the input ends only one read.
        if self.interpreter.host().input.ended {
            self.interpreter.host().input.forget();
        }
        self.console.say(&format!("{}\n", self.interpreter.stack())).map(|()| true)
    }
}

/// Whether a definition was cut off by the end of the text.
fn lacks_its_end(body: &[Node]) -> bool {
    body.last().is_some_and(|last| matches!(last.op, Op::Stop) && last.span.range().is_empty())
}

fn calls_in(block: &[Node]) -> Vec<(MacroName, Span)> {
    let mut calls = Vec::new();
    ast::walk(block, &mut |node| {
        if let Op::Call(name, _) = node.op {
            calls.push((name, node.span));
        }
    });
    calls
}

fn names_called(block: &[Node]) -> BTreeSet<MacroName> {
    calls_in(block).into_iter().map(|(name, _)| name).collect()
}
