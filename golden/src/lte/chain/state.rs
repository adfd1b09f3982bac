//! What a streaming receiver carries from one subframe to the next.
//!
//! Real values are held as doubles, which represent each register's codes exactly.

use std::ops::Range;

use crate::fixed::Signal;
use crate::lte::config::{Cell, FftSize};

/// The bins of a power delay profile.
pub(crate) const DELAY_BINS: usize = 32;

#[derive(Clone, Debug, Default)]
pub(crate) struct StreamState {
    pub(crate) agc: AgcState,
    /// The NCO's phase at the next sample, in 2⁻³² of a turn.
    pub(crate) phase: i64,
    pub(crate) estimator: EstimatorState,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct AgcState {
    pub(crate) subframes: u32,
    /// Each antenna's DC estimate.
    pub(crate) offsets: Vec<[f64; 2]>,
    /// The decaying peak of the input's power.
    pub(crate) peak: f64,
    /// The base-2 logarithms of the power gains of the latest subframe and of the next.
    pub(crate) latest_gain: i32,
    pub(crate) next_gain: i32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct EstimatorState {
    pub(crate) tracking: Tracking,
    pub(crate) statistics: Option<ChannelStatistics>,
    pub(crate) history: Option<PilotHistory>,
    /// What the latest subframe's CRS were filtered for, which its DMRS share.
    pub(crate) measured: Option<MeasuredChannel>,
}

/// The corrections that a streaming receiver's loops have made since its reset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tracking {
    /// In delay bins of the CRS, which are 2/3 of a sample at 1.92 MHz.
    pub(crate) timing: i64,
    /// In 2⁻³² of a turn per sample at 1.92 MHz.
    pub(crate) frequency: i64,
}

impl Tracking {
    /// How many samples later the next subframe starts.
    pub fn delay(self, size: FftSize) -> i64 {
        (2 * self.timing * size.oversampling() as i64 + 1).div_euclid(3)
    }

    /// What to add to the NCO's phase step.
    pub fn phase_step(self, size: FftSize) -> i64 {
        self.frequency.div_euclid(size.oversampling() as i64)
    }
}

/// Running means over the pilots of the subframes so far.
#[derive(Clone, Debug)]
pub(crate) struct ChannelStatistics {
    /// The cell and the subcarriers that they were measured on.
    pub(crate) source: (Cell, Range<usize>),
    pub(crate) subframes: u32,
    /// The AGC's gain at their last update.
    pub(crate) gain: i32,
    /// The power delay profile.
    pub(crate) power: [f64; DELAY_BINS],
    /// The same for the channel's change over one slot, once a subframe has had two slots.
    pub(crate) change: Option<[f64; DELAY_BINS]>,
}

/// What follows from the statistics, and selects the filters.
#[derive(Clone, Debug)]
pub(crate) struct MeasuredChannel {
    /// The delay bins that hold its paths, counted from the receiver's timing.
    pub(crate) delays: Range<i64>,
    /// Whether they stand out from the noise.
    pub(crate) is_present: bool,
    pub(crate) doppler_class: usize,
    /// The SNR of a pilot is under 2 to this power, and at least half that.
    pub(crate) snr_exponent: i32,
    pub(crate) noise: f64,
}

/// The second slot's CRS rows of the previous subframe, filtered over frequency.
#[derive(Clone, Debug)]
pub(crate) struct PilotHistory {
    /// The cell, the subframe number and the AGC's gain with which they can be used.
    pub(crate) valid_for: (Cell, usize, i32),
    /// By port, and then by antenna.
    pub(crate) links: Vec<Signal>,
}
