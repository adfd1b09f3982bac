//! The bins that every block has: stalls on each stream, and resets in each phase of a packet.

use std::collections::BTreeMap;

use super::tally::BinCoverage;

/// Where in a stream's beats a reset comes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    /// After its first beat.
    Start,
    /// Between the others.
    Middle,
    /// With one beat left.
    BeforeEnd,
    /// After its last beat.
    End,
}

impl Phase {
    /// The phases that a case of so many beats has.
    pub fn all_of(beats: usize) -> &'static [Self] {
        match beats {
            0 => &[],
            1..4 => &[Self::End],
            _ => &[Self::Start, Self::Middle, Self::BeforeEnd, Self::End],
        }
    }

    /// The beats that have moved by then, out of `beats`.
    pub fn moved(self, beats: usize) -> usize {
        match self {
            Self::Start => 1,
            Self::Middle => beats / 2,
            Self::BeforeEnd => beats - 1,
            Self::End => beats,
        }
    }

    /// The phase once so many of `beats` have `moved`.
    pub fn after(moved: usize, beats: usize) -> Option<Self> {
        let exact = Self::all_of(beats).iter().copied().rfind(|phase| phase.moved(beats) == moved);
        exact.or((beats >= 4 && (1..beats).contains(&moved)).then_some(Self::Middle))
    }

    fn label(self) -> &'static str {
        match self {
            Self::Start => "after the first beat",
            Self::Middle => "in mid-packet",
            Self::BeforeEnd => "before the last beat",
            Self::End => "after the last beat",
        }
    }
}

/// The stalls and resets that a DUT's streams allow, and those that it met.
#[derive(Clone, Debug, Default)]
pub struct Conditions {
    /// By stream, whether it was stalled.
    stalls: BTreeMap<String, bool>,
    /// By stream and phase, whether a reset came then.
    resets: BTreeMap<(String, Phase), bool>,
}

impl Conditions {
    /// Notes that a stream can have gaps or back-pressure, and whether it had.
    pub fn add_stall(&mut self, stream: &str, is_hit: bool) {
        *self.stalls.entry(stream.into()).or_default() |= is_hit;
    }

    /// Notes that a reset can come in a phase of a stream, and whether one did.
    pub fn add_reset(&mut self, stream: &str, phase: Phase, is_hit: bool) {
        *self.resets.entry((stream.into(), phase)).or_default() |= is_hit;
    }

    /// Adds those of `other`.
    pub fn add(&mut self, other: &Self) {
        other.stalls.iter().for_each(|(stream, &is_hit)| self.add_stall(stream, is_hit));
        other
            .resets
            .iter()
            .for_each(|((stream, phase), &is_hit)| self.add_reset(stream, *phase, is_hit));
    }

    /// `coverage` with these bins too.
    pub fn added_to(&self, mut coverage: BinCoverage) -> BinCoverage {
        self.stalls.iter().for_each(|(stream, &is_hit)| coverage.add("stalls", stream, is_hit));
        for ((stream, phase), &is_hit) in &self.resets {
            coverage.add(&format!("reset in {stream}"), phase.label(), is_hit);
        }
        coverage
    }
}
