//! From bits to QAM symbols, TS 36.211 §7.1.

use crate::error::{Error, require};
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::chain::{Chain, Step, fast_stage};
use crate::lte::config::Modulation;

/// Maps bits to symbols.
pub struct Modulate<'a> {
    /// The bits, whose number is a multiple of Qm.
    pub bits: &'a [bool],
    /// The constellation.
    pub modulation: Modulation,
}

impl Step for Modulate<'_> {
    type With<'a> = Modulate<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        let Self { bits, modulation } = self;
        require(bits.len().is_multiple_of(modulation.bits()), "the bits must fill whole symbols")?;
        let symbols = fast_stage!(chain, Qam, |path| modulate(path, bits, modulation));
        chain.tap("symbols", &symbols);
        Ok(symbols)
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
