//! OFDM demodulation, the inverse of TS 36.211 §6.12.

use std::ops::Range;

use rustfft::FftDirection;

use crate::dsp::transform;
use crate::error::Error;
use crate::fixed::{Datapath, Number, Signal};
use crate::lte::chain::{Chain, Step, fast_stage};
use crate::lte::config::{Cell, FftSize, Framing, bins, check_antennas};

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
        let grids = fast_stage!(chain, Fft, |path| demodulate(path, &self, chain));
        chain.tap("received_grid", &grids);
        Ok(grids)
    }
}

impl OfdmDemodulate<'_> {
    /// The input of each FFT, one after another, for a program that has an FFT of its own.
    pub fn windows(&self, chain: &Chain) -> Signal {
        self.samples.select(self.window_ranges(chain).flatten())
    }

    /// The grids in the `spectra` of those windows.
    pub fn grids(&self, spectra: &Signal) -> Signal {
        let starts = (0..spectra.len()).step_by(self.size.points());
        spectra.select(starts.flat_map(|start| self.used_bins().map(move |bin| start + bin)))
    }

    fn used_bins(&self) -> impl Iterator<Item = usize> + use<> {
        bins(self.size, self.cell.bandwidth.subcarriers())
    }

    /// Two ranges of samples for each symbol of each antenna, which together are its FFT's input.
    fn window_ranges(&self, chain: &Chain) -> impl Iterator<Item = Range<usize>> + use<> {
        let (size, prefix, framing) = (self.size, self.cell.prefix, chain.framing);
        let advance = if framing == Framing::Early { chain.window.samples(size) } else { 0 };
        let shift = if chain.window.is_rotated { advance } else { 0 };
        let ranges = move |antenna: usize, symbol: usize| {
            let guard = if framing == Framing::Postfix { prefix.length(size, symbol) } else { 0 };
            let start = antenna + prefix.body_start(size, symbol) - guard - advance;
            [start + shift..start + size.points(), start..start + shift]
        };
        let antennas = (0..self.samples.len()).step_by(size.subframe_samples());
        antennas
            .flat_map(move |it| (0..prefix.symbols()).flat_map(move |symbol| ranges(it, symbol)))
    }
}

fn demodulate<N: Number>(path: &Datapath<N>, step: &OfdmDemodulate, chain: &Chain) -> Signal {
    let (samples, points) = (path.read_iq(step.samples, path.words.adc), step.size.points());
    let mut symbols = Vec::with_capacity(samples.len());
    step.window_ranges(chain).for_each(|range| symbols.extend(&samples[range]));
    transform(path, points, FftDirection::Forward, &mut symbols);
    let mut grids = Vec::with_capacity(symbols.len() / points * step.cell.bandwidth.subcarriers());
    for symbol in symbols.chunks(points) {
        grids.extend(step.used_bins().map(|bin| symbol[bin]));
    }
    Signal::of_iq(grids, path.words.fft)
}
