//! Recursive descent over one body at a time: the main program or a macro.
//!
//! ```text
//! text  = body (prose "$" LETTER body)* prose
//! body  = item*, up to "$" or "@" outside all brackets
//! item  = operator
//!       | "[" item* ("|" item*)* "]"
//!       | "(" item* ")"
//!       | "(" item* "[" item* ")" item* "]"
//!       | "#" LETTER prose ("," item*)* ";"
//! ```
//!
//! Each body keeps its own faults, because they only matter if it can be called.

use super::ast::{Block, MacroName, Node, Op, Variable};
use super::dialect::Properties;
use super::hints;
use super::lexer::{Lexeme, Lexer, Malformed};
use super::source::{Source, Span, displayable};
use super::unfinished::Unfinished;
use crate::diagnostic::{Diagnostic, Findings};

const MAX_NESTING: usize = 200;
/// Past this many, a definition that has been replaced is not kept to be warned of.
const MOST_BODIES: usize = 250;

pub(super) struct Body {
    /// `None` for the main program.
    pub name: Option<(MacroName, Span)>,
    pub block: Block,
    pub extent: Span,
    /// The names that its calls spell out.
    pub titles: Vec<(MacroName, String)>,
    pub diagnostics: Findings,
    /// The text ended inside a bracket or a string.
    pub unfinished: Option<Unfinished>,
}

/// The main program and then each definition, and every comment; or the one error that ends parsing.
pub(super) fn parse_bodies(
    source: &Source,
    dialect: Properties,
) -> Result<(Vec<Body>, Vec<Span>), Diagnostic> {
    let mut lexer = Lexer::new(source, dialect);
    let mut bodies = vec![parse_body(&mut lexer, dialect, None)?];
    let mut recovering = bodies[0].unfinished.is_some();
    while let Some(name) = lexer.next_definition() {
        // After one failure, reading to the end again for each macro would be quadratic.
        let body = match recovering {
            true => Parser::new(&mut lexer, dialect, Some(name), true).body()?,
            false => parse_body(&mut lexer, dialect, Some(name))?,
        };
        recovering |= body.unfinished.is_some();
        let is_replaced = |earlier: &Body| earlier.name.is_some_and(|(each, _)| each == name.0);
        if let Some(index) = bodies.iter().skip(MOST_BODIES).position(is_replaced) {
            bodies.remove(MOST_BODIES + index);
        }
        bodies.push(body);
    }
    Ok((bodies, lexer.comments))
}

/// An unclosed bracket swallows every later macro, so a body that has one is read again, this
/// time only as far as the next thing that looks like a definition.
fn parse_body(
    lexer: &mut Lexer,
    dialect: Properties,
    name: Option<(MacroName, Span)>,
) -> Result<Body, Diagnostic> {
    let start = lexer.here();
    let body = Parser::new(lexer, dialect, name, false).body()?;
    if body.unfinished.is_none() {
        return Ok(body);
    }
    lexer.rewind(start);
    Parser::new(lexer, dialect, name, true).body()
}

#[derive(Clone, Copy, PartialEq)]
enum Bracket {
    If,
    /// The `[` of a do-while, once the `)` has passed.
    Tail,
    Loop,
    Call,
}

impl Bracket {
    fn name_and_closer(self) -> (&'static str, char) {
        match self {
            Self::If | Self::Tail => ("`[`", ']'),
            Self::Loop => ("`(`", ')'),
            Self::Call => ("call", ';'),
        }
    }
}

/// Why a run of items ended.
#[derive(PartialEq)]
enum Ending {
    Closed,
    /// `|` or `,`
    Separator(Span),
    /// The `)` of a do-while, whose `[` is here.
    Crossed(Span),
}

