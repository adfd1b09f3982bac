//! One copy of the design at bit level: its combinational logic, registers and abstract memories.

use crate::aig::{Aig, Lit};

/// An input port of the harness.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Port {
    Clock,
    ResetN,
    Variant,
    InValid,
    OutReady,
    InData,
    Settings,
}

impl Port {
    pub(crate) const NAMED: [(&str, Self); 7] = [
        ("clk", Self::Clock),
        ("rst_n", Self::ResetN),
        ("variant", Self::Variant),
        ("in_valid", Self::InValid),
        ("out_ready", Self::OutReady),
        ("in_data", Self::InData),
        ("settings", Self::Settings),
    ];
}

/// What an input of the combinational logic stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Leaf {
    Port(Port, usize),
    Register(usize),
    /// A bit of the result of a `Call`.
    Result {
        call: usize,
        bit: usize,
    },
    /// Anything, in each cycle and in each copy.
    Unknown,
    /// Whether asynchronous resets act before the clock edge. A simulator may miss the first one.
    ResetActs,
}

/// One bit of state.
#[derive(Clone, Debug)]
pub(crate) struct Register {
    /// The hierarchical name of its variable. With `bit`, it pairs the two copies' registers.
    pub(crate) name: String,
    pub(crate) bit: usize,
    pub(crate) initial: Option<bool>,
    pub(crate) next: Lit,
}

/// An uninterpreted function: the X of a select that is out of range, or a read of an abstract
/// memory. Two calls with the same key and operands in the same cycle have the same result.
pub(crate) struct Call {
    pub(crate) key: String,
    /// They precede the result in the graph.
    pub(crate) operands: Vec<Lit>,
    /// The abstract memory that the result depends on too.
    pub(crate) memory: Option<usize>,
}

pub(crate) struct Write {
    pub(crate) address: Vec<Lit>,
    pub(crate) data: Vec<Lit>,
    /// One for each bit of data.
    pub(crate) enables: Vec<Lit>,
}

/// A memory whose contents are not modelled.
pub(crate) struct Memory {
    /// Its name, dimensions, initial contents and write priorities.
    pub(crate) signature: String,
    pub(crate) width: usize,
    pub(crate) writes: Vec<Write>,
}

/// The output ports of the harness.
#[derive(Default)]
pub(crate) struct Outputs {
    pub(crate) in_ready: Vec<Lit>,
    pub(crate) out_valid: Vec<Lit>,
    pub(crate) out_data: Vec<Lit>,
}

pub(crate) struct Circuit {
    pub(crate) logic: Aig<Leaf>,
    pub(crate) registers: Vec<Register>,
    pub(crate) calls: Vec<Call>,
    pub(crate) memories: Vec<Memory>,
    pub(crate) outputs: Outputs,
}

impl Circuit {
    pub(crate) fn new() -> Self {
        Self {
            logic: Aig::new(),
            registers: Vec::new(),
            calls: Vec::new(),
            memories: Vec::new(),
            outputs: Outputs::default(),
        }
    }

    /// A new register's number and state. Its `next` is still to be set.
    pub(crate) fn register(
        &mut self,
        name: &str,
        bit: usize,
        initial: Option<bool>,
    ) -> (usize, Lit) {
        let number = self.registers.len();
        self.registers.push(Register { name: name.into(), bit, initial, next: Lit::FALSE });
        (number, self.logic.input(Leaf::Register(number)))
    }

    pub(crate) fn call(&mut self, call: Call, width: usize) -> Vec<Lit> {
        self.calls.push(call);
        let call = self.calls.len() - 1;
        (0..width).map(|bit| self.logic.input(Leaf::Result { call, bit })).collect()
    }

    /// Whether an output, a next state or a memory depends on the input `leaf`.
    pub(crate) fn reads(&self, leaf: Lit) -> bool {
        let Outputs { in_ready, out_valid, out_data } = &self.outputs;
        let writes = self.memories.iter().flat_map(|it| &it.writes);
        let mut words = [in_ready, out_valid, out_data]
            .into_iter()
            .chain(self.calls.iter().map(|it| &it.operands))
            .chain(writes.flat_map(|it| [&it.address, &it.data, &it.enables]));
        let is_leaf = |lit: &Lit| lit.node() == leaf.node();
        words.any(|word| word.iter().any(is_leaf))
            || self.registers.iter().any(|it| is_leaf(&it.next))
            || self.logic.has_gate_on(leaf)
    }
}
