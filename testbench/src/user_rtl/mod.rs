//! The user's RTL as the DUT, connected through a port map.

mod body;
mod decoder;
mod module;
mod runs;

use std::path::Path;

use anyhow::{Result, ensure};
use bittrue_scoreboard::{Channel, PortMap, Ports, Vectors, Wiring};

use crate::harness::{HarnessConfig, MAX_STREAMS, Role, Sink, Source};
use crate::simulator::Simulator;
use crate::tools::Toolchain;
pub use decoder::UserDecoder;
use module::Module;
pub use runs::{UserReport, UserRun};

/// Vendors' IP cores need a reset of several cycles.
const RESET_CYCLES: usize = 16;
/// The longest latency that is found if the map gives none.
const SEARCHED_CYCLES: usize = 20_000;
/// Extra beats that are recorded, so that a shifted stream can still be aligned.
const SPARE_BEATS: usize = 20_000;

/// The user's module, compiled.
#[derive(Debug)]
pub struct UserRtl {
    map: PortMap,
    ports: Ports,
    wiring: Wiring,
    simulator: Simulator,
}

impl UserRtl {
    /// Compiles the top module of `map`, whose paths start at `directory`, or takes it from the cache.
    pub fn new(
        tools: &Toolchain,
        map: &PortMap,
        directory: &Path,
        vectors: &Vectors,
        on_build: &dyn Fn(),
    ) -> Result<Self> {
        let module = Module::elaborate(tools, map, directory, vectors)?;
        let wiring = Wiring::new(map, vectors, &module.ports)?;
        ensure!(wiring.channels.len() <= MAX_STREAMS, "more than {MAX_STREAMS} signals are mapped");
        wiring.inputs().try_for_each(fits_its_ports)?;
        let config = harness_config(&wiring);
        let body =
            body::harness_body(&module, &wiring, &map.ties(vectors, &module.ports)?, &config)?;
        let simulator = Simulator::new(tools, &module.sources, config, &body, on_build)?;
        Ok(Self { map: map.clone(), ports: module.ports, wiring, simulator })
    }
}

fn fits_its_ports(channel: &Channel) -> Result<()> {
    for (&value, slot) in channel.rows().flat_map(|row| row.iter().zip(&channel.slots)) {
        ensure!(
            value == bittrue_rtlgen::ANY || slot.value(slot.code(value)) == value,
            "{} of {} reaches {value}, which does not fit in its port's {} bits; --set gives the model your word lengths",
            slot.field,
            channel.name,
            slot.width()
        );
    }
    Ok(())
}

/// The outputs that have no valid, and do not give one beat per input beat.
fn free_running(wiring: &Wiring) -> impl Iterator<Item = &Channel> {
    let input_beats = wiring.inputs().next().map(Channel::beats);
    wiring
        .outputs()
        .filter(move |output| output.valid.is_none() && Some(output.beats()) != input_beats)
}

fn harness_config(wiring: &Wiring) -> HarnessConfig {
    let bits = |channel: &Channel| channel.slots.iter().map(|slot| slot.wire.bits.len()).sum();
    let pauses = wiring.stalls && free_running(wiring).next().is_none();
    let source = |channel: &Channel| Source {
        bits: bits(channel),
        interval: channel.interval,
        pauses: pauses && channel.valid.is_some(),
        randomises_idle_data: wiring.is_axi && channel.valid.is_some(),
    };
    let sink = |channel: &Channel| Sink {
        bits: bits(channel),
        stalls: wiring.stalls && channel.ready.is_some(),
        holds: wiring.is_axi,
        role: if channel.valid.is_some() { Role::Awaited } else { Role::FreeRunning },
        spare: SPARE_BEATS,
    };
    let unmarked = wiring.outputs().any(|output| output.valid.is_none());
    let latency = if unmarked { wiring.latency.unwrap_or(0) as usize + SEARCHED_CYCLES } else { 0 };
    let length = free_running(wiring).map(|output| output.beats() * output.interval).max();
    let rest = wiring.inputs().map(|input| input.interval).max().unwrap_or(0);
    HarnessConfig {
        sources: wiring.inputs().map(source).collect(),
        sinks: wiring.outputs().map(sink).collect(),
        reset_cycles: RESET_CYCLES,
        patience: wiring.patience as usize + rest,
        drain_cycles: 4096 + latency + length.unwrap_or(0),
    }
}
