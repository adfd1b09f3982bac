//! The design of the Wiener filters, whose weights a receiver would keep in a ROM.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};
use std::ops::Range;
use std::sync::{Arc, Mutex};

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

/// The most pilots that one estimate uses.
const MAX_TAPS: usize = 12;
/// The fraction of the power in the exponential part of the assumed delay profile. That part starts
/// at the first path and has its mean at the receiver's timing. The rest is uniform up to the last
/// path.
const EXPONENTIAL_SHARE: f64 = 0.75;
/// The noise-to-signal ratio for which `noise_filter` is designed.
const NOISE_FILTER_LOADING: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Axis {
    /// Positions are in subcarriers.
    Frequency,
    /// Positions are in half symbols.
    Time,
}

/// The axis, the pilot positions, the output positions, and the bit pattern of the noise variance.
type Key = (Axis, Vec<usize>, Vec<usize>, u64);

/// The channel statistics that a Wiener estimator assumes, and a cache of the resulting filters.
///
/// It knows the delays of the first and the last path, and the Doppler frequency of a Jakes
/// spectrum. It does not know the paths' powers, and it measures the SNR.
#[derive(Debug)]
pub struct Wiener {
    delays: Range<f64>,
    doppler_per_symbol: f64,
    filters: Mutex<BTreeMap<Key, Arc<Filter>>>,
}

/// An interpolation filter: each output is a weighted sum of consecutive pilots.
#[derive(Debug)]
pub(super) struct Filter {
    /// For each output: the index of its first pilot, and its index into `weights`.
    pub(crate) outputs: Vec<(usize, usize)>,
    /// An output is Σ pilot·conj(weight).
    pub(crate) weights: Vec<Vec<Complex64>>,
    /// The mean of Σ|weight|² over the outputs.
    pub(super) noise_gain: f64,
}

impl Wiener {
    /// `delays` are in seconds, relative to the receiver's timing. A subframe has `symbols` OFDM
    /// symbols.
    pub fn new(delays: Range<f64>, doppler_hz: f64, symbols: usize) -> Self {
        Self {
            delays,
            doppler_per_symbol: doppler_hz * 1e-3 / symbols as f64,
            filters: Mutex::default(),
        }
    }

    /// The channel's correlation E{h(a)·conj(h(b))}, for a delay profile with this `exponential_share`.
    fn correlation(&self, axis: Axis, exponential_share: f64, [a, b]: [usize; 2]) -> Complex64 {
        let lag = a as f64 - b as f64;
        if axis == Axis::Time {
            return libm::j0(PI * self.doppler_per_symbol * lag).into();
        }
        let (Range { start, end }, radians) = (&self.delays, TAU * 15e3 * lag);
        let x = radians * (end - start) / 2.0;
        let uniform = Complex64::cis(-x) * if x == 0.0 { 1.0 } else { x.sin() / x };
        let decaying = Complex64::new(1.0, radians * start.abs()).inv();
        Complex64::cis(-radians * start)
            * (exponential_share * decaying + (1.0 - exponential_share) * uniform)
    }

    /// The solution x of (R + noise·I)·x = `right`, where R is the correlation of `pilots`.
    fn solve(
        &self,
        (axis, exponential_share): (Axis, f64),
        pilots: &[usize],
        noise: f64,
        right: impl Fn(usize) -> Complex64,
    ) -> Vec<Complex64> {
        let count = pilots.len();
        let matrix = DMatrix::from_fn(count, count, |row, column| {
            self.correlation(axis, exponential_share, [pilots[row], pilots[column]])
                + if row == column { noise } else { 0.0 }
        });
        let factors = matrix.cholesky().expect("a correlation with noise is positive definite");
        factors.solve(&DVector::from_fn(count, |row, _| right(row))).iter().copied().collect()
    }

    /// The filter from the positions `pilots` to `places`, for the noise-to-signal ratio `noise`.
    pub(super) fn filter(
        &self,
        axis: Axis,
        pilots: Vec<usize>,
        places: Vec<usize>,
        noise: f64,
    ) -> Arc<Filter> {
        let mut filters = self.filters.lock().expect("no filter design panics");
        let filter = filters.entry((axis, pilots, places, noise.to_bits()));
        filter
            .or_insert_with_key(|(_, pilots, places, _)| {
                Arc::new(self.design(axis, pilots, places, noise))
            })
            .clone()
    }

    fn design(&self, axis: Axis, pilots: &[usize], places: &[usize], noise: f64) -> Filter {
        let count = pilots.len().min(MAX_TAPS);
        let (mut weights, mut by_pattern) = (Vec::new(), BTreeMap::new());
        let output = |&place: &usize| {
            let above = pilots.partition_point(|&pilot| pilot <= place);
            let first = above.saturating_sub(count / 2).min(pilots.len() - count);
            let run = &pilots[first..first + count];
            let pattern: Vec<_> = run.iter().map(|&pilot| pilot.wrapping_sub(place)).collect();
            let index = by_pattern.entry(pattern).or_insert_with(|| {
                weights.push(self.solve((axis, EXPONENTIAL_SHARE), run, noise, |row| {
                    self.correlation(axis, EXPONENTIAL_SHARE, [run[row], place])
                }));
                weights.len() - 1
            });
            (first, *index)
        };
        let outputs: Vec<_> = places.iter().map(output).collect();
        let gains = outputs.iter().flat_map(|&(_, index)| &weights[index]).map(Complex64::norm_sqr);
        Filter { noise_gain: gains.sum::<f64>() / outputs.len() as f64, outputs, weights }
    }

    /// A filter of unit norm that rejects the channel, so that its output power is the noise
    /// variance. It is the error of predicting the middle one of `MAX_TAPS` pilots, `spacing`
    /// subcarriers apart.
    pub(super) fn noise_filter(&self, spacing: usize) -> Vec<Complex64> {
        let pilots: Vec<_> = (0..MAX_TAPS).map(|pilot| spacing * pilot).collect();
        let is_middle = |row: usize| f64::from(u8::from(row == MAX_TAPS / 2)).into();
        let weights = self.solve((Axis::Frequency, 0.0), &pilots, NOISE_FILTER_LOADING, is_middle);
        let norm = weights.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
        weights.iter().map(|weight| weight / norm).collect()
    }
}
