//! The way from a parsed program to C or Rust text.

use std::any::Any;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::analysis::stack::{Height, StackEffects};
use crate::backend::{self, Listing, Translation};
use crate::ir::{self, Export, Origin, Tracing};
use crate::options::Level;
use crate::options::Options;
use crate::passes::{Manager, Syntax, Turn};
use crate::program::Program;
use crate::syntax::ast::{Ast, MacroName};
use crate::versions::Versions;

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
pub(crate) fn with_room<T: Send>(work: impl Fn() -> T + Sync) -> T {
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(64 << 20).spawn_scoped(scope, &work) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}

/// Hands the plain IR of every macro, with tracing left out, to `inspect`.
pub(crate) fn with_plain_ir<T: Send>(
    ast: &Ast,
    options: &Options,
    inspect: impl Fn(ir::Program) -> T + Sync,
) -> T {
    with_room(|| inspect(ir::lower(ast, options, Some(&[]), Tracing::Ignored)))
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
        self.listing(target).text
    }

    pub(crate) fn listing(&self, target: Target) -> Listing {
        match target {
            Target::C => self.with_translation(target, None, backend::c::print),
            Target::Rust => {
                self.with_translation(target, None, |each| backend::rust::print(each, None))
            }
            Target::RustModule => self.module(&self.exports(), &BTreeMap::new()),
        }
    }

    pub(crate) fn module(
        &self,
        exports: &[Export],
        methods: &BTreeMap<MacroName, String>,
    ) -> Listing {
        self.with_translation(Target::RustModule, Some(exports), |each| {
            backend::rust::print(each, Some(methods))
        })
    }

    /// Hands the finished IR to `print`.
    pub(crate) fn with_translation<T: Send>(
        &self,
        target: Target,
        library: Option<&[Export]>,
        print: impl Fn(&Translation) -> T + Sync,
    ) -> T {
        with_room(|| {
            let translate = |level| self.translation(target, library, level);
            let (mut translation, fault) = or_plain(self.options.level, translate);
            translation.fault = fault;
            print(&translation)
        })
    }

    /// `Err` is a rule of the IR that the optimiser has broken.
    fn translation(
        &self,
        target: Target,
        library: Option<&[Export]>,
        level: Level,
    ) -> Result<Translation<'_>, String> {
        let Self { ast, options, source, .. } = self;
        let Versions { mut general, mut fast, .. } = self.versions(library, level);
        let syntax = match target {
            Target::C if options.is_tiny() => Syntax::TinyC,
            Target::C => Syntax::C,
            Target::Rust if fast.is_none() && options.level != Level::Readable => {
                Syntax::ExitingRust
            }
            Target::Rust | Target::RustModule => Syntax::Rust,
        };
        let turn = if fast.is_some() { Turn::Second } else { Turn::Only };
        Manager::new(&mut general).finish(syntax, turn)?;
        fast.iter_mut().try_for_each(|fast| Manager::new(fast).finish(syntax, Turn::First))?;
        Ok(Translation {
            general,
            fast,
            syntax,
            ast,
            source_name: source.name(),
            options,
            fault: None,
        })
    }

    /// The macros whose stack effect is fixed and whose parameters are numbers.
    pub(crate) fn exports(&self) -> Vec<Export> {
        with_plain_ir(&self.ast, &self.options, |program| {
            let effects = StackEffects::infer(&program, |_| false);
            let export = |id: ir::FunctionId| {
                let Origin::Macro(name) = program[id].origin else { return None };
                let (pops, pushes) = effects.functions[id].signature()?;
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

/// Translates at `level`. If that goes wrong, gives the plain translation and says why.
fn or_plain<T>(
    level: Level,
    translate: impl Fn(Level) -> Result<T, String>,
) -> (T, Option<String>) {
    let attempt = catch_unwind(AssertUnwindSafe(|| translate(level)));
    let message = |panic: Box<dyn Any + Send>| {
        panic
            .downcast::<String>()
            .map_or("a pass panicked".to_owned(), |text| text.replace('\n', " "))
    };
    match attempt.unwrap_or_else(|panic| Err(message(panic))) {
        Ok(translation) => (translation, None),
        Err(complaint) => {
            let plain = translate(Level::Plain).expect("lowering keeps the rules of the IR");
            let apology = "this is a fault in mouse2c, not in the program, which has been translated at -O0 instead";
            (plain, Some(format!("{complaint}; {apology}")))
        }
    }
}

#[test]
fn a_fault_of_the_optimiser_gives_the_plain_translation() {
    let broken =
        |level| if level == Level::Plain { Ok(level) } else { Err("a rule is broken".to_owned()) };
    let panicking = |level| if level == Level::Plain { Ok(level) } else { panic!("on purpose") };
    for (translation, fault) in [or_plain(Level::Fast, broken), or_plain(Level::Fast, panicking)] {
        assert_eq!(translation, Level::Plain);
        assert!(fault.unwrap().contains("a fault in mouse2c"));
    }
    assert_eq!(or_plain(Level::Fast, Ok), (Level::Fast, None));
}
