//! How unlikely a correlation is in noise.

/// The score of a normalised correlation power, from 0 to 1, over so many complex `values`. In white
/// noise it is exponentially distributed, with a mean of 1.
pub(super) fn score(correlation: f64, values: usize) -> f64 {
    -(values as f64 - 1.0) * (1.0 - correlation).max(1e-9).ln()
}
