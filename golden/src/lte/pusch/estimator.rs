//! Channel and noise estimation from the PUSCH's DMRS.

use num_complex::Complex64;

use super::grant::Pusch;
use crate::dsp::SineTable;
use crate::error::Error;
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::chain::{Chain, EstimatorState, Step, fast_stage};
use crate::lte::estimation::{
    PilotRow, WINDOW_LENGTHS, Wiener, WienerInterpolator, bank_from_pusch, mean_power, noise_floor,
    second_differences,
};

/// This many adjacent LS estimates are averaged first, so that the Wiener filter spans more
/// subcarriers.
const AVERAGED_PILOTS: usize = 3;

/// The output of [`EstimatePusch`].
#[derive(Clone, Debug)]
pub struct ChannelEstimate {
    /// The channel, laid out as the grids are.
    pub channel: Signal,
    /// The noise variance, as a single value.
    pub noise: Signal,
}

/// Estimates the channel and the noise from the PUSCH's DMRS.
pub struct EstimatePusch<'a> {
    /// The grant.
    pub pusch: &'a Pusch,
    /// Each antenna's received grid.
    pub grids: &'a Signal,
    /// The channel statistics that the Wiener filters assume. A streaming design measures its own.
    pub wiener: &'a Wiener,
}

impl Step for EstimatePusch<'_> {
    type With<'a> = EstimatePusch<'a>;
    type Output = ChannelEstimate;

    fn built_in(self, chain: &mut Chain) -> Result<ChannelEstimate, Error> {
        let Self { pusch, grids, wiener } = self;
        let antennas = pusch.antennas(grids)?;
        let (channel, noise) = if chain.design.is_streaming() {
            let angles = [pusch.pilot_angles(0)?, pusch.pilot_angles(1)?];
            let state = (&std::mem::take(&mut chain.state.estimator), chain.state.agc.latest_gain);
            let (channel, (noise, next)) = fast_stage!(chain, Estimator, if antennas <= 8, |path| {
                by_bank(path, pusch, &angles, grids, state)
            });
            chain.keep_estimator_state(next);
            (channel, noise)
        } else {
            let pilots = [pusch.pilots(0)?, pusch.pilots(1)?];
            fast_stage!(chain, Estimator, if antennas <= 8, |path| {
                by_given_statistics(path, pusch, &pilots, grids, wiener)
            })
        };
        chain.tap("channel", &channel);
        chain.tap("noise", &noise);
        Ok(ChannelEstimate { channel, noise })
    }
}

/// The LS estimates of each antenna's two DMRS symbols, from the `conjugates` of their values.
fn least_squares<N: Number>(
    path: &Datapath<N>,
    pusch: &Pusch,
    conjugates: [Vec<Iq<N>>; 2],
    grids: &Signal,
) -> Vec<PilotRow<N>> {
    let (cell, values, mut rows) = (&pusch.cell, path.port(grids, path.words.fft), Vec::new());
    for antenna in (0..grids.len()).step_by(cell.elements()) {
        for (symbol, conjugates) in pusch.pilot_symbols().into_iter().zip(&conjugates) {
            let first = antenna + symbol * cell.bandwidth.subcarriers();
            let gain = |(k, &it): (usize, &Iq<N>)| {
                path.quantise_iq(values.iq(first + k) * it, path.words.channel)
            };
            let values = pusch.band().zip(conjugates).map(gain).collect();
            rows.push(PilotRow { symbol, subcarriers: pusch.band().collect(), values });
        }
    }
    rows
}

/// The means of each `AVERAGED_PILOTS` of `row`.
fn averaged<N: Number>(path: &Datapath<N>, row: &PilotRow<N>) -> PilotRow<N> {
    let share = path.constant(1.0 / AVERAGED_PILOTS as f64);
    let mean = |group: &[Iq<N>]| {
        path.quantise_iq(group.iter().copied().sum::<Iq<N>>().scaled(share), path.words.channel)
    };
    PilotRow {
        symbol: row.symbol,
        subcarriers: row
            .subcarriers
            .iter()
            .copied()
            .skip(AVERAGED_PILOTS / 2)
            .step_by(AVERAGED_PILOTS)
            .collect(),
        values: row.values.chunks(AVERAGED_PILOTS).map(mean).collect(),
    }
}

/// One or two PRBs would have too few means for the bank's filters, so their pilots stay single.
fn by_bank<N: Number>(
    path: &Datapath<N>,
    pusch: &Pusch,
    angles: &[Vec<i64>; 2],
    grids: &Signal,
    state: (&EstimatorState, i32),
) -> (Signal, (Signal, EstimatorState)) {
    let table = SineTable::new(path);
    let conjugates =
        angles.each_ref().map(|all| all.iter().map(|&it| table.phasor(it).conj()).collect());
    let mut rows = least_squares(path, pusch, conjugates, grids);
    if pusch.band().len() >= AVERAGED_PILOTS * WINDOW_LENGTHS[0] {
        rows.iter_mut().for_each(|row| *row = averaged(path, row));
    }
    bank_from_pusch(path, (&pusch.cell, pusch.band()), &rows, state)
}

/// The noise variance is mean|d|² / 1.5, where d is the second difference of adjacent LS estimates.
fn by_given_statistics<N: Number>(
    path: &Datapath<N>,
    pusch: &Pusch,
    pilots: &[Vec<Complex64>; 2],
    grids: &Signal,
    wiener: &Wiener,
) -> (Signal, Signal) {
    let (cell, words) = (&pusch.cell, &path.words);
    let conjugates =
        pilots.each_ref().map(|all| all.iter().map(|it| path.constant_iq(it.conj())).collect());
    let single = least_squares(path, pusch, conjugates, grids);
    let differences = single.iter().flat_map(|row| second_differences(&row.values));
    let noise = mean_power(path, differences, 6).unwrap_or_default().larger(noise_floor(path));
    let rows = Vec::from_iter(single.iter().map(|row| averaged(path, row)));
    let of_means =
        path.divide(noise, N::whole(AVERAGED_PILOTS as i64), words.noise).larger(noise_floor(path));
    let mut interpolator = WienerInterpolator::new(path, cell, wiener, rows.iter(), of_means);
    let mut channel = vec![Iq::default(); grids.len()];
    for (rows, grid) in rows.chunks(2).zip(channel.chunks_mut(cell.elements())) {
        interpolator.fill(grid, rows, 0, pusch.band());
    }
    (Signal::of_iq(channel, words.channel), path.write([noise], words.noise))
}
