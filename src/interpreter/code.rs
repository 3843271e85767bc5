//! The instructions of everything loaded so far, and the tables that they index.

use super::instruction::{Address, Instruction};
use crate::runtime::At;
use crate::syntax::ast::MacroName;

pub(super) struct CallSite {
    pub name: MacroName,
    /// Where the call instruction is.
    #[cfg_attr(not(feature = "ide"), expect(dead_code))]
    pub from: Address,
    /// The first parameter's index in [`Code::arguments`], and how many there are.
    pub arguments: [u32; 2],
    /// Where the caller goes on, after the parameters' code.
    pub resume: Address,
}

/// A push that the source makes just before an instruction, and that the instructions leave out.
#[derive(Clone, Copy)]
pub(super) struct Peak {
    pub before: Address,
    /// How far above the real stack it reaches.
    pub height: usize,
    pub at: At,
}

pub(super) struct Code<N> {
    pub instructions: Vec<Instruction<N>>,
    pub positions: Vec<At>,
    /// In the order of their instructions.
    pub peaks: Vec<Peak>,
    /// What the registers after the temporaries hold.
    pub constants: Vec<N>,
    pub calls: Vec<CallSite>,
    /// Where the code of each parameter of each call starts.
    pub arguments: Vec<Address>,
    pub texts: Vec<Box<[u8]>>,
    pub macros: [Address; MacroName::COUNT],
}

impl<N> Code<N> {
    pub fn new() -> Self {
        let (instructions, positions, peaks, constants, calls, arguments, texts) =
            Default::default();
        Self { instructions, positions, peaks, constants, calls, arguments, texts, macros: [0; _] }
    }

    pub fn here(&self) -> Address {
        self.instructions.len() as Address
    }

    pub fn emit(&mut self, instruction: Instruction<N>, at: At) {
        self.instructions.push(instruction);
        self.positions.push(at);
    }

    pub fn text(&mut self, text: &[u8]) -> u32 {
        self.texts.push(text.into());
        self.texts.len() as u32 - 1
    }

    pub fn peaks_before(&self, address: Address) -> &[Peak] {
        let rest = &self.peaks[self.peaks.partition_point(|peak| peak.before < address)..];
        &rest[..rest.partition_point(|peak| peak.before == address)]
    }
}
