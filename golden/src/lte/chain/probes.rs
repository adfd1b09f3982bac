//! SQNR probes, and taps that record the chain's signals.

use crate::fixed::Signal;

/// Measures a fixed-point stage's error against its float twin on the same inputs.
#[derive(Clone, Copy, Debug, Default)]
pub struct SqnrProbe {
    signal_energy: f64,
    error_energy: f64,
    quantised: u64,
    saturated: u64,
}

impl SqnrProbe {
    /// Accumulates one output of both twins, and the counts of quantised and of saturated values.
    pub(super) fn add(
        &mut self,
        fixed: &Signal,
        float: &Signal,
        (quantised, saturated): (u64, u64),
    ) {
        let limit = fixed.codes().map_or(f64::MAX, |(_, format)| format.value(format.max()));
        for (fixed, float) in fixed.reals().into_iter().zip(float.reals()) {
            let float = float.clamp(-limit, limit);
            self.signal_energy += float * float;
            self.error_energy += (fixed - float).powi(2);
        }
        self.quantised += quantised;
        self.saturated += saturated;
    }

    /// The signal-to-quantisation-noise ratio (SQNR) of the stage's output; infinite if it is
    /// exact. The twin's output is clipped to the same range, so output clipping shows only in
    /// `saturation`.
    pub fn sqnr_db(&self) -> f64 {
        if self.error_energy == 0.0 {
            f64::INFINITY
        } else {
            10.0 * (self.signal_energy / self.error_energy).log10()
        }
    }

    /// The fraction of the stage's quantised values that saturated.
    pub fn saturation(&self) -> f64 {
        self.saturated as f64 / self.quantised.max(1) as f64
    }
}

/// A recorded signal.
#[derive(Clone, Debug, PartialEq)]
pub enum Tap {
    /// Hard bits.
    Bits(Vec<bool>),
    /// Real or complex values.
    Values(Signal),
}
