//! One function, worked out as far as it can be without choosing a language.

use std::collections::BTreeMap;

use super::code::Frame;
use super::nest::{self, Nested, Rules};
use super::scope::Scope;
use super::shape::{HasFor, Item, Shaper};
use super::version::Version;
use crate::ir::{Expr, Function, FunctionId, Names, Op, Place, Role, Statement, Test, Var, walk};
use crate::syntax::Position;

pub(super) struct Body<'a> {
    pub version: &'a Version<'a>,
    pub id: FunctionId,
    pub function: &'a Function,
    pub scope: Scope<'a>,
    rules: Rules,
    pub nested: Nested<'a>,
    /// The frames whose variables it uses in memory, with their names.
    pub frames: BTreeMap<Frame, String>,
}

impl<'a> Body<'a> {
    pub fn new(version: &'a Version<'a>, id: FunctionId, rules: Rules) -> Self {
        let (program, function) = (version.program, &version.program[id]);
        let nested = nest::find(function, program, &version.conduct, rules);
        let scope = Scope::new(function, &version.outer_names, &nested, rules != Rules::C);
        let (mut frames, mut names) = (BTreeMap::new(), Names::default());
        let mut note = |address: &Expr| {
            if let Some((frame, _)) = Frame::of(address, function, program.layout) {
                frames
                    .entry(frame)
                    .or_insert_with(|| names.claim(frame.stem(program.layout).to_owned()));
            }
        };
        walk(&function.body, &mut |Statement { op, .. }| {
            op.each_place(|place| {
                let is_cell = program.type_at(place) == program.layout.cell;
                if place.letter.is_some() && is_cell && program.static_at(place).is_none() {
                    note(&place.address);
                }
            });
            if let Op::Call(call) = op
                && let Some(callee) = call.callee.direct().map(|id| &program[id])
            {
                let pairs = callee.parameters.iter().zip(&call.arguments);
                pairs
                    .filter(|(var, _)| matches!(callee[**var].role, Role::Reference(_)))
                    .for_each(|(_, address)| note(address));
            }
        });
        Self { version, id, function, scope, rules, nested, frames }
    }

    pub fn name(&self) -> &'a str {
        &self.version.functions[self.id.0]
    }

    pub fn items(&self, block: &'a [Statement], has_for: HasFor) -> Vec<Item<'a>> {
        let (function, nested, notes) = (self.function, &self.nested, &self.version.notes);
        Shaper {
            function,
            nested,
            notes,
            has_for,
            is_omitted: &|each| self.scope.is_inheritance(each),
        }
        .block(block)
    }

    pub fn static_name(&self, place: &Place) -> Option<&'a str> {
        let (address, _) = self.version.program.static_at(place)?;
        Some(&self.version.statics[&address])
    }

    /// The name of the frame that a variable's address is in, and its letter in lower case.
    pub fn in_frame(&self, address: &Expr) -> Option<(Frame, &str, char)> {
        let (frame, index) = Frame::of(address, self.function, self.version.program.layout)?;
        Some((frame, self.frames.get(&frame)?, char::from(b'a' + index)))
    }

    /// The unchecked address and where it is checked, if that is printed as part of the access.
    pub fn fused_check(&self, place: &Place) -> Option<(&'a Expr, Position)> {
        let program = self.version.program;
        match self.nested.get(&place.address.as_var()?)? {
            Statement { op: Op::Check(Test { value, .. }, _), at }
                if self.rules.can_fuse(place, program) =>
            {
                Some((value, *at))
            }
            _ => None,
        }
    }

    pub fn is_counter(&self, var: Var) -> bool {
        matches!(self.function[var].role, Role::Counter(_))
    }

    pub fn is_recursive(&self) -> bool {
        self.version.needs.recursive[self.id.0]
    }
}
