//! One batch of cases on the user's module: its builds, and the tests that play it.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use anyhow::Result;
use bittrue_rtlgen::suite::Effort;
use bittrue_scoreboard::{Fit, Verdict, Wiring, judge};

use super::beats::{captures, run_spec};
use super::case::{Case, is_marked, reach};
use crate::plan::{CaseShape, Run, Shape, StreamShape, Test};
use crate::simulator::{Build, RunResult, RunSpec, Simulator};

/// Compiles a build, or takes it from the cache.
pub(super) type Compile<'a> = &'a (dyn Fn(&Build) -> Result<Simulator> + Sync);

pub(crate) struct Batch {
    pub(crate) cases: Vec<Case>,
    pub(super) shape: Shape,
    pub(super) tests: Vec<Test>,
}

/// The programs that simulate some cases of a batch.
#[derive(Debug)]
pub(super) struct Programs {
    simulators: Vec<Simulator>,
    /// For each case that they have: its program, and its variant in that.
    places: Vec<Option<(usize, usize)>>,
    pub(super) is_shared: bool,
}

/// The verdicts on one run.
pub(super) struct Judged {
    pub(super) conditions: &'static str,
    pub(super) outputs: Vec<Verdict>,
}

/// The first run of a test that failed, and the case in which it did.
pub(super) struct Failure {
    run: usize,
    pub(super) case: usize,
    cycle: u32,
}

/// What the first run of the usual case has shown, and every other must keep to.
#[derive(Debug, Default)]
pub(crate) struct Calibration {
    /// That of its outputs without valid.
    pub(crate) latency: Option<u32>,
    pub(crate) fits: Vec<Fit>,
}

impl Calibration {
    pub(crate) fn of(wiring: &Wiring, verdicts: &[Verdict]) -> Self {
        let unmarked =
            Vec::from_iter(wiring.outputs().zip(verdicts).filter(|(it, _)| it.valid.is_none()));
        let latency = if let [(_, only)] = unmarked[..] { only.latency_cycles } else { None };
        Self {
            latency: latency.map(|it| it as u32),
            fits: verdicts.iter().flat_map(|it| it.fits.clone()).collect(),
        }
    }
}

/// The usual case, and its calibration once that is known.
#[derive(Clone, Copy)]
pub(super) struct Reference<'a> {
    pub(super) case: &'a Case,
    pub(super) calibration: &'a OnceLock<Calibration>,
}

impl Batch {
    /// If the module `is_continuous`, cases with one set-up follow each other without a reset.
    pub(super) fn new(
        cases: Vec<Case>,
        is_continuous: bool,
        effort: Effort,
        (seed, number): (u64, usize),
    ) -> Self {
        let mut streams = Vec::new();
        if let Some(Case { wiring, config, .. }) = cases.first() {
            let can_stall = config
                .sources
                .iter()
                .map(|it| it.pauses)
                .chain(config.sinks.iter().map(|it| it.stalls));
            streams.extend(wiring.channels.iter().zip(can_stall).map(|(it, can_stall)| {
                StreamShape {
                    name: it.name.clone(),
                    is_input: it.is_input,
                    can_stall,
                    is_marked: is_marked(it),
                }
            }));
        }
        let of_case = |(own, case): (usize, &Case)| CaseShape {
            beats: case.wiring.channels.iter().map(|channel| channel.beats()).collect(),
            group: cases
                .iter()
                .position(|it| is_continuous && it.has_set_up_of(case))
                .unwrap_or(own),
        };
        let has_reset = cases.iter().any(|case| case.wiring.reset.is_some());
        let shape = Shape {
            streams,
            cases: cases.iter().enumerate().map(of_case).collect(),
            around_reset: has_reset
                .then_some(["before a reset in mid-stream", "after a reset in mid-stream"]),
            is_slow: effort != Effort::Signoff && cases.iter().any(|it| it.module.sources.is_vhdl),
        };
        Self { tests: shape.plan(seed, number), cases, shape }
    }

    /// For the cases of `tests`. If builds are `shared`, each has all the variants that fit its harness.
    pub(super) fn programs(
        &self,
        tests: &[Test],
        shared: bool,
        compile: Compile,
    ) -> Result<Programs> {
        let (mut builds, mut places) = (Vec::<Build>::new(), vec![None; self.cases.len()]);
        for (number, case @ Case { config, body, .. }) in self.cases.iter().enumerate() {
            if !tests.iter().flat_map(|test| &test.runs).any(|run| run.cases.contains(&number)) {
                continue;
            }
            let fits = |it: &Build| {
                (&it.config.sources, &it.config.sinks) == (&config.sources, &config.sinks)
                    && (shared && !it.sources.is_vhdl || it.bodies[0] == *body)
            };
            let place = builds.iter().position(fits).unwrap_or_else(|| {
                builds.push(case.build());
                builds.len() - 1
            });
            let Build { config: own, bodies, .. } = &mut builds[place];
            own.patience = own.patience.max(config.patience);
            let variant = bodies.iter().position(|it| it == body).unwrap_or(bodies.len());
            bodies.extend((variant == bodies.len()).then(|| body.clone()));
            places[number] = Some((place, variant));
        }
        let is_shared = builds.iter().any(|build| build.bodies.len() > 1);
        Ok(Programs {
            simulators: builds.iter().map(compile).collect::<Result<_>>()?,
            places,
            is_shared,
        })
    }

