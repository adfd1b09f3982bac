//! Channel estimation by Wiener filters: over frequency in each row of pilots, then over time.

use std::ops::Range;
use std::sync::Arc;

use super::pilot_rows::{
    Grids, PilotRow, dmrs_noise, group_by_cover_code, group_by_prb, mean_power, noise_floor,
};
use super::wiener_filter::{Axis, Filter, Wiener};
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::instruction_set::vectorised;
use crate::lte::config::{Cell, PRB};
use crate::lte::signals::Pilot;

/// Filters are designed for SNRs in steps of 3 dB, up to this many steps.
const MAX_SNR_STEPS: i32 = 14;
/// Filter weights are stored divided by 2^`HEADROOM`, so that they can reach ±8.
const HEADROOM: i32 = 2;

/// The channel at every RE, by port and then by antenna, and the noise variance, from the CRS.
pub(crate) fn wiener_from_crs<N: Number>(
    path: &Datapath<N>,
    grids: Grids,
    wiener: &Wiener,
) -> (Signal, Signal) {
    let cell = grids.cell;
    let links: Vec<_> =
        (0..cell.ports.count()).flat_map(|port| grids.crs_rows(path, port)).collect();
    let taps: Vec<_> = wiener.noise_filter(6).into_iter().map(|it| path.constant_iq(it)).collect();
    let runs = links.iter().flatten().flat_map(|row| row.values.windows(taps.len()).step_by(2));
    let filtered = runs.map(|run| path.quantise_iq(N::correlate(run, &taps), path.words.channel));
    let noise = mean_power(path, filtered, 4).unwrap_or_default().larger(noise_floor(path));

    let mut interpolator =
        WienerInterpolator::new(path, cell, wiener, links.iter().flatten(), noise);
    let mut channel = vec![Iq::default(); links.len() * cell.elements()];
    for (rows, grid) in links.iter().zip(channel.chunks_mut(cell.elements())) {
        interpolator.fill(grid, rows, 0, 0..cell.bandwidth.subcarriers());
    }
    (Signal::of_iq(channel, path.words.channel), path.write([noise], path.words.noise))
}

/// Each layer's channel and the noise variance, from the DMRS. Each `bundle` of PRBs has one precoder.
pub(crate) fn wiener_from_dmrs<N: Number>(
    path: &Datapath<N>,
    grids: Grids,
    wiener: &Wiener,
    (layers, bundle): (&[Vec<Pilot>], usize),
) -> (Signal, Signal) {
    let (cell, values) = (grids.cell, path.port(grids.values, path.words.fft));
    let mut groups = Vec::new();
    for (layer, pilots) in layers.iter().enumerate() {
        for covers in group_by_prb(pilots, bundle)
            .iter()
            .map(|it| group_by_cover_code(cell, it, layers.len()))
        {
            for antenna in 0..grids.antennas() {
                let rows: Vec<_> =
                    covers.iter().map(|it| grids.row(path, &values, antenna, it)).collect();
                groups.push((layer * grids.antennas() + antenna, rows));
            }
        }
    }
    // A row is the mean of two neighbouring symbols, or of such a pair in each slot.
    let (log2_averaged, time_offset) =
        if layers.len() > 4 { (2, cell.prefix.slot_symbols() + 1) } else { (1, 1) };
    let noise = dmrs_noise(path, grids, layers);
    let rows = groups.iter().flat_map(|(_, rows)| rows);
    let mut interpolator =
        WienerInterpolator::new(path, cell, wiener, rows, noise.shifted(-log2_averaged));
    let mut channel = vec![Iq::default(); layers.len() * grids.values.len()];
    for (link, rows) in &groups {
        let pilots = &rows[0].subcarriers;
        let band = pilots[0] / PRB * PRB..(pilots[pilots.len() - 1] / PRB + 1) * PRB;
        interpolator.fill(&mut channel[link * cell.elements()..], rows, time_offset, band);
    }
    (Signal::of_iq(channel, path.words.channel), path.write([noise], path.words.noise))
}

