//! The QAM constellations, TS 36.211 §7.1.

use crate::error::Error;
use crate::fixed::{ChainFormats, Datapath, Number};

/// A square constellation of unit mean power.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Modulation {
    /// 2 bits per symbol.
    Qpsk = 2,
    /// 4 bits per symbol.
    Qam16 = 4,
    /// 6 bits per symbol.
    Qam64 = 6,
    /// 8 bits per symbol.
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

    /// Qm, the number of bits per symbol.
    pub fn bits(self) -> usize {
        self as usize
    }

    /// The quantised PAM levels of one axis, indexed by label. Bit n of a label is the axis's nth bit.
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
    pub fn level_codes(self, words: &ChainFormats) -> Vec<i64> {
        let levels = self.levels(&Datapath::<f64>::new(*words));
        levels.into_iter().map(|level| words.coefficient.quantise(level)).collect()
    }
}
