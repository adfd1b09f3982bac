//! Max-log maximum-likelihood detection.
//!
//! With G = HᴴH and z = Hᴴy, a vector x of symbols has the metric xᴴGx − 2·Re(xᴴz). Every vector of
//! the layers before the last is tried. Given those, the last layer's two axes are independent.

use super::demapper::max_log_llr;
use super::observation::{ElementReader, Observation};
use crate::error::{Error, require};
use crate::fixed::{Datapath, Iq, Number, Signal, SimdVector, with_simd};
use crate::lte::chain::{Chain, Step, fast_stage};
use crate::lte::config::Modulation;

/// The limit on the bits per RE in all layers but the last, which are searched exhaustively.
const MAX_SEARCH_BITS: usize = 12;
/// The metrics stay within ±32, which leaves this many unused integer bits in the matrix format.
const SPARE_BITS: i32 = 6;

/// Max-log ML detection: the LLRs by RE, layer and bit.
pub struct DetectMl<'a> {
    /// The received REs, with their channel.
    pub observation: &'a Observation<'a>,
    /// Each layer's modulation.
    pub layers: &'a [Modulation],
}

impl Step for DetectMl<'_> {
    type With<'a> = DetectMl<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        let Self { observation, layers } = self;
        observation.check()?;
        let streams = observation.precoding.scheme.streams();
        require(
            layers.len() == streams && streams > 1,
            "there must be several layers, each with its modulation",
        )?;
        require(
            layers.iter().rev().skip(1).map(|it| it.bits()).sum::<usize>() <= MAX_SEARCH_BITS,
            "maximum likelihood would search more than 4096 vectors of symbols for each element",
        )?;
        let output = fast_stage!(chain, Detector, if observation.fits_doubles(), |path| {
            ml_llrs(path, observation, layers)
        });
        observation.tap(chain);
        if chain.has_taps() {
            chain.tap("layer_channel", &observation.layer_channel(chain));
        }
        chain.tap("ml_llrs", &output);
        Ok(output)
    }
}

fn ml_llrs<N: Number>(
    path: &Datapath<N>,
    observation: &Observation,
    layers: &[Modulation],
) -> Signal {
    with_simd!(N, |zero| ml_llrs_simd(
        path,
        ElementReader::new(path, zero, observation),
        observation.places.len(),
        layers
    ))
}

#[inline(always)]
fn ml_llrs_simd<N: Number, V: SimdVector<N>>(
    path: &Datapath<N>,
    mut reader: ElementReader<N, V>,
    count: usize,
    layers: &[Modulation],
) -> Signal {
    let (mut search, bits) =
        (Search::new(path, reader.zero, layers), layers.iter().map(|it| it.bits()).sum::<usize>());
    let mut output = vec![N::default(); count * bits];
    for first in (0..count).step_by(V::WIDTH) {
        reader.read(first);
        reader.correlate(reader.zero);
        let (noise, mut place) = (normalise(path, &mut reader), first * bits);
        search.run(&reader);
        for (axes, modulation) in search.min_metrics.iter().zip(layers) {
            for bit in 0..modulation.bits() {
                let llrs =
                    path.divide(max_log_llr(&axes[bit % 2], bit / 2), noise, path.words.demap);
                for (output, lane) in output[place..].iter_mut().step_by(bits).zip(0..V::WIDTH) {
                    *output = llrs.lane(lane);
                }
                place += 1;
            }
        }
    }
    Signal::new(output, path.words.demap)
}

/// Normalises G and z, and returns the noise variance on the same scale. If that is below one LSB,
/// rounding would dominate the LLRs. The scale is then raised, and the variance is at least one
/// LSB.
#[inline(always)]
fn normalise<N: Number, V: SimdVector<N>>(
    path: &Datapath<N>,
    reader: &mut ElementReader<N, V>,
) -> V {
    let lsb = N::from_code(N::IS_FIXED.into(), path.words.matrix);
    let (noise, scale) = (reader.noise * reader.scale, reader.scale);
    reader.scale = scale.map_lanes(|lane| {
        scale.lane(lane).shifted(if noise.lane(lane) < lsb { SPARE_BITS } else { 0 })
    });
    reader.normalise(path.words.matrix);
    (reader.noise * reader.scale).larger(reader.zero.filled(lsb))
}

