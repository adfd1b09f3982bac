//! A channel as a scenario states it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The propagation from each cell to the terminal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ChannelSettings {
    /// The paths.
    pub model: Model,
    /// The greatest Doppler shift in Hz. Without it, 5 Hz, and 750 Hz for the train.
    pub doppler_hz: Option<f64>,
    /// The correlation between antennas, for the models with Rayleigh taps.
    pub correlation: Correlation,
    /// For cross-polar: the terminal's angle from the base's broadside, in degrees.
    pub bearing_deg: f64,
    /// Where the receiver's timing lies.
    pub timing: Timing,
    /// For scm: the wavelengths between the base's antennas. The terminal's are half of one apart.
    pub antenna_spacing: f64,
    /// Where the channel is applied.
    pub domain: Domain,
}

impl Default for ChannelSettings {
    fn default() -> Self {
        Self {
            model: Model::Awgn,
            doppler_hz: None,
            correlation: Correlation::Low,
            bearing_deg: 0.0,
            timing: Timing::MeanDelay,
            antenna_spacing: 0.5,
            domain: Domain::Auto,
        }
    }
}

/// A propagation model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Model {
    /// No fading: a constant matrix of full rank.
    Awgn,
    /// One Rayleigh tap.
    Rayleigh,
    /// Extended Pedestrian A, TS 36.101 §B.2.1.
    Epa,
    /// Extended Vehicular A.
    Eva,
    /// Extended Typical Urban.
    Etu,
    /// Pedestrian A, ITU-R M.1225.
    PedA,
    /// Pedestrian B.
    PedB,
    /// Vehicular A.
    VehA,
    /// Vehicular B.
    VehB,
    /// The high-speed train, TS 36.101 §B.3.
    Hst,
    /// The spatial channel model's urban macro cell, TR 25.996.
    Scm,
    /// Six clusters of three Rayleigh taps over 4.625 µs, in place of TR 25.814's SCM-B.
    UrbanMacro,
    /// Twenty equal Rayleigh taps, a sample of 7.68 MHz apart.
    EqualTaps,
}

/// Kronecker correlation of arrays, TS 36.101 §B.2.3.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Correlation {
    /// None.
    Low,
    /// 0.3 at the base, 0.9 at the terminal.
    Medium,
    /// 0.9 at both.
    High,
    /// Cross-polarised pairs, §B.2.3A: 0.9 along each array, 0.3 between the polarisations.
    /// At each end, the first half of the antennas has one polarisation and the second the other.
    CrossPolar,
    /// The same arrays, numbered pair by pair: antennas 0 and 1 are the first pair.
    CrossPolarInterleaved,
}

/// A receiver's timing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Timing {
    /// At the paths' mean delay, with an FFT window that opens 1.04 µs early.
    MeanDelay,
    /// At the first path, with a window that opens as the prefix ends.
    FirstPath,
}

/// Where a channel is applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Domain {
    /// Per subcarrier where that is valid and no receiver is fixed-point; otherwise in time.
    Auto,
    /// On samples, with the ADC and the FFT, and with interference between symbols and subcarriers.
    Time,
    /// Per subcarrier, with none of these.
    Frequency,
}
