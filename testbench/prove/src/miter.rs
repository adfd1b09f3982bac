//! The miter of two circuits, under speculative reduction.
//!
//! A *merged* register of the mutant is replaced by the original's, with the obligation that their
//! next states are equal. Up to the first cycle in which an obligation fails, the reduced miter
//! behaves as the full one. So if none ever fails and no output differs, the circuits are equivalent.
//!
//! Each column of an abstract memory has one bit of state, which says that the two copies' writes
//! have differed. Until then, reads of the same address share their data. Merged, it is 0.

use std::collections::HashMap;

use crate::aig::{Aig, Lit, Node};
use crate::circuit::{Circuit, Leaf, Memory, Register};
use crate::compare::{outputs_differ, writes_differ};
use crate::environment::{Choice, Environment};
use crate::interface::Interface;
use crate::words::mapped;

/// The two circuits, and which of the original's parts each of the mutant's is paired with.
pub(crate) struct Pair<'a> {
    original: &'a Circuit,
    mutant: &'a Circuit,
    interface: &'a Interface,
    registers: Vec<Option<usize>>,
    memories: Vec<Option<usize>>,
    calls: Vec<Option<usize>>,
    /// The variable that each bit of the mutant's state is in: the registers, then the columns.
    pub(crate) variables: Vec<&'a str>,
}

/// Its inputs are numbered alike whatever is merged, so a trace of one miter fits another.
pub(crate) struct Miter {
    pub(crate) aig: Aig<Choice>,
    /// An output differs.
    pub(crate) mismatch: Lit,
    /// An output differs or an obligation fails.
    pub(crate) bad: Lit,
    /// For each bit of state: it differs between the copies in the next cycle.
    pub(crate) diverges: Vec<Lit>,
    /// For each bit of state: its latch, or a constant if it is merged.
    pub(crate) latches: Vec<Lit>,
}

fn partners<Key: std::hash::Hash + Eq>(
    original: impl Iterator<Item = Key>,
    mutant: impl Iterator<Item = Key>,
) -> Vec<Option<usize>> {
    let mut numbers: HashMap<_, _> = original.zip(0..).collect();
    mutant.map(|key| numbers.remove(&key)).collect()
}

/// Copies a circuit's logic, and returns the copy of each node. `inner` gives those of its registers
/// and calls, from the copies so far.
fn copy(
    (aig, environment): (&mut Aig<Choice>, &mut Environment),
    circuit: &Circuit,
    mut inner: impl FnMut(&mut Aig<Choice>, Leaf, &[Lit]) -> Lit,
) -> Vec<Lit> {
    let mut copies = Vec::with_capacity(circuit.logic.nodes.len());
    for node in &circuit.logic.nodes {
        copies.push(match *node {
            Node::False => Lit::FALSE,
            Node::Latch(_) => unreachable!("a circuit's logic is combinational"),
            Node::And(a, b) => aig.and(a.mapped(&copies), b.mapped(&copies)),
            Node::Input(n) => match circuit.logic.inputs[n as usize] {
                Leaf::Port(port, bit) => environment.port(aig, port, bit),
                Leaf::ResetActs => environment.reset_acts,
                Leaf::Unknown => aig.input(Choice::Data),
                leaf => inner(aig, leaf, &copies),
            },
        });
    }
    copies
}

/// A register's latch, its value in the first cycle, and its value in any.
#[derive(Clone, Copy)]
struct State {
    latch: Lit,
    initial: Lit,
    value: Lit,
}

impl State {
    fn new(aig: &mut Aig<Choice>, started: Lit, register: &Register, shared: Option<Lit>) -> Self {
        let initial = register.initial.map(Lit::constant).or(shared);
        let initial = initial.unwrap_or_else(|| aig.input(Choice::InitialState));
        let latch = aig.latch();
        Self { latch, initial, value: aig.mux(started, latch, initial) }
    }
}

impl<'a> Pair<'a> {
    pub(crate) fn new(
        original: &'a Circuit,
        mutant: &'a Circuit,
        interface: &'a Interface,
    ) -> Self {
        // With another initial value, a register shares nothing with its namesake.
        let registers =
            |it: &'a Circuit| it.registers.iter().map(|it| (&it.name, it.bit, it.initial));
        let memories = |it: &'a Circuit| it.memories.iter().map(|it| &it.signature);
        let calls = |it: &'a Circuit| it.calls.iter().map(|it| &it.key);
        let columns = |it: &'a Memory| std::iter::repeat_n(it.signature.as_str(), it.width);
        let names = mutant.registers.iter().map(|it| it.name.as_str());
        Self {
            original,
            mutant,
            interface,
            registers: partners(registers(original), registers(mutant)),
            memories: partners(memories(original), memories(mutant)),
            calls: partners(calls(original), calls(mutant)),
            variables: names.chain(mutant.memories.iter().flat_map(columns)).collect(),
        }
    }

