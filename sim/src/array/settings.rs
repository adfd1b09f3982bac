//! The scenario keys of an antenna array. The doc comments are the descriptions in the JSON Schema.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

settings! {
    /// An eNodeB's antenna array, its OFDM signal, and its calibration.
    ArraySettings {
        /// The number of antennas. Default: the number of gains given, or else 8 for beamforming
        /// and 40 for reciprocity.
        antennas: Option<usize> = None,
        /// The calibration method. Default: ideal with `gains_file`, and otherwise test-device.
        calibration: Option<Calibration> = None,
        /// The number of subcarriers, 15 kHz apart. It must be even.
        subcarriers: usize = 1200,
        /// The OFDM symbols of comb pilots that a calibration uses in each direction.
        pilot_symbols: usize = 100,
        /// The SNR of the pilots, in dB. Default: `snr_db`.
        pilot_snr_db: Option<f64> = None,
        /// Channel estimates are averaged over this many subcarriers on each side.
        average_subcarriers: usize = 0,
        /// The time from the calibration to its use, in seconds. For reciprocity, a test device
        /// recalibrates at the time of use.
        age_s: f64 = 0.0,
        /// For beamforming: the gain of each RF chain in dB, in place of the random one from
        /// `impairments`.
        gains_db: Vec<f64> = Vec::new(),
        /// For beamforming: the phase of each RF chain, in degrees.
        phases_deg: Vec<f64> = Vec::new(),
        /// For beamforming: a table of measured gains, with the columns gain_db and phase_deg, or
        /// re and im. With several rows per antenna, it also has the columns antenna and
        /// subcarrier.
        gains_file: Option<String> = None,
        /// For beamforming: the element spacing of the uniform linear array, in wavelengths.
        spacing: f64 = 0.5,
        /// The steering angle from broadside, in degrees.
        steer_deg: f64 = 0.0,
        /// Applies a Dolph-Chebyshev taper with side lobes this many dB below the main lobe.
        /// Default: uniform weights.
        taper_db: Option<f64> = None,
        /// The word length of a coefficient's real and imaginary parts, in the exported tables and
        /// in the pattern.
        coefficient_bits: u32 = 16,
        /// For reciprocity: the number of single-antenna UEs.
        users: usize = 8,
        /// Whether each UE equalises, by dividing by the true effective gain of its own symbols.
        users_equalise: bool = false,
        /// The gain error of a precise reference chain is uniform within ± this many dB.
        precise_db: f64 = 0.05,
        /// The phase error of a precise reference chain is uniform within ± this many degrees.
        precise_deg: f64 = 0.5,
    }
}

choices! {
    /// The calibration method.
    Calibration {
        /// No calibration.
        None,
        /// For reciprocity: the first antenna is the reference, and exchanges pilots with each
        /// other antenna.
        Relative,
        /// Like relative, but the reference antenna has a precise RF chain.
        Optimised,
        /// A precise external device measures the array's pilots. For reciprocity it also transmits
        /// pilots.
        TestDevice,
        /// The gains are known exactly.
        Ideal,
    }
}

/// One antenna's rows of `array.gains_file`: subcarrier, gain in dB, and phase in degrees.
pub type MeasuredGain = Vec<[f64; 3]>;
