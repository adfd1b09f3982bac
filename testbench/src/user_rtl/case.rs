//! One case on the user's module: its beats on the ports, and the parameters and ties that it needs.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use anyhow::{Result, ensure};
use bittrue_scoreboard::{Anchor, Argument, Channel, Controls, PortMap, StepEnd, Vectors, Wiring};

use crate::adapter::{adapter, has_global_stall};
use crate::harness::{HarnessConfig, MAX_STREAMS, Role, Sink, Source};
use crate::simulator::Build;
use crate::tools::Toolchain;
use crate::user_module::Module;

/// Vendors' IP cores need a reset of several cycles.
const RESET_CYCLES: usize = 16;
/// The longest latency that is found if the map gives none.
const SEARCHED_CYCLES: usize = 20_000;
/// The idle cycles after the last beat in which no other may come. GHDL is some fifty times slower.
const QUIET_CYCLES: [usize; 2] = [4096, 512];
/// Extra beats that are recorded, so that a shifted stream can still be aligned.
const SPARE_BEATS: usize = 20_000;

type Arguments = Vec<(String, Argument)>;

/// The user's module and its map.
#[derive(Debug)]
pub(crate) struct Dut {
    pub(crate) tools: Toolchain,
    pub(crate) map: PortMap,
    /// Where the map's paths start.
    directory: PathBuf,
    modules: Mutex<BTreeMap<Arguments, Arc<Module>>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) wiring: Wiring,
    pub(crate) module: Arc<Module>,
    pub(crate) config: HarnessConfig,
    pub(crate) body: String,
    /// The ties and the steps' values that can change, as words of the harness's port `settings`.
    pub(crate) settings: Vec<u32>,
    /// The periods of its clocks.
    periods: Vec<u32>,
    /// Whether a step after each packet waits for an output, such as done.
    waits_for_done: bool,
}

impl Dut {
    pub(crate) fn new(tools: &Toolchain, map: &PortMap, directory: PathBuf) -> Self {
        Self { tools: tools.clone(), map: map.clone(), directory, modules: Mutex::default() }
    }

    /// The module with the parameters of `vectors`, which can change its ports.
    pub(crate) fn module(&self, vectors: &Vectors) -> Result<Arc<Module>> {
        let (arguments, known) =
            (self.map.arguments(vectors)?, || self.modules.lock().expect("no holder panics"));
        if let Some(module) = known().get(&arguments) {
            return Ok(module.clone());
        }
        let module = Arc::new(Module::elaborate(
            &self.tools,
            &self.map,
            &self.directory,
            arguments.clone(),
        )?);
        known().insert(arguments, module.clone());
        Ok(module)
    }

    /// Fails if the map or the ports cannot carry `vectors`.
    pub(crate) fn case(&self, module: Arc<Module>, vectors: &Vectors) -> Result<Case> {
        let map = self.map.for_simulation(vectors);
        let wiring = Wiring::of_case(&map, vectors, &module.ports)?;
        ensure!(wiring.channels.len() <= MAX_STREAMS, "more than {MAX_STREAMS} signals are mapped");
        wiring.inputs().try_for_each(fits_its_ports)?;
        let controls = Controls::new(&map, vectors, &module.ports)?;
        let is_timed = |it: &Channel| {
            it.valid.is_none()
                && wiring.anchor(it) == Anchor::EachBeat
                && it.packets().any(|it| it.len() > 1)
        };
        ensure!(
            controls.sequences[2].is_empty() || !wiring.outputs().any(is_timed),
            "with `after`, an output needs a valid"
        );
        let settings =
            Vec::from_iter(controls.settings.iter().flat_map(|&it| [it as u32, (it >> 32) as u32]));
        let periods = Vec::from_iter(controls.clocks.iter().map(|(_, period)| *period));
        let config = harness_config(&wiring, settings.len(), periods.iter().any(|&it| it > 1));
        let body = adapter(&module, &wiring, &controls, &config)?;
        let waits_for_done =
            controls.sequences[2].iter().any(|it| matches!(it.end, StepEnd::Until(_)));
        Ok(Case { body, wiring, module, config, settings, periods, waits_for_done })
    }
}

