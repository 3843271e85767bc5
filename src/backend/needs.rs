//! What a program needs set up before it runs.

use std::collections::BTreeSet;

use crate::analysis::calls::CallGraph;
use crate::analysis::exposure::each_place;
use crate::ir::{Op, Program, Space, size, walk};
use crate::syntax::ast::FRAME_CELLS;
use crate::words::Part;

pub(super) struct Needs {
    /// How many cells of memory and of the array it can reach.
    pub memory: i64,
    pub array: i64,
    pub parts: BTreeSet<Part>,
    /// For each function, whether it can be active many times over.
    pub recursive: Vec<bool>,
}

impl Needs {
    pub fn of(program: &Program) -> Self {
        let graph = CallGraph::dynamic(program);
        let recursive = program.ids().map(|id| graph.is_cyclic(id)).collect();
        let mut needs = Self { memory: 0, array: 0, parts: BTreeSet::new(), recursive };
        for function in &program.functions {
            walk(&function.body, &mut |statement| {
                each_place(&statement.op, |place| {
                    let cells = if place.space == Space::Memory {
                        &mut needs.memory
                    } else {
                        &mut needs.array
                    };
                    let highest =
                        place.extent(function.frames).high.min(program.layout.cells - 1).max(0);
                    *cells = (*cells).max(highest + 1);
                });
                match statement.op {
                    Op::Push(_) | Op::Pop(_) => _ = needs.parts.insert(Part::Stack),
                    Op::Runtime { routine, .. } => needs.parts.extend(routine.parts),
                    _ => {}
                }
            });
        }
        needs
    }

    pub fn uses(&self, part: Part) -> bool {
        self.parts.contains(&part)
    }

    /// Bytes of native stack for the deepest run, if that is more than any thread has.
    ///
    /// Each active call has a function running, and at most one of its parameters: running a
    /// parameter leaves the call's scope, and nothing can lead back into it.
    pub fn native_stack(&self, program: &Program, bytes_per_node: u64) -> Option<u64> {
        let recursive = program.ids().filter(|id| self.recursive[id.0]);
        let mut sizes: Vec<_> = recursive
            .map(|id| (size(&program[id].body) + program[id].parameters.len()) as u64)
            .collect();
        sizes.sort_unstable();
        // A long macro and a long parameter can each be a function and one of its parts.
        let per_call: u64 =
            sizes.iter().rev().take(4).map(|size| 128 + size * bytes_per_node).sum();
        // Each call is also allowed for what a compiler may inline into it.
        let calls = ((program.layout.last_frame - program.layout.origin) / FRAME_CELLS) as u64;
        const MIB: u64 = 1 << 20;
        (per_call > 0).then(|| {
            (per_call + 512).saturating_mul(calls).min(1 << 40).next_multiple_of(MIB) + 8 * MIB
        })
    }
}
