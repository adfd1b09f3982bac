//! Hypotheses of timing, clock drift and CFO, from the PSS.
//!
//! A Zadoff-Chu sequence correlates almost as well at some other pairs of delay and CFO as at the
//! true one. So the search keeps many peaks, and leaves the choice to the SSS.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;
use std::sync::Arc;

use num_complex::{Complex32, Complex64};
use rustfft::{Fft, FftPlanner};

use super::narrowband::{HALF_FRAME, Narrowband, POINTS, RATE};
use crate::instruction_set::vectorised;
use crate::lte::config::CellId;
use crate::lte::sync::{SSS_LOOKBACK, pss_waveform};

/// The size of the overlap-save correlator's FFT, whose bins are 500 Hz apart.
const BLOCK: usize = 3840;
const HOP: usize = BLOCK - POINTS;
/// The CFO hypotheses are 5 kHz apart, which loses at most 0.4 dB.
const STEP_BINS: i64 = 10;
const STEP_HZ: f64 = STEP_BINS as f64 * RATE / BLOCK as f64;
/// The largest relative error of the sample clock.
const MOST_DRIFT: f64 = 100e-6;
/// The peaks that are kept for each CFO hypothesis, and for each of the three sequences.
const PEAKS: [usize; 2] = [4, 24];
/// Peaks that are at most this many samples apart are taken for one.
const PEAK_WIDTH: usize = 6;

/// A series of PSS, one in each half frame.
#[derive(Clone, Copy)]
pub(super) struct Peak {
    pub(super) n_id_2: CellId,
    pub(super) hertz: f64,
    /// The end of the first one's CP, and the samples by which each half frame is too long.
    pub(super) start: f64,
    pub(super) drift: f64,
    metric: f32,
}

impl Peak {
    /// The end of each one's CP.
    pub(super) fn starts(self, samples: &Narrowband) -> impl Iterator<Item = i64> + use<> {
        let last = samples.len() as i64 - POINTS as i64;
        let at =
            move |n: u32| (self.start + f64::from(n) * (HALF_FRAME as f64 + self.drift)).round();
        (0..).map(move |n| at(n) as i64).take_while(move |&it| it <= last)
    }

    /// The correlations of the two halves of the PSS at `start`, and its energy.
    fn halves(&self, samples: &Narrowband, antenna: usize, start: i64) -> ([Complex64; 2], f64) {
        let (mut halves, mut energy) = ([Complex64::ZERO; 2], 1e-9);
        let received = samples.derotated(antenna, start..start + POINTS as i64, self.hertz);
        for (n, (sample, sent)) in received.zip(pss_waveform(self.n_id_2)).enumerate() {
            halves[2 * n / POINTS] += sample * sent.conj();
            energy += sample.norm_sqr();
        }
        (halves, energy)
    }

    /// The CFO, refined by the phase step from one half of the PSS to the other.
    pub(super) fn finer_offset(&self, samples: &Narrowband) -> f64 {
        let mut step = Complex64::ZERO;
        for antenna in 0..samples.antennas.len() {
            for start in self.starts(samples) {
                let ([first, second], energy) = self.halves(samples, antenna, start);
                step += second * first.conj() / energy;
            }
        }
        self.hertz + (step.arg() * RATE / (TAU * (POINTS / 2) as f64)).clamp(-STEP_HZ, STEP_HZ)
    }

    /// The first half frame whose PSS correlates at least half as well as the best.
    pub(super) fn first_present(&self, samples: &Narrowband) -> usize {
        let metric = |start: i64| {
            let all = (0..samples.antennas.len()).map(|it| self.halves(samples, it, start));
            all.map(|([first, second], energy)| (first + second).norm_sqr() / energy).sum::<f64>()
        };
        let metrics = Vec::from_iter(self.starts(samples).map(metric));
        let best = metrics.iter().copied().fold(0.0, f64::max);
        metrics.iter().position(|&it| it >= best / 2.0).unwrap_or(0)
    }
}

/// The highest peaks of each of the three sequences, for CFOs in `offsets`.
pub(super) fn peaks(samples: &Narrowband, offsets: &RangeInclusive<f64>) -> Vec<Peak> {
    let (mut correlator, mut kept) = (Correlator::new(samples), Vec::<Peak>::new());
    let [lowest, highest] =
        [offsets.start(), offsets.end()].map(|it| (it / STEP_HZ).round() as i64);
    for n_id_2 in (0..3).flat_map(CellId::new) {
        let (reference, mut all) = (correlator.spectrum(pss_waveform(n_id_2)), Vec::new());
        for step in lowest..=highest {
            let mut shifted = reference.clone();
            shifted.rotate_right((step * STEP_BINS).rem_euclid(BLOCK as i64) as usize);
            let folded = fold(correlator.metrics(&shifted), samples.len());
            let hertz = step as f64 * STEP_HZ;
            let peak = |(metric, start, drift)| Peak { n_id_2, hertz, start, drift, metric };
            all.extend(folded.highest().map(peak));
        }
        all.sort_by(|a, b| b.metric.total_cmp(&a.metric));
        let first = kept.len();
        for peak in all {
            let is_beside = |it: &Peak| {
                (it.hertz - peak.hertz).abs() < 1.5 * STEP_HZ
                    && (it.start - peak.start).abs() <= PEAK_WIDTH as f64
            };
            if kept.len() - first < PEAKS[1] && !kept[first..].iter().any(is_beside) {
                kept.push(peak);
            }
        }
    }
    kept
}

