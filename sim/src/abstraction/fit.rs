//! Measures a receiver's link abstraction tables with the link-level simulator.

use std::sync::atomic::{AtomicU64, Ordering};

use bittrue_golden::{Design, Error};
use rayon::prelude::*;

use super::{MCS_COUNT, McsTables, Tables, Waterfall, efficiency, symbol_bits};
use crate::capacity::snr_db_for;
use crate::channel::{Domain, Model};
use crate::link::*;
use crate::runner::Monitor;
use crate::statistics::gaussian_tail;
use crate::units::{decibels, linear};

/// The progress steps: one per MCS, and one for the CRS canceller.
pub const STEPS: usize = MCS_COUNT + 1;
/// The cell bandwidth and the allocation, in PRBs, of each AWGN curve.
const SIZES: [[usize; 2]; 4] = [[6, 2], [6, 6], [15, 15], [50, 50]];
/// The channels to which β is fitted, each with the number of UE antennas.
const TRAINING: [(Model, usize); 3] = [(Model::PedB, 1), (Model::PedB, 2), (Model::Epa, 1)];
/// The drops of the bisection that locates a waterfall.
const BISECTION_STEPS: u64 = 8;
/// Later drops cycle through these offsets from the waterfall's midpoint, in units of its σ.
const PROBES: [f64; 4] = [-1.0, 1.0, 0.0, 1.6];
const CRS_LEVELS_DB: [f64; 5] = [-6.0, 0.0, 6.0, 12.0, 18.0];

/// The receiver to measure, and the sample size.
pub struct Calibration {
    /// The receiver's word lengths and decoder iterations.
    pub design: Design,
    /// Fixed or floating point.
    pub arithmetic: ArithmeticName,
    /// The decoding algorithm, in floating point.
    pub decoder: DecoderName,
    /// The transport blocks per AWGN curve. The fit of β uses half as many drops on each fading
    /// channel.
    pub blocks: u64,
    /// The seed of the noise and the channels.
    pub seed: u64,
}

/// The argument in `range` that minimises `cost`, by a grid search that is refined around the best
/// point.
fn argmin(mut range: [f64; 2], cost: impl Fn(f64) -> f64) -> f64 {
    let ([lowest, highest], mut best) = (range, 0.0);
    for _ in 0..5 {
        let step = (range[1] - range[0]) / 10.0;
        let costs = (0..=10).map(|n| range[0] + f64::from(n) * step).map(|x| (cost(x), x));
        best = costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(best, |it| it.1);
        range = [(best - step).max(lowest), (best + step).min(highest)];
    }
    best
}

/// The negative log-likelihood of `wrong` block errors in `all` blocks at this BLER. Either
/// outcome has a probability of at least `floor`, so that outliers cannot dominate the fit.
fn negative_log_likelihood([wrong, all]: [u32; 2], bler: f64, floor: f64) -> f64 {
    let bler = floor + (1.0 - 2.0 * floor) * bler;
    -f64::from(wrong) * bler.ln() - f64::from(all - wrong) * (1.0 - bler).ln()
}

/// The ML estimate of a waterfall's midpoint, near `guess`, and of its σ, from the error counts per
/// SNR.
fn fit_waterfall(points: &[(f64, [u32; 2])], guess: f64) -> [f64; 2] {
    let cost = |midpoint: f64, spread: f64| {
        points
            .iter()
            .map(|&(db, counts)| {
                negative_log_likelihood(counts, gaussian_tail((db - midpoint) / spread), 1e-3)
            })
            .sum::<f64>()
    };
    let midpoint = |spread| argmin([guess - 1.0, guess + 1.0], |it| cost(it, spread));
    let spread = argmin([0.02f64.ln(), 3f64.ln()], |it| cost(midpoint(it.exp()), it.exp())).exp();
    [midpoint(spread), spread]
}

fn rounded(value: f64) -> f64 {
    (value * 1e3).round() / 1e3
}

