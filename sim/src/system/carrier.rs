//! What a cell can send: its subbands, its precoders, and the blocks that fit.

use std::ops::Range;

use bittrue_golden::Error;
use bittrue_golden::downlink::blocks::{Matrix, PRB, codebook};
use bittrue_golden::downlink::{Allocation, CodewordFormat, McsTable, Pdsch, Scheme, Subframe};

use crate::abstraction::{Beam, Code, MCS_COUNT, of_mean_capacity};
use crate::link::check::{Refusal, refusal};
use crate::link::{AbstractionName, LinkSettings, SchemeName, schedule};
use crate::statistics::gaussian_point;
use crate::units::{HIGHEST_RATE, megahertz};

#[derive(Debug)]
pub(super) struct Carrier {
    pub(super) subbands: Vec<Range<usize>>,
    /// Those of one layer, and of two. A rank that may not be chosen has none.
    pub(super) beams: [Vec<Beam>; 2],
    /// The precoders of one layer, a column each.
    pub(super) codebook: Matrix,
    /// A resource block's data elements.
    pub(super) elements: usize,
    /// The power of an idle cell's CRS, spread over those, against that of its data.
    pub(super) crs_share: f64,
    /// The channel's bandwidth, guard bands included.
    pub(super) megahertz: f64,
    /// For 1, 2 and more resource blocks: each MCS's code, and the SINR in dB for the target BLER.
    codes: Vec<Vec<(Code, f64)>>,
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
        let deviations = gaussian_point(scheduler.target_bler);
        let codes_on = |prbs: usize| {
            let sizes = (0..MCS_COUNT).filter_map(|mcs| {
                Some((mcs, CodewordFormat::from_mcs(McsTable::Qam64, mcs, prbs, 1).ok()?.tbs))
            });
            let codes = sizes.map(|(mcs, tbs)| tables.code(mapping, mcs, [tbs, prbs * elements]));
            let codes = codes.filter(|code| code.efficiency <= HIGHEST_RATE * code.bits as f64);
            codes.map(|code| (code, code.needed_db(1, deviations))).collect()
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
            crs_share: (region - beside_crs) as f64 / region as f64,
            megahertz: megahertz(prbs),
            codes: (1..=prbs).map(codes_on).collect(),
        })
    }

    /// The largest block that keeps to the target BLER if its resource blocks have these SINRs in
    /// dB, or else the smallest; and whether there is a larger one.
    pub(super) fn code_for(&self, sinrs_db: &[f64]) -> (Code, bool) {
        let codes = &self.codes[sinrs_db.len() - 1];
        let by_modulation = [2, 4, 6].map(|bits| of_mean_capacity(bits, sinrs_db.iter().copied()));
        let best = codes
            .iter()
            .rposition(|(code, needed_db)| *needed_db <= by_modulation[code.bits / 2 - 1])
            .unwrap_or(0);
        (codes[best].0, best + 1 < codes.len())
    }
}
