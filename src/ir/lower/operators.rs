//! Lowers the operators that only compute, store, print or read.

use super::Builder;
use crate::ir::*;
use crate::operators::{Arithmetic, BitOp};
use crate::runtime::{ErrorKind, LONGEST_TEXT};
use crate::syntax::ast::{self, Order, Variable};
use crate::words::{Meaning, Routine};

impl Builder<'_> {
    pub(super) fn operator(&mut self, op: &ast::Op) {
        let reals = self.cell() == Type::Real;
        match *op {
            ast::Op::Integer(value) => self.push_wrapped(Expr::int(value)),
            ast::Op::Character(code) => {
                self.push(Expr::int(code.into()).spelt(Spelling::Character))
            }
            ast::Op::Real(value) => self.push(Expr::real(value)),
            ast::Op::Variable(variable) => {
                let address = self.address_of(variable);
                self.push(address);
            }
            ast::Op::Fetch => self.fetch(Space::Memory),
            ast::Op::Store(order) => self.store(Space::Memory, order),
            ast::Op::Arithmetic(op, order) => self.arithmetic(op, order),
            ast::Op::Compare(comparison) => {
                let (y, x) = self.pop_two();
                self.push(y.compare(comparison, x).unary(Unary::FromBool));
            }
            ast::Op::Negate => {
                let x = self.pop();
                self.push(x.unary(Unary::Negate));
            }
            ast::Op::PrintText(ref text) => {
                for piece in text.chunks(LONGEST_TEXT) {
                    self.perform(&routines::PRINT_TEXT, vec![Expr::text(piece)]);
                }
            }
            ast::Op::WriteText(ref text) => {
                let file = self.pop();
                // Even an empty text needs the file to be open.
                for piece in text.chunks(LONGEST_TEXT).chain(text.is_empty().then_some(&[][..])) {
                    self.perform(&routines::WRITE_TEXT, vec![file.clone(), Expr::text(piece)]);
                }
            }
            ast::Op::PrintNumber => {
                let x = self.pop();
                let routine = if reals { &routines::PRINT_REAL } else { &routines::PRINT_INTEGER };
                self.perform(routine, vec![x]);
            }
            ast::Op::PrintByte => {
                let code = self.pop_whole(Unary::Round);
                self.perform(&routines::PRINT_BYTE, vec![code]);
            }
            ast::Op::ReadNumber => {
                let routine = if reals { &routines::READ_REAL } else { &routines::READ_INTEGER };
                let value = self.evaluate(routine, Vec::new(), self.cell());
                self.push_wrapped(value);
            }
            ast::Op::ReadByte => {
                let byte = self.evaluate(&routines::READ_BYTE, Vec::new(), Type::Int);
                self.push(byte);
            }
            ast::Op::Trace(on) => match self.context.tracing {
                Tracing::From(_) => {
                    self.perform(&routines::SET_TRACING, vec![Expr::int(on.into())])
                }
                Tracing::Restarts if on => self.emit(Op::Restart(Reason::Trace)),
                Tracing::Restarts | Tracing::Ignored => {}
            },
            ast::Op::Word(word) => self.word(&word.meaning),
            _ => unreachable!("control flow is lowered by `node`"),
        }
    }

    fn word(&mut self, meaning: &'static Meaning) {
        match *meaning {
            Meaning::Shuffle { pops, pushes } => {
                let popped = self.pop_several(pops);
                pushes.iter().for_each(|&index| self.push(popped[index].clone()));
            }
            Meaning::Routines(routines) => {
                let arguments = self.pop_several(routines[0].0.arity);
                for (routine, _) in routines {
                    if routine.returns {
                        let result = self.evaluate(routine, arguments.clone(), Type::Real);
                        self.push(result);
                    } else {
                        self.perform(routine, arguments.clone());
                    }
                }
            }
            Meaning::Bits(op) => {
                let (y, x) = self.pop_two();
                let (y, mut x) = (y.unary(Unary::Round), x.unary(Unary::Round));
                if op.is_shift() {
                    let valid = Requirement::Within(Range::SHIFTS);
                    x = self.checked(x, valid, ErrorKind::InvalidArgument);
                }
                self.push(y.binary(Binary::Bits(op), x));
            }
            Meaning::Not => {
                let x = self.pop_whole(Unary::Round);
                self.push(x.binary(Binary::Bits(BitOp::Xor), Expr::int(-1)));
            }
            Meaning::Absolute => {
                let x = self.pop();
                self.push(x.unary(Unary::Absolute));
            }
            Meaning::Square => {
                let x = self.pop();
                self.push(x.clone().binary(Binary::Multiply, x));
            }
            Meaning::Truncate | Meaning::Round => {
                let rounds = matches!(meaning, Meaning::Round);
                let whole = self.pop_whole(if rounds { Unary::Round } else { Unary::Truncate });
                self.push(whole);
            }
            Meaning::FetchElement => self.fetch(Space::Array),
            Meaning::StoreElement => self.store(Space::Array, Order::Normal),
            Meaning::ClearStack => self.perform(&routines::CLEAR_STACK, Vec::new()),
            Meaning::PrintStack => self.perform(&routines::PRINT_STACK, Vec::new()),
            Meaning::Constant(_) | Meaning::Compare(_) | Meaning::Continue | Meaning::Quit => {
                unreachable!("`Word::op` turns these into operators")
            }
        }
    }

    fn arithmetic(&mut self, op: Arithmetic, order: Order) {
        let (below, top) = self.pop_two();
        let (mut y, mut x) = order.arrange(below, top);
        if op == Arithmetic::Remainder {
            (y, x) = (whole(y, Unary::Truncate), whole(x, Unary::Truncate));
        }
        if matches!(op, Arithmetic::Divide | Arithmetic::Remainder) {
            x = self.checked(x, Requirement::NonZero, ErrorKind::DivisionByZero);
        }
        let op = if y.ty == Type::Real { Binary::plain(op) } else { Binary::wrapping(op) };
        self.push_wrapped(y.binary(op, x));
    }

    fn fetch(&mut self, space: Space) {
        let address = self.pop();
        let place = self.checked_place(space, address);
        self.push(Expr::load(place, self.cell()));
    }

    fn store(&mut self, space: Space, order: Order) {
        let (below, top) = self.pop_two();
        let (value, address) = order.arrange(below, top);
        let place = self.checked_place(space, address);
        self.emit(Op::Store(place, value));
    }

    fn checked_place(&mut self, space: Space, address: Expr) -> Place {
        let inside = Requirement::Within(self.program.layout.addresses());
        let address =
            self.checked(whole(address, Unary::Round), inside, ErrorKind::AddressOutOfRange);
        Place::computed(space, address)
    }

    pub(super) fn named_place(&mut self, variable: Variable) -> Place {
        let (layout, address) = (self.program.layout, self.address_of(variable));
        let frame = if variable.global { layout.origin } else { layout.call_frames().high };
        // Only a small `--memory` leaves a variable without a cell.
        match frame + variable.index() < layout.cells {
            true => Place::variable(variable.letter, address),
            false => self.checked_place(Space::Memory, address),
        }
    }

    fn address_of(&mut self, variable: Variable) -> Expr {
        let origin = Expr::int(self.program.layout.origin);
        let frame = if variable.global { origin } else { self.owners_frame() };
        frame.plus(variable.index()).spelt(Spelling::Letter)
    }

    pub(super) fn trace(&mut self, operator: &str) {
        let reals = self.cell() == Type::Real;
        let routine = if reals { &routines::TRACE_REALS } else { &routines::TRACE_INTEGERS };
        self.perform(routine, vec![Expr::text(operator.as_bytes())]);
    }

    fn perform(&mut self, routine: &'static Routine, arguments: Vec<Expr>) {
        self.emit(Op::Runtime { routine, arguments, result: None });
    }

    fn evaluate(&mut self, routine: &'static Routine, arguments: Vec<Expr>, ty: Type) -> Expr {
        if routine.is_pure() {
            return Expr::new(Kind::Apply(routine, arguments), ty);
        }
        let result = self.function().temporary(ty);
        self.emit(Op::Runtime { routine, arguments, result: Some(result) });
        Expr::var(result, ty)
    }

    pub(super) fn push_wrapped(&mut self, value: Expr) {
        let reals = self.cell() == Type::Real;
        self.push(if reals { value } else { value.unary(Unary::Wrap(self.context.bits)) });
    }

    fn pop_two(&mut self) -> (Expr, Expr) {
        let x = self.pop();
        (self.pop(), x)
    }

    pub(super) fn pop_whole(&mut self, conversion: Unary) -> Expr {
        whole(self.pop(), conversion)
    }
}

fn whole(value: Expr, conversion: Unary) -> Expr {
    if value.ty == Type::Real { value.unary(conversion) } else { value }
}
