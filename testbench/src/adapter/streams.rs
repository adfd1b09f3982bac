//! Joins the harness's streams to the module's ports: clocks, the clock enable, handshakes and memories.

use anyhow::{Context, Result, ensure};
use bittrue_scoreboard::{Channel, Controls, Operand, Ram, ReadPort, Wire, Wiring};

use super::netlist::{Cell, HIGH, LOW, Logic, Netlist, Word, bit, equal, running, word};
use super::ports::{Drivers, operand_bits};
use super::sequencer::Sequencer;
use crate::harness::HarnessConfig;
use crate::user_module::Module;

const PHASE_BITS: usize = 6;

/// Whether the clock enable is no input's valid. The first output's back-pressure then drives it.
pub(crate) fn has_global_stall(wiring: &Wiring) -> bool {
    let enable = &wiring.channels[0].protocol.enable;
    enable.is_some() && wiring.inputs().next().is_none_or(|input| input.valid != *enable)
}

struct Builder<'a> {
    netlist: Netlist,
    drivers: Drivers<'a>,
    sequencer: Sequencer<'a>,
    /// Each clock, and what is high in the harness's cycles in which it rises.
    ticks: Vec<(&'a Wire, Logic)>,
    /// High in the cycles in which the module moves.
    enable: Logic,
}

fn role(channel: &Channel, part: &str) -> String {
    format!("{part} of {}", channel.name)
}

pub(super) fn netlist(
    module: &Module,
    wiring: &Wiring,
    controls: &Controls,
    config: &HarnessConfig,
) -> Result<Netlist> {
    let (netlist, drivers, sequencer) =
        (Netlist::default(), Drivers::new(module), Sequencer::new(controls));
    let mut builder = Builder { netlist, drivers, sequencer, ticks: Vec::new(), enable: HIGH };
    builder.clock_and_hold(controls)?;
    builder.enable(wiring)?;
    let [_, before, after] = &controls.sequences;
    let has_input = wiring.inputs().next().is_some();
    ensure!(
        has_input || before.len() + after.len() == 0,
        "before and after need an input; use setup"
    );

    let (mut ready, mut packet_ends) = (Vec::new(), LOW);
    for (number, (input, lowest)) in wiring.inputs().zip(config.input_offsets()).enumerate() {
        let is_sequenced = number == 0 && !after.is_empty();
        ensure!(
            is_sequenced || input.protocol.memory.is_none(),
            "[{}]: only the first input can have an address, and it needs steps that start the module and wait for it, such as after = [\"start = 1\", \"wait done\"]",
            input.name
        );
        let data = word("in_data", lowest, config.sources[number].bits);
        // The first input has one more bit, which marks the last beat of a packet.
        let is_last = data[data.len() - 1].clone();
        let accepts = builder
            .input(input, number, data, &is_last)
            .with_context(|| format!("[{}]", input.name))?;
        if number == 0 {
            packet_ends = accepts.clone() & bit("in_valid", 0) & is_last.clone();
        }
        ready.push(if is_sequenced { accepts & !is_last } else { accepts });
    }
    let (mut valid, mut data) = (Vec::new(), Vec::new());
    for (number, (output, lowest)) in wiring.outputs().zip(config.output_offsets()).enumerate() {
        if let Some(ready) = &output.ready {
            ensure!(
                output.protocol.enable.is_none(),
                "an output with ready needs no enable; tie that high"
            );
            builder.drivers.drive(ready, &role(output, "ready"), [bit("out_ready", number)])?;
        }
        valid.push(
            builder.drivers.flag(output.valid.as_ref(), &role(output, "valid"))?
                & builder.tick(Some(output))?,
        );
        data.resize(lowest, LOW);
        for slot in &output.slots {
            data.extend(builder.drivers.read(&slot.wire, &role(output, &slot.field))?);
        }
    }
    let tick = builder.tick(wiring.inputs().next())?;
    for (number, ram) in controls.rams.iter().enumerate() {
        builder
            .ram(ram, &format!("ram{number}"), &tick)
            .with_context(|| format!("[ram.{}]", ram.name))?;
    }

    let Builder { mut netlist, mut drivers, sequencer, .. } = builder;
    if let Some(is_done) = sequencer.build((&mut netlist, &mut drivers), &tick, packet_ends)? {
        ready[0] = ready[0].clone() | is_done;
    }
    // A module may have no input stream.
    ready.push(LOW);
    Ok(Netlist { inputs: drivers.finish()?, outputs: [ready, valid, data], ..netlist })
}

impl<'a> Builder<'a> {
    /// A slower clock has the harness's pulses in every so many cycles. Its gate moves while that clock is low.
    fn clock_and_hold(&mut self, controls: &'a Controls) -> Result<()> {
        for (number, (clock, period)) in controls.clocks.iter().enumerate() {
            let (name, mut tick) = (format!("phase{number}"), HIGH);
            if *period > 1 {
                let is_at = |phase: u32| {
                    equal(
                        &operand_bits(Operand::Fixed(phase.into()), PHASE_BITS),
                        &word(&name, 0, PHASE_BITS),
                    )
                };
                let clear = !running() | is_at(period - 1);
                self.netlist.add(
                    &name,
                    PHASE_BITS,
                    Cell::Counter { first: 0, clear, counts: HIGH, is_on_falling_edge: true },
                );
                tick = self.netlist.named(&format!("tick{number}"), is_at(0));
            }
            self.drivers.drive(
                clock,
                "the clock",
                [Logic::Net("clk".into(), None) & tick.clone()],
            )?;
            self.ticks.push((clock, tick));
        }
        controls
            .resets
            .iter()
            .try_for_each(|reset| self.drivers.drive(reset, "the reset", [!running()]))?;
        let tie = |(wire, value): &(Wire, Operand)| {
            self.drivers.drive(wire, "a tie", operand_bits(*value, wire.bits.len()))
        };
        controls.ties.iter().try_for_each(tie)
    }