impl Calibration {
    /// Measures the tables, or returns `None` if interrupted. Progress is reported as that of a
    /// single point.
    pub fn run(&self, monitor: &dyn Monitor) -> Result<Option<Tables>, Error> {
        let done = AtomicU64::new(0);
        let count = || {
            let done = 1 + done.fetch_add(1, Ordering::Relaxed);
            monitor.progress(0, done as f64 / STEPS as f64, done);
        };
        let of_mcs = |mcs| self.of_mcs(mcs, monitor).inspect(|_| count());
        let (mcs, crs_left_db) = rayon::join(
            || (0..MCS_COUNT).into_par_iter().with_max_len(1).map(of_mcs).collect::<Result<_, _>>(),
            || {
                CRS_LEVELS_DB
                    .into_iter()
                    .map(|db| Ok([db, self.crs_left_db(db, monitor)?]))
                    .collect::<Result<_, Error>>()
                    .inspect(|_| count())
            },
        );
        let tables = Tables { mcs: mcs?, crs_left_db: crs_left_db? };
        Ok((!monitor.interrupted()).then_some(tables))
    }

    /// A single-antenna link whose UE has perfect CSI.
    fn link(
        &self,
        mcs: usize,
        [band, prbs]: [usize; 2],
        change: impl FnOnce(&mut LinkSettings),
    ) -> Result<Link, Error> {
        let mut settings = LinkSettings { seed: self.seed, ..LinkSettings::default() };
        let LinkSettings { cell, pdsch, receiver, channel, .. } = &mut settings;
        (cell.prbs, pdsch.prbs, pdsch.mcs, pdsch.subframes) =
            (band, Some(prbs), mcs, vec![1, 2, 3, 4, 6, 7, 8, 9]);
        (receiver.arithmetic, receiver.decoder, receiver.estimator) =
            (self.arithmetic, self.decoder, EstimatorName::Ideal);
        channel.domain =
            if self.arithmetic == ArithmeticName::Fixed { Domain::Time } else { Domain::Frequency };
        change(&mut settings);
        Link::new(&settings, &self.design).map_err(|refusal| Error::Conflict(refusal.why))
    }

    /// Measures the tables of one MCS.
    pub fn of_mcs(&self, mcs: usize, monitor: &dyn Monitor) -> Result<McsTables, Error> {
        let awgn = SIZES
            .iter()
            .map(|&size| self.waterfall(mcs, size, monitor))
            .collect::<Result<_, _>>()?;
        let mut tables = McsTables { eesm_beta: 1.0, miesm_beta: 1.0, awgn };
        let (Waterfall { tbs, elements, snr_db, spread_db }, mut observations) =
            (tables.awgn[2], Vec::new());
        let [eesm, miesm] = [AbstractionName::Eesm, AbstractionName::Miesm]
            .map(|it| tables.code(it, symbol_bits(mcs), [tbs, elements]));
        for (number, (model, antennas)) in (1..).zip(TRAINING) {
            let link = self.link(mcs, SIZES[2], |it| {
                (it.channel.model, it.receiver.antennas, it.run.drop_subframes) =
                    (model, antennas, Some(1))
            })?;
            // An up-down staircase keeps each block near the waterfall, where its outcome is most
            // informative.
            let mut wanted_db = snr_db;
            for drop in (number << 32..)
                .take(self.blocks as usize / 2)
                .take_while(|_| !monitor.interrupted())
            {
                let gains = link.at_snr(0.0).first_sinrs(drop);
                let at = |db: f64| Vec::from_iter(gains.iter().map(|gain| gain * linear(db)));
                let db = argmin([snr_db - 15.0, snr_db + 45.0], |db| {
                    (miesm.effective_db(&at(db)) - wanted_db).abs()
                });
                let counts = link.at_snr(db).block_errors(drop, monitor)?;
                wanted_db += spread_db.max(0.15) * if counts[0] > 0 { 1.0 } else { -0.5 };
                observations.push((at(db), counts));
            }
        }
        [tables.eesm_beta, tables.miesm_beta] =
            [(eesm, [-3.0, 21.0]), (miesm, [-6.0, 4.0])].map(|(code, range_db)| {
                let cost = |beta_db: f64| {
                    // Fading widens the waterfall, because the effective SINR does not fully
                    // describe a channel.
                    let code = super::BlerModel {
                        beta: linear(beta_db),
                        spread_db: spread_db.hypot(0.2),
                        ..code
                    };
                    observations
                        .iter()
                        .map(|(sinrs, counts)| {
                            negative_log_likelihood(*counts, code.bler(sinrs), 0.01)
                        })
                        .sum::<f64>()
                };
                rounded(linear(argmin(range_db, cost)))
            });
        Ok(tables)
    }

