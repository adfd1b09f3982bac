//! A channel once in each resource block and subframe, for link abstraction.

use std::f64::consts::TAU;
use std::sync::Arc;

use bittrue_golden::downlink::Complex64;

use super::fading::Fading;
use super::response::Spectra;
use crate::units::BLOCK_HZ;

/// The largest Doppler phase change between computed instants, in radians. It keeps the linear
/// interpolation's error near -40 dB.
const MAX_PHASE_STEP: f64 = 0.4;

/// The latest paths' spectra, which fadings with the same delays share.
pub(crate) struct BlockSpectra {
    blocks: usize,
    latest: Arc<Spectra>,
}

impl BlockSpectra {
    pub(crate) fn new(blocks: usize) -> Self {
        Self { blocks, latest: Arc::default() }
    }

    /// `fading` with this mean `power`.
    pub(crate) fn follow(&mut self, fading: Fading, power: f64) -> BlockFading {
        if self.latest.delays != fading.delays() {
            let hertz = |block: usize| BLOCK_HZ * (block as f64 - (self.blocks - 1) as f64 / 2.0);
            let spectrum = |delay: f64| {
                (0..self.blocks).map(|it| Complex64::cis(-TAU * hertz(it) * delay)).collect()
            };
            self.latest = Spectra::new(fading.delays(), spectrum).into();
        }
        let step_ms = ((MAX_PHASE_STEP / (TAU * 1e-3 * fading.doppler_hz)) as u64).clamp(1, 1000);
        BlockFading {
            fading,
            amplitude: power.sqrt(),
            spectra: self.latest.clone(),
            step_ms,
            knots: Default::default(),
        }
    }
}

pub(crate) struct BlockFading {
    fading: Fading,
    amplitude: f64,
    spectra: Arc<Spectra>,
    step_ms: u64,
    /// The latest even and odd step: its number, and the paths' gains there.
    knots: [(Option<u64>, Vec<Complex64>); 2],
}

impl BlockFading {
    /// Sets `response`, by link and resource block, to that in the middle of the subframe that starts at `ms`.
    pub(crate) fn sample(&mut self, ms: u64, response: &mut [Complex64]) {
        let (before, share) = (ms / self.step_ms, (ms % self.step_ms) as f64 / self.step_ms as f64);
        let mut gains = Vec::new();
        for (step, weight) in
            [(before, 1.0 - share), (before + 1, share)].into_iter().filter(|it| it.1 > 0.0)
        {
            let (number, knot) = &mut self.knots[step as usize % 2];
            if number.replace(step) != Some(step) {
                *knot = self.fading.gains(1e-3 * ((step * self.step_ms) as f64 + 0.5));
            }
            gains.resize(knot.len(), Complex64::ZERO);
            gains
                .iter_mut()
                .zip(knot)
                .for_each(|(sum, gain)| *sum += *gain * (weight * self.amplitude));
        }
        for (link, row) in response.chunks_mut(response.len() / self.fading.links).enumerate() {
            self.spectra.combine(&gains, link, row);
        }
    }
}
