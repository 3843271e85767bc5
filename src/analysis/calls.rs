//! The call graph, and the closures that a call of a parameter can run.

use std::collections::{BTreeSet, HashSet};

use index_vec::{IndexVec, index_vec};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::ir::*;

pub(crate) struct CallGraph {
    /// Strongly connected components, callees before their callers.
    pub components: Vec<Vec<FunctionId>>,
    cyclic: PerFunction<bool>,
}

impl CallGraph {
    /// Counts a closure as called by the function that makes it. A cycle is then recursion in
    /// the Mouse text, and a for-loop macro that is nested in itself is not.
    pub fn lexical(program: &Program) -> Self {
        let mut edges = Vec::new();
        for id in program.ids() {
            each_reference(&program[id], |callee, _| edges.push((id.index(), callee.index())));
        }
        Self::new(program, edges)
    }

    /// Counts a closure as called wherever it can be run. Without a cycle here, the native stack
    /// is shallow.
    pub fn dynamic(program: &Program) -> Self {
        let (mut edges, node) = (Vec::new(), |slot: SlotId| program.functions.len() + slot.index());
        for id in program.ids() {
            each_call(&program[id], |call| {
                let callee = match &call.callee {
                    Callee::Direct(callee) => Some(callee.index()),
                    Callee::Closure(closure) => closure.ty.slot().map(node),
                };
                edges.extend(callee.map(|callee| (id.index(), callee)));
            });
        }
        for (slot, closures) in closures_by_slot(program).iter_enumerated() {
            edges.extend(closures.iter().map(|id| (node(slot), id.index())));
        }
        Self::new(program, edges)
    }

    /// The nodes are the functions, and then the slots.
    fn new(program: &Program, edges: Vec<(usize, usize)>) -> Self {
        let (count, mut graph) = (program.functions.len(), DiGraph::<(), ()>::new());
        (0..count + program.slots.len()).for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(
            edges.iter().map(|&(from, to)| (NodeIndex::new(from), NodeIndex::new(to))),
        );
        let (mut components, mut cyclic) = (Vec::new(), index_vec![false; count]);
        for nodes in kosaraju_scc(&graph) {
            let members = nodes.iter().filter(|node| node.index() < count);
            let members: Vec<_> = members.map(|node| FunctionId::new(node.index())).collect();
            let is_cycle = nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]);
            members.iter().for_each(|&id| cyclic[id] = is_cycle);
            components.push(members);
        }
        Self { components, cyclic }
    }

    pub fn is_cyclic(&self, id: FunctionId) -> bool {
        self.cyclic[id]
    }

    pub fn callees_first(&self) -> impl DoubleEndedIterator<Item = FunctionId> {
        self.components.iter().flatten().copied()
    }

    /// Updates every function, callees first, until no update reports a change.
    pub fn solve(&self, mut update: impl FnMut(FunctionId) -> bool) {
        while self.callees_first().map(&mut update).filter(|&changed| changed).count() > 0 {}
    }
}

/// Thins out a set of functions that meets every cycle of the lexical graph, so that it still does.
/// Where a recursion is entered from outside is the last to go. One that takes code stays.
pub(crate) fn keep_one_in_each_cycle(
    program: &Program,
    graph: &CallGraph,
    kept: &mut PerFunction<bool>,
) {
    let mut callees = program.per_function(|_| Vec::new());
    let mut is_entered = program.per_function(|_| false);
    for id in program.ids() {
        each_reference(&program[id], |callee, _| callees[id].push(callee));
        callees[id].iter().for_each(|&callee| is_entered[callee] |= !graph.is_cyclic(id));
    }
    let takes_code = |id: FunctionId| program[id].closure_parameters().next().is_some();
    let mut candidates: Vec<_> = program.ids().filter(|&id| kept[id] && !takes_code(id)).collect();
    candidates.sort_by_key(|&id| is_entered[id]);
    for id in candidates {
        let (mut pending, mut seen) = (callees[id].clone(), HashSet::new());
        while let Some(next) = pending.pop() {
            if seen.insert(next) && !kept[next] {
                pending.extend(&callees[next]);
            }
        }
        kept[id] = seen.contains(&id);
    }
}

