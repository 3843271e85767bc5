//! From the AST to the plainest IR, which is what `-O0` prints: every operator pops and pushes
//! the run-time stack, every variable is in memory, and every parameter is a closure.
//!
//! This file handles control flow, `calls` macros and their parameters, and `operators` the rest.

mod calls;
mod operators;
mod parameters;

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};

use super::*;
use crate::operators::Comparison;
use crate::options::{IntBits, Options};
use crate::runtime::ErrorKind;
use crate::syntax::ast::{self, Ast, FRAME_CELLS, MacroName, Node};
use crate::syntax::{Position, Source};
pub(crate) use parameters::computes_parameter;

/// A macro to be called from Rust with numbers.
#[derive(Clone, Debug)]
pub(crate) struct Export {
    pub name: MacroName,
    /// Values that it takes from the stack.
    pub pops: usize,
    pub parameters: usize,
    pub pushes: usize,
}

/// What `{` does.
#[derive(Clone, Copy)]
pub(crate) enum Tracing<'a> {
    Ignored,
    /// It gives up this version of the program, for one that can trace.
    Restarts,
    /// Each operator can be traced.
    From(&'a Source),
}

/// With `library`, memory persists and macros are kept even if the main program never calls them.
pub(crate) fn lower(
    ast: &Ast,
    options: &Options,
    library: Option<&[Export]>,
    tracing: Tracing,
) -> Program {
    let cells = options.memory.into();
    let layout = Layout {
        cell: if ast.reals { Type::Real } else { Type::Int },
        origin: ast.origin,
        globals_end: ast.origin + ast.globals,
        heap_base: cells,
        last_frame: ast.origin + FRAME_CELLS * i64::from(options.max_depth),
        cells,
        highest_address: cells - 1,
        highest_index: cells - 1,
        highest_variable: 0,
        persistent: library.is_some(),
    };
    let mut program = Program {
        functions: index_vec![Function::new(Origin::Main, Position::START, layout)],
        slots: IndexVec::new(),
        layout,
        stage: Stage::Total,
        integer_spaces: Vec::new(),
        statics: BTreeMap::new(),
        trace_from_start: options.trace,
        closing: None,
    };
    let kept =
        || ast.macros.iter().filter(|(_, definition)| definition.called || library.is_some());

    let mut macros = BTreeMap::new();
    let supplied = parameters::most_supplied(ast, library.unwrap_or_default());
    for (&name, definition) in kept() {
        let at = definition.span.at;
        let id = program.functions.push(Function::new(Origin::Macro(name), at, layout));
        let used = parameters::used(&definition.body, supplied[name.index()]);
        let (shape, passing) = (Shape::Undecided, Passing::Name("it is not optimised"));
        let slot = |number| program.slots.push(Slot { owner: name, number, shape, passing });
        macros.insert(name, (id, used.into_iter().map(slot).collect()));
    }

    let context = Context { macros, bits: options.int_bits, tracing };
    Builder::new(&context, &mut program, Program::MAIN).finish(&ast.main);
    for (name, definition) in kept() {
        let (id, slots) = &context.macros[name];
        let mut builder = Builder::new(&context, &mut program, *id);
        for &slot in slots {
            builder.closure_for(slot);
        }
        builder.owner = Some(*name);
        builder.finish(&definition.body);
    }
    for export in library.unwrap_or_default() {
        let at = ast.macros[&export.name].span.at;
        let id = program.functions.push(Function::new(Origin::Export(export.name), at, layout));
        Builder::new(&context, &mut program, id).export(export);
    }
    program
}

struct Context<'a> {
    /// Each macro's function, and the parameters it can use in order of their numbers.
    macros: BTreeMap<MacroName, (FunctionId, Vec<SlotId>)>,
    bits: IntBits,
    tracing: Tracing<'a>,
}

/// Builds one function.
struct Builder<'a> {
    context: &'a Context<'a>,
    program: &'a mut Program,
    id: FunctionId,
    /// The macro whose text is being lowered.
    owner: Option<MacroName>,
    /// That macro's frame and parameters. A closure declares them as it comes to need them.
    outer_frame: Option<Var>,
    closures: BTreeMap<SlotId, Var>,
    block: Block,
    /// The open loops, a do-while with the variable that says whether its tail is to run.
    loops: Vec<(Label, Option<Var>)>,
    at: Position,
}

impl<'a> Builder<'a> {
    fn new(context: &'a Context<'a>, program: &'a mut Program, id: FunctionId) -> Self {
        let at = program[id].at;
        let (closures, block, loops) = Default::default();
        Self { context, program, id, owner: None, outer_frame: None, closures, block, loops, at }
    }

    fn finish(&mut self, body: &[Node]) {
        self.nodes(body);
        self.emit(Op::Return(Vec::new()));
        self.function().body = std::mem::take(&mut self.block);
    }

    fn function(&mut self) -> &mut Function {
        &mut self.program[self.id]
    }

    fn cell(&self) -> Type {
        self.program.layout.cell
    }

    /// Appends a statement, unless it could never be reached.
    fn emit(&mut self, op: Op) {
        if self.block.last().is_none_or(|last| !last.op.is_jump()) {
            self.block.push(op.at(self.at));
        }
    }

    fn push(&mut self, value: Expr) {
        let value = value.converted(self.cell());
        self.emit(Op::Push(value));
    }

