//! DCO-OFDM and ACO-OFDM: the bias and clipping that make an LED's drive signal non-negative.

use std::sync::Arc;

use bittrue_golden::downlink::Complex64;
use rustfft::{Fft, FftPlanner};

use super::settings::{LightSettings, Waveform};

impl LightSettings {
    /// The subcarriers with data.
    pub(super) fn bins(&self) -> Vec<usize> {
        match self.waveform {
            Waveform::None => vec![0],
            Waveform::Dco => (1..self.fft_size / 2).collect(),
            Waveform::Aco => (1..self.fft_size / 2).step_by(2).collect(),
        }
    }
}

pub(super) struct LedDriver {
    bins: Vec<usize>,
    transforms: [Arc<dyn Fft<f64>>; 2],
    /// In the same unit as the time-domain samples.
    bias: f64,
    ceiling: f64,
    /// ACO's clipping halves the amplitude of the data, so it is driven at twice the amplitude.
    drive: f64,
}

impl LedDriver {
    /// The `leds` share a total power of 1 on each subcarrier.
    pub(super) fn new(light: &LightSettings, leds: usize) -> Self {
        let (bins, mut planner, is_aco) =
            (light.bins(), FftPlanner::new(), light.waveform == Waveform::Aco);
        let drive = if is_aco { 2.0 } else { 1.0 };
        let sigma = drive * (2.0 * bins.len() as f64 / leds as f64).sqrt();
        Self {
            transforms: [
                planner.plan_fft_inverse(light.fft_size),
                planner.plan_fft_forward(light.fft_size),
            ],
            bias: if is_aco { 0.0 } else { light.bias * sigma },
            ceiling: light.ceiling.map_or(f64::INFINITY, |it| it * sigma),
            bins,
            drive,
        }
    }

    /// Replaces one LED's subcarrier `values` with their values after bias and clipping. Returns
    /// the fraction of the samples that was clipped.
    pub(super) fn emit(&self, values: &mut [Complex64]) -> f64 {
        let [inverse, forward] = &self.transforms;
        let (points, mut clipped) = (inverse.len(), 0.0);
        let mut samples = vec![Complex64::ZERO; points];
        for (&bin, value) in self.bins.iter().zip(&*values) {
            [samples[bin], samples[points - bin]] = [self.drive * value, self.drive * value.conj()];
        }
        inverse.process(&mut samples);
        for sample in &mut samples {
            let current = sample.re + self.bias;
            clipped += f64::from(!(0.0..=self.ceiling).contains(&current));
            *sample = current.clamp(0.0, self.ceiling).into();
        }
        forward.process(&mut samples);
        self.bins
            .iter()
            .zip(values)
            .for_each(|(&bin, value)| *value = samples[bin] / points as f64);
        clipped / points as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::awgn::complex_normal;
    use crate::runner::trial_rng;
    use crate::statistics::gaussian_tail;

    /// The gain of the data, the error energy, and the fraction of samples clipped.
    fn through(waveform: Waveform, bias: f64) -> [f64; 3] {
        let light = LightSettings { waveform, bias, fft_size: 1024, ..Default::default() };
        let count = 200.0 * light.bins().len() as f64;
        let (driver, rng, mut sums) =
            (LedDriver::new(&light, 1), &mut trial_rng(1, 0, 0), [0.0; 3]);
        for _ in 0..200 {
            let sent = Vec::from_iter(light.bins().iter().map(|_| complex_normal(rng)));
            let mut emitted = sent.clone();
            sums[2] += driver.emit(&mut emitted) / 200.0;
            for (sent, emitted) in sent.iter().zip(emitted) {
                sums[0] += (emitted * sent.conj()).re / count;
                sums[1] += (emitted - sent).norm_sqr();
            }
        }
        sums
    }

    #[test]
    fn aco_loses_nothing_to_clipping_and_dco_follows_bussgang() {
        let [_, error, clipped] = through(Waveform::Aco, 0.0);
        assert!(error < 1e-20 && (clipped - 0.5).abs() < 1e-3);
        let [gain, _, clipped] = through(Waveform::Dco, 1.0);
        assert!(
            (clipped - gaussian_tail(1.0)).abs() < 0.003
                && (gain - 1.0 + gaussian_tail(1.0)).abs() < 0.01
        );
    }
}
