//! CFO correction.

use crate::dsp::{TURN, derotate};
use crate::error::Error;
use crate::fixed::Signal;
use crate::lte::chain::{Chain, Step, fast_stage};

/// Multiplies each antenna's samples by e^(-jφ), where the NCO's phase φ starts at 0. In a streaming
/// design it goes on from where the last samples left it.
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
        let phase = chain.state.phase;
        if chain.design.is_streaming() {
            chain.state.phase = (phase + length as i64 * phase_step).rem_euclid(TURN);
        }
        let derotated = fast_stage!(chain, Nco, |path| {
            let samples = path.read_iq(samples, path.words.adc);
            let antennas = samples.chunks(length.max(1));
            path.write_iq(
                antennas.flat_map(|it| derotate(path, it, [phase, phase_step])),
                path.words.adc,
            )
        });
        chain.tap("derotated", &derotated);
        Ok(derotated)
    }
}
