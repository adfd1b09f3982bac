//! Published numbers that need no simulation. They are computed with the model's own blocks where
//! possible.

use std::f64::consts::{PI, TAU};

use bittrue_golden::downlink::blocks::{PRB, Segmentation, codebook};
use bittrue_golden::downlink::{
    Allocation, Bandwidth, Cell, CellId, Chain, CodewordFormat, Complex64, CsiRs, CyclicPrefix,
    McsTable, Pdsch, Ports, Scheme, Signal, Stages, Subframe,
};
use bittrue_golden::steps::{EstimateFromDmrs, Estimator};
use bittrue_golden::{Design, Error};
use bittrue_sim::link::Cooperation;
use bittrue_sim::link::cooperation::Problem;
use bittrue_sim::units::{HIGHEST_RATE, decibels};
use schemars::JsonSchema;
use serde::Deserialize;

const PRBS: usize = 50;
/// The transmission modes, each with its points that send a CRS of their own.
const LAYOUTS: [(usize, usize); 5] = [(6, 1), (8, 1), (9, 1), (10, 2), (10, 3)];

/// A list of values that need no simulation. Lists that depend on the antenna count give 2 antennas
/// and then 4.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Formula {
    /// The Shannon capacity in bit/s/Hz at 10 dB, less the CP overhead.
    Capacity,
    /// Each rank-1 precoder's peak gain in dBi, on a linear array with half-wavelength spacing.
    ArrayGains,
    /// The per cent of additions, and of multiplications, that greedy saves against exhaustive.
    OperationsSaved,
    /// 1024 times the code rate of MCS 4, 14 and 25 on 10 MHz, rounded up: in modes 6, 8 and 9, and in
    /// mode 10 with two and three cell identities.
    CodeRates,
    /// The highest MCS whose rate is at most 0.93, in modes 6, 8 and 9.
    HighestMcs,
    /// The result of linear DMRS interpolation for a gain of 1.94 with a 2 µs timing offset:
    /// between PRBs, and one and two subcarriers from a pilot.
    InterpolatedGains,
}

impl Formula {
    /// Each number, and what it is.
    pub(crate) fn values(self) -> Result<Vec<(String, f64)>, Error> {
        let mut values = Vec::new();
        for antennas in [2, 4] {
            let mut add = |what: String, value: f64| {
                values.push((format!("{antennas} antennas, {what}"), value))
            };
            match self {
                Self::Capacity => return Ok(vec![("10 dB".into(), 11f64.log2() * 14.0 / 15.0)]),
                Self::InterpolatedGains => return interpolated_gains(),
                Self::ArrayGains => {
                    for (pmi, precoder) in codebook(antennas, 1).concat().iter().enumerate() {
                        add(format!("PMI {pmi}"), peak_gain_db(precoder.as_slice()));
                    }
                }
                Self::OperationsSaved => {
                    let problem =
                        Problem { transmit: antennas, receive: 2, interferers: 2, prbs: 6 };
                    let [greedy, all] = [Cooperation::Greedy, Cooperation::Exhaustive]
                        .map(|it| problem.operations(it));
                    for (kind, name) in ["additions", "multiplications"].into_iter().enumerate() {
                        add(name.into(), 100.0 * (1.0 - greedy[kind] / all[kind]));
                    }
                }
                Self::CodeRates => {
                    for ((mode, cells), mcs) in
                        LAYOUTS.into_iter().flat_map(|it| [4, 14, 25].map(|mcs| (it, mcs)))
                    {
                        let rate = code_rate(antennas, (mode, cells), mcs)?;
                        add(format!("mode {mode}, {cells} CRS, MCS {mcs}"), (1024.0 * rate).ceil());
                    }
                }
                Self::HighestMcs => {
                    for &layout in &LAYOUTS[..3] {
                        let fits = |mcs: &usize| {
                            code_rate(antennas, layout, *mcs).is_ok_and(|rate| rate <= HIGHEST_RATE)
                        };
                        add(format!("mode {}", layout.0), (0..=28).rfind(fits).unwrap_or(0) as f64);
                    }
                }
            }
        }
        Ok(values)
    }
}

fn peak_gain_db(weights: &[Complex64]) -> f64 {
    let gain = |step: u32| {
        let turn = Complex64::cis(-PI * (f64::from(step) / 10.0).to_radians().cos());
        weights
            .iter()
            .zip(0..)
            .map(|(weight, n)| weight * turn.powi(n))
            .sum::<Complex64>()
            .norm_sqr()
    };
    decibels((0..=1800).map(gain).fold(0.0, f64::max))
}

/// Subframe 1 with two control symbols, and a PDSCH over the band.
fn transmission(antennas: usize, mode: usize, mcs: usize) -> Result<(Subframe, Pdsch), Error> {
    let ports = Ports::new(if mode < 9 { antennas } else { 1 })?;
    let plain = Subframe::new(
        Cell::new(CellId::new(0)?, Bandwidth::new(PRBS)?, CyclicPrefix::Normal, ports),
        0,
        1,
        2,
    )?;
    let subframe = if mode < 9 { plain } else { plain.with_csi_rs(CsiRs::new(0, antennas)?)? };
    let scheme = if mode == 6 {
        Scheme::Codebook { layers: 1, index: 0 }
    } else {
        Scheme::Dmrs { layers: 1, scrambling_id: false }
    };
    let codeword = CodewordFormat::from_mcs(McsTable::Qam64, mcs, PRBS, 1)?;
    Ok((subframe, Pdsch::new(1, Allocation::localised(0..PRBS), scheme, vec![codeword])))
}

/// With every CRC as information. Each further cell identity takes six elements of a resource block.
fn code_rate(antennas: usize, (mode, cells): (usize, usize), mcs: usize) -> Result<f64, Error> {
    let (subframe, pdsch) = transmission(antennas, mode, mcs)?;
    let (elements, codeword) =
        (pdsch.plan(&subframe)?.elements.len() - 6 * PRBS * (cells - 1), pdsch.codewords[0]);
    let bits: usize = Segmentation::new(codeword.tbs)?.sizes().map(|size| size.bits()).sum();
    Ok(bits as f64 / (elements * codeword.modulation.bits()) as f64)
}

fn interpolated_gains() -> Result<Vec<(String, f64)>, Error> {
    let (subframe, pdsch) = transmission(2, 9, 0)?;
    let (cell, plan) = (subframe.cell(), pdsch.plan(&subframe)?);
    let mut grid = vec![Complex64::ZERO; cell.elements()];
    for pilot in &plan.pilots()[0] {
        let turn = -TAU * 15e3 * 2e-6 * pilot.element.subcarrier as f64;
        grid[pilot.element.index(cell)] = pilot.value * Complex64::from_polar(1.94, turn);
    }
    let mut chain = Chain::new(&Design::default(), Stages::NONE);
    let gains = chain
        .run(EstimateFromDmrs {
            plan: &plan,
            grids: Signal::from_complex(grid),
            estimator: Estimator::Linear,
            bundle_prbs: 6,
        })?
        .channel()
        .complex();
    Ok([PRB, 2, 3].map(|k| (format!("subcarrier {k}"), gains[k].norm())).into())
}
