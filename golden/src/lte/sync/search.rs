//! Cell search at 1.92 MHz: timing from the PSS, the CFO from the CP, and the identity from the SSS.

use num_complex::Complex64;
use rustfft::FftDirection;

use super::pss_tables::{pss_spectrum, pss_waveform};
use crate::dsp::{Q48, TURN, argument, derotate, transform};
use crate::error::Error;
use crate::fixed::{Datapath, Format, Iq, Number, Signal, registers};
use crate::lte::chain::{Chain, Step, stage};
use crate::lte::config::{CellId, CyclicPrefix, FftSize, SYNC_LENGTH, bins};
use crate::lte::signals::sss;

const SIZE: FftSize = FftSize::SMALLEST;
const POINTS: usize = 128;
/// The PSS is correlated in this many segments, which are combined under each CFO hypothesis.
const SEGMENTS: usize = 4;
/// 0 and ±5 kHz, in 2⁻³² of a turn per sample.
const CFO_HYPOTHESES: [i64; 3] = [0, -TURN / 384, TURN / 384];
/// The number of samples before a PSS that are needed to include its SSS.
pub(crate) const SSS_LOOKBACK: usize = 160;
/// Thresholds on the normalised SSS correlation, in fifths. Noise reaches the first once in 400
/// searches, and the second never.
const CANDIDATE_THRESHOLD: i64 = 1;
const CERTAIN_THRESHOLD: i64 = 2;

/// The result of the cell search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Synchronisation {
    /// The physical cell identity.
    pub id: CellId,
    /// The CP length.
    pub prefix: CyclicPrefix,
    /// The subframe in which it was found: 0 or 5.
    pub subframe: usize,
    /// That subframe's first sample at 1.92 MHz. It may lie before the samples searched.
    pub start: i64,
    /// Whether the SSS correlation is high enough to rule out noise without a MIB.
    pub is_certain: bool,
    /// The CFO, in 2⁻³² of a turn per sample at 1.92 MHz.
    pub step: i64,
}

impl Synchronisation {
    /// The CFO in Hz.
    pub fn frequency_offset(&self) -> f64 {
        SIZE.hertz(self.step)
    }
}

/// A normalised correlation power, kept as a fraction so that comparisons need no division.
#[derive(Clone, Copy)]
struct Metric<N> {
    correlation: N,
    normaliser: N,
}

impl<N: Number> Metric<N> {
    fn fifths(fifths: i64) -> Self {
        Self { correlation: N::whole(fifths), normaliser: N::whole(5) }
    }

    /// |`correlation`|² / `normaliser`. A streaming design has no multipliers that are wide enough
    /// for the comparison, and divides by table.
    fn new(path: &Datapath<N>, correlation: Iq<N>, normaliser: N) -> Self {
        if !path.words.is_streaming {
            return Self { correlation: correlation.power(), normaliser };
        }
        let power = path.significant_iq(correlation).power();
        let correlation = path.ratio(power, normaliser, registers::SEARCH_METRIC);
        Self { correlation, normaliser: N::whole(1) }
    }

    fn exceeds(self, other: Self) -> bool {
        self.correlation * other.normaliser > other.correlation * self.normaliser
    }
}

/// The format of the correlations.
fn correlation_format<N>(path: &Datapath<N>) -> Format {
    if path.words.is_streaming { registers::CORRELATION } else { path.words.statistic }
}

/// Finds the cell with the best SSS correlation, for a CFO within ±7.5 kHz.
pub struct SearchCell<'a> {
    /// One antenna's samples at 1.92 MHz.
    pub narrowband: &'a Signal,
}

impl Step for SearchCell<'_> {
    type With<'a> = SearchCell<'a>;
    type Output = Option<Synchronisation>;

    fn built_in(self, chain: &mut Chain) -> Result<Self::Output, Error> {
        let Self { narrowband } = self;
        let (correlations, found) = stage!(chain, CellSearch, |path| search(path, narrowband));
        chain.tap("pss_correlation", &correlations);
        if let Some(it) = found.filter(|_| chain.design.is_streaming()) {
            let [id, is_extended, subframe] =
                [it.id.number(), (it.prefix == CyclicPrefix::Extended).into(), it.subframe]
                    .map(|it| it as i64);
            chain.tap(
                "found_cell",
                &Signal::of_integers([id, is_extended, subframe, it.start, it.step]),
            );
        }
        Ok(found)
    }
}

/// The correlation with each of the three PSSs at every position from `SSS_LOOKBACK`, and the cell.
fn search<N: Number>(path: &Datapath<N>, narrowband: &Signal) -> (Signal, Option<Synchronisation>) {
    let samples = path.read_iq(narrowband, path.words.fft);
    let mut correlations = Vec::new();
    let mut best: Option<(Metric<N>, Synchronisation)> = None;
    for n_id_2 in (0..3).flat_map(CellId::new) {
        let Some((position, hypothesis)) = find_pss(path, &samples, n_id_2, &mut correlations)
        else {
            continue;
        };
        for prefix in [CyclicPrefix::Normal, CyclicPrefix::Extended] {
            let start = position as i64 - prefix.body_start(SIZE, prefix.slot_symbols() - 1) as i64;
            let step = cfo_from_cp(&samples, prefix, start, hypothesis);
            for (metric, id, subframe) in
                sss_metrics(path, &samples, n_id_2, prefix, position, step)
            {
                if metric.exceeds(best.map_or(Metric::fifths(CANDIDATE_THRESHOLD), |best| best.0)) {
                    let is_certain = metric.exceeds(Metric::fifths(CERTAIN_THRESHOLD));
                    best = Some((
                        metric,
                        Synchronisation { id, prefix, subframe, start, is_certain, step },
                    ));
                }
            }
        }
    }
    (Signal::of_iq(correlations, path.words.statistic), best.map(|best| best.1))
}

