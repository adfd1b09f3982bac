//! The result of verifying the user's module.

use std::path::PathBuf;

use bittrue_rtlgen::coverage::BinCoverage;
use bittrue_scoreboard::{BlindSpots, Fit, Verdict};
use serde::Serialize;

use super::batch::Judged;
use super::case::{Case, not_played};
use crate::case_id::CaseId;

/// All the runs under one test condition.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct UserRun {
    /// The condition, such as "with random stalls".
    pub conditions: &'static str,
    /// The verdict on each output. A pass counts the beats of all the runs.
    pub outputs: Vec<Verdict>,
}

/// The result of verifying the user's module.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct UserReport {
    /// Whether every output of every run matched. A sign-off must also hit every bin.
    pub passed: bool,
    /// The runs under each condition. If one failed, it comes last.
    pub runs: Vec<UserRun>,
    /// The outputs and fields that the map leaves out.
    pub unchecked: Vec<String>,
    /// The outputs that this stimulus does not drive to full scale.
    pub never_saturated: Vec<String>,
    /// The output fields that are nearly always at full scale.
    pub mostly_saturated: Vec<String>,
    /// The output fields that never change.
    pub constant: Vec<String>,
    /// The test conditions, cases and inputs that were not exercised, each with the reason.
    pub not_played: Vec<String>,
    /// The waveform of the failure.
    pub vcd: Option<PathBuf>,
    /// The value of `--case` that plays the failure again.
    pub replay: Option<CaseId>,
    /// The number of different cases or subframes.
    pub cases: usize,
    /// Their functional coverage.
    pub bins: BinCoverage,
}

impl UserReport {
    /// Adds the verdicts on one run. That of a failure stands alone.
    pub(super) fn add(&mut self, Judged { conditions, outputs }: Judged) {
        let own = self.runs.iter().position(|run| run.conditions == conditions);
        match own.filter(|_| outputs.iter().all(|output| output.passed)) {
            Some(own) => {
                for (sum, more) in self.runs[own].outputs.iter_mut().zip(outputs) {
                    sum.beats += more.beats;
                    sum.expected_beats += more.expected_beats;
                    sum.largest_error = sum.largest_error.max(more.largest_error);
                    sum.fits
                        .iter_mut()
                        .zip(more.fits)
                        .for_each(|(own, it)| own.sqnr_db = own.sqnr_db.min(it.sqnr_db));
                }
            }
            None => {
                self.runs.retain(|run| run.conditions != conditions);
                self.runs.push(UserRun { conditions, outputs });
            }
        }
    }

    /// The fits of the usual case, each with the lowest SQNR of all runs.
    pub fn fits(&self) -> Vec<Fit> {
        let of_run =
            |run: &UserRun| Vec::from_iter(run.outputs.iter().flat_map(|it| it.fits.clone()));
        let mut fits = self.runs.first().map_or(Vec::new(), of_run);
        for run in &self.runs {
            fits.iter_mut()
                .zip(of_run(run))
                .for_each(|(own, it)| own.sqnr_db = own.sqnr_db.min(it.sqnr_db));
        }
        fits
    }

    /// Fills in what the map of the `usual` case, and the values of all cases, leave untested.
    pub(super) fn with_blind_spots(mut self, usual: &Case, blind_spots: &BlindSpots) -> Self {
        self.not_played.extend(not_played(usual));
        if let constants @ [_, ..] = &blind_spots.constant_inputs()[..] {
            self.not_played.push(format!("other inputs than {}", constants.join(", ")));
        }
        Self {
            unchecked: usual.wiring.unchecked.clone(),
            never_saturated: blind_spots.never_saturated(),
            mostly_saturated: blind_spots.mostly_saturated(),
            constant: blind_spots.constant_outputs(),
            ..self
        }
    }
}
