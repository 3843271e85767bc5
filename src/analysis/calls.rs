//! The call graph.

use std::collections::HashSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::ir::{
    Call, Callee, Expr, Function, FunctionId, Kind, Op, Program, Type, walk, walk_exprs,
};

pub(crate) struct CallGraph {
    /// Strongly connected components, callees before their callers.
    pub components: Vec<Vec<FunctionId>>,
    cyclic: Vec<bool>,
}

impl CallGraph {
    /// Counts a closure as called by the function that makes it. A cycle is then recursion in
    /// the Mouse text, and a for-loop macro nested in itself is not.
    pub fn lexical(program: &Program) -> Self {
        Self::new(program, false)
    }

    /// Counts every closure as called wherever any closure is. Without a cycle here, the native
    /// stack is shallow.
    pub fn dynamic(program: &Program) -> Self {
        Self::new(program, true)
    }

    fn new(program: &Program, dynamic: bool) -> Self {
        let count = program.functions.len();
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<NodeIndex> = (0..=count).map(|_| graph.add_node(())).collect();
        let any_closure = nodes[count];
        let mut cyclic = vec![false; count];
        for id in program.ids() {
            each_call(&program[id], |call| match call.callee {
                Callee::Direct(callee) => {
                    cyclic[id.0] |= callee == id;
                    graph.add_edge(nodes[id.0], nodes[callee.0], ());
                }
                Callee::Closure(_) => _ = graph.add_edge(nodes[id.0], any_closure, ()),
            });
            let runner = if dynamic { any_closure } else { nodes[id.0] };
            each_closure(&program[id], |made| _ = graph.add_edge(runner, nodes[made.0], ()));
        }
        let mut components = Vec::new();
        for component in kosaraju_scc(&graph) {
            let members = component.iter().filter(|&&node| node != any_closure);
            let members: Vec<_> = members.map(|node| FunctionId(node.index())).collect();
            members.iter().for_each(|id| cyclic[id.0] |= component.len() > 1);
            components.push(members);
        }
        Self { components, cyclic }
    }

    pub fn is_cyclic(&self, id: FunctionId) -> bool {
        self.cyclic[id.0]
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
pub(crate) fn keep_one_in_each_cycle(program: &Program, graph: &CallGraph, kept: &mut [bool]) {
    let (mut callees, mut is_entered) = (vec![Vec::new(); kept.len()], vec![false; kept.len()]);
    for id in program.ids() {
        each_call(&program[id], |call| callees[id.0].extend(call.callee.direct()));
        each_closure(&program[id], |made| callees[id.0].push(made));
        callees[id.0].iter().for_each(|callee| is_entered[callee.0] |= !graph.is_cyclic(id));
    }
    let takes_code = |each: &Function| {
        each.parameters.iter().any(|&var| matches!(each[var].ty, Type::Closure(_)))
    };
    let mut candidates: Vec<_> =
        program.ids().filter(|&id| kept[id.0] && !takes_code(&program[id])).collect();
    candidates.sort_by_key(|id| is_entered[id.0]);
    for id in candidates {
        let (mut pending, mut seen) = (callees[id.0].clone(), HashSet::new());
        while let Some(next) = pending.pop() {
            if seen.insert(next) && !kept[next.0] {
                pending.extend(&callees[next.0]);
            }
        }
        kept[id.0] = seen.contains(&id);
    }
}

pub(crate) fn each_call<'a>(function: &'a Function, mut visit: impl FnMut(&'a Call)) {
    walk(&function.body, &mut |statement| {
        if let Op::Call(call) = &statement.op {
            visit(call);
        }
    });
}

pub(crate) fn each_closure(function: &Function, mut visit: impl FnMut(FunctionId)) {
    walk_exprs(&function.body, &mut |expr| {
        if let Kind::Closure(id, _) = expr.kind {
            visit(id);
        }
    });
}

/// For each function, whether a closure is made of it.
pub(crate) fn made_into_closures(program: &Program) -> Vec<bool> {
    let mut made = vec![false; program.functions.len()];
    for function in &program.functions {
        each_closure(function, |id| made[id.0] = true);
    }
    made
}

/// How often the closure in each variable is run where it stands.
pub(crate) fn runs(function: &Function) -> Vec<u32> {
    let mut runs = vec![0; function.variables.len()];
    each_call(function, |call| {
        if let Callee::Closure(Expr { kind: Kind::Var(var), .. }) = call.callee {
            runs[var.index()] += 1;
        }
    });
    runs
}

/// For each variable, whether anything is done with it but to run it.
pub(crate) fn handed_on(function: &Function) -> Vec<bool> {
    function
        .read_counts()
        .into_iter()
        .zip(runs(function))
        .map(|(reads, runs)| reads > runs)
        .collect()
}
