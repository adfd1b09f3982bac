//! RF impairments of direct-conversion transceivers, applied to time-domain samples: I/Q imbalance,
//! DC offset, CFO, sampling frequency offset (SFO), and gain mismatch.
//!
//! Luo, "System capacity enhancement for 5G network and beyond", §4.2.

mod gain;
mod settings;

use std::f64::consts::TAU;

use bittrue_golden::downlink::{Cell, Complex64, FftSize};
pub(crate) use gain::ChainGain;
use rustfft::FftPlanner;
pub use settings::*;

use crate::channel::windowed_sinc;
use crate::drop_seed::{DropSeed, Purpose};
use crate::link::LinkSettings;
use crate::units::{BLOCK_HZ, linear};

/// The fractional delay that the SFO causes is held constant over this many samples.
const STEADY_SAMPLES: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum End {
    Transmitter,
    Receiver,
}

/// The sample rate, bandwidth and start time of a block of samples.
#[derive(Clone, Copy)]
pub(crate) struct SampleBlock {
    pub(crate) sample_rate: f64,
    /// The occupied bandwidth.
    pub(crate) band_hz: f64,
    /// The time of the first sample.
    pub(crate) seconds: f64,
}

/// The RF chains of a transmitter or a receiver, in one drop.
pub(crate) struct RfChains {
    end: End,
    settings: ChainSettings,
    pub(crate) gains: Vec<ChainGain>,
    planner: FftPlanner<f64>,
}

/// Applies a CFO of `hertz` to `samples`, which start at `time` seconds.
pub(crate) fn apply_cfo(samples: &mut [Complex64], hertz: f64, time: f64, sample_rate: f64) {
    if hertz != 0.0 {
        let (mut phasor, step) =
            (Complex64::cis(TAU * hertz * time), Complex64::cis(TAU * hertz / sample_rate));
        for sample in samples {
            *sample *= phasor;
            phasor *= step;
        }
    }
}

/// Applies an SFO: resamples `samples`, taken as periodic, at intervals of 1 + `excess`.
fn resample(samples: &mut [Complex64], excess: f64) {
    if excess != 0.0 {
        let (given, length) = (samples.to_vec(), samples.len() as i64);
        for (block, first) in
            samples.chunks_mut(STEADY_SAMPLES).zip((0i64..).step_by(STEADY_SAMPLES))
        {
            let taps =
                Vec::from_iter(windowed_sinc(excess * (first as f64 + block.len() as f64 / 2.0)));
            for (sample, place) in block.iter_mut().zip(first..) {
                *sample = taps
                    .iter()
                    .map(|(ahead, tap)| given[(place + ahead).rem_euclid(length) as usize] * tap)
                    .sum();
            }
        }
    }
}

impl RfChains {
    pub(crate) fn new(
        impairments: &ImpairmentSettings,
        end: End,
        antennas: usize,
        drop_seed: DropSeed,
    ) -> Self {
        let given =
            if end == End::Transmitter { &impairments.transmitter } else { &impairments.receiver };
        let (settings, rng) =
            (given.scaled(impairments.scale), &mut drop_seed.rng(Purpose::Chains, end as u64));
        Self {
            end,
            gains: (0..antennas).map(|_| ChainGain::draw(&settings, rng)).collect(),
            settings,
            planner: FftPlanner::new(),
        }
    }

    /// RF chains with no impairment other than their `gains`.
    pub(crate) fn of_gains(end: End, gains: Vec<ChainGain>) -> Self {
        Self { end, settings: ChainSettings::default(), gains, planner: FftPlanner::new() }
    }

    /// The chain of one antenna.
    pub(crate) fn single(&self, antenna: usize) -> Self {
        Self {
            settings: self.settings.clone(),
            ..Self::of_gains(self.end, vec![self.gains[antenna].clone()])
        }
    }

