//! A cell's identity, duplex mode, CP and frame timing, from the SSS that precedes each PSS.

use std::array;
use std::f64::consts::TAU;
use std::sync::LazyLock;

use num_complex::Complex64;

use super::narrowband::{Narrowband, POINTS, RATE, SIZE, SUBFRAME};
use super::pss::Peak;
use super::score::score;
use crate::lte::config::{CellId, CyclicPrefix, Duplex, SYNC_LENGTH, bins, sync_places};
use crate::lte::signals::sss;
use crate::lte::sync::pss_spectrum;

/// A channel estimate is the mean over this many subcarriers to either side.
const SMOOTHING: usize = 3;

type Sequence<T> = [T; SYNC_LENGTH];

/// For each cell, its SSS of subframe 0 and that of subframe 5.
static SEQUENCES: LazyLock<Vec<[Sequence<f64>; 2]>> = LazyLock::new(|| {
    let signs = |id, is_second| sss(id, is_second).map(|bit| if bit { -1.0 } else { 1.0 });
    (0..504).flat_map(CellId::new).map(|id| [false, true].map(|it| signs(id, it))).collect()
});

/// The cell that fits a peak of the PSS best.
pub(super) struct Candidate {
    pub(super) peak: Peak,
    pub(super) id: CellId,
    pub(super) duplex: Duplex,
    pub(super) prefix: CyclicPrefix,
    /// 1 if the first PSS is in a frame's second half, and otherwise 0.
    pub(super) first_half: usize,
    pub(super) score: f64,
    /// The CFO that the phase between the SSS and the PSS gives.
    hertz: f64,
}

impl Candidate {
    /// The samples from the start of a half frame to the end of the SSS's CP, and of the PSS's.
    pub(super) fn sync_starts(&self) -> [usize; 2] {
        sync_starts(self.duplex, self.prefix)
    }

    /// The CFOs that its SSS allows. In TDD, the phase over three symbols repeats every 4 to 5 kHz.
    pub(super) fn offset_aliases(&self) -> impl Iterator<Item = f64> {
        let ([sss, pss], count) = (self.sync_starts(), i32::from(self.duplex == Duplex::Tdd));
        (-count..=count).map(move |it| self.hertz + f64::from(it) * RATE / (pss - sss) as f64)
    }
}

fn sync_starts(duplex: Duplex, prefix: CyclicPrefix) -> [usize; 2] {
    sync_places(duplex, prefix)
        .map(|(subframe, symbol)| subframe * SUBFRAME + prefix.body_start(SIZE, symbol))
}

/// The subcarriers of a PSS or an SSS whose CP ends at `start`.
fn received(samples: &Narrowband, antenna: usize, start: i64, hertz: f64) -> Sequence<Complex64> {
    let (spectrum, mut bins) = (samples.spectrum(antenna, start, hertz), bins(SIZE, SYNC_LENGTH));
    array::from_fn(|_| bins.next().map_or(Complex64::ZERO, |bin| spectrum[bin]))
}

fn smoothed(estimates: Sequence<Complex64>) -> Sequence<Complex64> {
    array::from_fn(|k| {
        let near = &estimates[k.saturating_sub(SMOOTHING)..SYNC_LENGTH.min(k + SMOOTHING + 1)];
        near.iter().sum::<Complex64>() / near.len() as f64
    })
}

fn energy(values: &[Complex64]) -> f64 {
    values.iter().map(Complex64::norm_sqr).sum()
}

/// Tries both duplex modes and both CPs.
pub(super) fn identify(samples: &Narrowband, peak: &Peak) -> Candidate {
    let (hertz, sent) = (peak.finer_offset(samples), pss_spectrum(peak.n_id_2));
    let mut channels = Vec::new();
    for (number, start) in peak.starts(samples).enumerate() {
        for antenna in 0..samples.antennas.len() {
            let values = received(samples, antenna, start, hertz);
            let channel = smoothed(array::from_fn(|k| values[k] * sent[k].conj()));
            channels.push((number % 2, antenna, start, channel, energy(&values)));
        }
    }
    let of_layout = |(duplex, prefix)| {
        let [sss, pss] = sync_starts(duplex, prefix);
        // The equalised SSS, summed over the even half frames and over the odd ones.
        let mut sums = [[Complex64::ZERO; SYNC_LENGTH]; 2];
        for &(parity, antenna, start, ref channel, pss_energy) in &channels {
            let values = received(samples, antenna, start - (pss - sss) as i64, hertz);
            let weight = (energy(&values) + pss_energy + 1e-9).recip();
            for ((sum, value), gain) in sums[parity].iter_mut().zip(values).zip(channel) {
                *sum += value * gain.conj() * weight;
            }
        }
        let (correlation, id, first_half) = best_sequence(&sums, peak.n_id_2);
        let count = SYNC_LENGTH * sums.iter().filter(|it| energy(&it[..]) > 0.0).count().max(1);
        let most = count as f64 * energy(sums.as_flattened()) + f64::MIN_POSITIVE;
        let score = score(correlation.norm_sqr() / most, count);
        let hertz = hertz - correlation.arg() * RATE / (TAU * (pss - sss) as f64);
        Candidate { peak: *peak, id, duplex, prefix, first_half, score, hertz }
    };
    let layouts = [Duplex::Fdd, Duplex::Tdd]
        .map(|it| [(it, CyclicPrefix::Normal), (it, CyclicPrefix::Extended)]);
    let candidates = layouts.into_iter().flatten().map(of_layout);
    candidates.max_by(|a, b| a.score.total_cmp(&b.score)).expect("there are four layouts")
}

/// The largest correlation with a pair of sequences, their cell, and the half of the first.
fn best_sequence(sums: &[Sequence<Complex64>; 2], n_id_2: CellId) -> (Complex64, CellId, usize) {
    let mut best = (Complex64::ZERO, n_id_2, 0);
    for id in (n_id_2.number()..504).step_by(3).flat_map(CellId::new) {
        for half in 0..2 {
            let sent = [half, 1 - half].map(|it| &SEQUENCES[id.number()][it]);
            let pairs = sums.iter().zip(sent).flat_map(|(sums, signs)| sums.iter().zip(signs));
            let correlation: Complex64 = pairs.map(|(sum, sign)| sum * sign).sum();
            if correlation.norm_sqr() > best.0.norm_sqr() {
                best = (correlation, id, half);
            }
        }
    }
    best
}

/// Removes a cell's SSS and PSS. The channel of both is estimated on the SSS, because a neighbour
/// may send the same PSS at the same time.
pub(super) fn cancel(samples: &mut Narrowband, cell: &Candidate, hertz: f64) {
    let ([sss, pss], prefix) = (cell.sync_starts(), cell.prefix.length(SIZE, 1));
    for (number, start) in cell.peak.starts(samples).enumerate() {
        let signs = SEQUENCES[cell.id.number()][(number + cell.first_half) % 2];
        let sss_start = start - (pss - sss) as i64;
        for antenna in 0..samples.antennas.len() {
            let values = received(samples, antenna, sss_start, hertz);
            let channel = smoothed(array::from_fn(|k| values[k] * signs[k]));
            for (start, sent) in
                [(sss_start, signs.map(Into::into)), (start, pss_spectrum(cell.id))]
            {
                let mut spectrum = [Complex64::ZERO; POINTS];
                for ((bin, gain), value) in bins(SIZE, SYNC_LENGTH).zip(channel).zip(sent) {
                    spectrum[bin] = gain * value;
                }
                samples.subtract(antenna, (start, prefix), hertz, &spectrum);
            }
        }
    }
}
