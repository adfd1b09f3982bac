//! The precoder search of each transmission scheme, for one subband.

use std::f64::consts::FRAC_1_SQRT_2;

use bittrue_golden::downlink::Complex64;
use bittrue_golden::downlink::blocks::{Matrix, codebook};
use itertools::Itertools;
use rand::seq::IndexedRandom;

use super::settings::{AntennaSearch, Scheme, SelectionSettings};
use super::subband::{Subband, best};
use crate::runner::TrialRng;

pub(super) const LAYERS: usize = 2;
/// The CQI and RI bits of a CSI report. The PMI and the antenna index (AMI) are added to them.
const CQI_AND_RI_BITS: u32 = 4 + 2;

/// The sectors of a site, with their transmission scheme and codebook.
#[derive(Debug)]
pub(super) struct Site {
    scheme: Scheme,
    search: AntennaSearch,
    pub(super) sectors: usize,
    /// The antennas per sector.
    pub(super) sector_antennas: usize,
    /// The antenna ports of one precoder.
    pub(super) ports: usize,
    /// The precoders, scaled so that the site's total transmit power is 1.
    precoders: Vec<Matrix>,
}

fn binomial(all: usize, count: usize) -> f64 {
    (0..count).fold(1.0, |product, n| product * (all - n) as f64 / (n + 1) as f64)
}

impl Site {
    pub(super) fn new(
        settings: &SelectionSettings,
        sectors: usize,
        sector_antennas: usize,
    ) -> Self {
        let (precoders, share) = match settings.scheme {
            Scheme::NjpA => (vec![Matrix::identity(LAYERS, LAYERS)], LAYERS),
            Scheme::NjpApj | Scheme::NjpApi => (codebook(settings.selected, LAYERS).concat(), 1),
            _ => (codebook(sector_antennas, LAYERS).concat(), sectors),
        };
        // The matrix U of TS 36.211 §6.3.4.2.2. The cyclic delay then swaps the layers on every
        // other RE.
        let mixing = match settings.cdd {
            true => Matrix::from_row_slice(
                2,
                2,
                &[1.0, 1.0, 1.0, -1.0].map(|it| Complex64::from(it * FRAC_1_SQRT_2)),
            ),
            false => Matrix::identity(LAYERS, LAYERS),
        };
        let precoders: Vec<_> =
            precoders.iter().map(|it| (it * &mixing).unscale((share as f64).sqrt())).collect();
        Self {
            scheme: settings.scheme,
            search: settings.antenna_search,
            sectors,
            sector_antennas,
            ports: precoders[0].nrows(),
            precoders,
        }
    }

    pub(super) fn selects(&self) -> bool {
        matches!(self.scheme, Scheme::NjpA | Scheme::NjpApj | Scheme::NjpApi)
    }

    fn sets(&self) -> f64 {
        binomial(self.sectors * self.sector_antennas, self.ports)
    }

    /// An upper bound on the candidates that are evaluated per subband.
    pub(super) fn max_candidates(&self) -> f64 {
        let (precoders, sets) = (
            self.precoders.len() as f64,
            if self.search == AntennaSearch::Full { self.sets() } else { self.sets().min(36.0) },
        );
        match self.scheme {
            Scheme::CjpPj => precoders.powi(self.sectors as i32),
            Scheme::NjpA | Scheme::NjpApj => sets * precoders,
            Scheme::NjpApi => sets + precoders,
            _ => precoders * self.sectors as f64,
        }
    }

    /// The feedback bits per subband (Liao, Tables 4-4 and 4-5).
    pub(super) fn feedback_bits(&self) -> u32 {
        let pmi = self.precoders.len().ilog2();
        match self.scheme {
            Scheme::NoComp => CQI_AND_RI_BITS + pmi,
            Scheme::CsCb => CQI_AND_RI_BITS + pmi * self.sectors as u32,
            Scheme::CjpPj | Scheme::CjpPi => (CQI_AND_RI_BITS + pmi) * self.sectors as u32,
            _ => CQI_AND_RI_BITS + pmi + self.sets().log2().ceil() as u32,
        }
    }

