//! The lines of a verdict that `verify` and `compare` share.

use bittrue_rtlgen::coverage::BinCoverage;
use bittrue_rtlgen::suite::Suite;
use bittrue_scoreboard::{BlindSpots, Fit, PortMap, Wiring};
use bittrue_testbench::UserReport;
use serde::Serialize;

use super::junit::Checks;

/// What a pass shows, and what it does not.
#[derive(Default, Serialize)]
pub struct Extent {
    pub played: Vec<String>,
    pub not_played: Vec<String>,
    pub varied: Vec<String>,
    pub not_varied: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bins: Option<BinCoverage>,
    pub unchecked: Vec<String>,
    pub constant: Vec<String>,
    pub mostly_saturated: Vec<String>,
    pub never_saturated: Vec<String>,
}

impl Extent {
    pub fn of_wiring(wiring: &Wiring) -> Self {
        let blind_spots = BlindSpots::of(wiring);
        Self {
            unchecked: wiring.unchecked.clone(),
            constant: blind_spots.constant_outputs(),
            mostly_saturated: blind_spots.mostly_saturated(),
            never_saturated: blind_spots.never_saturated(),
            ..Self::default()
        }
    }

    pub fn of_suite(suite: &dyn Suite) -> Self {
        Self { varied: suite.varied(), not_varied: suite.not_varied(), ..Self::default() }
    }

    /// For `sizes` out of `all` that there are.
    pub fn of_sizes(sizes: &[usize], all: usize) -> Self {
        let count = sizes.len();
        let listed = Vec::from_iter(sizes.iter().map(usize::to_string)).join(", ");
        let listed = if count <= 12 { format!(", K = {listed}") } else { String::new() };
        let others = format!("the other {} block sizes; -k all plays every one", all - count);
        Self {
            played: vec![format!("{count} of the {all} block sizes{listed}")],
            not_played: Vec::from_iter((count < all).then_some(others)),
            ..Self::default()
        }
    }

    /// Adds what the runs of `report` leave open.
    pub fn with_runs(mut self, report: &UserReport) -> Self {
        self.not_played.extend_from_slice(&report.not_played);
        Self {
            bins: Some(report.bins.clone()),
            unchecked: report.unchecked.clone(),
            constant: report.constant.clone(),
            mostly_saturated: report.mostly_saturated.clone(),
            never_saturated: report.never_saturated.clone(),
            ..self
        }
    }

    /// The values that could not show a fault, each list under its heading.
    fn blind_spots(&self) -> [(&str, &[String]); 3] {
        [
            ("Always the same, so not tested", &self.constant),
            (
                "Nearly always at full scale, so little but the sign is tested",
                &self.mostly_saturated,
            ),
            ("Never at full scale, so saturation is not tested", &self.never_saturated),
        ]
    }

    /// The lines above a pass. A failure needs none.
    pub fn text(&self, passed: bool) -> String {
        let played = self.played.iter().map(|it| format!("Played: {it}\n"));
        let not_played = self.not_played.iter().map(|it| format!("Not played: {it}\n"));
        let lists = [
            ("Varied", &self.varied[..]),
            ("Not varied", &self.not_varied),
            ("Not compared", &self.unchecked),
        ];
        let lists = lists.into_iter().chain(self.blind_spots());
        let lists = lists.filter(|(_, names)| !names.is_empty());
        let lists = lists.map(|(heading, names)| {
            let separator = if names.iter().any(|it| it.contains(", ")) { "; " } else { ", " };
            format!("{heading}: {}\n", names.join(separator))
        });
        let bins = self.bins.iter().flat_map(|bins| {
            let missed = bins.missed_by_point().into_iter().map(|line| format!("Missed: {line}\n"));
            [format!("Coverage: {bins}\n")].into_iter().chain(missed)
        });
        played.chain(not_played).chain(lists).chain(bins).filter(|_| passed).collect()
    }

    /// In JUnit XML, each gap is a skipped case.
    pub fn record(&self, checks: &mut Checks, passed: bool) {
        checks.skip("not compared", &self.unchecked);
        if passed {
            checks.describe("played", &self.played);
            checks.describe("varied", &self.varied);
            checks.skip("not played", &self.not_played);
            checks.skip("not varied", &self.not_varied);
            self.bins.iter().for_each(|bins| record_bins(checks, "", bins));
            for (heading, names) in self.blind_spots() {
                checks.skip(&heading.to_lowercase(), names);
            }
        }
    }
}

/// Each missed bin is a skipped case. `prefix` tells one block's from another's.
pub fn record_bins(checks: &mut Checks, prefix: &str, bins: &BinCoverage) {
    checks.describe("coverage", &[format!("{prefix}{bins}")]);
    checks.skip(
        "missed bin",
        &Vec::from_iter(bins.missed().iter().map(|bin| format!("{prefix}{bin}"))),
    );
}

/// The last line of a sign-off that found no mismatch, but could not hit every bin.
pub const NOT_CLOSED: &str = "FAIL: all beats match, but a sign-off must hit every bin; --pin leaves out the values that you do not need";

pub fn pass_line(passed: bool, subject: &str, block: &str, map: &PortMap, fits: &[Fit]) -> String {
    match (passed, map.min_sqnr_db, map.tolerance) {
        (false, ..) => format!("FAIL: {subject} differs from the model's {block}"),
        (_, Some(limit), _) => {
            let fits = String::from_iter(
                fits.iter().map(|fit| format!("Fit: {} has {fit}\n", fit.signal)),
            );
            format!(
                "{fits}PASS: {subject} matches the model's {block} to an SQNR of at least {limit} dB"
            )
        }
        (.., 0) => format!("PASS: {subject} matches the model's {block} bit for bit"),
        (.., tolerance) => {
            format!("PASS: {subject} matches the model's {block} within {tolerance} LSB")
        }
    }
}
