//! One variable taken for two, and two taken for one.

use std::collections::{BTreeMap, BTreeSet};

use super::operands::{Argument, Operations, Place};
use super::subject::Subject;
use super::variables::Accesses;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{self, Node, Op};

/// Variables that are read in place of another with the same letter.
pub(super) fn unset(
    subject: Subject,
    operations: &Operations,
    accesses: &Accesses,
) -> Vec<Diagnostic> {
    let mut found = unset_locals(subject);
    let stored = &accesses.stored;
    if stored.any_computed || !stored.numbers.is_empty() || subject.is_library() {
        return found;
    }
    let mut locals = BTreeMap::new();
    for (_, _, address) in operations.stores() {
        if let Some((variable, Place::Variable(Some(owner), index))) = operations.letter(address) {
            locals.entry(index).or_insert((variable.letter, owner, address));
        }
    }
    for fetch in operations.all.iter().filter(|each| matches!(each.node.op, Op::Fetch)) {
        let address = fetch.operands[1];
        if let Some((global, place @ Place::Variable(None, index))) = operations.letter(address)
            && !stored.letters.contains(&place)
            && let Some((local, owner, Some(store))) = locals.remove(&index)
            // A local that its macro reads is there for its own sake.
            && !accesses.fetched.letters.contains(&Place::Variable(Some(owner), index))
            && let Some(address) = address
        {
            let message = format!("global variable `{}` is read but never written", global.letter);
            let hint = match subject.dialect.upper_case_is_global {
                true => "in a macro, upper case is global and lower case is local",
                false => "leave the result on the stack, or use upper case in 83-cpm or 2002",
            };
            let label = format!("this `{local}` is local to macro {owner}");
            let warning = Diagnostic::warning(operations[address].node.span, message);
            found.push(warning.with_related(operations[store].node.span, label).with_hint(hint));
        }
    }
    found
}

/// Locals whose first use is a fetch, when the main program or the macro has a global of that letter.
fn unset_locals(subject: Subject) -> Vec<Diagnostic> {
    let globals_in = |body| {
        let mut indices = BTreeSet::new();
        ast::walk(body, &mut |node| match node.op {
            Op::Variable(variable) if variable.global => _ = indices.insert(variable.index()),
            _ => {}
        });
        indices
    };
    let (in_main, mut found) = (globals_in(&subject.ast.main), Vec::new());
    for (_, definition) in subject.macros() {
        let globals = &in_main | &globals_in(&definition.body);
        let (mut nodes, mut mentioned) = (Vec::new(), BTreeSet::new());
        ast::walk(&definition.body, &mut |node| nodes.push(node));
        for pair in nodes.windows(2) {
            let Op::Variable(variable) = pair[0].op else { continue };
            // In 79 the address comes first: `N N. 1 + =`.
            let is_target = matches!(pair[1].op, Op::Variable(next) if next == variable);
            let is_first = !variable.global && !is_target && mentioned.insert(variable.index());
            if is_first && matches!(pair[1].op, Op::Fetch) && globals.contains(&variable.index()) {
                let message =
                    format!("local variable `{}` is read before it is written", variable.letter);
                let hint = match subject.dialect.upper_case_is_global {
                    true => "in a macro, upper case is global and lower case is local",
                    false => {
                        "it is not the main program's: pass that as a parameter, or use upper case in 83-cpm or 2002"
                    }
                };
                found.push(Diagnostic::warning(pair[0].span, message).with_hint(hint));
            }
        }
    }
    found
}

/// `n` and `N`, where they are one variable, and one body both stores and fetches each.
pub(super) fn both_cases(operations: &Operations) -> Vec<Diagnostic> {
    let mut first_uses = BTreeMap::<_, [[Option<usize>; 2]; 2]>::new();
    for access in operations.all.iter().filter(|it| matches!(it.node.op, Op::Fetch | Op::Store(_)))
    {
        let address = access.operands[1];
        let Some((variable, place)) = operations.letter(address) else { continue };
        let by_case = first_uses.entry((access.owner, place)).or_default();
        let [store, fetch] = &mut by_case[usize::from(variable.letter.is_ascii_uppercase())];
        let first = if matches!(access.node.op, Op::Fetch) { fetch } else { store };
        *first = first.or(address);
    }
    let slip = |uses: [[Option<usize>; 2]; 2]| {
        let [[Some(lower), Some(_)], [Some(upper), Some(_)]] = uses else { return None };
        let [earlier, later] = [lower.min(upper), lower.max(upper)];
        let [(other, _), (this, _)] =
            [operations.letter(Some(earlier))?, operations.letter(Some(later))?];
        let message = format!("`{}` and `{}` are one variable here", this.letter, other.letter);
        let warning = Diagnostic::warning(operations[later].node.span, message)
            .with_related(operations[earlier].node.span, "this stores there too");
        Some(warning.with_hint("give one of them another letter"))
    };
    first_uses.into_values().filter_map(slip).collect()
}

/// `1% N: #F,N. 1 -; N.`, where `N` is global, so that the inner call has replaced it.
pub(super) fn globals_across_recursion(
    subject: Subject,
    operations: &Operations,
) -> Vec<Diagnostic> {
    if !subject.dialect.upper_case_is_global {
        return Vec::new();
    }
    let changes = |&&Argument { call, place, value }: &&Argument| {
        matches!(place, Place::Parameter(name, _) if operations[call].owner == Some(name))
            && value.is_some_and(|id| matches!(operations[id].node.op, Op::Arithmetic(..)))
    };
    let changing: BTreeSet<_> =
        operations.arguments.iter().filter(changes).map(|each| each.place).collect();
    // A macro that stores there twice may be putting the value back.
    let mut copies = BTreeMap::new();
    for (store, value, address) in operations.stores() {
        if let Some((_, Place::Variable(None, index))) = operations.letter(address) {
            let is_copy = operations.read_from(value).is_some_and(|it| changing.contains(&it));
            copies.entry((store.owner, index)).and_modify(|only| *only = false).or_insert(is_copy);
        }
    }
    let mut found = Vec::new();
    subject.each_block(|owner, block| {
        let recurses = |node: &Node| matches!(node.op, Op::Call(name, _) if owner == Some(name));
        let Some(call) = block.iter().position(recurses) else { return };
        let rest = &block[call + 1..];
        let inner = rest.iter().flat_map(|node| node.op.blocks()).flat_map(|it| it.windows(2));
        for pair in rest.windows(2).chain(inner) {
            if let (Op::Variable(variable), Op::Fetch) = (&pair[0].op, &pair[1].op)
                && variable.global
                && copies.remove(&(owner, variable.index())) == Some(true)
            {
                let message =
                    format!("`{}` is global, so the recursion has overwritten it", variable.letter);
                let warning = Diagnostic::warning(pair[0].span, message)
                    .with_related(block[call].span, "this call stores its own parameter there");
                found.push(warning.with_hint("in a macro, lower case is local to each call"));
            }
        }
    });
    found
}
