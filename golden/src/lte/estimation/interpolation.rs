//! Linear interpolation between least-squares estimates: over frequency, and then over time.

use std::ops::Range;

use super::pilot_rows::PilotRow;
use crate::fixed::{Datapath, Iq, Number};
use crate::lte::config::Cell;

/// How to estimate beyond the outermost pilots.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Edges {
    /// Repeat the outermost value.
    Hold,
    /// Extend the line through the last two pilots.
    Extrapolate,
}

/// The two pilots, and the weight, that interpolate one position.
struct Interpolant<N> {
    below: usize,
    above: usize,
    weight: N,
}

impl<N: Number> Interpolant<N> {
    /// Interpolates `place` from the two nearest of the pilot positions `places`.
    fn new(path: &Datapath<N>, places: &[usize], place: usize, edges: Edges) -> Self {
        let above = places
            .partition_point(|&other| other <= place)
            .min(places.len() - 1)
            .max(usize::from(places.len() > 1));
        let below = above.saturating_sub(1);
        let weight =
            (place as f64 - places[below] as f64) / (places[above] - places[below]).max(1) as f64;
        Self {
            below,
            above,
            weight: path.constant(if edges == Edges::Extrapolate {
                weight
            } else {
                weight.clamp(0.0, 1.0)
            }),
        }
    }

    #[inline(always)]
    fn between(&self, below: Iq<N>, above: Iq<N>) -> Iq<N> {
        below + (above - below).scaled(self.weight)
    }

    fn through(&self, values: &[Iq<N>]) -> Iq<N> {
        self.between(values[self.below], values[self.above])
    }
}

pub(super) struct Interpolator<'a, N> {
    path: &'a Datapath<N>,
    cell: &'a Cell,
    /// Applies over frequency. Over time, the outermost values are always held.
    edges: Edges,
    /// A cache of each subcarrier's interpolant, keyed by the pilot positions within the band.
    lines: Vec<(Vec<usize>, Vec<Interpolant<N>>)>,
}

impl<'a, N: Number> Interpolator<'a, N> {
    pub(super) fn new(path: &'a Datapath<N>, cell: &'a Cell, edges: Edges) -> Self {
        Self { path, cell, edges, lines: Vec::new() }
    }

    /// Fills `band` of one link's `grid` from `rows`. The caller rounds the result.
    pub(super) fn fill(&mut self, grid: &mut [Iq<N>], rows: &[PilotRow<N>], band: Range<usize>) {
        let (path, subcarriers) = (self.path, self.cell.bandwidth.subcarriers());
        let mut interpolated: Vec<_> =
            rows.iter().map(|row| self.over_frequency(row, &band)).collect();
        let symbols = grid.chunks_mut(subcarriers).map(|symbol| &mut symbol[band.clone()]);
        match &interpolated[..] {
            [] => {}
            [only] => symbols.for_each(|outputs| outputs.copy_from_slice(only)),
            _ => {
                interpolated
                    .iter_mut()
                    .flatten()
                    .for_each(|it| *it = path.quantise_iq(*it, path.words.channel));
                let times: Vec<_> = rows.iter().map(|row| row.symbol).collect();
                for (symbol, outputs) in symbols.enumerate() {
                    let line = Interpolant::new(path, &times, symbol, Edges::Hold);
                    let pairs = interpolated[line.below].iter().zip(&interpolated[line.above]);
                    for (output, (&below, &above)) in outputs.iter_mut().zip(pairs) {
                        *output = line.between(below, above);
                    }
                }
            }
        }
    }

    fn over_frequency(&mut self, row: &PilotRow<N>, band: &Range<usize>) -> Vec<Iq<N>> {
        let pattern: Vec<_> = row.subcarriers.iter().map(|k| k - band.start).collect();
        let known = self.lines.iter().position(|it| it.0 == pattern && it.1.len() == band.len());
        let index = known.unwrap_or_else(|| {
            let lines = (0..band.len())
                .map(|k| Interpolant::new(self.path, &pattern, k, self.edges))
                .collect();
            self.lines.push((pattern, lines));
            self.lines.len() - 1
        });
        self.lines[index].1.iter().map(|line| line.through(&row.values)).collect()
    }
}
