//! Channel estimation with no smoothing: least squares, and straight lines between the pilots.

use std::ops::Range;

use nalgebra::DVector;
use num_complex::Complex64;

use super::estimator::Line;
use super::pilot_rows::{Grids, PilotRow, by_block};
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::config::{Cell, Matrix, PRB};
use crate::lte::signals::Pilot;

/// Keeps the joint fit defined if two cells send the same pilots.
const RIDGE: f64 = 1e-9;

/// The channel at every element, by port and then by antenna. No line leaves a group of `bundle`
/// resource blocks, and beyond a group's outer pilots their values hold.
pub(super) fn interpolate<N: Number>(
    path: &Datapath<N>,
    grids: Grids,
    ports: &[Vec<Pilot>],
    bundle: usize,
) -> Signal {
    let (cell, values) = (grids.cell, path.port(grids.values, path.words.fft));
    let mut channel = vec![Iq::default(); ports.len() * grids.values.len()];
    for (pilots, links) in ports.iter().zip(channel.chunks_mut(grids.values.len())) {
        for mut group in by_block(pilots, bundle) {
            let band = band_of(&group);
            group.sort_by_key(|pilot| pilot.element);
            for (antenna, grid) in links.chunks_mut(cell.elements()).enumerate() {
                let rows = group.chunk_by(|a, b| a.element.symbol == b.element.symbol);
                let rows: Vec<_> = rows.map(|row| grids.row(path, &values, antenna, row)).collect();
                fill(path, cell, &rows, band.clone(), grid);
            }
        }
    }
    path.write_iq(channel, path.words.channel)
}

/// The same for `cells` whose pilots share their elements. Each resource block gives one estimate
/// of all their channels together, which stands at its centre.
pub(super) fn fit_jointly(
    path: &Datapath<f64>,
    grids: Grids,
    cells: &[Vec<Pilot>],
    bundle: usize,
) -> Signal {
    let (cell, antennas) = (grids.cell, grids.antennas());
    let blocks: Vec<_> = cells.iter().map(|pilots| by_block(pilots, 1)).collect();
    let fit = |(number, own): (usize, &Vec<Pilot>)| {
        let sent = Matrix::from_fn(own.len(), cells.len(), |at, of| blocks[of][number][at].value);
        let received = Matrix::from_fn(own.len(), antennas, |at, antenna| {
            grids.values.as_complex()[antenna * cell.elements() + own[at].element.index(cell)]
        });
        let ridge = Matrix::from_diagonal(&DVector::repeat(cells.len(), RIDGE.into()));
        let factors = (sent.ad_mul(&sent) + ridge).cholesky().expect("the ridge keeps it positive");
        (band_of(own).start + PRB / 2, factors.solve(&sent.ad_mul(&received)))
    };
    let fits: Vec<_> = blocks[0].iter().enumerate().map(fit).collect();
    let mut channel = vec![Iq::default(); cells.len() * grids.values.len()];
    for group in fits.chunk_by(|a, b| a.0 / (PRB * bundle) == b.0 / (PRB * bundle)) {
        let band = group[0].0 - PRB / 2..group[group.len() - 1].0 + PRB / 2;
        for (link, grid) in channel.chunks_mut(cell.elements()).enumerate() {
            let point = |(centre, gains): &(usize, Matrix)| {
                let Complex64 { re, im } = gains[(link / antennas, link % antennas)];
                (*centre, Iq::new(re, im))
            };
            let (subcarriers, values) = group.iter().map(point).unzip();
            fill(path, cell, &[PilotRow { symbol: 0, subcarriers, values }], band.clone(), grid);
        }
    }
    Signal::of_iq(channel, path.words.channel)
}

/// The subcarriers of the resource blocks that `pilots` span. They run by subcarrier.
fn band_of(pilots: &[Pilot]) -> Range<usize> {
    let prb = |pilot: &Pilot| pilot.element.subcarrier / PRB;
    PRB * prb(&pilots[0])..PRB * (prb(&pilots[pilots.len() - 1]) + 1)
}

/// Over frequency in each of `rows`, and then over time.
fn fill<N: Number>(
    path: &Datapath<N>,
    cell: &Cell,
    rows: &[PilotRow<N>],
    band: Range<usize>,
    grid: &mut [Iq<N>],
) {
    let across = |row: &PilotRow<N>| {
        let value = |k| Line::new(path, &row.subcarriers, k, false).through(&row.values);
        band.clone().map(|k| path.hold_iq(value(k), path.words.channel)).collect()
    };
    let across: Vec<Vec<_>> = rows.iter().map(across).collect();
    let symbols: Vec<_> = rows.iter().map(|row| row.symbol).collect();
    for (symbol, outputs) in grid.chunks_mut(cell.bandwidth.subcarriers()).enumerate() {
        let line = Line::new(path, &symbols, symbol, false);
        let pairs = across[line.below].iter().zip(&across[line.above]);
        for (output, (&below, &above)) in outputs[band.clone()].iter_mut().zip(pairs) {
            *output = line.between(below, above);
        }
    }
}