struct Parser<'a, 'text> {
    lexer: &'a mut Lexer<'text>,
    dialect: Properties,
    name: Option<(MacroName, Span)>,
    stop_at_definition: bool,
    open: Vec<(Bracket, Span)>,
    titles: Vec<(MacroName, String)>,
    diagnostics: Findings,
    unfinished: Option<Unfinished>,
    /// Brackets that an error has implied or closed early. Their closers are no further error.
    excused: Vec<Bracket>,
}

impl<'a, 'text> Parser<'a, 'text> {
    fn new(
        lexer: &'a mut Lexer<'text>,
        dialect: Properties,
        name: Option<(MacroName, Span)>,
        stop_at_definition: bool,
    ) -> Self {
        let (open, titles, diagnostics, excused) = Default::default();
        Self {
            lexer,
            dialect,
            name,
            stop_at_definition,
            open,
            titles,
            diagnostics,
            unfinished: None,
            excused,
        }
    }

    fn body(mut self) -> Result<Body, Diagnostic> {
        let start = self.lexer.here();
        let (block, _) = self.items()?;
        let Self { name, titles, diagnostics, unfinished, .. } = self;
        Ok(Body { name, block, extent: self.lexer.since(start), titles, diagnostics, unfinished })
    }

    fn items(&mut self) -> Result<(Block, Ending), Diagnostic> {
        let mut block = Block::new();
        loop {
            let (token, span) = self.lexer.next();
            let innermost = self.open.last().map(|&(bracket, _)| bracket);
            let op = match token {
                Lexeme::Op(Op::Return) if innermost.is_none() && self.name.is_some() => {
                    block.push(Node { op: Op::Return, span });
                    return Ok((block, Ending::Closed));
                }
                Lexeme::Op(op) => self.check_context(op, span),
                Lexeme::Letter(letter) => {
                    Some(Op::Variable(Variable::new(letter, self.name.is_some(), self.dialect)))
                }
                Lexeme::OpenIf => match self.conditional(span)? {
                    (Op::If(then, _), crossed @ Ending::Crossed(_)) => {
                        block.push(Node { op: Op::While, span });
                        block.extend(then);
                        return Ok((block, crossed));
                    }
                    (op, _) => Some(op),
                },
                Lexeme::OpenLoop => Some(self.repeat(span)?),
                Lexeme::CloseLoop
                    if let [.., (Bracket::Loop, _), (Bracket::If, opener)] = self.open[..] =>
                {
                    return Ok((block, Ending::Crossed(opener)));
                }
                Lexeme::OpenCall(name) => Some(self.call(name, span)?),
                Lexeme::Else if innermost == Some(Bracket::If) => {
                    return Ok((block, Ending::Separator(span)));
                }
                Lexeme::Comma if innermost == Some(Bracket::Call) => {
                    return Ok((block, Ending::Separator(span)));
                }
                Lexeme::Else if innermost == Some(Bracket::Tail) => {
                    self.reject_else_in_do_while(span)
                }
                Lexeme::Else => {
                    let hint = "it belongs directly inside `[ ]`";
                    self.reject_outside(Bracket::If, span, "stray `|`", hint)
                }
                Lexeme::Comma => {
                    let hint = "it belongs directly inside a call: `#X,p,q;`";
                    self.reject_outside(Bracket::Call, span, "stray `,`", hint)
                }
                Lexeme::CloseIf | Lexeme::CloseLoop | Lexeme::Semicolon => {
                    let bracket = match token {
                        Lexeme::CloseIf => Bracket::If,
                        Lexeme::CloseLoop => Bracket::Loop,
                        _ => Bracket::Call,
                    };
                    if self.closes(bracket, span) {
                        return Ok((block, Ending::Closed));
                    }
                    None
                }
                Lexeme::Dollar if innermost.is_some() && !self.at_definition() => Some(Op::Stop),
                Lexeme::Dollar | Lexeme::End => {
                    self.lexer.rewind(span);
                    self.report_unclosed(span);
                    if self.name.is_some() {
                        block.push(Node { op: Op::Stop, span });
                    }
                    return Ok((block, Ending::Closed));
                }
                Lexeme::Bad(fault) => {
                    if let Malformed::UnclosedString = fault {
                        self.unfinished = Some(Unfinished::String);
                    }
                    self.diagnostics.push(hints::explain(fault, span, self.dialect));
                    None
                }
            };
            block.extend(op.map(|op| Node { op, span }));
        }
    }