impl Case {
    pub(crate) fn build(&self) -> Build {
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

    /// The idle cycles that end a run of `wiring`, whose outputs come within `reach` cycles of their inputs.
    pub(crate) fn drain_cycles(&self, wiring: &Wiring, reach: usize) -> usize {
        let unmarked = || wiring.outputs().filter(|output| output.valid.is_none());
        let length = free_running(wiring).map(|output| output.beats() * output.interval).max();
        let is_flushed = flush_beats(wiring, reach).first().is_some_and(|&beats| beats >= reach);
        let latency = if unmarked().next().is_some() && !is_flushed { reach } else { 0 };
        // Under the heaviest back-pressure, one cycle in seven is enabled.
        let slowness = self.periods.iter().max().map_or(1, |&it| it as usize)
            * if has_global_stall(wiring) { 8 } else { 1 };
        QUIET_CYCLES[usize::from(self.module.sources.is_vhdl)]
            + slowness * (latency + length.unwrap_or(0))
    }
}

/// The cycles within which the outputs of `wiring` follow their inputs. Unless the latency `is_known`, it is searched for.
pub(crate) fn reach(wiring: &Wiring, is_known: bool) -> usize {
    match wiring.latency.map(|it| it as usize) {
        Some(latency) if is_known => latency + 64,
        latency => latency.unwrap_or(0) + SEARCHED_CYCLES,
    }
}

/// The beats of zeros after each input. A pipeline that moves only with its input needs them.
pub(crate) fn flush_beats(wiring: &Wiring, reach: usize) -> Vec<usize> {
    let is_enable = |it: &Channel| it.valid.is_some() && it.valid == it.protocol.enable;
    wiring
        .inputs()
        .map(|it| it.protocol.flush.unwrap_or(if is_enable(it) { reach } else { 0 }))
        .collect()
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

/// The outputs that have no valid, and that no input beat times.
fn free_running(wiring: &Wiring) -> impl Iterator<Item = &Channel> {
    wiring
        .outputs()
        .filter(|output| output.valid.is_none() && wiring.anchor(output) == Anchor::Start)
}

/// The first input has one more bit, which marks the last beat of each packet.
fn harness_config(wiring: &Wiring, setting_words: usize, is_multirate: bool) -> HarnessConfig {
    let bits =
        |channel: &Channel| channel.slots.iter().map(|slot| slot.wire.bits.len()).sum::<usize>();
    let has_enable = wiring.channels[0].protocol.enable.is_some();
    let is_gated = has_enable && !has_global_stall(wiring);
    let pauses = wiring.stalls && (is_gated || free_running(wiring).next().is_none());
    let source = |(number, channel): (usize, &Channel)| Source {
        bits: bits(channel) + usize::from(number == 0),
        interval: channel.interval,
        pauses: pauses && (channel.valid.is_some() || channel.protocol.memory.is_some()),
        randomises_idle_data: wiring.is_axi && channel.valid.is_some(),
    };
    let sink = |(number, channel): (usize, &Channel)| Sink {
        bits: bits(channel),
        stalls: wiring.stalls
            && (channel.ready.is_some() || number == 0 && has_global_stall(wiring)),
        holds: wiring.is_axi && !has_enable && !is_multirate,
        role: if channel.valid.is_some() { Role::Awaited } else { Role::FreeRunning },
        spare: SPARE_BEATS,
    };
    let rest = wiring.inputs().map(|input| input.interval).max().unwrap_or(0);
    HarnessConfig {
        sources: wiring.inputs().enumerate().map(source).collect(),
        sinks: wiring.outputs().enumerate().map(sink).collect(),
        setting_words,
        reset_cycles: RESET_CYCLES,
        patience: wiring.patience as usize + rest,
        drain_cycles: 0,
    }
}

/// The stalls, resets and checks that the ports or the map rule out.
pub(super) fn not_played(case: &Case) -> Vec<String> {
    let Case { wiring, config, periods, waits_for_done, .. } = case;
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
    let is_multirate = periods.iter().any(|&it| it > 1);
    let others = [
        (
            periods.len() > 1 && !is_multirate,
            "clocks at different rates, as the map gives no periods",
        ),
        (
            is_multirate,
            "metastability, and the check that an output stays until it is accepted, as the clocks differ",
        ),
        (
            flush_beats(wiring, 1).iter().any(|&beats| beats > 0)
                && wiring.outputs().any(is_marked),
            "the check for beats after the last, as the flush gives some",
        ),
        (*waits_for_done, "a check that the results come before the signal that `after` waits for"),
    ];
    gaps.extend(others.into_iter().filter(|it| it.0).map(|it| it.1.into()));
    gaps
}
