//! A test case: beats in, and the beats that the model expects.

use std::fmt;

use anyhow::{Result, ensure};
use bittrue_golden::Design;
use serde::Serialize;

/// A don't-care expected value, such as that of an idle lane or recursion in a trace.
pub const ANY: i64 = i64::MIN;

/// Beats of one stream. Each holds a value for every element of every field.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Beats {
    values: Vec<i64>,
    count: usize,
}

impl Beats {
    pub(crate) fn push(&mut self, beat: impl IntoIterator<Item = i64>) {
        self.values.extend(beat);
        self.count += 1;
    }

    pub(crate) fn append(&mut self, more: &Self) {
        self.values.extend(&more.values);
        self.count += more.count;
    }

    /// The values of all its beats.
    pub fn values(&self) -> &[i64] {
        &self.values
    }

    /// The number of beats.
    pub fn len(&self) -> usize {
        self.count
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Each beat's values.
    pub fn iter(&self) -> impl Iterator<Item = &[i64]> {
        self.values.chunks(self.values.len().checked_div(self.count).unwrap_or(1))
    }

    /// The beats of each packet, if a beat's last value is `tlast`.
    pub(crate) fn packets(&self) -> Result<Vec<Vec<&[i64]>>> {
        let (beats, is_last) = (Vec::from_iter(self.iter()), |beat: &&[i64]| beat.ends_with(&[1]));
        ensure!(
            beats.last().is_none_or(is_last),
            "the last packet does not end: its last beat needs last = 1"
        );
        Ok(beats.split_inclusive(is_last).map(Vec::from).collect())
    }
}

impl<B: IntoIterator<Item = i64>> FromIterator<B> for Beats {
    fn from_iter<I: IntoIterator<Item = B>>(beats: I) -> Self {
        let mut all = Self::default();
        beats.into_iter().for_each(|beat| all.push(beat));
        all
    }
}

/// Where in a code block a value belongs, as far as that applies. All count from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Place {
    /// The half-iteration: even for the interleaved constituent code, odd for the natural one.
    pub half_iteration: Option<usize>,
    /// The lane.
    pub lane: Option<usize>,
    /// The row within the lane.
    pub row: Option<usize>,
}

impl Place {
    pub(crate) fn row(row: usize) -> Self {
        Self { row: Some(row), ..Self::default() }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts =
            [("half-iteration", self.half_iteration), ("lane", self.lane), ("row", self.row)];
        let known = parts.iter().filter_map(|&(name, value)| Some(format!("{name} {}", value?)));
        f.write_str(&known.collect::<Vec<_>>().join(", "))
    }
}

pub(crate) type Locator = Box<dyn Fn(usize) -> Place + Send + Sync>;

/// Self-contained stimulus, so that cases can follow each other in any order.
#[non_exhaustive]
pub struct TestCase {
    /// What it tests, in a few words.
    pub label: String,
    /// The beats of each input port.
    pub stimulus: Vec<Beats>,
    /// The beats of each output port.
    pub expected: Vec<Beats>,
    /// The beats of the block's probe.
    pub trace: Beats,
    /// Where each output beat belongs.
    pub place_of_output: Locator,
    /// Where each beat of the trace belongs.
    pub place_of_trace: Locator,
    /// Whether it asks for more than LTE does, which only the built-in RTL need give.
    pub(crate) is_builtin_only: bool,
}

impl TestCase {
    /// For a block with any number of ports.
    pub fn of_ports(label: impl Into<String>, stimulus: Vec<Beats>, expected: Vec<Beats>) -> Self {
        Self {
            label: label.into(),
            stimulus,
            expected,
            trace: Beats::default(),
            place_of_output: Box::new(|_| Place::default()),
            place_of_trace: Box::new(|_| Place::default()),
            is_builtin_only: false,
        }
    }

    /// For a block with one input and one output.
    pub fn new(label: impl Into<String>, stimulus: Beats, expected: Beats) -> Self {
        Self::of_ports(label, vec![stimulus], vec![expected])
    }

    /// `new`, with the beats that `model` gives.
    pub(crate) fn modelled(
        label: impl Into<String>,
        design: &Design,
        stimulus: Beats,
        model: impl Fn(&Design, &Beats) -> Result<Beats>,
    ) -> Self {
        let expected = model(design, &stimulus).expect("a block's model takes its own cases");
        Self::new(label, stimulus, expected)
    }

    pub(crate) fn for_builtin_only(self) -> Self {
        Self { is_builtin_only: true, ..self }
    }

    pub(crate) fn located(self, place: impl Fn(usize) -> Place + Send + Sync + 'static) -> Self {
        Self { place_of_output: Box::new(place), ..self }
    }

    /// All its beats, as a measure of how long it takes.
    pub fn beats(&self) -> usize {
        self.stimulus.iter().chain(&self.expected).chain([&self.trace]).map(Beats::len).sum()
    }
}