    /// `merged` has a flag for each bit of state. It is ignored for one without a partner.
    pub(crate) fn miter(&self, merged: &[bool]) -> Miter {
        let mut aig = Aig::new();
        let mut environment = Environment::new(&mut aig, self.interface);
        let started = environment.started;

        let state = |it| State::new(&mut aig, started, it, None);
        let states: Vec<_> = self.original.registers.iter().map(state).collect();
        let mut results = HashMap::new();
        let old = copy((&mut aig, &mut environment), self.original, |aig, leaf, _| match leaf {
            Leaf::Result { call, bit } => {
                *results.entry((call, bit)).or_insert(aig.input(Choice::Data))
            }
            Leaf::Register(n) => states[n].value,
            _ => unreachable!(),
        });
        for (state, register) in states.iter().zip(&self.original.registers) {
            aig.drive(state.latch, register.next.mapped(&old));
        }

        let (mut latches, mut values) = (Vec::new(), Vec::new());
        for (n, register) in self.mutant.registers.iter().enumerate() {
            let state = match self.registers[n].map(|it| states[it]) {
                Some(partner) if merged[n] => State { latch: Lit::FALSE, ..partner },
                partner => State::new(&mut aig, started, register, partner.map(|it| it.initial)),
            };
            latches.push(state.latch);
            values.push(state.value);
        }
        let mut first_columns = Vec::new();
        for memory in &self.mutant.memories {
            first_columns.push(latches.len());
            for _ in 0..memory.width {
                latches.push(if merged[latches.len()] { Lit::FALSE } else { aig.latch() });
            }
        }
        let mut agreements = HashMap::new();
        let new = copy((&mut aig, &mut environment), self.mutant, |aig, leaf, new| match leaf {
            Leaf::Result { call, bit } => {
                let own = aig.input(Choice::Data);
                let Some(partner) = self.calls[call] else { return own };
                let agree = *agreements
                    .entry(call)
                    .or_insert_with(|| self.agree(aig, [partner, call], [&old, new]));
                let memory = self.mutant.calls[call].memory;
                let is_stale = memory.map_or(Lit::FALSE, |it| latches[first_columns[it] + bit]);
                let shares = aig.and(agree, !is_stale);
                aig.mux(shares, results.get(&(partner, bit)).copied().unwrap_or(own), own)
            }
            Leaf::Register(n) => values[n],
            _ => unreachable!(),
        });

        let mut diverges = Vec::new();
        for (n, register) in self.mutant.registers.iter().enumerate() {
            let next = register.next.mapped(&new);
            let partner = self.registers[n].map(|it| self.original.registers[it].next.mapped(&old));
            diverges.push(partner.map_or(Lit::FALSE, |it| aig.xor(it, next)));
            if latches[n] != Lit::FALSE {
                aig.drive(latches[n], next);
            }
        }
        for (memory, partner) in self.mutant.memories.iter().zip(&self.memories) {
            let differences = match partner {
                Some(it) => {
                    writes_differ(&mut aig, [&self.original.memories[*it], memory], [&old, &new])
                }
                None => vec![Lit::FALSE; memory.width],
            };
            for differs in differences {
                let latch = latches[diverges.len()];
                diverges.push(differs);
                if latch != Lit::FALSE {
                    let next = aig.or(latch, differs);
                    aig.drive(latch, next);
                }
            }
        }
        environment.accept(&mut aig, &mapped(&self.original.outputs.in_ready, &old));
        let outputs = [&self.original.outputs, &self.mutant.outputs];
        let mismatch =
            outputs_differ(&mut aig, (self.interface, &environment), outputs, [&old, &new]);
        let obligations = diverges.iter().zip(&latches).filter(|it| *it.1 == Lit::FALSE);
        let failures: Vec<_> = obligations.map(|it| *it.0).chain([mismatch]).collect();
        Miter { bad: aig.any(&failures), aig, mismatch, diverges, latches }
    }

    /// Whether two calls have the same operands, and read paired memories if any.
    fn agree(&self, aig: &mut Aig<Choice>, [a, b]: [usize; 2], [old, new]: [&[Lit]; 2]) -> Lit {
        let (a, b) = (&self.original.calls[a], &self.mutant.calls[b]);
        if a.memory.map(Some) != b.memory.map(|it| self.memories[it]) {
            return Lit::FALSE;
        }
        !aig.differ(&mapped(&a.operands, old), &mapped(&b.operands, new))
    }
}
