//! A cell's carrier: its subbands, its codebooks, and the transport blocks that fit an allocation.

use std::ops::Range;

use bittrue_golden::Error;
use bittrue_golden::downlink::blocks::{Matrix, PRB, codebook};
use bittrue_golden::downlink::{Allocation, CodewordFormat, McsTable, Pdsch, Scheme, Subframe};

use crate::abstraction::{Beam, BlerModel, MCS_COUNT, of_mean_capacity};
use crate::link::check::{Refusal, refusal};
use crate::link::{AbstractionName, LinkSettings, SchemeName, schedule};
use crate::statistics::gaussian_point;
use crate::units::{HIGHEST_RATE, megahertz};

#[derive(Debug)]
pub(super) struct Carrier {
    pub(super) subbands: Vec<Range<usize>>,
    /// The codebooks of rank 1 and rank 2. That of a rank which is not allowed is empty.
    pub(super) beams: [Vec<Beam>; 2],
    /// The rank-1 precoders, one per column.
    pub(super) codebook: Matrix,
    /// The data REs per PRB.
    pub(super) elements: usize,
    /// An idle cell's CRS power, averaged over the data region, relative to its power at full load.
    pub(super) crs_power: f64,
    /// The channel bandwidth, including the guard bands.
    pub(super) megahertz: f64,
    /// Indexed by PRBs - 1: each MCS's BLER model, and the SINR in dB at which it meets the target
    /// BLER.
    codes: Vec<Vec<(BlerModel, f64)>>,
}

impl Carrier {
    pub(super) fn new(settings: &LinkSettings) -> Result<Self, Refusal> {
        let LinkSettings { cell: given, pdsch, feedback, scheduler, .. } = settings;
        let is_dmrs = pdsch.scheme == Some(SchemeName::Dmrs);
        let (cell, prbs, cfi) =
            (schedule::cell(settings, is_dmrs)?, given.prbs, schedule::cfi(settings)?);
        let elements = |scheme| -> Result<usize, Error> {
            let codeword = CodewordFormat::from_mcs(McsTable::Qam64, 0, 1, 1)?;
            let pdsch = Pdsch::new(1, Allocation::localised(0..1), scheme, vec![codeword]);
            Ok(pdsch.plan(&Subframe::new(cell, 0, 1, cfi)?)?.elements.len())
        };
        let plain = if given.antennas == 1 { Scheme::Single } else { Scheme::Diversity };
        let used = if is_dmrs { Scheme::Dmrs { layers: 1, scrambling_id: false } } else { plain };
        let [beside_crs, elements] =
            [plain, used].map(|it| elements(it).map_err(|error| refusal("pdsch.scheme", error)));
        let (beside_crs, elements) = (beside_crs?, elements?);
        let region = PRB * (cell.prefix.symbols() - given.control_symbols);

        let (tables, mapping) =
            (settings.tables()?, settings.abstraction().unwrap_or(AbstractionName::Miesm));
        let sigmas = gaussian_point(scheduler.target_bler);
        let codes_on = |prbs: usize| {
            let sizes = (0..MCS_COUNT).filter_map(|mcs| {
                Some((mcs, CodewordFormat::from_mcs(McsTable::Qam64, mcs, prbs, 1).ok()?.tbs))
            });
            let codes = sizes.map(|(mcs, tbs)| tables.code(mapping, mcs, [tbs, prbs * elements]));
            let codes = codes.filter(|code| code.efficiency <= HIGHEST_RATE * code.bits as f64);
            codes.map(|code| (code, code.needed_db(1, sigmas))).collect()
        };
        let (most, width) =
            (pdsch.layers.unwrap_or(1), pdsch.subband_prbs.unwrap_or(schedule::subband_prbs(prbs)));
        let precoders = |layers| {
            if given.antennas == 1 {
                vec![Matrix::identity(1, 1)]
            } else {
                codebook(given.antennas, layers).concat()
            }
        };
        let beams = |layers| match layers == most || layers < most && feedback.ri {
            true => precoders(layers).iter().map(Beam::new).collect(),
            false => Vec::new(),
        };
        Ok(Self {
            subbands: (0..prbs)
                .step_by(width)
                .map(|first| first..prbs.min(first + width))
                .collect(),
            beams: [1, 2].map(beams),
            codebook: Matrix::from_columns(&Vec::from_iter(
                precoders(1).iter().map(|it| it.column(0)),
            )),
            elements,
            crs_power: (region - beside_crs) as f64 / region as f64,
            megahertz: megahertz(prbs),
            codes: (1..=prbs).map(codes_on).collect(),
        })
    }

    /// Link adaptation: the largest transport block that meets the target BLER at these per-PRB
    /// SINRs, or else the smallest. Also returns whether a larger block exists.
    pub(super) fn code_for(&self, sinrs_db: &[f64]) -> (BlerModel, bool) {
        let codes = &self.codes[sinrs_db.len() - 1];
        let by_modulation = [2, 4, 6].map(|bits| of_mean_capacity(bits, sinrs_db.iter().copied()));
        let best = codes
            .iter()
            .rposition(|(code, needed_db)| *needed_db <= by_modulation[code.bits / 2 - 1])
            .unwrap_or(0);
        (codes[best].0, best + 1 < codes.len())
    }
}