    fn enable(&mut self, wiring: &Wiring) -> Result<()> {
        let Some(wire) = &wiring.channels[0].protocol.enable else { return Ok(()) };
        let enable = match has_global_stall(wiring) {
            true => bit("out_ready", 0),
            false => {
                bit("in_valid", 0) & self.sequencer.is_in_packet() | self.sequencer.is_in_step()
            }
        };
        self.enable = self.netlist.named("enable", enable);
        // A synchronous reset may need the enable.
        self.drivers.drive(wire, "the enable", [self.enable.clone() | !running()])
    }

    /// High in the harness's cycles that are cycles of `channel`.
    fn tick(&self, channel: Option<&Channel>) -> Result<Logic> {
        let tick = match channel.and_then(|it| it.protocol.clock.as_ref()) {
            Some(own) => {
                let found = self.ticks.iter().find(|(clock, _)| *clock == own);
                found
                    .context("a signal's clock must be one of those under the top-level `clock`")?
                    .1
                    .clone()
            }
            None => {
                let is_plain = self.ticks.iter().all(|(_, tick)| *tick == HIGH);
                ensure!(
                    is_plain || channel.is_none(),
                    "with clocks of different periods, each signal must name its `clock`"
                );
                self.ticks.first().map_or(HIGH, |(_, tick)| tick.clone())
            }
        };
        Ok(tick & self.enable.clone())
    }

    /// Returns what is high when the module takes a beat that is offered.
    fn input(
        &mut self,
        input: &Channel,
        number: usize,
        mut data: Word,
        is_last: &Logic,
    ) -> Result<Logic> {
        let is_open =
            if number == 0 { self.sequencer.is_in_packet() } else { !self.sequencer.is_in_setup() };
        let is_offered = self
            .netlist
            .named(&format!("offered{number}"), bit("in_valid", number) & is_open.clone());
        if let Some(valid) = input.valid.as_ref().filter(|_| input.valid != input.protocol.enable) {
            self.drivers.drive(valid, &role(input, "valid"), [is_offered.clone()])?;
        }
        let tick = self.tick(Some(input))?;
        let accepts = self.drivers.flag(input.ready.as_ref(), &role(input, "ready"))?
            & is_open
            & tick.clone();
        if input.protocol.holds {
            let (name, is_new) = (format!("held{number}"), bit("in_valid", number) | !running());
            let held = self.netlist.register(&name, &is_new, data.clone());
            data = data.into_iter().zip(held).map(|(new, held)| is_new.select(new, held)).collect();
        }
        let mut stored = Vec::new();
        if let Some(port) = &input.protocol.memory {
            let (width, write) = (port.address.bits.len(), is_offered.clone() & tick.clone());
            let longest = input.packets().map(|it| it.len()).max().unwrap_or(0);
            ensure!(
                longest <= 1 << width,
                "a packet of {longest} beats does not fit in a memory with {width} address bits"
            );
            let clear = !running() | write.clone() & is_last.clone();
            let counter =
                Cell::Counter { first: 0, clear, counts: write.clone(), is_on_falling_edge: false };
            let address = self.netlist.add("fill", width, counter);
            stored = self.memory("packet", port, (write, address, data.clone()), &tick)?;
        }
        let mut lowest = 0;
        for slot in &input.slots {
            let source = if stored.is_empty() || slot.is_control() { &data } else { &stored };
            // The last beat stays during the steps, but its marks must not.
            let is_mark = self.sequencer.has_steps() && ["first", "last"].contains(&&*slot.field);
            let gate = if is_mark { is_offered.clone() } else { HIGH };
            let bits = source[lowest..].iter().map(|it| it.clone() & gate.clone());
            self.drivers.drive(&slot.wire, &role(input, &slot.field), bits)?;
            lowest += slot.wire.bits.len();
        }
        Ok(accepts)
    }

    /// Returns the data of its read port.
    fn memory(
        &mut self,
        name: &str,
        port: &ReadPort,
        (write, write_address, write_data): (Logic, Word, Word),
        tick: &Logic,
    ) -> Result<Word> {
        let (read_address, width) =
            (self.drivers.read(&port.address, "address")?, write_data.len());
        let mut data = self.netlist.add(
            name,
            width,
            Cell::Memory { write, write_address, write_data, read_address },
        );
        let mut enable = self.drivers.flag(port.enable.as_ref(), "read")? & tick.clone();
        for stage in 0..port.latency {
            data = self.netlist.register(&format!("{name}_q{stage}"), &enable, data);
            enable = tick.clone();
        }
        Ok(data)
    }

    fn ram(&mut self, ram: &Ram, name: &str, tick: &Logic) -> Result<()> {
        let write = self.drivers.flag(Some(&ram.write), "write")? & tick.clone();
        let (address, data) = (
            self.drivers.read(&ram.write_address, "write_address")?,
            self.drivers.read(&ram.write_data, "write_data")?,
        );
        ensure!(
            address.len() == ram.read.address.bits.len(),
            "address and write_address differ in width"
        );
        let data = self.memory(name, &ram.read, (write, address, data), tick)?;
        self.drivers.drive(&ram.read_data, "read_data", data)
    }
}
