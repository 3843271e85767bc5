//! Reports a stack that does not balance, and blames a spelling for it where one fits.

use std::collections::{BTreeMap, BTreeSet};

use super::parameters::{Parameters, how_to_run};
use super::spellings::{Spelling, long_heading};
use super::stack::{Finding, StackFacts};
use super::subject::{Subject, between};
use crate::diagnostic::Diagnostic;
use crate::operators::{Arithmetic, Comparison};
use crate::syntax::Span;
use crate::syntax::ast::{self, Macro, Node, Op};
use crate::words::{Meaning, Part};

/// A spelling in the program, which may be meant.
struct Suspect<'a> {
    spelling: Spelling,
    nodes: &'a [Node],
    /// With the `.` or `:` after a name.
    word: Span,
    /// With the few nodes before it, whose values a surplus would bury.
    vicinity: Span,
    /// What comes before it may leave an address.
    follows_address: bool,
}

/// Dense code counts as misspelt only if the stack goes wrong at that very place. A spelling that
/// stands alone, between blanks, is also blamed for a fault of its kind elsewhere.
pub(super) fn misspellings(subject: Subject, stack: &StackFacts) -> Vec<Diagnostic> {
    let has_surplus = stack.unused.iter().any(|each| !is_shuffle(each.node));
    let is_wasteful = |span| within(&stack.unused, span).iter().any(|each| is_computed(each.node));
    let suspects = suspects(subject);
    let variables = names_used_as_variables(subject, &suspects);

    let (mut found, mut named) = (Vec::new(), BTreeSet::new());
    for Suspect { spelling, nodes, word, vicinity, follows_address } in suspects {
        let is_alone = subject.starts_word(word) && subject.ends_word(word);
        let span = between(nodes[0].span, nodes[nodes.len() - 1].span);
        let is_here = match spelling.leaves_too_much() {
            true => is_wasteful(vicinity),
            false => {
                [&stack.underflows, &stack.starved].iter().any(|it| !within(it, span).is_empty())
            }
        };
        let underflow = stack.underflows.first().filter(|_| !spelling.leaves_too_much());
        let is_elsewhere = underflow.is_some() || spelling.leaves_too_much() && has_surplus;
        // `.5` leaves as many values as `0.5`, so the evidence is what it fetches from.
        let is_stray_fetch = spelling == Spelling::BareFraction && !follows_address;
        let is_slip = is_here
            || is_alone && (is_elsewhere || is_stray_fetch)
            || variables.contains(subject.text(span));
        // Once is enough for each name. Mouse-2002 reads the `.` of `X1.` as part of the number.
        let name = subject.text(span).strip_suffix(b".").unwrap_or(subject.text(span));
        if !is_slip || spelling == Spelling::LongName && !named.insert(name) {
            continue;
        }
        found.push(match (spelling.explain(subject, nodes), underflow) {
            // `3 -1` may be meant, so a fix needs more than a fault elsewhere.
            ((warning, _), Some(underflow)) if !is_here && spelling == Spelling::Negative => {
                warning.with_related(underflow.node.span, "the stack runs out here")
            }
            ((warning, Some(meant)), _) => warning.replaceable_by(&meant),
            ((warning, None), _) => warning,
        });
    }

    let heading = |(_, definition): (_, &Macro)| {
        let name = subject.name_at(definition.span);
        let span = Span { end: definition.span.end + name.len() as u32 - 1, ..definition.span };
        let is_title = definition
            .title
            .as_ref()
            .is_some_and(|title| name.eq_ignore_ascii_case(title.as_bytes()));
        let is_slip = match (name.len(), subject.ends_word(span)) {
            (1, _) => false,
            (2, false) => is_wasteful(span),
            (_, false) => is_wasteful(span) || is_title,
            (length, true) => has_surplus || is_title || length > 3,
        };
        // Mouse-79 ignores lower case, and the parser has said so.
        let is_code = definition.body[0].span.start == definition.span.end;
        (is_slip && is_code).then(|| long_heading(subject, definition, span))
    };
    found.extend(subject.macros().filter_map(heading));
    found
}

/// In source order.
fn suspects(subject: Subject<'_>) -> Vec<Suspect<'_>> {
    const BURIED: usize = 4;
    let mut found = Vec::new();
    subject.each_block(|owner, block| {
        let heading_end = owner.map_or(0, |name| {
            let span = subject.ast.macros[&name].span;
            span.end + subject.name_at(span).len() as u32 - 1
        });
        let mut index = block.partition_point(|node| node.span.start < heading_end);
        while index < block.len() {
            let Some((spelling, count)) = Spelling::at_start(subject, &block[index..]) else {
                index += 1;
                continue;
            };
            let nodes = &block[index..index + count];
            let mut word = between(nodes[0].span, nodes[count - 1].span);
            let vicinity = between(block[index.saturating_sub(BURIED)].span, word);
            let follows_address = block[..index].last().is_none_or(may_leave_address);
            if let Op::Character(b' ') = nodes[count - 1].op {
                word.end -= 1;
            }
            index += count;
            if let Some(Node { op: Op::Fetch | Op::Store(_), span }) = block.get(index)
                && (spelling, span.start) == (Spelling::LongName, word.end)
            {
                word.end = span.end;
            }
            found.push(Suspect { spelling, nodes, word, vicinity, follows_address });
        }
    });
    found.sort_by_key(|suspect| suspect.word.start);
    found
}

/// One who writes with blanks follows a pointer as `P..` or `P. .`, and not as `P. .5`.
fn may_leave_address(node: &Node) -> bool {
    match node.op {
        Op::Real(number) => number.fract() == 0.0,
        Op::Arithmetic(operator, _) => matches!(operator, Arithmetic::Add | Arithmetic::Subtract),
        Op::Fetch | Op::ReadNumber => false,
        _ => true,
    }
}

/// The words of three letters or more that are both stored to and fetched. They need no evidence.
fn names_used_as_variables<'a>(subject: Subject<'a>, suspects: &[Suspect]) -> BTreeSet<&'a [u8]> {
    let words = suspects.iter().filter(|each| each.spelling == Spelling::LongName);
    let words: BTreeSet<_> = words.map(|each| subject.text(each.word)).collect();
    let stored = words.iter().filter_map(|word| word.strip_suffix(b":"));
    stored.filter(|name| name.len() > 2 && words.contains(&[*name, b"."].concat()[..])).collect()
}

