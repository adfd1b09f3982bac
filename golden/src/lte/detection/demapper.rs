//! Max-log LLRs of QAM symbols.

use crate::error::{Error, require};
use crate::fixed::{Datapath, Double, Number, Operand, Signal};
use crate::lte::chain::{Chain, Stage, Step, stage};
use crate::lte::config::Modulation;
use crate::simd::DemapperInput;

/// Computes the Qm max-log LLRs of each symbol. A positive LLR means 0.
pub struct Demap<'a> {
    /// Unbiased symbols.
    pub symbols: &'a Signal,
    /// Each symbol's SINR, as a linear ratio.
    pub weights: &'a Signal,
    /// The constellation.
    pub modulation: Modulation,
}

impl Step for Demap<'_> {
    type With<'a> = Demap<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        require(
            self.symbols.len() == self.weights.len(),
            "there must be a weight for each symbol",
        )?;
        let words = *chain.design.words();
        let llrs = if chain.runs_in_doubles(Stage::Demapper) {
            let codes =
                demap_simd(&Datapath::<Double>::new(words), &self, |it| it.fixed_llrs(words.demap));
            Signal::from_short(codes, words.demap)
        } else if chain.fixed.contains(Stage::Demapper) {
            stage!(chain, Demapper, |path| demap(path, &self))
        } else {
            Signal::from_reals(demap_simd(&Datapath::<f64>::new(words), &self, |it| {
                it.float_llrs()
            }))
        };
        chain.tap("soft_bits", &llrs);
        Ok(llrs)
    }
}

/// LLR = weight·(d1 - d0), where d1 and d0 are the squared distances to the nearest level whose bit
/// is 1 and 0. Even bits are on the I axis, and odd bits on the Q axis.
fn demap<N: Number>(path: &Datapath<N>, &Demap { symbols, weights, modulation }: &Demap) -> Signal {
    let (words, levels, mut llrs) = (path.words, modulation.levels(path), Vec::new());
    for (symbol, weight) in
        path.read_iq(symbols, words.symbol).into_iter().zip(path.read(weights, words.weight))
    {
        let axes: [Vec<_>; 2] = [symbol.re, symbol.im]
            .map(|it| levels.iter().map(|&level| (it - level) * (it - level)).collect());
        llrs.extend(
            (0..modulation.bits()).map(|bit| weight * max_log_llr(&axes[bit % 2], bit / 2)),
        );
    }
    path.write(llrs, words.demap)
}

/// Passes the quantised inputs and levels to the SIMD demapper.
fn demap_simd<N: Number, T>(
    path: &Datapath<N>,
    &Demap { symbols, weights, modulation }: &Demap,
    demap: impl Fn(DemapperInput) -> T,
) -> T {
    let (symbols, weights) =
        (path.port(symbols, path.words.symbol), path.port(weights, path.words.weight));
    let levels: Vec<_> = modulation.levels(path).into_iter().map(N::real).collect();
    demap(DemapperInput { parts: symbols.parts(), weights: weights.parts(), levels: &levels })
}

/// The minimum of the `metrics` whose label has a 1 in `bit`, minus the minimum of the others.
#[inline(always)]
pub(crate) fn max_log_llr<V: Operand>(metrics: &[V], bit: usize) -> V {
    let (mut zero, mut one) = (metrics[0], metrics[1 << bit]);
    for other in 1..metrics.len() / 2 {
        // The other bits of the label, with a 0 put in at `bit`.
        let label = other + (other >> bit << bit);
        (zero, one) = (zero.smaller(metrics[label]), one.smaller(metrics[label | 1 << bit]));
    }
    one - zero
}
