//! Link abstraction (EESM and MIESM): predicts block errors from per-PRB SINRs and a receiver's
//! tables.

mod fit;
mod sinr;

use std::sync::Arc;

use bittrue_golden::downlink::McsTable;
pub use fit::{Calibration, STEPS};
use serde::{Deserialize, Serialize};
pub(crate) use sinr::{Beam, TxLinks, UeChannels};

use crate::capacity::{capacity, snr_db_for};
use crate::link::check::{Refusal, refusal};
use crate::link::{AbstractionName, LinkSettings, Study};
use crate::statistics::gaussian_tail;
use crate::transport::CRC_BITS;
use crate::units::{decibels, linear};

/// MCS 0 to 28 of the 64-QAM table.
pub(crate) const MCS_COUNT: usize = 29;

/// The turbo mother code has rate 1/3.
const MOTHER_CODE_BITS: f64 = 3.0;

/// The link abstraction tables of one receiver, measured by the link-level simulator.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tables {
    /// Indexed by MCS.
    pub mcs: Vec<McsTables>,
    /// Pairs of an ABS cell's power relative to the serving cell, and the residual of its CRS after
    /// cancellation, both in dB.
    pub crs_left_db: Vec<[f64; 2]>,
}

/// The tables of one MCS.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct McsTables {
    /// EESM's β.
    pub eesm_beta: f64,
    /// MIESM's β, by which the SINRs are divided.
    pub miesm_beta: f64,
    /// The AWGN curves, by increasing transport block size.
    pub awgn: Vec<Waterfall>,
}

/// An AWGN BLER curve, modelled as Q((SNR - `snr_db`) / `spread_db`).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Waterfall {
    /// The transport block size, in bits.
    pub tbs: usize,
    /// The number of REs that carried the block.
    pub elements: usize,
    /// The SNR at 50 % BLER.
    pub snr_db: f64,
    /// The σ of the waterfall.
    pub spread_db: f64,
}

/// The BLER model of one transport format.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BlerModel {
    pub(crate) tbs: usize,
    /// The bits per modulation symbol.
    pub(crate) bits: usize,
    /// The information bits per symbol, including the CRC.
    pub(crate) efficiency: f64,
    /// The SNR gap to the BICM capacity.
    gap_db: f64,
    spread_db: f64,
    mapping: AbstractionName,
    beta: f64,
}

fn symbol_bits(mcs: usize) -> usize {
    McsTable::Qam64.entry(mcs).expect("the MCS is in the table").0.bits()
}

fn efficiency(tbs: usize, elements: usize) -> f64 {
    (tbs + CRC_BITS) as f64 / elements as f64
}

fn interpolate_at(points: &[[f64; 2]], x: f64) -> f64 {
    crate::statistics::interpolate(points, x, |&[x, y]| (x, [y]))[0]
}

impl LinkSettings {
    /// The link abstraction method, or `None` if the chain really decodes the blocks.
    pub fn abstraction(&self) -> Option<AbstractionName> {
        let default = (self.study == Study::System).then_some(AbstractionName::Miesm);
        self.receiver.abstraction.or(default).filter(|&name| name != AbstractionName::None)
    }

    pub(crate) fn tables(&self) -> Result<&Arc<Tables>, Refusal> {
        let why = "no link tables are built in for this receiver; make them with `bittrue abstraction --out FILE` \
                   and its --arithmetic, --design and --set, and set receiver.tables_file";
        let keys = "design receiver.decoder receiver.arithmetic receiver.abstraction study";
        self.inputs.tables.as_ref().ok_or_else(|| refusal(keys, why))
    }
}

impl Tables {
    /// Validates tables that were read from a file.
    pub fn check(&self) -> Result<(), String> {
        let is_valid = |it: &McsTables| {
            let is_valid_curve = |it: &Waterfall| {
                (1..1 << 24).contains(&it.tbs) && it.elements > 0 && it.spread_db > 0.0
            };
            let rises = it.awgn.is_sorted_by_key(|it| it.tbs) && !it.awgn.is_empty();
            it.eesm_beta > 0.0 && it.miesm_beta > 0.0 && rises && it.awgn.iter().all(is_valid_curve)
        };
        match self.mcs.iter().position(|it| !is_valid(it)) {
            _ if self.mcs.len() != MCS_COUNT => {
                Err(format!("mcs has {} entries, and not {MCS_COUNT}", self.mcs.len()))
            }
            Some(mcs) => Err(format!(
                "MCS {mcs} needs rising block sizes, and a positive β, size and spread"
            )),
            None if self.crs_left_db.is_empty()
                || !self.crs_left_db.is_sorted_by_key(|it| it[0]) =>
            {
                Err("crs_left_db needs rising levels".into())
            }
            None => Ok(()),
        }
    }

