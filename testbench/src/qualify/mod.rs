//! Mutation testing: plants faults in RTL, and counts those that its verification catches.

mod builtin;
mod equivalence;
mod sample;

use std::collections::BTreeSet;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use bittrue_mutate::Mutant;
use serde::Serialize;

use crate::cache::scratch_directory;
use crate::parallel::in_parallel;
use crate::simulator::{Build, Simulator};
use crate::synthesis::SynthesisTools;
use crate::tools::Toolchain;
pub use equivalence::Proof;
use equivalence::Provers;
use sample::Sample;

/// A mutant that passed every test.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Survivor {
    /// The fault.
    #[serde(flatten)]
    pub mutant: Mutant,
    /// What came of the attempt to prove it equivalent to the original.
    pub proof: Proof,
}

/// The result of a campaign on one block.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Qualification {
    /// The block.
    pub name: String,
    /// The faults that were planted.
    pub mutants: usize,
    /// Those that failed a test.
    pub caught: usize,
    /// Those among them that failed only the tests of a smaller block inside this one.
    pub caught_in_parts: Vec<Mutant>,
    /// Those that no test can catch, by proof.
    pub equivalent: usize,
    /// Those that an interrupt left without a result.
    pub unfinished: usize,
    /// The others.
    pub survivors: Vec<Survivor>,
    /// The equivalent ones.
    pub proved: Vec<Mutant>,
}

/// How a campaign is run.
#[derive(Clone, Copy)]
pub struct Campaign<'a> {
    /// Verilator.
    pub tools: &'a Toolchain,
    /// Yosys, if survivors are to be proved equivalent.
    pub prover: Option<&'a SynthesisTools>,
    /// The time for each proof.
    pub proof_time: Duration,
    /// The faults to plant, if the RTL has room for so many.
    pub mutants: usize,
    /// Gets the share that is done, and the activity.
    pub progress: &'a (dyn Fn(f64, &str) + Sync),
    /// Whether to stop, and report what is known.
    pub is_interrupted: &'a (dyn Fn() -> bool + Sync),
}

/// Says whether a mutant, counted from 1, passes one batch. 0 is the RTL without a fault.
pub(crate) type Trial<'a> = Box<dyn Fn(usize) -> Result<bool> + Sync + 'a>;
/// Compiles a build with all the mutants in it.
pub(crate) type Plant<'a> = &'a (dyn Fn(&Build) -> Result<Simulator> + Sync);

/// A verification that can be run on mutants.
pub(crate) trait Check {
    /// The build in which the faults are looked for.
    fn usual_build(&self) -> Result<Build>;

    /// The builds, each of one variant, in all of which a mutant must be equivalent.
    fn proof_builds(&self) -> Result<Vec<Build>>;

    fn batches(&self) -> Vec<usize>;

    fn trial(&self, batch: usize, plant: Plant) -> Result<Trial<'_>>;

    /// The checks of the smaller blocks whose modules are among these `files`.
    fn parts(&self, _files: &BTreeSet<String>) -> Result<Vec<Box<dyn Check + '_>>> {
        Ok(Vec::new())
    }
}

/// The batches that a mutant must pass before a proof is tried. Most that do are equivalent, and
/// a proof is quicker than the rest of a large block's stimulus.
const BATCHES_BEFORE_PROOF: usize = 2;

/// A mutant's number in its sample, from 1, and its proof.
type Alive = (usize, Proof);

