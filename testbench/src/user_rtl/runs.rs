//! The test plan of the user's module: at full rate, with stalls, and after a reset.

use std::path::{Path, PathBuf};

use anyhow::Result;
use bittrue_rtlgen::{ANY, StimulusRng};
use bittrue_scoreboard::{Capture, Channel, Moment, ProtocolViolation, Verdict, Wiring, judge};
use serde::Serialize;

use super::{UserRtl, free_running, harness_config};
use crate::harness::words;
use crate::plan::{FILL_QUEUES, STALL_PATTERNS};
use crate::simulator::{Ending, MidRunReset, RunResult, RunSpec, StallPattern};

/// One run of the whole stimulus.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct UserRun {
    /// Its test conditions, such as "with random stalls".
    pub conditions: &'static str,
    /// The verdict on each output.
    pub outputs: Vec<Verdict>,
}

/// The result of verifying the user's module.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct UserReport {
    /// Whether every output of every run matched.
    pub passed: bool,
    /// The runs, up to the first that failed.
    pub runs: Vec<UserRun>,
    /// The outputs and fields that the map leaves out.
    pub unchecked: Vec<String>,
    /// The outputs that this stimulus does not drive to full scale.
    pub never_saturated: Vec<String>,
    /// The output fields that are nearly always at full scale.
    pub mostly_saturated: Vec<String>,
    /// The output fields that never change.
    pub constant: Vec<String>,
    /// The test conditions and inputs that were not exercised, each with the reason.
    pub not_played: Vec<String>,
    /// The waveform of the failure.
    pub vcd: Option<PathBuf>,
}

impl UserRtl {
    /// Plays the vectors at full rate, with stalls, and after a reset in mid-stream. A failure
    /// leaves its waveform in `vcd`. `progress` gets the runs done, their total, and the next.
    pub fn verify(
        &self,
        seed: u64,
        vcd: &Path,
        progress: &dyn Fn(usize, usize, &str),
    ) -> Result<UserReport> {
        let (mut wiring, rng) = (self.wiring.clone(), &mut StimulusRng::new(seed, 1));
        let plan = plan(&wiring, rng);
        let mut report = UserReport {
            passed: true,
            runs: Vec::new(),
            unchecked: wiring.unchecked.clone(),
            never_saturated: wiring.never_saturated(),
            mostly_saturated: wiring.mostly_saturated(),
            constant: wiring.constant_outputs(),
            not_played: not_played(&wiring),
            vcd: None,
        };
        for (number, (conditions, specs)) in plan.iter().enumerate() {
            progress(number, plan.len(), conditions);
            let seed = rng.below(1 << 31) as u32;
            let observed = self.simulator.play(specs, seed)?.pop().expect("there is a script");
            let outputs =
                judge(&wiring, &captures(&wiring, &observed), &|it| format!("cycle {}", it.cycle));
            if let Some(difference) =
                outputs.iter().find_map(|output| output.first_difference.as_ref())
            {
                let start = observed.input_cycles.iter().flatten().min().copied().unwrap_or(0);
                let vcd = self.simulator.dump(
                    specs,
                    seed,
                    vcd,
                    difference.cycle.map_or(start + 200, |cycle| cycle as u32),
                )?;
                (report.passed, report.vcd) = (false, Some(vcd));
            }
            // A latency that was found must hold in the other runs.
            let mut unmarked =
                wiring.outputs().zip(&outputs).filter(|(channel, _)| channel.valid.is_none());
            let only = unmarked
                .next()
                .filter(|_| unmarked.next().is_none())
                .and_then(|(_, verdict)| verdict.latency_cycles);
            drop(unmarked);
            wiring.latency = wiring.latency.or(only.map(|cycles| cycles as u32));
            report.runs.push(UserRun { conditions, outputs });
            if !report.passed {
                break;
            }
        }
        Ok(report)
    }
}

