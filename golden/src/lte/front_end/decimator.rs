//! Decimation to the rate of cell search.

use crate::dsp::decimate;
use crate::error::Error;
use crate::fixed::Signal;
use crate::lte::chain::{Chain, Step, stage};
use crate::lte::config::FftSize;

/// One antenna's central 1.92 MHz. Output n stands at input n × the ratio of the rates.
pub struct Decimate<'a> {
    /// The FFT's size, which sets the sample rate.
    pub size: FftSize,
    /// The ADC's.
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
