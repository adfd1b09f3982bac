//! Bit-blasting of a netlist, on demand from its outputs.
//!
//! Yosys could do it, but its passes treat X as a don't-care, which a proof must not.

mod memory;
mod operators;
mod registers;

use std::collections::{HashMap, HashSet};

use crate::aig::Lit;
use crate::circuit::{Circuit, Leaf, Outputs, Port};
use crate::interface::Interface;
use crate::netlist::{Bit, Cell, Module, Wire, keys};
use crate::{Error, Result};

/// In bytes. The recursion is as deep as the longest combinational path.
const STACK: usize = 256 << 20;

/// Cells that drive nothing.
const PASSIVE: [&str; 3] = ["$scopeinfo", "$print", "$check"];

#[derive(Clone, Copy)]
enum Net {
    Undriven,
    /// By this bit of this cell's output.
    Driven(usize, usize),
    Contended,
    InProgress,
    Done(Lit),
}

/// State whose next value is still to be blasted.
enum Pending<'a> {
    Register { number: usize, cell: &'a Cell, bit: usize, state: Lit },
    Memory(&'a str),
}

struct Blaster<'a> {
    module: &'a Module,
    cells: Vec<&'a Cell>,
    /// For each cell, what pairs its X or its read data with the other copy's.
    keys: Vec<String>,
    nets: HashMap<usize, Net>,
    /// The variable and bit that each register's output is.
    variables: HashMap<usize, (&'a str, &'a Wire, usize)>,
    memories: HashMap<&'a str, memory::Model>,
    pending: Vec<Pending<'a>>,
    clock: Lit,
    reset_n: Lit,
    circuit: Circuit,
}

/// The logic that the compared outputs of `module` depend on.
pub(crate) fn blast(module: &Module, interface: &Interface) -> Result<Circuit> {
    std::thread::scope(|scope| {
        let work = || Blaster::new(module)?.finish(interface);
        let thread = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work)?;
        thread.join().unwrap_or_else(|_| Err(Error::Unsupported("a malformed netlist".into())))
    })
}

fn unsupported<T>(what: &str, cell: &Cell) -> Result<T> {
    let place = Some(cell.line()).filter(|it| !it.is_empty());
    Err(Error::Unsupported(place.map_or(what.into(), |place| format!("{what} at {place}"))))
}

impl<'a> Blaster<'a> {
    fn new(module: &'a Module) -> Result<Self> {
        // Yosys numbers its cells, so this is the order in which it made them.
        let mut cells: Vec<_> = module.cells.iter().collect();
        cells.sort_by_key(|(name, _)| name.len());
        let cells: Vec<_> = cells.into_iter().map(|(_, cell)| cell).collect();
        let mut blaster = Self {
            module,
            keys: keys(&cells),
            cells,
            nets: HashMap::new(),
            variables: HashMap::new(),
            memories: HashMap::new(),
            pending: Vec::new(),
            clock: Lit::FALSE,
            reset_n: Lit::FALSE,
            circuit: Circuit::new(),
        };
        blaster.connect_inputs()?;
        blaster.connect_cells()?;
        Ok(blaster)
    }

