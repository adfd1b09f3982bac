//! Aligns the actual stream with the expected one, when it is shifted or has no valid.

use crate::capture::{Capture, Moment};
use crate::causes::{Rule, rules};
use crate::channel::Channel;
use crate::fit::SqnrRule;
use crate::samples::Samples;
use crate::verdict::Cause;

/// Alignment needs this many beats that differ from their predecessor: a constant fits anywhere.
const PROBES: usize = 48;
const FEWEST_PROBES: usize = 8;

/// The first beats from `start` on that differ from the one before.
fn probes<'a>(start: usize, end: usize, row: impl Fn(usize) -> &'a [i64]) -> Vec<usize> {
    (start..end).filter(|&beat| beat == start || row(beat) != row(beat - 1)).take(PROBES).collect()
}

/// The cycles in which an output without valid should have its beats, before the latency is added.
pub(crate) struct Schedule<'a> {
    channel: &'a Channel,
    capture: &'a Capture,
    tolerance: u32,
    /// Each beat's place in the capture, at a latency of 0.
    places: Vec<usize>,
    probes: Vec<usize>,
}

impl<'a> Schedule<'a> {
    /// Each beat follows its own one of `inputs` if there are as many. Otherwise they come evenly.
    /// The capture has only the cycles that count, which with a clock enable are not all.
    pub(crate) fn new(
        channel: &'a Channel,
        capture: &'a Capture,
        inputs: &[Moment],
        tolerance: u32,
    ) -> Self {
        let place = |moment: &Moment| capture.moments.partition_point(|it| it.cycle < moment.cycle);
        let start = inputs.first().map_or(0, place);
        let places = match inputs.len() == channel.beats() {
            true => inputs.iter().map(place).collect(),
            false => (0..channel.beats()).map(|beat| start + beat * channel.interval).collect(),
        };
        Self {
            channel,
            capture,
            tolerance,
            places,
            probes: probes(0, channel.beats(), |beat| channel.row(beat)),
        }
    }

    /// The places of the beats that the capture reaches.
    pub(crate) fn places(&self, latency: usize) -> impl Iterator<Item = usize> {
        self.places
            .iter()
            .map(move |place| place + latency)
            .take_while(|&place| place < self.capture.moments.len())
    }

    fn row(&self, beat: usize, latency: usize) -> Option<&[i64]> {
        self.capture.row(self.places[beat] + latency)
    }

    fn matches(&self, beat: usize, latency: usize) -> bool {
        self.row(beat, latency)
            .is_some_and(|row| self.channel.difference(beat, row, self.tolerance).is_none())
    }

    /// The smallest latency at which every beat matches.
    pub(crate) fn exact_latency(&self) -> Option<usize> {
        let beats = || self.probes.iter().copied().chain(0..self.places.len());
        (0..self.capture.moments.len())
            .find(|&latency| beats().all(|beat| self.matches(beat, latency)))
    }

    /// The latency at which the first beats correlate best with the model's.
    pub(crate) fn fitted_latency(&self, rule: &SqnrRule) -> Option<usize> {
        let samples = Samples::of(self.channel).into_iter().next()?;
        let actual = |n: usize, latency: i64| {
            let place = samples.places[n];
            place.read(self.row(place.beat, latency as usize)?)
        };
        let latencies = 0..self.capture.moments.len() as i64;
        Some(samples.best_shift(&samples.orders(rule), latencies, actual)?.1 as usize)
    }

    /// The smallest latency at which nearly all of the first beats match, up to a common mistake.
    pub(crate) fn likely_latency(&self) -> Option<usize> {
        let fits = |rule: &Rule, latency: usize| {
            let misses = self.probes.iter().filter(|&&beat| {
                let expected = self.channel.row(beat);
                !self
                    .row(beat, latency)
                    .is_some_and(|row| rule.explains_beat(self.channel, expected, row))
            });
            misses.take(1 + self.probes.len() / 8).count() <= self.probes.len() / 8
        };
        let rules = [Rule::near(self.tolerance)].into_iter().chain(rules(self.channel));
        rules
            .into_iter()
            .find_map(|rule| (0..self.capture.moments.len()).find(|&latency| fits(&rule, latency)))
    }
}

/// Detects lost, repeated or shifted beats from the first mismatch on, which is in `beat`.
pub(crate) fn displacement(
    channel: &Channel,
    rows: &[&[i64]],
    beat: usize,
    tolerance: u32,
) -> Option<Cause> {
    let due = channel.beats();
    let is_same = |expected: usize, actual: usize| {
        channel.difference(expected, rows[actual], tolerance).is_none()
    };
    let (of_expected, of_actual) =
        (probes(beat, due, |beat| channel.row(beat)), probes(beat, rows.len(), |beat| rows[beat]));
    // A few single bits would fit by chance.
    let bits: u32 = channel.slots.iter().map(|slot| slot.model_bits).sum();
    let fewest = if bits < 4 { PROBES } else { FEWEST_PROBES };
    let fits = |probes: &[usize], shift: usize, end: usize, is_same: &dyn Fn(usize) -> bool| {
        let reached = probes.iter().take_while(|&&probe| probe + shift < end);
        reached.clone().all(|&probe| is_same(probe)) && reached.count() >= fewest
    };
    for shift in 1..due.max(rows.len()) {
        let (name, beats) = if shift == 1 {
            ("offset_of_one", "one beat".into())
        } else {
            ("displaced", format!("{shift} beats"))
        };
        let text = if fits(&of_expected, shift, rows.len(), &|probe| is_same(probe, probe + shift))
        {
            match (0..beat).all(|earlier| is_same(earlier, earlier + shift)) {
                true => format!(
                    "the stream starts {beats} late. If what comes first is meant, set skip = {}",
                    channel.skip + shift
                ),
                false => {
                    format!("{beats} too many at beat {beat}, after which the stream matches again")
                }
            }
        } else if fits(&of_actual, shift, due, &|probe| is_same(probe + shift, probe)) {
            match (0..beat).all(|earlier| is_same(earlier + shift, earlier)) {
                true => format!(
                    "the stream starts {beats} early: what came is beat {shift} and those after it"
                ),
                false => {
                    format!("{beats} lost at beat {beat}, after which the stream matches again")
                }
            }
        } else {
            continue;
        };
        return Some(Cause { name, text });
    }
    let (mut expected, mut actual) = (0..due, 0..rows.len());
    let text = if bits < 4 {
        return None;
    } else if rows.len() < due && (0..rows.len()).all(|row| expected.any(|beat| is_same(beat, row)))
    {
        "beats are lost here and there; the others are right and in order"
    } else if rows.len() > due && (0..due).all(|beat| actual.any(|row| is_same(beat, row))) {
        "beats are repeated or added here and there; all expected beats come in order"
    } else {
        return None;
    };
    Some(Cause { name: "handshake", text: text.into() })
}
