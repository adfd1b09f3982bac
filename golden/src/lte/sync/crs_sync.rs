//! What the pilots say about timing and frequency.

use crate::dsp::{TURN, argument};
use crate::error::Error;
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::chain::{Chain, Step, stage};
use crate::lte::config::Element;
use crate::lte::estimation::{Grids, Received};

/// What one port's pilots say about synchronisation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CrsSyncEstimate {
    /// Whether neighbouring pilots agree, as they do not in noise.
    pub(crate) is_coherent: bool,
    /// The phase, in `TURN`s, from one pilot to the next in frequency.
    pub(super) phase_per_pilot: i64,
    /// The phase from one slot to the next.
    pub(crate) phase_per_slot: i64,
}

/// The CFO in Hz that the CRS shows from one slot to the next, within ±1 kHz.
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
        Ok(2e3 * sync.phase_per_slot as f64 / TURN as f64)
    }
}

/// Surveys the CRS of `port` on the subcarriers that are `wanted`. The signal is the two sums whose
/// phases it reports.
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
    // Signal and noise of equal power give 1/2; noise alone gives about 1/7 on six resource blocks.
    let is_coherent = over_frequency.power().shifted(3) > power * power;
    let sync = CrsSyncEstimate {
        is_coherent,
        phase_per_pilot: argument(over_frequency),
        phase_per_slot: argument(over_time),
    };
    (path.write_iq([over_frequency, over_time], path.words.statistic), sync)
}
