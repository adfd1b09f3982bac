//! Channel estimation by least squares at the pilots, and linear interpolation between them.

use super::pilot_rows::{Grids, PilotRow, bend_changes, bends, by_block, mean_power, noise_floor};
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::config::PRB;
use crate::lte::signals::Pilot;

/// The line through two neighbouring pilots, at one place.
pub(super) struct Line<N> {
    pub(crate) below: usize,
    pub(crate) above: usize,
    share: N,
}

impl<N: Number> Line<N> {
    /// Through the two of `places` that are nearest to `place`. Beyond the ends it goes on if
    /// `extend` is set, and otherwise holds the last value.
    pub(crate) fn new(path: &Datapath<N>, places: &[usize], place: usize, extend: bool) -> Self {
        let above = places
            .partition_point(|&other| other <= place)
            .min(places.len() - 1)
            .max(usize::from(places.len() > 1));
        let below = above.saturating_sub(1);
        let share =
            (place as f64 - places[below] as f64) / (places[above] - places[below]).max(1) as f64;
        Self {
            below,
            above,
            share: path.constant(if extend { share } else { share.clamp(0.0, 1.0) }),
        }
    }

    #[inline(always)]
    pub(super) fn between(&self, below: Iq<N>, above: Iq<N>) -> Iq<N> {
        below + (above - below).scaled(self.share)
    }

    pub(super) fn through(&self, values: &[Iq<N>]) -> Iq<N> {
        self.between(values[self.below], values[self.above])
    }
}

/// The channel at every element, by port and then by antenna; and the noise power.
/// Where the pilots' bends are mostly noise, they are smoothed over frequency.
pub(crate) fn estimate<N: Number>(path: &Datapath<N>, grids: Grids) -> (Signal, Signal) {
    let (cell, words, subcarriers) = (grids.cell, &path.words, grids.cell.bandwidth.subcarriers());
    let ports: Vec<_> = (0..cell.ports.count()).map(|port| grids.crs_rows(path, port)).collect();

    let (noise, bend_power) = crs_noise(path, &ports[0]);
    let is_flat = bend_power <= noise.shifted(1);

    // The lines of a row depend only on its first subcarrier.
    let mut lines: [Option<Vec<Line<N>>>; 6] = Default::default();
    let mut channel = Vec::with_capacity(ports.len() * grids.values.len());
    for rows in ports.iter().flatten() {
        let across = |row: &PilotRow<N>| {
            let line = |k| Line::new(path, &row.subcarriers, k, true);
            let lines = lines[row.subcarriers[0]]
                .get_or_insert_with(|| (0..subcarriers).map(line).collect());
            let values = if is_flat { smoothed(path, &row.values) } else { row.values.clone() };
            lines.iter().map(|line| path.hold_iq(line.through(&values), words.channel)).collect()
        };
        let across: Vec<Vec<_>> = rows.iter().map(across).collect();
        let symbols: Vec<_> = rows.iter().map(|row| row.symbol).collect();
        if rows.is_empty() {
            channel.resize(channel.len() + cell.elements(), Iq::default());
            continue;
        }
        for symbol in 0..cell.prefix.symbols() {
            let line = Line::new(path, &symbols, symbol, false);
            let pairs = across[line.below].iter().zip(&across[line.above]);
            channel.extend(pairs.map(|(&below, &above)| line.between(below, above)));
        }
    }
    (path.write_iq(channel, words.channel), path.write([noise], words.noise))
}

/// The noise power in one port's rows on each antenna, and the power that their bends would have
/// as noise. A channel's bend over frequency changes little from slot to slot, so the change is noise.
pub(super) fn crs_noise<N: Number>(path: &Datapath<N>, antennas: &[Vec<PilotRow<N>>]) -> (N, N) {
    let all_bends = antennas.iter().flatten().flat_map(|row| bends(&row.values));
    let bend_power = mean_power(path, all_bends, 6).unwrap_or_default();
    let slot_apart = antennas.iter().flat_map(|rows| rows.iter().zip(rows.iter().skip(2)));
    let changes = slot_apart.flat_map(|(first, second)| bend_changes([first, second]));
    (mean_power(path, changes, 12).unwrap_or(bend_power).larger(noise_floor(path)), bend_power)
}

/// Weights of 1/4, 1/2 and 1/4.
fn smoothed<N: Number>(path: &Datapath<N>, values: &[Iq<N>]) -> Vec<Iq<N>> {
    let mut smoothed = values.to_vec();
    for (value, bend) in smoothed[1..].iter_mut().zip(bends(values)) {
        *value = path.hold_iq(*value - bend.shifted(-1), path.words.channel);
    }
    smoothed
}

/// The channel of each port and antenna from DMRS or CSI-RS, laid out as by `estimate`. Precoding
/// may change from one resource block to the next, so each is estimated alone, and as constant in time.
pub(crate) fn estimate_by_block<N: Number>(
    path: &Datapath<N>,
    grids: Grids,
    ports: &[Vec<Pilot>],
) -> Signal {
    let (cell, values) = (grids.cell, path.port(grids.values, path.words.fft));
    let mut channel = Vec::with_capacity(ports.len() * grids.values.len());
    for blocks in ports.iter().map(|pilots| by_block(pilots, 1)) {
        for antenna in 0..grids.antennas() {
            let mut across = vec![Iq::default(); cell.bandwidth.subcarriers()];
            for row in blocks.iter().map(|block| grids.row(path, &values, antenna, block)) {
                let first = row.subcarriers[0] / PRB * PRB;
                for (k, value) in across.iter_mut().enumerate().skip(first).take(PRB) {
                    *value = Line::new(path, &row.subcarriers, k, true).through(&row.values);
                }
            }
            (0..cell.prefix.symbols()).for_each(|_| channel.extend(&across));
        }
    }
    path.write_iq(channel, path.words.channel)
}
