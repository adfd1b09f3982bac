//! Compares the captured beats with the expected ones.

use std::collections::BTreeSet;

use bittrue_rtlgen::ANY;

use crate::align::{Schedule, displacement};
use crate::capture::{Capture, Moment, ProtocolViolation};
use crate::causes::explain;
use crate::channel::Channel;
use crate::slot::UNKNOWN;
use crate::verdict::{Cause, Difference, Fault, Neighbour, Verdict};
use crate::wiring::Wiring;

/// The beats shown on each side of a fault.
const NEIGHBOURS: usize = 3;
/// Of a beat with more values, only the one that differs is shown.
const SHOWN_SLOTS: usize = 6;

/// A verdict for each output, from a capture of each channel. `when` formats a time.
///
/// The inputs never fail a check. They give the time base, and reveal a wrong stimulus.
pub fn judge(
    wiring: &Wiring,
    captures: &[Capture],
    when: &dyn Fn(Moment) -> String,
) -> Vec<Verdict> {
    let all = || wiring.channels.iter().zip(captures);
    let inputs = || all().filter(|(channel, _)| channel.is_input);
    let input_moments = inputs().next().map_or(&[][..], |(_, capture)| &capture.moments);
    let wrong_input = inputs().find_map(|(channel, capture)| {
        let seen = Comparison::whole(channel, capture, 0);
        let (beat, slot) = seen.differences().next()?;
        let (field, moment) = (channel.slots[slot].label(), when(seen.moments[beat]));
        let text = format!("the input is not that of these vectors: {field} of {} differs in beat {beat}, at {moment}", channel.name);
        Some(Cause { name: "other_stimulus", text })
    });
    let verdict = |(channel, capture): (&Channel, &Capture)| {
        let mut verdict = match channel.valid {
            Some(_) => Comparison::whole(channel, capture, wiring.tolerance).verdict(when),
            None => at_fixed_latency(wiring, (channel, capture), input_moments, when),
        };
        let first = |moments: &[Moment]| moments.first().map(|moment| moment.cycle);
        if let (Some(_), Some(input), Some(output)) =
            (&channel.valid, first(input_moments), first(&capture.moments))
        {
            verdict.latency_cycles = output.checked_sub(input);
        }
        if !verdict.passed {
            verdict.causes.splice(..0, wrong_input.clone());
        }
        verdict
    };
    all().filter(|(channel, _)| !channel.is_input).map(verdict).collect()
}

/// For an output without valid. A latency that the map does not give is searched for.
fn at_fixed_latency(
    wiring: &Wiring,
    (channel, capture): (&Channel, &Capture),
    inputs: &[Moment],
    when: &dyn Fn(Moment) -> String,
) -> Verdict {
    let schedule = Schedule::new(channel, capture, inputs, wiring.tolerance);
    let stated = wiring.latency.filter(|_| !inputs.is_empty()).map(|cycles| cycles as usize);
    let latency = stated.or_else(|| schedule.exact_latency()).or_else(|| schedule.likely_latency());
    let places: Vec<_> = schedule.places(latency.unwrap_or(0)).collect();
    let seen = Comparison {
        rows: places.iter().filter_map(|&place| capture.row(place)).collect(),
        moments: places.iter().map(|&place| capture.moments[place]).collect(),
        count: places.len(),
        ..Comparison::whole(channel, capture, wiring.tolerance)
    };
    let mut verdict = seen.verdict(when);
    verdict.latency_cycles = latency.filter(|_| !inputs.is_empty()).map(|cycles| cycles as u64);
    if let Some(difference) =
        verdict.first_difference.as_mut().filter(|_| latency.is_none() && capture.count > 0)
    {
        difference.fault = Fault::NotFound;
    }
    if let Some((stated, found)) =
        stated.filter(|_| !verdict.passed).and_then(|it| Some((it, schedule.exact_latency()?)))
    {
        let name = if stated.abs_diff(found) == 1 { "offset_of_one" } else { "latency" };
        let text = format!("every beat matches at a latency of {found}, but the map has {stated}");
        verdict.causes = (stated != found).then_some(Cause { name, text }).into_iter().collect();
    }
    verdict
}

/// The actual beats of a channel, beside its expected ones.
struct Comparison<'a> {
    channel: &'a Channel,
    rows: Vec<&'a [i64]>,
    moments: Vec<Moment>,
    /// All beats, including those that were counted but not stored.
    count: usize,
    violation: &'a Option<(usize, Moment, ProtocolViolation)>,
    tolerance: u32,
}

