//! The IR as text, for `--emit ir` and the passes' snapshots.
//!
//! `+%` is a sum that may wrap, `*|` a product that is capped, and `/u32` an unsigned division.

use std::fmt::{self, Write};

use index_vec::IndexVec;

use super::*;

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let functions = self.plain_names();
        for (id, function) in self.functions.iter_enumerated() {
            let names = function.variable_names(&mut Namespace::new(|_| false), |_| true);
            let printer = Printer { program: self, function, functions: &functions, names };
            let parameters = function.parameters.iter().map(|&var| printer.declared(var));
            let frame = function.takes_frame.then(|| "frame".to_owned());
            let parameters: Vec<_> = frame.into_iter().chain(parameters).collect();
            let gap = if id == Self::MAIN { "" } else { "\n" };
            write!(f, "{gap}fn {}({})", functions[id], parameters.join(", "))?;
            let results: Vec<_> = function.results.iter().map(|&ty| printer.ty(ty)).collect();
            if !results.is_empty() {
                write!(f, " -> {}", results.join(", "))?;
            }
            f.write_char('\n')?;
            printer.block(f, &function.body, 1)?;
        }
        Ok(())
    }
}

struct Printer<'a> {
    program: &'a Program,
    function: &'a Function,
    functions: &'a PerFunction<String>,
    names: IndexVec<Var, String>,
}

