//! CFO correction.

use crate::dsp::derotate;
use crate::error::Error;
use crate::fixed::Signal;
use crate::lte::chain::{Chain, Step, fast_stage};

/// Multiplies each antenna's samples by e^(-jφ), where the NCO's phase φ starts at 0.
pub struct Derotate<'a> {
    /// One antenna after another.
    pub samples: &'a Signal,
    /// The number of samples per antenna.
    pub length: usize,
    /// The CFO, from [`FftSize::phase_step`](crate::downlink::FftSize::phase_step).
    pub phase_step: i64,
}

impl Step for Derotate<'_> {
    type With<'a> = Derotate<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        let Self { samples, length, phase_step } = self;
        let derotated = fast_stage!(chain, Nco, |path| {
            let samples = path.read_iq(samples, path.words.adc);
            let antennas = samples.chunks(length.max(1));
            path.write_iq(antennas.flat_map(|it| derotate(path, it, phase_step)), path.words.adc)
        });
        chain.tap("derotated", &derotated);
        Ok(derotated)
    }
}
