//! Estimation of the residual timing error and CFO from the CRS.

use crate::dsp::{TURN, argument};
use crate::error::Error;
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::chain::{Chain, Step, stage};
use crate::lte::config::Element;
use crate::lte::estimation::{Grids, Received};

/// The timing error and the CFO that one port's CRS show, as phases.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CrsSyncEstimate {
    /// Whether adjacent LS estimates are correlated, which means that the CRS is present.
    pub(crate) is_coherent: bool,
    /// The phase step between adjacent pilots in frequency, in 2⁻³² of a turn. It gives the timing
    /// error.
    pub(super) phase_per_pilot: i64,
    /// The phase step from one slot to the next, in the same unit. It gives the CFO.
    pub(crate) phase_per_slot: i64,
}

/// Estimates the CFO in Hz from the CRS's phase step between the slots. The range is ±1 kHz.
pub struct MeasureCfo<'a> {
    /// The subframe.
    pub received: &'a Received,
}

impl Step for MeasureCfo<'_> {
    type With<'a> = MeasureCfo<'a>;
    type Output = f64;

    fn built_in(self, chain: &mut Chain) -> Result<f64, Error> {
        let Self { received } = self;
        let (_, sync) =
            stage!(chain, CellSearch, |path| estimate_sync(path, received.grids(), 0, &|_| true));
        chain.tap("slot_phase", &Signal::of_integers([sync.phase_per_slot]));
        Ok(Self::hertz(sync.phase_per_slot))
    }
}

impl MeasureCfo<'_> {
    /// The CFO that turns the phase by `slot_phase`, in 2⁻³² of a turn, from one slot to the next.
    pub fn hertz(slot_phase: i64) -> f64 {
        2e3 * slot_phase as f64 / TURN as f64
    }
}

/// Correlates the LS estimates of `port` over frequency and over time, on the `wanted` REs. The
/// signal that it returns is the two correlations, for the SQNR probe.
pub(crate) fn estimate_sync<N: Number>(
    path: &Datapath<N>,
    grids: Grids,
    port: usize,
    wanted: &dyn Fn(Element) -> bool,
) -> (Signal, CrsSyncEstimate) {
    let (mut over_frequency, mut over_time, mut power) =
        (Iq::<N>::default(), Iq::<N>::default(), N::default());
    for rows in grids.crs_rows(path, port) {
        for (number, row) in rows.iter().enumerate() {
            let next_slot = rows[number..]
                .iter()
                .find(|other| other.symbol == row.symbol + grids.cell.prefix.slot_symbols());
            let is_wanted =
                |n: usize| wanted(Element { symbol: row.symbol, subcarrier: row.subcarriers[n] });
            for n in (1..row.values.len()).filter(|&n| is_wanted(n - 1) && is_wanted(n)) {
                let (lower, upper) = (row.values[n - 1], row.values[n]);
                over_frequency = over_frequency + upper * lower.conj();
                over_time = over_time
                    + next_slot.map_or(Iq::default(), |later| later.values[n] * upper.conj());
                power = power + (lower.power() + upper.power()).shifted(-1);
            }
        }
    }
    // |correlation| / power is 1/2 at an SNR of 0 dB, and about 1/7 for noise alone on six PRBs.
    let is_coherent = over_frequency.power().shifted(3) > power * power;
    let sync = CrsSyncEstimate {
        is_coherent,
        phase_per_pilot: argument(over_frequency),
        phase_per_slot: argument(over_time),
    };
    (path.write_iq([over_frequency, over_time], path.words.statistic), sync)
}