/// A filter with its weights quantised to the coefficient format.
struct QuantisedFilter<N> {
    filter: Arc<Filter>,
    weights: Vec<Vec<Iq<N>>>,
}

/// The frequency and time filters for one pilot pattern.
struct Filters<N> {
    /// Each row's time in half symbols, and its subcarriers relative to the band's first.
    pattern: Vec<(usize, Vec<usize>)>,
    frequency_filters: Vec<QuantisedFilter<N>>,
    time_filter: QuantisedFilter<N>,
}

pub(crate) struct WienerInterpolator<'a, N> {
    path: &'a Datapath<N>,
    cell: &'a Cell,
    wiener: &'a Wiener,
    /// The noise variance of an LS estimate, relative to the channel's power.
    noise: f64,
    quantised: Vec<Filters<N>>,
}

impl<'a, N: Number> WienerInterpolator<'a, N> {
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
        let noise = 2f64.powf(0.5 - f64::from(ratio.exponent().min(MAX_SNR_STEPS)));
        Self { path, cell, wiener, noise, quantised: Vec::new() }
    }

    /// Designs the filters. The frequency filter assumes only the noise that the time filter will
    /// leave.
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
        let quantised = |filter: Arc<Filter>| {
            let stored = |weight: &_| self.path.constant_iq(weight / f64::from(1 << HEADROOM));
            let weights = filter.weights.iter().map(|it| it.iter().map(stored).collect()).collect();
            QuantisedFilter { filter, weights }
        };
        let noise = self.noise * over_time(self.noise / 4.0).noise_gain.min(1.0);
        let over_frequency = |(_, pilots): &(usize, Vec<usize>)| {
            quantised(self.wiener.filter(
                Axis::Frequency,
                pilots.clone(),
                (0..width).collect(),
                noise,
            ))
        };
        let frequency_filters: Vec<_> = pattern.iter().map(over_frequency).collect();
        let time_filter = quantised(over_time(self.noise * frequency_filters[0].filter.noise_gain));
        Filters { pattern, frequency_filters, time_filter }
    }

    /// Fills `band` of one link's `grid` from `rows`. Each row is centred `time_offset` half
    /// symbols after its `symbol`.
    pub(crate) fn fill(
        &mut self,
        grid: &mut [Iq<N>],
        rows: &[PilotRow<N>],
        time_offset: usize,
        band: Range<usize>,
    ) {
        if rows.is_empty() {
            return;
        }
        let place = |row: &PilotRow<N>| {
            (2 * row.symbol + time_offset, row.subcarriers.iter().map(|k| k - band.start).collect())
        };
        let pattern: Vec<_> = rows.iter().map(place).collect();
        let known = self.quantised.iter().position(|filters| filters.pattern == pattern);
        let index = known.unwrap_or_else(|| {
            self.quantised.push(self.load(pattern, band.len()));
            self.quantised.len() - 1
        });
        let (path, cell, Filters { frequency_filters, time_filter, .. }) =
            (self.path, self.cell, &self.quantised[index]);
        let format = path.words.channel;
        vectorised(
            #[inline(always)]
            || {
                let mut interpolated = Vec::with_capacity(rows.len() * band.len());
                for (row, frequency_filter) in rows.iter().zip(frequency_filters) {
                    for &(first, index) in &frequency_filter.filter.outputs {
                        interpolated.push(N::correlate(
                            &row.values[first..],
                            &frequency_filter.weights[index],
                        ));
                    }
                }
                interpolated
                    .iter_mut()
                    .for_each(|it| *it = path.quantise_iq(it.shifted(HEADROOM), format));
                let symbols = grid.chunks_mut(cell.bandwidth.subcarriers());
                for (symbol, &(_, index)) in symbols.zip(&time_filter.filter.outputs) {
                    let outputs = &mut symbol[band.clone()];
                    for (row, weight) in
                        interpolated.chunks(band.len()).zip(&time_filter.weights[index])
                    {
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
