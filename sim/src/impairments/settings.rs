//! Radio impairments as a scenario states them. The comments are the descriptions in the JSON Schema.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::link::check::{Refusal, within};
use crate::units::decibels;

settings! {
    /// The faults of direct-conversion radios. In beamforming and reciprocity, both are the array's.
    ImpairmentSettings {
        /// Those of each chain that sends.
        transmitter: ChainSettings = ChainSettings::default(),
        /// Those of each chain that receives.
        receiver: ChainSettings = ChainSettings::default(),
        /// Multiplies them all, to sweep their level.
        scale: f64 = 1.0,
    }
}

settings! {
    /// One end's chains. They share an oscillator, and each has a gain of its own.
    ChainSettings {
        /// The gain of Q over that of I.
        iq_gain_db: f64 = 0.0,
        /// How far they are from a right angle.
        iq_phase_deg: f64 = 0.0,
        /// A DC offset's power over the signal's.
        dc_db: Option<f64> = None,
        /// How much higher the carrier is.
        carrier_hz: f64 = 0.0,
        /// How much faster the converter's clock is. Each subframe starts on time.
        sampling_ppm: f64 = 0.0,
        /// A chain's gain is uniform within so many dB to each side.
        gain_db: f64 = 0.0,
        /// And its phase.
        phase_deg: f64 = 0.0,
        /// The frequencies, spread over the band, at which both are drawn. With 1 they are flat.
        knots: usize = 1,
        /// A chain's gain drifts at a rate that is uniform within this to each side.
        drift_db_per_s: f64 = 0.0,
        /// And its phase.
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
