//! The channel estimators that read one cell's pilots.

use super::interpolation::{Edges, Interpolator};
use super::pilot_rows::{
    Grids, PilotRow, band_of, group_by_prb, mean_power, noise_floor, second_difference_changes,
    second_differences,
};
use super::wiener::wiener_from_crs;
use super::wiener_filter::Wiener;
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::signals::Pilot;

/// How the least-squares estimates at the pilots are taken to the other elements.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Estimator<'a> {
    /// Linear interpolation that extrapolates at the band's edges. On CRS it first smooths a flat
    /// channel. On DMRS each resource block stands alone, and is constant in time.
    LeastSquares,
    /// Linear interpolation over frequency and time, which holds the outermost pilots' values.
    Linear,
    /// Wiener filters over frequency and then time.
    Wiener(&'a Wiener),
}

/// The channel at every element, by port and then by antenna; and the noise power.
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
    // Where the pilots' bends are mostly noise, smoothing loses nothing of the channel.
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

/// The noise power in one port's rows on each antenna, and the power that their bends would have
/// as noise. A channel's bend over frequency changes little from slot to slot, so the change is noise.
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

/// Weights of 1/4, 1/2 and 1/4.
fn smoothed<N: Number>(path: &Datapath<N>, values: &[Iq<N>]) -> Vec<Iq<N>> {
    let mut smoothed = values.to_vec();
    for (value, difference) in smoothed[1..].iter_mut().zip(second_differences(values)) {
        *value = path.quantise_iq(*value - difference.shifted(-1), path.words.channel);
    }
    smoothed
}

/// The same channel from the DMRS or CSI-RS of `ports`. No line leaves a group of `bundle` resource
/// blocks, as precoding may change there.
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