    fn port(&self, name: &str) -> Result<&'a [Bit]> {
        let port = self.module.ports.get(name).map(|it| &it.bits[..]);
        port.ok_or_else(|| Error::Unsupported(format!("a harness without the port `{name}`")))
    }

    fn connect(&mut self, bit: Bit, driver: Net) {
        if let Bit::Net(net) = bit {
            self.nets.entry(net).and_modify(|it| *it = Net::Contended).or_insert(driver);
        }
    }

    fn connect_inputs(&mut self) -> Result<()> {
        for (name, port) in Port::NAMED {
            for (n, &bit) in self.port(name)?.iter().enumerate() {
                let lit = self.circuit.logic.input(Leaf::Port(port, n));
                self.connect(bit, Net::Done(lit));
                match port {
                    Port::Clock => self.clock = lit,
                    Port::ResetN => self.reset_n = lit,
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn connect_cells(&mut self) -> Result<()> {
        let mut states = HashSet::new();
        for (number, cell) in self.cells.clone().into_iter().enumerate() {
            if PASSIVE.contains(&cell.kind.as_str()) {
                continue;
            }
            for (port, bits) in &cell.connections {
                match cell.port_directions.get(port).map(String::as_str) {
                    Some("input") => continue,
                    Some("output") if cell.kind.starts_with('$') => {}
                    _ => return unsupported(&format!("the black box `{}`", cell.kind), cell),
                }
                for (n, &bit) in bits.iter().enumerate() {
                    self.connect(bit, Net::Driven(number, n));
                    if let (Bit::Net(net), "Q") = (bit, port.as_str()) {
                        states.insert(net);
                    }
                }
            }
        }
        for (name, wire) in self.module.netnames.iter().filter(|it| !it.0.starts_with('$')) {
            for (n, bit) in wire.bits.iter().enumerate() {
                if let Bit::Net(net) = bit
                    && states.contains(net)
                {
                    self.variables.entry(*net).or_insert((name, wire, n));
                }
            }
        }
        Ok(())
    }

    fn finish(mut self, interface: &Interface) -> Result<Circuit> {
        let mut outputs = Outputs::default();
        for n in 0..interface.source_bits.len() {
            outputs.in_ready.push(self.output("in_ready", n)?);
        }
        for (n, (sink, bits)) in interface.sinks.iter().zip(interface.sink_ranges()).enumerate() {
            // A probe is never valid here, so its logic is left out.
            let mut output =
                |port, n| if sink.is_probe { Ok(Lit::FALSE) } else { self.output(port, n) };
            outputs.out_valid.push(output("out_valid", n)?);
            for bit in bits {
                outputs.out_data.push(output("out_data", bit)?);
            }
        }
        self.circuit.outputs = outputs;
        while let Some(pending) = self.pending.pop() {
            match pending {
                Pending::Register { number, cell, bit, state } => {
                    self.circuit.registers[number].next = self.next_state(cell, bit, state)?;
                }
                Pending::Memory(name) => self.write_memory(name)?,
            }
        }
        if self.circuit.reads(self.clock) {
            return Err(Error::Unsupported("a clock that is used as data".into()));
        }
        Ok(self.circuit)
    }

    fn output(&mut self, name: &str, n: usize) -> Result<Lit> {
        let missing = || Error::Unsupported(format!("a harness without bit {n} of `{name}`"));
        self.bit(*self.port(name)?.get(n).ok_or_else(missing)?)
    }

    fn word(&mut self, bits: &[Bit]) -> Result<Vec<Lit>> {
        bits.iter().map(|&bit| self.bit(bit)).collect()
    }

    fn bit(&mut self, bit: Bit) -> Result<Lit> {
        let Bit::Net(net) = bit else {
            let unknown = || self.circuit.logic.input(Leaf::Unknown);
            return Ok(bit.value().map_or_else(unknown, Lit::constant));
        };
        let lit = match self.nets.get(&net).copied().unwrap_or(Net::Undriven) {
            Net::Done(lit) => return Ok(lit),
            Net::Undriven => self.circuit.logic.input(Leaf::Unknown),
            Net::Contended => return Err(Error::Unsupported("a net with several drivers".into())),
            Net::InProgress => {
                return Err(Error::Unsupported("a latch or a combinational loop".into()));
            }
            Net::Driven(cell, n) => {
                self.nets.insert(net, Net::InProgress);
                self.cell_output(cell, n, net)?
            }
        };
        self.nets.insert(net, Net::Done(lit));
        Ok(lit)
    }

    fn cell_output(&mut self, number: usize, n: usize, net: usize) -> Result<Lit> {
        let cell = self.cells[number];
        if !cell.port("Q").is_empty() {
            return self.state(cell, n, net);
        }
        if let Some(lit) = self.bitwise(cell, n)? {
            return Ok(lit);
        }
        let key = self.keys[number].clone();
        let (port, word) = match cell.kind.as_str() {
            "$memrd" | "$memrd_v2" => ("DATA", self.read_memory(cell, key)?),
            _ => ("Y", self.operator(cell, key)?),
        };
        for (bit, &lit) in cell.port(port).iter().zip(&word) {
            if let Bit::Net(net) = bit
                && let Some(net @ Net::Driven(..)) = self.nets.get_mut(net)
            {
                *net = Net::Done(lit);
            }
        }
        Ok(word[n])
    }
}
