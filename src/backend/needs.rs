//! What a program needs set up before it runs.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::calls::CallGraph;
use crate::ir::{Op, PerFunction, Program, Space, walk_ops};
use crate::syntax::ast::FRAME_CELLS;
use crate::words::Part;

pub(super) struct Needs {
    /// How many cells of each storage it can reach.
    cells: BTreeMap<Space, i64>,
    pub parts: BTreeSet<Part>,
    /// For each function, whether it can be active many times over.
    pub recursive: PerFunction<bool>,
}

impl Needs {
    pub fn of(program: &Program) -> Self {
        let graph = CallGraph::dynamic(program);
        let recursive = program.ids().map(|id| graph.is_cyclic(id)).collect();
        let mut needs = Self { cells: BTreeMap::new(), parts: BTreeSet::new(), recursive };
        let layout = program.layout;
        for (id, place) in program.places() {
            let variable = place.cell().map(|cell| cell.extent(program[id].frames).high);
            let highest = variable.unwrap_or(layout.highest_address).clamp(0, layout.cells - 1);
            let count = match place.space {
                _ if program.static_at(place).is_some() => continue,
                Space::Array => layout.highest_index + 1,
                Space::Stack => layout.addresses_in(Space::Stack).high + 1,
                // C reaches a variable through a struct that spans its frame.
                _ if place.letter.is_some() => highest + FRAME_CELLS,
                _ => highest + 1,
            };
            let most = needs.cells.entry(place.space.storage()).or_default();
            *most = count.max(*most);
        }
        for function in &program.functions {
            walk_ops(&function.body, &mut |op| match op {
                Op::Push(_) | Op::Pop(_) => _ = needs.parts.insert(Part::Stack),
                Op::Runtime { routine, .. } => needs.parts.extend(routine.parts),
                _ => {}
            });
        }
        needs
    }

    /// The spaces that it uses, with their sizes.
    pub fn spaces(&self) -> impl Iterator<Item = (Space, i64)> {
        self.cells.iter().map(|(&space, &count)| (space, count))
    }

    pub fn uses(&self, part: Part) -> bool {
        self.parts.contains(&part)
    }

    pub fn recurses(&self) -> bool {
        self.recursive.iter().any(|&recursive| recursive)
    }
}