impl<'a> Comparison<'a> {
    fn whole(channel: &'a Channel, capture: &'a Capture, tolerance: u32) -> Self {
        let (rows, moments) = (capture.rows().collect(), capture.moments.clone());
        Self {
            channel,
            rows,
            moments,
            count: capture.count,
            violation: &capture.violation,
            tolerance,
        }
    }

    /// Each beat that differs, with its first slot that does.
    fn differences(&self) -> impl Iterator<Item = (usize, usize)> {
        let rows = self.rows.iter().take(self.channel.beats()).enumerate();
        rows.filter_map(|(beat, row)| {
            Some((beat, self.channel.difference(beat, row, self.tolerance)?))
        })
    }

    /// The earliest fault: its beat, its time, and its slot if it is a wrong value.
    fn fault(&self) -> Option<(usize, Option<Moment>, Option<usize>, Fault)> {
        let due = self.channel.beats();
        let of_value = self.differences().next().map(|(beat, slot)| {
            let (field, expected) =
                (self.channel.slots[slot].label(), self.channel.row(beat)[slot]);
            let fault = match self.rows[beat][slot] {
                UNKNOWN => Fault::Unknown { field },
                actual => Fault::Value { field, expected, actual },
            };
            (beat, Some(self.moments[beat]), Some(slot), fault)
        });
        let of_violation = self.violation.clone().map(|(beat, moment, violation)| {
            let fault = match violation {
                ProtocolViolation::Unknown(signal) => Fault::Unknown { field: signal.into() },
                ProtocolViolation::Withdrawn => Fault::Withdrawn,
                ProtocolViolation::InputRefused => Fault::InputRefused,
                ProtocolViolation::Stopped(message) => Fault::Stopped { message },
            };
            (beat.min(self.count), Some(moment), None, fault)
        });
        let of_length = match self.count {
            0 => Some((0, None, None, Fault::Empty)),
            count if count < due => {
                Some((count, self.moments.last().copied(), None, Fault::MissingBeat))
            }
            count if count > due => {
                Some((due, self.moments.get(due).copied(), None, Fault::ExtraBeat))
            }
            _ => None,
        };
        [of_violation, of_value, of_length].into_iter().flatten().min_by_key(|fault| fault.0)
    }

    fn verdict(&self, when: &dyn Fn(Moment) -> String) -> Verdict {
        let Self { channel, rows, tolerance, .. } = self;
        let values = channel
            .rows()
            .zip(rows)
            .flat_map(|(expected, actual)| expected.iter().zip(*actual).zip(&channel.slots));
        let numbers = values.filter(|((expected, actual), slot)| {
            slot.encoding.is_some() && **expected != ANY && **actual != UNKNOWN
        });
        let mut causes = Vec::new();
        if let Some((beat, _)) = self.differences().next() {
            causes = explain(channel, rows, *tolerance);
            if causes.is_empty() {
                causes.extend(displacement(channel, rows, beat, *tolerance));
            }
        }
        let first_difference = self.fault().map(|(beat, moment, slot, fault)| {
            let shown: BTreeSet<_> = match channel.slots.len() {
                few @ ..=SHOWN_SLOTS => (0..few).collect(),
                _ => [slot.unwrap_or(0)].into(),
            };
            let pick = |row: &[i64]| {
                shown
                    .iter()
                    .map(|&slot| Some(row[slot]).filter(|&it| it != ANY && it != UNKNOWN))
                    .collect()
            };
            let end = (beat + NEIGHBOURS + 1).min(channel.beats().max(rows.len()));
            let neighbour = |beat: usize| Neighbour {
                beat,
                time: self.moments.get(beat).copied().map(when),
                expected: (beat < channel.beats()).then(|| pick(channel.row(beat))),
                actual: rows.get(beat).map(|row| pick(row)),
            };
            Difference {
                fault,
                beat,
                case: channel.case_of(beat),
                cycle: moment.map(|moment| moment.cycle),
                time: moment.map(when),
                fields: shown.iter().map(|&slot| channel.slots[slot].label()).collect(),
                neighbours: (beat.saturating_sub(NEIGHBOURS)..end).map(neighbour).collect(),
            }
        });
        Verdict {
            signal: channel.name.clone(),
            passed: first_difference.is_none(),
            expected_beats: channel.beats(),
            beats: self.count,
            mismatches: self.differences().count(),
            largest_error: numbers
                .map(|((expected, actual), _)| expected.abs_diff(*actual))
                .max()
                .unwrap_or(0),
            latency_cycles: None,
            first_difference,
            causes,
        }
    }
}
