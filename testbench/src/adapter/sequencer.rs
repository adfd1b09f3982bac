//! The state machine that plays a map's steps around the packets of the first input.
//!
//! Its states are `setup`, a wait for the packet's first beat, `before`, the packet, and `after`.
//! The packet's last beat is accepted only when `after` ends. So that beat stays on the ports, and a
//! module that never says it is done cannot pass.

use anyhow::Result;
use bittrue_scoreboard::{Controls, Operand, Step, StepEnd};

use super::netlist::{Cell, HIGH, LOW, Logic, Netlist, Word, bit, equal, running, word};
use super::ports::{Drivers, operand_bits};

const COUNTER_BITS: usize = 24;

#[derive(Clone, Copy)]
enum State<'a> {
    Step(&'a Step),
    Idle,
    Packet,
}

pub(super) struct Sequencer<'a> {
    states: Vec<State<'a>>,
    /// The state that follows the last.
    first_of_loop: usize,
    /// A bit for each state, which is low in reset.
    is_in: Word,
}

impl<'a> Sequencer<'a> {
    pub(super) fn new(Controls { sequences, .. }: &'a Controls) -> Self {
        let [setup, before, after] =
            sequences.each_ref().map(|steps| Vec::from_iter(steps.iter().map(State::Step)));
        let (first_of_loop, idle) =
            (setup.len(), Vec::from_iter((!before.is_empty()).then_some(State::Idle)));
        let states = [setup, idle, before, vec![State::Packet], after].concat();
        let is_in = match states.len() {
            1 => vec![HIGH],
            count => word("step", 0, count).into_iter().map(|it| it & running()).collect(),
        };
        Self { states, first_of_loop, is_in }
    }

    fn any(&self, fits: impl Fn(usize, State) -> bool) -> Logic {
        let states = self.states.iter().zip(&self.is_in).enumerate();
        states
            .filter(|(number, (state, _))| fits(*number, **state))
            .fold(LOW, |any, it| any | it.1.1.clone())
    }

    pub(super) fn has_steps(&self) -> bool {
        self.states.len() > 1
    }

    pub(super) fn is_in_packet(&self) -> Logic {
        self.any(|_, state| matches!(state, State::Packet))
    }

    pub(super) fn is_in_step(&self) -> Logic {
        self.any(|_, state| matches!(state, State::Step(_)))
    }

    pub(super) fn is_in_setup(&self) -> Logic {
        self.any(|number, _| number < self.first_of_loop)
    }

    /// Builds it, after all other inputs are driven. It moves in the cycles of `tick`. Returns what
    /// ends `after`, if there is that.
    pub(super) fn build(
        &self,
        (netlist, drivers): (&mut Netlist, &mut Drivers),
        tick: &Logic,
        packet_ends: Logic,
    ) -> Result<Option<Logic>> {
        if !self.has_steps() {
            return Ok(None);
        }
        let (cycles, mut ends) = (word("step_cycles", 0, COUNTER_BITS), Vec::new());
        for (state, is_in) in self.states.iter().zip(&self.is_in) {
            let end = match state {
                State::Idle => bit("in_valid", 0),
                State::Packet => packet_ends.clone(),
                State::Step(step) => {
                    step.drives
                        .iter()
                        .try_for_each(|(wire, value)| drivers.overlay(wire, is_in, *value))?;
                    match &step.end {
                        StepEnd::After(Operand::Fixed(1)) => HIGH,
                        StepEnd::After(count) => {
                            equal(&operand_bits(*count, COUNTER_BITS), &cycles)
                        }
                        StepEnd::Until(wire) => {
                            drivers.flag(Some(wire), "what a step waits for")?
                        }
                    }
                }
            };
            ends.push(is_in.clone() & tick.clone() & end);
        }
        let (count, last) = (ends.len(), ends.len() - 1);
        let ends = netlist.add("step_ends", count, Cell::Wire(ends));
        let next = |state: usize| {
            let from_before =
                state.checked_sub(1).map_or(!running(), |before| ends[before].clone());
            let from_last = if state == self.first_of_loop { ends[last].clone() } else { LOW };
            self.is_in[state].clone() & !ends[state].clone() | from_before | from_last
        };
        netlist.add("step", count, Cell::Register((0..count).map(next).collect()));
        let clear = ends.iter().fold(!running(), |any, it| any | it.clone());
        let counter =
            Cell::Counter { first: 1, clear, counts: tick.clone(), is_on_falling_edge: false };
        netlist.add("step_cycles", COUNTER_BITS, counter);
        Ok(matches!(self.states[last], State::Step(_)).then(|| ends[last].clone()))
    }
}