    /// Whether there is any impairment other than the gains.
    pub(crate) fn distorts(&self) -> bool {
        let it = &self.settings;
        [it.iq_gain_db, it.iq_phase_deg, it.carrier_hz, it.sampling_ppm] != [0.0; 4]
            || it.dc_db.is_some()
    }

    /// Applies all impairments of one antenna's chain, in the order of the signal path.
    fn apply(&mut self, antenna: usize, samples: &mut [Complex64], sample_block: SampleBlock) {
        if self.end == End::Transmitter {
            self.distort(samples, sample_block);
        }
        self.filter(antenna, samples, sample_block);
        if self.end == End::Receiver {
            self.distort(samples, sample_block);
        }
    }

    /// Applies all impairments except the gain.
    pub(crate) fn distort(
        &self,
        samples: &mut [Complex64],
        SampleBlock { sample_rate, seconds, .. }: SampleBlock,
    ) {
        let ChainSettings { carrier_hz, sampling_ppm, .. } = self.settings;
        if self.end == End::Transmitter {
            resample(samples, 1e-6 * sampling_ppm);
            self.apply_iq_imbalance_and_dc(samples);
            apply_cfo(samples, carrier_hz, seconds, sample_rate);
        } else {
            apply_cfo(samples, -carrier_hz, seconds, sample_rate);
            self.apply_iq_imbalance_and_dc(samples);
            resample(samples, -1e-6 * sampling_ppm);
        }
    }

    /// Applies the I/Q imbalance, normalised to preserve the power, and the DC offset.
    fn apply_iq_imbalance_and_dc(&self, samples: &mut [Complex64]) {
        let ChainSettings { iq_gain_db, iq_phase_deg, dc_db, .. } = self.settings;
        if (iq_gain_db, iq_phase_deg, dc_db) == (0.0, 0.0, None) {
            return;
        }
        let quadrature =
            Complex64::from_polar(linear(iq_gain_db).sqrt(), iq_phase_deg.to_radians());
        let size = (2.0 + 2.0 * quadrature.norm_sqr()).sqrt();
        let (direct, image) = ((1.0 + quadrature) / size, (1.0 - quadrature) / size);
        let power = samples.iter().map(Complex64::norm_sqr).sum::<f64>() / samples.len() as f64;
        let dc = dc_db.map_or(0.0, |db| (power * linear(db)).sqrt());
        samples
            .iter_mut()
            .for_each(|sample| *sample = direct * *sample + image * sample.conj() + dc);
    }

    fn filter(
        &mut self,
        antenna: usize,
        samples: &mut [Complex64],
        SampleBlock { sample_rate, band_hz, seconds }: SampleBlock,
    ) {
        let (gain, length) = (&self.gains[antenna], samples.len());
        if gain.is_flat() {
            let gain = gain.at(0.0, seconds);
            return samples.iter_mut().for_each(|sample| *sample *= gain);
        }
        self.planner.plan_fft_forward(length).process(samples);
        for (bin, value) in samples.iter_mut().enumerate() {
            let share = bin as f64 / length as f64;
            *value *= gain.at(0.5 + (share - share.round()) * sample_rate / band_hz, seconds)
                / length as f64;
        }
        self.planner.plan_fft_inverse(length).process(samples);
    }
}

/// The RF impairments at both ends of a link, applied one subframe at a time.
pub(crate) struct RfImpairments {
    transmitters: RfChains,
    receivers: RfChains,
    size: FftSize,
    band_hz: f64,
}

impl RfImpairments {
    /// For `send` transmit antennas. `None` if no impairment is set.
    pub(crate) fn new(
        settings: &LinkSettings,
        send: usize,
        size: FftSize,
        drop_seed: DropSeed,
    ) -> Option<Self> {
        let chains = |end, antennas| RfChains::new(&settings.impairments, end, antennas, drop_seed);
        settings.impairments.has_any().then(|| Self {
            transmitters: chains(End::Transmitter, send),
            receivers: chains(End::Receiver, settings.receiver.antennas),
            size,
            band_hz: BLOCK_HZ * settings.cell.prbs as f64,
        })
    }

