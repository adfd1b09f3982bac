//! Validates a site's settings, and offers antenna selection to the system-level simulator.

use bittrue_golden::downlink::Modulation;
use bittrue_golden::downlink::blocks::Matrix;

use super::criteria::CriterionEvaluator;
use super::schemes::{LAYERS, Site};
use super::settings::{AntennaSearch, Criterion, Over};
use super::subband::Subband;
use crate::link::LinkSettings;
use crate::link::check::{Refusal, ensure, within};
use crate::runner::TrialRng;

const MAX_CANDIDATES: f64 = 1e6;

impl Site {
    pub(super) fn checked(
        LinkSettings { cell, receiver, selection, .. }: &LinkSettings,
        sectors: usize,
    ) -> Result<Self, Refusal> {
        ensure(
            matches!(cell.antennas, 2 | 4),
            "cell.antennas",
            "a sector must have 2 or 4 antennas; set cell.antennas",
        )?;
        within("receiver.antennas", receiver.antennas, LAYERS..=8)?;
        ensure(
            matches!(selection.selected, 2 | 4),
            "selection.selected",
            "the codebooks have 2 or 4 ports",
        )?;
        ensure(
            selection.criterion != Criterion::Exact || receiver.antennas == LAYERS,
            "selection.criterion",
            "the exact free distance is supported only with two receive antennas; choose pqrd",
        )?;
        let site = Self::new(selection, sectors, cell.antennas);
        let is_split = matches!(selection.antenna_search, AntennaSearch::Saj | AntennaSearch::Sai);
        ensure(
            site.ports
                <= site.sectors
                    * if is_split {
                        site.sector_antennas.min(receiver.antennas)
                    } else {
                        site.sector_antennas
                    },
            "selection.selected selection.angles_deg",
            "the sectors cannot supply that many antennas; add a sector, or select 2",
        )?;
        ensure(
            site.selects() || selection.antenna_search == AntennaSearch::Full,
            "selection.antenna_search",
            "only the njp schemes select antennas; remove selection.antenna_search",
        )?;
        let why = format_args!(
            "the search would evaluate over {MAX_CANDIDATES} candidates per subband; use fewer sectors, or another scheme"
        );
        ensure(
            site.max_candidates() <= MAX_CANDIDATES,
            "selection.scheme selection.angles_deg",
            why,
        )?;
        Ok(site)
    }
}

/// Selects antennas and precoders for a fixed number of sectors.
#[derive(Debug)]
pub(crate) struct Selector {
    site: Site,
    evaluator: CriterionEvaluator,
    over: Over,
    receive: usize,
}

impl Selector {
    pub(crate) fn new(settings: &LinkSettings, sectors: usize) -> Result<Self, Refusal> {
        let (selection, receive) = (&settings.selection, settings.receiver.antennas);
        let evaluator = CriterionEvaluator::new(selection.criterion, Modulation::Qpsk);
        Ok(Self {
            site: Site::checked(settings, sectors)?,
            evaluator,
            over: selection.over,
            receive,
        })
    }

    /// The two-layer precoder for one subband's `gains`, which are laid out as in `Subband`.
    pub(crate) fn precoder(&self, mut gains: Matrix, rng: &mut TrialRng) -> Matrix {
        let Self { site, evaluator, over, receive } = self;
        if *over == Over::Centre {
            gains = gains.rows(gains.nrows() / receive / 2 * receive, *receive).into_owned();
        }
        site.precoder(
            &Subband {
                gains,
                receive: *receive,
                evaluator,
                over: *over,
                swaps_layers: false,
                evaluated: 0.into(),
            },
            rng,
        )
    }

    /// An upper bound on the candidates that are evaluated per subband.
    pub(crate) fn max_candidates(&self) -> f64 {
        self.site.max_candidates()
    }
}
