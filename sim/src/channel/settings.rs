//! The channel settings of a scenario. The doc comments go into the JSON Schema.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The propagation channel from each cell to the UE.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ChannelSettings {
    /// The channel model.
    pub model: Model,
    /// The maximum Doppler shift in Hz. Default: 5 Hz, or 750 Hz for hst.
    pub doppler_hz: Option<f64>,
    /// The correlation between antennas, for the models with Rayleigh taps.
    pub correlation: Correlation,
    /// For the cross-polar correlations: the UE's angle from the eNodeB array's broadside, in
    /// degrees.
    pub bearing_deg: f64,
    /// The receiver's timing reference, which is given and not estimated.
    pub timing: Timing,
    /// For scm: the eNodeB's antenna spacing in wavelengths. The UE's is 0.5.
    pub antenna_spacing: f64,
    /// Whether the channel is applied to time-domain samples or per subcarrier.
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
    /// Pedestrian B, ITU-R M.1225.
    PedB,
    /// Vehicular A, ITU-R M.1225.
    VehA,
    /// Vehicular B, ITU-R M.1225.
    VehB,
    /// High-speed train (HST), TS 36.101 §B.3.
    Hst,
    /// The urban macro scenario of the spatial channel model (SCM), TR 25.996.
    Scm,
    /// Six clusters of three Rayleigh taps over 4.625 µs, in place of TR 25.814's SCM-B.
    UrbanMacro,
    /// Twenty Rayleigh taps of equal power, one sample at 7.68 MHz apart.
    EqualTaps,
}

/// Kronecker correlation of arrays, TS 36.101 §B.2.3.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Correlation {
    /// Uncorrelated antennas.
    Low,
    /// 0.3 at the eNodeB and 0.9 at the UE.
    Medium,
    /// 0.9 at both ends.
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
    /// At the mean path delay, but at most 0.6 µs after the first path. The FFT window starts 1.04
    /// µs early.
    MeanDelay,
    /// At the first path. The FFT window starts at the end of the CP.
    FirstPath,
}

/// Where a channel is applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Domain {
    /// Per subcarrier if ISI and ICI are negligible and no receiver is fixed-point; otherwise in
    /// the time domain.
    Auto,
    /// On time-domain samples, which includes the ADC, the FFT, ISI and ICI.
    Time,
    /// Per subcarrier, without ADC, FFT, ISI or ICI.
    Frequency,
}