    /// The site's precoder, with a row per transmit antenna. The first two columns are the UE's
    /// layers, and each interfering sector adds two more.
    pub(super) fn precoder(&self, subband: &Subband, rng: &mut TrialRng) -> Matrix {
        let mut layers = vec![Complex64::ZERO; LAYERS * subband.gains.nrows()];
        let mut metric = |antennas: &[usize], precoder: &Matrix| {
            layers.fill(Complex64::ZERO);
            subband.add_beams(antennas, precoder, &mut layers);
            subband.metric(&layers)
        };
        let sectors: Vec<_> = (0..self.sectors)
            .map(|sector| {
                Vec::from_iter(sector * self.sector_antennas..(sector + 1) * self.sector_antennas)
            })
            .collect();
        let sets = if self.selects() {
            self.search.sets(subband, self.ports, self.sector_antennas)
        } else {
            Vec::new()
        };
        let mut alone =
            |antennas: &[usize]| best(&self.precoders, |precoder| metric(antennas, precoder));
        // Each part is a set of antennas, its precoder, and its first column.
        let parts: Vec<(&Vec<usize>, &Matrix, usize)> = match self.scheme {
            Scheme::NoComp | Scheme::CsCb => {
                let of_sector =
                    |(sector, antennas): (usize, &Vec<usize>)| match (sector, self.scheme) {
                        (0, _) => alone(antennas),
                        (_, Scheme::NoComp) => {
                            self.precoders.choose(rng).expect("no codebook is empty")
                        }
                        _ => best(&self.precoders, |&it| {
                            -(subband.gains.select_columns(antennas) * it).norm_squared()
                        }),
                    };
                itertools::izip!(
                    &sectors,
                    sectors.iter().enumerate().map(of_sector),
                    (0..).step_by(LAYERS)
                )
                .collect()
            }
            Scheme::CjpPi => {
                sectors.iter().map(|antennas| (antennas, alone(antennas), 0)).collect()
            }
            Scheme::CjpPj => sectors
                .iter()
                .zip(self.joint_search(subband, &sectors))
                .map(|(antennas, pmi)| (antennas, &self.precoders[pmi], 0))
                .collect(),
            Scheme::NjpApi => {
                let antennas = if let [only] = &sets[..] {
                    only
                } else {
                    best(&sets, |set| subband.subset_metric(set))
                };
                vec![(antennas, alone(antennas), 0)]
            }
            Scheme::NjpA | Scheme::NjpApj => {
                let (antennas, precoder) =
                    best(sets.iter().cartesian_product(&self.precoders), |(set, precoder)| {
                        metric(set, precoder)
                    });
                vec![(antennas, precoder, 0)]
            }
        };
        let mut whole =
            Matrix::zeros(self.sectors * self.sector_antennas, parts[parts.len() - 1].2 + LAYERS);
        for (antennas, precoder, column) in parts {
            for (&antenna, weights) in antennas.iter().zip(precoder.row_iter()) {
                whole.view_mut((antenna, column), (1, LAYERS)).copy_from(&weights);
            }
        }
        whole
    }

    /// The PMI of each sector, from an exhaustive search over all combinations.
    fn joint_search(&self, subband: &Subband, sectors: &[Vec<usize>]) -> Vec<usize> {
        let mut sum = vec![Complex64::ZERO; LAYERS * subband.gains.nrows()];
        let beams = |antennas: &Vec<usize>, precoder| {
            let mut layers = sum.clone();
            subband.add_beams(antennas, precoder, &mut layers);
            layers
        };
        let beams: Vec<Vec<_>> = sectors
            .iter()
            .map(|antennas| self.precoders.iter().map(|it| beams(antennas, it)).collect())
            .collect();
        best(sectors.iter().map(|_| 0..self.precoders.len()).multi_cartesian_product(), |pmis| {
            sum.fill(Complex64::ZERO);
            for (beams, &pmi) in beams.iter().zip(pmis) {
                sum.iter_mut().zip(&beams[pmi]).for_each(|(sum, beam)| *sum += beam);
            }
            subband.metric(&sum)
        })
    }
}