struct Search<'a, N, V> {
    path: &'a Datapath<N>,
    /// For each layer, the PAM level of each label.
    levels: Vec<Vec<V>>,
    /// For each layer and axis, the minimum metric for each label.
    min_metrics: Vec<[Vec<V>; 2]>,
    /// The metric increment of each label on the last layer's two axes, for the current candidate.
    last: [Vec<V>; 2],
    /// The current candidate vector, as labels and as symbols.
    labels: Vec<[usize; 2]>,
    symbols: Vec<Iq<V>>,
}

impl<'a, N: Number, V: SimdVector<N>> Search<'a, N, V> {
    fn new(path: &'a Datapath<N>, zero: V, layers: &[Modulation]) -> Self {
        let levels: Vec<Vec<_>> = layers
            .iter()
            .map(|it| it.levels(path).into_iter().map(|level| zero.filled(level)).collect())
            .collect();
        let min_metrics: Vec<_> =
            levels.iter().map(|levels| [levels.clone(), levels.clone()]).collect();
        let searched = layers.len() - 1;
        let (labels, symbols) = (vec![[0; 2]; searched], vec![Iq::new(zero, zero); searched]);
        Self { path, levels, last: min_metrics[searched].clone(), min_metrics, labels, symbols }
    }

    /// The entry of z for `layer`, after cancelling the candidate's earlier layers.
    #[inline(always)]
    fn residual(&self, reader: &ElementReader<N, V>, layer: usize) -> Iq<V> {
        let mut residual = reader.matched[layer];
        for (&entry, &symbol) in
            reader.gram[layer * self.levels.len()..].iter().zip(&self.symbols[..layer])
        {
            residual = residual - entry * symbol;
        }
        self.path.quantise_iq(residual, self.path.words.matrix)
    }

    /// The metric increment of `level` on one axis.
    #[inline(always)]
    fn cost(&self, gain: V, residual: V, level: V) -> V {
        self.path.quantise(gain * level - residual.shifted(1), self.path.words.matrix) * level
    }

    #[inline(always)]
    fn run(&mut self, reader: &ElementReader<N, V>) {
        let (layers, searched) = (self.levels.len(), self.labels.len());
        // Larger than any metric, which is a sum of saturated values times levels.
        let infinity = reader.zero.filled(N::whole(1 << 20));
        self.min_metrics.iter_mut().flatten().for_each(|min_metrics| min_metrics.fill(infinity));
        let vectors = self.levels[..searched].iter().map(|levels| levels.len().pow(2)).product();
        for mut vector in 0..vectors {
            let mut metric = reader.zero;
            for layer in 0..searched {
                let (levels, gain) = (&self.levels[layer], reader.gram[layer * layers + layer].re);
                let (mask, bits) = (levels.len() - 1, levels.len().ilog2());
                let [re, im] = [vector & mask, vector >> bits & mask];
                let (symbol, residual) =
                    (Iq::new(levels[re], levels[im]), self.residual(reader, layer));
                metric = metric
                    + self.cost(gain, residual.re, symbol.re)
                    + self.cost(gain, residual.im, symbol.im);
                (self.labels[layer], self.symbols[layer], vector) =
                    ([re, im], symbol, vector >> (2 * bits));
            }
            let (gain, residual) =
                (reader.gram[layers * layers - 1].re, self.residual(reader, searched));
            let mut best = [infinity; 2];
            for (axis, residual) in [residual.re, residual.im].into_iter().enumerate() {
                for label in 0..self.levels[searched].len() {
                    self.last[axis][label] =
                        self.cost(gain, residual, self.levels[searched][label]);
                    best[axis] = best[axis].smaller(self.last[axis][label]);
                }
            }
            for axis in 0..2 {
                let others = metric + best[1 - axis];
                for (min_metric, &cost) in
                    self.min_metrics[searched][axis].iter_mut().zip(&self.last[axis])
                {
                    *min_metric = min_metric.smaller(others + cost);
                }
                for (min_metrics, labels) in self.min_metrics.iter_mut().zip(&self.labels) {
                    let min_metric = &mut min_metrics[axis][labels[axis]];
                    *min_metric = min_metric.smaller(others + best[axis]);
                }
            }
        }
    }
}
