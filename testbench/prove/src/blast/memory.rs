//! Memories: a small one or a ROM becomes registers and constants, and any other stays abstract.

use super::{Blaster, Pending, unsupported};
use crate::Result;
use crate::aig::Lit;
use crate::circuit::{Call, Memory, Write};
use crate::netlist::{Cell, Shape};

/// In bits.
const LARGEST_EXACT_RAM: usize = 512;
const LARGEST_EXACT_ROM: usize = 1 << 17;

#[derive(Clone)]
pub(super) enum Model {
    /// Its bits, word after word, and the register of the first. A RAM's registers are consecutive.
    Exact { bits: Vec<Lit>, first_register: usize },
    /// An index into `Circuit::memories`.
    Abstract(usize),
}

/// Whether a write port overrides all those before it.
fn has_priority(port: &Cell) -> bool {
    port.text("PRIORITY_MASK").matches('1').count() == port.number("PORTID")
}

impl<'a> Blaster<'a> {
    /// The cells of a memory whose type starts with `kind`, in the order of the parameter `rank`.
    fn memory_cells(&self, name: &str, kind: &str, rank: &str) -> Vec<&'a Cell> {
        let is_wanted = |it: &&Cell| it.kind.starts_with(kind) && it.memory() == name;
        let mut cells: Vec<_> = self.cells.iter().copied().filter(is_wanted).collect();
        cells.sort_by_key(|it| it.number(rank));
        cells
    }

    fn initial_contents(&self, name: &str, shape: Shape) -> Result<Vec<Option<bool>>> {
        let mut contents = Vec::new();
        for cell in self.memory_cells(name, "$meminit", "PRIORITY") {
            contents.resize(shape.size * shape.width, None);
            let digit = |sum: usize, bit: Option<bool>| {
                sum.checked_mul(2).zip(bit).map(|(a, b)| a + usize::from(b))
            };
            let address = cell.port("ADDR").iter().rev().map(|it| it.value()).try_fold(0, digit);
            let Some(word) = address.and_then(|it| it.checked_sub(shape.start_offset as usize))
            else {
                return unsupported("an initial value outside its memory", cell);
            };
            for (n, bit) in cell.port("DATA").iter().enumerate() {
                let is_enabled =
                    cell.port("EN").get(n % shape.width).is_none_or(|it| it.value() == Some(true));
                if let Some(content) =
                    contents.get_mut(word * shape.width + n).filter(|_| is_enabled)
                {
                    *content = bit.value();
                }
            }
        }
        Ok(contents)
    }

    fn model(&mut self, name: &'a str, shape: Shape) -> Result<Model> {
        if let Some(model) = self.memories.get(name) {
            return Ok(model.clone());
        }
        let ports = self.memory_cells(name, "$memwr", "PORTID");
        let contents = self.initial_contents(name, shape)?;
        let is_rom = ports.is_empty();
        let largest =
            if is_rom && !contents.is_empty() { LARGEST_EXACT_ROM } else { LARGEST_EXACT_RAM };
        let model = if shape.size * shape.width <= largest
            && ports.iter().all(|it| has_priority(it))
        {
            let first_register = self.circuit.registers.len();
            let bit = |n| match contents.get(n).copied().flatten() {
                Some(value) if is_rom => Lit::constant(value),
                initial => {
                    let (number, state) = self.circuit.register(name, n, initial);
                    self.circuit.registers[number].next = state;
                    state
                }
            };
            Model::Exact { bits: (0..shape.size * shape.width).map(bit).collect(), first_register }
        } else {
            let priorities: Vec<_> = ports.iter().map(|it| it.text("PRIORITY_MASK")).collect();
            let contents: String =
                contents.iter().map(|it| it.map_or('x', |it| if it { '1' } else { '0' })).collect();
            let signature = format!("{name} {shape:?} {priorities:?} {contents}");
            self.circuit.memories.push(Memory {
                signature,
                width: shape.width,
                writes: Vec::new(),
            });
            Model::Abstract(self.circuit.memories.len() - 1)
        };
        if !is_rom {
            self.pending.push(Pending::Memory(name));
        }
        self.memories.insert(name, model.clone());
        Ok(model)
    }

    /// An address less the memory's lowest, and whether it is in range.
    fn index(&mut self, address: &[Lit], shape: Shape) -> (Vec<Lit>, Lit) {
        let width = address.len().max(64) + 1;
        let constant = |value: u64| -> Vec<_> {
            (0..width).map(|n| Lit::constant(n < 64 && value >> n & 1 == 1)).collect()
        };
        let logic = &mut self.circuit.logic;
        let address = crate::words::resized(address, width, false);
        let mut index = logic.subtract(&address, &constant(shape.start_offset as u64)).0;
        let in_range = logic.less(&index, &constant(shape.size as u64), false);
        index.truncate(shape.size.next_power_of_two().ilog2() as usize);
        (index, in_range)
    }

    pub(super) fn read_memory(&mut self, cell: &'a Cell, key: String) -> Result<Vec<Lit>> {
        let name = cell.memory();
        let is_plain = |it: &&Shape| {
            it.start_offset >= 0 && it.width == cell.port("DATA").len() && !cell.flag("CLK_ENABLE")
        };
        let Some(&shape) = self.module.memories.get(name).filter(is_plain) else {
            return unsupported("a memory with negative addresses or a special read port", cell);
        };
        let address = self.word(cell.port("ADDR"))?;
        match self.model(name, shape)? {
            Model::Abstract(number) => {
                let call = Call { key, operands: address, memory: Some(number) };
                Ok(self.circuit.call(call, shape.width))
            }
            Model::Exact { bits, .. } => {
                let (index, in_range) = self.index(&address, shape);
                let word = self.circuit.logic.shift_right(
                    &bits,
                    (&index, shape.width),
                    Lit::FALSE,
                    shape.width,
                );
                if in_range == Lit::TRUE {
                    return Ok(word);
                }
                // A simulator may drop the high bits of an address, and so read `word` after all.
                let call = Call { key, operands: [&address[..], &word].concat(), memory: None };
                let unknown = self.circuit.call(call, shape.width);
                Ok(self.circuit.logic.choose(in_range, &word, &unknown))
            }
        }
    }

    pub(super) fn write_memory(&mut self, name: &str) -> Result<()> {
        let shape = self.module.memories[name];
        for cell in self.memory_cells(name, "$memwr", "PORTID") {
            if !cell.flag("CLK_ENABLE") || cell.port("DATA").len() != shape.width {
                return unsupported("a memory with an unclocked or wide write port", cell);
            }
            self.check_clock(cell)?;
            let write = Write {
                address: self.word(cell.port("ADDR"))?,
                data: self.word(cell.port("DATA"))?,
                enables: self.word(cell.port("EN"))?,
            };
            match self.memories[name] {
                Model::Abstract(number) => self.circuit.memories[number].writes.push(write),
                Model::Exact { first_register, .. } => {
                    let key = format!("write {name} {}", cell.number("PORTID"));
                    self.write_registers(first_register, shape, &write, key);
                }
            }
        }
        Ok(())
    }

    fn write_registers(&mut self, first: usize, shape: Shape, write: &Write, key: String) {
        let (index, in_range) = self.index(&write.address, shape);
        // Out of range, a simulator may drop either the write or the high bits of its address.
        let wraps =
            self.circuit.call(Call { key, operands: write.address.clone(), memory: None }, 1);
        let (logic, registers) = (&mut self.circuit.logic, &mut self.circuit.registers[first..]);
        let lands = logic.or(in_range, wraps[0]);
        for (word, registers) in registers.chunks_mut(shape.width).take(shape.size).enumerate() {
            let is_addressed = logic.is(&index, word);
            let hit = logic.and(is_addressed, lands);
            for (n, register) in registers.iter_mut().enumerate() {
                let enable = logic.and(hit, write.enables[n]);
                register.next = logic.mux(enable, write.data[n], register.next);
            }
        }
    }
}
