//! Channel quality, TS 36.213 §7.2.3: the best format that the symbols' mutual information allows.

use bittrue_golden::downlink::{McsTable, Modulation};

use crate::capacity::capacity;

pub(crate) const BEST: usize = 15;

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

/// The modulation and spectral efficiency of a CQI.
#[derive(Clone, Copy)]
pub(crate) struct Quality {
    pub(crate) modulation: Modulation,
    /// Information bits per symbol.
    pub(crate) efficiency: f64,
}

impl Quality {
    /// CQI 0, out of range, is served as CQI 1.
    pub(crate) fn of(table: McsTable, cqi: usize) -> Self {
        let (bits, rate) = TABLES[usize::from(table == McsTable::Qam256)][cqi.max(1) - 1];
        let modulation = Modulation::new(bits).expect("the tables have LTE's modulations");
        Self { modulation, efficiency: bits as f64 * f64::from(rate) / 1024.0 }
    }
}

/// The highest CQI whose efficiency does not exceed the mean BICM capacity at these SINRs.
pub(crate) fn highest(table: McsTable, sinrs_db: &[f64]) -> usize {
    let means = [2, 4, 6, 8].map(|bits| {
        sinrs_db.iter().map(|&db| capacity(bits, db)).sum::<f64>() / sinrs_db.len() as f64
    });
    let is_carried = |&cqi: &usize| {
        let quality = Quality::of(table, cqi);
        quality.efficiency <= means[quality.modulation.bits() / 2 - 1]
    };
    (1..=BEST).rfind(is_carried).unwrap_or(0)
}
