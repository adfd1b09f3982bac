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
}

/// Kronecker correlation of linear arrays, TS 36.101 §B.2.3.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Correlation {
    /// None.
    Low,
    /// 0.3 at the base, 0.9 at the terminal.
    Medium,
    /// 0.9 at both.
    High,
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