    /// The beats of these cases, one after another.
    pub(super) fn wiring(&self, cases: &[usize]) -> Wiring {
        let mut wiring = self.cases[cases[0]].wiring.clone();
        cases[1..].iter().for_each(|&case| wiring.append(&self.cases[case].wiring));
        wiring
    }

    /// The runs of `test` in stretches that one process plays, each with its program and its runs'
    /// specifications. A run that is cut short goes with the one after it.
    fn stretches<'a>(
        &'a self,
        test: &'a Test,
        programs: &'a Programs,
        reference: Reference<'a>,
    ) -> impl Iterator<Item = (&'a [Run], Simulator, Vec<RunSpec>)> {
        let place =
            |run: &Run| programs.places[run.cases[0]].expect("the programs are for this test");
        test.runs.chunk_by(|before, _| before.reset.is_some()).map(move |runs| {
            let (mut specs, mut drain) = (Vec::new(), 0);
            for run in runs {
                let (case, mut wiring) = (&self.cases[run.cases[0]], self.wiring(&run.cases));
                let known =
                    reference.calibration.get().filter(|_| case.has_set_up_of(reference.case));
                wiring.latency = wiring.latency.or(known.and_then(|it| it.latency));
                let reach = reach(&wiring, known.is_some());
                let RunSpec { stimulus, due, .. } = run_spec(&wiring, reach);
                let (variant, settings) = (place(run).1, case.settings.clone());
                specs.push(RunSpec { stimulus, due, variant, settings, ..run.spec() });
                drain = case.drain_cycles(&wiring, reach).max(drain);
            }
            (runs, programs.simulators[place(&runs[0]).0].clone().with_drain(drain), specs)
        })
    }

    /// The verdicts on the runs of `test` that go to their end, up to the first that fails.
    pub(super) fn play(
        &self,
        test: &Test,
        programs: &Programs,
        mutant: usize,
        reference: Reference,
    ) -> Result<(Vec<Judged>, Option<Failure>)> {
        let (mut judged, mut done) = (Vec::new(), 0);
        for (runs, simulator, specs) in self.stretches(test, programs, reference) {
            let observed = simulator.with_mutant(mutant).play(&specs, test.seed)?;
            for ((run, observed), number) in
                runs.iter().zip(&observed).zip(done..).filter(|it| it.0.0.reset.is_none())
            {
                let outputs = self.judge(run, observed, reference);
                let failure = outputs
                    .iter()
                    .zip(self.shape.streams.len() - outputs.len()..)
                    .find_map(|(output, stream)| {
                        let difference = output.first_difference.as_ref()?;
                        let mut end = 0;
                        let ends_after = |&&case: &&usize| {
                            end += self.shape.cases[case].beats[stream];
                            end > difference.beat
                        };
                        let case = *run.cases.iter().find(ends_after).or(run.cases.last())?;
                        let start =
                            observed.input_cycles.iter().flatten().min().copied().unwrap_or(0);
                        Some(Failure {
                            run: number,
                            case,
                            cycle: difference.cycle.map_or(start + 200, |it| it as u32),
                        })
                    });
                judged.push(Judged { conditions: run.conditions, outputs });
                if failure.is_some() {
                    return Ok((judged, failure));
                }
            }
            done += runs.len();
        }
        Ok((judged, None))
    }

    /// The latency and the fits that were found first must hold for the usual set-up. With other
    /// settings, the module may have others.
    fn judge(
        &self,
        run: &Run,
        observed: &RunResult,
        Reference { case, calibration }: Reference,
    ) -> Vec<Verdict> {
        let (mut wiring, is_usual) =
            (self.wiring(&run.cases), self.cases[run.cases[0]].has_set_up_of(case));
        let captures = captures(&wiring, observed);
        let verdicts =
            |wiring: &Wiring| judge(wiring, &captures, &|it| format!("cycle {}", it.cycle));
        let all_pass = |outputs: &[Verdict]| outputs.iter().all(|output| output.passed);
        let fits = calibration.get().map_or(&[][..], |it| &it.fits);
        wiring.latency = wiring.latency.or(calibration.get().and_then(|it| it.latency));
        wiring.hold_fits(fits, true);
        let outputs = verdicts(&wiring);
        if is_usual && all_pass(&outputs) {
            calibration.get_or_init(|| Calibration::of(&wiring, &outputs));
        }
        if is_usual || all_pass(&outputs) || wiring.latency.is_none() && fits.is_empty() {
            return outputs;
        }
        wiring.latency = None;
        wiring.hold_fits(fits, false);
        let searched = verdicts(&wiring);
        if all_pass(&searched) || !fits.is_empty() { searched } else { outputs }
    }

    /// Writes the waveform that leads up to a `failure` of `test`, and returns its path.
    pub(super) fn dump(
        &self,
        test: &Test,
        (programs, reference): (&Programs, Reference),
        failure: &Failure,
        vcd: &Path,
    ) -> Result<PathBuf> {
        let mut done = 0;
        let mut stretches = self.stretches(test, programs, reference);
        let own = stretches.find(|(runs, ..)| {
            done += runs.len();
            done > failure.run
        });
        let (_, simulator, specs) = own.expect("the failure is in one of the test's runs");
        Ok(simulator.dump(&specs, test.seed, vcd, failure.cycle)?)
    }
}
