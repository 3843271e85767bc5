//! The intermediate representation: structured statements over typed variables.
//!
//! It stays structured so that back ends can print `if` and loops as they are. `verify` enforces
//! these rules:
//!
//! - **Types agree** without implicit conversions.
//! - **A variable is read only where it has surely been assigned.**
//! - **A block ends at its first jump**, and a jump is inside its target. Control never runs off
//!   the end of a function.
//! - **The rules of the [`Stage`]** that the program has reached. While it is being optimised,
//!   expressions are pure and cannot fail, so they may be evaluated anywhere.
//!
//! A Mouse parameter is a closure: a function with its first arguments already supplied. Every
//! function runs at a frame, the address of the cells of the innermost active call.

mod expr;
mod fold;
mod function;
mod lower;
mod names;
mod operators;
mod place;
mod print;
mod program;
mod range;
pub(crate) mod routines;
mod statement;
mod test;
mod verify;
mod visit;

pub(crate) use expr::{Expr, ExprId, Kind, Spelling, Type};
pub(crate) use function::{Function, Origin, Role, Var, Variable};
pub(crate) use lower::{Export, Tracing, computes_parameter, lower};
pub(crate) use names::Namespace;
pub(crate) use operators::{Binary, Unary};
pub(crate) use place::{Cell, Place, Space};
pub(crate) use program::{
    Closing, FunctionId, Layout, Passing, PerFunction, Program, Shape, Slot, SlotId,
};
pub(crate) use range::{EXACT_IN_DOUBLE, Range, Wide};
pub(crate) use statement::{Block, Call, Callee, For, Label, Op, Statement};
pub(crate) use test::{Reason, Requirement, Test};
pub(crate) use verify::{Stage, verify};
pub(crate) use visit::*;
