//! Channel and noise estimation: least squares at the pilots, then linear interpolation.

use super::cell::{Cell, PRB};
use super::layout::Element;
use super::reference_signals::{Pilot, crs};
use crate::datapath::{Datapath, Iq, Number, Signal};

/// Keeps a float receiver's weights finite without noise. In fixed point, one step of the format does.
const NOISE_FLOOR: f64 = 1e-9;

/// The least-squares estimates of one port, on one antenna, in one symbol.
struct PilotRow<N> {
    symbol: usize,
    subcarriers: Vec<usize>,
    values: Vec<Iq<N>>,
}

/// A subframe's grids, of which only the first `symbols` symbols hold signal.
#[derive(Clone, Copy)]
pub(super) struct Grids<'a> {
    pub(super) cell: &'a Cell,
    pub(super) subframe: usize,
    pub(super) symbols: usize,
    pub(super) values: &'a Signal,
}

impl Grids<'_> {
    /// For each antenna, the rows of `port`'s CRS.
    fn least_squares<N: Number>(
        self,
        path: &Datapath<N>,
        values: &[Iq<N>],
        port: usize,
    ) -> Vec<Vec<PilotRow<N>>> {
        let pilots = crs(self.cell, self.subframe, port);
        let rows = || {
            pilots
                .chunk_by(|a, b| a.element.symbol == b.element.symbol)
                .filter(|row| row[0].element.symbol < self.symbols)
        };
        let row = |grid: &[Iq<N>], row: &[Pilot]| PilotRow {
            symbol: row[0].element.symbol,
            subcarriers: row.iter().map(|pilot| pilot.element.subcarrier).collect(),
            values: row
                .iter()
                .map(|pilot| {
                    path.hold_iq(despread(path, self.cell, grid, pilot), path.words.channel)
                })
                .collect(),
        };
        values
            .chunks(self.cell.elements())
            .map(|grid| rows().map(|pilots| row(grid, pilots)).collect())
            .collect()
    }
}

fn despread<N: Number>(path: &Datapath<N>, cell: &Cell, grid: &[Iq<N>], pilot: &Pilot) -> Iq<N> {
    grid[pilot.element.index(cell)] * path.constant_iq(pilot.value.conj())
}

/// How far each inner value lies from the mean of its neighbours. In noise of power 1, that has 1.5.
fn bends<N: Number>(values: &[Iq<N>]) -> impl Iterator<Item = Iq<N>> {
    values.windows(3).map(|three| three[1] - (three[0] + three[2]).shifted(-1))
}

/// The line through the two of `values` whose `places` are nearest to `place`. Beyond the ends it
/// goes on if `extend` is set, and otherwise holds the last value.
fn interpolation<N: Number>(
    path: &Datapath<N>,
    places: &[usize],
    place: usize,
    extend: bool,
) -> impl Fn(&dyn Fn(usize) -> Iq<N>) -> Iq<N> + use<N> {
    let above = places
        .partition_point(|&other| other <= place)
        .min(places.len() - 1)
        .max(usize::from(places.len() > 1));
    let below = above.saturating_sub(1);
    let share =
        (place as f64 - places[below] as f64) / (places[above] - places[below]).max(1) as f64;
    let share = path.constant(if extend { share } else { share.clamp(0.0, 1.0) });
    move |value| value(below) + (value(above) - value(below)).scaled(share)
}

/// The channel at every element, by port and then by antenna; and the noise power.
///
/// A channel's bend over frequency changes little from slot to slot, so the change is noise. Where
/// the bends themselves are mostly noise too, the pilots are smoothed over frequency.
pub(super) fn estimate<N: Number>(path: &Datapath<N>, grids: Grids) -> (Signal, Signal) {
    let (cell, words) = (grids.cell, &path.words);
    let values = path.read_iq(grids.values, words.fft);
    let ports: Vec<_> =
        (0..cell.ports.count()).map(|port| grids.least_squares(path, &values, port)).collect();

    let mean_power = |values: Vec<Iq<N>>, halves_a_value: i64| {
        let (sum, count) =
            (values.iter().map(|value| value.power()).sum::<N>(), values.len() as i64);
        (count > 0)
            .then(|| path.divide(sum, N::whole(count * halves_a_value).shifted(-1), words.noise))
    };
    let all_bends = ports[0].iter().flatten().flat_map(|row| bends(&row.values));
    let bend_power = mean_power(all_bends.collect(), 3).unwrap_or_default();
    let slot_apart = ports[0].iter().flat_map(|rows| rows.iter().zip(rows.iter().skip(2)));
    let changes = slot_apart.flat_map(|(first, second)| {
        bends(&first.values).zip(bends(&second.values)).map(|(a, b)| a - b)
    });
    let floor = if N::IS_FIXED {
        N::from_code(1, words.noise)
    } else {
        N::from_real(NOISE_FLOOR, words.noise)
    };
    let noise = mean_power(changes.collect(), 6).unwrap_or(bend_power).larger(floor);
    let is_flat = bend_power <= noise.shifted(1);

    let mut channel = Vec::new();
    for rows in ports.iter().flatten() {
        let across: Vec<Vec<_>> = rows
            .iter()
            .map(|row| over_frequency(path, row, is_flat, cell.bandwidth.subcarriers()))
            .collect();
        let symbols: Vec<_> = rows.iter().map(|row| row.symbol).collect();
        for symbol in 0..cell.prefix.symbols() {
            let line = (!rows.is_empty()).then(|| interpolation(path, &symbols, symbol, false));
            let at =
                |k: usize| line.as_ref().map_or(Iq::default(), |line| line(&|row| across[row][k]));
            channel.extend((0..cell.bandwidth.subcarriers()).map(at));
        }
    }
    (path.write_iq(channel, words.channel), path.write([noise], words.noise))
}

