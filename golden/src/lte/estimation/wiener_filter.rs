//! The design of Wiener filters: what a receiver's ROM of coefficients holds.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};
use std::ops::Range;
use std::sync::{Arc, Mutex};

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

/// The most pilots that one estimate uses.
const MAX_TAPS: usize = 12;
/// The share of the power that is taken to decay exponentially from the first path, with its mean
/// at the receiver's timing. The rest is spread evenly up to the last path.
const EXPONENTIAL_SHARE: f64 = 0.75;
/// The noise, against the channel, for which the filter that finds the noise is made.
const NOISE_FILTER_LOADING: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Axis {
    /// Places are subcarriers.
    Frequency,
    /// Places are half symbols.
    Time,
}

/// The axis, the pilots' places, the places to estimate, and the bits of the noise power.
type Key = (Axis, Vec<usize>, Vec<usize>, u64);

/// What a Wiener estimator assumes of the channel, and the filters that follow from it.
///
/// It knows the delays of the first and the last path, and the Doppler frequency of a Jakes
/// spectrum. It knows no path's power, and measures the signal-to-noise ratio.
#[derive(Debug)]
pub struct Wiener {
    delays: Range<f64>,
    doppler_per_symbol: f64,
    filters: Mutex<BTreeMap<Key, Arc<Filter>>>,
}

/// Estimates at some places, each from a run of neighbouring pilots.
#[derive(Debug)]
pub(super) struct Filter {
    /// For each place: its first pilot, and which of `weights` apply from there.
    pub(crate) outputs: Vec<(usize, usize)>,
    /// An estimate is the sum of each pilot times its weight's conjugate.
    pub(crate) weights: Vec<Vec<Complex64>>,
    /// The mean share of the pilots' noise that stays in an estimate.
    pub(super) noise_gain: f64,
}

impl Wiener {
    /// `delays` are in seconds from the receiver's timing, and a subframe has `symbols` symbols.
    pub fn new(delays: Range<f64>, doppler_hz: f64, symbols: usize) -> Self {
        Self {
            delays,
            doppler_per_symbol: doppler_hz * 1e-3 / symbols as f64,
            filters: Mutex::default(),
        }
    }

    /// The mean of h(a)·conj(h(b)), if the share `exponential_share` of the power decays from the first path.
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

    /// The filter from `pilots` to `places`, in `noise` times the channel's power.
    pub(super) fn filter(
        &self,
        axis: Axis,
        pilots: Vec<usize>,
        places: Vec<usize>,
        noise: f64,
    ) -> Arc<Filter> {
        let mut filters = self.filters.lock().expect("no design fails");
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

    /// Weights of unit norm for `MAX_TAPS` pilots, `spacing` subcarriers apart, which let almost
    /// nothing of the channel through: the error of predicting the middle one from the others.
    pub(super) fn noise_filter(&self, spacing: usize) -> Vec<Complex64> {
        let pilots: Vec<_> = (0..MAX_TAPS).map(|pilot| spacing * pilot).collect();
        let is_middle = |row: usize| f64::from(u8::from(row == MAX_TAPS / 2)).into();
        let weights = self.solve((Axis::Frequency, 0.0), &pilots, NOISE_FILTER_LOADING, is_middle);
        let norm = weights.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
        weights.iter().map(|weight| weight / norm).collect()
    }
}