    fn sample_block(&self, seconds: f64) -> SampleBlock {
        SampleBlock { sample_rate: self.size.sample_rate(), band_hz: self.band_hz, seconds }
    }

    /// `samples` holds the antennas' subframes one after the other.
    pub(crate) fn transmit(&mut self, samples: &mut [Complex64], seconds: f64) {
        for (antenna, samples) in samples.chunks_mut(self.size.subframe_samples()).enumerate() {
            self.transmitters.apply(antenna, samples, self.sample_block(seconds));
        }
    }

    pub(crate) fn receive(&mut self, antennas: &mut [Vec<Complex64>], seconds: f64) {
        for (antenna, samples) in antennas.iter_mut().enumerate() {
            self.receivers.apply(antenna, samples, self.sample_block(seconds));
        }
    }

    /// Applies only the transmit chains' gains, to each antenna's resource grid.
    pub(crate) fn weight(&self, grids: &mut [Complex64], cell: &Cell, seconds: f64) {
        for (grid, gain) in grids.chunks_mut(cell.elements()).zip(&self.transmitters.gains) {
            let gains = gain.over(cell.bandwidth.subcarriers(), seconds);
            grid.iter_mut().zip(gains.iter().cycle()).for_each(|(value, gain)| *value *= gain);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LENGTH: usize = 4096;
    const BLOCK: SampleBlock = SampleBlock { sample_rate: 4096e3, band_hz: 2000e3, seconds: 0.0 };

    fn tone(bin: f64) -> Vec<Complex64> {
        (0..LENGTH).map(|n| Complex64::cis(TAU * bin * n as f64 / LENGTH as f64)).collect()
    }

    /// Passes a tone in bin 500 through a transmitter, and returns the output's complex amplitude
    /// in any bin.
    fn spectrum(transmitter: ChainSettings) -> (RfChains, impl Fn(f64) -> Complex64) {
        let impairments = ImpairmentSettings { transmitter, ..Default::default() };
        let (mut chains, mut samples) = (
            RfChains::new(&impairments, End::Transmitter, 1, DropSeed { seed: 1, drop: 0 }),
            tone(500.0),
        );
        chains.apply(0, &mut samples, BLOCK);
        (chains, move |bin| {
            samples.iter().zip(tone(bin)).map(|(a, b)| a * b.conj()).sum::<Complex64>()
                / LENGTH as f64
        })
    }

    #[test]
    fn the_iq_image_and_the_dc_offset_match_their_closed_forms() {
        let (_, at) = spectrum(ChainSettings {
            iq_gain_db: 1.0,
            iq_phase_deg: 5.0,
            dc_db: Some(-20.0),
            ..Default::default()
        });
        let (g, cosine) = (10f64.powf(0.05), 5f64.to_radians().cos());
        let rejection = (1.0 - 2.0 * g * cosine + g * g) / (1.0 + 2.0 * g * cosine + g * g);
        assert!((at(-500.0).norm_sqr() / at(500.0).norm_sqr() - rejection).abs() < 1e-9);
        assert!((at(0.0).norm() - 0.1).abs() < 1e-9);
    }

    #[test]
    fn cfo_and_sfo_shift_a_tone_and_the_gain_follows_frequency() {
        let (_, at) = spectrum(ChainSettings {
            carrier_hz: 2000.0,
            sampling_ppm: 200.0,
            ..Default::default()
        });
        assert!((at(502.1) - 1.0).norm() < 2e-3 && (at(502.0) - 1.0).norm() > 0.2);
        let (chains, at) = spectrum(ChainSettings {
            gain_db: 3.0,
            phase_deg: 90.0,
            knots: 5,
            ..Default::default()
        });
        let gain = |place| chains.gains[0].at(place, 0.0);
        assert!((at(500.0) - gain(0.75)).norm() < 1e-9 && (gain(0.75) - gain(0.25)).norm() > 0.1);
    }
}