fn within<'f, 'a>(findings: &'f [Finding<'a>], span: Span) -> &'f [Finding<'a>] {
    let [start, end] = [span.start, span.end]
        .map(|offset| findings.partition_point(|each| each.node.span.start < offset));
    &findings[start..end]
}

fn is_shuffle(node: &Node) -> bool {
    matches!(node.op, Op::Word(word) if matches!(word.meaning, Meaning::Shuffle { .. }))
}

/// Whether its value is the only reason to write it. A read or a call may be there for its effect.
fn is_computed(node: &Node) -> bool {
    use Op::*;
    match node.op {
        Integer(_) | Real(_) | Character(_) | Variable(_) => true,
        Fetch | Arithmetic(..) | Compare(_) | Negate => true,
        Word(word) => match word.meaning {
            Meaning::Routines(all) => all[0].0.arity > 0 && !all[0].0.parts.contains(&Part::Files),
            _ => !is_shuffle(node),
        },
        _ => false,
    }
}

pub(super) fn underflows(
    subject: Subject,
    stack: &StackFacts,
    parameters: &Parameters,
) -> Vec<Diagnostic> {
    // A call is blamed only if the operator cannot be, because other calls give it enough.
    let is_call = |each: &&Finding| matches!(each.node.op, Op::Call(..));
    let only_calls = stack.underflows.iter().all(|each| is_call(&each));
    let warning = |&Finding { node, owner, .. }: &Finding| {
        let previous = subject.source.text()[..node.span.start as usize].trim_ascii_end().last();
        let is_79 = subject.dialect.original_syntax;
        let hint = match node.op {
            _ if owner.is_some_and(|name| parameters.are_ignored_by(name)) => how_to_run(subject),
            Op::Compare(_) | Op::PrintByte if previous == Some(&b'"') => {
                "a string is printed, never pushed; `'y` pushes the code of a character".to_owned()
            }
            Op::If(..) if previous == Some(&b']') && !is_79 => {
                "a test with two branches is written `[ ... | ... ]`".to_owned()
            }
            Op::If(..) | Op::BreakUnless if previous == Some(&b'=') && is_79 => {
                "in Mouse-79 `=` stores; to compare, subtract and test for above 0".to_owned()
            }
            Op::Fetch => "the address comes first, as in `X.`".to_owned(),
            Op::Negate => "the number comes first, as in `5_`".to_owned(),
            Op::Store(_) => format!("a store is written `{}`", subject.store("7", 'X')),
            Op::Compare(Comparison::Equal) => {
                "`=` compares the two values before it; a store is written `7 X:`".to_owned()
            }
            Op::Arithmetic(..) | Op::Compare(_) => {
                format!("both operands come first, as in `X. 2 {}`", subject.quote(node.span))
            }
            Op::If(..) | Op::While | Op::BreakUnless => {
                format!("the condition comes first, as in `X. {}`", subject.quote(node.span))
            }
            Op::PrintNumber | Op::PrintByte => {
                "it prints the value before it; a line break is written `\"!\"`".to_owned()
            }
            _ => "it takes more values than the program has pushed".to_owned(),
        };
        Diagnostic::warning(node.span, "stack underflow whenever this is reached").with_hint(hint)
    };
    stack.underflows.iter().filter(|each| only_calls || !is_call(each)).map(warning).collect()
}

/// The last on each line. A macro's result may be ignored, a character may be there for show, and
/// the numbers that a program starts with may be spares.
pub(super) fn unused_values(subject: Subject, stack: &StackFacts) -> Vec<Diagnostic> {
    let spares = subject.ast.main.iter().take_while(|node| node.op.literal().is_some());
    let start = spares.last().map_or(0, |node| node.span.end);
    let is_waste = |each: &&Finding| match each.node.op {
        _ if each.is_result || each.node.span.start < start => false,
        Op::Character(_) => false,
        Op::Parameter(_) => true,
        _ => is_computed(each.node),
    };
    let by_line: BTreeMap<_, _> = stack
        .unused
        .iter()
        .filter(is_waste)
        .map(|each| (each.node.span.at.line, each.node))
        .collect();
    let warning = |node: &Node| {
        let hint = match node.op {
            Op::Variable(ast::Variable { letter, .. }) => format!(
                "a letter pushes an address: `{letter}.` fetches from it, and `{}` stores there",
                subject.store("7", letter)
            ),
            Op::Compare(Comparison::Equal) => "`=` compares; a store is written `7 X:`".to_owned(),
            _ => "a value stays on the stack until something takes it; `!` prints it".to_owned(),
        };
        Diagnostic::warning(node.span, "this value is never used").with_hint(hint)
    };
    by_line.into_values().map(warning).collect()
}