pub(crate) fn each_call<'a>(function: &'a Function, mut visit: impl FnMut(&'a Call)) {
    walk_ops(&function.body, &mut |op| op.call().into_iter().for_each(&mut visit));
}

pub(crate) fn each_closure(function: &Function, mut visit: impl FnMut(FunctionId)) {
    walk_exprs(&function.body, &mut |expr| {
        if let Kind::Closure(id, _) = expr.kind {
            visit(id);
        }
    });
}

/// Visits every direct call and every closure, with the arguments that it supplies.
pub(crate) fn each_reference<'a>(
    function: &'a Function,
    mut visit: impl FnMut(FunctionId, &'a [Expr]),
) {
    each_call(function, |call| {
        call.function().into_iter().for_each(|id| visit(id, &call.arguments))
    });
    walk_exprs(&function.body, &mut |expr| {
        if let Kind::Closure(id, captured) = &expr.kind {
            visit(*id, captured);
        }
    });
}

/// For use before calls are nested in expressions.
pub(crate) fn each_reference_mut(
    program: &mut Program,
    mut visit: impl FnMut(&mut FunctionId, &mut Vec<Expr>),
) {
    for function in &mut program.functions {
        walk_exprs_mut(&mut function.body, &mut |expr| {
            if let Kind::Closure(id, captured) = &mut expr.kind {
                visit(id, captured);
            }
        });
        walk_mut(&mut function.body, &mut |statement| {
            if let Op::Call(Call { callee: Callee::Direct(id), arguments, .. }) = &mut statement.op
            {
                visit(id, arguments);
            }
        });
    }
}

/// For each function, whether a closure is made of it.
pub(crate) fn made_into_closures(program: &Program) -> PerFunction<bool> {
    let mut made = program.per_function(|_| false);
    program.functions.iter().for_each(|function| each_closure(function, |id| made[id] = true));
    made
}

/// The closures that each slot can hold: those made for it, and those handed on from other slots.
pub(crate) fn closures_by_slot(program: &Program) -> IndexVec<SlotId, BTreeSet<FunctionId>> {
    let (mut held, mut handed) =
        (index_vec![BTreeSet::new(); program.slots.len()], BTreeSet::new());
    for function in program.functions.iter().filter(|_| !program.slots.is_empty()) {
        walk_exprs(&function.body, &mut |expr| {
            if let (Kind::Closure(id, _), Some(slot)) = (&expr.kind, expr.ty.slot()) {
                held[slot].insert(*id);
            }
        });
        each_reference(function, |id, arguments| {
            let slots = program[id].parameters.iter().map(|&var| program[id][var].ty.slot());
            handed.extend(
                arguments.iter().zip(slots).filter_map(|(from, to)| from.ty.slot().zip(to)),
            );
        });
    }
    let mut hand_on = |&&(from, to): &&(SlotId, SlotId)| {
        let new = &held[from] - &held[to];
        held[to].extend(&new);
        !new.is_empty()
    };
    while handed.iter().filter(&mut hand_on).count() > 0 {}
    held
}

/// How often the closure in each variable is run where it stands.
pub(crate) fn runs(function: &Function) -> IndexVec<Var, u32> {
    let mut runs = index_vec![0; function.variables.len()];
    each_call(function, |call| {
        call.closure().and_then(Expr::as_var).into_iter().for_each(|var| runs[var] += 1);
    });
    runs
}

/// For each variable, whether anything is done with it but to run it.
pub(crate) fn handed_on(function: &Function) -> IndexVec<Var, bool> {
    let counts = function.read_counts().into_iter().zip(runs(function));
    counts.map(|(reads, runs)| reads > runs).collect()
}
