//! Joins parsed bodies into a program: which definition wins, which macros can be called, and
//! so which faults are errors.

use std::collections::{BTreeMap, BTreeSet};

use super::ast::{Ast, Block, Macro, MacroName, Op, walk};
use super::comments;
use super::dialect::{Dialect, Properties};
use super::lexer::{Lexeme, Lexer};
use super::parser::{Body, parse_bodies};
use super::source::{Source, Span};
use super::unfinished::Unfinished;
use crate::diagnostic::{Diagnostic, Severity};

pub(crate) struct Parsed {
    /// Except in a draft, it holds only macros that are free of errors, and whose callees are.
    pub ast: Ast,
    pub diagnostics: Vec<Diagnostic>,
    /// The text ended inside a bracket or a string, so more of it could make it right.
    pub unfinished: Option<Unfinished>,
    /// The main program, then each macro that is called or ends in `@`, faulty or not. Other
    /// "macros" are likely to be prose with a `$` in it.
    pub outline: Vec<Section>,
    pub comments: Vec<Span>,
    /// The macros that have errors.
    pub faulty: BTreeSet<MacroName>,
}

/// Where one body lies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Section {
    /// With the `$X`; `None` for the main program.
    pub name: Option<(MacroName, Span)>,
    pub code: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    WholeProgram,
    /// An entry of the REPL: other entries may call its macros, and define those it calls.
    Fragment,
    /// One that is being edited: every macro counts, with its faults left out.
    Draft,
}

impl Section {
    pub fn lexemes<'a>(
        &self,
        source: &'a Source,
        dialect: Dialect,
    ) -> impl Iterator<Item = (Lexeme, Span)> + use<'a> {
        Lexer::over(source.text(), dialect.properties(), self.code).into_tokens()
    }
}

pub(crate) fn parse(source: &Source, dialect: Dialect, extent: Extent) -> Parsed {
    let dialect = dialect.properties();
    let Properties { reals, origin, .. } = dialect;
    let (main, comment, macros, notes) = Default::default();
    let ast = Ast { main, comment, macros, notes, reals, origin, globals: dialect.globals() };
    let mut parsed = Parsed {
        ast,
        diagnostics: Vec::new(),
        unfinished: None,
        outline: Vec::new(),
        comments: Vec::new(),
        faulty: BTreeSet::new(),
    };
    let (mut bodies, comments) = match parse_bodies(source, dialect) {
        Ok(parsed) => parsed,
        Err(fatal) => return Parsed { diagnostics: vec![fatal], ..parsed },
    };

    let winners = choose_definitions(&mut bodies);
    let callees: Vec<_> = bodies.iter().map(|body| callees_of(body, &winners)).collect();
    let called = reachable(0, &callees);
    // An open string that rejects the program has swallowed whatever definitions follow it.
    let is_cut_off = |&index: &usize| bodies[index].unfinished == Some(Unfinished::String);
    if extent == Extent::Draft || extent == Extent::WholeProgram && !called.iter().any(is_cut_off) {
        bodies.iter_mut().for_each(|body| check_calls(body, dialect, extent, &winners));
    }
    let faulty: Vec<bool> = bodies.iter().map(|body| body.diagnostics.has_error()).collect();

    let titles = titles(&bodies);
    let described = comments::describe(source, &bodies, &comments);

    for (index, (body, mut described)) in bodies.into_iter().zip(described).enumerate() {
        let called = called.contains(&index) || extent == Extent::Fragment;
        parsed.unfinished = body.unfinished.or(parsed.unfinished);
        if called
            || extent == Extent::Draft
            || body.block.last().is_some_and(|node| matches!(node.op, Op::Return))
        {
            parsed.outline.push(Section { name: body.name, code: body.extent });
        }
        let judged = |diagnostic| if called { diagnostic } else { demoted(diagnostic) };
        parsed.diagnostics.extend(body.diagnostics.into_iter().map(judged));
        let Some((name, span)) = body.name else {
            (parsed.ast.main, parsed.ast.comment, parsed.ast.notes) =
                (body.block, described.above, described.inside);
            continue;
        };
        let is_sound = || !reachable(index, &callees).iter().any(|&each| faulty[each]);
        if winners[&name] == index && (extent == Extent::Draft || is_sound()) {
            parsed.faulty.extend(faulty[index].then_some(name));
            let (comment, title) = (described.above, titles.get(&name).cloned());
            parsed.ast.notes.append(&mut described.inside);
            parsed
                .ast
                .macros
                .insert(name, Macro { span, body: body.block, comment, title, called });
        }
    }
    parsed.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    parsed.comments = comments;
    parsed
}

