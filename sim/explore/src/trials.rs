//! Runs Monte Carlo trials, and caches their error counts in the checkpoint.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use bittrue_files::{sealed, unseal};
use bittrue_golden::Design;
use bittrue_sim::Monitor;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::area::Area;
use crate::condition::{Condition, ErrorCount, Receiver};

const FORMAT: u64 = 1;
/// The trials between checkpoint updates and checks for Ctrl-C.
const TRIALS_PER_BATCH: usize = 128;

/// Synthesis, progress output and checkpoint storage for the search. After an interrupt, the search
/// returns an error.
pub trait SynthesisBackend: Monitor {
    /// Synthesises one RTL block of a design.
    fn synthesise(&self, design: &Design, block: &str) -> Result<Area>;

    /// Reports the current activity, as a progress line for the user.
    fn announce(&self, activity: &str);

    /// Called whenever the checkpoint has grown, so that it can be saved.
    fn keep(&self, checkpoint: &Checkpoint);
}

/// The error counts of all trials so far, by condition and then by SNR, seed and receiver.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Checkpoint {
    format: u64,
    counts: BTreeMap<String, BTreeMap<String, Vec<ErrorCount>>>,
}

impl Default for Checkpoint {
    fn default() -> Self {
        Self { format: FORMAT, counts: BTreeMap::new() }
    }
}

impl Checkpoint {
    /// Reads what `to_json` wrote.
    pub fn parse(text: &str) -> Result<Self> {
        const NO_CHECKPOINT: &str = "this is not a checkpoint of `explore`";
        let mut document = serde_json::from_str(text).context(NO_CHECKPOINT)?;
        // A checkpoint of format 1 may have no checksum.
        let is_intact = unseal(&mut document) != Some(false);
        let checkpoint: Self = serde_json::from_value(document).context(NO_CHECKPOINT)?;
        ensure!(
            (1..=FORMAT).contains(&checkpoint.format),
            "format is {}, but this release reads format {FORMAT}",
            checkpoint.format
        );
        ensure!(
            is_intact && checkpoint.all_counts().all(|[errors, blocks]| errors <= blocks),
            "this checkpoint is damaged, or was edited; delete it, and the search starts anew"
        );
        Ok(checkpoint)
    }

    /// Serialises the checkpoint as a JSON document.
    pub fn to_json(&self) -> String {
        sealed(serde_json::json!(self)).to_string()
    }

    /// The total number of blocks simulated.
    pub fn blocks(&self) -> u64 {
        self.all_counts().map(|&[_, blocks]| u64::from(blocks)).sum()
    }

    fn all_counts(&self) -> impl Iterator<Item = &ErrorCount> {
        self.counts.values().flat_map(BTreeMap::values).flatten()
    }
}

/// The condition, the SNR (Eb/N0 for code blocks over AWGN) and the seed of a series of trials.
#[derive(Clone, Copy)]
pub(crate) struct OperatingPoint<'a> {
    pub(crate) condition: &'a Condition,
    pub(crate) snr_db: f64,
    pub(crate) seed: u64,
}

pub(crate) struct Trials<'a> {
    pub(crate) checkpoint: &'a mut Checkpoint,
    pub(crate) backend: &'a dyn SynthesisBackend,
}

impl Trials<'_> {
    /// Each receiver's counts in the first `trials` trials.
    pub(crate) fn counts(
        &mut self,
        receivers: &[Receiver],
        point: OperatingPoint,
        trials: usize,
    ) -> Result<Vec<Vec<ErrorCount>>> {
        let OperatingPoint { condition, seed, .. } = point;
        let (identity, snr_db) = (condition.identity(), (point.snr_db * 1e4).round() / 1e4);
        let keys: Vec<_> = receivers
            .iter()
            .map(|it| format!("{snr_db} {seed} {}", condition.receiver_key(it)))
            .collect();
        let distinct: BTreeMap<_, _> = keys.iter().zip(receivers).collect();
        let mut trial_runner = None;
        loop {
            let known = self.checkpoint.counts.entry(identity.clone()).or_default();
            let done: Vec<_> =
                distinct.keys().map(|&key| known.get(key).map_or(0, Vec::len)).collect();
            let Some(first) = done.iter().copied().min().filter(|&first| first < trials) else {
                return Ok(keys.iter().map(|key| known[key][..trials].into()).collect());
            };
            let run = match &trial_runner {
                Some(run) => run,
                None => trial_runner.insert(condition.trial_runner(snr_db, seed, self.backend)?),
            };
            let lacking = |trial: usize| {
                distinct
                    .iter()
                    .zip(&done)
                    .filter(move |(_, done)| **done <= trial)
                    .map(|(it, _)| it)
            };
            let batch = first..trials.min(first + TRIALS_PER_BATCH);
            let of_trial = |trial: usize| {
                run(&Vec::from_iter(lacking(trial).map(|(_, &receiver)| receiver)), trial as u64)
            };
            let counts: Vec<_> = batch
                .clone()
                .into_par_iter()
                .with_max_len(1)
                .map(of_trial)
                .collect::<Result<_>>()?;
            // A trial that was interrupted is incomplete.
            ensure!(!self.backend.interrupted(), "interrupted");
            for (trial, counts) in batch.zip(counts) {
                lacking(trial).zip(counts).for_each(|((&key, _), count)| {
                    known.entry(key.clone()).or_default().push(count)
                });
            }
            self.backend.keep(self.checkpoint);
        }
    }

    pub(crate) fn count(
        &mut self,
        receiver: &Receiver,
        point: OperatingPoint,
        trials: usize,
    ) -> Result<Vec<ErrorCount>> {
        Ok(self.counts(std::slice::from_ref(receiver), point, trials)?.remove(0))
    }
}

/// The total block errors, and the total blocks.
pub(crate) fn totals(counts: &[ErrorCount]) -> [f64; 2] {
    [0, 1].map(|part| counts.iter().map(|count| f64::from(count[part])).sum())
}

pub(crate) fn rate(counts: &[ErrorCount]) -> f64 {
    let [errors, blocks] = totals(counts);
    errors / blocks.max(1.0)
}
