//! Least-squares (LS) channel estimation with linear interpolation, from one cell's pilots.

use super::interpolation::{Edges, Interpolator};
use super::pilot_rows::{
    Grids, PilotRow, band_of, group_by_prb, mean_power, noise_floor, second_difference_changes,
    second_differences,
};
use super::wiener::wiener_from_crs;
use super::wiener_filter::Wiener;
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::signals::Pilot;

/// How the least-squares estimates at the pilots are interpolated to the other REs. A streaming
/// design ignores it, because it has only its bank of Wiener filters.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Estimator<'a> {
    /// Linear interpolation, with extrapolation at the band's edges. CRS estimates of a flat
    /// channel are smoothed first. With DMRS each PRB is estimated alone, and is constant in time.
    LeastSquares,
    /// Linear interpolation over frequency and time, which holds the outermost pilots' values.
    Linear,
    /// Wiener filters over frequency and then time.
    Wiener(&'a Wiener),
}

/// The channel at every RE, by port and then by antenna, and the noise variance.
pub(super) fn from_crs<N: Number>(
    path: &Datapath<N>,
    grids: Grids,
    estimator: Estimator,
) -> (Signal, Signal) {
    let edges = match estimator {
        Estimator::LeastSquares => Edges::Extrapolate,
        Estimator::Linear => Edges::Hold,
        Estimator::Wiener(wiener) => return wiener_from_crs(path, grids, wiener),
    };
    let (cell, words) = (grids.cell, &path.words);
    let mut links: Vec<_> =
        (0..cell.ports.count()).flat_map(|port| grids.crs_rows(path, port)).collect();
    let (noise, difference_power) = crs_noise(path, &links[..grids.antennas()]);
    // If the second differences are mostly noise, smoothing does not distort the channel.
    if matches!(estimator, Estimator::LeastSquares) && difference_power <= noise.shifted(1) {
        links.iter_mut().flatten().for_each(|row| row.values = smoothed(path, &row.values));
    }
    let mut interpolator = Interpolator::new(path, cell, edges);
    let mut channel = vec![Iq::default(); links.len() * cell.elements()];
    for (rows, grid) in links.iter().zip(channel.chunks_mut(cell.elements())) {
        interpolator.fill(grid, rows, 0..cell.bandwidth.subcarriers());
    }
    (path.write_iq(channel, words.channel), path.write([noise], words.noise))
}

/// The noise variance, and mean|d|² / 1.5, from the second differences d of one port's estimates.
///
/// The channel's part of d changes little from slot to slot, so the noise variance is estimated as
/// mean|d - d_next_slot|² / 3.
fn crs_noise<N: Number>(path: &Datapath<N>, antennas: &[Vec<PilotRow<N>>]) -> (N, N) {
    let differences = antennas.iter().flatten().flat_map(|row| second_differences(&row.values));
    let difference_power = mean_power(path, differences, 6).unwrap_or_default();
    let slot_apart = antennas.iter().flat_map(|rows| rows.iter().zip(rows.iter().skip(2)));
    let changes = slot_apart.flat_map(|(first, second)| second_difference_changes([first, second]));
    (
        mean_power(path, changes, 12).unwrap_or(difference_power).larger(noise_floor(path)),
        difference_power,
    )
}

/// Filters with the taps (1, 2, 1) / 4. The two outermost values are unchanged.
fn smoothed<N: Number>(path: &Datapath<N>, values: &[Iq<N>]) -> Vec<Iq<N>> {
    let mut smoothed = values.to_vec();
    for (value, difference) in smoothed[1..].iter_mut().zip(second_differences(values)) {
        *value = path.quantise_iq(*value - difference.shifted(-1), path.words.channel);
    }
    smoothed
}

/// The channel from the DMRS or CSI-RS of `ports`. Interpolation stays within each bundle of
/// `bundle` PRBs, because the precoder may change between bundles.
pub(super) fn from_prb_bundles<N: Number>(
    path: &Datapath<N>,
    grids: Grids,
    ports: &[Vec<Pilot>],
    estimator: Estimator,
    bundle: usize,
) -> Signal {
    let is_static = matches!(estimator, Estimator::LeastSquares);
    let (edges, bundle) = if is_static { (Edges::Extrapolate, 1) } else { (Edges::Hold, bundle) };
    let (cell, values) = (grids.cell, path.port(grids.values, path.words.fft));
    let mut interpolator = Interpolator::new(path, cell, edges);
    let mut channel = vec![Iq::default(); ports.len() * grids.values.len()];
    for (pilots, links) in ports.iter().zip(channel.chunks_mut(grids.values.len())) {
        for mut group in group_by_prb(pilots, bundle) {
            let band = band_of(&group);
            if !is_static {
                group.sort_by_key(|pilot| pilot.element);
            }
            for (antenna, grid) in links.chunks_mut(cell.elements()).enumerate() {
                let rows = group.chunk_by(|a, b| is_static || a.element.symbol == b.element.symbol);
                let rows: Vec<_> = rows.map(|row| grids.row(path, &values, antenna, row)).collect();
                interpolator.fill(grid, &rows, band.clone());
            }
        }
    }
    path.write_iq(channel, path.words.channel)
}
