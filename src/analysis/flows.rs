//! Which values end up where, without regard to order. Guesses about a whole program rest on it.

use std::collections::HashMap;

use super::calls::{CallGraph, each_reference, made_into_closures};
use crate::ir::*;
use crate::words::Routine;

/// Something that keeps values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Holder {
    Var(FunctionId, Var),
    Result(FunctionId, usize),
    /// A variable at a fixed address.
    Fixed(i64),
    /// The variables with one letter, in a function and in the parameters written there.
    Local(FunctionId, char),
    /// Every cell that is reached through a computed address.
    Space(Space),
    Stack,
    /// The results of all closures.
    Closures,
}

/// Where a value comes from.
#[derive(Clone, Copy)]
pub(crate) enum Producer<'a> {
    Expr(&'a Expr),
    Holder(Holder),
    Routine(&'static Routine),
}

pub(crate) struct Flow<'a> {
    pub to: Holder,
    pub from: Producer<'a>,
    pub function: FunctionId,
}

pub(crate) struct Flows<'a> {
    pub all: Vec<Flow<'a>>,
    program: &'a Program,
    /// The function whose text each one was written in, if variables in memory are told apart.
    homes: Option<PerFunction<FunctionId>>,
}

/// What each holder is known to hold. A missing one holds the default.
pub(crate) type Solution<T> = HashMap<Holder, T>;

impl<'a> Flows<'a> {
    /// Each variable is a holder, wherever it is kept.
    pub fn by_letter(program: &'a Program) -> Self {
        Self::new(program, Some(homes(program)))
    }

    /// Variables in memory are one holder with the rest of it, as they have one type.
    pub fn by_storage(program: &'a Program) -> Self {
        Self::new(program, None)
    }

    fn new(program: &'a Program, homes: Option<PerFunction<FunctionId>>) -> Self {
        let mut flows = Self { all: Vec::new(), program, homes };
        for (id, is_closure) in program.ids().zip(made_into_closures(program)) {
            walk(&program[id].body, &mut |statement| flows.add(id, &statement.op));
            if is_closure {
                let from = Producer::Holder(Holder::Result(id, 0));
                flows.all.push(Flow { to: Holder::Closures, from, function: id });
            }
        }
        flows
    }

    fn add(&mut self, id: FunctionId, op: &'a Op) {
        let (program, mut found) = (self.program, Vec::new());
        let mut supply = |callee: FunctionId, arguments: &'a [Expr]| {
            let parameters = program[callee].parameters.iter().map(|&var| Holder::Var(callee, var));
            found.extend(parameters.zip(arguments.iter().map(Producer::Expr)));
        };
        op.each_subexpr(|expr| {
            if let Kind::Closure(code, captured) = &expr.kind {
                supply(*code, captured);
            }
        });
        if let Op::Call(call) = op
            && let Callee::Direct(callee) = call.callee
        {
            supply(callee, &call.arguments);
        }
        let source = |index: usize| match op {
            Op::Assign(_, value) => Producer::Expr(value),
            Op::Runtime { routine, .. } => Producer::Routine(routine),
            Op::Call(call) => Producer::Holder(match call.callee {
                Callee::Direct(callee) => Holder::Result(callee, index),
                Callee::Closure(_) => Holder::Closures,
            }),
            _ => op
                .test()
                .map_or(Producer::Holder(Holder::Stack), |test| Producer::Expr(&test.value)),
        };
        let assigned = op.assigned().iter().enumerate();
        found.extend(assigned.map(|(index, &var)| (Holder::Var(id, var), source(index))));
        match op {
            Op::Store(place, value) => found.push((self.at(id, place), Producer::Expr(value))),
            Op::Push(value) => found.push((Holder::Stack, Producer::Expr(value))),
            Op::Return(values) => {
                let results = (0..).map(|index| Holder::Result(id, index));
                found.extend(results.zip(values.iter().map(Producer::Expr)));
            }
            _ => {}
        }
        self.all.extend(found.into_iter().map(|(to, from)| Flow { to, from, function: id }));
    }

    fn at(&self, function: FunctionId, place: &Place) -> Holder {
        let is_apart = self.homes.is_some() || self.program.static_at(place).is_some();
        match (place.cell(), place.letter.zip(self.homes.as_ref())) {
            (Some(Cell::Fixed(address)), _) if is_apart => Holder::Fixed(address),
            (_, Some((letter, homes))) => {
                Holder::Local(homes[function], letter.to_ascii_lowercase())
            }
            _ => Holder::Space(place.space.storage()),
        }
    }

    /// The holder that an expression reads, if that is all it does.
    pub fn read_by(&self, function: FunctionId, expr: &Expr) -> Option<Holder> {
        match &expr.kind {
            Kind::Var(var) => Some(Holder::Var(function, *var)),
            Kind::Load(place) => Some(self.at(function, place)),
            _ => None,
        }
    }

    /// Visits the holders that a value is computed from. An address is not among them.
    pub fn each_origin(
        &self,
        function: FunctionId,
        from: Producer,
        visit: &mut impl FnMut(Holder),
    ) {
        match from {
            Producer::Holder(holder) => visit(holder),
            Producer::Routine(_) => {}
            Producer::Expr(expr) => match self.read_by(function, expr) {
                Some(holder) => visit(holder),
                None => (expr.operands().iter())
                    .for_each(|operand| self.each_origin(function, Producer::Expr(operand), visit)),
            },
        }
    }

    /// The least solution from `solution` up in which each holder has the `join` of what `evaluate`
    /// lets flow to it.
    pub fn solve<T: Copy + Default + PartialEq>(
        &self,
        mut solution: Solution<T>,
        evaluate: impl Fn(&Flow, &Solution<T>) -> T,
        join: impl Fn(T, T) -> T,
    ) -> Solution<T> {
        let mut readers: HashMap<Holder, Vec<&Flow>> = HashMap::new();
        for flow in &self.all {
            self.each_origin(flow.function, flow.from, &mut |holder| {
                readers.entry(holder).or_default().push(flow);
            });
        }
        let mut pending = Vec::from_iter(self.all.iter().rev());
        while let Some(flow) = pending.pop() {
            let known = solution.get(&flow.to).copied().unwrap_or_default();
            let joined = join(known, evaluate(flow, &solution));
            if joined != known {
                solution.insert(flow.to, joined);
                pending.extend(readers.get(&flow.to).into_iter().flatten());
            }
        }
        solution
    }
}

/// For the code of a parameter or a part, the macro that it was written in.
fn homes(program: &Program) -> PerFunction<FunctionId> {
    let is_guest =
        |function: &Function| matches!(function.origin, Origin::Argument(_) | Origin::Part);
    let mut hosts = program.per_function(|id| id);
    for id in CallGraph::lexical(program).callees_first() {
        each_reference(&program[id], |guest, _| {
            if is_guest(&program[guest]) {
                hosts[guest] = id;
            }
        });
    }
    // Brackets nest only so deep, but the code of parameters may have come to call itself.
    program.per_function(|id| (0..256).fold(id, |guest, _| hosts[guest]))
}
