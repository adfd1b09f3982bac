//! A checked site, and its choice as a network's user makes it.

use bittrue_golden::downlink::Modulation;
use bittrue_golden::downlink::blocks::Matrix;

use super::criteria::Judge;
use super::schemes::{LAYERS, Site};
use super::settings::{AntennaSearch, Criterion, Over};
use super::subband::Subband;
use crate::link::LinkSettings;
use crate::link::check::{Refusal, ensure, within};
use crate::runner::TrialRng;

const MOST_CANDIDATES: f64 = 1e6;

impl Site {
    pub(super) fn checked(
        LinkSettings { cell, receiver, selection, .. }: &LinkSettings,
        sectors: usize,
    ) -> Result<Self, Refusal> {
        ensure(
            matches!(cell.antennas, 2 | 4),
            "cell.antennas",
            "a sector has 2 or 4 antennas; set cell.antennas",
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
            "the free distance is searched for two receive antennas; choose pqrd",
        )?;
        let site = Self::new(selection, sectors, cell.antennas);
        let is_split = matches!(selection.antenna_search, AntennaSearch::Saj | AntennaSearch::Sai);
        ensure(
            site.ports
                <= site.sectors
                    * if is_split { site.each.min(receiver.antennas) } else { site.each },
            "selection.selected selection.angles_deg",
            "the sectors cannot give so many antennas; add one, or select 2",
        )?;
        ensure(
            site.selects() || selection.antenna_search == AntennaSearch::Full,
            "selection.antenna_search",
            "only the njp schemes select antennas; take it out",
        )?;
        let why = format_args!(
            "this would try over {MOST_CANDIDATES} choices in each subband; take fewer sectors, or another scheme"
        );
        ensure(
            site.most_candidates() <= MOST_CANDIDATES,
            "selection.scheme selection.angles_deg",
            why,
        )?;
        Ok(site)
    }
}

/// Chooses antennas and precoders for so many sectors.
#[derive(Debug)]
pub(crate) struct Selector {
    site: Site,
    judge: Judge,
    over: Over,
    receive: usize,
}

impl Selector {
    pub(crate) fn new(settings: &LinkSettings, sectors: usize) -> Result<Self, Refusal> {
        let (selection, receive) = (&settings.selection, settings.receiver.antennas);
        let judge = Judge::new(selection.criterion, Modulation::Qpsk);
        Ok(Self { site: Site::checked(settings, sectors)?, judge, over: selection.over, receive })
    }

    /// Two layers' weights for each antenna, from one subband's `gains`, laid out as those of `Subband`.
    pub(crate) fn precoder(&self, mut gains: Matrix, rng: &mut TrialRng) -> Matrix {
        let Self { site, judge, over, receive } = self;
        if *over == Over::Centre {
            gains = gains.rows(gains.nrows() / receive / 2 * receive, *receive).into_owned();
        }
        site.precoder(
            &Subband {
                gains,
                receive: *receive,
                judge,
                over: *over,
                alternates: false,
                judged: 0.into(),
            },
            rng,
        )
    }

    /// At most how many choices it judges in a subband.
    pub(crate) fn most_candidates(&self) -> f64 {
        self.site.most_candidates()
    }
}
