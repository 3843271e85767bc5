//! What a piece of code may do, and whether two pieces may run in either order.
//!
//! Every pass that moves code asks [`Context::can_swap`]. The IR's own variables are left to the
//! pass, since nothing but their function can see them.

mod locations;

use bitflags::bitflags;
use index_vec::{IndexVec, index_vec};

use super::calls::{CallGraph, closures_by_slot, each_call};
use super::ranges::Ranges;
use crate::ir::*;
use crate::runtime::ErrorKind;
use crate::words::Part;
pub(crate) use locations::{AddressSet, Locations, Viewpoint};

bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq)]
    pub(crate) struct Flags: u16 {
        /// Prints, reads, or uses other state of the runtime.
        const STATE = 1;
        /// Uses the run-time stack.
        const STACK = 1 << 1;
        const FAILS = 1 << 2;
        /// May pass the limit on calls or on the stack, which optimised code need not notice.
        const LIMIT = 1 << 3;
        const STOPS = 1 << 4;
        const RESTARTS = 1 << 5;
        const LOOPS = 1 << 6;
        const RECURSES = 1 << 7;
        /// Breaks, continues or returns to somewhere outside itself.
        const JUMPS = 1 << 8;
        const RUNS_CLOSURE = 1 << 9;
        /// Is undefined for some values, which the code before it must have ruled out.
        const RELIES = 1 << 10;
        /// Uses the address of a local as a number, which differs with the depth of the call.
        const SEES_DEPTH = 1 << 11;
        /// The same, of a local in an outer frame.
        const SEES_OUTER_FRAME = 1 << 12;

        /// Shows in the program's output or in how it ends, unless a restart undoes it.
        const VISIBLE = Self::STATE.bits() | Self::STACK.bits() | Self::FAILS.bits()
            | Self::LIMIT.bits() | Self::STOPS.bits() | Self::LOOPS.bits() | Self::RECURSES.bits();
        /// May keep what follows from running.
        const LEAVES = Self::FAILS.bits() | Self::LIMIT.bits() | Self::STOPS.bits()
            | Self::RESTARTS.bits() | Self::LOOPS.bits() | Self::RECURSES.bits();
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Effect {
    pub flags: Flags,
    pub reads: Locations,
    pub writes: Locations,
}

impl Effect {
    pub fn may(&self, flags: Flags) -> bool {
        self.flags.intersects(flags)
    }

    fn add(&mut self, other: &Self) {
        self.flags |= other.flags;
        self.reads.add(&other.reads);
        self.writes.add(&other.writes);
    }

    fn add_callee(&mut self, callee: &Self, frame: &Expr) {
        self.flags |= callee.flags;
        // The callee's outer frame may be this one.
        if callee.may(Flags::SEES_OUTER_FRAME) && frame.kind != Kind::Frame(0) {
            self.flags |= Flags::SEES_DEPTH;
        }
        self.reads.add_callee(&callee.reads, frame);
        self.writes.add_callee(&callee.writes, frame);
    }
}

/// What a call of each function may do, and of the closures that each slot can hold.
pub(crate) struct Effects<'a> {
    pub functions: PerFunction<Effect>,
    pub slots: IndexVec<SlotId, Effect>,
    /// The roles of each function's parameters.
    roles: PerFunction<Vec<Role>>,
    ranges: &'a Ranges,
    layout: Layout,
}

impl<'a> Effects<'a> {
    /// Takes any call to do anything.
    pub fn unknown(layout: Layout) -> Self {
        let (functions, slots, roles) = Default::default();
        Self { functions, slots, roles, ranges: Ranges::none(), layout }
    }

    pub fn infer(program: &Program, ranges: &'a Ranges) -> Self {
        let roles = |each: &Function| each.parameters.iter().map(|&var| each[var].role).collect();
        let mut effects = Self { ranges, ..Self::unknown(program.layout) };
        effects.roles = program.functions.iter().map(roles).collect();
        // While calls are taken to do nothing, a function's effect is what it does itself.
        effects.functions = program.per_function(|_| Effect::default());
        effects.slots = index_vec![Effect::default(); program.slots.len()];
        let graph = CallGraph::dynamic(program);
        effects.functions = program.per_function(|id| {
            let mut own = effects.within(&program[id]).of_block(&program[id].body);
            own.flags.remove(Flags::JUMPS);
            own.flags.set(Flags::RECURSES, graph.is_cyclic(id));
            own
        });
        let mut slots_of = program.per_function(|_| Vec::new());
        for (slot, closures) in closures_by_slot(program).iter_enumerated() {
            closures.iter().for_each(|&id| slots_of[id].push(slot));
        }
        graph.solve(|id| {
            let mut effect = effects.functions[id].clone();
            each_call(&program[id], |call| effect.add_callee(effects.of(call), &call.frame));
            slots_of[id].iter().for_each(|&slot| effects.slots[slot].add(&effect));
            std::mem::replace(&mut effects.functions[id], effect.clone()) != effect
        });
        effects
    }

