//! OFDM modulation, TS 36.211 §6.12.

use rustfft::FftDirection;

use crate::dsp::transform;
use crate::error::Error;
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::chain::{Chain, Step, fast_stage};
use crate::lte::config::{Cell, FftSize, Framing, bins, check_antennas};

/// The inverse FFT and CP insertion, which give a subframe's samples, one antenna after another.
pub struct OfdmModulate<'a> {
    /// The cell.
    pub cell: &'a Cell,
    /// The FFT size, which sets the sample rate.
    pub size: FftSize,
    /// Each antenna's grid.
    pub grids: &'a Signal,
}

impl Step for OfdmModulate<'_> {
    type With<'a> = OfdmModulate<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        let Self { cell, size, grids } = self;
        check_antennas(cell, size, grids, cell.elements())?;
        let samples =
            fast_stage!(chain, Ofdm, |path| modulate(path, cell, size, chain.framing, grids));
        chain.tap("samples", &samples);
        Ok(samples)
    }
}

fn modulate<N: Number>(
    path: &Datapath<N>,
    cell: &Cell,
    size: FftSize,
    framing: Framing,
    grids: &Signal,
) -> Signal {
    let (points, subcarriers) = (size.points(), cell.bandwidth.subcarriers());
    let grids = path.read_iq(grids, path.words.grid);
    let mut symbols = vec![Iq::default(); grids.len() / subcarriers * points];
    for (symbol, values) in symbols.chunks_mut(points).zip(grids.chunks(subcarriers)) {
        bins(size, subcarriers).zip(values).for_each(|(bin, &value)| symbol[bin] = value);
    }
    transform(path, size.points(), FftDirection::Inverse, &mut symbols);
    let mut samples = Vec::with_capacity(symbols.len() / 4 * 5);
    for (number, symbol) in symbols.chunks(points).enumerate() {
        let guard = cell.prefix.length(size, number);
        let parts = match framing {
            Framing::Postfix => [symbol, &symbol[..guard]],
            _ => [&symbol[points - guard..], symbol],
        };
        parts.into_iter().for_each(|part| samples.extend(part));
    }
    path.write_iq(samples, path.words.dac)
}
