//! Makes a copy of a function for the closures that a call gives it, so that the copy calls their code
//! directly. What the closures captured becomes extra arguments.
//!
//! ```text
//! r(code{x})  with  fn r(p1) { p1() }    →    r_2(x)  with  fn r_2(x) { code(x) }
//! ```
//!
//! A copy does what the original does with those closures. When the budget runs out, calls keep
//! passing closures, which is always right.

use std::collections::HashMap;

use super::expand::bind_closures;
use crate::analysis::calls::CallGraph;
use crate::ir::*;

const LARGEST_PATTERN: usize = 24;
/// Enough for the six orders in which a recursion can hand on three parameters.
const MOST_RECURSIVE_COPIES: usize = 8;

/// What is known of an argument.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Pattern {
    Unknown,
    Closure(FunctionId, Type, Vec<Pattern>),
}

impl Pattern {
    fn of(argument: &Expr) -> Self {
        match &argument.kind {
            Kind::Closure(id, captured) => {
                Self::Closure(*id, argument.ty, captured.iter().map(Self::of).collect())
            }
            _ => Self::Unknown,
        }
    }
}

pub(super) fn run(program: &mut Program) -> bool {
    if program.slots.is_empty() {
        return false;
    }
    let graph = CallGraph::lexical(program);
    let is_recursive = |id| graph.is_cyclic(id) && matches!(program[id].origin, Origin::Macro(_));
    let mut specialiser = Specialiser {
        originals: program.functions.clone(),
        recursive: program.ids().map(is_recursive).collect(),
        copies: HashMap::new(),
        copy_counts: program.per_function(|_| 0),
        budget: 3000 + 2 * program.size(),
    };
    // Copies are appended, and so have their own calls specialised in turn.
    let mut next = Program::MAIN;
    while let Some(function) = program.functions.get_mut(next) {
        let mut body = std::mem::take(&mut function.body);
        walk_mut(&mut body, &mut |statement| {
            if let Op::Call(call) = &mut statement.op {
                specialiser.call(call, program);
            }
        });
        program.functions[next].body = body;
        next += 1;
    }
    true
}

struct Specialiser {
    originals: PerFunction<Function>,
    recursive: PerFunction<bool>,
    copies: HashMap<(FunctionId, Vec<Pattern>), FunctionId>,
    copy_counts: PerFunction<usize>,
    budget: usize,
}

impl Specialiser {
    fn call(&mut self, call: &mut Call, program: &mut Program) {
        let Callee::Direct(callee) = call.callee else { return };
        let recursive = self.recursive[callee];
        let usable = |argument: &Expr| {
            argument.size() <= LARGEST_PATTERN && !(recursive && contains_itself(argument))
        };
        let pattern =
            |argument| if usable(argument) { Pattern::of(argument) } else { Pattern::Unknown };
        let patterns: Vec<_> = call.arguments.iter().map(pattern).collect();
        if patterns.iter().all(|pattern| *pattern == Pattern::Unknown) {
            return;
        }
        let key = (callee, patterns);
        if !self.copies.contains_key(&key) {
            let cost = size(&self.originals[callee].body);
            if cost > self.budget || recursive && self.copy_counts[callee] == MOST_RECURSIVE_COPIES
            {
                return;
            }
            self.budget -= cost;
            self.copy_counts[callee] += 1;
            let copy = program.functions.push(self.copy(callee, &key.1));
            self.copies.insert(key.clone(), copy);
        }
        call.callee = Callee::Direct(self.copies[&key]);
        for (argument, pattern) in std::mem::take(&mut call.arguments).into_iter().zip(&key.1) {
            collect_unknowns(argument, pattern, &mut call.arguments);
        }
    }

    fn copy(&self, id: FunctionId, patterns: &[Pattern]) -> Function {
        let mut copy = self.originals[id].clone();
        let mut known = HashMap::new();
        for (var, pattern) in std::mem::take(&mut copy.parameters).into_iter().zip(patterns) {
            match pattern {
                Pattern::Unknown => copy.parameters.push(var),
                closure => _ = known.insert(var, self.rebuild(closure, copy[var], &mut copy)),
            }
        }
        bind_closures(&mut copy.body, &known);
        copy
    }

    /// The closure that `pattern` describes, capturing new parameters of `copy`.
    fn rebuild(&self, pattern: &Pattern, variable: Variable, copy: &mut Function) -> Expr {
        let Pattern::Closure(id, ty, captured) = pattern else {
            let var = copy.declare(variable.ty, variable.role);
            copy.parameters.push(var);
            return copy.read(var);
        };
        let code = &self.originals[*id];
        let captured = captured
            .iter()
            .zip(&code.parameters)
            .map(|(inner, &var)| self.rebuild(inner, code[var], copy));
        Expr::new(Kind::Closure(*id, captured.collect()), *ty)
    }
}

/// A chain that grows with each level of a recursion would need a copy for each level.
fn contains_itself(argument: &Expr) -> bool {
    argument.any(&|outer| {
        let Kind::Closure(id, captured) = &outer.kind else { return false };
        captured.iter().any(|each| {
            each.any(&|inner| matches!(inner.kind, Kind::Closure(other, _) if other == *id))
        })
    })
}

fn collect_unknowns(argument: Expr, pattern: &Pattern, unknowns: &mut Vec<Expr>) {
    match (pattern, argument) {
        (Pattern::Closure(_, _, patterns), Expr { kind: Kind::Closure(_, captured), .. }) => {
            captured
                .into_iter()
                .zip(patterns)
                .for_each(|(inner, pattern)| collect_unknowns(inner, pattern, unknowns));
        }
        (_, argument) => unknowns.push(argument),
    }
}
