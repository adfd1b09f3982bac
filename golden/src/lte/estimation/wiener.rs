//! Channel estimation by Wiener filters: over frequency in each row of pilots, then over time.

use std::ops::Range;
use std::sync::Arc;

use super::pilot_rows::{Grids, PilotRow, by_block, by_cover, dmrs_noise, mean_power, noise_floor};
use super::wiener_filter::{Axis, Filter, Wiener};
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::instruction_set::vectorised;
use crate::lte::config::{Cell, PRB};
use crate::lte::signals::Pilot;

/// Filters are made for signal-to-noise ratios in steps of 3 dB, up to this many.
const MOST_STEPS: i32 = 14;
/// A filter's weights are stored this many places down, which lets them reach ±8.
const HEADROOM: i32 = 2;

/// The channel at every element, by port and then by antenna, from the CRS; and the noise power.
pub(crate) fn wiener_from_crs<N: Number>(
    path: &Datapath<N>,
    grids: Grids,
    wiener: &Wiener,
) -> (Signal, Signal) {
    let cell = grids.cell;
    let links: Vec<_> =
        (0..cell.ports.count()).flat_map(|port| grids.crs_rows(path, port)).collect();
    let probe: Vec<_> = wiener.noise_probe(6).into_iter().map(|it| path.constant_iq(it)).collect();
    let runs = links.iter().flatten().flat_map(|row| row.values.windows(probe.len()).step_by(2));
    let probed = runs.map(|run| path.quantise_iq(N::correlate(run, &probe), path.words.channel));
    let noise = mean_power(path, probed, 4).unwrap_or_default().larger(noise_floor(path));

    let mut smoother = Smoother::new(path, cell, wiener, links.iter().flatten(), noise);
    let mut channel = vec![Iq::default(); links.len() * cell.elements()];
    for (rows, grid) in links.iter().zip(channel.chunks_mut(cell.elements())) {
        smoother.fill(grid, rows, 0, 0..cell.bandwidth.subcarriers());
    }
    (Signal::of_iq(channel, path.words.channel), path.write([noise], path.words.noise))
}

/// The same for each layer from its DMRS. Precoding is alike in each group of `bundle` resource blocks.
pub(crate) fn wiener_from_dmrs<N: Number>(
    path: &Datapath<N>,
    grids: Grids,
    wiener: &Wiener,
    (layers, bundle): (&[Vec<Pilot>], usize),
) -> (Signal, Signal) {
    let (cell, values) = (grids.cell, path.port(grids.values, path.words.fft));
    let mut groups = Vec::new();
    for (layer, pilots) in layers.iter().enumerate() {
        for covers in by_block(pilots, bundle).iter().map(|it| by_cover(cell, it, layers.len())) {
            for antenna in 0..grids.antennas() {
                let rows: Vec<_> =
                    covers.iter().map(|it| grids.row(path, &values, antenna, it)).collect();
                groups.push((layer * grids.antennas() + antenna, rows));
            }
        }
    }
    // A row is the mean of two neighbouring symbols, or of such a pair in each slot.
    let (halvings, lateness) =
        if layers.len() > 4 { (2, cell.prefix.slot_symbols() + 1) } else { (1, 1) };
    let noise = dmrs_noise(path, grids, layers);
    let rows = groups.iter().flat_map(|(_, rows)| rows);
    let mut smoother = Smoother::new(path, cell, wiener, rows, noise.shifted(-halvings));
    let mut channel = vec![Iq::default(); layers.len() * grids.values.len()];
    for (link, rows) in &groups {
        let pilots = &rows[0].subcarriers;
        let band = pilots[0] / PRB * PRB..(pilots[pilots.len() - 1] / PRB + 1) * PRB;
        smoother.fill(&mut channel[link * cell.elements()..], rows, lateness, band);
    }
    (Signal::of_iq(channel, path.words.channel), path.write([noise], path.words.noise))
}

/// A filter with its weights as the ROM holds them.
struct Loaded<N> {
    filter: Arc<Filter>,
    weights: Vec<Vec<Iq<N>>>,
}

/// The filters for rows of pilots at some times and subcarriers.
struct Filters<N> {
    /// Each row's time, and its subcarriers from the band's first.
    pattern: Vec<(usize, Vec<usize>)>,
    across: Vec<Loaded<N>>,
    along: Loaded<N>,
}