impl Printer<'_> {
    fn ty(&self, ty: Type) -> &'static str {
        match ty {
            Type::Int => "int",
            Type::Real => "real",
            Type::Bool => "bool",
            Type::Text => "text",
            Type::Closure(slot) if self.program.slots[slot].shape == Shape::Number => "formula",
            Type::Closure(_) => "code",
        }
    }

    fn declared(&self, var: Var) -> String {
        format!("{}: {}", self.names[var], self.ty(self.function[var].ty))
    }

    fn block(&self, f: &mut fmt::Formatter<'_>, block: &[Statement], depth: usize) -> fmt::Result {
        let indent = "    ".repeat(depth);
        for statement in block {
            let assigned: Vec<_> =
                statement.op.assigned().iter().map(|&var| &*self.names[var]).collect();
            let equals = if assigned.is_empty() { "" } else { " = " };
            writeln!(f, "{indent}{}{equals}{}", assigned.join(", "), self.op(&statement.op))?;
            let headings: &[&str] = match &statement.op {
                Op::If { .. } => &["", "else"],
                Op::For(repeat) if !repeat.start.is_empty() => &["start", "do", "step"],
                _ => &[""; 3],
            };
            for (inner, heading) in statement.op.blocks().zip(headings) {
                if !heading.is_empty() && !inner.is_empty() {
                    writeln!(f, "{indent}{heading}")?;
                }
                self.block(f, inner, depth + 1)?;
            }
        }
        Ok(())
    }

    fn op(&self, op: &Op) -> String {
        match op {
            Op::Assign(_, value) => self.expr(value),
            Op::Store(place, value) => format!("{} = {}", self.place(place), self.expr(value)),
            Op::Push(value) => format!("push {}", self.expr(value)),
            Op::Pop(_) => "pop".to_owned(),
            Op::Check(test, kind) => format!("check {} else \"{kind}\"", self.test(test)),
            Op::Guard(test, reason) => {
                format!("guard {} for \"{}\"", self.test(test), reason.name())
            }
            Op::Assume(test) => format!("assume {}", self.test(test)),
            Op::Restart(reason) => format!("restart for \"{}\"", reason.name()),
            Op::Runtime { routine, arguments, .. } => {
                format!("{}({})", routine.symbol, self.list(arguments))
            }
            Op::Call(Call { callee, frame, arguments, .. }) => {
                let (name, framed) = match callee {
                    Callee::Direct(id) => {
                        (self.functions[*id].clone(), self.program[*id].takes_frame)
                    }
                    Callee::Closure(closure) => (self.expr(closure), true),
                };
                let frame =
                    if framed { format!(" at {}", self.expr(frame)) } else { String::new() };
                format!("{name}({}){frame}", self.list(arguments))
            }
            Op::If { condition, .. } => format!("if {}", self.expr(condition)),
            Op::Loop(label, _) => format!("loop L{}", label.index()),
            Op::For(repeat) => {
                let kind = if repeat.is_range { "count" } else { "loop" };
                format!("{kind} L{} while {}", repeat.label.index(), self.expr(&repeat.condition))
            }
            Op::Labelled(label, _) => format!("block L{}", label.index()),
            Op::Break(label) => format!("break L{}", label.index()),
            Op::Continue(label) => format!("continue L{}", label.index()),
            Op::Return(values) => format!("return {}", self.list(values)).trim_end().to_owned(),
            Op::Stop => "stop".to_owned(),
            Op::Fail(kind) => format!("fail \"{kind}\""),
        }
    }

    fn test(&self, Test { value, requirement, .. }: &Test) -> String {
        match *requirement {
            Requirement::Within(Range { low: i64::MIN, high }) => {
                format!("{} <= {high}", self.operand(value))
            }
            Requirement::Within(Range::EXACT) => format!("{} is exact", self.operand(value)),
            Requirement::Within(range) => format!("{} in {range}", self.operand(value)),
            Requirement::InHeap => format!("{} in the heap", self.operand(value)),
            Requirement::NonZero if value.ty == Type::Bool => self.expr(value),
            Requirement::NonZero => format!("{} is not 0", self.operand(value)),
            Requirement::Whole => format!("{} is whole", self.operand(value)),
        }
    }

    fn place(&self, place: &Place) -> String {
        let space = match place.space {
            _ if self.program.static_at(place).is_some() => "static",
            Space::Memory => "memory",
            Space::Heap => "heap",
            Space::Array => "array",
            Space::Stack => "stack",
        };
        let checked = if place.check.is_some() { "checked " } else { "" };
        format!("{space}[{checked}{}]", self.expr(&place.address))
    }

    fn list(&self, exprs: &[Expr]) -> String {
        exprs.iter().map(|expr| self.expr(expr)).collect::<Vec<_>>().join(", ")
    }

    fn operand(&self, expr: &Expr) -> String {
        match expr.kind {
            Kind::Binary(..) | Kind::Frame(1..) => {
                format!("({})", self.expr(expr))
            }
            _ => self.expr(expr),
        }
    }

    fn expr(&self, expr: &Expr) -> String {
        match &expr.kind {
            Kind::Int(value) => value.to_string(),
            Kind::Real(bits) => format!("{:?}", f64::from_bits(*bits)),
            Kind::Text(bytes) => format!("\"{}\"", bytes.escape_ascii()),
            Kind::Var(var) => self.names[*var].clone(),
            Kind::Frame(0) => "frame".to_owned(),
            Kind::Frame(offset) => format!("frame + {offset}"),
            Kind::Load(place) => self.place(place),
            Kind::Unary(op, operand) => format!("{}({})", unary_name(*op), self.expr(operand)),
            Kind::Binary(op, operands) => {
                let [left, right] = operands.each_ref().map(|operand| self.operand(operand));
                format!("{left} {} {right}", binary_symbol(*op))
            }
            Kind::Choose(operands) => format!("choose({})", self.list(&operands[..])),
            Kind::Apply(routine, arguments) => {
                format!("{}({})", routine.symbol, self.list(arguments))
            }
            Kind::Nested(statement) => format!("({})", self.op(&statement.op)),
            Kind::Closure(id, captured) => {
                format!("{}{{{}}}", self.functions[*id], self.list(captured))
            }
        }
    }
}

fn unary_name(op: Unary) -> String {
    match op {
        Unary::Wrap(bits) => return format!("wrap{}", bits.count()),
        Unary::Not => "not",
        Unary::FromBool | Unary::ToInt => "int",
        Unary::Negate => "negate",
        Unary::ToReal { .. } => "real",
        Unary::ToBits => "bits",
        Unary::FromWholeOrBits => "whole_or_bits",
        Unary::Round => "round",
        Unary::Truncate => "truncate",
        Unary::Absolute => "absolute",
    }
    .to_owned()
}

fn binary_symbol(op: Binary) -> String {
    match op {
        Binary::UnsignedDivide(bits) => format!("/u{}", bits.count()),
        Binary::UnsignedRemainder(bits) => format!("%u{}", bits.count()),
        Binary::CappedMultiply => "*|".to_owned(),
        _ if op.wraps() => format!("{}%", op.symbol()),
        _ => op.symbol().to_owned(),
    }
}
