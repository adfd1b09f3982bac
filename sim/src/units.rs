//! Conversions and constants that every study uses.

/// The width of a resource block.
pub(crate) const BLOCK_HZ: f64 = 180e3;
/// A terminal may skip a block of a higher code rate, TS 36.213 §7.1.7.
pub const HIGHEST_RATE: f64 = 0.93;

/// The ratio of powers that so many dB are.
pub fn linear(decibels: f64) -> f64 {
    10f64.powf(decibels / 10.0)
}

/// The ratio of amplitudes that they are.
pub(crate) fn amplitude(decibels: f64) -> f64 {
    10f64.powf(decibels / 20.0)
}

/// A ratio of powers in dB.
pub fn decibels(power: f64) -> f64 {
    10.0 * power.log10()
}

/// The bandwidth of a channel of so many resource blocks, guard bands included.
pub fn megahertz(prbs: usize) -> f64 {
    if prbs == 6 { 1.4 } else { prbs as f64 / 5.0 }
}
