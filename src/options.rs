//! What a user can choose about a program.

use crate::syntax::Dialect;

/// The width at which the integer dialects wrap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum IntBits {
    /// As on the microcomputers of 1979 and 1983.
    Bits16 = 16,
    /// As in the reference interpreters.
    Bits32 = 32,
    /// The default.
    #[default]
    Bits64 = 64,
}

impl IntBits {
    pub(crate) fn count(self) -> u32 {
        self as u32
    }

    #[inline(always)]
    pub(crate) fn wrap(self, value: i64) -> i64 {
        let unused = 64 - self.count();
        value << unused >> unused
    }
}

/// What a translation is for. It means the same at every level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// `-O0`: every operator pushes and pops.
    Plain,
    /// `-O1`: the shape of the source, to be read or kept.
    Readable,
    /// `-O2`, the default.
    #[default]
    Fast,
}

/// Where C finds its runtime.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Linkage {
    /// In the same file, as much of it as the program uses
    Embed,
    /// In mouse.h and mouse.c
    Link,
    /// A tiny one in the same file, for 8-bit machines and the integer dialects
    Tiny,
}

/// The dialect, limits and settings of a [`Program`](crate::Program).
///
/// ```
/// use mouse2c::{IntBits, Options, Program};
///
/// let options = Options::new().int_bits(IntBits::Bits16);
/// let mut output = Vec::new();
/// Program::parse("wrap.m83", b"32767 1 + !", &options)?.interpret(&b""[..], &mut output)?;
/// assert_eq!(output, b"-32768");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) dialect: Option<Dialect>,
    pub(crate) int_bits: IntBits,
    pub(crate) memory: u32,
    pub(crate) max_depth: u32,
    pub(crate) stack: Option<u32>,
    pub(crate) level: Level,
    pub(crate) linkage: Linkage,
    pub(crate) trace: bool,
    pub(crate) line_directives: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            dialect: None,
            int_bits: IntBits::default(),
            memory: 1 << 24,
            max_depth: 100_000,
            stack: None,
            level: Level::default(),
            linkage: Linkage::Embed,
            trace: false,
            line_directives: false,
        }
    }
}

impl Options {
    /// The defaults: the dialect is detected and the translation optimised.
    pub fn new() -> Self {
        Self::default()
    }

    /// The defaults for C that runs on 8-bit machines: the tiny runtime, 16-bit integers, 512 cells
    /// and 16 active calls. Mouse-2002 and programs that trace are then rejected.
    ///
    /// ```
    /// use mouse2c::{Options, Program, Target};
    ///
    /// let program = Program::parse("sum.m83", b"? ? + !", &Options::tiny().memory(100))?;
    /// assert!(program.translate(Target::C).contains("typedef int16_t cell;"));
    /// assert!(Program::parse("half.m02", b"0.5 !", &Options::tiny()).is_err());
    /// # Ok::<(), mouse2c::ParseError>(())
    /// ```
    pub fn tiny() -> Self {
        let (int_bits, linkage) = (IntBits::Bits16, Linkage::Tiny);
        Self { int_bits, memory: 512, max_depth: 16, linkage, ..Self::default() }
    }

    /// Reads the source as this dialect instead of detecting one.
    #[must_use]
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect: Some(dialect), ..self }
    }

    /// Sets the width of integers. Mouse-2002 ignores it.
    #[must_use]
    pub fn int_bits(self, int_bits: IntBits) -> Self {
        Self { int_bits, ..self }
    }

    /// Sets how many cells memory and Mouse-2002's array each hold; 16,777,216 by default.
    #[must_use]
    pub fn memory(self, cells: u32) -> Self {
        Self { memory: cells, ..self }
    }

    /// Sets how many calls may be active; 100,000 by default.
    #[must_use]
    pub fn max_depth(self, calls: u32) -> Self {
        Self { max_depth: calls, ..self }
    }

    /// Sets how many values the [tiny](Self::tiny) runtime's stack holds, from 1 to 32,767. By
    /// default that is a quarter of the cells of memory, from 64 to 4,096. No other runtime heeds it.
    #[must_use]
    pub fn stack(self, values: u32) -> Self {
        Self { stack: Some(values), ..self }
    }

    /// Chooses between [`Level::Fast`] and [`Level::Plain`].
    #[must_use]
    pub fn optimise(self, optimise: bool) -> Self {
        self.level(if optimise { Level::Fast } else { Level::Plain })
    }

    /// Chooses what the translation is for.
    #[must_use]
    pub fn level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    pub(crate) fn is_tiny(&self) -> bool {
        self.linkage == Linkage::Tiny
    }

    /// C has no empty arrays, and an index may have 16 bits.
    pub(crate) fn stack_values(&self) -> u32 {
        self.stack.unwrap_or((self.memory / 4).clamp(64, 4096)).clamp(1, 32767)
    }
}
