//! The bank's estimate from the PUSCH's DMRS.
//!
//! The data must wait for the second DMRS symbol in any case, so a subframe's own pilots are
//! measured before its filters are chosen.

use std::ops::Range;

use super::interpolate::BankInterpolator;
use super::patterns::Pattern;
use super::statistics::{Sounding, measured};
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::chain::EstimatorState;
use crate::lte::config::{Cell, CyclicPrefix};
use crate::lte::estimation::pilot_rows::PilotRow;

/// Each antenna's channel; the noise variance; and the next state. `rows` has two for each antenna,
/// in which each value is the mean of as many subcarriers as lie between two.
pub(crate) fn bank_from_pusch<N: Number>(
    path: &Datapath<N>,
    (cell, band): (&Cell, Range<usize>),
    rows: &[PilotRow<N>],
    (state, gain): (&EstimatorState, i32),
) -> (Signal, (Signal, EstimatorState)) {
    let sounding = Sounding {
        source: (*cell, band.clone()),
        gain,
        antennas: rows.chunks(2).collect(),
        slot_rows: 1,
    };
    let statistics = sounding.added_to(path, sounding.carried(state.statistics.as_ref()).as_ref());
    let (chosen, spacing) =
        (measured(path, &statistics, rows[0].values.len()), band.len() / rows[0].values.len());

    let interpolator =
        BankInterpolator::new(path, &chosen, spacing, 0..cell.bandwidth.subcarriers() as i64);
    let comb = interpolator.over_frequency(Pattern::Comb, 2, 0);
    let over_time = interpolator
        .over_time(Pattern::PuschRows { is_extended: cell.prefix == CyclicPrefix::Extended }, 0);
    let mut channel = vec![Iq::default(); rows.len() / 2 * cell.elements()];
    for (rows, grid) in rows.chunks(2).zip(channel.chunks_mut(cell.elements())) {
        let filtered =
            Vec::from_iter(rows.iter().map(|row| interpolator.comb(&comb, row, band.clone())));
        interpolator.fill(grid, band.clone(), &over_time, &filtered);
    }
    let noise =
        std::iter::repeat_n(N::from_quantised(chosen.noise, path.words.noise), spacing).sum();
    let next = EstimatorState {
        statistics: Some(statistics),
        measured: Some(chosen.clone()),
        ..EstimatorState::default()
    };
    (Signal::of_iq(channel, path.words.channel), (path.write([noise], path.words.noise), next))
}
