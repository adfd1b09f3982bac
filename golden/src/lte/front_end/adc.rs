//! The AGC and the ADC.

use num_complex::Complex64;

use crate::error::Error;
use crate::fixed::{Datapath, Format, Number, Overflow, Rounding, Signal};
use crate::lte::chain::{Chain, Step, fast_stage};
use crate::lte::config::FftSize;

/// A DC offset with more than this share of the power is taken out before the ADC.
const DC_LIMIT: f64 = 0.01;
/// What the ADC gives.
#[derive(Clone, Debug)]
pub struct Digitised {
    /// One antenna after another.
    pub samples: Signal,
    /// The AGC's gain on amplitudes.
    pub gain: f64,
}

/// The AGC and the ADC. This is the analogue part of the receiver, and its last use of floats.
pub struct Adc<'a> {
    /// The FFT's size, which sets the sample rate.
    pub size: FftSize,
    /// The same stretch of time from each antenna.
    pub antennas: &'a [Vec<Complex64>],
    /// The power that the common gain gives the strongest symbol's length of signal.
    pub level: f64,
}

impl Step for Adc<'_> {
    type With<'a> = Adc<'a>;
    type Output = Digitised;

    fn built_in(self, chain: &mut Chain) -> Result<Digitised, Error> {
        let Self { size, antennas, level } = self;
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
    // The same steps with no limit, so that clipping is counted where it happens.
    let unlimited =
        Format::new(48, path.words.adc.fraction_bits(), Rounding::HalfAway, Overflow::Symmetric);
    path.write_iq(path.read_iq(analogue, unlimited.unwrap_or(path.words.adc)), path.words.adc)
}
