//! The AGC and the ADC.

use num_complex::Complex64;

use super::agc::{Agc, Digitised};
use crate::error::Error;
use crate::fixed::{Datapath, Number, Signal};
use crate::lte::chain::{Chain, Step, fast_stage};
use crate::lte::config::FftSize;

/// A DC offset with more than this fraction of the power is removed before the ADC.
const DC_LIMIT: f64 = 0.01;

/// The AGC and the ADC. The AGC is analogue, so it computes in float even in a fixed-point chain.
///
/// A streaming design takes the samples as they are, and runs the digital [`Agc`] on them.
pub struct Adc<'a> {
    /// The FFT size, which sets the sample rate.
    pub size: FftSize,
    /// Each antenna's samples, over the same time span.
    pub antennas: &'a [Vec<Complex64>],
    /// The AGC's target for the mean power of the strongest block of N samples, N being the FFT size.
    pub level: f64,
}

impl Step for Adc<'_> {
    type With<'a> = Adc<'a>;
    type Output = Digitised;

    fn built_in(self, chain: &mut Chain) -> Result<Digitised, Error> {
        let Self { size, antennas, level } = self;
        if chain.design.is_streaming() {
            let radio = &Signal::from_complex(antennas.concat());
            return chain.run(Agc { size, radio, antennas: antennas.len(), level });
        }
        let level = level * chain.design.words().agc_target;
        let power = |samples: &[Complex64]| {
            samples.iter().map(Complex64::norm_sqr).sum::<f64>() / samples.len() as f64
        };
        let mut analogue = Vec::with_capacity(antennas.iter().map(Vec::len).sum());
        let mut strongest = 0.0;
        for samples in antennas {
            let mean = samples.iter().sum::<Complex64>() / samples.len() as f64;
            let offset =
                if mean.norm_sqr() > DC_LIMIT * power(samples) { mean } else { Complex64::ZERO };
            let start = analogue.len();
            analogue.extend(samples.iter().map(|sample| sample - offset));
            let symbols = analogue[start..].chunks_exact(size.points());
            strongest = symbols.map(power).fold(strongest, f64::max);
        }
        let gain = if strongest.is_normal() { (strongest / level).sqrt().recip() } else { 1.0 };
        let analogue = Signal::from_complex(analogue.into_iter().map(|sample| sample * gain));
        let digitised = fast_stage!(chain, Adc, |path| convert(path, &analogue));
        chain.tap("adc", &digitised);
        Ok(Digitised { samples: digitised, gain })
    }
}

fn convert<N: Number>(path: &Datapath<N>, analogue: &Signal) -> Signal {
    // Round first without saturating, so that `write_iq` counts the clipped samples.
    path.write_iq(path.read_iq(analogue, path.words.adc.unlimited()), path.words.adc)
}
