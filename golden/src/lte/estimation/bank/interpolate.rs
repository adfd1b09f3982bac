//! The two passes of the bank's filters: over frequency in each row of pilots, and then over time.
//!
//! The filters over frequency are real, for paths around a delay of 0. So the pilots are first
//! rotated by the phase slope of the paths' centre, and the estimates are rotated back.

use std::ops::Range;

use super::filters::{DELAY_WIDTHS, Filter, HEADROOM};
use super::patterns::{COMB_STEPS, COMB_TAPS, Pattern};
use crate::dsp::{SineTable, TURN};
use crate::fixed::{Datapath, Iq, Number};
use crate::instruction_set::vectorised;
use crate::lte::chain::{DELAY_BINS, MeasuredChannel};
use crate::lte::estimation::pilot_rows::PilotRow;

/// The bits of SNR that the comb filter of each delay class gains, for the time filter after it.
/// They are a bit lower than its noise gain, because `snr_exponent` is rounded up.
const FREQUENCY_GAIN_BITS: [i32; 9] = [2, 1, 1, 1, 0, 0, 0, 0, -1];
/// From this Doppler class on, the time filter gains one bit of SNR less.
const FAST_CLASS: usize = 3;

/// A filter with its weights in the coefficient format.
pub(super) struct Weights<N>(Vec<(usize, Vec<N>)>);

pub(super) struct BankInterpolator<'a, N> {
    path: &'a Datapath<N>,
    measured: &'a MeasuredChannel,
    delay_class: usize,
    /// For each subcarrier of the cell, the phasor that brings the paths' centre to 0.
    centring: Vec<Iq<N>>,
}

impl<'a, N: Number> BankInterpolator<'a, N> {
    /// `measured` comes from pilots that are `spacing` subcarriers apart. `bins` has each
    /// subcarrier's distance from the carrier.
    pub(super) fn new(
        path: &'a Datapath<N>,
        measured: &'a MeasuredChannel,
        spacing: usize,
        bins: impl Iterator<Item = i64>,
    ) -> Self {
        let (Range { start, end }, table) = (&measured.delays, SineTable::new(path));
        let slope = (start + end - 1) * (TURN / (2 * DELAY_BINS * spacing) as i64);
        let delay_class = DELAY_WIDTHS.partition_point(|&width| width < end - start);
        Self {
            path,
            measured,
            delay_class,
            centring: bins.map(|bin| table.phasor(slope * bin)).collect(),
        }
    }

    fn weights(&self, pattern: Pattern, spread_class: usize, gain_bits: i32) -> Weights<N> {
        let filter = Filter::nearest(pattern, spread_class, self.measured.snr_exponent + gain_bits);
        let quantised = |(first, weights): &(usize, Vec<f64>)| {
            (*first, weights.iter().map(|&it| self.path.constant(it)).collect())
        };
        Weights(filter.outputs.iter().map(quantised).collect())
    }

    /// The filter over frequency, for the SNR that a time filter over so many `rows` will leave. A
    /// pilot is the mean of 2^`averaged_bits` of those that were measured.
    pub(super) fn over_frequency(
        &self,
        pattern: Pattern,
        rows: usize,
        averaged_bits: i32,
    ) -> Weights<N> {
        let gain_bits =
            rows.ilog2().saturating_sub((self.measured.doppler_class >= FAST_CLASS).into());
        self.weights(pattern, self.delay_class, gain_bits as i32 + averaged_bits)
    }

    /// The filter over time, for the SNR that the one over frequency has left.
    pub(super) fn over_time(&self, pattern: Pattern, averaged_bits: i32) -> Weights<N> {
        let gain_bits = FREQUENCY_GAIN_BITS[self.delay_class] + averaged_bits;
        self.weights(pattern, self.measured.doppler_class, gain_bits)
    }

    /// `band` from an evenly spaced `row`, with the weights of [`Pattern::Comb`].
    pub(super) fn comb(
        &self,
        weights: &Weights<N>,
        row: &PilotRow<N>,
        band: Range<usize>,
    ) -> Vec<Iq<N>> {
        let (origin, last_first) =
            (row.subcarriers[0] as i64, (row.values.len() - COMB_TAPS) as i64);
        let steps = COMB_STEPS / (row.subcarriers[1] as i64 - origin);
        self.filter_row(row, band, |subcarrier| {
            let place = steps * (subcarrier as i64 - origin);
            let first =
                (place.div_euclid(COMB_STEPS) + 1 - COMB_TAPS as i64 / 2).clamp(0, last_first);
            (first as usize, &weights.0[(place - COMB_STEPS * first + COMB_STEPS - 1) as usize].1)
        })
    }

    /// `band` from all its pilots, with the weights of [`Pattern::Dmrs`].
    pub(super) fn bundle(
        &self,
        weights: &Weights<N>,
        row: &PilotRow<N>,
        band: Range<usize>,
    ) -> Vec<Iq<N>> {
        self.filter_row(row, band.clone(), |subcarrier| (0, &weights.0[subcarrier - band.start].1))
    }

    /// `support` gives a subcarrier's first pilot and its weights.
    #[inline(always)]
    fn filter_row<'b>(
        &self,
        row: &PilotRow<N>,
        band: Range<usize>,
        support: impl Fn(usize) -> (usize, &'b Vec<N>),
    ) -> Vec<Iq<N>>
    where
        N: 'b,
    {
        let (path, format) = (self.path, self.path.words.channel);
        vectorised(
            #[inline(always)]
            || {
                let pilots = row.values.iter().zip(&row.subcarriers);
                let centred = Vec::from_iter(
                    pilots.map(|(&it, &k)| path.quantise_iq(it * self.centring[k], format)),
                );
                let mut estimates = Vec::with_capacity(band.len());
                for subcarrier in band.clone() {
                    let ((first, weights), mut sum) = (support(subcarrier), Iq::default());
                    for (pilot, &weight) in centred[first..].iter().zip(weights) {
                        sum = sum + pilot.scaled(weight);
                    }
                    estimates.push(sum);
                }
                for (estimate, centring) in estimates.iter_mut().zip(&self.centring[band]) {
                    let filtered = path.quantise_iq(estimate.shifted(HEADROOM), format);
                    *estimate = path.quantise_iq(filtered * centring.conj(), format);
                }
                estimates
            },
        )
    }

    /// Fills `band` of one link's `grid` from `rows` that were filtered over frequency.
    pub(super) fn fill(
        &self,
        grid: &mut [Iq<N>],
        band: Range<usize>,
        weights: &Weights<N>,
        rows: &[Vec<Iq<N>>],
    ) {
        let (path, format) = (self.path, self.path.words.channel);
        vectorised(
            #[inline(always)]
            || {
                for (symbol, (first, weights)) in
                    grid.chunks_mut(self.centring.len()).zip(&weights.0)
                {
                    let outputs = &mut symbol[band.clone()];
                    for (row, &weight) in rows[*first..].iter().zip(weights) {
                        for (output, value) in outputs.iter_mut().zip(row) {
                            *output = *output + value.scaled(weight);
                        }
                    }
                    outputs
                        .iter_mut()
                        .for_each(|it| *it = path.quantise_iq(it.shifted(HEADROOM), format));
                }
            },
        );
    }
}
