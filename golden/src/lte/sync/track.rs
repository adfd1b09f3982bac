//! The timing and CFO tracking loop.

use super::crs_sync::CrsSyncEstimate;
use crate::dsp::TURN;
use crate::lte::config::FftSize;

/// Timing is tracked in 256ths of a sample.
const STEPS_PER_SAMPLE: i64 = 256;

/// The timing and the CFO of one subframe.
#[derive(Clone, Copy)]
pub(crate) struct SyncState {
    /// The subframe's first sample, times `STEPS_PER_SAMPLE`.
    start: i64,
    /// Subframes since the start of frame 0.
    pub(crate) count: i64,
    /// The CFO, in 2⁻³² of a turn per sample.
    pub(crate) step: i64,
    /// How much longer a subframe is than its nominal length, times `STEPS_PER_SAMPLE`.
    drift: i64,
}

impl SyncState {
    /// `start` and the `drift` in each subframe are in samples.
    pub(crate) fn new([start, drift]: [f64; 2], count: i64, step: i64) -> Self {
        let [start, drift] = [start, drift].map(|it| (STEPS_PER_SAMPLE as f64 * it).round() as i64);
        Self { start, count, step, drift }
    }

    pub(crate) fn first_sample(self) -> i64 {
        (self.start + STEPS_PER_SAMPLE / 2).div_euclid(STEPS_PER_SAMPLE)
    }

    pub(crate) fn subframe(self) -> usize {
        self.count.rem_euclid(10) as usize
    }

    pub(crate) fn moved(self, subframes: i64, size: FftSize) -> Self {
        Self {
            start: self.start
                + subframes * (STEPS_PER_SAMPLE * size.subframe_samples() as i64 + self.drift),
            count: self.count + subframes,
            ..self
        }
    }

    /// One update of a first-order loop with the gain 1 / `damping`, from the errors in `sync`.
    pub(crate) fn corrected(self, sync: CrsSyncEstimate, size: FftSize, damping: i64) -> Self {
        // Pilots are six subcarriers apart, and a slot is half a subframe.
        let start = STEPS_PER_SAMPLE * self.first_sample()
            - sync.phase_per_pilot * STEPS_PER_SAMPLE * size.points() as i64 / (6 * TURN);
        let step_error = sync.phase_per_slot / (size.subframe_samples() as i64 / 2);
        Self {
            start: self.start + (start - self.start) / damping,
            step: self.step + step_error / damping,
            ..self
        }
    }
}