impl Campaign<'_> {
    /// Each batch is made once, and played on all the mutants that have passed those before it.
    pub(crate) fn run(&self, name: &str, check: &dyn Check, seed: u64) -> Result<Qualification> {
        let batches = check.batches();
        let show = |step: usize, share: f64, activity: &str| {
            let done = (step as f64 + share) / (batches.len() + 3) as f64;
            (self.progress)(done, &format!("{name}: {activity}"));
        };
        show(0, 0.0, "planting faults");
        let sample = Sample::draw(self.tools, &check.usual_build()?, self.mutants, seed)?;
        ensure!(!sample.mutants.is_empty(), "no place for a fault was found in {name}");

        let mut alive = Vec::from_iter((1..=sample.mutants.len()).map(|it| (it, Proof::NotTried)));
        let (mut proved, mut step) = (Vec::new(), 0);
        for (number, &batch) in (1..).zip(&batches) {
            if alive.is_empty() || (self.is_interrupted)() {
                break;
            }
            let activity = format!("{} of {} mutants are left", alive.len(), sample.mutants.len());
            step += 1;
            match self.play(check, batch, (&sample, &alive), &|share| show(step, share, &activity))
            {
                // The signal ends the simulator too, which is no catch.
                _ if (self.is_interrupted)() => break,
                passed => {
                    alive = passed?.with_context(|| {
                        format!("{name} fails without any fault; `bittrue verify` says why")
                    })?
                }
            }
            if number == BATCHES_BEFORE_PROOF.min(batches.len()) {
                let activity = format!("trying to prove {} mutants equivalent", alive.len());
                step += 1;
                let tried =
                    self.prove(check, (&sample, &alive), &|share| show(step, share, &activity))?;
                (proved, alive) =
                    tried.into_iter().partition(|(_, proof)| *proof == Proof::Equivalent);
            }
        }

        let activity = format!("trying {} survivors in the blocks inside", alive.len());
        let in_parts = self
            .caught_in_parts(check, (&sample, &alive), &|share| show(step + 1, share, &activity));
        let in_parts = if (self.is_interrupted)() { Vec::new() } else { in_parts? };
        alive.retain(|(number, _)| !in_parts.contains(number));

        let unfinished = if (self.is_interrupted)() { alive.len() } else { 0 };
        let mutant = |number: usize| sample.mutants[number - 1].clone();
        let mut survivors = Vec::from_iter(
            alive[unfinished..]
                .iter()
                .map(|&(number, proof)| Survivor { mutant: mutant(number), proof }),
        );
        survivors.sort_by_key(|it| (it.mutant.file.clone(), it.mutant.line));
        Ok(Qualification {
            name: name.into(),
            mutants: sample.mutants.len(),
            caught: sample.mutants.len() - alive.len() - proved.len(),
            caught_in_parts: in_parts.into_iter().map(mutant).collect(),
            equivalent: proved.len(),
            unfinished,
            survivors,
            proved: proved.into_iter().map(|(number, _)| mutant(number)).collect(),
        })
    }

    /// A part's own stimulus reaches states that the whole never brings it to.
    fn caught_in_parts(
        &self,
        check: &dyn Check,
        (sample, alive): (&Sample, &[Alive]),
        show: &(dyn Fn(f64) + Sync),
    ) -> Result<Vec<usize>> {
        let (parts, mut caught) = (check.parts(&sample.files)?, Vec::new());
        for (done, part) in parts.iter().enumerate() {
            if caught.len() == alive.len() || (self.is_interrupted)() {
                break;
            }
            show(done as f64 / parts.len() as f64);
            let within = sample.within(self.tools, &part.usual_build()?)?;
            let is_tried =
                |(number, _): &Alive| within.contains(number) && !caught.contains(number);
            let mut left = Vec::from_iter(alive.iter().copied().filter(is_tried));
            let tried = left.clone();
            for batch in part.batches() {
                if !left.is_empty() {
                    let passed = self.play(&**part, batch, (sample, &left), &|_| ())?;
                    left = passed.context("a block inside fails without any fault")?;
                }
            }
            caught.extend(tried.iter().filter(|it| !left.contains(it)).map(|it| it.0));
        }
        Ok(caught)
    }

    /// The mutants that pass a batch; `None` if the RTL without a fault does not.
    fn play(
        &self,
        check: &dyn Check,
        batch: usize,
        (sample, alive): (&Sample, &[Alive]),
        show: &(dyn Fn(f64) + Sync),
    ) -> Result<Option<Vec<Alive>>> {
        show(0.0);
        let plant = |build: &Build| Ok(sample.planted_in(build)?.simulator(self.tools, &|| ())?);
        let trial = check.trial(batch, &plant)?;
        let passes = in_parallel(
            [(0, Proof::NotTried)].iter().chain(alive).enumerate(),
            |(done, &(mutant, _))| {
                show(done as f64 / (alive.len() + 1) as f64);
                if (self.is_interrupted)() { Ok(true) } else { trial(mutant) }
            },
        )?;
        let passed =
            alive.iter().zip(&passes[1..]).filter(|(_, passes)| **passes).map(|(it, _)| *it);
        Ok(passes[0].then(|| passed.collect()))
    }

    fn prove(
        &self,
        check: &dyn Check,
        (sample, alive): (&Sample, &[Alive]),
        show: &(dyn Fn(f64) + Sync),
    ) -> Result<Vec<Alive>> {
        let Some(tools) = self.prover.filter(|_| !alive.is_empty()) else {
            return Ok(alive.into());
        };
        show(0.0);
        let (builds, scratch, yosys) =
            (check.proof_builds()?, scratch_directory()?, || tools.yosys());
        let provers =
            Provers::new(&yosys, (scratch.path(), self.proof_time), &builds, &sample.source);
        in_parallel(alive.iter().enumerate(), |(done, &(number, proof))| {
            show(done as f64 / alive.len() as f64);
            Ok((
                number,
                if (self.is_interrupted)() {
                    proof
                } else {
                    provers.prove(&sample.mutants[number - 1])
                },
            ))
        })
    }
}

/// A mutant that brings the simulator down, as a combinational loop does, is caught.
pub(crate) fn unless_crashed<E: Into<anyhow::Error>>(
    passes: Result<bool, E>,
    mutant: usize,
) -> Result<bool> {
    passes.map_err(Into::into).or_else(|error: anyhow::Error| match error.downcast_ref() {
        Some(crate::Error::Failed { .. }) if mutant > 0 => Ok(false),
        _ => Err(error),
    })
}
