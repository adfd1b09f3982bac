//! Channel quality, TS 36.213 §7.2.3: the best format that the symbols' mutual information allows.

use std::f64::consts::{LN_2, TAU};
use std::sync::LazyLock;

use bittrue_golden::downlink::{McsTable, Modulation};

pub(super) const BEST: usize = 15;

/// Tables 7.2.3-1 and 7.2.3-2: for CQI 1 to 15, the bits of a symbol and the code rate times 1024.
#[rustfmt::skip]
const TABLES: [[(usize, u32); BEST]; 2] = [
    [
        (2, 78), (2, 120), (2, 193), (2, 308), (2, 449), (2, 602), (4, 378), (4, 490),
        (4, 616), (6, 466), (6, 567), (6, 666), (6, 772), (6, 873), (6, 948),
    ],
    [
        (2, 78), (2, 193), (2, 449), (4, 378), (4, 490), (4, 616), (6, 466), (6, 567),
        (6, 666), (6, 772), (6, 873), (8, 711), (8, 797), (8, 885), (8, 948),
    ],
];

/// The capacities are kept for each whole dB in this range.
const LOWEST_DB: i32 = -30;
const HIGHEST_DB: i32 = 40;

/// What a CQI stands for.
#[derive(Clone, Copy)]
pub(super) struct Quality {
    pub(super) modulation: Modulation,
    /// Information bits a symbol.
    pub(super) efficiency: f64,
}

impl Quality {
    /// CQI 0, out of range, is served as CQI 1.
    pub(super) fn of(table: McsTable, cqi: usize) -> Self {
        let (bits, rate) = TABLES[usize::from(table == McsTable::Qam256)][cqi.max(1) - 1];
        let modulation = Modulation::new(bits).expect("the tables have LTE's modulations");
        Self { modulation, efficiency: bits as f64 * f64::from(rate) / 1024.0 }
    }
}

/// The highest CQI whose efficiency symbols with these SINRs in dB can carry.
pub(super) fn highest(table: McsTable, sinrs_db: &[f64]) -> usize {
    let means = [2, 4, 6, 8].map(|bits| {
        sinrs_db.iter().map(|&db| capacity(bits, db)).sum::<f64>() / sinrs_db.len() as f64
    });
    let is_carried = |&cqi: &usize| {
        let quality = Quality::of(table, cqi);
        quality.efficiency <= means[quality.modulation.bits() / 2 - 1]
    };
    (1..=BEST).rfind(is_carried).unwrap_or(0)
}

/// The bit-interleaved capacity of Gray-coded QAM with `bits` bits, in bits a symbol.
fn capacity(bits: usize, snr_db: f64) -> f64 {
    static CAPACITIES: LazyLock<[Vec<f64>; 4]> = LazyLock::new(|| {
        [1, 2, 3, 4].map(|bits| {
            (LOWEST_DB..=HIGHEST_DB).map(|db| 2.0 * axis_capacity(bits, db.into())).collect()
        })
    });
    let table = &CAPACITIES[bits / 2 - 1];
    let place = (snr_db - f64::from(LOWEST_DB)).max(0.0).min(table.len() as f64 - 1.001);
    table[place as usize] + place.fract() * (table[place as usize + 1] - table[place as usize])
}

/// That of one axis with `bits` bits, by integration over the noise.
fn axis_capacity(bits: usize, snr_db: f64) -> f64 {
    const STEP: f64 = 0.25;
    let count: usize = 1 << bits;
    // Between neighbouring levels, in deviations of the noise.
    let gap = (12.0 * 10f64.powf(snr_db / 10.0) / (count * count - 1) as f64).sqrt();
    let gray = |level: usize| level ^ level >> 1;
    let mut doubt = 0.0;
    for (sent, noise) in
        (0..count).flat_map(|sent| (-20..=20).map(move |n| (sent, STEP * f64::from(n))))
    {
        let density =
            |level: usize| (-(noise + gap * (sent as f64 - level as f64)).powi(2) / 2.0).exp();
        let densities: Vec<_> = (0..count).map(density).collect();
        let all: f64 = densities.iter().sum();
        for bit in 0..bits {
            let agreeing = (0..count).filter(|&level| (gray(level) ^ gray(sent)) >> bit & 1 == 0);
            doubt +=
                densities[sent] * (all / agreeing.map(|level| densities[level]).sum::<f64>()).ln();
        }
    }
    bits as f64 - doubt * STEP / TAU.sqrt() / count as f64 / LN_2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn capacity_meets_the_known_limits() {
        // Binary signals carry half a bit at an Eb/N0 of 0.187 dB.
        assert!((capacity(2, 0.187) - 1.0).abs() < 0.003);
        assert!((capacity(2, -20.0) - 1.01f64.log2()).abs() < 1e-4);
        for bits in [2, 4, 6, 8] {
            assert!((capacity(bits, 39.0) - bits as f64).abs() < 1e-3);
            assert!(capacity(bits, 10.0) < 11f64.log2());
        }
    }
}
