//! OFDM demodulation, the inverse of TS 36.211 §6.12.

use rustfft::FftDirection;

use crate::dsp::transform;
use crate::error::Error;
use crate::fixed::{Datapath, Number, Signal};
use crate::lte::chain::{Chain, Step, fast_stage};
use crate::lte::config::{Cell, FftSize, Framing, WINDOW_ADVANCE, bins, check_antennas};

/// CP removal and the FFT, which give each antenna's resource grid.
pub struct OfdmDemodulate<'a> {
    /// The cell.
    pub cell: &'a Cell,
    /// The FFT size, which sets the sample rate.
    pub size: FftSize,
    /// One subframe, one antenna after another.
    pub samples: &'a Signal,
}

impl Step for OfdmDemodulate<'_> {
    type With<'a> = OfdmDemodulate<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        let Self { cell, size, samples } = self;
        check_antennas(cell, size, samples, size.subframe_samples())?;
        let grids =
            fast_stage!(chain, Fft, |path| demodulate(path, cell, size, chain.framing, samples));
        chain.tap("received_grid", &grids);
        Ok(grids)
    }
}

fn demodulate<N: Number>(
    path: &Datapath<N>,
    cell: &Cell,
    size: FftSize,
    framing: Framing,
    samples: &Signal,
) -> Signal {
    let points = size.points();
    let advance = if framing == Framing::Early { WINDOW_ADVANCE * size.oversampling() } else { 0 };
    let guard_after =
        |symbol| if framing == Framing::Postfix { cell.prefix.length(size, symbol) } else { 0 };
    let mut symbols = Vec::with_capacity(samples.len());
    for antenna in path.read_iq(samples, path.words.adc).chunks(size.subframe_samples()) {
        for start in (0..cell.prefix.symbols())
            .map(|symbol| cell.prefix.body_start(size, symbol) - guard_after(symbol))
        {
            // The cyclic shift cancels the phase slope that the early window would cause.
            symbols.extend(&antenna[start..start + points - advance]);
            symbols.extend(&antenna[start - advance..start]);
        }
    }
    transform(path, size.points(), FftDirection::Forward, &mut symbols);
    let subcarriers = cell.bandwidth.subcarriers();
    let mut grids = Vec::with_capacity(symbols.len() / points * subcarriers);
    for symbol in symbols.chunks(points) {
        grids.extend(bins(size, subcarriers).map(|bin| symbol[bin]));
    }
    Signal::of_iq(grids, path.words.fft)
}