pub(crate) struct Smoother<'a, N> {
    path: &'a Datapath<N>,
    cell: &'a Cell,
    wiener: &'a Wiener,
    /// That of a pilot, against the channel's power.
    noise: f64,
    loaded: Vec<Filters<N>>,
}

impl<'a, N: Number> Smoother<'a, N> {
    pub(crate) fn new<'b>(
        path: &'a Datapath<N>,
        cell: &'a Cell,
        wiener: &'a Wiener,
        rows: impl Iterator<Item = &'b PilotRow<N>>,
        noise: N,
    ) -> Self
    where
        N: 'b,
    {
        let power = mean_power(path, rows.flat_map(|row| row.values.iter().copied()), 4);
        let signal = power.unwrap_or_default() - noise;
        let ratio =
            path.divide(signal, noise, path.words.statistic).larger(N::whole(1).shifted(-4));
        let noise = 2f64.powf(0.5 - f64::from(ratio.exponent().min(MOST_STEPS)));
        Self { path, cell, wiener, noise, loaded: Vec::new() }
    }

    /// The filter over frequency leaves for later the share of the noise that the one over time removes.
    fn load(&self, pattern: Vec<(usize, Vec<usize>)>, width: usize) -> Filters<N> {
        let over_time = |noise| {
            let symbols = (0..self.cell.prefix.symbols()).map(|symbol| 2 * symbol).collect();
            self.wiener.filter(
                Axis::Time,
                pattern.iter().map(|row| row.0).collect(),
                symbols,
                noise,
            )
        };
        let loaded = |filter: Arc<Filter>| {
            let stored = |weight: &_| self.path.constant_iq(weight / f64::from(1 << HEADROOM));
            let weights = filter.weights.iter().map(|it| it.iter().map(stored).collect()).collect();
            Loaded { filter, weights }
        };
        let noise = self.noise * over_time(self.noise / 4.0).noise_gain.min(1.0);
        let over_frequency = |(_, pilots): &(usize, Vec<usize>)| {
            loaded(self.wiener.filter(Axis::Frequency, pilots.clone(), (0..width).collect(), noise))
        };
        let across: Vec<_> = pattern.iter().map(over_frequency).collect();
        let along = loaded(over_time(self.noise * across[0].filter.noise_gain));
        Filters { pattern, across, along }
    }

    /// Fills `band` of one link's `grid` from `rows`, each `lateness` half symbols after its symbol.
    pub(crate) fn fill(
        &mut self,
        grid: &mut [Iq<N>],
        rows: &[PilotRow<N>],
        lateness: usize,
        band: Range<usize>,
    ) {
        if rows.is_empty() {
            return;
        }
        let place = |row: &PilotRow<N>| {
            (2 * row.symbol + lateness, row.subcarriers.iter().map(|k| k - band.start).collect())
        };
        let pattern: Vec<_> = rows.iter().map(place).collect();
        let known = self.loaded.iter().position(|filters| filters.pattern == pattern);
        let index = known.unwrap_or_else(|| {
            self.loaded.push(self.load(pattern, band.len()));
            self.loaded.len() - 1
        });
        let (path, cell, Filters { across, along, .. }) =
            (self.path, self.cell, &self.loaded[index]);
        let format = path.words.channel;
        vectorised(
            #[inline(always)]
            || {
                let mut wide = Vec::with_capacity(rows.len() * band.len());
                for (row, across) in rows.iter().zip(across) {
                    for &(first, index) in &across.filter.outputs {
                        wide.push(N::correlate(&row.values[first..], &across.weights[index]));
                    }
                }
                wide.iter_mut().for_each(|it| *it = path.quantise_iq(it.shifted(HEADROOM), format));
                let symbols = grid.chunks_mut(cell.bandwidth.subcarriers());
                for (symbol, &(_, index)) in symbols.zip(&along.filter.outputs) {
                    let outputs = &mut symbol[band.clone()];
                    for (row, weight) in wide.chunks(band.len()).zip(&along.weights[index]) {
                        for (output, value) in outputs.iter_mut().zip(row) {
                            *output = *output + value.scaled(weight.re);
                        }
                    }
                    outputs
                        .iter_mut()
                        .for_each(|it| *it = path.quantise_iq(it.shifted(HEADROOM), format));
                }
            },
        );
    }
}
