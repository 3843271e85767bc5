//! Runs one `&` word.

use super::machine::Failure;
use super::number::Number;
use super::storage::{Memory, Stack};
use crate::runtime::{self, At};
use crate::words::{Host, Meaning, Word};

#[inline(always)]
pub(super) fn execute<N: Number>(
    word: &Word,
    stack: &mut Stack<N>,
    array: &mut Memory<N>,
    host: &mut Host,
    at: At,
) -> Result<(), Failure> {
    let result = match word.meaning {
        Meaning::Shuffle { pops, pushes } => {
            let mut popped = [N::default(); 3];
            for value in popped[..pops].iter_mut().rev() {
                *value = stack.pop()?;
            }
            return Ok(pushes.iter().try_for_each(|&index| stack.push(popped[index]))?);
        }
        Meaning::Routines(routines) => {
            let mut popped = [0.0; 2];
            let arguments = &mut popped[..routines[0].0.arity];
            for value in arguments.iter_mut().rev() {
                *value = stack.pop()?.to_real();
            }
            for (_, evaluate) in routines {
                if let Some(result) = evaluate(host, arguments, at)? {
                    stack.push(N::from_real(result))?;
                }
            }
            return Ok(());
        }
        Meaning::Bits(op) => {
            let (y, x) = stack.pop_two()?;
            runtime::require(!op.is_shift() || (0..64).contains(&x.rounded()), at)?;
            N::from_integer(op.apply(y.rounded(), x.rounded()))
        }
        Meaning::Not => N::from_integer(!stack.pop()?.rounded()),
        Meaning::Absolute => N::from_real(stack.pop()?.to_real().abs()),
        Meaning::Square => {
            let x = stack.pop()?.to_real();
            N::from_real(x * x)
        }
        Meaning::Truncate => N::from_integer(stack.pop()?.truncated()),
        Meaning::Round => N::from_integer(stack.pop()?.rounded()),
        Meaning::FetchElement => array.fetch(stack.pop()?.rounded())?,
        Meaning::StoreElement => {
            let (value, index) = stack.pop_two()?;
            return Ok(array.store(index.rounded(), value)?);
        }
        Meaning::ClearStack => {
            stack.height = 0;
            return Ok(());
        }
        Meaning::PrintStack => {
            let values: Vec<_> = stack.values().iter().map(|value| value.to_real()).collect();
            return Ok(runtime::print_stack(&mut host.output, &host.format, &values, at)?);
        }
        Meaning::Constant(_) | Meaning::Compare(_) | Meaning::Continue | Meaning::Quit => {
            unreachable!("`Word::op` turns these into operators")
        }
    };
    Ok(stack.push(result)?)
}
