//! Conversions and constants that every study uses.

/// The width of a resource block.
pub(crate) const BLOCK_HZ: f64 = 180e3;
/// A UE may skip decoding a block of a higher code rate, TS 36.213 §7.1.7.
pub const HIGHEST_RATE: f64 = 0.93;

/// Converts dB to a power ratio.
pub fn linear(decibels: f64) -> f64 {
    10f64.powf(decibels / 10.0)
}

/// Converts dB to an amplitude ratio.
pub(crate) fn amplitude(decibels: f64) -> f64 {
    10f64.powf(decibels / 20.0)
}

/// A ratio of powers in dB.
pub fn decibels(power: f64) -> f64 {
    10.0 * power.log10()
}

/// The channel bandwidth in MHz of `prbs` PRBs, guard bands included.
pub fn megahertz(prbs: usize) -> f64 {
    if prbs == 6 { 1.4 } else { prbs as f64 / 5.0 }
}
