//! QAM and its max-log soft bits, TS 36.211 §7.1.

use super::chain::{Chain, stage};
use crate::datapath::{Datapath, Iq, Number, Signal};
use crate::error::{Error, require};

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
    fn levels<N: Number>(self, path: &Datapath<N>) -> Vec<N> {
        let bits = self.bits() / 2;
        let unit = (1.5 / f64::from((1 << self.bits()) - 1)).sqrt();
        let level = |label: usize| {
            let sign = |bit: usize| if label >> bit & 1 == 1 { -1.0 } else { 1.0 };
            (0..bits)
                .rfold(0.0, |inner, bit| sign(bit) * (f64::from(1 << (bits - 1 - bit)) - inner))
        };
        (0..1 << bits).map(|label| path.constant(unit * level(label))).collect()
    }
}

impl Chain {
    /// The symbols of `bits`.
    #[doc(hidden)]
    pub fn modulate(&mut self, bits: &[bool], modulation: Modulation) -> Result<Signal, Error> {
        require(bits.len().is_multiple_of(modulation.bits()), "the bits must fill whole symbols")?;
        let symbols = stage!(self, Qam, |path| modulate(path, bits, modulation));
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
        let soft = stage!(self, Demapper, |path| demap(path, symbols, weights, modulation));
        self.tap("soft_bits", &soft);
        Ok(soft)
    }
}

fn modulate<N: Number>(path: &Datapath<N>, bits: &[bool], modulation: Modulation) -> Signal {
    let levels = modulation.levels(path);
    let axis = |bits: &[bool]| {
        levels[bits.iter().step_by(2).rfold(0, |label, &bit| label << 1 | usize::from(bit))]
    };
    path.write_iq(
        bits.chunks(modulation.bits()).map(|bits| Iq::new(axis(bits), axis(&bits[1..]))),
        path.words.grid,
    )
}

/// A bit's soft value is the weight times the squared distance to the nearest point where it is 1,
/// less that to the nearest where it is 0.
fn demap<N: Number>(
    path: &Datapath<N>,
    symbols: &Signal,
    weights: &Signal,
    modulation: Modulation,
) -> Signal {
    let levels = modulation.levels(path);
    let mut soft = vec![N::default(); symbols.len() * modulation.bits()];
    let inputs = path
        .read_iq(symbols, path.words.symbol)
        .into_iter()
        .zip(path.read(weights, path.words.weight));
    let mut distances = levels.clone();
    for (soft, (symbol, weight)) in soft.chunks_mut(modulation.bits()).zip(inputs) {
        for (axis, value) in [symbol.re, symbol.im].into_iter().enumerate() {
            distances
                .iter_mut()
                .zip(&levels)
                .for_each(|(distance, &level)| *distance = (value - level) * (value - level));
            for bit in 0..modulation.bits() / 2 {
                let nearest = |wanted: usize| {
                    let labels = (0..levels.len()).filter(|label| label >> bit & 1 == wanted);
                    labels.fold(distances[wanted << bit], |nearest, label| {
                        nearest.smaller(distances[label])
                    })
                };
                soft[2 * bit + axis] = weight * (nearest(1) - nearest(0));
            }
        }
    }
    path.write(soft, path.words.demap)
}
