//! One case on the user's module: its beats on the ports, and the parameters and ties that it needs.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use anyhow::{Result, ensure};
use bittrue_scoreboard::{Channel, PortMap, Vectors, Wiring};

use super::body::harness_body;
use super::module::Module;
use crate::harness::{HarnessConfig, MAX_STREAMS, Role, Sink, Source};
use crate::simulator::Build;
use crate::tools::Toolchain;

/// Vendors' IP cores need a reset of several cycles.
const RESET_CYCLES: usize = 16;
/// The longest latency that is found if the map gives none.
const SEARCHED_CYCLES: usize = 20_000;
/// Extra beats that are recorded, so that a shifted stream can still be aligned.
const SPARE_BEATS: usize = 20_000;

type Parameters = Vec<(String, i64)>;

/// The user's module and its map.
#[derive(Debug)]
pub(super) struct Dut {
    pub(super) tools: Toolchain,
    pub(super) map: PortMap,
    /// Where the map's paths start.
    directory: PathBuf,
    modules: Mutex<BTreeMap<Parameters, Arc<Module>>>,
}

#[derive(Clone, Debug)]
pub(super) struct Case {
    pub(super) wiring: Wiring,
    pub(super) module: Arc<Module>,
    pub(super) config: HarnessConfig,
    pub(super) body: String,
    /// The ties that can change, as words of the harness's port `settings`.
    pub(super) settings: Vec<u32>,
}

impl Dut {
    pub(super) fn new(tools: &Toolchain, map: &PortMap, directory: PathBuf) -> Self {
        Self { tools: tools.clone(), map: map.clone(), directory, modules: Mutex::default() }
    }

    /// The module with the parameters of `vectors`, which can change its ports.
    pub(super) fn module(&self, vectors: &Vectors) -> Result<Arc<Module>> {
        let (parameters, known) =
            (self.map.parameters(vectors)?, || self.modules.lock().expect("no holder panics"));
        if let Some(module) = known().get(&parameters) {
            return Ok(module.clone());
        }
        let module = Arc::new(Module::elaborate(
            &self.tools,
            &self.map,
            &self.directory,
            parameters.clone(),
        )?);
        known().insert(parameters, module.clone());
        Ok(module)
    }

    /// Fails if the map or the ports cannot carry `vectors`.
    pub(super) fn case(&self, module: Arc<Module>, vectors: &Vectors) -> Result<Case> {
        let wiring = Wiring::of_case(&self.map, vectors, &module.ports)?;
        ensure!(wiring.channels.len() <= MAX_STREAMS, "more than {MAX_STREAMS} signals are mapped");
        wiring.inputs().try_for_each(fits_its_ports)?;
        let (mut ties, mut settings) = (Vec::new(), Vec::new());
        for ((wire, value), can_change) in
            self.map.ties(vectors, &module.ports)?.into_iter().zip(self.map.named_ties())
        {
            settings
                .extend([value as u32, (value >> 32) as u32].into_iter().filter(|_| can_change));
            ties.push((wire, (!can_change).then_some(value)));
        }
        let config = harness_config(&wiring, settings.len());
        Ok(Case {
            body: harness_body(&module, &wiring, &ties, &config)?,
            wiring,
            module,
            config,
            settings,
        })
    }
}

impl Case {
    pub(super) fn build(&self) -> Build {
        Build {
            sources: self.module.sources.clone(),
            config: self.config.clone(),
            bodies: vec![self.body.clone()],
        }
    }

    /// Whether `other` runs on the same instance, with the same ties.
    pub(super) fn has_set_up_of(&self, other: &Self) -> bool {
        self.body == other.body && self.settings == other.settings
    }
}

/// Whether the harness can count its beats.
pub(super) fn is_marked(channel: &Channel) -> bool {
    channel.is_input || channel.valid.is_some()
}

fn fits_its_ports(channel: &Channel) -> Result<()> {
    for (&value, slot) in channel.rows().flat_map(|row| row.iter().zip(&channel.slots)) {
        ensure!(
            value == bittrue_rtlgen::ANY || slot.value(slot.code(value)) == value,
            "{} of {} reaches {value}, which does not fit in its port's {} bits; --set gives the model your word lengths, and [pin] in the map limits a setting",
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

fn harness_config(wiring: &Wiring, setting_words: usize) -> HarnessConfig {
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
        setting_words,
        reset_cycles: RESET_CYCLES,
        patience: wiring.patience as usize + rest,
        drain_cycles: 4096 + latency + length.unwrap_or(0),
    }
}

/// The stalls and resets that the ports or the map rule out.
pub(super) fn not_played(Case { wiring, config, .. }: &Case) -> Vec<String> {
    let mut gaps = Vec::new();
    let forbidden = (!wiring.stalls).then(|| "the map has stalls = false".to_string());
    for (input, _) in wiring.inputs().zip(&config.sources).filter(|(_, source)| !source.pauses) {
        let why = match free_running(wiring).next().filter(|_| input.valid.is_some()) {
            Some(output) => format!("{} has no valid to mark its beats", output.name),
            None => "it has no valid".into(),
        };
        let why = forbidden.as_ref().unwrap_or(&why);
        gaps.push(format!("gaps (stalls) in {}, as {why}", input.name));
    }
    for (output, _) in wiring.outputs().zip(&config.sinks).filter(|(_, sink)| !sink.stalls) {
        let why = forbidden.as_deref().unwrap_or("it has no ready");
        gaps.push(format!("back-pressure (stalls) on {}, as {why}", output.name));
    }
    if wiring.reset.is_none() {
        gaps.push("a reset in mid-stream, as the map has no reset".into());
    } else if !wiring.channels.iter().any(is_marked) {
        gaps.push("a reset in mid-stream, as no valid marks a beat".into());
    }
    gaps
}
