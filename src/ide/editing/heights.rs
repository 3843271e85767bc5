//! Counts the stack along the text, so that its height can be shown at the end of each line.
//!
//! It follows tokens rather than the tree, which has neither closing brackets nor faults.

use crate::analysis::stack::Height::{self, Net, Never, Unknown};
use crate::ide::Document;
use crate::ide::facts::Effects;
use crate::ide::tokens::{Class, Token, whole_number};
use crate::syntax::Lexeme;
use crate::syntax::ast::{MacroName, Op};

/// Something to show after the token that ends at `offset`.
pub(crate) struct Hint {
    pub offset: u32,
    pub label: String,
    pub meaning: &'static str,
}

enum Open {
    /// The height on the way that skips what is being read.
    If {
        other: Height,
    },
    /// `first` is the index of its first token.
    Loop {
        start: Height,
        exit: Height,
        first: usize,
    },
    Call {
        before: Height,
        name: MacroName,
    },
}

impl Document {
    /// Each macro's effect, and the height at the end of each line where that is known.
    pub fn hints(&self) -> Vec<Hint> {
        let (code, text) = (self.code(), self.source().text());
        let mut counter = Counter {
            effects: self.effects(),
            height: Net(0),
            open: Vec::new(),
            after: Vec::new(),
        };
        for (index, token) in code.iter().enumerate() {
            counter.token(
                token,
                index.checked_sub(1).and_then(|previous| whole_number(code[previous])),
            );
        }
        let mut hints = Vec::new();
        for (index, (token, height)) in code.iter().zip(counter.after).enumerate() {
            let offset = token.span.end;
            let gap = code
                .get(index + 1)
                .and_then(|next| text.get(offset as usize..next.span.start as usize));
            if let Class::Definition(name) = token.class {
                let effect = self
                    .effects()
                    .macros
                    .get(&name)
                    .filter(|_| !self.draft().faulty.contains(&name));
                let label = effect.map(|effect| match (effect.signature(), effect.height) {
                    (Some((takes, _)), Never) => format!("( {takes} -- never )"),
                    (Some((takes, leaves)), _) => format!("( {takes} -- {leaves} )"),
                    (None, _) => "( ? -- ? )".to_owned(),
                });
                let meaning =
                    "How many values the macro takes from the stack, and how many it leaves";
                hints.extend(label.map(|label| Hint { offset, label, meaning }));
            } else if let (Net(height), true) = (height, gap.is_none_or(|gap| gap.contains(&b'\n')))
            {
                let meaning =
                    "The height of the stack; in a macro, only what it takes or has pushed";
                hints.push(Hint { offset, label: format!("stack {height}"), meaning });
            }
        }
        hints
    }
}

struct Counter<'a> {
    effects: &'a Effects,
    height: Height,
    open: Vec<Open>,
    /// The height to show after each token so far.
    after: Vec<Height>,
}

impl Counter<'_> {
    /// `literal` is the whole number that came just before.
    fn token(&mut self, token: &Token, literal: Option<i64>) {
        let before = self.height;
        match (token.class, token.lexeme.as_ref().unwrap_or(&Lexeme::Dollar)) {
            (Class::Definition(name), _) => {
                self.open.clear();
                self.height = Net(self.effects.macros.get(&name).map_or(0, |effect| effect.pops));
            }
            (Class::Variable(_), _) => self.change(0, Net(1)),
            (Class::Parameter(number), _) => {
                self.change(number.is_none().into(), Net(-i32::from(number.is_none())));
                let slot = token.owner.zip(number.or(literal));
                self.change(
                    0,
                    slot.and_then(|slot| self.effects.parameters.get(&slot))
                        .map_or(Unknown, |height| *height),
                );
            }
            (_, Lexeme::Dollar | Lexeme::Op(Op::Return | Op::Quit)) => self.height = Never,
            (_, Lexeme::Op(Op::Continue)) => self.go_round(),
            (_, Lexeme::Op(op)) => {
                let (pops, pushes) = op.arity().map_or((0, Unknown), |(pops, pushes)| {
                    (pops as i32, Net(pushes as i32 - pops as i32))
                });
                self.change(pops, pushes);
                let height = self.height;
                if let (Op::BreakUnless, Some(Open::Loop { exit, .. })) =
                    (op, self.innermost_loop())
                {
                    *exit = exit.join(height);
                }
            }
            (_, bracket) => self.bracket(bracket),
        }
        let is_return = matches!(token.lexeme, Some(Lexeme::Op(Op::Return)));
        self.after.push(if is_return { before } else { self.height });
    }

    fn change(&mut self, pops: i32, by: Height) {
        let runs_dry = matches!(self.height, Net(height) if height < pops);
        self.height = if runs_dry { Unknown } else { self.height.then(by) };
    }

    fn bracket(&mut self, bracket: &Lexeme) {
        match (bracket, self.open.as_mut_slice()) {
            (Lexeme::OpenIf, _) => {
                self.change(1, Net(-1));
                self.open.push(Open::If { other: self.height });
            }
            (Lexeme::Else, [.., Open::If { other }]) => std::mem::swap(other, &mut self.height),
            (Lexeme::CloseIf, &mut [.., Open::If { other }]) => {
                self.height = self.height.join(other);
                self.open.pop();
            }
            (Lexeme::OpenLoop, _) => self.open.push(Open::Loop {
                start: self.height,
                exit: Never,
                first: self.after.len(),
            }),
            (
                Lexeme::CloseLoop,
                [.., Open::Loop { .. }] | [.., Open::Loop { .. }, Open::If { .. }],
            ) => {
                self.go_round();
                let index = self.open.iter().rposition(|open| matches!(open, Open::Loop { .. }));
                if let Some(Open::Loop { exit, .. }) = index.map(|index| self.open.remove(index)) {
                    self.height = exit;
                }
            }
            // A parameter runs on whatever the macro has pushed by then.
            (&Lexeme::OpenCall(name), _) => {
                self.open.push(Open::Call { before: self.height, name });
                self.height = Unknown;
            }
            (Lexeme::Semicolon, &mut [.., Open::Call { before, name }]) => {
                self.open.pop();
                self.height = before;
                let effect = self.effects.macros.get(&name);
                self.change(
                    effect.map_or(0, |each| each.pops),
                    effect.map_or(Unknown, |each| each.height),
                );
            }
            _ => self.height = Unknown,
        }
    }

    fn innermost_loop(&mut self) -> Option<&mut Open> {
        self.open.iter_mut().rev().find(|open| !matches!(open, Open::If { .. }))
    }

    /// A loop that comes round at another height has no height anywhere, nor at its exits.
    fn go_round(&mut self) {
        let height = std::mem::replace(&mut self.height, Never);
        let Some(index) = self.open.iter().rposition(|open| matches!(open, Open::Loop { .. }))
        else {
            return;
        };
        let Open::Loop { start, first, .. } = self.open[index] else { return };
        if start.join(height) == start {
            return;
        }
        self.after[first..].fill(Unknown);
        for open in &mut self.open[index..] {
            match open {
                Open::Loop { start, exit, .. } => (*start, *exit) = (Unknown, Unknown),
                Open::If { other: height } | Open::Call { before: height, .. } => *height = Unknown,
            }
        }
    }
}