    fn at_definition(&self) -> bool {
        self.stop_at_definition && self.lexer.before_letter()
    }

    /// The separated parts of a bracket, each with the token that starts it, and how the last ended.
    fn parts(
        &mut self,
        bracket: Bracket,
        opener: Span,
    ) -> Result<(Vec<(Span, Block)>, Ending), Diagnostic> {
        if self.open.len() == MAX_NESTING {
            let message = format!("brackets and calls nest more than {MAX_NESTING} deep");
            return Err(Diagnostic::error(opener, message));
        }
        self.open.push((bracket, opener));
        let (mut parts, mut start) = (Vec::new(), opener);
        loop {
            let (block, ending) = self.items()?;
            parts.push((start, block));
            let Ending::Separator(separator) = ending else {
                self.open.pop();
                return Ok((parts, ending));
            };
            start = separator;
        }
    }

    fn conditional(&mut self, opener: Span) -> Result<(Op, Ending), Diagnostic> {
        let (parts, ending) = self.parts(Bracket::If, opener)?;
        match (&ending, &parts[..]) {
            (Ending::Crossed(_), &[_, (bar, _), ..]) => _ = self.reject_else_in_do_while(bar),
            (_, &[_, _, (bar, _), ..]) => self
                .diagnostics
                .push(Diagnostic::warning(bar, "code after a second `|` never runs")),
            _ => {}
        }
        let mut blocks = parts.into_iter().map(|(_, block)| block);
        let mut next = || blocks.next().unwrap_or_default();
        Ok((Op::If(next(), next()), ending))
    }

    fn repeat(&mut self, opener: Span) -> Result<Op, Diagnostic> {
        let (mut parts, ending) = self.parts(Bracket::Loop, opener)?;
        let body = parts.remove(0).1;
        let Ending::Crossed(bracket) = ending else { return Ok(Op::Loop(body)) };
        let tail = self.parts(Bracket::Tail, bracket)?.0.remove(0).1;
        Ok(if tail.is_empty() { Op::Loop(body) } else { Op::DoWhile { body, tail } })
    }

    fn call(&mut self, name: MacroName, opener: Span) -> Result<Op, Diagnostic> {
        let word = self.lexer.skip_letters();
        self.titles.extend((word.len() > 1).then(|| (name, displayable(word))));
        self.skip_text_after_name();
        let (parts, _) = self.parts(Bracket::Call, opener)?;
        Ok(Op::Call(name, parts.into_iter().skip(1).map(|(_, block)| block).collect()))
    }

    /// Skips to the call's first `,` or `;`.
    fn skip_text_after_name(&mut self) {
        let start = self.lexer.here();
        let (mut skipped, mut inner_calls) = (start, 0);
        let end = loop {
            match self.lexer.next() {
                (Lexeme::Comma | Lexeme::Semicolon, span) if inner_calls == 0 => break span,
                (Lexeme::Dollar, span) if self.at_definition() => return self.lexer.rewind(span),
                (Lexeme::End, _) => return,
                (Lexeme::OpenCall(_), _) => inner_calls += 1,
                (Lexeme::Semicolon, _) => inner_calls -= 1,
                _ => {}
            }
            skipped = self.lexer.since(start);
        };
        self.lexer.rewind(end);
        if skipped != start {
            let message = "text between a macro's name and its first `,` or `;` is not executed";
            let hint = "a `,` comes before every parameter, the first too";
            self.diagnostics.push(Diagnostic::warning(skipped, message).with_hint(hint));
        }
    }

