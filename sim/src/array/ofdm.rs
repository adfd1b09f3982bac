//! OFDM transmission through RF chains and a MIMO channel, and channel sounding with comb pilots.

use std::sync::Arc;

use bittrue_golden::downlink::Complex64;
use bittrue_golden::downlink::blocks::Matrix;
use rand::RngExt;
use rustfft::{Fft, FftPlanner};

use super::ArraySettings;
use crate::awgn::add_noise;
use crate::impairments::{RfChains, SampleBlock};
use crate::runner::TrialRng;

pub(super) const SPACING_HZ: f64 = 15e3;

/// Indexed by symbol and subcarrier.
pub(super) type Grid = Vec<Complex64>;

/// Transmit RF chains, a propagation channel and receive RF chains.
pub(super) struct MimoLink<'a> {
    pub(super) tx_chains: &'a RfChains,
    /// One matrix per subcarrier, with a row per receiver and a column per transmitter.
    pub(super) channel: &'a [Matrix],
    pub(super) rx_chains: &'a RfChains,
    /// The time for which the chains have drifted.
    pub(super) seconds: f64,
}

/// An OFDM modem with a CP of a quarter symbol and an unused DC subcarrier.
pub(super) struct Ofdm<'a> {
    settings: &'a ArraySettings,
    transforms: [Arc<dyn Fft<f64>>; 2],
}

impl<'a> Ofdm<'a> {
    pub(super) fn new(settings: &'a ArraySettings) -> Self {
        let (points, mut planner) =
            ((3 * settings.subcarriers / 2).next_power_of_two(), FftPlanner::new());
        Self {
            settings,
            transforms: [planner.plan_fft_inverse(points), planner.plan_fft_forward(points)],
        }
    }

    /// Applies the time-domain impairments to `grid`. Without any, the IFFT and FFT would cancel
    /// and are skipped.
    fn distort(&self, chains: &RfChains, grid: &mut Grid) {
        if !chains.distorts() {
            return;
        }
        let ([inverse, forward], width) = (&self.transforms, self.settings.subcarriers);
        let (points, prefix) = (inverse.len(), inverse.len() / 4);
        let bin = |k: usize| (points + k - width / 2 + usize::from(k >= width / 2)) % points;
        let mut samples = Vec::new();
        for row in grid.chunks(width) {
            let mut body = vec![Complex64::ZERO; points];
            row.iter()
                .enumerate()
                .for_each(|(k, value)| body[bin(k)] = value.unscale(points as f64));
            inverse.process(&mut body);
            samples.extend(body[points - prefix..].iter().chain(&body));
        }
        let sample_rate = SPACING_HZ * points as f64;
        chains.distort(
            &mut samples,
            SampleBlock { sample_rate, band_hz: SPACING_HZ * width as f64, seconds: 0.0 },
        );
        for (row, symbol) in grid.chunks_mut(width).zip(samples.chunks_mut(prefix + points)) {
            // The FFT window starts in the middle of the CP.
            let body = &mut symbol[prefix / 2..][..points];
            body.rotate_left(prefix / 2);
            forward.process(body);
            row.iter_mut().enumerate().for_each(|(k, value)| *value = body[bin(k)]);
        }
    }

    /// Transmits the grid `sent` by each chain, and returns each receiver's grid with AWGN of
    /// variance `noise`.
    pub(super) fn transmit(
        &self,
        link: &MimoLink,
        mut sent: impl FnMut(usize) -> Grid,
        noise: f64,
        rng: &mut TrialRng,
    ) -> Vec<Grid> {
        let (width, mut received) =
            (self.settings.subcarriers, vec![Grid::new(); link.rx_chains.gains.len()]);
        for (tx, gain) in link.tx_chains.gains.iter().enumerate() {
            let (mut grid, gains) = (sent(tx), gain.over(width, link.seconds));
            self.distort(link.tx_chains, &mut grid);
            for (rx, sums) in received.iter_mut().enumerate() {
                let gains = Vec::from_iter(
                    gains.iter().zip(link.channel).map(|(gain, it)| gain * it[(rx, tx)]),
                );
                sums.resize(grid.len(), Complex64::ZERO);
                for (sums, row) in sums.chunks_mut(width).zip(grid.chunks(width)) {
                    sums.iter_mut()
                        .zip(row)
                        .zip(&gains)
                        .for_each(|((sum, value), gain)| *sum += value * gain);
                }
            }
        }
        for (grid, gain) in received.iter_mut().zip(&link.rx_chains.gains) {
            add_noise(grid, noise, rng);
            let gains = gain.over(width, link.seconds);
            grid.iter_mut().zip(gains.iter().cycle()).for_each(|(value, gain)| *value *= gain);
            self.distort(link.rx_chains, grid);
        }
        received
    }

    /// The LS estimate of the channel, including its RF chains, from this many pilot `symbols`.
    /// Each transmitter sends a QPSK comb that advances by one subcarrier per symbol.
    pub(super) fn sound(
        &self,
        link: &MimoLink,
        symbols: usize,
        noise: f64,
        rng: &mut TrialRng,
    ) -> Vec<Matrix> {
        let (width, tx_count) = (self.settings.subcarriers, link.tx_chains.gains.len());
        let pilots =
            Vec::from_iter((0..symbols * width).map(|_| Complex64::I.powu(rng.random_range(0..4))));
        let comb = |tx: usize| {
            (0..symbols).flat_map(move |symbol| {
                ((tx + symbol) % tx_count..width)
                    .step_by(tx_count)
                    .map(move |k| (k, symbol * width + k))
            })
        };
        let sent = |tx: usize| {
            let mut grid = vec![Complex64::ZERO; pilots.len()];
            comb(tx).for_each(|(_, element)| grid[element] = pilots[element]);
            grid
        };
        let received = self.transmit(link, sent, noise, rng);
        let mut estimates = vec![Matrix::zeros(received.len(), tx_count); width];
        for (tx, (rx, grid)) in itertools::iproduct!(0..tx_count, received.iter().enumerate()) {
            let mut sums = vec![(Complex64::ZERO, 0.0); width];
            for (k, element) in comb(tx) {
                sums[k] = (sums[k].0 + grid[element] * pilots[element].conj(), sums[k].1 + 1.0);
            }
            for (k, estimate) in estimates.iter_mut().enumerate() {
                // The window narrows symmetrically at the band edges, so that a slope causes no
                // bias.
                let half_width = self.settings.average_subcarriers.min(k).min(width - 1 - k);
                let (sum, count) = sums[k - half_width..=k + half_width]
                    .iter()
                    .fold((Complex64::ZERO, 0.0), |all, it| (all.0 + it.0, all.1 + it.1));
                estimate[(rx, tx)] = sum / count;
            }
        }
        estimates
    }
}
