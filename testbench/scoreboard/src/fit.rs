//! Fits a gain, a phase, a delay and an order between the DUT's numbers and the float model's, and
//! measures the SQNR that is left.

use std::fmt;
use std::ops::RangeInclusive;

use bittrue_golden::downlink::Complex64;
use bittrue_rtlgen::ANY;
use serde::Serialize;

use crate::channel::Channel;
use crate::samples::{Order, Samples};

/// The samples that a search correlates. Fewer than `FEWEST_SAMPLES` would fit anything.
const PROBES: usize = 256;
const FEWEST_SAMPLES: usize = 32;
/// The delays that are searched, in samples.
const DELAYS: RangeInclusive<i64> = -256..=4096;
const FILTERS: [&str; 3] = ["fir", "pss_correlator", "decimator"];
const GROUP_DELAY: i64 = 64;
/// No error may be more than this many times the RMS noise that the limit allows. An SQNR alone
/// would hide a few wrong samples among many.
const CREST_FACTOR: f64 = 10.0;

/// The outputs of the demapper and of the ML detector.
pub(crate) const LLRS: [&str; 2] = ["soft_bits", "ml_llrs"];

/// What a fit may choose, as a port map names it.
pub(crate) const FREEDOMS: [&str; 4] = ["gain", "phase", "delay", "order"];

/// How an output is judged, if not bit for bit.
#[derive(Clone, Debug)]
pub(crate) struct SqnrRule {
    pub(crate) min_sqnr_db: f64,
    /// For each of [`FREEDOMS`].
    is_free: [bool; 4],
    /// The largest delay either way, in samples.
    reach: i64,
    /// The fits of an earlier run. If they are not firm, only their order is kept.
    pub(crate) held: Vec<Fit>,
    pub(crate) is_firm: bool,
}

impl SqnrRule {
    /// A delay leaves samples unchecked, and would hide a lost packet. So unless the map says what
    /// is `fitted`, only a filter may have one, of the size of a group delay.
    pub(crate) fn new(min_sqnr_db: f64, fitted: Option<[bool; 4]>, block: &str) -> Self {
        let is_free = fitted.unwrap_or([true, true, FILTERS.contains(&block), true]);
        let reach = if fitted.is_some() { i64::MAX } else { GROUP_DELAY };
        Self { is_free, reach, ..Self::free(min_sqnr_db) }
    }

    /// One that fits nothing, and that any output meets.
    pub(crate) fn as_it_is() -> Self {
        Self { is_free: [false; 4], ..Self::free(-300.0) }
    }

    /// One that fits all that can be fitted.
    pub(crate) const fn free(min_sqnr_db: f64) -> Self {
        Self { min_sqnr_db, is_free: [true; 4], reach: i64::MAX, held: Vec::new(), is_firm: false }
    }
}

/// How one signal of the DUT follows the model's: actual(n + delay) = gain e^(j phase) model(order(n)).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// The signal.
    pub signal: String,
    /// In the DUT's LSBs for each of the model's.
    pub gain: f64,
    /// In degrees; 0 for a real signal.
    pub phase_deg: f64,
    /// In samples.
    pub delay: i64,
    /// Within each packet.
    pub order: Order,
    /// That of the worst case, in dB.
    pub sqnr_db: f64,
    /// Whether the reference is the float twin. If not, it is the bit-exact model.
    pub against_float: bool,
}

impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { gain, delay, sqnr_db, .. } = self;
        let digits = (4.0 - gain.log10()).clamp(0.0, 12.0) as usize;
        let phase = (10.0 * self.phase_deg).round() / 10.0 + 0.0;
        let reference = if self.against_float { "float" } else { "the bit-exact model" };
        write!(
            f,
            "an SQNR of {sqnr_db:.1} dB against {reference}, with a gain of {gain:.digits$}, "
        )?;
        let lost = if *delay == 0 { "" } else { ", which leaves as many unchecked," };
        write!(
            f,
            "a phase of {phase}°, a delay of {delay} samples{lost} and {}",
            self.order.words()
        )
    }
}

impl Fit {
    /// The fit to undo in a link. Where the DUT's algorithm is not the model's, least squares sees
    /// their difference as a gain too. So a power of √2 at a multiple of 45° is taken for the DUT's
    /// format, if it is nearer to the fit than the fit's own RMS error.
    pub fn of_format(self) -> Self {
        let gain = ((2.0 * self.gain.log2()).round() / 2.0).exp2();
        let nearest =
            Self { gain, phase_deg: 45.0 * (self.phase_deg / 45.0).round(), ..self.clone() };
        let distance = (nearest.factor() / self.factor() - 1.0).norm();
        if distance <= 10f64.powf(-self.sqnr_db / 20.0) { nearest } else { self }
    }