    /// The BLER model of a transport block whose `size` is its bits and its REs.
    pub(crate) fn code(&self, mapping: AbstractionName, mcs: usize, size: [usize; 2]) -> BlerModel {
        self.mcs[mcs].code(mapping, symbol_bits(mcs), size)
    }

    /// The residual fraction of an ABS cell's CRS power after cancellation, given its `power`
    /// relative to the serving cell.
    pub(crate) fn crs_left(&self, power: f64) -> f64 {
        linear(interpolate_at(&self.crs_left_db, decibels(power)))
    }
}

impl McsTables {
    /// Interpolates the gap to capacity in log(TBS), because the gap carries over to other sizes
    /// and overheads.
    fn code(
        &self,
        mapping: AbstractionName,
        bits: usize,
        [tbs, elements]: [usize; 2],
    ) -> BlerModel {
        let by_size = |figure: &dyn Fn(&Waterfall) -> f64| {
            let points: Vec<_> =
                self.awgn.iter().map(|it| [(it.tbs as f64).ln(), figure(it)]).collect();
            interpolate_at(&points, (tbs as f64).ln())
        };
        BlerModel {
            tbs,
            bits,
            efficiency: efficiency(tbs, elements),
            gap_db: by_size(&|it| it.snr_db - snr_db_for(bits, efficiency(it.tbs, it.elements))),
            spread_db: by_size(&|it| it.spread_db),
            mapping,
            beta: if mapping == AbstractionName::Eesm { self.eesm_beta } else { self.miesm_beta },
        }
    }
}

/// The SINR in dB at which the BICM capacity with `bits` bits per symbol equals its mean over
/// `sinrs_db`.
pub(crate) fn of_mean_capacity(bits: usize, sinrs_db: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = sinrs_db.len() as f64;
    snr_db_for(bits, sinrs_db.map(|db| capacity(bits, db)).sum::<f64>() / count)
}

impl BlerModel {
    /// The effective SINR in dB of the linear `sinrs`, by EESM or MIESM.
    pub(crate) fn effective_db(&self, sinrs: &[f64]) -> f64 {
        if self.mapping == AbstractionName::Eesm {
            let least = sinrs.iter().copied().fold(f64::INFINITY, f64::min);
            let sum: f64 = sinrs.iter().map(|sinr| ((least - sinr) / self.beta).exp()).sum();
            return decibels(least - self.beta * (sum / sinrs.len() as f64).ln());
        }
        decibels(self.beta)
            + of_mean_capacity(self.bits, sinrs.iter().map(|sinr| decibels(sinr / self.beta)))
    }

    /// The SNR at which the BLER after this many `transmissions` is Q(`sigmas`). Once the whole
    /// mother code has been sent, further bits are repetitions, and only their energy accumulates.
    pub(crate) fn needed_db(&self, transmissions: usize, sigmas: f64) -> f64 {
        let (sent, bits) = (transmissions as f64, self.bits as f64);
        let new = (MOTHER_CODE_BITS * self.efficiency / bits).clamp(1.0, sent);
        let once_db =
            snr_db_for(self.bits, self.efficiency / new) + self.gap_db + sigmas * self.spread_db;
        if new == sent {
            return once_db;
        }
        // Each coded bit is modelled as a QPSK bit with the same mutual information.
        let bit_db =
            snr_db_for(2, 2.0 * capacity(self.bits, once_db) / bits) - decibels(sent / new);
        snr_db_for(self.bits, bits * capacity(2, bit_db) / 2.0)
    }

    /// The BLER of a first transmission.
    pub(crate) fn bler(&self, sinrs: &[f64]) -> f64 {
        gaussian_tail((self.effective_db(sinrs) - self.needed_db(1, 0.0)) / self.spread_db)
    }
}

/// A transport block under incremental-redundancy HARQ, which accumulates mutual information.
#[derive(Clone, Debug)]
pub(crate) struct HarqBlock {
    pub(crate) code: BlerModel,
    pub(crate) transmissions: usize,
    /// A standard normal offset of the decoding threshold. It is drawn once and reused for the
    /// retransmissions, so their errors are correlated.
    threshold_offset: f64,
    information: f64,
}

impl HarqBlock {
    pub(crate) fn new(code: BlerModel, threshold_offset: f64) -> Self {
        Self { code, transmissions: 0, threshold_offset, information: 0.0 }
    }

    /// Adds one transmission with these `sinrs`, and returns whether the block now decodes.
    pub(crate) fn receive(&mut self, sinrs: &[f64]) -> bool {
        self.transmissions += 1;
        self.information += capacity(self.code.bits, self.code.effective_db(sinrs));
        let mean_db = snr_db_for(self.code.bits, self.information / self.transmissions as f64);
        mean_db > self.code.needed_db(self.transmissions, self.threshold_offset)
    }
}
