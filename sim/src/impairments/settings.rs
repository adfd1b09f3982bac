//! The scenario keys of RF impairments. The doc comments are the descriptions in the JSON Schema.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::link::check::{Refusal, within};
use crate::units::decibels;

settings! {
    /// RF impairments of direct-conversion transceivers. In beamforming and reciprocity, both
    /// tables describe the array.
    ImpairmentSettings {
        /// The impairments of the transmit chains.
        transmitter: ChainSettings = ChainSettings::default(),
        /// The impairments of the receive chains.
        receiver: ChainSettings = ChainSettings::default(),
        /// A factor on all impairments, for sweeping their level.
        scale: f64 = 1.0,
    }
}

settings! {
    /// The impairments of the RF chains at one end. The chains share an oscillator, and each has
    /// its own gain.
    ChainSettings {
        /// The I/Q gain imbalance: the gain of Q relative to I, in dB.
        iq_gain_db: f64 = 0.0,
        /// The I/Q phase imbalance: the deviation from quadrature, in degrees.
        iq_phase_deg: f64 = 0.0,
        /// The power of the DC offset relative to the signal, in dB. Default: no DC offset.
        dc_db: Option<f64> = None,
        /// The carrier frequency offset (CFO) in Hz, positive if this end's oscillator is too high.
        carrier_hz: f64 = 0.0,
        /// The sampling frequency offset in ppm, positive if the clock is too fast. The timing
        /// error restarts at zero in each subframe.
        sampling_ppm: f64 = 0.0,
        /// Each chain's gain error is uniform within ± this many dB.
        gain_db: f64 = 0.0,
        /// Each chain's phase error is uniform within ± this many degrees.
        phase_deg: f64 = 0.0,
        /// The number of equally spaced frequencies at which the gain and phase errors are drawn.
        /// They are interpolated linearly in between. With 1 they are flat.
        knots: usize = 1,
        /// Each chain's gain drifts at a rate that is uniform within ± this many dB per second.
        drift_db_per_s: f64 = 0.0,
        /// Each chain's phase drifts at a rate that is uniform within ± this many degrees per
        /// second.
        drift_deg_per_s: f64 = 0.0,
    }
}

impl ImpairmentSettings {
    pub(crate) fn has_any(&self) -> bool {
        self.transmitter != ChainSettings::default() || self.receiver != ChainSettings::default()
    }

    pub(crate) fn check(&self) -> Result<(), Refusal> {
        within("impairments.scale", self.scale, 0.0..=2.0)?;
        for (end, it) in [("transmitter", &self.transmitter), ("receiver", &self.receiver)] {
            for (key, value, range) in [
                ("iq_gain_db", it.iq_gain_db, -6.0..=6.0),
                ("iq_phase_deg", it.iq_phase_deg, -30.0..=30.0),
                ("dc_db", it.dc_db.unwrap_or(0.0), -120.0..=10.0),
                ("carrier_hz", it.carrier_hz, -7500.0..=7500.0),
                ("sampling_ppm", it.sampling_ppm, -200.0..=200.0),
                ("gain_db", it.gain_db, 0.0..=10.0),
                ("phase_deg", it.phase_deg, 0.0..=180.0),
                ("knots", it.knots as f64, 1.0..=16.0),
                ("drift_db_per_s", it.drift_db_per_s, 0.0..=100.0),
                ("drift_deg_per_s", it.drift_deg_per_s, 0.0..=1e4),
            ] {
                within(&format!("impairments.{end}.{key}"), value, range)?;
            }
        }
        Ok(())
    }
}

impl ChainSettings {
    pub(super) fn scaled(&self, scale: f64) -> Self {
        Self {
            iq_gain_db: scale * self.iq_gain_db,
            iq_phase_deg: scale * self.iq_phase_deg,
            dc_db: self.dc_db.map(|db| db + 2.0 * decibels(scale)),
            carrier_hz: scale * self.carrier_hz,
            sampling_ppm: scale * self.sampling_ppm,
            gain_db: scale * self.gain_db,
            phase_deg: scale * self.phase_deg,
            knots: self.knots,
            drift_db_per_s: scale * self.drift_db_per_s,
            drift_deg_per_s: scale * self.drift_deg_per_s,
        }
    }
}