/// Correlates all the samples with one reference after another.
struct Correlator {
    forward: Arc<dyn Fft<f32>>,
    inverse: Arc<dyn Fft<f32>>,
    /// The spectrum of each block of each antenna.
    blocks: Vec<Vec<Vec<Complex32>>>,
    /// One over the energy of the 128 samples from each on. It keeps a burst, such as a TDD cell's
    /// uplink, from outweighing the PSS.
    weights: Vec<f32>,
    metrics: Vec<f32>,
}

impl Correlator {
    fn new(samples: &Narrowband) -> Self {
        let mut planner = FftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(BLOCK), planner.plan_fft_inverse(BLOCK));
        let power = |n: usize| samples.antennas.iter().map(|it| it[n].norm_sqr()).sum::<f64>();
        let powers = Vec::from_iter((0..samples.len()).map(power));
        let weight = |window: &[f64]| (window.iter().sum::<f64>() + 1e-4).recip() as f32;
        let weights = powers.windows(POINTS).map(weight).collect();
        // Folding reads zeros beyond the end.
        let metrics = vec![0.0; samples.len() + 2 * HALF_FRAME];
        let mut correlator = Self { forward, inverse, blocks: Vec::new(), weights, metrics };
        for antenna in &samples.antennas {
            let blocks =
                (0..antenna.len()).step_by(HOP).map(|it| correlator.spectrum(&antenna[it..]));
            correlator.blocks.push(blocks.collect());
        }
        correlator
    }

    /// Of the first `BLOCK` of `samples`, padded with zeros.
    fn spectrum(&self, samples: &[Complex64]) -> Vec<Complex32> {
        let single = |it: &Complex64| Complex32::new(it.re as f32, it.im as f32);
        let mut values = Vec::from_iter(samples.iter().take(BLOCK).map(single));
        values.resize(BLOCK, Complex32::ZERO);
        self.forward.process(&mut values);
        values
    }

    /// The normalised correlation power at each sample, for the `reference`'s spectrum.
    fn metrics(&mut self, reference: &[Complex32]) -> &[f32] {
        let mut scratch = vec![Complex32::ZERO; self.inverse.get_inplace_scratch_len()];
        let mut values = vec![Complex32::ZERO; BLOCK];
        self.metrics.fill(0.0);
        for blocks in &self.blocks {
            let outputs = self.metrics.chunks_mut(HOP).zip(self.weights.chunks(HOP));
            for (block, (metrics, weights)) in blocks.iter().zip(outputs) {
                for ((value, bin), sent) in values.iter_mut().zip(block).zip(reference) {
                    *value = bin * sent.conj();
                }
                self.inverse.process_with_scratch(&mut values, &mut scratch);
                for ((metric, value), weight) in metrics.iter_mut().zip(&values).zip(weights) {
                    *metric += value.norm_sqr() * weight;
                }
            }
        }
        &self.metrics
    }
}

/// For each position in a half frame, the sum over all half frames, with the drift that suits it best.
struct Folded {
    sums: Vec<f32>,
    /// The samples by which the last half frame's PSS is later, and the first's earlier.
    slips: Vec<i32>,
    half_frames: usize,
}

fn fold(metrics: &[f32], length: usize) -> Folded {
    let half_frames = length.saturating_sub(SSS_LOOKBACK + POINTS) / HALF_FRAME + 1;
    let gaps = (half_frames - 1) as f64;
    let most = (MOST_DRIFT * gaps * HALF_FRAME as f64 / 2.0).round() as i32;
    let (mut best, mut slips, mut sums) =
        (vec![0.0; HALF_FRAME], vec![0; HALF_FRAME], vec![0.0f32; HALF_FRAME]);
    // The least drift wins a tie.
    for slip in (0..=most).flat_map(|it| [it, -it]).skip(1) {
        vectorised(
            #[inline(always)]
            || {
                sums.fill(0.0);
                for number in 0..half_frames {
                    let late = f64::from(slip) * (2.0 * number as f64 / gaps.max(1.0) - 1.0);
                    let first = (SSS_LOOKBACK + number * HALF_FRAME) as f64 + late.round();
                    sums.iter_mut()
                        .zip(&metrics[first as usize..])
                        .for_each(|(sum, it)| *sum += it);
                }
                for ((best, own), &sum) in best.iter_mut().zip(&mut slips).zip(&sums) {
                    (*best, *own) = if sum > *best { (sum, slip) } else { (*best, *own) };
                }
            },
        );
    }
    Folded { sums: best, slips, half_frames }
}

impl Folded {
    /// The metric, the start and the drift of its highest peaks.
    fn highest(mut self) -> impl Iterator<Item = (f32, f64, f64)> {
        (0..PEAKS[0]).map_while(move |_| {
            let metric = self.sums.iter().copied().fold(0.0, f32::max);
            let place = self.sums.iter().position(|&it| it == metric && it > 0.0)?;
            self.sums[place.saturating_sub(PEAK_WIDTH)..HALF_FRAME.min(place + PEAK_WIDTH + 1)]
                .fill(0.0);
            let slip = f64::from(self.slips[place]);
            let drift = 2.0 * slip / (self.half_frames - 1).max(1) as f64;
            Some((metric, (SSS_LOOKBACK + place) as f64 - slip, drift))
        })
    }
}