    /// As the callee sees it.
    pub fn of(&self, call: &Call) -> &Effect {
        match &call.callee {
            Callee::Direct(id) => &self.functions[*id],
            Callee::Closure(closure) => &self.slots[closure.ty.slot().expect("it is a closure")],
        }
    }

    pub fn within(&self, function: &Function) -> Context<'_> {
        Context { effects: self, viewpoint: Viewpoint::of(function, self.layout) }
    }
}

/// Answers for the code of one function.
pub(crate) struct Context<'a> {
    effects: &'a Effects<'a>,
    pub viewpoint: Viewpoint,
}

impl Context<'_> {
    /// Whether `second` may run before `first`, or in the middle of it, with no visible change.
    pub fn can_swap(&self, first: &Effect, second: &Effect) -> bool {
        let overlap = |a, b| self.viewpoint.overlap(a, b);
        let is_harmless = |effect: &Effect| effect.flags.is_empty() && effect.writes.is_empty();
        let keeps_memory = self.viewpoint.layout.persistent;
        let conflicts = [
            overlap(&first.writes, &second.reads) || overlap(&first.reads, &second.writes),
            overlap(&first.writes, &second.writes),
            first.may(Flags::JUMPS) && !is_harmless(second),
            second.may(Flags::JUMPS) && !is_harmless(first),
            // A guard may come early, but nothing may show before a guard that it comes after.
            first.may(Flags::VISIBLE | Flags::RESTARTS) && second.may(Flags::VISIBLE),
            first.may(Flags::LEAVES) && (second.may(Flags::RELIES) || !second.writes.is_empty()),
            keeps_memory && second.may(Flags::STOPS) && !first.writes.is_empty(),
        ];
        !conflicts.contains(&true)
    }

    pub fn of_block(&self, block: &[Statement]) -> Effect {
        let mut effect = Effect::default();
        walk(block, &mut |statement| self.add_op(&statement.op, &mut effect));
        let jumps =
            any_exit(block, |op| matches!(op, Op::Break(_) | Op::Continue(_) | Op::Return(_)));
        effect.flags.set(Flags::JUMPS, jumps);
        effect
    }

    pub fn of_statement(&self, statement: &Statement) -> Effect {
        self.of_block(std::slice::from_ref(statement))
    }

    pub fn of_expr(&self, expr: &Expr) -> Effect {
        let mut effect = Effect::default();
        self.add_expr(expr, &mut effect);
        effect
    }

    pub fn of_call(&self, call: &Call) -> Effect {
        let mut effect = Effect::default();
        self.add_call(call, &mut effect);
        effect
    }

    pub fn locate(&self, place: &Place) -> Locations {
        let extent = self.effects.ranges.extent(&place.address, self.viewpoint.frames);
        self.viewpoint.locate(place, extent)
    }

    /// Leaves out the statement's blocks.
    fn add_op(&self, op: &Op, effect: &mut Effect) {
        let is_undecided_literal =
            |test: &Test| test.requirement == Requirement::InHeap && test.value.is_constant();
        effect.flags |= match op {
            // These two look at a frame, but the program does not.
            Op::Check(_, ErrorKind::NestedTooDeeply) => return effect.flags.insert(Flags::LIMIT),
            Op::Guard(_, Reason::Depth) => return effect.flags.insert(Flags::RESTARTS),
            // The heap's base will decide it, so running it sooner risks nothing.
            Op::Guard(test, Reason::Heap) if is_undecided_literal(test) => return,
            Op::Call(call) => return self.add_call(call, effect),
            Op::Store(place, value) => {
                effect.writes.add(&self.locate(place));
                self.add_access(place, effect);
                return self.add_expr(value, effect);
            }
            Op::Fail(ErrorKind::NestedTooDeeply) => Flags::LIMIT,
            Op::Check(..) | Op::Fail(_) => Flags::FAILS,
            Op::Guard(..) | Op::Restart(_) => Flags::RESTARTS,
            Op::Push(_) => Flags::STACK | Flags::LIMIT,
            Op::Pop(_) => Flags::STACK | Flags::FAILS,
            Op::Runtime { routine, .. } => {
                let flag = |&part| if part == Part::Stack { Flags::STACK } else { Flags::STATE };
                let fails = routine.fallible.then_some(Flags::FAILS);
                routine.parts.iter().map(flag).chain(fails).collect()
            }
            Op::Loop(..) | Op::For(_) => Flags::LOOPS,
            Op::Stop => Flags::STOPS,
            Op::Assign(..) | Op::Assume(_) | Op::If { .. } | Op::Labelled(..) => Flags::empty(),
            Op::Break(_) | Op::Continue(_) | Op::Return(_) => Flags::empty(),
        };
        op.each_expr(|expr| self.add_expr(expr, effect));
    }

    fn add_call(&self, call: &Call, effect: &mut Effect) {
        if self.effects.functions.is_empty() {
            let all = Locations::everything();
            return effect.add(&Effect { flags: !Flags::JUMPS, reads: all.clone(), writes: all });
        }
        effect.add_callee(self.effects.of(call), &call.frame);
        match &call.callee {
            Callee::Direct(id) => self.add_arguments(*id, &call.arguments, effect),
            Callee::Closure(closure) => {
                effect.flags |= Flags::RUNS_CLOSURE;
                self.add_expr(closure, effect);
            }
        }
    }

    /// To hand a closure the frame that it was written in is not to look at the depth.
    fn add_arguments(&self, callee: FunctionId, arguments: &[Expr], effect: &mut Effect) {
        let roles = self.effects.roles.get(callee).map_or(&[][..], Vec::as_slice);
        for (index, argument) in arguments.iter().enumerate() {
            if roles.get(index) != Some(&Role::OuterFrame) || argument.loads() {
                self.add_expr(argument, effect);
            }
        }
    }

    fn add_access(&self, place: &Place, effect: &mut Effect) {
        if place.letter.is_some() && !place.address.loads() {
            return;
        }
        let is_tested_here = is_tested_for(&place.address, self.viewpoint.layout.addresses());
        match place.check {
            Some(_) => effect.flags |= Flags::FAILS,
            None if is_tested_here || place.address.as_int().is_some() => {}
            None => effect.flags |= Flags::RELIES,
        }
        self.add_expr(&place.address, effect);
    }

    fn add_expr(&self, expr: &Expr, effect: &mut Effect) {
        match &expr.kind {
            Kind::Nested(statement) => return self.add_op(&statement.op, effect),
            Kind::Closure(id, captured) => return self.add_arguments(*id, captured, effect),
            Kind::Load(place) => {
                effect.reads.add(&self.locate(place));
                return self.add_access(place, effect);
            }
            Kind::Frame(_) => effect.flags |= Flags::SEES_DEPTH,
            Kind::Var(var) if self.viewpoint.is_outer_frame(*var) => {
                effect.flags |= Flags::SEES_OUTER_FRAME;
            }
            Kind::Unary(Unary::ToInt, _) => effect.flags |= Flags::RELIES,
            Kind::Binary(op, operands) => {
                let may_overflow = expr.ty == Type::Int && !op.is_total();
                let is_tested_here = match op {
                    Binary::Bits(_) => is_tested_for(&operands[1], Range::SHIFTS),
                    _ => own_test(&operands[1]) == Some(Requirement::NonZero),
                };
                if may_overflow || expr.needs_a_tested_operand() && !is_tested_here {
                    effect.flags |= Flags::RELIES;
                }
            }
            _ => {}
        }
        expr.operands().iter().for_each(|operand| self.add_expr(operand, effect));
    }
}

/// What the test that is nested as this very operand requires.
fn own_test(operand: &Expr) -> Option<Requirement> {
    let Kind::Nested(statement) = &operand.kind else { return None };
    statement.op.test().map(|test| test.requirement)
}

fn is_tested_for(operand: &Expr, valid: Range) -> bool {
    matches!(own_test(operand), Some(Requirement::Within(range)) if range.is_within(valid))
}