    fn pop(&mut self) -> Expr {
        let cell = self.cell();
        let var = self.function().temporary(cell);
        self.emit(Op::Pop(var));
        Expr::var(var, cell)
    }

    /// Pops `count` values and returns them deepest first.
    fn pop_several(&mut self, count: usize) -> Vec<Expr> {
        let mut values: Vec<_> = (0..count).map(|_| self.pop()).collect();
        values.reverse();
        values
    }

    /// Returns what to use in place of `value`.
    fn checked(&mut self, value: Expr, requirement: Requirement, kind: ErrorKind) -> Expr {
        let (test, result) = self.function().test(value, requirement);
        self.emit(Op::Check(test, kind));
        result
    }

    fn parameter(&mut self, ty: Type, role: Role) -> Var {
        let var = self.function().declare(ty, role);
        self.function().parameters.push(var);
        var
    }

    fn nested(&mut self, build: impl FnOnce(&mut Self)) -> Block {
        let (outer, at) = (std::mem::take(&mut self.block), self.at);
        build(self);
        self.at = at;
        std::mem::replace(&mut self.block, outer)
    }

    fn nodes(&mut self, mut nodes: &[Node]) {
        while let [node, rest @ ..] = nodes {
            if !matches!(self.context.tracing, Tracing::From(_))
                && let (count @ 2.., text) = ast::leading_text(nodes)
            {
                self.at = nodes[count - 1].span.at;
                self.node(&ast::Op::PrintText(text.into()));
                nodes = &nodes[count..];
                continue;
            }
            self.at = node.span.at;
            nodes = rest;
            if let Tracing::From(source) = self.context.tracing {
                self.trace(&node.operator(source));
            } else if let [next, rest @ ..] = rest
                && self.pair(node, next)
            {
                nodes = rest;
                continue;
            }
            self.node(&node.op);
        }
    }

    /// Lowers `X.`, `X:` and `1%` as one operation each, and tells whether the pair was one.
    fn pair(&mut self, first: &Node, second: &Node) -> bool {
        let at = std::mem::replace(&mut self.at, second.span.at);
        match (&first.op, &second.op, parameters::literal_number(first)) {
            (&ast::Op::Variable(variable), ast::Op::Fetch, _) => {
                let place = self.named_place(variable);
                self.at = at;
                self.push(Expr::load(place, self.cell()));
            }
            (&ast::Op::Variable(variable), ast::Op::Store(ast::Order::Normal), _) => {
                let value = self.pop();
                let place = self.named_place(variable);
                self.emit(Op::Store(place, value));
            }
            (_, ast::Op::Parameter(None), Some(number)) => self.run_parameter(number),
            _ => {
                self.at = at;
                return false;
            }
        }
        true
    }

    fn node(&mut self, op: &ast::Op) {
        match op {
            ast::Op::If(then, otherwise) => {
                let condition = self.pop_is_false().negated();
                let then = self.nested(|this| this.nodes(then));
                let otherwise = self.nested(|this| this.nodes(otherwise));
                self.emit(Op::If { condition, then, otherwise });
            }
            ast::Op::Loop(body) => self.repeat(body, None),
            ast::Op::DoWhile { body, tail } => {
                let runs_tail = self.function().temporary(Type::Int);
                self.emit(Op::Assign(runs_tail, Expr::int(1)));
                self.repeat(body, Some(runs_tail));
                let tail = self.nested(|this| this.nodes(tail));
                let flag = Expr::var(runs_tail, Type::Int);
                self.emit(Op::when(flag.compare(Comparison::NotEqual, Expr::int(0)), tail));
            }
            ast::Op::BreakUnless | ast::Op::While => {
                let (condition, (label, runs_tail)) = (self.pop_is_false(), self.innermost_loop());
                let leave = self.nested(|this| {
                    if let (ast::Op::While, Some(runs_tail)) = (op, runs_tail) {
                        this.emit(Op::Assign(runs_tail, Expr::int(0)));
                    }
                    this.emit(Op::Break(label));
                });
                self.emit(Op::when(condition, leave));
            }
            ast::Op::Continue => self.emit(Op::Continue(self.innermost_loop().0)),
            ast::Op::Call(name, arguments) => self.call(*name, |builder, number| {
                builder.finish(arguments.get(number - 1).map_or(&[], Vec::as_slice));
            }),
            ast::Op::Parameter(Some(number)) => self.run_parameter(*number),
            ast::Op::Parameter(None) => self.run_computed_parameter(),
            ast::Op::Return => self.emit(Op::Return(Vec::new())),
            ast::Op::Stop | ast::Op::Quit => self.emit(Op::Stop),
            _ => self.operator(op),
        }
    }

    fn repeat(&mut self, body: &[Node], runs_tail: Option<Var>) {
        let label = self.function().new_label();
        self.loops.push((label, runs_tail));
        let body = self.nested(|this| this.nodes(body));
        self.loops.pop();
        self.emit(Op::Loop(label, body));
    }

    fn pop_is_false(&mut self) -> Expr {
        self.pop().compare(Comparison::LessOrEqual, Expr::number(0, self.cell()))
    }

    fn innermost_loop(&self) -> (Label, Option<Var>) {
        *self.loops.last().expect("the parser rejects `^` and `&CONT` outside loops")
    }
}
