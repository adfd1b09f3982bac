//! Counts the bins that a stimulus hits.

use std::collections::BTreeSet;
use std::fmt;

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use super::coverpoint::{Bin, Coverpoint};
use super::limits::Limits;
use super::observed::Observed;

/// The missed bins of one coverpoint that the text names. JSON and JUnit name all.
const NAMED_BINS: usize = 12;

/// Bins that were hit, each as its coverpoint's number and its own.
#[derive(Clone, Debug, Default)]
pub struct Hits(BTreeSet<(usize, usize)>);

impl Hits {
    /// Adds those of `other`.
    pub fn add(&mut self, other: &Self) {
        self.0.extend(&other.0);
    }
}

/// The coverpoints that apply to a run.
#[derive(Debug)]
pub struct Tally {
    points: Vec<Coverpoint>,
}

impl Tally {
    /// Leaves out the bins that `limits` rule out, and with `is_plain` those of illegal packets.
    pub fn new(mut points: Vec<Coverpoint>, limits: &Limits, is_plain: bool) -> Self {
        points.retain(|it| {
            !(it.is_illegal && is_plain || it.needs.iter().any(|name| limits.has(name)))
        });
        for Coverpoint { name, bins, .. } in points.iter_mut().filter(|it| it.is_setting) {
            bins.retain(|bin| limits.reaches(name, bin));
        }
        Self { points }
    }

    /// The bins that a case hits. One with a refused packet counts only towards the refusals.
    pub fn hits(&self, seen: &Observed) -> Hits {
        let (is_illegal, mut hits) = (seen.has_refusal(), Hits::default());
        for (number, point) in self.points.iter().enumerate() {
            if point.is_illegal == is_illegal {
                let values = (point.sample)(seen);
                let is_hit = |&bin: &usize| values.iter().any(|&it| point.bins[bin].holds(it));
                hits.0.extend((0..point.bins.len()).filter(is_hit).map(|bin| (number, bin)));
            }
        }
        hits
    }

    /// The bins that any of these cases hits.
    pub fn hits_of<'a>(&self, cases: impl IntoIterator<Item = Observed<'a>>) -> Hits {
        Hits(cases.into_iter().flat_map(|seen| self.hits(&seen).0).collect())
    }

    /// Each bin of a setting, and whether it is among `hits`.
    pub(crate) fn setting_bins<'a>(&'a self, hits: &Hits) -> Vec<(&'a str, &'a Bin, bool)> {
        let settings = self.points.iter().enumerate().filter(|(_, point)| point.is_setting);
        let bins = |(number, point): (usize, &'a Coverpoint)| {
            let bins = point.bins.iter().enumerate();
            bins.map(move |(own, bin)| (&*point.name, bin, hits.0.contains(&(number, own))))
        };
        settings.flat_map(bins).collect()
    }

    /// Leaves out the bins of settings that are not among `hits`, and returns them. Also leaves out
    /// the coverpoints that need a setting which is not `varied`.
    pub(crate) fn narrow_to(&mut self, hits: &Hits, varied: &BTreeSet<String>) -> BinCoverage {
        let mut left_out = BinCoverage::default();
        for (number, point) in self.points.iter_mut().enumerate().filter(|(_, it)| it.is_setting) {
            let mut own = 0..;
            point.bins.retain(|bin| {
                let is_hit = own.next().is_some_and(|own| hits.0.contains(&(number, own)));
                left_out.add(&point.name, &bin.label, is_hit || !varied.contains(&point.name));
                is_hit
            });
        }
        self.points.retain(|point| point.needs.iter().all(|name| varied.contains(*name)));
        left_out
    }

    /// Every bin, and whether it is among `hits`.
    pub fn coverage(&self, hits: &Hits) -> BinCoverage {
        let mut coverage = BinCoverage::default();
        for (number, point) in self.points.iter().enumerate() {
            for (own, label) in point.labels().enumerate() {
                coverage.add(&point.name, label, hits.0.contains(&(number, own)));
            }
        }
        coverage
    }
}

/// The share of its bins that a run hit, and those that it missed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BinCoverage {
    total: usize,
    /// Each one's coverpoint and label.
    missed: Vec<(String, String)>,
}

impl BinCoverage {
    /// Counts one more bin.
    pub fn add(&mut self, point: &str, label: &str, is_hit: bool) {
        self.total += 1;
        self.missed.extend((!is_hit).then(|| (point.into(), label.into())));
    }

    /// Whether every bin was hit.
    pub fn is_closed(&self) -> bool {
        self.missed.is_empty()
    }

    /// The number of bins that were hit, and of all.
    pub fn counts(&self) -> [usize; 2] {
        [self.total - self.missed.len(), self.total]
    }

    /// Rounded down, so that 100 means every bin.
    fn percent(&self) -> f64 {
        (1000 * self.counts()[0]).checked_div(self.total).unwrap_or(1000) as f64 / 10.0
    }

    /// The name of each missed bin.
    pub fn missed(&self) -> Vec<String> {
        self.missed.iter().map(|(point, label)| format!("{point}: {label}")).collect()
    }

    /// A line for each coverpoint that has missed bins.
    pub fn missed_by_point(&self) -> Vec<String> {
        self.missed_bins_of_points().map(|(point, bins)| format!("{point}: {bins}")).collect()
    }

    /// Each such coverpoint, and a list of its first few missed bins.
    pub(crate) fn missed_bins_of_points(&self) -> impl Iterator<Item = (String, String)> {
        let line = |bins: &[(String, String)]| {
            let labels = Vec::from_iter(bins.iter().take(NAMED_BINS).map(|(_, label)| &**label));
            let more = Some(bins.len() - labels.len()).filter(|&count| count > 0);
            let more = more.map_or(String::new(), |count| format!(" and {count} more"));
            (bins[0].0.clone(), labels.join(", ") + &more)
        };
        self.missed.chunk_by(|a, b| a.0 == b.0).map(line)
    }
}

impl fmt::Display for BinCoverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [hit, total] = self.counts();
        write!(f, "{hit} of {total} bins ({} %)", self.percent())
    }
}

impl Serialize for BinCoverage {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("BinCoverage", 4)?;
        fields.serialize_field("total", &self.total)?;
        fields.serialize_field("hit", &self.counts()[0])?;
        fields.serialize_field("percent", &self.percent())?;
        fields.serialize_field("missed", &self.missed())?;
        fields.end()
    }
}
