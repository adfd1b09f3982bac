//! A cell's timing and frequency, from subframe to subframe.

use super::survey::Survey;
use crate::dsp::TURN;
use crate::lte::config::FftSize;

/// Timing is tracked in 256ths of a sample.
const FINE: i64 = 256;

/// Where a subframe is.
#[derive(Clone, Copy)]
pub(crate) struct Track {
    /// Its first sample, times `FINE`.
    start: i64,
    /// Subframes since the start of frame 0.
    pub(crate) count: i64,
    /// The frequency offset, in `TURN`s a sample.
    pub(crate) step: i64,
}

impl Track {
    pub(crate) fn new(first_sample: i64, count: i64, step: i64) -> Self {
        Self { start: FINE * first_sample, count, step }
    }

    pub(crate) fn first_sample(self) -> i64 {
        (self.start + FINE / 2).div_euclid(FINE)
    }

    pub(crate) fn subframe(self) -> usize {
        self.count.rem_euclid(10) as usize
    }

    pub(crate) fn moved(self, subframes: i64, size: FftSize) -> Self {
        Self {
            start: self.start + subframes * FINE * size.subframe_samples() as i64,
            count: self.count + subframes,
            ..self
        }
    }

    /// With one part in `damping` of the errors that `survey` shows taken out.
    pub(crate) fn corrected(self, survey: Survey, size: FftSize, damping: i64) -> Self {
        // Pilots are six subcarriers apart, and a slot is half a subframe.
        let start = FINE * self.first_sample()
            - survey.frequency_slope * FINE * size.points() as i64 / (6 * TURN);
        let step_error = survey.time_slope / (size.subframe_samples() as i64 / 2);
        Self {
            start: self.start + (start - self.start) / damping,
            step: self.step + step_error / damping,
            ..self
        }
    }
}
