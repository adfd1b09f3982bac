//! QAM and its max-log soft bits, TS 36.211 §7.1.

use crate::error::{Error, require};
use crate::fixed::{Datapath, Double, Iq, Number, Operand, Signal, Words};
use crate::lte::chain::{Chain, Stage, fast_stage, stage};
use crate::simd::Symbols;

/// A square constellation of unit mean power.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Modulation {
    /// 2 bits a symbol.
    Qpsk = 2,
    /// 4 bits.
    Qam16 = 4,
    /// 6 bits.
    Qam64 = 6,
    /// 8 bits.
    Qam256 = 8,
}

impl Modulation {
    /// The modulation with Qm = `bits`.
    pub fn new(bits: usize) -> Result<Self, Error> {
        let known = [Self::Qpsk, Self::Qam16, Self::Qam64, Self::Qam256]
            .into_iter()
            .find(|it| it.bits() == bits);
        known.ok_or_else(|| Error::parameter("Qm", bits, "2, 4, 6 or 8"))
    }

    /// Qm.
    pub fn bits(self) -> usize {
        self as usize
    }

    /// The amplitude on one axis for each label, whose bit n is that axis's nth bit.
    pub(crate) fn levels<N: Number>(self, path: &Datapath<N>) -> Vec<N> {
        let bits = self.bits() / 2;
        let unit = (1.5 / f64::from((1 << self.bits()) - 1)).sqrt();
        let level = |label: usize| {
            let sign = |bit: usize| if label >> bit & 1 == 1 { -1.0 } else { 1.0 };
            (0..bits)
                .rfold(0.0, |inner, bit| sign(bit) * (f64::from(1 << (bits - 1 - bit)) - inner))
        };
        (0..1 << bits).map(|label| path.constant(unit * level(label))).collect()
    }

    /// `levels` as codes of the coefficients' format.
    #[doc(hidden)]
    pub fn level_codes(self, words: &Words) -> Vec<i64> {
        let levels = self.levels(&Datapath::<f64>::new(*words));
        levels.into_iter().map(|level| words.coefficient.quantise(level)).collect()
    }
}

impl Chain {
    /// The symbols of `bits`.
    #[doc(hidden)]
    pub fn modulate(&mut self, bits: &[bool], modulation: Modulation) -> Result<Signal, Error> {
        require(bits.len().is_multiple_of(modulation.bits()), "the bits must fill whole symbols")?;
        let symbols = fast_stage!(self, Qam, |path| modulate(path, bits, modulation));
        self.tap("symbols", &symbols);
        Ok(symbols)
    }

    /// The soft bits of unbiased `symbols`, whose signal-to-noise ratios are `weights`.
    #[doc(hidden)]
    pub fn demap(
        &mut self,
        symbols: &Signal,
        weights: &Signal,
        modulation: Modulation,
    ) -> Result<Signal, Error> {
        require(symbols.len() == weights.len(), "there must be a weight for each symbol")?;
        let (inputs, words) = ([symbols, weights], *self.design.words());
        let soft = if self.runs_in_doubles(Stage::Demapper) {
            let codes = on_vectors(&Datapath::<Double>::new(words), inputs, modulation, |it| {
                it.soft_codes(words.demap)
            });
            Signal::from_short(codes, words.demap)
        } else if self.fixed.contains(Stage::Demapper) {
            stage!(self, Demapper, |path| demap(path, inputs, modulation))
        } else {
            Signal::from_reals(on_vectors(&Datapath::<f64>::new(words), inputs, modulation, |it| {
                it.soft_values()
            }))
        };
        self.tap("soft_bits", &soft);
        Ok(soft)
    }
}

fn modulate<N: Number>(path: &Datapath<N>, bits: &[bool], modulation: Modulation) -> Signal {
    let levels = modulation.levels(path);
    let symbol = |bits: &[bool]| {
        let (re, im) = bits.as_chunks().0.iter().rfold((0, 0), |(re, im), &[even, odd]| {
            (re << 1 | usize::from(even), im << 1 | usize::from(odd))
        });
        Iq::new(levels[re], levels[im])
    };
    path.write_iq(bits.chunks_exact(modulation.bits()).map(symbol), path.words.grid)
}

/// A bit's soft value is the weight times the squared distance to the nearest point where it is 1,
/// less that to the nearest where it is 0.
fn demap<N: Number>(
    path: &Datapath<N>,
    [symbols, weights]: [&Signal; 2],
    modulation: Modulation,
) -> Signal {
    let (words, levels, mut soft) = (path.words, modulation.levels(path), Vec::new());
    for (symbol, weight) in
        path.read_iq(symbols, words.symbol).into_iter().zip(path.read(weights, words.weight))
    {
        let axes: [Vec<_>; 2] = [symbol.re, symbol.im]
            .map(|it| levels.iter().map(|&level| (it - level) * (it - level)).collect());
        soft.extend((0..modulation.bits()).map(|bit| weight * contrast(&axes[bit % 2], bit / 2)));
    }
    path.write(soft, words.demap)
}

/// Hands what `demap` would read to its form on vectors.
fn on_vectors<N: Number, T>(
    path: &Datapath<N>,
    [symbols, weights]: [&Signal; 2],
    modulation: Modulation,
    demap: impl Fn(Symbols) -> T,
) -> T {
    let (symbols, weights) =
        (path.port(symbols, path.words.symbol), path.port(weights, path.words.weight));
    let levels: Vec<_> = modulation.levels(path).into_iter().map(N::real).collect();
    demap(Symbols { parts: symbols.parts(), weights: weights.parts(), levels: &levels })
}

/// The least of the `metrics` whose label has a 1 in `bit`, less the least of the others.
#[inline(always)]
pub(crate) fn contrast<V: Operand>(metrics: &[V], bit: usize) -> V {
    let (mut zero, mut one) = (metrics[0], metrics[1 << bit]);
    for other in 1..metrics.len() / 2 {
        // The other bits of the label, with a 0 put in at `bit`.
        let label = other + (other >> bit << bit);
        (zero, one) = (zero.smaller(metrics[label]), one.smaller(metrics[label | 1 << bit]));
    }
    one - zero
}