    fn check_context(&mut self, op: Op, span: Span) -> Option<Op> {
        let brackets = || self.open.iter().rev().map(|&(bracket, _)| bracket);
        let is_boundary = |bracket: &Bracket| matches!(bracket, Bracket::Loop | Bracket::Call);
        let in_loop = || brackets().find(is_boundary) == Some(Bracket::Loop);
        let loop_hint = "the `( )` must be in the same macro or parameter";
        match op {
            Op::BreakUnless if !in_loop() => {
                self.reject_outside(Bracket::Loop, span, "`^` outside a loop", loop_hint)
            }
            Op::Continue if !in_loop() => {
                self.reject_outside(Bracket::Loop, span, "`&CONT` outside a loop", loop_hint)
            }
            Op::Parameter(_) if self.name.is_none() => {
                let hint = "only a macro has parameters; from Mouse-83 on, `\\` is the remainder";
                self.reject(span, "`%` in the main program", hint)
            }
            Op::Return if self.name.is_none() => {
                self.reject(span, "`@` in the main program", "`$` stops the program")
            }
            Op::Return if brackets().any(|bracket| bracket == Bracket::Call) => {
                self.reject(span, "`@` inside a parameter", "a parameter ends at its `,` or `;`")
            }
            op => Some(op),
        }
    }

    /// Whether this closer ends the innermost bracket, rightly or after an error.
    fn closes(&mut self, bracket: Bracket, span: Span) -> bool {
        let (name, closer) = bracket.name_and_closer();
        let is_closed = |&(open, _): &(Bracket, _)| open.name_and_closer().1 == closer;
        let index = self.open.iter().rposition(is_closed);
        if index.is_none_or(|index| index + 1 < self.open.len())
            && self.excused.pop_if(|excused| excused.name_and_closer().1 == closer).is_some()
        {
            return false;
        }
        let Some(index) = index else {
            self.diagnostics.push(match bracket {
                Bracket::If => Diagnostic::warning(span, "stray `]` is ignored"),
                _ => Diagnostic::error(span, format!("stray `{closer}`"))
                    .with_hint(format!("no {name} is open here")),
            });
            return false;
        };
        if let [_, .., (inner, opener)] = self.open[index..] {
            let (inner_name, inner_closer) = inner.name_and_closer();
            let message = format!("brackets cross: `{closer}` where `{inner_closer}` is due");
            let label = format!("this {inner_name} is still open");
            self.diagnostics.push(Diagnostic::error(span, message).with_related(opener, label));
            self.excused.push(inner);
            self.lexer.rewind(span);
        }
        true
    }

    fn report_unclosed(&mut self, end: Span) {
        // An open string has swallowed whatever closers there are.
        let innermost = self.open.last().filter(|_| self.unfinished != Some(Unfinished::String));
        let Some(&(bracket, opener)) = innermost else { return };
        let (name, closer) = bracket.name_and_closer();
        let mut diagnostic = Diagnostic::error(opener, format!("unclosed {name}"));
        if end.start != end.end {
            diagnostic = diagnostic.with_related(end, "still open at this definition");
        }
        self.diagnostics.push(diagnostic.with_hint(format!("close it with `{closer}`")));
        self.unfinished.get_or_insert(Unfinished::Brackets(self.open.len()));
    }

    /// Reports only the first of the faults that one missing opener causes.
    fn reject_outside(
        &mut self,
        missing: Bracket,
        span: Span,
        message: &str,
        hint: &str,
    ) -> Option<Op> {
        if self.excused.last() != Some(&missing) {
            self.excused.push(missing);
            self.reject(span, message, hint);
        }
        None
    }

    fn reject_else_in_do_while(&mut self, bar: Span) -> Option<Op> {
        let hint = "only the do-while `( S [ T ) U ]` may cross, and it has no `|`";
        self.reject(bar, "brackets cross around this `|`", hint)
    }

    fn reject(&mut self, span: Span, message: &str, hint: &str) -> Option<Op> {
        self.diagnostics.push(Diagnostic::error(span, message).with_hint(hint));
        None
    }
}
