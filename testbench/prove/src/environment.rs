//! The assumptions on the inputs, as logic that turns free inputs into legal ones.

use std::collections::HashMap;

use crate::aig::{Aig, Lit};
use crate::circuit::Port;
use crate::interface::Interface;

/// What a free input of the miter decides. Only random simulation tells them apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Choice {
    Reset,
    Handshake,
    Data,
    /// It is read in the first cycle only.
    InitialState,
}

pub(crate) struct Environment {
    /// Low in the first cycle only.
    pub(crate) started: Lit,
    pub(crate) reset_n: Lit,
    pub(crate) reset_acts: Lit,
    /// This cycle is in the same run as the last. With resets of no length, that is never known.
    continues: Lit,
    pub(crate) in_valid: Vec<Lit>,
    out_ready: Vec<Lit>,
    in_data: Vec<Lit>,
    /// For each source, a latch: whether its beat of the last cycle is still to be accepted.
    waiting: Vec<Lit>,
    others: HashMap<(u8, usize), Lit>,
}

/// An input that keeps its last value while `holds`.
fn held(aig: &mut Aig<Choice>, holds: Lit) -> Lit {
    let (last, free) = (aig.latch(), aig.input(Choice::Data));
    let value = aig.mux(holds, last, free);
    aig.drive(last, value);
    value
}

/// High in the first cycle and on request, each time for at least `cycles`.
fn reset(aig: &mut Aig<Choice>, started: Lit, cycles: usize) -> Lit {
    let (request, was_reset) = (aig.input(Choice::Reset), aig.latch());
    let since_start: Vec<_> = (1..cycles).map(|_| aig.latch()).collect();
    let lasts = aig.any(&since_start);
    let is_first = aig.and(!started, Lit::constant(cycles > 0));
    let reset = aig.any(&[is_first, request, lasts]);
    aig.drive(was_reset, reset);
    let mut earlier = aig.and(reset, !was_reset);
    for latch in since_start {
        aig.drive(latch, earlier);
        earlier = latch;
    }
    reset
}

impl Environment {
    pub(crate) fn new(aig: &mut Aig<Choice>, interface: &Interface) -> Self {
        let started = aig.delayed(Lit::TRUE);
        let reset_n = !reset(aig, started, interface.reset_cycles);
        let sees_first_reset = aig.input(Choice::InitialState);
        let reset_acts = aig.or(started, sees_first_reset);
        let continues = aig.and(reset_n, Lit::constant(interface.reset_cycles > 0));
        let (mut waiting, mut in_valid, mut in_data) = (Vec::new(), Vec::new(), Vec::new());
        for bits in interface.source_ranges() {
            let (latch, offers) = (aig.latch(), aig.input(Choice::Handshake));
            let holds = aig.and(latch, continues);
            let valid = aig.or(holds, offers);
            waiting.push(latch);
            in_valid.push(aig.and(valid, reset_n));
            in_data.extend(bits.map(|_| held(aig, holds)));
        }
        let ready = |stalls| {
            let ready = if stalls { aig.input(Choice::Handshake) } else { Lit::TRUE };
            aig.and(ready, reset_n)
        };
        let out_ready = interface.sinks.iter().map(|sink| sink.stalls).map(ready).collect();
        let others = HashMap::new();
        Self {
            started,
            reset_n,
            reset_acts,
            continues,
            in_valid,
            out_ready,
            in_data,
            waiting,
            others,
        }
    }

    /// What drives a bit of an input port, in both copies.
    pub(crate) fn port(&mut self, aig: &mut Aig<Choice>, port: Port, bit: usize) -> Lit {
        match port {
            Port::Clock => Lit::FALSE,
            Port::ResetN => self.reset_n,
            Port::InValid => self.in_valid.get(bit).copied().unwrap_or(Lit::FALSE),
            Port::OutReady => self.out_ready.get(bit).copied().unwrap_or(Lit::FALSE),
            Port::InData if bit < self.in_data.len() => self.in_data[bit],
            Port::InData | Port::Variant | Port::Settings => {
                let holds = if port == Port::Settings { self.continues } else { Lit::FALSE };
                *self.others.entry((port as u8, bit)).or_insert_with(|| held(aig, holds))
            }
        }
    }

    /// Closes the handshake of each source.
    pub(crate) fn accept(&self, aig: &mut Aig<Choice>, in_ready: &[Lit]) {
        for (n, &latch) in self.waiting.iter().enumerate() {
            let waits = aig.and(self.in_valid[n], !in_ready[n]);
            aig.drive(latch, waits);
        }
    }
}
