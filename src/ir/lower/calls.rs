//! Lowers calls of macros, the closures that they are given, and the uses of those.

use super::{Builder, Export};
use crate::ir::*;
use crate::operators::Comparison;
use crate::runtime::ErrorKind;
use crate::syntax::ast::{FRAME_CELLS, MacroName};

impl<'a> Builder<'a> {
    /// The address `offset` cells into the running function's frame.
    fn in_frame(&mut self, offset: i64) -> Expr {
        let origin = self.program.layout.origin;
        if self.function().is_entry() { Expr::int(origin + offset) } else { Expr::frame(offset) }
    }

    /// The frame of the macro whose text is being lowered.
    pub(super) fn owners_frame(&mut self) -> Expr {
        if !matches!(self.function().origin, Origin::Argument(_)) {
            return self.in_frame(0);
        }
        let var = self.outer_frame.unwrap_or_else(|| self.parameter(Type::Int, Role::OuterFrame));
        self.outer_frame = Some(var);
        Expr::var(var, Type::Int)
    }

    pub(super) fn closure_for(&mut self, slot: SlotId) -> Expr {
        let ty = Type::Closure(slot);
        if !self.closures.contains_key(&slot) {
            let var = self.parameter(ty, Role::Parameter(self.program.slots[slot].number));
            self.closures.insert(slot, var);
        }
        Expr::var(self.closures[&slot], ty)
    }

    fn owners_slots(&self) -> &'a [SlotId] {
        self.owner.map_or(&[], |owner| &self.context.macros[&owner].1)
    }

    fn run_slot(&mut self, slot: SlotId) {
        let (callee, frame) = (Callee::Closure(self.closure_for(slot)), self.in_frame(0));
        self.emit(Op::Call(Call { callee, frame, arguments: Vec::new(), results: Vec::new() }));
    }

    pub(super) fn run_parameter(&mut self, number: i64) {
        let slots = self.owners_slots();
        if let Ok(index) =
            slots.binary_search_by_key(&number, |&slot| self.program.slots[slot].number)
        {
            self.run_slot(slots[index]);
        }
    }

    pub(super) fn run_computed_parameter(&mut self) {
        let (popped, var) = (self.pop_whole(Unary::Truncate), self.function().temporary(Type::Int));
        self.emit(Op::Assign(var, popped));
        let number = Expr::var(var, Type::Int);
        let label = self.function().new_label();
        let cases = self.nested(|this| {
            for &slot in this.owners_slots() {
                let chosen = number
                    .clone()
                    .compare(Comparison::Equal, Expr::int(this.program.slots[slot].number));
                let case = this.nested(|this| {
                    this.run_slot(slot);
                    this.emit(Op::Break(label));
                });
                this.emit(Op::when(chosen, case));
            }
        });
        self.emit(Op::Labelled(label, cases));
    }

    /// `build` makes the closure for the parameter with a given number.
    pub(super) fn call(&mut self, name: MacroName, mut build: impl FnMut(&mut Builder, usize)) {
        let (callee, slots) = &self.context.macros[&name];
        let layout = self.program.layout;
        let mut arguments = Vec::new();
        for &slot in slots {
            let code = Function::new(Origin::Argument(slot), self.at, layout);
            let id = self.program.functions.push(code);
            let number = self.program.slots[slot].number as usize;
            let mut builder = Builder::new(self.context, self.program, id);
            builder.owner = self.owner;
            build(&mut builder, number);
            let function = &self.program[id];
            let needs: Vec<_> = function.parameters.iter().map(|&var| function[var]).collect();
            let captured = needs.into_iter().map(|need| self.capture(need)).collect();
            arguments.push(Expr::new(Kind::Closure(id, captured), Type::Closure(slot)));
        }
        let frame = self.in_frame(FRAME_CELLS);
        let depth = Test::of(frame.clone(), Requirement::Within(Range::up_to(layout.last_frame)));
        self.emit(Op::Check(depth, ErrorKind::NestedTooDeeply));
        self.emit(Op::Call(Call::direct(*callee, frame, arguments, Vec::new())));
    }

    fn capture(&mut self, need: Variable) -> Expr {
        match (need.ty, need.role) {
            (Type::Closure(slot), _) => self.closure_for(slot),
            (_, Role::OuterFrame) => self.owners_frame(),
            _ => {
                let function = self.function();
                let same = function.parameters.iter().find(|&&var| function[var].role == need.role);
                function.read(*same.expect("an export has a number for each parameter"))
            }
        }
    }

    pub(super) fn export(&mut self, export: &Export) {
        let cell = self.cell();
        for _ in 0..export.pops {
            let var = self.parameter(cell, Role::Temporary);
            self.push_wrapped(Expr::var(var, cell));
        }
        for number in 1..=export.parameters {
            self.parameter(cell, Role::Parameter(number as i64));
        }
        self.call(export.name, |builder, number| {
            let var = builder.parameter(cell, Role::Parameter(number as i64));
            builder.push_wrapped(Expr::var(var, cell));
            builder.finish(&[]);
        });
        let results = self.pop_several(export.pushes);
        self.function().results = vec![cell; results.len()];
        self.emit(Op::Return(results));
        self.finish(&[]);
    }
}
