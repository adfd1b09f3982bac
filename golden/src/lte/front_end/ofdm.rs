//! Between resource grids and samples, TS 36.211 §6.12.

use rustfft::FftDirection;

use crate::dsp::transform;
use crate::error::{Error, require};
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::chain::{Chain, fast_stage};
use crate::lte::config::{Cell, FftSize};

/// The FFT's window opens this many 1.92 MHz samples early, so that a late estimate of the timing
/// or an early path brings in nothing of the next symbol.
pub(crate) const WINDOW_ADVANCE: usize = 2;

/// Where a symbol's guard lies, and the FFT's window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// A prefix, and a window that opens 1.04 µs before its end.
    Early,
    /// A prefix, and a window that opens at its end.
    Flush,
    /// The symbol's head is repeated after it, and the window opens with the symbol. This is not LTE.
    Postfix,
}

/// How many subcarrier spacings above DC number `k` of `subcarriers` lies.
pub(crate) fn signed_bin(subcarriers: usize, k: usize) -> i64 {
    k as i64 - (subcarriers / 2) as i64 + i64::from(k >= subcarriers / 2)
}

/// The FFT bin of each of `subcarriers` subcarriers around DC.
pub(crate) fn bins(size: FftSize, subcarriers: usize) -> impl Iterator<Item = usize> {
    (size.points() - subcarriers / 2..size.points()).chain(1..=subcarriers / 2)
}

pub(crate) fn check(cell: &Cell, size: FftSize, signal: &Signal, each: usize) -> Result<(), Error> {
    require(size.holds(cell.bandwidth), "the FFT is too small for the bandwidth")?;
    let is_whole = !signal.is_empty() && signal.len().is_multiple_of(each);
    require(
        is_whole && signal.is_complex(),
        &format!("a subframe has {each} complex values for each antenna"),
    )
}

impl Chain {
    /// The samples of a subframe, one antenna after another, from its grids.
    pub fn ofdm(&mut self, cell: &Cell, size: FftSize, grids: &Signal) -> Result<Signal, Error> {
        check(cell, size, grids, cell.elements())?;
        let samples =
            fast_stage!(self, Ofdm, |path| modulate(path, cell, size, self.framing, grids));
        self.tap("samples", &samples);
        Ok(samples)
    }

    /// The inverse of `ofdm`.
    #[doc(hidden)]
    pub fn fft(&mut self, cell: &Cell, size: FftSize, samples: &Signal) -> Result<Signal, Error> {
        check(cell, size, samples, size.subframe_samples())?;
        let grids =
            fast_stage!(self, Fft, |path| demodulate(path, cell, size, self.framing, samples));
        self.tap("received_grid", &grids);
        Ok(grids)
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
            // Moving the early samples to the end undoes the phase slope that they would cause.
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
