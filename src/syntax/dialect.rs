//! A dialect is a row of properties; nothing else in the crate compares dialects.

use std::fmt;

/// Cells in the frame of one call: one for each letter.
pub(crate) const FRAME_CELLS: i64 = 26;

/// A version of the Mouse language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// Grogono's original, from BYTE of July 1979, with Tom Lane's corrections.
    Mouse79,
    /// Sean Fuller's revival of 79, where `-` and `/` take their operands the other way round.
    Mouse79Fuller,
    /// Grogono's 1983 book, as David Simpson implemented it.
    Mouse83,
    /// The CP/M and Pascal interpreters of 83, where upper case is always global.
    Mouse83Cpm,
    /// Simpson's extension of 83, with floating point and `&` words.
    Mouse2002,
    /// Michael Riley's Rc/Mouse-83, with 52 macros and 52 variables, all of them global.
    Mouse83Rc,
}

#[derive(Clone, Copy)]
pub(crate) struct Properties {
    pub name: &'static str,
    /// The 1979 operators: `=` stores, `%A` names a parameter, `'` starts a comment.
    pub original_syntax: bool,
    /// Numbers are doubles, and `_` and the `&` words exist.
    pub reals: bool,
    /// The address of `A` in the main program.
    pub origin: i64,
    pub upper_case_is_global: bool,
    /// Lower case names macros and global variables of its own.
    pub has_52_names: bool,
    /// `-` gives X−Y and `/` gives X÷Y.
    pub reversed_operands: bool,
    pub strings_keep_layout: bool,
}

impl Dialect {
    pub(crate) const ALL: [Self; 6] = [
        Self::Mouse79,
        Self::Mouse79Fuller,
        Self::Mouse83,
        Self::Mouse83Cpm,
        Self::Mouse83Rc,
        Self::Mouse2002,
    ];

    /// The name that `--dialect` takes, such as `83-cpm`.
    pub fn name(self) -> &'static str {
        self.properties().name
    }

    /// The dialect with this [`name`](Self::name), in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|dialect| dialect.name().eq_ignore_ascii_case(name))
    }

    pub(crate) fn properties(self) -> Properties {
        let mouse83 = Properties {
            name: "83",
            original_syntax: false,
            reals: false,
            origin: 0,
            upper_case_is_global: false,
            has_52_names: false,
            reversed_operands: false,
            strings_keep_layout: false,
        };
        let mouse79 = Properties { original_syntax: true, strings_keep_layout: true, ..mouse83 };
        let globals = Properties { upper_case_is_global: true, ..mouse83 };
        match self {
            Self::Mouse79 => Properties { name: "79", origin: 1, ..mouse79 },
            Self::Mouse79Fuller => {
                Properties { name: "79-fuller", reversed_operands: true, ..mouse79 }
            }
            Self::Mouse83 => mouse83,
            Self::Mouse83Cpm => Properties { name: "83-cpm", strings_keep_layout: true, ..globals },
            Self::Mouse83Rc => Properties { name: "83-rc", has_52_names: true, ..globals },
            Self::Mouse2002 => Properties { name: "2002", reals: true, ..globals },
        }
    }
}

impl Properties {
    /// How many variables the main program has.
    pub fn globals(self) -> i64 {
        if self.has_52_names { 2 * FRAME_CELLS } else { FRAME_CELLS }
    }

    pub fn comment_marker(self) -> u8 {
        if self.original_syntax { b'\'' } else { b'~' }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