    fn waterfall(
        &self,
        mcs: usize,
        size: [usize; 2],
        monitor: &dyn Monitor,
    ) -> Result<Waterfall, Error> {
        let (link, bits, mut points) =
            (self.link(mcs, size, |_| ())?, symbol_bits(mcs), Vec::new());
        let [tbs, coded_bits] =
            link.sizes(1).map_err(|it| Error::Conflict(it.why))?.expect("subframe 1 has data");
        let elements = coded_bits / bits;
        let (mut midpoint, mut spread) = (snr_db_for(bits, efficiency(tbs, elements)) + 7.0, 0.2);
        let drops = BISECTION_STEPS + self.blocks.div_ceil(link.drop_subframes());
        for drop in (0..drops).take_while(|_| !monitor.interrupted()) {
            let db = midpoint
                + if drop < BISECTION_STEPS {
                    0.0
                } else {
                    spread * PROBES[drop as usize % PROBES.len()]
                };
            let [wrong, all] = link.at_snr(db).block_errors((mcs as u64) << 16 | drop, monitor)?;
            points.push((db, [wrong, all]));
            if drop < BISECTION_STEPS {
                midpoint += 4.0 / f64::from(1 << drop) * if 2 * wrong > all { 1.0 } else { -1.0 };
            } else if drop % 4 == 3 || drop + 1 == drops {
                [midpoint, spread] = fit_waterfall(&points, midpoint);
            }
        }
        // A receiver that still fails 15 dB above capacity is assumed never to decode.
        let decodes = points.iter().any(|(_, [wrong, all])| 2 * wrong <= *all);
        Ok(Waterfall {
            tbs,
            elements,
            snr_db: if decodes { rounded(midpoint) } else { 100.0 },
            spread_db: rounded(spread),
        })
    }

    /// The residual CRS power after cancellation, from the EVM that an ABS cell adds with and
    /// without it.
    fn crs_left_db(&self, relative_db: f64, monitor: &dyn Monitor) -> Result<f64, Error> {
        let evm = |crs_interference| -> Result<f64, Error> {
            let link = self.link(5, [25, 25], |it| {
                let blank = InterfererSettings {
                    relative_db: Some(relative_db),
                    blank: true,
                    sends_sync: true,
                    offset_hz: 100.0,
                    ..Default::default()
                };
                (it.snr_db, it.channel.domain, it.run.drop_subframes) =
                    (20.0, Domain::Time, Some(20));
                (it.interferers, it.receiver.crs_interference) = (vec![blank], crs_interference);
                it.pdsch.subframes = (0..10).collect();
            })?;
            let of_drop = |drop| {
                Ok(link.trial(drop, monitor)?.shares.get("evm_pct").map_or(0.0, |it| it.part))
            };
            (0..self.blocks.div_ceil(100)).map(of_drop).sum()
        };
        let clean = evm(CrsInterference::Perfect)?;
        let left =
            (evm(CrsInterference::Cancel)? - clean) / (evm(CrsInterference::Ignore)? - clean);
        Ok(rounded(decibels(left.clamp(1e-5, 1.0))))
    }
}