    fn factor(&self) -> Complex64 {
        Complex64::from_polar(self.gain, self.phase_deg.to_radians())
    }
}

/// The candidate with the highest positive score. The first wins a tie.
fn first_best<T>(scored: impl Iterator<Item = (T, f64)>) -> Option<T> {
    let better = |best: (Option<T>, f64), (it, score): (T, f64)| match score > best.1 + 1e-9 {
        true => (Some(it), score),
        false => best,
    };
    scored.fold((None, 0.0), better).0
}

impl Samples<'_> {
    /// The order and the shift at which `actual` correlates best with the reference.
    pub(crate) fn best_shift(
        &self,
        orders: &[Order],
        shifts: impl Iterator<Item = i64> + Clone,
        actual: impl Fn(usize, i64) -> Option<Complex64>,
    ) -> Option<(Order, i64)> {
        let score = |references: &[(usize, Complex64)], shift: i64| {
            let (mut sum, mut energies) = (Complex64::ZERO, [0.0; 2]);
            for &(n, reference) in references {
                let value = actual(n, shift).unwrap_or_default();
                sum += value * reference.conj();
                energies = [energies[0] + value.norm_sqr(), energies[1] + reference.norm_sqr()];
            }
            sum.norm_sqr() / (energies[0] * energies[1])
        };
        // The first samples give each order's shift, and all of them decide between the orders:
        // on a few, swapped halves look just like a delay of half a packet.
        let candidates = orders.iter().filter_map(|&order| {
            let all = self.indices(order).into_iter().map(|it| self.reference(it)[1]).enumerate();
            let all = Vec::from_iter(all.skip_while(|it| it.1 == Complex64::ZERO));
            let probes = &all[..all.len().min(PROBES)];
            let shift = first_best(shifts.clone().map(|shift| (shift, score(probes, shift))))?;
            Some(((order, shift), score(&all, shift)))
        });
        first_best(candidates)
    }

    fn actual(&self, rows: &[&[i64]], n: usize, delay: i64) -> Option<Complex64> {
        let place = self.places.get(n.checked_add_signed(delay as isize)?)?;
        place.read(rows.get(place.beat)?)
    }

    /// The orders that `rule` leaves open.
    pub(crate) fn orders(&self, rule: &SqnrRule) -> Vec<Order> {
        match rule.held.iter().find(|it| it.signal == self.signal) {
            Some(held) => vec![held.order],
            None => Order::ALL[..if rule.is_free[3] { Order::ALL.len() } else { 1 }].into(),
        }
    }

    /// Its SQNR is not yet known.
    fn fit(&self, rows: &[&[i64]], rule: &SqnrRule) -> Fit {
        let is_short = self.places.len() < FEWEST_SAMPLES;
        if let Some(held) =
            rule.held.iter().find(|it| it.signal == self.signal && (rule.is_firm || is_short))
        {
            return held.clone();
        }
        let [has_gain, has_phase, has_delay, _] = rule.is_free;
        let reach = if has_delay && !is_short && self.channel.valid.is_some() {
            rule.reach.min(self.places.len() as i64 / 2)
        } else {
            0
        };
        let delays = (0..=reach).flat_map(|it| [it, -it]).filter(|it| DELAYS.contains(it));
        let found =
            self.best_shift(&self.orders(rule), delays, |n, delay| self.actual(rows, n, delay));
        let (order, delay) = found.filter(|_| !is_short).unwrap_or((Order::Natural, 0));

        let indices = self.indices(order).into_iter().enumerate();
        let mut pairs = Vec::from_iter(
            indices.filter_map(|(n, it)| Some((self.actual(rows, n, delay)?, self.reference(it)))),
        );
        let is_linear = |(_, [float, clipped]): &(Complex64, [Complex64; 2])| float == clipped;
        if pairs.iter().filter(|it| is_linear(it)).count() >= FEWEST_SAMPLES {
            pairs.retain(is_linear);
        }
        let energy: f64 = pairs.iter().map(|(_, [_, it])| it.norm_sqr()).sum();
        let factor = pairs.iter().map(|(value, [_, it])| value * it.conj()).sum::<Complex64>()
            / energy.max(f64::MIN_POSITIVE);
        // The sign of a real signal is never fitted: an LLR's decides the bit.
        let phase = if has_phase && self.is_complex() { factor.arg() } else { 0.0 };
        // So few samples would fit any gain, and may only have another binary point.
        let gain = if is_short { factor.norm().log2().round().exp2() } else { factor.norm() };
        Fit {
            signal: self.signal.into(),
            gain: if has_gain { gain } else { 1.0 },
            phase_deg: phase.to_degrees(),
            delay,
            order,
            sqnr_db: f64::INFINITY,
            against_float: self.channel.has_floats(),
        }
    }

    /// Puts the values that `fit` expects into `fitted`. Returns the worst case's SQNR and its first beat.
    fn expect(
        &self,
        rows: &[&[i64]],
        fit: &Fit,
        rule: &SqnrRule,
        fitted: &mut Channel,
    ) -> (f64, usize) {
        self.places
            .iter()
            .for_each(|place| place.slots().for_each(|slot| fitted.expect(place.beat, slot, ANY)));
        let (indices, factor) = (self.indices(fit.order), fit.factor());
        let (mut worst, mut strongest) = ((f64::INFINITY, 0), 0.0f64);
        for beats in self.channel.case_spans() {
            let (mut signal, mut noise, mut count) = (0.0, 0.0, 0.0);
            for n in self.within(&beats) {
                let Some(place) =
                    n.checked_add_signed(fit.delay as isize).and_then(|it| self.places.get(it))
                else {
                    continue;
                };
                let [float, clipped] =
                    self.reference(indices[n]).map(|it| it * factor).map(|it| [it.re, it.im]);
                let actual = self.actual(rows, n, fit.delay).map(|it| [it.re, it.im]);
                for (part, slot) in place.slots().enumerate() {
                    // Where the model saturates, the DUT may do so at any higher level, or not at all.
                    let (a, b) = (float[part], clipped[part]);
                    let target = actual.map_or(b, |it| it[part].clamp(a.min(b), a.max(b)));
                    fitted.expect(place.beat, slot, target.round() as i64);
                    noise += actual.map_or(0.0, |it| (it[part] - target).powi(2));
                    (signal, count) = (signal + b * b, count + 1.0);
                }
            }
            let sqnr =
                if fit.gain == 0.0 { f64::NEG_INFINITY } else { 10.0 * (signal / noise).log10() };
            worst = if sqnr < worst.0 { (sqnr, beats.start) } else { worst };
            strongest = strongest.max(signal / count);
        }
        let peak = CREST_FACTOR * (strongest / 10f64.powf(rule.min_sqnr_db / 10.0)).sqrt();
        let own = fitted.slots.iter_mut().filter(|it| it.signal == self.signal && it.is_number());
        own.for_each(|slot| slot.tolerance = Some(peak.ceil() as u64));
        worst
    }

    /// The parts of the DUT's samples, in the model's order and LSBs. Those that a delay loses are the model's.
    pub(crate) fn undone(&self, rows: &[&[i64]], fit: &Fit) -> Vec<f64> {
        let mut samples = Vec::from_iter((0..self.places.len()).map(|it| self.reference(it)[1]));
        // Coarser LLRs would cost what the DUT does not, so they are only cut to the model's width.
        let slot = self.channel.slots.iter().find(|it| LLRS.contains(&&*it.signal));
        let most = slot.map(|it| f64::from(it.width().saturating_sub(it.model_bits)).exp2());
        let factor = most.filter(|&most| most < fit.gain).map_or(fit.factor(), Complex64::from);
        for (n, index) in self.indices(fit.order).into_iter().enumerate() {
            samples[index] =
                self.actual(rows, n, fit.delay).map_or(samples[index], |it| it / factor);
        }
        let parts = 1 + usize::from(self.is_complex());
        samples.iter().flat_map(|it| [it.re, it.im].into_iter().take(parts)).collect()
    }
}

/// The result of fitting each signal of a channel.
pub(crate) struct Fitted {
    /// The channel with the values that the fits expect, and the largest errors that they allow.
    pub(crate) channel: Channel,
    /// Each with the first beat of its worst case.
    pub(crate) fits: Vec<(Fit, usize)>,
}

impl Fitted {
    pub(crate) fn new(channel: &Channel, rows: &[&[i64]], rule: &SqnrRule) -> Self {
        let (mut fitted, mut fits) = (channel.clone(), Vec::new());
        for samples in Samples::of(channel) {
            let fit = samples.fit(rows, rule);
            let (sqnr_db, beat) = samples.expect(rows, &fit, rule, &mut fitted);
            // A DUT that drops the start of its output gives that much less.
            let kept = samples.places.len().saturating_add_signed(fit.delay as isize);
            if samples.places.get(kept).is_some_and(|it| it.beat == rows.len()) {
                let _ = fitted.narrow(0..rows.len());
            }
            fits.push((Fit { sqnr_db, ..fit }, beat));
        }
        Self { channel: fitted, fits }
    }
}
