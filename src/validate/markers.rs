//! Holds the runtimes' markers to the text of their items.

use crate::backend::runtime::{Runtime, pruned};
use crate::backend::{c, rust};

#[test]
fn every_item_of_a_runtime_says_what_it_needs() {
    assert_markers_are_complete(&c::runtime::RUNTIME);
    assert_markers_are_complete(&c::tiny::RUNTIME);
    assert_markers_are_complete(&rust::runtime::RUNTIME);
}

/// Fails if an item mentions a name of the runtime that its marker does not lead to.
fn assert_markers_are_complete(runtime: &Runtime) {
    let forms = runtime.items.iter().flat_map(|item| {
        let conditions = item.text.lines().filter_map(|line| Some(line.split_once(" //? ")?.1));
        conditions.map(Some).chain([None]).map(move |condition| (item, condition))
    });
    for (item, condition) in forms {
        let needs = item.names.iter().chain(&item.needs).copied();
        let reached = runtime.needed(needs.chain(condition));
        let mut code = pruned(item.text, &reached);
        for (open, close) in [("/*", "*/"), ("//", "\n"), ("'\"'", ""), ("\\\"", ""), ("\"", "\"")]
        {
            while let Some((before, rest)) = code.split_once(open) {
                code =
                    format!("{before} {}", rest.split_once(close).map_or("", |(_, after)| after));
            }
        }
        // What follows a dot, an arrow or a path is not the runtime's.
        let code =
            code.replace("..", " ").replace("->", " .").replace("::", " .").replace('.', " .");
        for name in code
            .split(|c: char| !c.is_alphanumeric() && !"_.".contains(c))
            .filter(|name| runtime.defines(name))
        {
            let is_reached = reached.iter().any(|other| other.names.contains(&name));
            assert!(is_reached, "the marker of {:?} should lead to `{name}`", item.names);
        }
    }
}
