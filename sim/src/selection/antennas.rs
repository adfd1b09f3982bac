//! The antenna subset searches: exhaustive, per sector, and greedy.

use bittrue_golden::downlink::Complex64;
use itertools::Itertools;

use super::criteria::r_diagonal_squared;
use super::settings::AntennaSearch;
use super::subband::{Subband, best};

impl AntennaSearch {
    /// The candidate subsets of `count` antennas.
    pub(super) fn sets(
        self,
        subband: &Subband,
        count: usize,
        sector_antennas: usize,
    ) -> Vec<Vec<usize>> {
        let sectors = || {
            sector_quotas(subband, count, sector_antennas)
                .into_iter()
                .map(|(antennas, share)| antennas.into_iter().combinations(share))
        };
        match self {
            Self::Full => (0..subband.gains.ncols()).combinations(count).collect(),
            Self::Saj => sectors().multi_cartesian_product().map(|parts| parts.concat()).collect(),
            Self::Sai => vec![
                sectors().flat_map(|sets| best(sets, |set| subband.subset_metric(set))).collect(),
            ],
            Self::MaxP | Self::MinC | Self::MaxA => vec![self.greedy(subband, count)],
        }
    }

    fn greedy(self, subband: &Subband, count: usize) -> Vec<usize> {
        let pair = |a: usize, b: usize| -> f64 {
            let columns = subband
                .column(a)
                .chunks(subband.receive)
                .zip(subband.column(b).chunks(subband.receive));
            let of_subcarrier = |(a, b): (&[_], &[_])| {
                let (powers, cross) = (
                    power(a) * power(b),
                    a.iter().zip(b).map(|(a, b)| a.conj() * b).sum::<Complex64>().norm_sqr(),
                );
                if self == Self::MinC {
                    -(cross / powers).sqrt()
                } else {
                    (powers - cross).max(0.0).sqrt()
                }
            };
            columns.map(of_subcarrier).sum()
        };
        let mut chosen = Vec::new();
        for _ in 0..count {
            let metric = |&antenna: &usize| match self == Self::MaxP || chosen.is_empty() {
                true => power(subband.column(antenna)),
                false => chosen.iter().map(|&other| pair(antenna, other)).sum(),
            };
            chosen.push(best((0..subband.gains.ncols()).filter(|it| !chosen.contains(it)), metric));
        }
        // The antenna index that is fed back (AMI) identifies a set, so the ports are in antenna
        // order.
        chosen.sort_unstable();
        chosen
    }

    /// The flops per subcarrier of a greedy search for `count` of `all` antennas (Liao, Table
    /// 4-10).
    pub(super) fn flops(self, count: usize, all: usize, receive: usize) -> f64 {
        let [t, n, m] = [count, all, receive].map(|it| it as f64);
        match self {
            Self::Full | Self::Saj | Self::Sai => 0.0,
            Self::MaxP => n * m,
            Self::MinC => (n - (t - 1.0) / 2.0) * t * m + t + 2.0 * (t - 1.0) * n - t * t,
            Self::MaxA => {
                ((2.0 * t - 1.0) * n + (1.0 - t) * t) * m + 2.0 * (t - 1.0) * n + (1.0 - t) * t
            }
        }
    }
}

fn power(column: &[Complex64]) -> f64 {
    column.iter().map(Complex64::norm_sqr).sum()
}

/// Allots the `count` antennas to the sectors by the largest diagonal entries of R in their QR
/// decompositions. Returns the antennas and the quota of each sector that gets any.
fn sector_quotas(
    subband: &Subband,
    count: usize,
    sector_antennas: usize,
) -> Vec<(Vec<usize>, usize)> {
    let sectors: Vec<_> = (0..subband.gains.ncols())
        .step_by(sector_antennas)
        .map(|first| Vec::from_iter(first..first + sector_antennas))
        .collect();
    let (order, mut entries) =
        (Vec::from_iter(0..sector_antennas.min(subband.receive)), Vec::new());
    for (sector, antennas) in sectors.iter().enumerate() {
        let diagonals: Vec<_> = (0..subband.subcarriers())
            .map(|k| r_diagonal_squared(&subband.gram(k, antennas), &order))
            .collect();
        entries
            .extend(order.iter().map(|&n| (diagonals.iter().map(|it| it[n]).sum::<f64>(), sector)));
    }
    entries.sort_by(|a, b| b.0.total_cmp(&a.0));
    let share = |sector: usize| entries[..count].iter().filter(|entry| entry.1 == sector).count();
    sectors
        .into_iter()
        .enumerate()
        .map(|(sector, antennas)| (antennas, share(sector)))
        .filter(|it| it.1 > 0)
        .collect()
}