/// The first sample after the CP, and the CFO hypothesis, at which the PSS of `n_id_2` peaks.
fn find_pss<N: Number>(
    path: &Datapath<N>,
    samples: &[Iq<N>],
    n_id_2: CellId,
    correlations: &mut Vec<Iq<N>>,
) -> Option<(usize, i64)> {
    let reference = Vec::from_iter(pss_waveform(n_id_2).iter().map(|&it| path.constant_iq(it)));
    let length = POINTS / SEGMENTS;
    let phasor = |step: i64, segment: usize| {
        let [cos, sin] = Q48::cos_sin(-step * (segment * length) as i64, TURN);
        path.constant_iq(Complex64::new(cos.real(), sin.real()))
    };
    let phasors = CFO_HYPOTHESES
        .map(|step| std::array::from_fn::<_, SEGMENTS, _>(|segment| phasor(step, segment)));

    let (format, mut best) = (correlation_format(path), None::<(Metric<N>, usize, i64)>);
    let mut energy: N =
        samples.iter().skip(SSS_LOOKBACK).take(POINTS - 1).map(|sample| sample.power()).sum();
    for (position, window) in samples.windows(POINTS).enumerate().skip(SSS_LOOKBACK) {
        energy = energy + window[POINTS - 1].power();
        // Adding 1 keeps the metric small when the input is nearly silent.
        let normaliser = path.quantise(energy, path.words.statistic) + N::whole(1);
        let segments: [_; SEGMENTS] = std::array::from_fn(|segment| {
            let part = segment * length..(segment + 1) * length;
            path.quantise_iq(N::correlate(&window[part.clone()], &reference[part]), format)
        });
        for (step, phasors) in CFO_HYPOTHESES.into_iter().zip(&phasors) {
            let sum = path.quantise_iq(N::correlate(&segments, &phasors.map(Iq::conj)), format);
            let metric = Metric::new(path, sum, normaliser);
            if metric.exceeds(best.map_or(Metric::fifths(0), |best| best.0)) {
                best = Some((metric, position, step));
            }
            if step == 0 {
                correlations.push(sum);
            }
        }
        energy = energy - window[0].power();
    }
    best.map(|(_, position, step)| (position, step))
}

/// The phase of the correlation between each CP and its symbol's end gives the CFO modulo 15 kHz.
/// This returns the alias nearest to `hypothesis`.
fn cfo_from_cp<N: Number>(
    samples: &[Iq<N>],
    prefix: CyclicPrefix,
    start: i64,
    hypothesis: i64,
) -> i64 {
    let period = SIZE.subframe_samples();
    let mut in_cp = vec![false; period];
    for symbol in 0..prefix.symbols() {
        let body = prefix.body_start(SIZE, symbol);
        in_cp[body - prefix.length(SIZE, symbol)..body].fill(true);
    }
    let pairs = samples.iter().zip(&samples[POINTS..]).zip(0i64..);
    let products = pairs.filter(|&(_, n)| in_cp[(n - start).rem_euclid(period as i64) as usize]);
    let angle = argument(products.map(|((&early, &late), _)| late * early.conj()).sum());
    let hypothesis_angle = hypothesis * POINTS as i64;
    (hypothesis_angle + (angle - hypothesis_angle + TURN / 2).rem_euclid(TURN) - TURN / 2)
        / POINTS as i64
}

/// The metric of each of the 336 SSS sequences for `n_id_2`, with the PSS as the channel estimate.
fn sss_metrics<N: Number>(
    path: &Datapath<N>,
    samples: &[Iq<N>],
    n_id_2: CellId,
    prefix: CyclicPrefix,
    position: usize,
    step: i64,
) -> Vec<(Metric<N>, CellId, usize)> {
    let spacing = POINTS + prefix.length(SIZE, 1);
    let derotated = derotate(path, &samples[position - spacing..position + POINTS], [0, step]);
    let derotated: Vec<_> =
        derotated.into_iter().map(|sample| path.quantise_iq(sample, path.words.fft)).collect();
    let mut symbols = [&derotated[..POINTS], &derotated[spacing..]].concat();
    transform(path, SIZE.points(), FftDirection::Forward, &mut symbols);
    let estimate = |(bin, value): (usize, Complex64)| {
        let gain = symbols[POINTS + bin] * path.constant_iq(value.conj());
        if path.words.is_streaming { path.quantise_iq(gain, path.words.channel) } else { gain }
    };
    let channel: Vec<_> = bins(SIZE, SYNC_LENGTH).zip(pss_spectrum(n_id_2)).map(estimate).collect();
    let equalise = |(k, bin): (usize, usize)| {
        let smoothed: Iq<N> =
            channel[k.saturating_sub(2)..SYNC_LENGTH.min(k + 3)].iter().copied().sum();
        path.quantise_iq(symbols[bin] * smoothed.conj(), correlation_format(path))
    };
    let equalised: Vec<_> = bins(SIZE, SYNC_LENGTH).enumerate().map(equalise).collect();
    let energy: N = equalised.iter().map(|value| value.power()).sum();
    let energy = if path.words.is_streaming { path.significant(energy) } else { energy };
    let normaliser = energy * N::whole(SYNC_LENGTH as i64);
    let metric = |id, subframe| {
        let sum: Iq<N> = equalised
            .iter()
            .zip(sss(id, subframe == 5))
            .map(|(&value, bit)| if bit { -value } else { value })
            .sum();
        Metric::new(path, sum, normaliser)
    };
    let ids = (n_id_2.number()..504).step_by(3).flat_map(CellId::new);
    ids.flat_map(|id| [0, 5].map(|subframe| (metric(id, subframe), id, subframe))).collect()
}
