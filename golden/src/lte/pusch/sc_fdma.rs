//! SC-FDMA modulation and demodulation, TS 36.211 §5.6.
//!
//! The subcarriers are shifted by half a spacing, and have no gap at DC. The shift's phase restarts
//! in each symbol, so the CP is the negative of the symbol's last samples.

use std::f64::consts::PI;

use num_complex::Complex64;
use rustfft::FftDirection;

use crate::dsp::{transform, unit_circle};
use crate::error::Error;
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::chain::{Chain, Step, fast_stage};
use crate::lte::config::{Cell, FftSize, WINDOW_ADVANCE, check_antennas};

fn bins(size: FftSize, subcarriers: usize) -> impl Iterator<Item = usize> {
    (size.points() - subcarriers / 2..size.points()).chain(0..subcarriers / 2)
}

/// e^(jπn/N), for each sample n of a symbol.
fn half_subcarrier_shift<N: Number>(path: &Datapath<N>, points: usize) -> Vec<Iq<N>> {
    if path.words.is_streaming {
        return unit_circle(2 * points)[..points].iter().map(|&it| path.constant_iq(it)).collect();
    }
    (0..points).map(|n| path.constant_iq(Complex64::cis(PI * n as f64 / points as f64))).collect()
}

/// SC-FDMA modulation of one subframe.
pub struct ScFdmaModulate<'a> {
    /// The cell.
    pub cell: &'a Cell,
    /// The FFT size, which sets the sample rate.
    pub size: FftSize,
    /// The subframe's grid.
    pub grid: &'a Signal,
}

impl Step for ScFdmaModulate<'_> {
    type With<'a> = ScFdmaModulate<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        let Self { cell, size, grid } = self;
        check_antennas(cell, size, grid, cell.elements())?;
        let samples = fast_stage!(chain, Ofdm, |path| modulate(path, cell, size, grid));
        chain.tap("samples", &samples);
        Ok(samples)
    }
}

/// The inverse of [`ScFdmaModulate`]. The window opens 1.04 µs early.
pub struct ScFdmaDemodulate<'a> {
    /// The cell.
    pub cell: &'a Cell,
    /// The FFT size, which sets the sample rate.
    pub size: FftSize,
    /// One subframe, one antenna after another.
    pub samples: &'a Signal,
}

impl Step for ScFdmaDemodulate<'_> {
    type With<'a> = ScFdmaDemodulate<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        let Self { cell, size, samples } = self;
        check_antennas(cell, size, samples, size.subframe_samples())?;
        let grids = fast_stage!(chain, Fft, |path| demodulate(path, cell, size, samples));
        chain.tap("received_grid", &grids);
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
    let (phasors, mut samples) = (half_subcarrier_shift(path, points), Vec::new());
    for (number, symbol) in symbols.chunks_mut(points).enumerate() {
        symbol.iter_mut().zip(&phasors).for_each(|(value, &phasor)| *value = *value * phasor);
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
    let (phasors, mut symbols) =
        (half_subcarrier_shift(path, points), Vec::with_capacity(samples.len()));
    for antenna in path.read_iq(samples, path.words.adc).chunks(size.subframe_samples()) {
        for start in (0..cell.prefix.symbols()).map(|symbol| cell.prefix.body_start(size, symbol)) {
            let early = antenna[start - advance..start].iter().map(|&value| -value);
            let window = antenna[start..start + points - advance].iter().copied().chain(early);
            symbols.extend(
                window
                    .zip(&phasors)
                    .map(|(value, phasor)| path.quantise_iq(value * phasor.conj(), path.words.fft)),
            );
        }
    }
    transform(path, points, FftDirection::Forward, &mut symbols);
    let grids = symbols
        .chunks(points)
        .flat_map(|symbol| bins(size, cell.bandwidth.subcarriers()).map(|bin| symbol[bin]));
    Signal::of_iq(grids, path.words.fft)
}
