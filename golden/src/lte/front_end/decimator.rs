//! Decimation to the rate of cell search.

use crate::dsp::decimate;
use crate::error::Error;
use crate::fixed::Signal;
use crate::lte::chain::{Chain, Step, stage};
use crate::lte::config::FftSize;

/// Decimates one antenna to 1.92 MHz. Output n is aligned with input n times the decimation ratio.
pub struct Decimate<'a> {
    /// The FFT size, which sets the sample rate.
    pub size: FftSize,
    /// The ADC's samples.
    pub samples: &'a Signal,
}

impl Step for Decimate<'_> {
    type With<'a> = Decimate<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        let Self { size, samples } = self;
        let narrow = stage!(chain, Decimator, |path| decimate(path, samples, size.oversampling()));
        chain.tap("narrowband", &narrow);
        Ok(narrow)
    }
}