/// Each test's conditions and runs. Only its last run is checked.
fn plan(wiring: &Wiring, rng: &mut StimulusRng) -> Vec<(&'static str, Vec<RunSpec>)> {
    let with_stalls = |stall_pattern| RunSpec { stall_pattern, ..run_spec(wiring) };
    let mut plan = vec![("at full rate", vec![run_spec(wiring)])];
    let config = harness_config(wiring);
    let (pauses, stalls) =
        (config.sources.iter().any(|it| it.pauses), config.sinks.iter().any(|it| it.stalls));
    let [mixed, held_up, starved] = STALL_PATTERNS;
    for (conditions, stall_pattern, applies) in [
        ("with random stalls", mixed, pauses || stalls),
        ("with heavy back-pressure", held_up, stalls),
        ("with the output held up until all is full", FILL_QUEUES, stalls),
        ("with a ready that waits for valid", starved, stalls),
        ("with long gaps", starved, pauses && !stalls),
    ] {
        plan.extend(applies.then(|| (conditions, vec![with_stalls(stall_pattern)])));
    }
    let beats = marked_beats(wiring);
    if wiring.reset.is_some() && beats > 0 {
        let reset = Some(MidRunReset { after_beats: 1 + rng.below(beats), delay: rng.below(8) });
        let before = RunSpec { reset, ..with_stalls(mixed) };
        plan.push((
            "after a reset in mid-stream",
            vec![before, with_stalls(StallPattern::default())],
        ));
    }
    plan
}

/// The beats that the harness can count, by which it times a reset.
fn marked_beats(wiring: &Wiring) -> usize {
    let marked = wiring.channels.iter().filter(|it| it.is_input || it.valid.is_some());
    marked.map(Channel::beats).sum()
}

/// What `plan` has to leave out, and the inputs that the stimulus does not vary.
fn not_played(wiring: &Wiring) -> Vec<String> {
    let (config, mut gaps) = (harness_config(wiring), Vec::new());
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
    } else if marked_beats(wiring) == 0 {
        gaps.push("a reset in mid-stream, as no valid marks a beat".into());
    }
    if let constants @ [_, ..] = &wiring.constant_inputs()[..] {
        gaps.push(format!("other inputs than {}", constants.join(", ")));
    }
    gaps
}

/// All of the stimulus, at full rate.
pub(super) fn run_spec(wiring: &Wiring) -> RunSpec {
    let due = wiring.outputs().map(|output| output.beats() + output.skip).collect();
    RunSpec { stimulus: wiring.inputs().map(packed).collect(), due, ..RunSpec::default() }
}

fn packed(channel: &Channel) -> Vec<u32> {
    let mut all = Vec::new();
    for row in channel.rows() {
        let mut lowest = 32 * all.len();
        for (slot, &value) in channel.slots.iter().zip(row) {
            let (code, width) =
                (slot.code(if value == ANY { 0 } else { value }), slot.width() as usize);
            all.resize(words(lowest + width), 0);
            for (n, word) in all[lowest / 32..].iter_mut().enumerate() {
                *word |= (u128::from(code) << (lowest % 32) >> (32 * n)) as u32;
            }
            lowest += width;
        }
    }
    all
}

/// One capture for each channel.
pub(super) fn captures(wiring: &Wiring, observed: &RunResult) -> Vec<Capture> {
    let moment = |cycle: u32| Moment { cycle: cycle.into(), time: 10 * u64::from(cycle) };
    let mut captures = Vec::new();
    for (channel, cycles) in wiring.inputs().zip(&observed.input_cycles) {
        let mut capture = Capture::new(channel);
        cycles
            .iter()
            .zip(channel.rows())
            .for_each(|(&cycle, row)| capture.push(moment(cycle), row.iter().copied()));
        captures.push(capture);
    }
    let is_whole = wiring
        .outputs()
        .zip(&observed.streams)
        .all(|(channel, it)| it.cycles.len() >= channel.beats() + channel.skip);
    for (number, (channel, stream)) in wiring.outputs().zip(&observed.streams).enumerate() {
        let mut capture = Capture::new(channel);
        for (cycle, words) in stream.beats() {
            let values = channel.slots.iter().scan(0, |next, slot| {
                let lowest = std::mem::replace(next, *next + slot.width() as usize);
                let near = words[lowest / 32..]
                    .iter()
                    .take(3)
                    .rfold(0, |bits, &word| bits << 32 | u128::from(word));
                Some(slot.value((near >> (lowest % 32)) as u64 & u64::MAX >> (64 - slot.width())))
            });
            capture.push(moment(cycle), values);
        }
        let violation = match observed.ending {
            Ending::Withdrawn(sink) if sink == number => Some(ProtocolViolation::Withdrawn),
            Ending::Stopped => Some(ProtocolViolation::Stopped(observed.printed.clone())),
            Ending::Hung if is_whole => Some(ProtocolViolation::InputRefused),
            _ => None,
        };
        violation
            .into_iter()
            .for_each(|violation| capture.note(moment(observed.end_cycle), violation));
        captures.push(capture);
    }
    captures
}
