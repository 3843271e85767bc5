//! The way from a parsed program to C or Rust text.

use std::collections::BTreeMap;

use crate::analysis::stack::{Height, StackEffects};
use crate::backend;
use crate::ir::{self, Export, Origin};
use crate::passes;
use crate::program::Program;
use crate::syntax::ast::MacroName;

/// What to translate a [`Program`] to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// One self-contained C99 file.
    C,
    /// One self-contained Rust program.
    Rust,
    /// A Rust module for `include!`, with `run` and `Machine`.
    RustModule,
}

/// The stages recurse over brackets and calls, which can nest deeper than a small thread allows.
fn with_room<T: Send>(work: impl Fn() -> T + Sync) -> T {
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(64 << 20).spawn_scoped(scope, &work) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}

impl Program {
    /// The program as C or Rust source. It needs no library but the language's own.
    ///
    /// ```
    /// use mouse2c::{Options, Program, Target};
    ///
    /// let program = Program::parse("square.m83", b"? X: X. X. * !", &Options::new())?;
    /// assert!(program.translate(Target::C).contains("multiply(X, X)"));
    /// # Ok::<(), mouse2c::ParseError>(())
    /// ```
    pub fn translate(&self, target: Target) -> String {
        let (ast, name) = (&self.ast, self.source.name());
        match target {
            Target::C => self
                .with_ir(None, |ir| backend::c::print(ir, ast, name, self.options.line_directives)),
            Target::Rust => self.with_ir(None, |ir| backend::rust::print(ir, ast, name, None)),
            Target::RustModule => self.module(&self.exports(), &BTreeMap::new()),
        }
    }

    pub(crate) fn module(
        &self,
        exports: &[Export],
        methods: &BTreeMap<MacroName, String>,
    ) -> String {
        self.with_ir(Some(exports), |ir| {
            backend::rust::print(ir, &self.ast, self.source.name(), Some(methods))
        })
    }

    /// Hands the finished IR to `print`.
    pub(crate) fn with_ir<T: Send>(
        &self,
        library: Option<&[Export]>,
        print: impl Fn(&ir::Program) -> T + Sync,
    ) -> T {
        with_room(|| {
            let traced = self.options.trace || self.ast.turns_tracing_on(library.is_some());
            let mut program =
                ir::lower(&self.ast, &self.options, library, traced.then_some(&self.source));
            // A trace shows every operator and the whole stack, so nothing may be optimised away.
            passes::run(&mut program, self.options.optimise && !traced);
            print(&program)
        })
    }

    /// Hands the plain IR of every macro, with tracing left out, to `inspect`.
    pub(crate) fn with_plain_ir<T: Send>(&self, inspect: impl Fn(ir::Program) -> T + Sync) -> T {
        with_room(|| inspect(ir::lower(&self.ast, &self.options, Some(&[]), None)))
    }

    /// The macros whose stack effect is fixed and whose parameters are numbers.
    pub(crate) fn exports(&self) -> Vec<Export> {
        self.with_plain_ir(|program| {
            let effects = StackEffects::infer(&program, &[]);
            let export = |id: ir::FunctionId| {
                let Origin::Macro(name) = program[id].origin else { return None };
                let (pops, pushes) = effects.functions[id.0].signature()?;
                let slots = || {
                    program.slots.iter().zip(&effects.slots).filter(|(slot, _)| slot.owner == name)
                };
                let parameters = slots().map(|(slot, _)| slot.number as usize).max().unwrap_or(0);
                let numbers = slots().all(|(_, height)| *height == Height::Net(1));
                let fixed =
                    parameters <= 26 && !ir::computes_parameter(&self.ast.macros[&name].body);
                (numbers && fixed).then_some(Export { name, pops, parameters, pushes })
            };
            program.ids().filter_map(export).collect()
        })
    }
}
