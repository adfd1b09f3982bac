//! Between the uplink's grids and samples, TS 36.211 §5.6.
//!
//! The subcarriers lie half a spacing to either side of the carrier, with no gap. That turn starts
//! afresh with each symbol, so a prefix is the negative of its symbol's end.

use std::f64::consts::PI;

use num_complex::Complex64;
use rustfft::FftDirection;

use crate::dsp::transform;
use crate::error::Error;
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::chain::{Chain, fast_stage};
use crate::lte::config::{Cell, FftSize};
use crate::lte::front_end::{WINDOW_ADVANCE, check};

fn bins(size: FftSize, subcarriers: usize) -> impl Iterator<Item = usize> {
    (size.points() - subcarriers / 2..size.points()).chain(0..subcarriers / 2)
}

/// Half a subcarrier's turn at each sample of a symbol.
fn half_turns<N: Number>(path: &Datapath<N>, points: usize) -> Vec<Iq<N>> {
    (0..points).map(|n| path.constant_iq(Complex64::cis(PI * n as f64 / points as f64))).collect()
}

impl Chain {
    /// The samples of an uplink subframe, from its grid.
    #[doc(hidden)]
    pub fn sc_fdma(&mut self, cell: &Cell, size: FftSize, grid: &Signal) -> Result<Signal, Error> {
        check(cell, size, grid, cell.elements())?;
        let samples = fast_stage!(self, Ofdm, |path| modulate(path, cell, size, grid));
        self.tap("samples", &samples);
        Ok(samples)
    }

    /// The inverse of `sc_fdma`, for one antenna after another. The window opens 1.04 µs early.
    #[doc(hidden)]
    pub fn uplink_fft(
        &mut self,
        cell: &Cell,
        size: FftSize,
        samples: &Signal,
    ) -> Result<Signal, Error> {
        check(cell, size, samples, size.subframe_samples())?;
        let grids = fast_stage!(self, Fft, |path| demodulate(path, cell, size, samples));
        self.tap("received_grid", &grids);
        Ok(grids)
    }
}

fn modulate<N: Number>(path: &Datapath<N>, cell: &Cell, size: FftSize, grid: &Signal) -> Signal {
    let (points, subcarriers) = (size.points(), cell.bandwidth.subcarriers());
    let mut symbols = vec![Iq::default(); grid.len() / subcarriers * points];
    for (symbol, values) in
        symbols.chunks_mut(points).zip(path.read_iq(grid, path.words.grid).chunks(subcarriers))
    {
        bins(size, subcarriers).zip(values).for_each(|(bin, &value)| symbol[bin] = value);
    }
    transform(path, points, FftDirection::Inverse, &mut symbols);
    let (turns, mut samples) = (half_turns(path, points), Vec::new());
    for (number, symbol) in symbols.chunks_mut(points).enumerate() {
        symbol.iter_mut().zip(&turns).for_each(|(value, &turn)| *value = *value * turn);
        samples.extend(
            symbol[points - cell.prefix.length(size, number)..].iter().map(|&value| -value),
        );
        samples.extend(&*symbol);
    }
    path.write_iq(samples, path.words.dac)
}

fn demodulate<N: Number>(
    path: &Datapath<N>,
    cell: &Cell,
    size: FftSize,
    samples: &Signal,
) -> Signal {
    let (points, advance) = (size.points(), WINDOW_ADVANCE * size.oversampling());
    let (turns, mut symbols) = (half_turns(path, points), Vec::with_capacity(samples.len()));
    for antenna in path.read_iq(samples, path.words.adc).chunks(size.subframe_samples()) {
        for start in (0..cell.prefix.symbols()).map(|symbol| cell.prefix.body_start(size, symbol)) {
            let early = antenna[start - advance..start].iter().map(|&value| -value);
            let window = antenna[start..start + points - advance].iter().copied().chain(early);
            symbols.extend(
                window
                    .zip(&turns)
                    .map(|(value, turn)| path.hold_iq(value * turn.conj(), path.words.fft)),
            );
        }
    }
    transform(path, points, FftDirection::Forward, &mut symbols);
    let grids = symbols
        .chunks(points)
        .flat_map(|symbol| bins(size, cell.bandwidth.subcarriers()).map(|bin| symbol[bin]));
    Signal::of_iq(grids, path.words.fft)
}