fn over_frequency<N: Number>(
    path: &Datapath<N>,
    row: &PilotRow<N>,
    smooth: bool,
    subcarriers: usize,
) -> Vec<Iq<N>> {
    let mut values = row.values.clone();
    if smooth {
        // Weights of 1/4, 1/2 and 1/4.
        for (value, bend) in values[1..].iter_mut().zip(bends(&row.values)) {
            *value = path.hold_iq(*value - bend.shifted(-1), path.words.channel);
        }
    }
    let at = |k| interpolation(path, &row.subcarriers, k, true)(&|pilot| values[pilot]);
    (0..subcarriers).map(|k| path.hold_iq(at(k), path.words.channel)).collect()
}

/// The channel of each layer and antenna from DMRS, laid out as by `estimate`. Precoding may change
/// from one resource block to the next, so each is estimated alone, and as constant in time.
pub(super) fn estimate_from_dmrs<N: Number>(
    path: &Datapath<N>,
    grids: Grids,
    layers: &[Vec<Pilot>],
) -> Signal {
    let (cell, format) = (grids.cell, path.words.channel);
    let values = path.read_iq(grids.values, path.words.fft);
    let mut channel = Vec::new();
    for pilots in layers {
        let mut pilots = pilots.clone();
        pilots.sort_by_key(|pilot| pilot.element.subcarrier);
        for grid in values.chunks(cell.elements()) {
            let mut row = vec![Iq::default(); cell.bandwidth.subcarriers()];
            for block in
                pilots.chunk_by(|a, b| a.element.subcarrier / PRB == b.element.subcarrier / PRB)
            {
                // The mean over a subcarrier's two or four symbols takes out the other layers' covers.
                let columns = block.chunk_by(|a, b| a.element.subcarrier == b.element.subcarrier);
                let mean = |column: &[Pilot]| {
                    let sum: Iq<N> =
                        column.iter().map(|pilot| despread(path, cell, grid, pilot)).sum();
                    (
                        column[0].element.subcarrier,
                        path.hold_iq(sum.shifted(-(column.len().ilog2() as i32)), format),
                    )
                };
                let (places, means): (Vec<_>, Vec<_>) = columns.map(mean).unzip();
                let first = places[0] / PRB * PRB;
                for (k, value) in row.iter_mut().enumerate().skip(first).take(PRB) {
                    *value = interpolation(path, &places, k, true)(&|column| means[column]);
                }
            }
            channel.extend(row.repeat(cell.prefix.symbols()));
        }
    }
    path.write_iq(channel, format)
}

/// What one port's pilots say about synchronisation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Survey {
    /// Whether neighbouring pilots agree, as they do not in noise.
    pub(super) is_coherent: bool,
    /// The phase, in `TURN`s, from one pilot to the next in frequency.
    pub(super) frequency_slope: i64,
    /// The phase from one slot to the next.
    pub(super) time_slope: i64,
}

/// Surveys the CRS of `port` on the subcarriers that are `wanted`. The signal is the two sums whose
/// phases it reports.
pub(super) fn survey<N: Number>(
    path: &Datapath<N>,
    grids: Grids,
    port: usize,
    wanted: &dyn Fn(Element) -> bool,
) -> (Signal, Survey) {
    let (mut across, mut along, mut power) = (Iq::<N>::default(), Iq::<N>::default(), N::default());
    for rows in grids.least_squares(path, &path.read_iq(grids.values, path.words.fft), port) {
        for (number, row) in rows.iter().enumerate() {
            let next_slot = rows[number..]
                .iter()
                .find(|other| other.symbol == row.symbol + grids.cell.prefix.slot_symbols());
            let is_wanted =
                |n: usize| wanted(Element { symbol: row.symbol, subcarrier: row.subcarriers[n] });
            for n in (1..row.values.len()).filter(|&n| is_wanted(n - 1) && is_wanted(n)) {
                let (lower, upper) = (row.values[n - 1], row.values[n]);
                across = across + upper * lower.conj();
                along =
                    along + next_slot.map_or(Iq::default(), |later| later.values[n] * upper.conj());
                power = power + (lower.power() + upper.power()).shifted(-1);
            }
        }
    }
    // Signal and noise of equal power give 1/2; noise alone gives about 1/7 on six resource blocks.
    let is_coherent = across.power().shifted(3) > power * power;
    let survey =
        Survey { is_coherent, frequency_slope: N::angle(across), time_slope: N::angle(along) };
    (path.write_iq([across, along], path.words.statistic), survey)
}