/// The index of the last body with each name.
fn choose_definitions(bodies: &mut [Body]) -> BTreeMap<MacroName, usize> {
    let mut latest = BTreeMap::new();
    for (index, body) in bodies.iter_mut().enumerate() {
        if let Some((name, span)) = body.name
            && let Some((_, earlier)) = latest.insert(name, (index, span))
        {
            let message = format!("macro {name} is defined again; the last definition wins");
            let warning = Diagnostic::warning(span, message);
            body.diagnostics.push(warning.with_related(earlier, "this one is never used"));
        }
    }
    latest.into_iter().map(|(name, (index, _))| (name, index)).collect()
}

/// The indices of the bodies that one calls.
fn callees_of(body: &Body, winners: &BTreeMap<MacroName, usize>) -> Vec<usize> {
    let mut callees = BTreeSet::new();
    walk(&body.block, &mut |node| {
        if let Op::Call(name, _) = node.op {
            callees.extend(winners.get(&name).copied());
        }
    });
    callees.into_iter().collect()
}

/// Reports calls of undefined macros.
fn check_calls(
    body: &mut Body,
    dialect: Properties,
    extent: Extent,
    defined: &BTreeMap<MacroName, usize>,
) {
    walk(&body.block, &mut |node| {
        let Op::Call(name, _) = node.op else { return };
        if defined.contains_key(&name) {
            return;
        }
        let diagnostic = if dialect.original_syntax {
            Diagnostic::warning(node.span, format!("undefined macro {name}; the call does nothing"))
        } else {
            Diagnostic::error(node.span, format!("undefined macro {name}"))
        };
        body.diagnostics.push(diagnostic.with_hint(format!("define it with `${name} ... @`")));
    });
    if dialect.original_syntax || extent == Extent::Draft {
        remove_calls(&mut body.block, defined);
    }
}

fn remove_calls(block: &mut Block, except: &BTreeMap<MacroName, usize>) {
    block.retain(|node| !matches!(node.op, Op::Call(name, _) if !except.contains_key(&name)));
    for node in block {
        node.op.blocks_mut().into_iter().for_each(|inner| remove_calls(inner, except));
    }
}

fn reachable(start: usize, callees: &[Vec<usize>]) -> BTreeSet<usize> {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![start]);
    while let Some(index) = pending.pop() {
        if seen.insert(index) {
            pending.extend(&callees[index]);
        }
    }
    seen
}

fn demoted(mut diagnostic: Diagnostic) -> Diagnostic {
    if diagnostic.severity == Severity::Error {
        diagnostic.severity = Severity::Warning;
        diagnostic.message += " (in a macro that is never called)";
    }
    diagnostic
}

/// For each macro, the name that calls spell most often; of two as common, the longer.
fn titles(bodies: &[Body]) -> BTreeMap<MacroName, String> {
    let mut counts = BTreeMap::new();
    bodies
        .iter()
        .flat_map(|body| &body.titles)
        .for_each(|title| *counts.entry(title).or_insert(0) += 1);
    let mut ranked: Vec<_> = counts.into_iter().collect();
    ranked.sort_by_key(|&((_, title), count)| (count, title.len()));
    ranked.into_iter().map(|(title, _)| title.clone()).collect()
}
