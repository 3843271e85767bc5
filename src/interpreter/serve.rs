//! Drives the instruction loop, and does for it whatever needs the host or more memory.

use super::Pause;
use super::execute::{ROOMY, Request, Room};
use super::instruction::{Register, Service};
use super::machine::{Machine, frame_of};
use super::number::Number;
use super::storage::{Fault, Stack};
use crate::options::IntBits;
use crate::runtime::{self, At, Error, ErrorKind, Outcome};

impl<N: Number> Machine<'_, N> {
    pub(super) fn resume(&mut self, stepping: bool) -> Outcome<Pause> {
        let height_before = self.height;
        let outcome = self.run(stepping);
        // Whoever is stepping gets to see the operands of an operator that failed.
        if stepping && outcome.is_err() {
            self.height = height_before;
        }
        outcome
    }

    fn run(&mut self, stepping: bool) -> Outcome<Pause> {
        loop {
            let request = match self.options.int_bits {
                _ if stepping || self.height > ROOMY => self.execute::<true, true>(),
                IntBits::Bits64 => self.execute::<false, false>(),
                _ => self.execute::<false, true>(),
            };
            let at = self.code.positions[self.next.saturating_sub(1)];
            match request.map_err(|kind| Error::new(kind, at))? {
                Request::Service(Service::Stop) => return Ok(Pause::Finished),
                Request::Service(Service::Quit) => return Ok(Pause::Quit),
                Request::Service(Service::Step) if stepping => return Ok(Pause::Step),
                Request::Service(service) => self.serve(service, at)?,
                Request::Room(room) => {
                    self.make_room(room).map_err(|kind| Error::new(kind, at))?;
                    self.next -= 1;
                }
                Request::Watch => {}
                Request::Pause => return Ok(Pause::Step),
                Request::Overflow(at) => return Err(Error::new(ErrorKind::StackOverflow, at)),
            }
        }
    }

    fn make_room(&mut self, room: Room) -> Fault<()> {
        match room {
            Room::Memory(address) => self.memory.grow_towards(address),
            Room::Array(address) => self.array.grow_towards(address),
            Room::Activity => (self.calls.try_reserve(1).and(self.parameters.try_reserve(1)))
                .map_err(|_| ErrorKind::OutOfMemory),
        }
    }

    #[inline(always)]
    fn serve(&mut self, service: Service, at: At) -> Outcome<()> {
        let Self { host, memory, code, .. } = self;
        let mut stack = Stack { slots: &mut self.slots, height: self.height };
        let place = |register: Register| register.index(frame_of(self.scope));
        let here = |kind| Error::new(kind, at);
        match service {
            Service::PrintText(text) => {
                for piece in code.texts[text as usize].chunks(runtime::LONGEST_TEXT) {
                    runtime::print_text(&mut host.output, piece, at)?;
                }
            }
            Service::WriteText(text) => {
                let file = stack.pop().map_err(here)?.to_real();
                runtime::file_write_text(&mut host.files, file, &code.texts[text as usize], at)?;
            }
            Service::PrintNumber(x) => memory.registers[place(x)].print(host, at)?,
            Service::PrintByte(x) => {
                runtime::print_byte(&mut host.output, memory.registers[place(x)].rounded(), at)?
            }
            Service::ReadNumber(to) => {
                memory.registers[place(to)] = N::read(host, self.options.int_bits, at)?
            }
            Service::ReadByte(to) => {
                let byte = runtime::read_byte(&mut host.input, &mut host.output, at)?;
                memory.registers[place(to)] = N::from_integer(byte);
            }
            Service::Routines(routines) => {
                let mut popped = [0.0; 2];
                let arguments = &mut popped[..routines[0].0.arity];
                for value in arguments.iter_mut().rev() {
                    *value = stack.pop().map_err(here)?.to_real();
                }
                for (_, evaluate) in routines {
                    if let Some(result) = evaluate(host, arguments, at)? {
                        stack.push(N::from_real(result)).map_err(here)?;
                    }
                }
            }
            Service::ClearStack => stack.height = 0,
            Service::PrintStack => {
                let values: Vec<_> = stack.values().iter().map(|value| value.to_real()).collect();
                runtime::print_stack(&mut host.output, &host.format, &values, at)?;
            }
            Service::SetTracing(on) => host.tracer.on = on,
            Service::Trace(operator) => {
                N::trace(host, stack.values(), &code.texts[operator as usize], at)?
            }
            Service::Stop | Service::Quit | Service::Step => {}
        }
        self.height = stack.height;
        Ok(())
    }
}
