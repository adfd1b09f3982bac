//! The bank's estimate from the CRS, and the timing and CFO loops that it drives.
//!
//! A subframe's filters are chosen from the statistics of the subframes before it, so no symbol
//! waits for more than the next row of pilots.

use super::interpolate::BankInterpolator;
use super::patterns::Pattern;
use super::statistics::{Sounding, measured};
use crate::fixed::{Datapath, Iq, Number, Operand, Signal, registers};
use crate::lte::chain::{
    ChannelStatistics, DELAY_BINS, EstimatorState, MeasuredChannel, PilotHistory,
};
use crate::lte::config::{Cell, CyclicPrefix, signed_bin};
use crate::lte::estimation::pilot_rows::Grids;

/// The CRS's spacing in subcarriers.
pub(super) const SPACING: usize = 6;
/// The FFT window opens three delay bins before the receiver's timing.
const WINDOW_ADVANCE_BINS: i64 = 3;
/// The delay bins that the normal CP covers.
const CP_BINS: i64 = 13;
/// The timing moves only for an error of at least the first, and by at most the second, in bins.
const TIMING_STEPS: [i64; 2] = [2, 4];
/// The left shift from the phase error to the NCO's step, which corrects a fifth of the error. It
/// is one more in the first `PULL_IN_SUBFRAMES`.
const CFO_LOOP_SHIFT: i32 = 18;
const PULL_IN_SUBFRAMES: u32 = 8;

/// The channel at every RE, by port and then by antenna; the noise variance; and the next state.
pub(crate) fn bank_from_crs<N: Number>(
    path: &Datapath<N>,
    grids: Grids,
    (state, gain): (&EstimatorState, i32),
) -> (Signal, (Signal, EstimatorState)) {
    let (cell, antennas, words) = (grids.cell, grids.antennas(), &path.words);
    let (subcarriers, is_extended) =
        (cell.bandwidth.subcarriers(), cell.prefix == CyclicPrefix::Extended);
    let links = Vec::from_iter((0..cell.ports.count()).flat_map(|port| grids.crs_rows(path, port)));
    let sounding = |rows: usize| Sounding {
        source: (*cell, 0..subcarriers),
        gain,
        antennas: links[..antennas].iter().map(|it| &it[..rows]).collect(),
        slot_rows: 2,
    };
    let (all, pilots) = (sounding(links[0].len()), subcarriers / SPACING);
    let earlier = all.carried(state.statistics.as_ref());
    // After a reset only the first symbol's pilots are known in time.
    let known = earlier.clone().unwrap_or_else(|| sounding(1).added_to(path, None));
    let chosen = measured(path, &known, pilots);

    let interpolator = interpolator(path, cell, &chosen);
    let combs = [4, 2].map(|rows| interpolator.over_frequency(Pattern::Comb, rows, 0));
    let history = state.history.as_ref();
    let history = history.filter(|it| {
        it.valid_for == (*cell, grids.subframe, gain) && it.links.len() == links.len()
    });
    let mut channel = vec![Iq::default(); links.len() * cell.elements()];
    let (mut last_slots, mut detector) = (Vec::new(), PhaseDetector::default());
    for (link, (rows, grid)) in links.iter().zip(channel.chunks_mut(cell.elements())).enumerate() {
        let is_sparse = link >= 2 * antennas;
        let comb = &combs[usize::from(is_sparse)];
        let before = history.map_or(Vec::new(), |it| path.read_iq(&it.links[link], words.channel));
        let mut filtered = Vec::from_iter(before.chunks(subcarriers).map(Vec::from));
        let first = filtered.len();
        filtered.extend(rows.iter().map(|row| interpolator.comb(comb, row, 0..subcarriers)));
        if link < antennas {
            detector.add(&filtered[first..]);
        }
        if !rows.is_empty() {
            let pattern = Pattern::CrsRows {
                is_extended,
                is_sparse,
                rows: rows.len(),
                has_history: first > 0,
            };
            interpolator.fill(grid, 0..subcarriers, &interpolator.over_time(pattern, 0), &filtered);
        }
        let last_slot = filtered.iter().skip(first + if is_sparse { 1 } else { 2 });
        last_slots.push(Signal::of_iq(last_slot.flatten().copied(), words.channel));
    }

    let (mut statistics, mut tracking) = (all.added_to(path, earlier.as_ref()), state.tracking);
    let step = timing_step(cell, &measured(path, &statistics, pilots));
    move_profiles(&mut statistics, step);
    tracking.timing += step;
    let shift = CFO_LOOP_SHIFT + i32::from(statistics.subframes <= PULL_IN_SUBFRAMES);
    tracking.frequency += detector.error(path).real().shifted(shift) as i64;
    // Rows with another timing have another phase slope.
    let history = (step == 0 && grids.symbols == cell.prefix.symbols()).then(|| PilotHistory {
        valid_for: (*cell, (grids.subframe + 1) % 10, gain),
        links: last_slots,
    });
    let noise = path.write([N::from_quantised(chosen.noise, words.noise)], words.noise);
    let next = EstimatorState {
        tracking,
        statistics: Some(statistics),
        history,
        measured: Some(chosen.clone()),
    };
    (Signal::of_iq(channel, words.channel), (noise, next))
}

pub(super) fn interpolator<'a, N: Number>(
    path: &'a Datapath<N>,
    cell: &Cell,
    measured: &'a MeasuredChannel,
) -> BankInterpolator<'a, N> {
    let subcarriers = cell.bandwidth.subcarriers();
    BankInterpolator::new(
        path,
        measured,
        SPACING,
        (0..subcarriers).map(|k| signed_bin(subcarriers, k)),
    )
}

/// The delay bins by which the timing moves, so that the FFT window opens just before the first
/// path. It keeps one more bin of distance if the CP has room for that.
fn timing_step(cell: &Cell, MeasuredChannel { delays, is_present, .. }: &MeasuredChannel) -> i64 {
    let has_room = delays.end - delays.start < CP_BINS || cell.prefix == CyclicPrefix::Extended;
    let (error, [least, most]) =
        (delays.start - i64::from(has_room) + WINDOW_ADVANCE_BINS, TIMING_STEPS);
    if *is_present && error.abs() >= least { error.clamp(-most, most) } else { 0 }
}

fn move_profiles(statistics: &mut ChannelStatistics, step: i64) {
    for profile in statistics.change.iter_mut().chain([&mut statistics.power]) {
        profile.rotate_left(step.rem_euclid(DELAY_BINS as i64) as usize);
    }
}

/// Correlates each row of port 0 with the next, on every sixth subcarrier.
#[derive(Default)]
struct PhaseDetector<N> {
    quadrature: N,
    /// Twice the rows' energy.
    energy: N,
}

impl<N: Number> PhaseDetector<N> {
    fn add(&mut self, rows: &[Vec<Iq<N>>]) {
        for pair in rows.windows(2) {
            for (earlier, &later) in pair[0].iter().zip(&pair[1]).step_by(SPACING) {
                self.quadrature = self.quadrature + (later * earlier.conj()).im;
                self.energy = self.energy + earlier.power() + later.power();
            }
        }
    }

    /// The sine of the phase step, times the rows' correlation. A fast channel or a low SNR thus
    /// slows the loop, where the phase is unreliable.
    fn error(&self, path: &Datapath<N>) -> N {
        path.ratio(self.quadrature.shifted(1), self.energy, registers::PHASE_ERROR)
    }
}
