//! Plays any vectors on the user's module at full rate, and returns its beats without a verdict.

use std::collections::BTreeMap;
use std::sync::Mutex;

use anyhow::{Context, Result, bail, ensure};
use bittrue_rtlgen::Folder;
use bittrue_scoreboard::{Bit, Capture, Vectors, Wire, Wiring};

use super::batch::Calibration;
use super::beats::{captures, run_spec};
use super::case::{Case, Dut, reach};
use super::export::{Dump, PackedRun, Testbench};
use crate::harness::words;
use crate::simulator::{Ending, Recorded, RunResult, RunSpec, Simulator};

/// A case for the testbench, and each run by its digest.
type Stimulus = (Box<Case>, BTreeMap<String, PackedRun>);

/// Who simulates the module.
#[derive(Debug)]
enum Simulation {
    /// We do, with a program for each adapter.
    Here(Mutex<BTreeMap<String, Simulator>>),
    /// The user's simulator will.
    Later(Mutex<Option<Stimulus>>),
    /// The user's simulator has.
    Done(Dump),
}

#[derive(Debug)]
pub(crate) struct Player {
    dut: Dut,
    simulation: Simulation,
}

impl Player {
    pub(crate) fn new(dut: Dut) -> Self {
        Self { dut, simulation: Simulation::Here(Mutex::default()) }
    }

    /// One that only notes the stimulus.
    pub(crate) fn recording(dut: Dut) -> Self {
        Self { dut, simulation: Simulation::Later(Mutex::default()) }
    }

    /// One that takes the outputs from a dump.
    pub(crate) fn replaying(dut: Dut, dump: Dump) -> Self {
        Self { dut, simulation: Simulation::Done(dump) }
    }

    /// The wiring of `vectors`, and a capture of each of its channels; `None` if it only records.
    pub(crate) fn play(
        &self,
        vectors: &Vectors,
        known: Option<&Calibration>,
    ) -> Result<Option<(Wiring, Vec<Capture>)>> {
        let case = self.dut.case(self.dut.module(vectors)?, vectors)?;
        let mut wiring = case.wiring.clone();
        wiring.latency = wiring.latency.or(known.and_then(|it| it.latency));
        let observed = match &self.simulation {
            Simulation::Here(simulators) => {
                let cached = simulators.lock().expect("no holder panics").get(&case.body).cloned();
                let simulator =
                    cached.map_or_else(|| case.build().simulator(&self.dut.tools, &|| ()), Ok)?;
                simulators
                    .lock()
                    .expect("no holder panics")
                    .insert(case.body.clone(), simulator.clone());
                let reach = reach(&wiring, known.is_some());
                let spec = RunSpec { settings: case.settings.clone(), ..run_spec(&wiring, reach) };
                let observed = simulator
                    .with_drain(case.drain_cycles(&wiring, reach))
                    .play(&[spec], 0)?
                    .remove(0);
                match observed.ending {
                    Ending::Stopped => bail!("the RTL ended the simulation: {}", observed.printed),
                    Ending::Withdrawn(_) => bail!("an output changed while it waited for ready"),
                    _ => observed,
                }
            }
            Simulation::Later(runs) => {
                let (run, mut runs) =
                    (PackedRun::new(&case, false)?, runs.lock().expect("no holder panics"));
                let (first, runs) =
                    runs.get_or_insert_with(|| (case.clone().into(), BTreeMap::new()));
                ensure!(
                    first.body == case.body,
                    "one testbench has one set of parameters, but this scenario needs several"
                );
                runs.insert(run.digest(), run);
                return Ok(None);
            }
            Simulation::Done(dump) => {
                let beats = dump.of(&PackedRun::new(&case, false)?).context(
                    "the dump has no answer to this stimulus. Use the options that wrote it, and a link without feedback: no HARQ, CSI reports or CFO tracking",
                )?;
                // The testbench has dumped just the beats that count.
                for output in wiring.channels.iter_mut().filter(|it| !it.is_input) {
                    (output.valid, output.skip) =
                        (Some(Wire { bits: vec![Bit::Fixed(true)], is_inverted: false }), 0);
                }
                let stream = |(beats, sink): (&Vec<u32>, &crate::harness::Sink)| {
                    Recorded::of_words(beats.clone(), words(sink.bits))
                };
                RunResult {
                    streams: beats.iter().zip(&case.config.sinks).map(stream).collect(),
                    input_cycles: vec![Vec::new(); case.config.sources.len()],
                    ending: Ending::Finished,
                    end_cycle: 0,
                    printed: String::new(),
                }
            }
        };
        let captures = captures(&wiring, &observed);
        Ok(Some((wiring, captures)))
    }

    /// The testbench that plays all that was recorded, and dumps the outputs.
    pub(crate) fn recorded(&self, command: &str) -> Result<Folder> {
        let Simulation::Later(runs) = &self.simulation else { bail!("no stimulus was recorded") };
        let (case, runs) =
            runs.lock().expect("no holder panics").take().context("no stimulus was recorded")?;
        Testbench { case: &case, runs: runs.into_values().collect(), command, checks: false }
            .folder()
    }
}
