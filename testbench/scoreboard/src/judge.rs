//! Compares the captured beats with the expected ones.

use std::collections::BTreeSet;

use bittrue_rtlgen::ANY;

use crate::align::{Schedule, displacement};
use crate::capture::{Capture, Moment, ProtocolViolation};
use crate::causes::explain;
use crate::channel::Channel;
use crate::fit::{Fit, Fitted, LLRS, SqnrRule};
use crate::samples::Samples;
use crate::slot::UNKNOWN;
use crate::verdict::{Cause, Difference, Fault, Neighbour, Verdict};
use crate::wiring::{Anchor, Wiring};

/// The beats shown on each side of a fault.
const NEIGHBOURS: usize = 3;
/// Of a beat with more values, only the one that differs is shown.
const SHOWN_SLOTS: usize = 6;
/// An output that fails bit for bit, but passes this, is the model's in another arithmetic.
const ANY_FIT: SqnrRule = SqnrRule::free(10.0);
/// The same limit for LLRs, which a demapper without weights gives with little more than their signs.
const ANY_LLR_SQNR_DB: f64 = -3.0;

/// A fault's beat, its time, its slot if it is a wrong value, and the fault.
type Located = (usize, Option<Moment>, Option<usize>, Fault);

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
    let wrong_input = inputs().filter(|it| it.0.protocol.memory.is_none()).find_map(|(channel, capture)| {
        let seen = Comparison::whole(channel, capture, 0);
        let (beat, slot) = seen.differences().next()?;
        let (field, moment) = (channel.slots[slot].label(), when(seen.moments[beat]));
        let text = format!("the input is not that of these vectors: {field} of {} differs in beat {beat}, at {moment}", channel.name);
        Some(Cause { name: "other_stimulus", text })
    });
    let verdict = |(channel, capture): (&Channel, &Capture)| {
        let mut verdict = match channel.valid {
            Some(_) => Comparison::whole(channel, capture, wiring.tolerance).judged(when),
            None => at_fixed_latency(wiring, (channel, capture), captures, when),
        };
        let first = |capture: &Capture| capture.moments.first().map(|moment| moment.cycle);
        if let (Some(_), Some(input), Some(output)) =
            (&channel.valid, inputs().next().and_then(|it| first(it.1)), first(capture))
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

/// The numbers of each output signal, in the model's order and LSBs, with one of `fits` undone. An
/// output without valid needs the wiring's latency. `None` if beats are missing.
pub fn recovered(
    wiring: &Wiring,
    captures: &[Capture],
    fits: &[Fit],
) -> Option<Vec<(String, Vec<f64>)>> {
    let mut signals = Vec::new();
    for (channel, capture) in wiring.channels.iter().zip(captures).filter(|it| !it.0.is_input) {
        let seen = match channel.valid {
            Some(_) => Comparison::whole(channel, capture, 0),
            None => {
                let schedule =
                    Schedule::new(channel, capture, &anchors(wiring, channel, captures), 0);
                Comparison::scheduled((channel, capture), &schedule, wiring.latency? as usize, 0)
            }
        };
        for samples in Samples::of(channel) {
            let fit = fits.iter().find(|fit| fit.signal == samples.signal)?;
            let last = samples.places.len().saturating_add_signed(fit.delay.min(0) as isize - 1);
            seen.rows.get(samples.places.get(last)?.beat)?;
            signals.push((fit.signal.clone(), samples.undone(&seen.rows, fit)));
        }
    }
    Some(signals)
}

/// The moments of the first input that time the beats of `output`.
fn anchors(wiring: &Wiring, output: &Channel, captures: &[Capture]) -> Vec<Moment> {
    let Some((input, Capture { moments, .. })) = wiring.inputs().zip(captures).next() else {
        return Vec::new();
    };
    match wiring.anchor(output) {
        Anchor::EachPacket if moments.len() == input.beats() => {
            input.packets().map(|it| moments[it.end - 1]).collect()
        }
        _ => moments.clone(),
    }
}

/// For an output without valid. A latency that the map does not give is searched for.
fn at_fixed_latency(
    wiring: &Wiring,
    (channel, capture): (&Channel, &Capture),
    captures: &[Capture],
    when: &dyn Fn(Moment) -> String,
) -> Verdict {
    let (inputs, tolerance) = (anchors(wiring, channel, captures), wiring.tolerance);
    let schedule = Schedule::new(channel, capture, &inputs, tolerance);
    let at = |latency: Option<usize>| {
        let mut verdict =
            Comparison::scheduled((channel, capture), &schedule, latency.unwrap_or(0), tolerance)
                .judged(when);
        verdict.latency_cycles = latency.filter(|_| !inputs.is_empty()).map(|cycles| cycles as u64);
        verdict
    };
    let stated = wiring.latency.filter(|_| !inputs.is_empty()).map(|cycles| cycles as usize);
    let latency = stated.or_else(|| match &channel.rule {
        Some(rule) => schedule.fitted_latency(rule),
        None => schedule.exact_latency().or_else(|| schedule.likely_latency()),
    });
    let mut verdict = at(latency);
    if verdict.passed {
        return verdict;
    }
    // A map may also count the latency of a packet's result from that packet's first beat.
    let input = wiring.inputs().next().filter(|_| wiring.anchor(channel) == Anchor::EachPacket);
    let span = input.and_then(|it| Some((it.packets().next()?.len() - 1) * it.interval));
    if let Some(other) =
        stated.zip(span).and_then(|(all, span)| all.checked_sub(span)).map(|it| at(Some(it)))
    {
        verdict = if other.passed { return other } else { verdict };
    }
    if let Some(difference) =
        verdict.first_difference.as_mut().filter(|_| latency.is_none() && capture.count > 0)
    {
        difference.fault = Fault::NotFound;
        let fitted = schedule
            .fitted_latency(&ANY_FIT)
            .map(|it| Comparison::scheduled((channel, capture), &schedule, it, tolerance));
        verdict.causes.extend(fitted.and_then(|it| it.other_arithmetic()));
    }
    if let Some((stated, found)) = stated.and_then(|it| Some((it, schedule.exact_latency()?))) {
        let name = if stated.abs_diff(found) == 1 { "offset_of_one" } else { "latency" };
        let text = format!("every beat matches at a latency of {found}, but the map has {stated}");
        verdict.causes = (stated != found).then_some(Cause { name, text }).into_iter().collect();
    }
    verdict
}

/// The actual beats of a channel, beside its expected ones.
#[derive(Clone)]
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
        let (rows, moments) = capture.in_address_order(channel).into_iter().unzip();
        Self {
            channel,
            rows,
            moments,
            count: capture.count,
            violation: &capture.violation,
            tolerance,
        }
    }

    /// For an output without valid.
    fn scheduled(
        (channel, capture): (&'a Channel, &'a Capture),
        schedule: &Schedule,
        latency: usize,
        tolerance: u32,
    ) -> Self {
        let places = Vec::from_iter(schedule.places(latency));
        Self {
            channel,
            rows: places.iter().filter_map(|&place| capture.row(place)).collect(),
            moments: places.iter().map(|&place| capture.moments[place]).collect(),
            count: places.len(),
            violation: &capture.violation,
            tolerance,
        }
    }

    /// The verdict bit for bit, or by the channel's rule.
    fn judged(&self, when: &dyn Fn(Moment) -> String) -> Verdict {
        let Some(rule) = &self.channel.rule else {
            let mut verdict = self.verdict(self.fault(), when);
            if verdict.mismatches > 0 && verdict.causes.is_empty() {
                verdict.causes.extend(self.other_arithmetic());
            }
            return verdict;
        };
        let Fitted { channel, fits } = Fitted::new(self.channel, &self.rows, rule);
        let seen = Comparison { channel: &channel, ..self.clone() };
        let noisy =
            fits.iter().find(|(fit, _)| fit.sqnr_db < rule.min_sqnr_db).map(|(fit, beat)| {
                let message = format!(
                    "the SQNR of {} is {:.1} dB, but must be at least {} dB",
                    fit.signal, fit.sqnr_db, rule.min_sqnr_db
                );
                (*beat, self.moments.get(*beat).copied(), None, Fault::Noisy { message })
            });
        // Where the noise is too high throughout, single values say little.
        let fault = match seen.fault() {
            wrong @ (None | Some((.., Fault::Value { .. }))) => noisy.or(wrong),
            other => other,
        };
        // The usual causes take a tolerance of a few LSBs for granted, and a fit's is wide.
        let is_noisy = matches!(fault, Some((.., Fault::Noisy { .. })));
        let mut verdict = seen.verdict(fault, when);
        verdict.causes.retain(|it| !is_noisy && !["rounding", "binary_point"].contains(&it.name));
        if !verdict.passed {
            verdict.causes.splice(..0, self.unfitted_delay(rule, &fits));
        }
        Verdict { fits: fits.into_iter().map(|it| it.0).collect(), ..verdict }
    }

    /// The cause if the output would meet `rule` with another delay than that of its `fits`.
    fn unfitted_delay(&self, rule: &SqnrRule, fits: &[(Fit, usize)]) -> Option<Cause> {
        let free = Fitted::new(self.channel, &self.rows, &SqnrRule::free(rule.min_sqnr_db)).fits;
        let mut pairs = free.into_iter().zip(fits).map(|(free, own)| (free.0, &own.0));
        let (fit, _) =
            pairs.find(|(it, own)| it.delay != own.delay && it.sqnr_db >= rule.min_sqnr_db)?;
        let text = format!(
            "{} has {fit}. If that is meant, list \"delay\" under fit in the map",
            fit.signal
        );
        Some(Cause { name: "displaced", text })
    }

    /// The cause if the numbers are the model's, but for a gain, an order and some noise.
    fn other_arithmetic(&self) -> Option<Cause> {
        let mut fits =
            Fitted::new(self.channel, &self.rows, &ANY_FIT).fits.into_iter().map(|it| it.0);
        let least = |it: &Fit| {
            if LLRS.contains(&&*it.signal) { ANY_LLR_SQNR_DB } else { ANY_FIT.min_sqnr_db }
        };
        let fit = fits.find(|it| it.sqnr_db.is_finite() && it.sqnr_db >= least(it))?;
        let text = format!(
            "{} has {fit}. If its arithmetic is meant to differ, min_sqnr in the map judges it that way, and `sim --dut` gives its loss in dB",
            fit.signal
        );
        // A few wrong values among many right ones are a fault, and no other arithmetic.
        (2 * self.differences().count() > self.rows.len())
            .then_some(Cause { name: "arithmetic", text })
    }

    /// Each beat that differs, with its first slot that does.
    fn differences(&self) -> impl Iterator<Item = (usize, usize)> {
        let rows = self.rows.iter().take(self.channel.beats()).enumerate();
        rows.filter_map(|(beat, row)| {
            Some((beat, self.channel.difference(beat, row, self.tolerance)?))
        })
    }

    /// The earliest fault.
    fn fault(&self) -> Option<Located> {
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

    fn verdict(&self, fault: Option<Located>, when: &dyn Fn(Moment) -> String) -> Verdict {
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
        let first_difference = fault.map(|(beat, moment, slot, fault)| {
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
            fits: Vec::new(),
        }
    }
}
