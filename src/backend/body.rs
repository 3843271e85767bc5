//! One function, with everything about it that does not depend on the language.

use std::collections::{BTreeMap, HashMap};

use index_vec::IndexVec;

use super::frames::Frame;
use super::page::Page;
use super::scope::{Blocks, Scope};
use super::version::Version;
use crate::ir::*;

pub(super) struct Body<'a> {
    pub page: &'a Page,
    pub version: &'a Version<'a>,
    pub program: &'a Program,
    pub id: FunctionId,
    pub function: &'a Function,
    pub scope: Scope<'a>,
    pub names: IndexVec<Var, String>,
    /// The frames whose variables it uses in memory, with their names.
    pub frames: BTreeMap<Frame, String>,
    /// For each call that has several results, a name for them all.
    pub bundles: HashMap<*const Call, String>,
}

/// One condition of a chain of `else if`, and what it leads to.
pub(super) struct Arm<'a> {
    pub condition: &'a Expr,
    pub body: &'a [Statement],
}

impl<'a> Body<'a> {
    pub fn new(page: &'a Page, version: &'a Version<'a>, id: FunctionId, blocks: Blocks) -> Self {
        let (program, function) = (version.program, &version.program[id]);
        let (scope, mut namespace) = (Scope::new(function, blocks), version.namespace.inner());
        let (mut frames, mut bundles, mut variables) =
            (BTreeMap::new(), HashMap::new(), Vec::new());
        walk_places(&function.body, &mut |place| {
            let is_cell =
                program.type_at(place) == program.layout.cell && program.static_at(place).is_none();
            variables.extend((is_cell && place.letter.is_some()).then_some(&place.address));
        });
        walk_ops(&function.body, &mut |op| {
            let Some((call, callee)) =
                op.call().and_then(|call| Some((call, &program[call.function()?])))
            else {
                return;
            };
            let arguments = callee.parameters.iter().zip(&call.arguments);
            variables.extend(
                arguments.filter(|(var, _)| callee.is_reference(**var)).map(|(_, address)| address),
            );
            if call.results.len() > 1 {
                bundles.insert(std::ptr::from_ref(call), namespace.claim("returned"));
            }
        });
        for (frame, _) in
            variables.into_iter().filter_map(|address| Frame::of(address, function, program.layout))
        {
            frames.entry(frame).or_insert_with(|| namespace.claim(frame.stem(program.layout)));
        }
        let names = function.variable_names(&mut namespace, |var| {
            scope.is_read(var) || function.parameters.contains(&var)
        });
        Self { page, version, program, id, function, scope, names, frames, bundles }
    }

    pub fn name(&self) -> &'a str {
        &self.version.functions[self.id]
    }

    /// A parameter that is never read says so, for the compiler's sake.
    pub fn name_of(&self, var: Var) -> String {
        format!("{}{}", if self.scope.is_read(var) { "" } else { "_" }, self.names[var])
    }

    pub fn static_name(&self, place: &Place) -> Option<&'a str> {
        let (address, _) = self.program.static_at(place)?;
        Some(&self.version.statics[&address])
    }

    /// The frame that a variable's address is in, its name, and the variable's letter.
    pub fn in_frame(&self, address: &Expr) -> Option<(Frame, &str, char)> {
        let (frame, letter) = Frame::of(address, self.function, self.program.layout)?;
        Some((frame, self.frames.get(&frame)?, letter))
    }

    pub fn is_counter(&self, var: Var) -> bool {
        matches!(self.function[var].role, Role::Counter(_))
    }

    pub fn is_recursive(&self) -> bool {
        self.version.needs.recursive[self.id]
    }

    /// An `if`, with those that are all that its `else` holds; and the last `else`.
    pub fn arms<'s>(&self, mut statement: &'s Statement) -> (Vec<Arm<'s>>, &'s [Statement]) {
        let mut arms = Vec::new();
        while let Op::If { condition, then, otherwise } = &statement.op {
            arms.push(Arm { condition, body: then });
            match &otherwise[..] {
                [next @ Statement { op: Op::If { .. }, at }]
                    if !self.version.notes.are_due(at.line) =>
                {
                    statement = next
                }
                rest => return (arms, rest),
            }
        }
        (arms, &[])
    }

    /// The Mouse comments that go before a statement, and before what is in its head.
    pub fn comments(&self, statement: &Statement) -> Vec<String> {
        let start = if let Op::For(repeat) = &statement.op { &repeat.start[..] } else { &[] };
        let lines = start.iter().chain([statement]).map(|each| each.at.line);
        lines.flat_map(|line| self.version.notes.take(line)).collect()
    }
}
