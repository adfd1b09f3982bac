//! The BICM capacity of Gray-coded QAM, in bits per symbol.

use std::f64::consts::{LN_2, TAU};
use std::sync::LazyLock;

use crate::units::linear;

/// The capacities are kept for each whole dB in this range.
const LOWEST_DB: i32 = -30;
const HIGHEST_DB: i32 = 40;

static CAPACITIES: LazyLock<[Vec<f64>; 4]> = LazyLock::new(|| {
    [1, 2, 3, 4].map(|bits| {
        (LOWEST_DB..=HIGHEST_DB).map(|db| 2.0 * axis_capacity(bits, db.into())).collect()
    })
});

/// The capacity of QAM with `bits` bits per symbol.
pub(crate) fn capacity(bits: usize, snr_db: f64) -> f64 {
    let table = &CAPACITIES[bits / 2 - 1];
    let place = (snr_db - f64::from(LOWEST_DB)).max(0.0).min(table.len() as f64 - 1.001);
    let below = place as usize;
    table[below] + (place - below as f64) * (table[below + 1] - table[below])
}

/// The inverse of `capacity`: the SNR in dB.
pub(crate) fn snr_db_for(bits: usize, capacity: f64) -> f64 {
    // Nearer to the top, the table is too flat to invert.
    let (table, wanted) = (&CAPACITIES[bits / 2 - 1], capacity.min(bits as f64 - 1e-3));
    let above = table.partition_point(|&it| it < wanted).clamp(1, table.len() - 1);
    f64::from(LOWEST_DB) + above as f64
        - (table[above] - wanted) / (table[above] - table[above - 1])
}

/// The capacity of one axis (PAM) with `bits` bits, by numerical integration over the noise.
fn axis_capacity(bits: usize, snr_db: f64) -> f64 {
    const STEP: f64 = 0.25;
    let count: usize = 1 << bits;
    // The distance between adjacent levels, in units of the noise's σ.
    let gap = (12.0 * linear(snr_db) / (count * count - 1) as f64).sqrt();
    let gray = |level: usize| level ^ level >> 1;
    let mut equivocation = 0.0;
    for (sent, noise) in
        (0..count).flat_map(|sent| (-20..=20).map(move |n| (sent, STEP * f64::from(n))))
    {
        let density =
            |level: usize| (-(noise + gap * (sent as f64 - level as f64)).powi(2) / 2.0).exp();
        let densities: Vec<_> = (0..count).map(density).collect();
        let all: f64 = densities.iter().sum();
        for bit in 0..bits {
            let agreeing = (0..count).filter(|&level| (gray(level) ^ gray(sent)) >> bit & 1 == 0);
            equivocation +=
                densities[sent] * (all / agreeing.map(|level| densities[level]).sum::<f64>()).ln();
        }
    }
    bits as f64 - equivocation * STEP / TAU.sqrt() / count as f64 / LN_2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn capacity_meets_the_known_limits() {
        // BPSK reaches a capacity of half a bit at an Eb/N0 of 0.187 dB.
        assert!((capacity(2, 0.187) - 1.0).abs() < 0.003);
        assert!((capacity(2, -20.0) - 1.01f64.log2()).abs() < 1e-4);
        for bits in [2, 4, 6, 8] {
            assert!((capacity(bits, 39.0) - bits as f64).abs() < 1e-3);
            assert!(capacity(bits, 10.0) < 11f64.log2());
            assert!((snr_db_for(bits, capacity(bits, 4.3)) - 4.3).abs() < 1e-9);
        }
    }
}
