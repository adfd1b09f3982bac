//! An array and its calibration as a scenario states them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

settings! {
    /// A base station's array, its OFDM signal, and how it is calibrated.
    ArraySettings {
        /// Its antennas, unless their gains are given. Without it, 8 for beamforming and 40 for reciprocity.
        antennas: Option<usize> = None,
        /// How it is calibrated. Without it, ideal with `gains_file`, and otherwise test-device.
        calibration: Option<Calibration> = None,
        /// The subcarriers, 15 kHz apart: an even number.
        subcarriers: usize = 1200,
        /// The symbols of comb pilots that a calibration has in each direction.
        pilot_symbols: usize = 100,
        /// The SNR of a pilot. Without it, `snr_db`.
        pilot_snr_db: Option<f64> = None,
        /// An estimate is averaged over so many subcarriers to each side.
        average_subcarriers: usize = 0,
        /// The time from the calibration to its use. A test device calibrates anew.
        age_s: f64 = 0.0,
        /// For beamforming: each chain's gain, in place of that which `impairments` draws.
        gains_db: Vec<f64> = Vec::new(),
        /// And its phase.
        phases_deg: Vec<f64> = Vec::new(),
        /// Or a table with the columns gain_db and phase_deg, or re and im; and antenna and
        /// subcarrier, if it has several rows for each antenna.
        gains_file: Option<String> = None,
        /// For beamforming: the wavelengths between neighbours in the line.
        spacing: f64 = 0.5,
        /// Where the beam should point, from broadside.
        steer_deg: f64 = 0.0,
        /// Dolph-Chebyshev weights, whose side lobes lie so far down. Without it, uniform ones.
        taper_db: Option<f64> = None,
        /// The bits of each part of a coefficient, in the tables and in the pattern.
        coefficient_bits: u32 = 16,
        /// For reciprocity: the users, with one antenna each.
        users: usize = 8,
        /// Whether each divides by the gain with which its own symbols arrive.
        users_equalise: bool = false,
        /// A precise chain's gain is uniform within so many dB to each side.
        precise_db: f64 = 0.05,
        /// And its phase.
        precise_deg: f64 = 0.5,
    }
}

choices! {
    /// A way to calibrate.
    Calibration {
        /// None.
        None,
        /// For reciprocity: pilots go both ways between the first antenna and each other one.
        Relative,
        /// The same, with a precise first chain.
        Optimised,
        /// A precise device outside the array measures the pilots, and for reciprocity sends some.
        TestDevice,
        /// The gains are known.
        Ideal,
    }
}

/// One antenna's rows of `array.gains_file`: a subcarrier, dB and degrees.
pub type MeasuredGain = Vec<[f64; 3]>;
